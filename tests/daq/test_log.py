"""The log file: rotated, shared between processes, and absent for library users."""

import logging
import subprocess
import sys
from pathlib import Path

import pytest

from daq import log


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("PUMPBENCH_LOG_DIR", str(tmp_path))
    log.start_logging()
    return tmp_path / "errors.log"


def test_a_crash_is_logged_with_its_traceback_and_told_in_one_line(path):
    try:
        {}["sucção"]
    except KeyError as error:
        words = log.log_crash(error)
    assert words == f"unexpected error: KeyError: 'sucção' (details in {path})"
    assert path.read_text(encoding="utf-8").count("Traceback") == 1


def test_a_full_log_is_kept_beside_the_new_one(path):
    path.write_text("x" * log.LARGEST_LOG, encoding="utf-8")
    logging.getLogger("drivers.modbus").warning("no reply")
    assert path.read_text(encoding="utf-8").endswith("drivers.modbus: no reply\n")
    assert path.stat().st_size < 200
    assert path.with_name("errors.log.1").stat().st_size == log.LARGEST_LOG


def test_a_log_that_cannot_be_renamed_still_takes_the_record(path):
    path.write_text("x" * log.LARGEST_LOG, encoding="utf-8")
    path.with_name("errors.log.1").mkdir()
    logging.getLogger("daq").warning("no reply")
    assert path.read_text(encoding="utf-8").endswith("no reply\n")


def test_a_log_that_cannot_be_written_is_not_promised(path):
    path.mkdir()
    assert log.log_crash(KeyError(7)) == "unexpected error: KeyError: 7"


def test_two_processes_lose_no_record_across_a_rotation(path):
    path.write_text("x" * (log.LARGEST_LOG - 2000) + "\n", encoding="utf-8")
    code = (
        "import logging, daq.log; daq.log.start_logging()\n"
        "for n in range(50): logging.getLogger('daq').warning('record %d.', n)"
    )
    writers = [subprocess.Popen([sys.executable, "-c", code]) for _each in range(2)]
    assert [writer.wait() for writer in writers] == [0, 0]
    text = "".join(Path(f"{path}{end}").read_text(encoding="utf-8") for end in (".1", ""))
    assert [text.count(f"record {n}.\n") for n in range(50)] == [2] * 50


def test_a_library_user_gets_no_output_and_no_file(path):
    code = "import logging, daq, drivers\n"
    code += "for name in 'daq.x', 'drivers.x': logging.getLogger(name).error('!')"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert (done.stderr, list(path.parent.iterdir())) == (b"", [])
