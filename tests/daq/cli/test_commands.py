import csv
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

from daq.cli import main
from daq.cli.app import COMMANDS
from daq.errors import InputError
from daq.results import load_results
from daq.runs import peek_run
from tests.daq.rigs import DEMO, NO_ZEROS, THREE_FLOWS, eventually
from tests.portuguese import foreign

PUMPBENCH = [sys.executable, "-m", "daq.cli"]
TYPED_BENCH = """
[water]
density = "1000 kg/m3"
[channels.flow]
unit = "m3/h"
[channels.suction_pressure]
unit = "mca"
[channels.discharge_pressure]
unit = "mca"
"""
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture(autouse=True)
def utf8_pipes(monkeypatch):
    """On Windows a child process would write to its pipes in the system's code page."""
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")


def pumpbench(*words):
    return main([str(word) for word in words])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bench.toml").write_text(DEMO, encoding="utf-8")
    (tmp_path / "typed.toml").write_text(TYPED_BENCH, encoding="utf-8")
    (tmp_path / "plan.toml").write_text(NO_ZEROS + THREE_FLOWS, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_in_both_languages(capsys, name):
    assert pumpbench(name, "--help") == 0
    assert capsys.readouterr().out.startswith(f"Usage: pumpbench {name}")
    assert pumpbench(name, "--help", "--language", "pt") == 0
    shown = capsys.readouterr().out
    assert shown.startswith(f"Uso: pumpbench {name}")
    placeholders = re.findall(r"^  (?:--\S+ )?([A-Z]\S+)", shown, re.MULTILINE)
    assert foreign(" ".join(placeholders)) == set()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyse"], "no command"),
        (["analyze"], "INPUT: this is required"),
        (["analyze", "gone.csv"], "gone.csv: no such file"),
        (["analyze", "gone.csv", "--unit", "flow"], "--unit"),
        (["check", "plan.toml"], "plan.toml: line 1, zeroing: unknown key"),
        (["record", "bench.toml", "--out", "r.h5", "--duration", "soon"], "--duration"),
        (["record", "typed.toml", "--out", "r.h5"], "no live channel"),
        (["run", "bench.toml", "plan.toml", "--out", "plan.toml", "--simulate"], "--force"),
        (["replay", "bench.toml"], "bench.toml"),
        (["init", "new", "--example", "set3"], "did you mean"),
        (["init", "long" * 80], "longlong"),
    ],
)
def test_bad_input_is_one_message_and_exit_2(files, capsys, words, message):
    assert pumpbench(*words) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_a_schedule_never_replaces_its_demand_table(files, capsys):
    demand = Path("demand.csv")
    demand.write_text(text := "hour,flow (m3/h)\n0,60\n12,90\n", encoding="utf-8")
    assert pumpbench("schedule", demand, "--bench", "bench.toml", "--out", demand, "--force") == 2
    assert "this is the input file" in capsys.readouterr().err
    assert demand.read_text(encoding="utf-8") == text


def test_demo(tmp_path, capsys):
    assert pumpbench("demo", "--out", tmp_path) == 0
    with (tmp_path / "points.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["Simulated"] for row in rows] == ["yes"] * 24
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    with h5py.File(tmp_path / "run.h5") as run:
        assert (run.attrs["format"], run.attrs["simulated"]) == ("pumpbench-run", True)
    assert pumpbench("demo", "--out", tmp_path) == 2


def test_init_check_run_replay_analyze(files, capsys):
    assert pumpbench("init", "lab", "--example", "demo") == 0
    assert pumpbench("init", "lab") == 2
    assert pumpbench("check", "lab/bench.toml", "--plan", "lab/plan.toml", "--simulate") == 0
    assert pumpbench("run", "lab/bench.toml", "plan.toml", "--out", "a.h5", "--simulate") == 0
    live = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Point ")]
    assert len(live) == 3
    assert pumpbench("replay", "a.h5") == 0
    assert capsys.readouterr().out.splitlines() == live
    documents = []
    for command in ("replay", "analyze"):
        assert pumpbench(command, "a.h5", "--json") == 0
        documents.append(json.loads(capsys.readouterr().out))
    assert documents[0] == documents[1]
    assert len(documents[0]["points"]) == 3


def test_a_typed_test_in_the_terminal_and_its_resumption(files):
    def run(lines, *options):
        command = [*PUMPBENCH, "run", "typed.toml", "plan.toml", "--out", "a.h5", *options]
        return subprocess.run(
            command, input="\n".join(lines), capture_output=True, encoding="utf-8"
        )

    first = run(["", "1005", "no", "100,5", "-2", "x1", "18.5", "note leak at the gland", ""])
    assert first.returncode == 0
    assert "Is it right?" in first.stderr
    assert "--resume" in first.stderr
    second = run(["skip no time", "", "0", "0", "25", "finish"], "--resume")
    assert second.returncode == 0
    results = load_results(files / "a.h5")
    assert [p.value("flow") * 3600 for p in results.points] == pytest.approx([100.5, 0])
    metres = [20.5 * 9.80665 / 9.81, 25 * 9.80665 / 9.81]
    assert [p.value("head") for p in results.points] == pytest.approx(metres)
    assert (results.ending, results.simulated) == ("completed", False)


def test_an_equation_keeps_its_signs_in_a_windows_code_page(files):
    (files / "t.csv").write_text("Flow (m3/h),Head (m)\n0,20\n1,19\n2,16\n3,11\n", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*PUMPBENCH, "analyze", "t.csv"], env=environment, capture_output=True)
    assert "- 1·Q²" in done.stdout.decode("cp1252")
    assert b"?" not in done.stdout


def test_an_empty_input_is_not_taken_for_a_terminal():
    code = "from daq.cli.console import Keyboard; print(Keyboard().interactive)"
    said = subprocess.check_output([sys.executable, "-c", code], stdin=subprocess.DEVNULL)
    assert said.strip() == b"False"


def recording(path):
    try:
        return peek_run(path).state == "recording"
    except InputError:
        return False


@posix
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_recording_ends_cleanly_and_admits_no_second_copy(files, capsys, ending):
    words = ["record", "bench.toml", "--out", "a.h5", "--simulate"]
    streams = {"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([*PUMPBENCH, *words], **streams) as child:
        try:
            assert any("connected" in line for line in child.stderr)
            eventually(lambda: recording(files / "a.h5"))
            assert pumpbench(*words, "--force") == pumpbench("recover", "a.h5") == 2
        finally:
            child.send_signal(getattr(signal, ending))
        assert "Traceback" not in child.stderr.read()
    if ending == "SIGKILL":
        assert pumpbench("recover", "a.h5") == 0
        assert "recovered" in capsys.readouterr().out
    else:
        assert child.returncode == 0
    with h5py.File(files / "a.h5") as run:
        time = run["channels/flow/time"][:].tolist()
    assert time
    assert time == sorted(set(time))


def test_simulate_serves_a_bench_that_check_and_record_read(files, capsys):
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([*PUMPBENCH, "simulate", "bench.toml"], **streams) as server:
        try:
            served = server.stdout.readline().strip()
            assert pumpbench("check", served, "--json", "--duration", "30") == 0
            assert json.loads(capsys.readouterr().out)["simulated"]
            command = [*PUMPBENCH, "record", served, "--out", "a.h5", "--duration", "0,5"]
            subprocess.run(command, stdin=subprocess.DEVNULL, check=True)
        finally:
            server.communicate("quit\n")
    assert server.returncode == 0
    assert load_results(files / "a.h5").simulated
    assert pumpbench("check", served, "--duration", "2") == 1
    assert "Check the cable" in capsys.readouterr().out
