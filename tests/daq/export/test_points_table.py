import csv

import pytest
from hypothesis import given, strategies as st

from daq.bench import parse_bench
from daq.export import CsvForm, ExportOptions, export_results
from daq.export.csv_form import csv_text
from daq.i18n import set_language
from daq.results import load_results
from daq.study import study_results
from daq.units import DisplayUnits, parse_number
from tests.daq.export.factories import BENCH, table_results

FORMS = [("en", "international"), ("en", "brazilian"), ("pt", "international"), ("pt", "brazilian")]


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def assert_same(back, original, spread=1e-9):
    """As `analyze` shows them, with the calibrated model filled in."""
    back, original = study_results(back).results, study_results(original).results
    assert back.simulated == original.simulated
    for found, point in zip(back.points, original.points, strict=True):
        for name in ("number", "label", "excluded", "reason", "flags", "set_frequency"):
            assert getattr(found, name) == getattr(point, name)
        assert found.readings.keys() == point.readings.keys()
        assert found.result.is_shut_off == point.result.is_shut_off
        assert found.result.values == pytest.approx(point.result.values, rel=1e-6, abs=1e-6)
        assert found.result.uncertainties == pytest.approx(point.result.uncertainties, rel=spread)


@pytest.mark.parametrize(("language", "form"), FORMS)
def test_a_run_reads_back_in_the_other_language(run_points, tmp_path, language, form):
    set_language(language)
    export_results(run_points, tmp_path / "p.csv", options=ExportOptions(csv_form=CsvForm(form)))
    set_language("pt" if language == "en" else "en")
    assert_same(load_results(tmp_path / "p.csv"), run_points)
    # The table keeps each reading's uncertainty, but not its degrees of freedom.
    assert_same(load_results(tmp_path / "p.csv", run_points.bench), run_points, spread=0.05)


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_calibrated_vacuum_readings_read_back_in_other_units(tmp_path, language, suffix):
    set_language(language)
    results, path = table_results(tmp_path), tmp_path / f"p{suffix}"
    units = DisplayUnits({"flow": "gpm", "head": "ft", "bearing": "°F", "shaft_power": "cv"})
    export_results(results, path, options=ExportOptions(units))
    assert_same(load_results(path, results.bench), results)
    bare = load_results(path)
    assert_same(bare, results)
    assert bare.bench.setup.taps.suction_reference == "vacuum"


@pytest.mark.parametrize("name", ["Mancal", "T1", "TT_101", "Temp"])
def test_a_channel_named_with_capitals_reads_back(tmp_path, name):
    results, path = table_results(tmp_path), tmp_path / "p.csv"
    export_results(results, path)
    path.write_bytes(path.read_bytes().replace(b"bearing", name.encode()))
    back = load_results(path).points
    assert [point.value(name) for point in back] == [40, 41, None, 43]
    assert back[0].readings.keys() ^ results.points[0].readings.keys() == {name, "bearing"}


def test_a_corrected_bench_changes_what_was_computed(tmp_path):
    results = table_results(tmp_path)
    export_results(results, tmp_path / "p.csv")
    corrected = BENCH.replace('"0.3 m"', '"1.3 m"').replace("75 = 0.90", "75 = 0.88")
    back = load_results(tmp_path / "p.csv", parse_bench(corrected)).points[2]
    assert back.value("head") == pytest.approx(results.points[2].value("head") + 1)
    assert back.value("shaft_power") < results.points[2].value("shaft_power") - 50
    assert "shaft_power_estimated" in back.flags


def test_an_edited_row_does_not_keep_its_old_results(tmp_path):
    results, path = table_results(tmp_path), tmp_path / "p.csv"
    export_results(results, path)
    path.write_bytes(path.read_bytes().replace(b"+b,40,", b"+b,20,"))
    back = load_results(path)
    half = results.points[1].value("overall_efficiency") / 2
    assert back.points[1].value("overall_efficiency") == pytest.approx(half)
    assert any("row 3 was edited" in warning for warning in back.warnings)


def test_a_table_saved_again_with_thousands_marks_and_capitals(tmp_path):
    results, path = table_results(tmp_path), tmp_path / "p.csv"
    export_results(results, path, options=ExportOptions(csv_form=CsvForm.BRAZILIAN))
    path.write_bytes(path.read_bytes().replace(b";1000;", b";1.000;").replace(b"Comp", b"COMP"))
    assert_same(load_results(path), results)


def test_points_keep_their_numbers_unless_these_repeat(tmp_path):
    path = tmp_path / "p.csv"
    export_results(table_results(tmp_path), path)
    heading, *rows = path.read_bytes().splitlines(keepends=True)
    for kept, numbers in ((rows[2:], [3, 4]), (rows[2:] * 2, [1, 2, 3, 4])):
        path.write_bytes(b"".join([heading, *kept]))
        assert [point.number for point in load_results(path).points] == numbers


def test_points_that_make_too_many_curves_still_export(tmp_path):
    text = "Label,Q (m3/h),H (m)\n" + "".join(f"p{n},{n},50\n" for n in range(120))
    export_results(table_results(tmp_path, text, bench=""), tmp_path / "p.csv")
    assert len(rows_of(tmp_path / "p.csv")) == 120


def test_the_form_follows_the_language_and_text_stays_text(tmp_path):
    set_language("pt")
    export_results(table_results(tmp_path), tmp_path / "p.csv")
    assert (tmp_path / "p.csv").read_bytes().startswith(b"\xef\xbb\xbfPonto;")
    rows = rows_of(tmp_path / "p.csv", ";")
    assert [row["Rótulo"] for row in rows] == ["'@a", "'+b", "'-c", "''d"]
    assert (rows[2]["Potência ativa (kW)"], rows[2]["Desconsiderado"]) == ("27,5", "não")
    # ±1 % of 80, rectangular: 95 % of it lies within 0.76.
    assert float(rows[2]["u(Vazão) (m³/h)"].replace(",", ".")) == pytest.approx(0.76, abs=0.01)


@given(st.integers(-(10**7), 10**7), st.integers(-12, 3), st.booleans())
def test_every_number_has_one_reading(digits, exponent, brazilian):
    value = digits * 10.0**exponent
    assert parse_number(csv_text(value, brazilian=brazilian)) == pytest.approx(value, rel=1e-11)
