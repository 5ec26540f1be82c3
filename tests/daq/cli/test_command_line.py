"""What every command shares: closed pipes, wildcards, and the range of a number."""

import errno
import io
import sys

import pytest

from daq.cli import main
from daq.cli.parsing import invoke


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EPIPE])
@pytest.mark.parametrize("step", ["write", "flush"])
def test_a_closed_pipe_ends_the_command_quietly(monkeypatch, capsys, number, step):
    def fail(*_arguments):
        raise OSError(number, "closed")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", type("Pipe", (io.StringIO,), {step: fail})())
        assert main(["--help"]) == 1
    assert capsys.readouterr().err == ""


def test_errno_22_from_anything_else_is_still_reported(monkeypatch, capsys):
    def fail(_words):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("daq.cli.app._dispatch", fail)
    assert main(["--help"]) == 1
    assert "unexpected error" in capsys.readouterr().err


def test_wildcards_are_expanded_in_files_and_not_in_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b [2].h5", "a.h5", "c.csv"):
        (tmp_path / name).touch()
    given = []

    def command(files: list[str], label: str = ""):
        given.extend([files, label])

    invoke("try", command, "", ["*.h5", "--label", "*", "b [2].h?", "*.xlsx"])
    assert given == [["a.h5", "b [2].h5", "b [2].h5", "*.xlsx"], "*"]


@pytest.mark.parametrize("degree", ["99", "0", "2.5", "two"])
def test_a_bad_degree_gives_the_allowed_range(capsys, degree):
    assert main(["analyze", "run.h5", "--degree", degree]) == 2
    assert "must be a whole number from 1 to 6" in capsys.readouterr().err
