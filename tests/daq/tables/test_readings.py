"""Headers, units and doubts in tables of readings."""

import re
from math import nan

import pytest

from daq.i18n import set_language
from daq.results import load_results
from daq.tables import TableOptions, load_mapping, preview_table, read_readings, save_mapping
from daq.tables.headings import understand
from daq.units import RESULTS, ROLES, DisplayUnits, find_unit
from tests.daq.tables.samples import contents, delimited, refused, said, text_file


@pytest.fixture
def read(tmp_path):
    def reader(text, raw_units=None, **options):
        units = {name: find_unit(unit) for name, unit in (raw_units or {}).items()}
        return read_readings(text_file(tmp_path, text), TableOptions(**options), raw_units=units)

    return reader


@pytest.mark.parametrize(
    ("header", "role", "unit"),
    [
        ("Vazão (m³/h)", "flow", "m³/h"),
        ("Vazão volumétrica [L/h]", "flow", "L/h"),
        ("Caudal, l/min", "flow", "l/min"),
        ("flow_m3h", "flow", "m3h"),
        ("flow_l_s", "flow", "l/s"),
        ("Q / m3/h", "flow", "m3/h"),
        ("Vazão em L/s", "flow", "L/s"),
        ("Vazão （m³/h）", "flow", "m³/h"),
        ("Pasp (bar)", "suction_pressure", "bar"),
        ("P_suc (mmca)", "suction_pressure", "mmca"),
        ("Presión de aspiración (kPa)", "suction_pressure", "kPa"),
        ("Suction (psig)", "suction_pressure", "psi"),
        ("Outlet Pressure [kPa]", "discharge_pressure", "kPa"),
        ("Pressão manométrica na saída (kgf/cm²)", "discharge_pressure", "kgf/cm²"),
        ("discharge_pressure", "discharge_pressure", ""),
        ("Discharge (L/s)", "flow", "L/s"),
        ("Discharge (bar)", "discharge_pressure", "bar"),
        ("P atm (kPa)", "atmospheric_pressure", "kPa"),
        ("Altura manométrica total (m.c.a.)", "head", "m.c.a."),
        ("Rotação da bomba (rpm)", "speed", "rpm"),
        ("RPM", "speed", "RPM"),
        ("Velocidad (rpm)", "speed", "rpm"),
        ("M (Nm)", "torque", "Nm"),
        ("T (N.m)", "torque", "N.m"),
        ("T (°C)", "temperature", "°C"),
        ("Potência no eixo (cv)", "shaft_power", "cv"),
        ("Potencia eléctrica (kW)", "active_power", "kW"),
        ("W (W)", "active_power", "W"),
        ("Tensão de alimentação (V)", "voltage", "V"),
        ("I (A)", "current", "A"),
        ("cos φ", "power_factor", ""),
        ("Fator de potência (-)", "power_factor", "-"),
        ("Set frequency (Hz)", "set_frequency", "Hz"),
        ("Frequência de chaveamento (kHz)", "switching_frequency", "kHz"),
        ("Carrier frequency (kHz)", "switching_frequency", "kHz"),
    ],
)
def test_headers(header, role, unit):
    assert (understand(header).role, understand(header).unit) == (role, unit)


@pytest.mark.parametrize(
    "header",
    [
        *("u(Flow) (m³/h)", "u(Power factor)", "u_flow", "Incerteza da vazão (L/s)", "ΔQ (L/s)"),
        *("Vazão corrigida (m³/h)", "Rotação nominal (rpm)", "Flow max (L/s)", "Speed (m/s)"),
        *("Motor temperature (°C)", "Velocity head (m)", "Suction head (m)", "h (mm)"),
        *("Potência hidráulica (W)", "Inlet diameter (mm)"),
    ],
)
def test_headers_that_only_look_like_readings(header):
    assert understand(header).role not in ROLES


@pytest.mark.parametrize(
    ("header", "reference"),
    [
        ("Suction pressure (psia)", "absolute"),
        ("Pressão absoluta de sucção (kPa)", "absolute"),
        ("Pasp (bar abs)", "absolute"),
        ("Pasp (kPa) (abs)", "absolute"),
        ("Pasp [bar(a)]", "absolute"),
        ("Vácuo (mmHg)", "vacuum"),
        ("Pressão de sucção (mmHg vácuo)", "vacuum"),
        ("Inlet pressure (barg)", "gauge"),
        ("Inlet pressure (bar)", None),
    ],
)
def test_suction_reference(read, header, reference):
    readings = read(f"Q (L/s);{header}\n1;0,5\n")
    assert "suction_pressure" in readings.columns
    assert readings.suction_reference == reference


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Q (L/h);H (m)\n500;2.5\n1.000;2.4\n", r"cell A3.*1000"),
        ("Q (L/s);Pimp (bar)\n1,5;1.013\n", r"cell B2.*1013"),
        ("Q;H (m)\n1;30\n", r"cell A1.*no unit.*--unit flow=m3/h"),
        ("Q (L/s);Pasp (furlong)\n1;30\n", r"cell B1.*furlong.*--unit suction_pressure"),
        ("Q x 10^3 (L/h);H (m)\n1;30\n", r"cell A1.*10\^3"),
        ("Q (10^-3 L/s);H (m)\n1;30\n", r"cell A1.*10\^-3"),
        ("Q1 (L/s);Q2 (L/s);H (m)\n1;2;30\n", r"cell B1.*Q1.*Q2.*--column flow=A"),
        ("Q (L/s);H (m)\n1;30\n2;2o\n", r"cell B3.*“2o” is not a number"),
        ("Q (L/s);H (m)\n1;30\n2;20 ft\n", r"cell B3.*column's unit"),
        ("Q (L/s);Outlet pressure (psia)\n1;30\n", r"cell B1.*gauge"),
        ("Foo;H (m)\n1;30\n", r"no column is headed “Flow”.*--column flow=A"),
        ("Q (mmHg);H (m)\n1;30\n", r"cell A1.*bench file"),
        ("V (L);t (s);H (m)\n10;0;30\n", r"cell B2.*above zero"),
    ],
)
def test_a_doubt_names_the_cell_and_the_way_out(read, text, message):
    with refused(message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Q (L/s);N (rpm)\n1;1.750\n", r"cell B2.*1\.75 or 1750.*--decimal comma"),
        ("Q (L/s),N (rpm)\n1.5,1.750\n", r"cell B2.*1750"),
        ("Q (L/s);Tensão\n1;220\n", r"cell B1.*--unit voltage=V.*--column voltage=none"),
        ("Q (L/s);T1 (°C);T2 (°C)\n1;20;45\n", r"cell C1.*--column temperature=B"),
        ("Q (L/s);Excluded\n1;talvez\n", r"cell B2.*neither yes nor no"),
    ],
)
def test_a_doubt_over_neither_flow_nor_head_only_leaves_its_column_unused(read, text, message):
    readings = read(text)
    assert list(readings.columns) == ["flow"]
    assert re.search(f"not used: {message}", said(readings))


def test_options_settle_doubts(read):
    text = "Q1;Q2;N (rpm)\n1;2;1.750\n"
    readings = read(text, columns={"flow": "q2"}, units={"flow": "L/s"}, decimal="comma")
    assert contents(readings) == {"flow": ("L/s", [2]), "speed": ("rpm", [1750])}
    assert readings.ignored == ["Q1"]
    bare = read(
        "1,30\n2,20\n", columns={"flow": "A", "head": "b"}, units={"flow": "gpm", "head": "ft"}
    )
    assert contents(bare) == {"flow": ("gpm", [1, 2]), "head": ("ft", [30, 20])}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"flwo": "A"}}, "did you mean “flow”"),
        ({"columns": {"flow": "Z"}}, "no column “Z”"),
        ({"columns": {"flow": "B", "head": "B"}}, "both flow and head"),
        ({"units": {"flow": "bar"}}, "--unit: “bar”"),
        ({"rows": "9-3"}, "--rows"),
        ({"cells": "nine"}, "--range"),
        ({"decimal": ";"}, "--decimal"),
    ],
)
def test_bad_options(read, options, message):
    with refused(message):
        read("Q (L/s);H (m)\n1;30\n", **options)


def test_nothing_is_left_out_in_silence(read):
    text = (
        "Q (L/s);Potência (W);P1 (bar);N (rpm)\n1;500;2;--\nerro;erro\n2;600;1;#DIV/0!\n3;7;1;900\n"
    )
    readings = read(text)
    assert contents(readings)["speed"][1] == pytest.approx([nan, nan, 900], nan_ok=True)
    for part in (
        "--column active_power=B",
        "--column head=C",
        "--column suction_pressure=C",
        "not read: 3",
        "cell D4",
    ):
        assert part in said(readings)


def test_volume_and_stopwatch_times(read):
    readings = read("Volume (L);t1 (s);t2 (s);t3 (s);H (m)\n0;;;;30\n20;9;10;11;25\n20;4;--;6;20\n")
    assert contents(readings)["flow"] == ("L/s", pytest.approx([0, 2, 4]))
    assert readings.columns["flow"].letter == "A,B,C,D"


def test_raw_columns_are_handed_over_as_written(read):
    deflection = read("Deflexão (mmHg);H (m);Nível\n16;30;4\n", {"flow": "mmHg", "nível": "cm"})
    assert contents(deflection) == {
        "flow": ("mmHg", [16]),
        "head": ("m", [30]),
        "nível": ("cm", [4]),
    }
    assert contents(read("t1;t2;H (m)\n9;11;30\n", {"flow": "s"}))["flow"] == ("s", [10])
    assert contents(read("Vazão;H (m)\n12;30\n", {"flow": "mA"}))["flow"] == ("mA", [12])


def test_a_head_beside_both_pressures_is_not_trusted(read, tmp_path):
    text = "Q (L/s);Pasp (bar);Pimp (bar);Altura (m)\n1;0;3;0,4\n"
    assert "head" not in read(text).columns
    assert '--column "head=Altura (m)"' in said(load_results(text_file(tmp_path, text)))
    assert "head" in read(text, columns={"head": "D"}).columns


def test_a_head_in_kilopascals_becomes_metres(read):
    head = read("Q (L/s);Head (kPa)\n1;98.0665\n").columns["head"]
    assert head.unit.to_internal(head.values) == pytest.approx([10])


def test_a_merged_label_covers_its_rows(read):
    assert read("Ensaio;Q (L/s)\nA;1\n;2\nB;1\n;2\n").labels == ["A", "A", "B", "B"]


def test_section_titles_label_the_rows(read):
    assert read("Q (L/s);H (m)\n60 Hz\n1;30\n2;20\n50 Hz\n1;21\n").labels == [
        "60 Hz",
        "60 Hz",
        "50 Hz",
    ]


@pytest.mark.parametrize(("language", "separator", "decimal"), [("en", ",", "."), ("pt", ";", ",")])
def test_our_own_points_read_back(read, language, separator, decimal):
    set_language(language)
    words = {
        "en": ["Point", "Label", "Set frequency (Hz)", "Excluded", "Reason", "Flags", "Simulated"],
        "pt": [
            "Ponto",
            "Rótulo",
            "Frequência ajustada (Hz)",
            "Desconsiderado",
            "Motivo",
            "Avisos",
            "Simulado",
        ],
    }[language]
    yes, no = ("yes", "no") if language == "en" else ("sim", "não")
    headings = [DisplayUnits().heading(name) for name in dict.fromkeys((*ROLES, *RESULTS))]
    doubts = [f"u({name}){gap}{unit}" for name, gap, unit in (h.partition(" (") for h in headings)]
    values = [number + 0.5 for number in range(len(headings))]
    rows = [
        [*words[:2], *(f'"{h}"' for h in (*headings, *doubts)), "vibration (mm/s)", *words[2:]],
        [1, "'=pump 1", *values, *[0.1] * len(doubts), 0.25, 60, no, "", "", yes],
        [2, "Mean", *values, *[0.1] * len(doubts), 0.75, 50, yes, "'-air", "unsteady", yes],
    ]
    readings = read(delimited(rows, separator, decimal))
    found = {name: column.values[0] for name, column in readings.columns.items()}
    assert found == dict(zip(ROLES, values, strict=False)) | {"vibration": 0.25}
    assert (readings.labels, readings.reasons) == (["=pump 1", "Mean"], ["", "-air"])
    assert (readings.excluded, readings.set_frequency.tolist()) == ([False, True], [60, 50])
    assert (readings.simulated, readings.exported, readings.warnings) == (True, True, [])


def test_a_saved_mapping_reads_the_next_table(read, tmp_path):
    first = read("X;Y (m)\n1;30\n", columns={"flow": "X", "head": "Y"}, units={"flow": "L/s"})
    save_mapping(first, tmp_path / "rig.toml")
    second = read_readings(
        text_file(tmp_path, "Y (m);X\n20;2\n"), load_mapping(tmp_path / "rig.toml")
    )
    assert contents(second) == {"flow": ("L/s", [2]), "head": ("m", [20])}
    with refused("--force"):
        save_mapping(first, tmp_path / "rig.toml")


@pytest.mark.parametrize("text", ["colums = 1", "columns = 1", "[units]\nflow = 1", "= ="])
def test_a_bad_mapping(tmp_path, text):
    with refused(r"rig\.toml"):
        load_mapping(text_file(tmp_path, text, name="rig.toml"))


def test_a_preview_shows_what_it_can_and_every_problem(tmp_path):
    preview = preview_table(text_file(tmp_path, "Bancada\nVazão;H (m);N (rpm)\n1;30;1.750\n"))
    assert preview.grid[1:3] == [["Vazão", "H (m)", "N (rpm)"], ["1", "30", "1.750"]]
    assert preview.mapping == {"flow": "A", "head": "B"}
    assert [problem.place for problem in preview.problems] == ["cell A2 (row 2)"]
    assert [each.code for each in preview.account.questions] == ["unit_missing", "ambiguous_number"]
    assert "no such file" in str(preview_table(tmp_path / "absent.csv").problems[0])
