import pytest
import xlsxwriter

from daq import load_results
from daq.errors import InputError, code_of
from daq.results.table_exclusions import exclude_rows, exclusions_path
from daq.tables import TableOptions

HEADER, ROWS = "Flow (m3/h),Head (m)\n", "0,40\n10,39\n20,30\n30,31\n"


@pytest.fixture
def table(tmp_path):
    """Its third point is excluded."""
    path = tmp_path / "pump.csv"
    path.write_text(HEADER + ROWS, encoding="utf-8")
    exclude_rows(load_results(path), [3], "ar na sucção")
    return path


def excluded(results):
    return [(point.value("head"), point.reason) for point in results.points if point.excluded]


def codes(results):
    return set(map(code_of, results.warnings))


def test_an_exclusion_lasts_and_the_table_is_not_touched(table):
    assert excluded(load_results(table)) == [(30, "ar na sucção")]
    assert table.read_text(encoding="utf-8") == HEADER + ROWS
    assert not excluded(exclude_rows(load_results(table), [3], excluded=False))
    assert not exclusions_path(table).exists()


def test_it_follows_its_row_and_lapses_with_a_warning_when_the_row_changes(table):
    table.write_text(HEADER + "5,39.8\n" + ROWS, encoding="utf-8")
    assert excluded(load_results(table)) == [(30, "ar na sucção")]
    table.write_text(HEADER + ROWS.replace("20,30", "20,36"), encoding="utf-8")
    results = load_results(table)
    assert not excluded(results) and "exclusion_lapsed" in codes(results)


@pytest.mark.parametrize("text", ["", "[]", '{"points": [{}]}', "[" * 100_000], ids=len)
def test_a_damaged_list_is_reported_and_never_replaced(table, text):
    exclusions_path(table).write_text(text, encoding="utf-8")
    results = load_results(table)
    assert not excluded(results) and "exclusions_unreadable" in codes(results)
    with pytest.raises(InputError):
        exclude_rows(results, [1], "air")
    assert exclusions_path(table).read_text(encoding="utf-8") == text


def test_each_sheet_keeps_its_own(tmp_path):
    path = tmp_path / "pumps.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for name, head in (("A", 39), ("B", 38)):
            sheet = book.add_worksheet(name)
            for at, row in enumerate((HEADER.strip().split(","), (0, 40), (10, head), (20, 30))):
                sheet.write_row(at, 0, row)

    def read(sheet):
        return load_results(path, options=TableOptions(sheet=sheet))

    exclude_rows(read("A"), [1, 2], "a")
    assert not excluded(read("B")) and "exclusion_lapsed" not in codes(read("B"))
    exclude_rows(read("B"), [2], "b")
    assert (excluded(read("A")), excluded(read("B"))) == ([(40, "a"), (39, "a")], [(38, "b")])


def test_a_list_edited_by_hand_is_not_misread(table):
    path = exclusions_path(table)
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace('"ar na sucção"', "null"), encoding="utf-8")
    assert excluded(load_results(table)) == [(30, "")]
    path.write_text(text.replace("true", '"false"'), encoding="utf-8")
    results = load_results(table)
    assert not excluded(results) and "exclusions_unreadable" in codes(results)
