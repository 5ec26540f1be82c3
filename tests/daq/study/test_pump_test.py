import math

import pytest
from pytest import approx

from daq.bench import parse_bench
from daq.report.elements import Style
from daq.results import load_results
from daq.study import study_results
from daq.study.tolerances import DEFAULT_TABLE
from daq.units import DisplayUnits
from tests.daq.study.made_up import WATER, head, sweep

OMEGA = 100 * math.pi
PUMP = WATER + '[pump]\nimpeller = "200 mm"\nrated_speed = "3000 rpm"\n'
MOTOR = '[motor]\nrated_power = "10 kW"\nrated_speed = "2950 rpm"\nrated_frequency = "50 Hz"\n'
# The made-up head curve, as dimensionless coefficients.
LAMBDA = [50 * 9.81 / (0.2 * OMEGA) ** 2, 0, -0.005 * (3600 * 0.008) ** 2 * 9.81 / 0.2**2]
GUARANTEE = PUMP + '[guarantee]\nflow = "50 m3/h"\nhead = "{}"\nefficiency = "75 %"\n'


def test_speeds_become_curves_that_collapse(cli):
    found = cli.json("analyze", cli.table(sweep(2400) + sweep()), bench=PUMP)
    fast, slow = found["curves"]
    assert (fast["name"], slow["points"]) == ("3000 rpm", list(range(1, 9)))
    assert fast["fits"]["head"]["coefficients"] == approx([50, 0, -0.005 * 3600**2], abs=0.01)
    assert [c["best_point"]["flow"] * 3600 for c in (fast, slow)] == approx([50, 40], abs=0.01)
    assert fast["specific_speed"] == approx(3000 * math.sqrt(50 / 3600) / 37.5**0.75, rel=1e-3)
    assert found["dimensionless"][0]["head"]["coefficients"] == approx(LAMBDA, abs=1e-3)


@pytest.mark.parametrize("model", ["polynomial", "moreno", "power-law", "spline", "pchip"])
def test_every_model_finds_the_best_point(cli, model):
    best = cli.json("analyze", cli.table(sweep()), "--model", model)["curves"][0]["best_point"]
    assert (best["flow"] * 3600, best["efficiency"]) == approx((50, 0.75), rel=0.01)


def test_the_printed_equation_is_the_plotted_curve_in_the_units_shown(cli):
    study = study_results(load_results(cli.table(sweep()), parse_bench(WATER)))
    curves = study.sections(DisplayUnits({"flow": "L/s", "head": "ft"}))[1]
    text = curves.tables[0].rows[0][2].replace("−", "-").replace("·", "*").replace("²", "**2")
    line = next(s for s in curves.charts[0].series if s.style is Style.LINE)
    assert [eval(text, {"Q": q}) for q in line.x] == approx(line.y, rel=1e-5)
    assert line.y == approx([head(3.6 * q) / 0.3048 for q in line.x])


def test_cavitating_points_are_left_out_visibly_and_reversibly(cli):
    rows = sweep() + sweep(2400)
    rows[7][3] *= 0.7
    table = cli.table(rows)
    found = cli.json("analyze", table)
    assert [p["number"] for p in found["points"] if p["left_out"]] == [8]
    assert found["curves"][0]["fits"]["head"]["r_squared"] == approx(1)
    assert "point 8: left out of the fits, cavitating" in found["warnings"]
    for words in (["--keep-all"], ["--keep", "8"]):
        kept = cli.json("analyze", table, *words)
        assert kept["curves"][0]["fits"]["head"]["r_squared"] < 0.99
        assert "cavitating" in kept["points"][7]["flags"]
    assert cli.json("analyze", table, "--leave-out", "2-3")["curves"][0]["left_out"] == [2, 3, 8]


def test_a_worn_impeller_against_its_catalogue(cli):
    rows = [["", 3000, q, 0.97**2 * head(q / 0.97), 5000, 6000] for q in range(0, 80, 10)]
    bench = PUMP + f'[pump.catalogue]\nhead_coefficients = {LAMBDA}\nmax_flow = "65 m3/h"\n'
    found = cli.json("analyze", cli.table(rows), bench=bench)
    assert found["catalogue"][0]["equivalent_diameter"] == approx(0.194)
    assert found["catalogue"][0]["head"]["mean"] == approx(50 * (0.97**2 - 1))
    assert found["points"][7]["left_out"] == "outside_catalogue_range"


def test_conversion_adds_fields_and_leaves_the_point_as_measured(cli):
    words = "--speed", "1500", "--diameter", "190 mm", "--macintyre"
    point = cli.json("analyze", cli.table(sweep()), *words, bench=PUMP)["points"][5]
    efficiency = 1 - 0.25 * 2**0.1
    assert (point["head"], point["converted_head"]) == approx((37.5, 37.5 * 0.475**2))
    assert point["converted_pump_efficiency"] == approx(efficiency)
    assert point["converted_hydraulic_power"] / point["converted_shaft_power"] == approx(efficiency)


@pytest.mark.parametrize(("promised", "passed"), [("38 m", True), ("45 m", False)])
def test_acceptance_is_judged_at_the_guaranteed_speed(cli, promised, passed):
    table, bench = cli.table(sweep(2900)), GUARANTEE.format(promised)
    result = cli.json("analyze", table, bench=bench)["acceptance"]["verdicts"][0]["result"]
    assert (result["head"]["measured"], result["passed"]) == (approx(37.5), passed)
    text = cli.text("analyze", table, bench=bench)
    assert "not been confirmed" in text and "not a certificate" in text


def test_the_tolerances_can_be_edited(cli, tmp_path):
    table, bench, own = cli.table(sweep()), GUARANTEE.format("45 m"), tmp_path / "own.toml"
    loose = "loose = { flow = [-9, 9], head = [-20, 20], power = 9, efficiency = -7 }\n"
    own.write_text(DEFAULT_TABLE.read_text("utf-8") + loose, "utf-8")
    found = cli.json("analyze", table, "--tolerances", own, "--grade", "loose", bench=bench)
    assert found["acceptance"]["verdicts"][0]["result"]["passed"]
    assert "no grade “loose”" in cli.refusal("analyze", table, "--grade", "loose", bench=bench)


def test_the_calibrated_model_is_filled_into_each_point(cli):
    found = cli.json("analyze", cli.table(sweep(2950)), bench=PUMP + MOTOR)
    for point in found["points"]:
        assert point["power_calibrated"] == approx(point["active_power"], rel=0.01)
        assert point["budget"]["power_calibrated"] == {"calibration": 1}
    assert found["power_models"]["calibration"]["leave_one_out"]["count"] == 8
    assert found["motor"][5]["load"]["slip"] == approx(1)


def test_the_budget_names_the_worst_instrument(cli):
    channel = '[channels.{}]\nsource = "manual"\nunit = "{}"\naccuracy = "{} % of reading"\n'
    bench = WATER + channel.format("flow", "m3/h", 1) + channel.format("shaft_power", "W", 3)
    bench += '[site]\ngravity = "9.81 m/s2"\n'
    budget = cli.json("analyze", cli.table(sweep()), bench=bench)["budget"]
    assert (budget["point"], budget["improve"]) == (6, "shaft_power")
    assert budget["shares"] == approx({"shaft_power": 0.9, "flow": 0.1})


def test_an_npsh_test_in_a_table_is_recognised(cli):
    rows = [[40, -q, h] for q, h in [(10, 40), (30, 40), (50, 39.8), (60, 39.2), (70, 38.4)]]
    table = cli.table(rows, header="flow (m3/h),suction pressure (kPa),head (m)")
    found = cli.json("analyze", table)
    assert found["npsh3"][0]["npsh3"] == approx((101325 - 65000 - 2339.3) / 9810, rel=1e-4)
    assert found["curves"] == []


def test_suction_friction_gives_assis_factor(cli):
    vacuum = 9.81 * (2 + 0.6 + (60 / 3600 / (math.pi * 0.0025)) ** 2 / 19.62)
    table = cli.table([[60, -vacuum]], header="flow (m3/h),suction pressure (kPa)")
    line = '[suction_line]\nlift = "0.6 m"\nlength = "2 m"\nbore = "100 mm"\n'
    line += "fittings_diameters = 415\n"
    assert cli.json("analyze", table, bench=WATER + line)["suction_line"]["factor"] == approx(
        0.0200319, abs=1e-7
    )
    assert "Friction factor: 0.02003" in cli.text("analyze", table, bench=WATER + line)


@pytest.mark.parametrize(
    ("reference", "reading"),
    [("gauge", -29.43), ("vacuum", 29.43), ("absolute", 92 - 29.43)],
)
def test_suction_friction_is_the_same_whichever_way_the_gauge_reads(cli, reference, reading):
    # 29.43 kPa is 3 m of water. 0.6 m of it lifts, and some is velocity head; the rest is lost.
    velocity_head = (60 / 3600 / (math.pi * 0.05**2)) ** 2 / (2 * 9.81)
    header = "flow (m3/h),suction pressure (kPa),atmospheric pressure (kPa)"
    table = cli.table([[60, reading, 92]], header=header)
    bench = WATER + f'[taps]\nsuction_reference = "{reference}"\n'
    bench += '[suction_line]\nlift = "0.6 m"\nlength = "2 m"\nbore = "100 mm"\n'
    (point,) = cli.json("analyze", table, bench=bench)["suction_line"]["points"]
    assert point["loss"] == approx(3 - 0.6 - velocity_head)


AWKWARD = {
    "one point": sweep(flows=[30]),
    "one flow": sweep(flows=[30] * 5),
    "shut-off only": sweep(flows=[0] * 4),
    "stopped": [["", 0, 0, 0, 0, 0]] * 3,
    "no heads": [[*row[:3], "", *row[4:]] for row in sweep()],
    "backwards": [[*row[:3], -row[3], *row[4:]] for row in sweep()],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data_has_stated_outcomes(cli, case):
    table = cli.table(AWKWARD[case])
    bench = GUARANTEE.format("38 m") + MOTOR + f"[pump.catalogue]\nhead_coefficients = {LAMBDA}\n"
    found = cli.json("analyze", table, "--speed", "2900", bench=bench)
    assert len(found["points"]) == len(AWKWARD[case])
    assert all("reason" in curve["best_point"] for curve in found["curves"])
    assert "Not computed" in cli.text("analyze", table, bench=bench)
    for words in (["combine", table], ["system", table, "--static-head", "5 m"]):
        assert "test.csv" in cli.refusal(*words, bench=bench)
    assert cli.run("compare", table, table, "--hours", "10", bench=bench)[0] in (0, 2)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *[("--model", "cubic"), ("--degree", "9"), ("--group", "x"), ("--keep", "4-2")],
        *[("--speed", "0"), ("--density", "972"), ("--show", "flow=kW"), ("--show", "x=m")],
    ],
)
def test_a_bad_option_is_named(cli, option, value):
    assert option in cli.refusal("analyze", cli.table(sweep()), option, value)


def test_shut_off_does_not_drag_the_dimensionless_efficiency(cli):
    rows = sweep()
    for row in rows[1:]:
        row[4] = 9810 / 3600 * row[2] * row[3] / (0.2 + 0.02 * row[2] - 0.0002 * row[2] ** 2)
    fit = cli.json("analyze", cli.table(rows), bench=PUMP)["dimensionless"][0]["pump_efficiency"]
    scale = 3600 * 0.2**3 * OMEGA
    assert fit["coefficients"] == approx([0.2, 0.02 * scale, -0.0002 * scale**2])


def test_a_small_pump_has_wider_tolerances(cli):
    bench, words = GUARANTEE.format("40 m"), ("--grade", "small")
    rows = sweep()
    found = cli.json("analyze", cli.table(rows), *words, bench=bench)["acceptance"]["tolerances"]
    percent = 10 * (1 - max(row[4] for row in rows) / 10_000) + 7
    assert (found["head"], found["efficiency"]) == ([-0.08, 0.08], approx(-percent / 100))
    assert found["power"] == approx(math.hypot(7, percent) / 100)
    larger = cli.table([[*row[:4], 2 * row[4], 2 * row[5]] for row in rows])
    absent = cli.json("analyze", larger, *words, bench=bench)["absent"]
    assert "to 10.0 kW, and this pump takes 15.4 kW" in absent["acceptance"]


def test_two_pumps_together_are_not_judged_by_one_plate(cli):
    both = [[*row[:3], *(2 * x for x in row[3:])] for row in sweep(2950, "series")]
    found = cli.json("analyze", cli.table(sweep(2950, "one") + both), bench=PUMP + MOTOR)
    assert found["power_models"]["calibration"]["leave_one_out"]["count"] == 8
    assert [each["number"] for each in found["motor"]] == list(range(1, 9))
    assert [each["label"] for each in found["dimensionless"]] == ["one"]
    assert any("several pumps run" in warning for warning in found["warnings"])


@pytest.mark.parametrize(("idle", "is_warned"), [(0, False), (1500, True)])
def test_estimated_efficiency_that_breaks_affinity_is_disowned(cli, idle, is_warned):
    rows = [[*row[:4], row[4] / 0.92 + idle] for row in sweep(2950) + sweep(1800)]
    table = cli.table(rows, header="label,speed (rpm),flow (m3/h),head (m),active power (W)")
    warnings = cli.json("analyze", table, bench=PUMP + MOTOR + "[drive]\nefficiency = 1\n")[
        "warnings"
    ]
    assert any(each.startswith("1800 rpm: disregard") for each in warnings) == is_warned


def test_with_no_point_in_use_no_reading_is_blamed(cli):
    absent = cli.json("analyze", cli.table(sweep()), "--leave-out", "1-8", bench=PUMP)["absent"]
    assert absent["power_models"] == absent["budget"] == "every point is left out of the fits"


def test_the_calibrations_laws_and_bounds_can_be_chosen(cli):
    table, words = cli.table(sweep(2950)), ("--azevedo", "--power-tolerance", "10%")
    found = cli.json("analyze", table, *words, "--slip-tolerance", "5 %", bench=PUMP + MOTOR)
    calibration = found["power_models"]["calibration"]
    assert (calibration["pump_law"], calibration["motor_law"]) == ("efficiency", "exponential")
    highest = [calibration["parameters"][name]["high"] for name in ("rated_power", "rated_slip")]
    assert highest == approx([11_000, 52.5])
    assert "under 100 %" in cli.refusal("analyze", table, "--slip-tolerance", "150%")
