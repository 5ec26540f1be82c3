"""What lets a reader check a report: the readings, the point worked by hand, and the revisions."""

import math
import re
import shutil
from dataclasses import replace

import pytest

from daq.report.description import installation
from daq.report.readings import readings_section
from daq.report.revisions import revision_rows
from daq.report.worked_point import worked_point_section
from daq.results import load_results
from daq.results.revisions import move_point, revise_bench
from daq.stream import Event, EventKind
from daq.study import study_results
from daq.units import DisplayUnits
from tests.daq.export.factories import table_results

SIGNS = {"×": "*", "−": "-", "²": "**2", "^": "**", "π": str(math.pi), "√3": str(math.sqrt(3))}
DIALS = """Flow ({flow}),Suction pressure (mmHg),Discharge pressure (kgf/cm2),\
Voltage (V),Current (A),Power factor
{reading},150,2.10,220,4.2,0.82
"""
RIG = """
[water]
density = "1000 kg/m3"
[taps]
suction_reference = "vacuum"
suction_bore = "40 mm"
discharge_bore = "32 mm"
height_difference = "0.25 m"
[motor]
phases = 3
efficiency = {{ 100 = 0.8 }}
[transmission]
type = "belt"
ratio = 1
efficiency = "95 %"
[channels.discharge_pressure]
unit = "kgf/cm2"
zero = "0.1 kgf/cm2"
[channels.flow]
unit = "{flow}"
{calibration}
"""


def redone(results):
    """Each line's result by its symbol, once a calculator has given the same digits for it."""
    found = {}
    (table,) = worked_point_section(study_results(results), DisplayUnits()).tables
    for _name, _how, sum_, result in table.rows:
        symbol, digits = re.match(r"(.*) = (\S+)", result).groups()
        found[symbol] = float(digits.replace("−", "-"))
        assert sum_ or symbol in ("ρ", "ηm", "ηt", "n", "V", "I", "cos φ")
        for sign, python in SIGNS.items():
            sum_ = sum_.replace(sign, python)
        if sum_:
            assert round(eval(sum_), len(digits.partition(".")[2])) == found[symbol]
    return found


@pytest.mark.parametrize(
    ("flow", "reading", "calibration"),
    [
        ("m3/h", 9, ""),
        ("s", 8, 'type = "timed_volume", volume = "20 L"'),
        ("mA", 12, 'type = "4-20mA", at_4ma = "1 L/s", at_20ma = "4 L/s"'),
        ("Hz", 50, 'type = "k_factor", pulses = 20, per = "L"'),
        ("mmHg", 36, 'type = "power", coefficient = 1.5, exponent = 0.5, unit = "m3/h"'),
        ("V", 2, 'type = "linear", slope = 5, offset = -1, unit = "m3/h"'),
        ("V", 2, 'type = "polynomial", coefficients = [1, 6, -1], unit = "m3/h"'),
        ("V", 2, 'type = "table", points = [[0, 0], [1, 6], [3, 12]], unit = "m3/h"'),
    ],
)
def test_a_student_can_redo_every_line(tmp_path, flow, reading, calibration):
    """Each dial means 2.5 L/s. The velocity head is 0.29076 m, and √3·220·4.2·0.82 is 1312.34 W."""
    bench = RIG.format(flow=flow, calibration=calibration and f"calibration = {{ {calibration} }}")
    results = table_results(tmp_path, DIALS.format(flow=flow, reading=reading), bench)
    found = redone(results)
    head = 2.0 * 98066.5 / 9810 + 150 * 133.322 / 9810 + 0.29076 + 0.25
    assert (found["Q"], found["H"]) == pytest.approx((0.0025, head), rel=1e-4)
    assert found["η"] == pytest.approx(
        100 * 9810 * 0.0025 * head / (1312.34 * 0.8 * 0.95), rel=1e-4
    )
    (table,) = readings_section(study_results(results), DisplayUnits()).tables
    assert table.rows[0][1:4] == (str(reading), "150", "2.1")
    assert table.headings[2:4] == ["Suction pressure (mmHg vac)", "Discharge pressure (kgf/cm²)"]


def test_a_connected_bench_is_worked_from_its_signals(run_points):
    found = redone(run_points)
    assert any(
        p.value("pump_efficiency") == pytest.approx(found["η"] / 100, rel=2e-4)
        for p in run_points.points
    )
    (table,) = readings_section(study_results(run_points), DisplayUnits()).tables
    first = dict(zip(table.headings, table.rows[0], strict=True))
    point = run_points.points[0]
    assert float(first["Torque (mA)"]) == pytest.approx(4 + 0.16 * point.value("torque"), abs=0.01)
    # The simulated gauge reads 3 kPa too high, which zeroing removes from the results alone.
    shown = 1e5 * float(first["Discharge pressure (bar)"])
    assert shown - point.value("discharge_pressure") == pytest.approx(3000, abs=200)


def test_revisions_give_old_and_new_values(export_run, run_points, tmp_path):
    run = shutil.copyfile(export_run, tmp_path / "run.h5")
    text = run_points.bench.text.replace('"65 mm"', '"62 mm"').replace('"100 N.m"', '"99 N.m"')
    revise_bench(run, text, "measured")
    old = run_points.points[0].capture
    move_point(run, 1, old.start + 2, old.end, "late")
    results = load_results(run)
    change = {"number": 2, "channel": "speed", "old": 3150.0, "new": 3510.0, "unit": "rpm"}
    typo = Event(1e4, EventKind.READING_CORRECTED, {"changes": [change], "reason": "typo"})
    results = replace(results, events=(*results.events, typo))
    excluded, bore, span, moved, corrected = revision_rows(results, DisplayUnits())
    assert re.fullmatch(r"\d+ [A-Z][a-z]{2} \d{4} \d\d:\d\d", bore[0])
    assert excluded[1:4] == ("Point 11", "in use", "excluded")
    assert bore[1:] == ("Discharge bore, D2", "65 mm", "62 mm", "measured")
    assert span[1].startswith("Torque: ") and "_" not in span[1]
    assert span[2:4] == ("100 N.m", "99 N.m")
    assert moved[2:4] == tuple(f"{old.start + late:.1f}–{old.end:.1f} s" for late in (0, 2))
    assert corrected[1:] == ("Point 2: Speed", "3150 rpm", "3510 rpm", "typo")


def test_a_mass_flow_and_a_head_in_kilopascals_are_divided_by_the_density(tmp_path):
    table = "Flow (kg/h),Head (kPa)\n7200,196.2\n"
    found = redone(table_results(tmp_path, table, '[water]\ndensity = "800 kg/m3"'))
    assert (found["Q"], found["H"], found["Ph"]) == (0.0025, 25, 490.5)


def test_a_default_does_not_pass_for_a_stated_figure(tmp_path):
    facts = {fact.name: fact.text for fact in installation(table_results(tmp_path)).facts}
    assert facts["Height between gauges, Δz"] == "0.3 m"
    assert facts["Suction gauge height, zs"] == "0 m (assumed)"
