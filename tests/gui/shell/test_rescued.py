"""A test whose folder went is offered on the Start page."""

import shutil
import sys

import pytest

from daq.results import load_results
from daq.runs import Recorder, rescued_runs
from tests.daq.runs.factories import crash_image, journal_of

pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="Windows cannot remove a folder while it is being written"
)


def test_a_test_left_unsaved_is_saved_from_the_start_page(operator, answers, tmp_path):
    operator.path = tmp_path / "stick" / "run.h5"
    operator.start()
    operator.take_point()
    shutil.rmtree(operator.path.parent)
    operator.take_point()
    answers.press("End the test")
    answers.press("Save later")
    operator.click("End the test")
    operator.until(lambda: "Rescued, not saved" in operator.words)
    assert "Unavailable" not in operator.words
    answers.path(tmp_path / "safe.h5")
    operator.click("Save…")
    assert len(load_results(tmp_path / "safe.h5").points) == 2
    assert rescued_runs() == []

    with Recorder.resume(tmp_path / "safe.h5") as recorder:
        copy = crash_image(recorder, tmp_path / "copy.h5")
    journal_of(copy).unlink()
    operator.window.preferences.remember(copy)
    operator.window.start.recent.refresh()
    operator.until(lambda: "Journal missing" in operator.words)
    assert any("copy.h5.journal" in warning for warning in load_results(copy).warnings)
