"""Corrections from Python and the terminal, and the format version that they need."""

import shutil

import h5py
import pytest

from daq import correct_reading, exclude_point, load_results, undo_correction
from daq.cli import main
from daq.errors import InputError
from daq.results import edits
from tests.daq.rigs import BUCKET, NO_ZEROS, begin, left_by_a_crash

GAUGE = "discharge_pressure"


def typed_test(path):
    """The second point's 24 mca is mistyped as 42."""
    session = begin(path, BUCKET, NO_ZEROS + "[[sweeps]]\npositions = 3\n")
    session.procedure.paste([{"flow": s, GAUGE: h} for s, h in ((15, 20), (20, 42), (30, 28))])
    return session


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    session = typed_test(tmp_path_factory.mktemp("typed") / "run.h5")
    session.close()
    return session.path


@pytest.fixture
def run(original, tmp_path):
    return shutil.copy(original, tmp_path / "run.h5")


def heads(path):
    return [round(point.value("head"), 1) for point in load_results(path).points]


def version(path):
    with h5py.File(path) as file:
        return file.attrs["format_version"]


def test_the_run_keeps_the_old_value_and_the_new(run):
    correct_reading(run, 2, GAUGE, 24, "digits swapped")
    assert heads(run) == [20, 24, 28]
    data = load_results(run).events[-1].data
    assert data["changes"] == [{"number": 2, "channel": GAUGE, "old": 42, "new": 24, "unit": "mca"}]
    assert data["reason"] == "digits swapped"
    undo_correction(run)
    assert heads(run) == [20, 42, 28]


def test_only_a_correction_needs_version_2(run):
    exclude_point(run, 1, "air")
    assert version(run) == 1
    correct_reading(run, 2, GAUGE, 24)
    assert version(run) == 2


@pytest.mark.parametrize(
    ("number", "channel", "reading", "code"),
    [
        (9, GAUGE, 24, "unknown_point"),
        (2, "speed", 3500, "not_typed"),
        (2, GAUGE, float("nan"), "invalid_value"),
        (0, GAUGE, 1, "no_zero"),
    ],
)
def test_a_refused_correction_changes_nothing(run, original, number, channel, reading, code):
    with pytest.raises(InputError) as refused:
        correct_reading(run, number, channel, reading)
    assert refused.value.code == code and run.read_bytes() == original.read_bytes()


def test_the_terminal_corrects_and_excludes(run, capsys):
    assert main(["correct", str(run), "2", "discharge=24,5"]) == 0
    assert "corrected" in capsys.readouterr().out and heads(run) == [20, 24.5, 28]
    assert main(["exclude", str(run), "1", "3", "--reason", "air"]) == 0
    assert [point.excluded for point in load_results(run).points] == [True, False, True]


def test_a_correction_during_the_test_survives_a_crash(tmp_path):
    session = typed_test(tmp_path / "run.h5")
    session.revise(edits.correction({(2, GAUGE): 24}))
    left = left_by_a_crash(session, tmp_path / "crash")
    session.close()
    assert left.with_suffix(".h5.journal").read_bytes().startswith(b"pumpbench-journal\x02")
    assert heads(left) == [20, 24, 28] and version(left) == 2
