import inspect
from dataclasses import replace
from pathlib import Path

import pytest

from daq.cli import analyze, export, main
from daq.errors import InputError
from daq.export import export_results
from tests.daq.export.factories import table_results

TABLE = "Flow (m3/h),Head (m),Speed (rpm)\n0,80,3500\n36,75,3500\n72,60,3500\n108,35,3500\n"


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(TABLE, encoding="utf-8")
    return Path("t.csv")


def test_the_command_passes_its_options_on(table):
    options = ["--csv", "brazilian", "--show", "flow=L/s"]
    assert main(["export", "t.csv", "--out", "p.CSV", *options]) == 0
    lines = Path("p.CSV").read_text(encoding="utf-8-sig").splitlines()
    assert lines[0].startswith("Point;Label;Flow (L/s);Head (m)")
    assert lines[2].startswith("2;;10;75;")
    assert main(["export", "t.csv", "--out", "p.inp", "--leave-out", "4"]) == 0
    assert "HEAD1 72 60.00000\n\n" in Path("p.inp").read_text(encoding="ascii")


@pytest.mark.parametrize(("name", "start"), [("f.png", b"\x89PNG"), ("f.svg", b"<?xml")])
def test_pictures(table, name, start):
    assert main(["export", "t.csv", "--out", name, "--figure", "head"]) == 0
    assert Path(name).read_bytes().startswith(start)


def test_export_studies_a_test_with_the_defaults_of_analyze():
    ours, theirs = (inspect.signature(m.command).parameters for m in (export, analyze))
    theirs = {**theirs, **inspect.signature(theirs["output"].annotation).parameters}
    for name in theirs.keys() - {"output", "as_json", "plot", "save"}:
        assert ours[name].default == theirs[name].default, name
        assert ours[name].annotation == theirs[name].annotation, name


def test_samples(export_run, table):
    assert main(["export", str(export_run), "--samples", "--out", "s.csv"]) == 0
    assert Path("s.csv").read_text(encoding="utf-8-sig").startswith("Time (s),Flow (m³/h),")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--out", "./t.csv", "--force"], "this is the input file"),
        (["--out", "p.docx"], ".csv, .xlsx, .pdf"),
        (["--out", "p.png", "--figure", "heat"], "--figure: must be one of: head"),
        (["--out", "p.csv", "--csv", "french"], "international, brazilian"),
        (["--out", "p.csv", "--show", "flow=bar"], "--show"),
        (["--out", "p.xlsx", "--samples"], "written as CSV"),
    ],
)
def test_a_refusal_changes_nothing(table, capsys, words, message):
    assert main(["export", "t.csv", *words]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text(encoding="utf-8") for path in Path().iterdir()] == [TABLE]


def test_a_file_is_kept_without_force_or_while_open_in_excel(tmp_path, monkeypatch):
    def locked(*_paths):
        raise PermissionError

    results, path = table_results(tmp_path), tmp_path / "p.xlsx"
    path.write_bytes(b"old")
    with pytest.raises(InputError, match="force=True"):
        export_results(results, path)
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="open in Excel"):
        export_results(results, path, force=True)
    assert path.read_bytes() == b"old"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("name", ["p.csv", "p.xlsx"])
def test_a_run_with_no_points_still_exports(run_points, tmp_path, name):
    export_results(replace(run_points, points=()), tmp_path / name)
    assert (tmp_path / name).stat().st_size > 50
