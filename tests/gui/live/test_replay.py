import gc
import sys
import weakref

import numpy as np
import pytest
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtTest import QTest

from daq.errors import InputError
from daq.results import load_results, revisions
from daq.runs import open_run
from daq.session import Autopilot
from gui.live.moving import MoveDialog
from gui.shell import flows
from gui.shell.threads import share_interpreter
from tests.daq.rigs import begin
from tests.gui.actions import click
from tests.gui.layout_checks import SMALL_DIALOG, layout_faults
from tests.gui.setup.forms import fill, go


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    path = tmp_path_factory.mktemp("recorded") / "run.h5"
    with begin(path) as session:
        Autopilot(session).run()
    return path.read_bytes()


@pytest.fixture
def before(operator, answers, recorded):
    """The points as recorded, with the run open on the Replay screen."""
    operator.path.write_bytes(recorded)
    answers.path(operator.path)
    operator.click("Open a run")
    operator.click("Replay")
    return load_results(operator.path).points


def choose_point(operator, number):
    box = operator.window.replay.points
    while box.currentData() != number:
        QTest.keyClick(box, Qt.Key.Key_Up)
    operator.settle()


def test_scrub_jump_and_play(operator, before):
    page = operator.window.replay
    timeline, replay = page.timeline, page.replay
    QTest.mouseClick(timeline, Qt.MouseButton.LeftButton, pos=QPoint(timeline.width() // 4, 9))
    operator.settle()
    assert replay.view.time == pytest.approx(replay.duration / 4, rel=0.01)
    choose_point(operator, 2)
    assert len(replay.view.points) == 2
    assert float(page.dashboard.tiles.tiles["flow"].number) == pytest.approx(60, abs=1)
    QTest.keyClick(page.speed, Qt.Key.Key_End)
    assert page.speed.currentText() == "100×"
    timeline.setFocus()
    QTest.keyClick(timeline, Qt.Key.Key_Space)
    assert page.playing
    operator.until(lambda: not page.playing)
    assert (replay.view.time, len(replay.view.points)) == (replay.duration, 3)


def test_the_rig_is_drawn_as_it_was_at_that_moment(operator, before):
    page = operator.window.replay
    page.dashboard.tabs.setCurrentWidget(page.picture)
    for number, flow in ((2, 60), (1, 100)):
        choose_point(operator, number)
        assert float(page.picture.readouts["flow"].number) == pytest.approx(flow, rel=0.03)
        assert page.picture.running
    assert not layout_faults(page)


def test_exclude_and_include(operator, answers, before):
    choose_point(operator, 2)
    answers.press("Save", typing="air")
    operator.click("Exclude the point")
    assert [(p.excluded, p.reason) for p in load_results(operator.path).points][1] == (True, "air")
    answers.press("Save", typing="it was fine")
    operator.click("Include the point")
    assert not any(point.excluded for point in operator.window.replay.replay.results.points)


def test_a_moved_window_changes_the_point_and_not_the_samples(operator, answers, before):
    def move(dialog):
        dialog.region.setRegion((before[0].capture.start, before[0].capture.end))
        assert not dialog.choices[0].isEnabled()
        QTest.keyClicks(dialog.reason, "wrong moment")
        click(dialog, "Move")

    with open_run(operator.path) as run:
        samples = run.series("flow").raw
    choose_point(operator, 2)
    answers.act(move)
    operator.click("Move the window")
    results = operator.window.replay.replay.results
    assert results.points[1].value("flow") == pytest.approx(before[0].value("flow"))
    assert results.events[-1].data["reason"] == "wrong moment"
    with open_run(operator.path) as run:
        assert np.array_equal(run.series("flow").raw, samples)


@pytest.mark.parametrize(("language", "text"), [("en", "2,5"), ("pt_BR", "2.5"), ("pt_BR", "2,5")])
def test_a_windows_ends_take_either_decimal_mark(operator, preferences, before, language, text):
    preferences.language = language
    operator.settle()
    page = operator.window.replay
    dialog = MoveDialog(page, page.replay, before[0].capture, page.dashboard.units)
    dialog.start.selectAll()
    QTest.keyClicks(dialog.start, text)
    QTest.keyClick(dialog.start, Qt.Key.Key_Tab)
    assert dialog.start.value() == 2.5


def set_height(dialog):
    go(dialog, "Pressure taps")
    fill(dialog, "Height difference, Δz", "130", "cm")
    assert layout_faults(dialog, SMALL_DIALOG) == []
    click(dialog, "Apply the correction")


def test_a_corrected_height_raises_every_head(operator, answers, before):
    answers.act(set_height)
    answers.press("Save", typing="measured again")
    operator.click("Correct the bench")
    results = operator.window.replay.replay.results
    heads = [point.value("head") for point in results.points]
    assert heads == pytest.approx([point.value("head") + 1 for point in before])
    assert results.events[-1].data["reason"] == "measured again"


def test_a_refused_correction_leaves_the_run_open(operator, answers, before, monkeypatch):
    def move(dialog):
        QTest.keyClicks(dialog.reason, "a slip")
        assert layout_faults(dialog, SMALL_DIALOG) == []
        click(dialog, "Move")

    def refuse(path, events):
        raise InputError("the disk is read-only", file=path)

    monkeypatch.setattr(revisions, "amend_run", refuse)
    answers.act(move)
    answers.press("OK")
    operator.click("Move the window")
    assert "read-only" in answers.seen[-1]
    page = operator.window.replay
    assert page.isEnabled() and page.replay.view.points == before


def test_a_long_run_opens_before_its_points_are_computed(operator, recorded, monkeypatch):
    monkeypatch.setattr(flows, "_POINTS_AT_ONCE", 2)
    operator.path.write_bytes(recorded)
    operator.window.flows.open_run(operator.path)
    operator.settle()
    page = operator.window.replay
    assert operator.window.page == "replay"
    assert page.replay.view.points == load_results(operator.path).points
    assert page.points.count() == 3
    operator.click("Results")


def test_a_closed_runs_data_is_freed_without_waiting_for_more_garbage(operator, before, qtbot):
    replay = weakref.ref(operator.window.replay.replay)
    gc.collect()  # What outlives this is looked at again only by a full collection.
    owner, interval = QObject(), sys.getswitchinterval()
    share_interpreter(owner)
    sys.setswitchinterval(interval)
    operator.window.close_run()
    try:
        qtbot.waitUntil(lambda: replay() is None, timeout=20_000)
    finally:
        owner.deleteLater()
