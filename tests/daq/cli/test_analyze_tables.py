"""`analyze` against figures that other people worked out."""

import json

import pytest

from daq.cli import main

WATER = '[water]\ndensity = "1000 kg/m3"\n'
POINT_X_BENCH = """
[site]
atmospheric_pressure = "91 kPa"
[water]
temperature = "25 degC"
[taps]
suction_reference = "absolute"
suction_bore = "100 mm"
discharge_bore = "65 mm"
height_difference = "0.3 m"
[pump]
impeller = "200 mm"
rated_speed = "3500 rpm"
[pump.catalogue]
head_coefficients = [0.1411, 4.0738, -537.72]
efficiency_coefficients = [0.27644, 89.063, -4223.4]
[motor]
rated_power = "40 cv"
rated_speed = "3540 rpm"
rated_voltage = "380 V"
rated_current = "59.2 A"
poles = 2
efficiency = { 50 = 0.87, 75 = 0.90, 100 = 0.91 }
"""
HEADERS = (
    "Flow (m3/h),Suction pressure (kPa),Discharge pressure (kPa),Active power (kW),Speed (rpm)"
)


@pytest.fixture
def analyze(tmp_path, capsys):
    def run(table, bench):
        if isinstance(table, str):
            (tmp_path / "table.csv").write_text(table, encoding="utf-8")
            table = tmp_path / "table.csv"
        (tmp_path / "bench.toml").write_text(bench, encoding="utf-8")
        assert main(["analyze", str(table), "--bench", str(tmp_path / "bench.toml"), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def column(document, name, factor=1):
    return [point[name] * factor for point in document["points"]]


def test_azevedos_set_2_at_one_point(analyze):
    (point,) = analyze(f"{HEADERS}\n80,62,650,27.5,3548\n", POINT_X_BENCH)["points"]
    expected = {
        "head": 71.5978,
        "hydraulic_power": 15562.2,
        "overall_efficiency": 0.56590,
        "specific_energy": 0.34375,
        "npsh_available": 6.4227,
        "power_catalogue": 24436.5,
        "power_slip": 28196.3,
    }
    assert {name: point[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert (point["error_catalogue"], point["error_slip"]) == pytest.approx(
        (-0.1114, 0.0253), abs=5e-5
    )
    assert point["torque"] is None


def test_antonis_factory_test(analyze, public_data):
    taps = '[taps]\nsuction_bore = "12 in"\ndischarge_bore = "10 in"\n'
    found = analyze(public_data / "factory_test_b432301d.csv", WATER + taps)
    heads = [117.87, 119.55, 118.89, 116.36, 110.32, 105.08, 99.20]
    assert column(found, "head") == pytest.approx(heads, abs=0.005)
    efficiencies = [0, 54.71, 65.38, 68.81, 80.98, 83.22, 83.03]
    assert column(found, "pump_efficiency", 100) == pytest.approx(efficiencies, abs=0.005)


def test_cruz_garcias_two_speeds(analyze, public_data):
    found = analyze(public_data / "almeria_two_speeds.csv", WATER)
    heads = [11.01, 11.82, 12.59, 13.30, 13.76, 14.27, 15.65, 2.96, 3.26, 3.36, 3.41, 3.57, 3.98]
    assert column(found, "head") == pytest.approx(heads, abs=0.005)
    # The author's efficiencies differ from his own readings by up to 0.2 point.
    efficiencies = [48.7, 46.3, 42.2, 37.2, 29.8, 18.0, 0, 38.7, 38.4, 33.6, 28.0, 21.6, 0]
    assert column(found, "pump_efficiency", 100) == pytest.approx(efficiencies, abs=0.2)


def test_impossible_results_are_flagged_and_not_clipped(analyze):
    found = analyze(f"{HEADERS}\n80,62,650,2.75,3548\n80,650,62,27.5,3548\n", POINT_X_BENCH)
    first, second = found["points"]
    assert first["overall_efficiency"] == pytest.approx(5.6590, rel=1e-4)
    assert "efficiency_over_100" in first["flags"]
    assert second["head"] < 0
    assert "negative_head" in second["flags"]
    assert any("swapped" in warning for warning in found["warnings"])


def test_a_raw_column_takes_the_benchs_calibration(analyze):
    bench = (
        '[channels.flow]\nunit = "mmHg"\n'
        'calibration = {type = "power", coefficient = 0.432, exponent = 0.5147, unit = "m3/h"}'
    )
    found = analyze("Flow (mmHg),Head (m)\n100,20\n", bench)
    assert column(found, "flow", 3600) == pytest.approx([4.62257], abs=1e-5)
    assert "calibration" in found["mapping"]["flow"]
