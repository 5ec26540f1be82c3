"""Columns that compete for a role, and headers in a test floor's shorthand."""

import pytest

from daq.bench import parse_bench
from daq.results import load_results
from daq.tables import TableOptions, load_mapping, read_readings, save_mapping
from daq.tables.account import OpenQuestions
from daq.tables.headings import understand
from tests.daq.tables.samples import delimited, text_file

FLOWS, HEADS, WATTS = [0, 2, 4, 6, 8], [30, 29, 27, 24, 20], [1200, 1600, 2000, 2300, 2500]
SWEEP = {"Q (L/s)": FLOWS, "H (m)": HEADS}


def times(factor, values):
    return [round(factor * value, 4) for value in values]


@pytest.fixture
def write(tmp_path):
    return lambda columns: text_file(
        tmp_path, delimited([list(columns), *zip(*columns.values(), strict=True)])
    )


def pasted(path):
    """The readings after the one command that is offered. There must be one."""
    try:
        answers = read_readings(path).account.answers
    except OpenQuestions as error:
        answers = error.account.answers
    assert answers
    return read_readings(path, TableOptions().answered(answers))


def read(readings, role):
    return pytest.approx(readings.columns[role].internal.tolist(), rel=1e-3)


@pytest.mark.parametrize(
    ("header", "role"),
    [
        *[("PSI IN", "suction_pressure"), ("bar recalque", "discharge_pressure")],
        *[("KW IN", "power"), ("Consumo kW", "active_power"), ("Consumo (L/s)", "demand")],
        *[("MTR EFF (%)", "motor_efficiency"), ("SHFT PWR (hp)", "shaft_power")],
        *[("Par (kg·m)", "torque"), ("Vazão prevista (L/s)", "flow")],
        *[("CV position", None), ("FT 101", None), ("Drop in valve (kPa)", None)],
    ],
)
def test_shorthand(header, role):
    assert understand(header).role == role


@pytest.mark.parametrize("tested", ["Test head (m)", "H bancada (m)"])
def test_a_promised_head_yields_to_the_tested_one(write, tested):
    path = write({"Q (L/s)": FLOWS, "Expected head (m)": times(1.06, HEADS), tested: HEADS})
    assert read(read_readings(path), "head") == HEADS


def test_a_promised_head_never_stands_in_silently(write):
    expected = {"Q (L/s)": FLOWS, "Expected head (m)": HEADS}
    assert "expected_as_measured" in {w.code for w in read_readings(write(expected)).warnings}
    gauges = expected | {"Pimp (kPa)": times(9, HEADS)}
    assert not read_readings(write(gauges | {"Pasp (kPa)": [0] * 5})).own_results
    with pytest.raises(OpenQuestions, match="not a number"):
        read_readings(write(gauges | {"Pasp (kPa)": [0, -1, "?2", -3, -4]}))


def test_a_small_steady_flow_does_not_hide_the_swept_one(write):
    bypass = [0.5, 0.49, 0.47, 0.45, 0.41]
    path = write({"Bypass flow (L/s)": bypass, "Magmeter (L/s)": FLOWS, "H (m)": HEADS})
    assert read(pasted(path), "flow") == times(1e-3, FLOWS)


def test_a_load_that_never_changes_is_not_the_pump_s(write):
    torques = [3, 4, 5, 6, 7]
    path = write(SWEEP | {"Torque em vazio (N.m)": [0.3] * 5, "Célula (N.m)": torques})
    assert read(read_readings(path), "torque") == torques
    path = write(SWEEP | {"I (A)": times(1 / 560, WATTS), "Potência (W)": [3700] * 5})
    assert "active_power" not in read_readings(path).columns


def test_one_flow_in_two_units_agrees_but_for_rounding(write):
    flows = [0, 1.3, 2.6, 3.9, 5.2]
    coarse = {"Q (m3/s)": [0, 0.001, 0.003, 0.004, 0.005], "H (m)": HEADS}
    assert read(read_readings(write(coarse | {"Q (L/s)": flows})), "flow") == times(1e-3, flows)
    with pytest.raises(OpenQuestions, match="disagree"):
        read_readings(write(coarse | {"Q (L/s)": times(1.3, flows)}))


def test_two_wattmeters_are_added_up(write, tmp_path):
    meters = SWEEP | {"W1 (W)": times(1.1, WATTS), "W2 (W)": times(-0.1, WATTS)}
    path = write(meters)
    assert read(pasted(path), "active_power") == WATTS
    save_mapping(pasted(path), tmp_path / "m.toml")
    assert read(read_readings(path, load_mapping(tmp_path / "m.toml")), "active_power") == WATTS


def test_the_power_that_is_the_sum_of_the_others_is_used(write):
    shares = {"R": 0.3, "S": 0.33, "T": 0.37, "total": 1}
    powers = {f"Potência ativa {name} (W)": times(k, WATTS) for name, k in shares.items()}
    assert read(read_readings(write(SWEEP | powers)), "active_power") == WATTS


def test_the_smaller_of_two_powers_is_guessed_to_be_the_shaft_s(write):
    readings = pasted(write(SWEEP | {"P2 (W)": times(0.8, WATTS), "P1 (W)": WATTS}))
    assert read(readings, "active_power") == WATTS
    assert read(readings, "shaft_power") == times(0.8, WATTS)


def test_a_unit_cut_short_is_offered_in_full(write):
    readings = pasted(write({"Vazão (L/m)": times(60, FLOWS), "Recalque (lbs)": HEADS}))
    assert read(readings, "flow") == times(1e-3, FLOWS)
    assert read(readings, "discharge_pressure") == times(6894.76, HEADS)
    assert "unit_guessed" in {warning.code for warning in readings.warnings}


def test_gauges_in_feet_give_the_head(write):
    suction = [-3, -4, -5, -7, -9]
    readings = read_readings(write({"GPM": FLOWS, "SUCT (FT)": suction, "DISCH (FT)": HEADS}))
    assert read(readings, "suction_pressure") == times(2989.07, suction)


def test_a_loss_is_not_guessed_to_be_the_head(write):
    path = write({"Q (L/s)": FLOWS, "hf (m)": [0, 0.1, 0.4, 0.9, 1.6], "Y (m)": HEADS})
    assert read(pasted(path), "head") == HEADS


def test_the_file_s_head_is_used_if_its_velocity_head_explains_the_gap(write):
    terms = [0.02 * flow**2 for flow in FLOWS]
    totals = [head + term for head, term in zip(HEADS, terms, strict=True)]
    gauges = {"Q (L/s)": FLOWS, "Pasp (kPa)": [0] * 5, "Pimp (kPa)": times(9.80665, HEADS)}
    rig = gauges | {"Velocity head (m)": terms, "Total head (m)": totals}
    assert read(read_readings(write(rig)), "head") == totals
    assert "head" not in read_readings(write(rig | {"Total head (m)": times(1.1, totals)})).columns
    results = load_results(write(gauges | {"Total head (m)": totals}), parse_bench(""))
    [doubt] = [w for w in results.warnings if getattr(w, "code", "") == "own_result_disagrees"]
    assert "check the bores" in doubt
