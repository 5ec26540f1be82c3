"""An ordinary file gives the same result as a clean one."""

import zipfile

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings, strategies as st

from daq.tables import TableOptions, decode_text, limits, preview_table, read_readings
from tests.daq.tables.samples import (
    EXPECTED,
    HEADERS,
    ROWS,
    contents,
    delimited,
    ods,
    refused,
    text_file,
    xls,
    xlsx,
)

NAMES = ["Vazão", "Pressão de sucção", "Pressão de recalque", "Rotação"]
UNITS = ["m³/h", "kPa", "bar", "rpm"]
LAYOUTS = {
    "titles": [["Ensaio da bomba 2"], ["Operador:", "Ana"], ["Data", "03/04/2024"], [], HEADERS],
    "title with numbers": [["Rotação nominal", 3500, "rpm"], ["Rotor", 200, "mm"], HEADERS],
    "key and value": [["Operador", "Ana"], HEADERS],
    "comments": [["# bancada 2", " 3", " 4"], HEADERS],
    "units row": [NAMES, UNITS],
    "bracketed units row": [NAMES, [f"[{unit}]" for unit in UNITS]],
    "groups": [["Vazão", "Pressão", "", "Rotação"], ["", "sucção", "recalque", ""], UNITS],
    "names and symbols": [NAMES, ["Q", "P1", "P2", "n"], UNITS],
    "separators": [HEADERS, ["-----"] * 4, [], ["", "", "", ""]],
    "padding": [[f"  {header}\u00a0" for header in HEADERS]],
    "capitals": [[header.upper() for header in HEADERS]],
    "wrapped": [['"' + header.replace(" (", "\n(") + '"' for header in HEADERS]],
}


@pytest.mark.parametrize(
    ("separator", "decimal"), [(",", "."), (";", ","), ("\t", ","), (";", ".")]
)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850"]
)
def test_separators_and_encodings(tmp_path, separator, decimal, encoding):
    path = text_file(tmp_path, delimited([HEADERS, *ROWS], separator, decimal), encoding)
    readings = read_readings(path)
    assert contents(readings) == EXPECTED
    assert (readings.lines, readings.warnings) == ([2, 3, 4], [])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_stands_above_the_values(tmp_path, layout):
    readings = read_readings(text_file(tmp_path, delimited([*LAYOUTS[layout], *ROWS], ";", ",")))
    assert contents(readings) == EXPECTED
    assert readings.lines[0] == len(LAYOUTS[layout]) + 1


@pytest.mark.parametrize("write", [xls, ods, lambda path, rows: xlsx(path, {"Dados": rows})])
def test_workbooks_are_known_by_content(tmp_path, write):
    path = write(tmp_path / "book.dat", [["Bancada 2"], HEADERS, *ROWS])
    assert contents(read_readings(path)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "Bancada 2\n"
        "Vazão (m³/h)   P suc (kPa)   P rec (bar)   Rotação (rpm)\n"
        "------------   -----------   -----------   -------------\n"
        "           0          -5,5         3,125            3550\n"
        "        10,5        -12,25           2,9            3541\n"
        "       20,25         -20,1          ,870            3530\n",
        "Q Pasp Pimp N\nm3/h kPa bar rpm\n"
        "0 -5.5 3.125 3550\n10.5 -12.25 2.9 3541\n20.25 -20.1 .87 3530",
        "Flow (m3/h) Inlet pressure (kPa) Outlet pressure (bar) Speed (rpm)\n"
        "0 -5.5 3.125 3550\n10.5 -12.25 2.9 3541\n20.25 -20.1 .87 3530",
        "sep=;\nQ (m3/h);Pasp (kPa);Pimp (bar);N (rpm);\n"
        "0;−5,5;3,125;3.550;\n10,5;-12,25;2,9;3.541;\n20,25;-20,1;,870;3.530;\n",
        'Q (m3/h),Pasp (kPa),Pimp (bar),N (rpm)\n0,-5.5,3.125,"3,550"\n'
        '10.5,-12.25,2.9,"3,541"\n20.25,-20.1,0.87,3 530\n',
        "Q;Pasp;Pimp;N\n0 m3/h;-5,5 kPa;3,125 bar;3550 rpm\n"
        "10,5 m3/h;-12,25 kPa;2,9 bar;3541 rpm\n20,25 m3/h;-20,1 kPa;0,87 bar;3530 rpm\n",
        "Q (m3/h);0;10,5;20,25\nPasp (kPa);-5,5;-12,25;-20,1\n"
        "Pimp (bar);3,125;2,9;0,87\nN (rpm);3550;3541;3530\n",
        "Q;m3/h;0;10,5;20,25\nPasp;kPa;-5,5;-12,25;-20,1\n"
        "Pimp;bar;3,125;2,9;0,87\nN;rpm;3550;3541;3530\n",
        "| Q (m3/h) | Pasp (kPa) | Pimp (bar) | N (rpm) |\n|---|---|---|---|\n"
        "| 0 | -5.5 | 3.125 | 3550 |\n"
        "| 10.5 | -12.25 | 2.9 | 3541 |\n| 20.25 | -20.1 | .87 | 3530 |",
    ],
    ids=lambda text: text[:24],
)
def test_other_ways_to_write_it(tmp_path, text):
    assert contents(read_readings(text_file(tmp_path, text))) == EXPECTED


def test_a_gap_in_aligned_text_stays_in_its_column(tmp_path):
    text = "Q (L/s)   H (m)   N (rpm)\n1.5       30.5    3500\n"
    text += "2.5               3490\n3.5       20.5    3480\n"
    found = contents(read_readings(text_file(tmp_path, text)))
    assert found["speed"][1] == [3500, 3490, 3480]
    assert found["head"][1] == pytest.approx([30.5, float("nan"), 20.5], nan_ok=True)


def test_a_gap_in_unaligned_text_is_refused(tmp_path):
    path = text_file(tmp_path, "Q(L/s) H(m) N(rpm)\n1 30.5 3500\n2.5 3490\n13.25 20.5 3480\n")
    with refused(r"row 3.*line up"):
        read_readings(path)


def test_a_repeated_header_and_a_mean_are_not_readings(tmp_path):
    rows = [["Ponto", *HEADERS], [1, *ROWS[0]], ["Ponto", *HEADERS], [2, *ROWS[1]], [3, *ROWS[2]]]
    rows += [[4, "", "", "", ""], ["Média", 10.25, -12.6, 2.3, 3540], [], ["Fonte: o autor"]]
    readings = read_readings(text_file(tmp_path, delimited(rows)))
    assert contents(readings) == EXPECTED
    assert "row 7" in " ".join(readings.warnings)


def test_constants_and_uncertainties_around_the_table_are_not_readings(tmp_path):
    rows = [["Rotação (rpm)", "Frequência (Hz)"], [3500, 60], [], ["Nº", *HEADERS]]
    rows += [["Incerteza", 0.1, 0.2, 0.01, 1], *([k, *row] for k, row in enumerate(ROWS))]
    rows += [[], ["Densidade", 998], ["Gravidade", 9.81, "m/s²"]]
    readings = read_readings(text_file(tmp_path, delimited(rows)))
    constants = {"frequency": ("Hz", [60] * 3), "density": ("kg/m³", [998] * 3)}
    assert contents(readings) == EXPECTED | constants
    assert [warning[:6] for warning in readings.warnings] == ["row 5 ", "row 10", "row 11"]


def test_several_tables_are_chosen_by_rows_or_range(tmp_path):
    rows = [["60 Hz"], HEADERS, *ROWS, [], ["50 Hz"], ["Q (L/s)", *HEADERS[1:]], [7, -1, 2, 2950]]
    path = xlsx(tmp_path / "two.xlsx", {"Dados": rows})
    with refused(r"rows 2-5, 8-9.*--rows 2-5"):
        read_readings(path)
    for options in (
        TableOptions(rows="2-5"),
        TableOptions(rows="3:5"),
        TableOptions(cells="A1:D5"),
    ):
        assert contents(read_readings(path, options)) == EXPECTED | {"frequency": ("Hz", [60] * 3)}
    second = read_readings(path, TableOptions(rows="9-"))
    assert (second.lines, contents(second)["frequency"]) == ([9], ("Hz", [50]))


def test_tables_side_by_side_are_chosen_by_range(tmp_path):
    rows = [[*HEADERS, "", *HEADERS], *([1, 2, 3, 1750, "", *row] for row in ROWS)]
    path = xlsx(tmp_path / "two.xlsx", {"Dados": rows})
    with refused("cell F1"):
        read_readings(path)
    assert contents(read_readings(path, TableOptions(cells="F:I"))) == EXPECTED


def test_new_units_halfway_down_make_another_table(tmp_path):
    rows = [NAMES, UNITS, *ROWS, ["L/s", "kPa", "bar", "rpm"], [7, -1, 2, 2950]]
    with refused("several tables"):
        read_readings(text_file(tmp_path, delimited(rows)))


def test_sheets(tmp_path):
    cover = [["Relatório"], ["Ano", 2024]]
    one = xlsx(tmp_path / "one.xlsx", {"Capa": cover, "Dados": [HEADERS, *ROWS]})
    assert contents(read_readings(one)) == EXPECTED
    two = xlsx(tmp_path / "two.xlsx", {"50 Hz": [HEADERS, ROWS[0]], "60 Hz": [HEADERS, *ROWS]})
    with refused(r"50 Hz, 60 Hz.*--sheet"):
        read_readings(two)
    for sheet in ("60 hz", "2"):
        assert contents(read_readings(two, TableOptions(sheet=sheet))) == EXPECTED | {
            "frequency": ("Hz", [60] * 3)
        }
    with refused("no sheet “70 Hz”"):
        read_readings(two, TableOptions(sheet="70 Hz"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"Q (L/s),H (m)\n", "no rows of numbers"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text nor"),
        (b'Q (L/s),H (m)\n1,"30\n2,20\n', "row 2: a quotation mark"),
        (b"Q (L/s),H (m)\n1,5,30,2\n2,5,20,1\n", "C2.*decimal comma"),
        ("Vazão (m³/h);Rotação\n1;2\n".encode() + b"2;\xff\n", "row 3.*--encoding"),
        (b"1," * (limits.MAX_COLUMNS + 1), "more than 10000 columns"),
        (b"1,2\n" * (limits.MAX_ROWS + 1), "more than 3000000 rows"),
        (b"Q (L/s),H (m)\n" + b"1,2\n" * (limits.MAX_READINGS + 1), "pumpbench import"),
    ],
    ids=range(11),
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, message):
    path = tmp_path / "bad.csv"
    path.write_bytes(content)
    with refused(f"bad.csv.*{message}"):
        read_readings(path)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with refused("larger than 300 MB"):
        read_readings(tmp_path / "huge.csv")


def test_small_workbooks_that_unpack_to_huge_ones(tmp_path):
    packed = xlsx(tmp_path / "packed.xlsx", {"Dados": [HEADERS, *ROWS]})
    with (
        zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(b" " * limits.MEGABYTE)
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(900_000, 9000, 1)
    repeated = ods(tmp_path / "rows.ods", [[1] * 50], 'table:number-rows-repeated="900000"')
    for path, message in (
        (packed, "unpacks"),
        (tmp_path / "far.xlsx", "spans"),
        (repeated, "spans"),
    ):
        with refused(message):
            read_readings(path)


def test_a_given_encoding():
    assert decode_text("напор\r".encode("cp1251"), "a", "cp1251") == "напор\n"
    with refused("--encoding"):
        decode_text(b"a", "a", "klingon")


PIECES = [
    *HEADERS,
    "Time",
    "t (s)",
    "V (L)",
    "Date",
    "1/2/2024",
    "10:00",
    "1.750",
    "2,5",
    "0",
    "-3",
]
PIECES += ["--", "x", "(", "rpm", "Média", '"', ";", ";", ",", " ", "  ", "\t", "\n", "\n", "\n"]


@settings(max_examples=120, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from(["", ";"]))
def test_any_text_gives_readings_or_a_message(tmp_path, pieces, glue):
    path = text_file(tmp_path, glue.join(pieces))
    for kind in ("readings", "log"):
        preview = preview_table(path, kind=kind)
        assert preview.problems or preview.mapping or preview.account.constants
