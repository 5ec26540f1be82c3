"""Files that another program holds for a moment, and paths near the length limit."""

import errno
import os
import sys
import time
from pathlib import Path

import pytest

from daq.errors import InputError
from daq.files import whole_file
from daq.runs import amend_run, open_run
from tests.daq.runs.factories import NOTE, assert_steps, finished, names_in


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


def hold_every_file(monkeypatch, pauses, seconds):
    """Refuse each rename and removal for a while, as Windows does for a file that is open."""

    def held(action):
        first_tried = {}

        def attempt(path, *others):
            waited = sum(pauses) - first_tried.setdefault(path, sum(pauses))
            if waited < seconds and path.suffix != ".lock":
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            del first_tried[path]
            return action(path, *others)

        return attempt

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, held(getattr(Path, name)))


def write(path, text):
    with whole_file(path, force=True) as scratch:
        scratch.write_text(text, encoding="utf-8")


def test_every_writer_outwaits_a_short_hold(tmp_path, monkeypatch, pauses):
    hold_every_file(monkeypatch, pauses, 0.3)
    write(tmp_path / "points.csv", "new")
    amend_run(finished(tmp_path / "run.h5"), [NOTE])
    assert names_in(tmp_path) == ["points.csv", "run.h5"]
    with open_run(tmp_path / "run.h5") as run:
        assert_steps(run, range(50))
        assert run.events[-1] == NOTE


def test_a_file_that_stays_held_is_named_and_left_as_it_was(tmp_path, monkeypatch, pauses):
    write(tmp_path / "points.csv", "old")
    hold_every_file(monkeypatch, pauses, 60)
    with pytest.raises(InputError, match=r"points\.csv: access denied"):
        write(tmp_path / "points.csv", "new")
    assert (tmp_path / "points.csv").read_text(encoding="utf-8") == "old"
    assert sum(pauses) < 5


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace an open file")
def test_a_file_that_is_really_open_is_replaced_once_it_closes(tmp_path, monkeypatch):
    write(tmp_path / "points.csv", "old")
    with (tmp_path / "points.csv").open("rb") as reader:
        monkeypatch.setattr(time, "sleep", lambda _pause: reader.close())
        write(tmp_path / "points.csv", "new")
        assert reader.closed
    assert (tmp_path / "points.csv").read_text(encoding="utf-8") == "new"


def test_no_scratch_path_is_longer_than_the_journals(tmp_path, monkeypatch):
    moved, replace = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda a, b: (moved.append(a), replace(a, b)))
    amend_run(finished(tmp_path / "a.h5"), [NOTE])
    write(tmp_path / "b.md", "text")
    assert max(len(str(path)) for path in moved) <= len(str(tmp_path / "a.h5.journal"))


def test_a_name_that_is_too_long_is_called_so(tmp_path):
    with pytest.raises(InputError, match="too long"):
        write(tmp_path / ("x" * 300), "text")
