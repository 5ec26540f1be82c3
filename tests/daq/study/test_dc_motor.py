"""A DC motor has no supply frequency and no poles to assume."""

import pytest

HEADER = "flow (m3/h),head (m),voltage (V),current (A),active power (W)"
READINGS = [(0, 30, 3), (1, 29, 3.5), (2, 27, 4), (3, 24, 4.4), (4, 20, 4.7), (5, 15, 4.9)]
BENCH = """
[pump.catalogue]
speed = "1750 rpm"
points = "flow (m3/h),head (m),efficiency (%)\\n1,29,20\\n3,24,40\\n5,15,35"
[motor]
rated_power = "750 W"
rated_speed = "1750 rpm"
efficiency = { 100 = 0.8 }
"""


@pytest.mark.parametrize("phases", ['phases = "dc"', ""], ids=["stated", "inferred"])
def test_no_frequency_is_among_its_assumptions(cli, phases):
    rows = [[flow, head, 180, current, 180 * current] for flow, head, current in READINGS]
    found = cli.json("analyze", cli.table(rows, header=HEADER), bench=BENCH + phases)
    listed = {each["code"]: each["value"] for each in found["assumptions"]}
    assert listed["speed"] == 1750 and found["points"][3]["power_catalogue"]
    assert not listed.keys() & {"rated_frequency", "supply_frequency", "poles"}
