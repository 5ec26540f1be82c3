"""What the terminal does with a test that cannot be saved where it began."""

import signal

import pytest

from daq.cli import main
from daq.cli.unsaved import close_or_ask
from daq.errors import InputError
from daq.runs import Ending, Recorder, open_run, rescued_runs
from tests.daq.runs.factories import (
    assert_steps,
    crash_image,
    finished,
    journal_of,
    lose_folder,
    names_in,
)


class Typist:
    """Types its lines, and then closes the terminal."""

    interactive = True

    def __init__(self, *lines):
        self.lines = list(lines)

    @property
    def exhausted(self):
        return not self.lines

    def take(self):
        return self.lines.pop(0) if self.lines else None


def close(recorder, typist, signals=()):
    def attempt(elsewhere):
        if elsewhere:
            recorder.relocate(elsewhere)
        recorder.close(Ending.STOPPED)

    close_or_ask(attempt, recorder.path, typist, list(signals))


@pytest.mark.parametrize(
    ("line", "saved"),
    [
        ("save {}/new one.h5", "new one.h5"),
        ('salvar "{}/novo.h5"', "novo.h5"),
        ("{}/bare.h5", "bare.h5"),
        ("save {}", "run.h5"),
    ],
)
def test_only_a_file_name_leaves_the_question(tmp_path, monkeypatch, line, saved):
    monkeypatch.chdir(tmp_path)
    typist = Typist("", "", "12,5", "stop", "save", "discard", line.format(tmp_path))
    close(lose_folder(tmp_path), typist, [signal.SIGINT])
    assert names_in(tmp_path) == [saved]
    with open_run(tmp_path / saved) as run:
        assert_steps(run, range(80))


def test_data_that_is_only_in_memory_goes_only_by_discard(tmp_path, rescue_folder, capsys):
    rescue_folder.write_text("a file where the folder should be", encoding="utf-8")
    typist = Typist("", "finish", "discard", "never read")
    with pytest.raises(InputError):
        close(lose_folder(tmp_path), typist)
    assert typist.lines == ["never read"]
    assert "If you leave now, they are lost" in capsys.readouterr().err


def test_a_closed_terminal_leaves_a_test_that_the_next_command_offers(tmp_path, capsys):
    with pytest.raises(InputError):
        close(lose_folder(tmp_path), Typist())
    (rescued,) = rescued_runs()
    assert str(rescued.journal) in capsys.readouterr().err
    main(["init", "--help"])
    assert f'pumpbench recover "{rescued.journal}"' in capsys.readouterr().err
    assert main(["recover", str(rescued.journal), "--out", str(tmp_path / "safe.h5")]) == 0
    assert "samples: 160; points: 1" in capsys.readouterr().out
    main(["init", "--help"])
    assert capsys.readouterr().err == ""


def test_recover_does_not_call_a_resumed_run_whole_without_its_journal(tmp_path, capsys):
    with Recorder.resume(finished(tmp_path / "live.h5")) as recorder:
        path = crash_image(recorder, tmp_path / "run.h5")
    journal_of(path).unlink()
    assert main(["recover", str(path)]) == 2
    said = capsys.readouterr()
    assert "whole" not in said.out
    assert "run.h5.journal" in said.err
    assert main(["recover", str(path), "--without-journal"]) == 0
