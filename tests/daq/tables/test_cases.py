"""Small files of invented readings, each of a kind that labs write, through the command line."""

import json
from pathlib import Path

import pytest

from daq.cli.app import main

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["command"][1])
def test_a_file_gives_the_right_points_or_says_why_not(case, tmp_path, capsys):
    command, name, *options = case["command"]
    words = [command, str(FOLDER / name), *options]
    if "bench" in case:
        (tmp_path / "bench.toml").write_text(case["bench"], encoding="utf-8")
        words += ["--bench", str(tmp_path / "bench.toml")]
    said = ""
    if command == "import":
        main([*words, "--out", str(tmp_path / "run.h5")])
        said, words = capsys.readouterr().err, ["analyze", str(tmp_path / "run.h5")]
    if "points" in case or command == "analyze":
        main([*words, "--json"])
    printed = capsys.readouterr()
    lines = (said + printed.err).lower().splitlines()
    messages = [line for line in lines if line.startswith(("warning", "error", "also"))]
    assert case.get("says", "").lower() in " ".join(messages)
    for key, wanted in case.get("points", {}).items():
        assert printed.out, printed.err
        found = [point[key] for point in json.loads(printed.out)["points"]]
        assert found == pytest.approx(wanted, abs=0.003 * max(wanted))
    if "curves" in case:
        assert len(json.loads(printed.out)["curves"]) == case["curves"]
    if "equal" in case:
        assert not any(point["left_out"] for point in json.loads(printed.out)["points"])
