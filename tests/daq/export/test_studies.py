"""`--out` of compare, combine, system and schedule."""

from dataclasses import replace

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

import daq
from daq.cli import main
from daq.export import export_study
from daq.report.sections import Output, sections_of
from daq.stream import Event, EventKind

PUMP = "Flow (m3/h),Head (m),Speed (rpm),Simulated\n"
PUMP += "".join(f"{q},{40 - q**2 / 100},3500,yes\n" for q in range(0, 51, 10))
WORN = PUMP.splitlines(keepends=True)[0]
WORN += "".join(f"{q},{0.875 * (40 - q**2 / 100)},3500,yes\n" for q in range(0, 51, 10))
BENCH = """
[report]
laboratory = "Lab 7"
[system]
static_head = "15 m"
flow = "30 m3/h"
head = "24 m"
"""


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "a.csv": PUMP,
        "b.csv": WORN,
        "bench.toml": BENCH,
        "day.csv": "hour,flow (m3/h)\n0,20\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


# The worn pump has 12.5 % less head, and 35 m at shut-off.
# 15 + Q²/100 meets 40 − Q²/100 at 35.36 m³/h; 20 m³/h at 19 m takes 60·√(23/40) = 45.50 Hz.
@pytest.mark.parametrize(
    ("words", "title", "figure"),
    [
        ("compare a.csv b.csv", "Comparison of pump tests", -12.5),
        ("combine a.csv b.csv --series", "Pumps in series", 75),
        ("system a.csv", "Pump and system", 35.36),
        ("schedule day.csv --pump a.csv", "Speed schedule", 45.50),
    ],
)
def test_each_study_is_written_as_a_report_and_a_workbook(lab, charts, words, title, figure):
    for name in ("out.pdf", "out.xlsx"):
        assert main([*words.split(), "--bench", "bench.toml", "--out", name]) == 0
    pages = [page.extract_text() for page in PdfReader("out.pdf").pages]
    assert title in pages[0] and "Lab 7" in pages[0] and "a.csv" in pages[0]
    assert all("SIMULATED DATA" in page for page in pages)
    assert f"{figure:.2f}" in " ".join(pages) and "_" not in " ".join(pages)
    assert charts
    with CalamineWorkbook.from_path("out.xlsx") as book:
        sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    assert "SIMULATED" in sheets[0][0][0]
    assert pytest.approx(figure, abs=0.01) in [cell for s in sheets for row in s for cell in row]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compare a.csv b.csv --out out.csv", ".pdf, .xlsx"),
        ("schedule day.csv --pump a.csv --out a.csv --force", "this is the input file"),
        ("system a.csv --out old.pdf", "exists"),
    ],
)
def test_a_refused_name_changes_nothing(lab, capsys, words, message):
    (lab / "old.pdf").write_bytes(b"old")
    before = {path: path.read_bytes() for path in lab.iterdir()}
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in lab.iterdir()} == before


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    with CalamineWorkbook.from_path(path) as book:
        return str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])


@pytest.mark.parametrize("name", ["out.pdf", "out.xlsx"])
@pytest.mark.parametrize("kind", ["system", "schedule"])
def test_a_study_of_one_run_carries_its_alarms_label_and_assumptions(lab, charts, kind, name):
    alarm = Event(99.0, EventKind.DRIVE, {"code": "unconfirmed"})
    results = replace(daq.load_results("a.csv", daq.load_bench("bench.toml")), events=(alarm,))
    study = daq.system(results) if kind == "system" else daq.schedule("day.csv", results)
    assert sections_of(study, None, Output.TERMINAL)[0].key == "alarms"
    export_study(study, lab / name)
    text = text_of(lab / name)
    assert "STOP NOT CONFIRMED" in text and "SIMULATED DATA" in text
    assert "Assumptions" in text and "60 Hz" in text.split("Assumptions")[-1]


def test_two_runs_of_one_name_both_keep_their_alarms(run_points, lab):
    alarm = Event(99.0, EventKind.DRIVE, {"code": "unconfirmed"})
    before = replace(run_points, source=lab / "before" / "run.h5", events=(alarm,))
    after = replace(run_points, source=lab / "after" / "run.h5")
    export_study(daq.compare([before, after]), lab / "out.xlsx")
    assert "STOP NOT CONFIRMED" in text_of(lab / "out.xlsx")
