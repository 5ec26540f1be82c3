"""What a sheet says around its table, and what its numbers say of their columns."""

import math

import pytest

from daq.bench import parse_bench
from daq.errors import InputError
from daq.results import load_results
from daq.results.assumptions import assumptions_of
from daq.tables import TableOptions, load_mapping, read_readings, save_mapping
from tests.daq.tables.samples import refused, said, text_file

WATER = '[site]\ngravity = "9.81 m/s^2"\n[water]\ndensity = "1000 kg/m3"\n'
# 20 m between the gauges, at 10 L/s.
GAUGES = "Q (L/s);Pasp (kPa);Pimp (kPa)\n0;0;294,3\n10;0;196,2\n"
# From a bore of 100 mm to one of 50 mm.
VELOCITY_HEAD = ((0.01 / (math.pi * 0.025**2)) ** 2 - (0.01 / (math.pi * 0.05**2)) ** 2) / 19.62


@pytest.fixture
def load(tmp_path):
    def loader(text, bench="", *, answered=False, **given):
        path, options = text_file(tmp_path, text), TableOptions(**given)
        if answered:
            options = options.answered(read_readings(path, options).account.answers)
        return load_results(path, parse_bench(WATER + bench), options)

    return loader


def values(results, name):
    return [point.value(name) for point in results.points]


def codes(results):
    return {getattr(warning, "code", "") for warning in results.warnings}


@pytest.mark.parametrize(
    ("above", "more"),
    [
        ("Ø sucção (mm):;100;;Ø recalque (mm):;50", VELOCITY_HEAD),
        ("Suction pipe ID;3,937;in\nDischarge pipe ID;1,9685;in", VELOCITY_HEAD),
        ("Diámetro aspiración: 10 cm\nDiámetro impulsión: 5 cm", VELOCITY_HEAD),
        ("Vertical distance between gauges X = 0,35 m", 0.35),
        ("Altura entre o manômetro e o vacuômetro: 25 cm", 0.25),
        ("Cota do manômetro de sucção:;0,30 m\nCota do manômetro de recalque:;1,50 m", 1.2),
        ("Cota do vacuômetro: 0,3 m\nCota do manômetro: 0,5 m", 0.2),
    ],
)
def test_bores_and_heights_above_the_table_enter_the_head(load, above, more):
    results = load(f"{above}\n\n{GAUGES}")
    assert values(results, "head")[1] == pytest.approx(20 + more, abs=0.001)
    stated = {each.code for each in assumptions_of(results) if each.origin == "stated"}
    assert stated in ({"gauge_height"}, {"suction_bore", "discharge_bore"})


@pytest.mark.parametrize(
    ("above", "more"),
    [
        ("d1 = 100 mm\nd2 = 50 mm", VELOCITY_HEAD),
        ("DN sucção: 100 mm\nDN recalque: 50 mm", VELOCITY_HEAD),
        ("Distância entre as tomadas: 2 m", 2),
        ("z2 - z1 = 0,6 m", 0.6),
        ("Desnível entre manômetros: 0,4", 0.4),
    ],
)
def test_a_symbol_or_a_nominal_size_is_asked_about_and_stays_a_guess(load, above, more):
    text = f"{above}\n\n{GAUGES}"
    assert values(load(text), "head")[1] == pytest.approx(20)
    results = load(text, answered=True)
    assert values(results, "head")[1] == pytest.approx(20 + more)
    assert "value_guessed" in codes(results) and not results.account.questions


@pytest.mark.parametrize("above", ["Venturi: D1 = 50 mm e D2 = 25 mm", "Desnível: 0,5 m"])
def test_any_other_length_is_listed(load, above):
    results = load(f"{above}\n\n{GAUGES}")
    assert "unused_lengths" in codes(results) and not results.account.answers


def test_a_height_above_a_table_that_runs_across(load):
    rows = "Q (L/s);0;10\nPasp (kPa);0;0\nPimp (kPa);294,3;196,2\n"
    results = load(f"Desnível entre manômetros: 0,5 m\n{rows}")
    assert values(results, "head") == pytest.approx([30.5, 20.5])


def test_the_bench_s_bore_wins_over_the_sheet_s_and_an_option_over_both(load):
    text = f"Diâmetro do recalque: 80 mm\n{GAUGES}"
    taps = '[taps]\nsuction_bore = "100 mm"\ndischarge_bore = "50 mm"\n'
    results = load(text, taps)
    assert values(results, "head")[1] == pytest.approx(20 + VELOCITY_HEAD)
    assert "80.0 mm on the sheet; the bench's 50.0 mm" in said(results)
    given = load(text, taps, constants={"discharge_bore": "100 mm"})
    assert values(given, "head")[1] == pytest.approx(20)


def test_a_guessed_unit_is_marked_until_it_is_stated(tmp_path):
    path = text_file(tmp_path, "Flow;Inlet pressure;Outlet pressure\n0;0;290\n5;-8;190\n")
    with pytest.raises(InputError) as caught:
        read_readings(path)
    options = TableOptions().answered(caught.value.account.answers)
    assert options.units["suction_pressure"] == options.units["discharge_pressure"] == "kPa?"
    save_mapping(read_readings(path, options), tmp_path / "lab.toml")
    stated = TableOptions(units={"flow": "L/s"}).over(load_mapping(tmp_path / "lab.toml"))
    table = read_readings(path, stated)
    assert [entry.use for entry in table.account.entries] == ["read", "guessed", "guessed"]
    assert [warning.code for warning in table.warnings] == ["unit_guessed"] * 2


def test_units_come_from_a_note_but_not_from_a_rating(load):
    rows = "\n\nflow;p in;p out\n60;0;196,2\n"
    results = load(f"flow in L/min and pressures in kPa{rows}")
    assert values(results, "flow") + values(results, "head") == pytest.approx([0.001, 20])
    with refused("“flow” .* states no unit"):
        load(f"Rated flow 12 m3/h, pressures in kPa{rows}")


def sweep(header, *columns):
    rows = enumerate(zip(*columns, strict=True))
    return f"Q (L/s);{header}\n" + "".join(f"{q};{';'.join(map(str, r))}\n" for q, r in rows)


@pytest.mark.parametrize(
    ("header", "columns", "heads"),
    [
        ("P1 (mca);P2 (mca)", [(0, -1, -2, -3), (30, 27, 22, 15)], [30, 28, 24, 18]),
        ("p1 abs (mca);p2 abs (mca)", [(10, 9, 8, 7), (40, 37, 32, 25)], [30, 28, 24, 18]),
        ("Suction head (m);Delivery head (m)", [(0, 1, 2, 3), (30, 27, 22, 15)], [30, 28, 24, 18]),
        ("Pasp (mca);Pimp (mca)", [(0, 1, 2, 3), (30, 27, 22, 15)], [30, 28, 24, 18]),
        ("Pasp (mca);Pimp (mca)", [(3, 2, 1, 0), (33, 30, 25, 18)], [30, 28, 24, 18]),
        ("ΔP (mca)", [(30, 28, 24, 18)], [30, 28, 24, 18]),
        # An orifice plate, and the two sides of a valve.
        ("ΔP (mca)", [(0, 1, 4, 9)], [None] * 4),
        ("P1 (mca);P2 (mca)", [(30, 27, 22, 15), (0, 1, 2, 3)], [None] * 4),
    ],
)
def test_pressures_are_placed_by_how_they_go_with_the_flow(load, header, columns, heads):
    assert values(load(sweep(header, *columns)), "head") == pytest.approx(heads, abs=0.02)


@pytest.mark.parametrize(("unit", "cells", "watts"), [("kW", "1,8", 1800), ("cv", "2,4", None)])
def test_kilowatts_beside_volts_and_amperes_are_electrical(load, unit, cells, watts):
    results = load(f"Q (L/s);H (m);U (V);I (A);Potência ({unit})\n4;20;220;6;{cells}\n")
    assert values(results, "active_power") == [watts]
    assert ("power_as_electrical" if watts else "which_power") in codes(results)


def test_the_file_s_own_head_is_offered_where_ours_lacks_the_velocity_head(load):
    text = "Q (L/s);Pasp (mca);Pimp (mca);Total head (m)\n0;0;9;9\n1;0;4;5,3\n"
    assert values(load(text), "head")[1] == pytest.approx(4, rel=0.001)
    assert [each.value for each in load(text).account.answers] == ["head=Total head (m)"]
    assert not load(text.replace("9\n1;0;4;5,3", "29,5\n1;0;4;13,1")).account.answers


SIDES = ";60 Hz;;50 Hz\nPonto;Q (L/s);H (m);Q (L/s);H (m)\n1;0;30;0;21\n2;2;26;1;19\n3;3;20;;\n"


def test_titled_tables_side_by_side_are_curves_of_one_test(load, tmp_path):
    results = load(SIDES)
    assert values(results, "head") == [30, 26, 20, 21, 19]
    assert values(results, "frequency") == [60, 60, 60, 50, 50]
    assert [entry.role for entry in results.account.entries] == ["", *["flow", "head"] * 2]
    path = text_file(tmp_path, SIDES)
    save_mapping(read_readings(path), tmp_path / "lab.toml")
    assert read_readings(path, load_mapping(tmp_path / "lab.toml")).lines == [3, 4, 5, 3, 4]
    with refused(r"cell E4.*“1x” is not a number"):
        load(SIDES.replace("19", "1x"))


def test_a_stopwatch_is_known_by_its_unit_and_may_name_its_volume(load):
    assert values(load("Tempo para encher 20 L (s);H (m)\n10;5\n"), "flow") == [0.002]
    assert values(load("Mass of water (kg);Collection time (s)\n15;5\n"), "flow") == [0.003]


@pytest.mark.parametrize(
    ("header", "cells", "electrical", "shaft"),
    [
        ("Shaft kW", "1,2", None, 1200),
        ("Motor output (kW)", "1,2", None, 1200),
        ("Pot. consumida BHP (cv)", "2", None, 1471),
        ("Potência consumida (cv)", "2", None, None),
        ("Potência consumida (kW)", "2", 2000, None),
        ("Motor kW", "2", None, None),
        ("Motor kW;Motor Amps", "2;3,6", 2000, None),
        ("Motor kW;Motor Amps", "2;360", None, None),
        ("Potência absorvida (kW);I (A);Rendimento (%)", "1,2;3,6;65", None, None),
        # 4 L/s lifted by 20 m take 785 W.
        ("Ne (kW);Nh (kW);ηgl (%)", "1,57;0,785;50", 1570, None),
        ("kW;Volts;I1 (A);I2 (A);I3 (A);F.P.", "2,11;380;3,9;4;4,1;0,8", 2110, None),
    ],
)
def test_a_power_is_placed_by_its_words_and_its_neighbours(load, header, cells, electrical, shaft):
    results = load(f"Q (L/s);H (m);{header}\n4;20;{cells}\n")
    found = [*values(results, "active_power"), *values(results, "shaft_power")]
    assert [watts and round(watts) for watts in found] == [electrical, shaft]
    assert ("which_power" in codes(results)) == (electrical is shaft is None)


def test_a_header_s_upper_row_does_not_overrule_its_lower(load):
    results = load("Vazão;AMT;Pot. consumida\n;;BHP\nL/s;m;kW\n4;20;1,2\n")
    assert values(results, "shaft_power") == [1200]


def test_three_phases_are_averaged_but_three_strangers_are_not(load):
    text = "Q (L/s);H (m);IR (A);IS (A);IT (A)\n4;20;10;10,2;10,7\n"
    assert values(load(text), "current") == pytest.approx([10.3])
    assert values(load(text.replace("10,7", "20")), "current") == [None]


def test_a_logger_s_battery_is_not_the_motor_s_voltage(load):
    text = "Q (L/s);H (m);Battery (V)\n40;20;12,9\n"
    assert values(load(text), "voltage") == [None]
    assert values(load(text.replace("40", "0,2")), "voltage") == [12.9]


@pytest.mark.parametrize(
    ("text", "constants"),
    [
        ("Área do tanque (m²);0,25\n\nΔh tanque (cm);t (s);H (m)\n12;30;9\n", {}),
        ("Area of collecting tank A = 2500 cm2\n\nTime for 10 cm rise (s);H (m)\n25;9\n", {}),
        ("Subida (mm);t1 (s);t2 (s);H (m)\n120;29;31;9\n", {"tank_area": "0.25 m2"}),
        ("Área do tanque: 0,25 m²\nΔh tanque = 10 cm\n\nΔh (mm);t (s);H (m)\n340;25;9\n", {}),
        ("Q x 10^3 (m3/s);H (m)\n1;9\n", {}),
        ("Q (10⁻³ m³/s);H (m)\n1;9\n", {}),
        ("Discharge Q (m3/s) x 10^-4;H (m)\n10;9\n", {}),
    ],
)
def test_a_litre_a_second_from_a_tank_or_a_power_of_ten(load, text, constants):
    assert values(load(text, constants=constants), "flow") == pytest.approx([0.001])


@pytest.mark.parametrize(("header", "force"), [("F [N]", "49,033"), ("Balança (kg)", "5")])
def test_a_force_on_an_arm_is_a_torque(load, header, force):
    text = f"Q (L/s);H (m);n (rpm);{header}\n4;20;1500;{force}\n"
    assert values(load(f"Braço = 20 cm\n\n{text}"), "torque") == pytest.approx([9.8066], rel=1e-4)
    assert values(load(text), "torque") == [None]
    assert ("no_lever_arm" in codes(load(text))) == ("N" in header)


def test_a_bare_deflection_is_not_a_tank_s_rise_until_the_user_says_so(load):
    with refused("Rise of the level.*--column level_rise=A"):
        load("Área do tanque: 0,25 m²\n\nΔh (cm);t (s);H (m)\n12;30;9\n")


def test_weighed_water_is_no_force(load):
    text = "Braço: 0,2 m\n\nMassa (kg);t (s);Q (L/s);H (m);n (rpm)\n15;10;1,5;9;1450\n"
    assert values(load(text), "torque") == [None]


def test_equal_powers_may_be_one_phase_each(load):
    text = "Q (L/s);H (m);Pot. ativa R (W);Pot. ativa S (W);Pot. ativa T (W)\n1;20;500;502;498\n"
    assert "equal_powers" in codes(load(text))


def test_a_rig_s_velocities_and_elevation_enter_the_head(load):
    more = "Inlet velocity (m/s);Outlet velocity (m/s);Elevation head (m);Total head (m)"
    rows = "5;0;245,25;0,6366;2,5465;0,075;25,4\n10;0;196,2;1,2732;5,093;0,075;21,3\n"
    text = f"Q (L/s);Pasp (kPa);Pimp (kPa);{more}\n{rows}"
    assert values(load(text), "head")[1] == pytest.approx(20.075 + VELOCITY_HEAD, abs=0.001)
    assert values(load(text.replace("0,075", "12")), "gauge_height") == [None, None]


def test_an_impeller_s_diameter_is_not_a_bore(tmp_path):
    assert not read_readings(text_file(tmp_path, f"Imp. dia.;169 mm\n\n{GAUGES}")).bores


def test_a_row_number_under_a_group_s_title_is_not_a_speed(load):
    results = load("Leituras;;;Cálculos\nn°;Q (L/s);n (rpm);H (m)\n1;4;1780;20\n")
    assert values(results, "speed") == [1780]
