"""The account of a table: its columns, its constants, its evidence and the command to paste."""

import json
import shlex

import pytest

from daq.bench import parse_bench
from daq.cli.app import main
from daq.errors import InputError
from daq.results import load_results
from daq.tables import TableOptions, load_mapping, read_readings, save_mapping
from tests.daq.tables.samples import refused, said, text_file, xlsx

WATER = parse_bench('[site]\ngravity = "9.81 m/s^2"\n[water]\ndensity = "1000 kg/m3"\n')
CURVE = "Q (m³/h);H (m)\n0;30\n4;28\n8;22\n"


@pytest.fixture
def load(tmp_path):
    return lambda text, **given: load_results(
        text_file(tmp_path, text), WATER, TableOptions(**given)
    )


def values(results, name):
    return [point.value(name) for point in results.points]


@pytest.mark.parametrize(
    ("text", "head"),
    [
        ("Flow,Suction,Discharge,Power,Speed\n0,-0.1,3,1.1,2900\n3.6,-0.2,1.762,1.4,2890\n", 20),
        ("0,31.5\n3.6,30.1\n7.2,27.4\n", 30.1),
        ("Ponto;P2 (bar);P1 (bar);Rotâmetro (L/h)\n1;2,5;-0,1;0\n2;1,762;-0,2;3.600\n", 20),
        ("Vazão;ΔP (kPa)\n0;300\n3,6;196,2\n", 20),
        ("Q (L/s);H (m);Q (L/s);H (m)\n0;30;0;20\n1;28;2;18\n", 28),
        ("Q (L/s);H (m)\n0;30\n0,5;2o\n1;25\n", 25),
    ],
)
def test_one_pasted_command_settles_everything(tmp_path, capsys, text, head):
    main(["analyze", str(text_file(tmp_path, text, name="my rig.csv")), "--json"])
    program, *words = shlex.split(capsys.readouterr().err.splitlines()[-1])
    assert (program, main(words)) == ("pumpbench", 0)
    document = json.loads(capsys.readouterr().out)
    point = document["points"][1]
    assert (point["flow"], point["head"]) == pytest.approx((0.001, head), rel=0.003)
    assert document["account"]["questions"] == []


def test_python_gets_every_question_and_the_answers(tmp_path):
    path = text_file(tmp_path, "Flow;Head;Obs\n0;30;ok\n3,6;28;\n")
    with pytest.raises(InputError, match=r"(?s)'flow': 'm3/h'.*'head': 'm'") as caught:
        load_results(path)
    results = load_results(path, None, TableOptions().answered(caught.value.account.answers))
    entries = [(e.letter, e.role, e.unit, e.first_values) for e in results.account.entries]
    assert entries == [
        ("A", "flow", "m³/h", ("0", "3,6")),
        ("B", "head", "m", ("30", "28")),
        ("C", "", "", ("ok", "")),
    ]


def test_a_refused_table_still_gives_its_account_as_json(tmp_path, capsys):
    assert main(["analyze", str(text_file(tmp_path, "Flow;H (m)\n5;30\n")), "--json"]) == 2
    document = json.loads(capsys.readouterr().out)
    assert document["error"] == "unit_missing"
    assert document["account"]["answers"] == [{"option": "unit", "value": "flow=m3/h?"}]


def test_rivals_that_are_idle_or_agree_settle_themselves(load):
    results = load("Q (L/s);Q (m³/h);N1 (rpm);N2 (rpm)\n1;3,62;0;2900\n2;7,2;0;2890\n")
    assert [entry.use for entry in results.account.entries] == ["agrees", "read", "zeros", "read"]
    repeats = load("Q1 (L/s);Q2 (L/s);Q média (L/s)\n0,9;1,1;1\n2,2;1,8;2\n")
    assert values(repeats, "flow") == [0.001, 0.002]


def test_a_named_column_in_an_unknown_unit_is_asked_about(load):
    assert "“ozin” is not a unit of “Torque”" in said(load("Q (L/s);Motor torque [ozin]\n1;5\n"))


@pytest.mark.parametrize(
    ("text", "role", "expected"),
    [
        (f"Bomba 2;Rotação: 3.480 rpm\n{CURVE}", "speed", [3480] * 3),
        (f"Temperatura da água:;26;°C\n\n{CURVE}", "temperature", [26] * 3),
        (f"{CURVE}\nObs: densidade = 1,05 g/cm³\n", "density", [1050] * 3),
        (f"{CURVE}Rotação (rpm);2900\n", "speed", [2900] * 3),
        ("Q (L/s);H (m);;Dados;\n0;30;;Rotação (rpm);2900\n1;28;;g;9,81\n", "speed", [2900] * 2),
        (f"Ensaio a 60 Hz\n{CURVE}\nEnsaio a 50 Hz\n{CURVE}", "frequency", [60] * 3 + [50] * 3),
        (f"N (rpm);2900\n\n{CURVE}\nN (rpm);1450\n\n{CURVE}", "speed", [2900] * 3 + [1450] * 3),
        (";Ponto 1;Ponto 2;Ponto 3\nQ (L/s);0;1;2\nN (rpm);3500;;\n", "speed", [3500] * 3),
        ("Ensaio;Q (L/s)\n50 Hz;1\n50 Hz;2\n40 Hz;1\n", "frequency", [50, 50, 40]),
        ("Volume do tanque;20 L\n\nt (s);H (m)\n10;5\n20;9\n", "flow", [0.002, 0.001]),
        (f"Motor: 3 cv 3450 rpm\nRotação nominal: 3500 rpm\n{CURVE}", "speed", [None] * 3),
        (f"N = 3500 rpm\nN = 1750 rpm\n{CURVE}", "speed", [None] * 3),
        ("Rede de 60 Hz\nQ (L/s);N (rpm)\n1;3500\n1;1750\n", "frequency", [None] * 2),
        ("Q (L/s);N (rpm)\n1;3500\n2;\n3;3480\n4;\n", "speed", [3500, None, 3480, None]),
    ],
)
def test_constants_on_the_sheet(load, text, role, expected):
    results = load(text)
    assert values(results, role) == pytest.approx(expected)
    assert bool(results.account.constants) == (None not in expected)


def test_a_constant_from_the_sheet_s_name_or_from_an_option(tmp_path):
    path = xlsx(tmp_path / "t.xlsx", {"2900 rpm": [["Q (L/s)", "H (m)"], [1, 30], [2, 28]]})
    [named] = load_results(path).account.constants
    assert (named.role, named.value, named.origin, named.lines) == ("speed", 2900, "sheet", (2, 3))
    save_mapping(read_readings(path, TableOptions(constants={"speed": "1.450"})), tmp_path / "m")
    [given] = load_results(path, None, load_mapping(tmp_path / "m")).account.constants
    assert (given.value, given.origin) == (1450, "option")
    with refused("--set: “3 bar” is not a value for “Speed”"):
        load_results(path, None, TableOptions(constants={"speed": "3 bar"}))


def test_a_mass_and_a_pressure_rise_go_by_the_density_of_their_row(load):
    results = load("Vazão (kg/s);Pressure rise (kPa);SG\n1,2;117,72;1,2\n0,8;78,48;0,8\n")
    assert values(results, "flow") == pytest.approx([0.001, 0.001])
    assert values(results, "head") == pytest.approx([10, 10])


SWEEPS = ((0, 30), (4, 28), (8, 22), (10, 17), (0, 20), (4, 18), (8, 12), (10, 7))


@pytest.mark.parametrize(
    ("header", "cells", "labels"),
    [
        ("Rotor (mm)", "150||||140|||", {"Rotor 150 mm", "Rotor 140 mm"}),
        ("Tensão (V)", "24,1|24|23,9|24|18|18,1|18|17,9", {"24 V", "18 V"}),
        ("Fluido", "água|Água|agua.|água|óleo|óleo|óleo|óleo", {"água", "óleo"}),
        ("Abertura (%)", "0|30|60|100|0|30|60|100", {""}),
        ("Obs", "ok|ok|ruído|ruído|ok|ok|ruído|ruído", {""}),
    ],
)
def test_a_column_splits_the_rows_only_into_whole_sweeps(load, header, cells, labels):
    rows = "".join(f"{q};{h};{c}\n" for (q, h), c in zip(SWEEPS, cells.split("|"), strict=True))
    text = f"Q (m³/h);H (m);{header}\n{rows}"
    assert {point.label for point in load(text).points} == labels
    assert {point.label for point in load(text, columns={"label": "none"}).points} == {""}


@pytest.mark.parametrize(
    ("column", "cells", "cause"),
    [
        ("HMT (m)", (30, 20, 10), None),
        ("HMT (m)", (98.4, 65.6, 32.8), "feet and metres"),
        ("HMT (m)", (31.5, 21.5, 11.5), "about 1.50 m throughout"),
        ("HMT (m)", (30, 26, 10), "in row 3; most rows agree"),
        ("Potência hidráulica (W)", (1059, 1413, 1059), "L/s and m³/h"),
    ],
)
def test_the_file_s_own_results_are_compared(load, column, cells, cause):
    rows = "".join(f"{q};0;{(4 - q) * 98.1:.1f};{c}\n" for q, c in enumerate(cells, 1))
    warnings = said(load(f"Q (L/s);Pasp (kPa);Pimp (kPa);{column}\n{rows}"))
    assert (cause in warnings) if cause else ("disagrees" not in warnings)


def test_a_mean_amid_the_table_is_left_out_but_a_setting_of_that_name_is_not(load):
    means = load("Nome;Q (L/s);H (m)\na;1;30\nb;3;20\nMédia;2;25\nc;4;10\n")
    settings = load("Nome;Q (L/s);H (m)\nBaixa;1;10\nMédia;2;20\nAlta;3;30\n")
    assert (values(means, "head"), values(settings, "head")) == ([30, 20, 10], [10, 20, 30])


def test_a_label_that_ends_in_a_unit_is_still_text(load):
    results = load("Label,Q (m3/h),H (m)\n0.735 kW,0,30\n0.735 kW,4,28\n0.735 kW,8,22\n")
    units = {entry.role: entry.unit for entry in results.account.entries}
    assert units == {"label": "", "flow": "m³/h", "head": "m"}
    assert results.points[0].label == "0.735 kW"
