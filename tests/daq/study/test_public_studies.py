from pytest import approx

from tests.daq.study.made_up import WATER

LOGGER = ["suction_pressure=P2", "discharge_pressure=P4", "flow=I", "speed=C", "shaft_power=K"]
COLUMNS = [word for column in LOGGER for word in ("--column", column)]


def test_the_factory_test_on_oil_at_1750_rpm(cli, public_data):
    bench = WATER + '[taps]\nsuction_bore = "12 in"\ndischarge_bore = "10 in"\n'
    words = "--speed", "1750 rpm", "--density", "972 kg/m3"
    found = cli.json("analyze", public_data / "factory_test_b432301d.csv", *words, bench=bench)
    points = found["points"]
    assert [p["converted_flow"] * 3600 for p in points] == approx(
        [0, 464.95, 639.05, 834.56, 1056.81, 1251.24, 1501.70], abs=0.01
    )
    assert [p["converted_head"] for p in points] == approx(
        [111.66, 113.25, 112.63, 110.36, 104.62, 99.66, 94.18], abs=0.01
    )
    assert [p["converted_shaft_power"] / 1000 for p in points] == approx(
        [187.86, 254.92, 291.60, 354.51, 361.63, 396.88, 451.16], abs=0.01
    )
    assert not any(p["left_out"] for p in points)


def test_almerias_published_parabolas(cli, public_data):
    fast, slow = cli.json("analyze", public_data / "almeria_two_speeds.csv")["curves"]
    assert fast["fits"]["head"]["coefficients"] == approx([15.402, -2830.9, 157274], rel=5e-5)
    assert slow["fits"]["head"]["coefficients"] == approx([3.9476, -1211, 125819], rel=5e-4)
    assert not fast["best_point"]["bracketed"]


def test_tecquipments_runs_are_told_apart_by_speed_alone(cli, public_data):
    found = cli.json("analyze", public_data / "tecquipment_h83_single.xlsx", *COLUMNS)
    assert [c["speed"] for c in found["curves"]] == approx([3020, 2760, 2500, 2010, 1750], rel=0.01)
    assert not any(point["left_out"] for point in found["points"])


def test_two_of_tecquipments_first_pump_overstate_the_series_head(cli, public_data):
    single, series = (public_data / f"tecquipment_h83_{name}.xlsx" for name in ("single", "series"))
    found = cli.json("combine", single, "--measured", series, "--series", *COLUMNS)["series"]
    # At shut-off the logger shows 109 kPa alone, at 2506 rpm, and 167 kPa in series, at 2522 rpm.
    first = found["points"][0]
    assert (first["composed_head"], first["head"]) == approx((218 / 9.81, 167 / 9.81), rel=0.015)
    assert found["agreement"]["bias"] > 0
    assert found["agreement"]["p_paired"] < 0.05 < found["agreement"]["p_unpaired"]


def test_only_what_the_sources_bear_out_is_an_outlier(cli, public_data):
    def outliers(name, *words):
        points = cli.json("analyze", public_data / name, *words)["points"]
        return {p["number"]: p["outlier"] for p in points if "outlier" in p["flags"]}

    assert outliers("almeria_two_speeds.csv") == {}
    factory = outliers("factory_test_b432301d.csv")
    assert {number: each["reading"] for number, each in factory.items()} == {4: "shaft_power"}
    # The venturi is logged in steps of 0.01 bar. One step, 0.42 L/s, is any flow from 0.30 to 0.51.
    for each in outliers("tecquipment_h83_single.xlsx", *COLUMNS).values():
        assert (each["reading"], each["value"]) == ("flow", approx(0.42e-3))
        assert 0.30e-3 < each["expected"] < 0.51e-3
