"""The Replay screen."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QWidget

from daq.i18n import _
from daq.results import Point, revisions
from daq.session import Replay
from daq.stream.wording import describe_event
from gui.common.dialogs import ask_text, run_dialog
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.widgets import ShortLabel, button, card, column, label, row
from gui.common.wording import sentence
from gui.live.dashboard import Dashboard
from gui.live.earlier import EarlierTest
from gui.live.large_text import enlarge
from gui.live.moving import MoveDialog, NewPointDialog
from gui.live.recording_page import FRAME_MS, SIDE_WIDTH
from gui.live.rig import RigPicture
from gui.live.timeline import Timeline
from gui.live.watch import AlarmBanner, Health
from gui.live.wording import clock_text, live_text

SPEEDS = (1, 2, 5, 10, 20, 50, 100)
_USUAL_WINDOW = 10.0


class ReplayPage(QWidget):
    """`revised` carries the work that changes the run; the window does it and opens it anew."""

    revised = Signal(object)
    merge_requested = Signal()

    def __init__(self, replay: Replay, preferences: Preferences) -> None:
        super().__init__()
        self.replay = replay
        self.dashboard = Dashboard(
            replay.channels, preferences, replay.series, lambda: replay.results
        )
        self.picture = RigPicture(replay.bench) if replay.bench.live_channels else None
        self.timeline = Timeline(replay.start, replay.duration)
        self.earlier = EarlierTest(self.dashboard, preferences, replay.path)
        self.speed, self.points = QComboBox(), QComboBox()
        self._alarms, self._health = AlarmBanner(), Health(replay.bench)
        self._play = button("", self.toggle_play, "primary")
        self._clock, self._event = label(), ShortLabel(role="muted")
        self._move = button(_("Move the window…"), self._on_move)
        self._make = button(_("Make a point here…"), self._on_make)
        self._exclude = button("", self._on_exclude)
        self._wanted, self._played_at = replay.view.time, 0.0
        self.playing = False
        self._fill_choices()
        self._lay_out()
        self.timeline.sought.connect(self.seek)
        self.timeline.marked.connect(self.make_point)
        self.points.activated.connect(lambda index: self.go_to_point(self.points.itemData(index)))
        self.points.currentIndexChanged.connect(self._show_point)
        self.dashboard.points.itemClicked.connect(self._take_selection)
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        # Scrubbing does not wait for the next frame, only for the mouse's queued moves.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        self.timeline.sought.connect(lambda _moment: self._soon.start())
        self.take_points()
        self._set_playing(False)
        if channels := replay.channels:
            name = "flow" if "flow" in channels else channels[0]
            run_task(
                self,
                lambda _task: replay.overview(name),
                self.timeline.show_overview,
                on_error=self._overview_failed,
            )

    @property
    def computing(self) -> bool:
        return len(self.replay.results.points) < self.replay.point_count

    def take_points(self) -> None:
        """Show the run's points, which for a long one come some seconds after its samples."""
        self.replay.seek(self.replay.view.time)
        self.timeline.show_points(self.replay.results.points)
        self.points.clear()
        self.points.setPlaceholderText(_("Computing the points…") if self.computing else "")
        for point in self.replay.results.points:
            flow = live_text(self.dashboard.units, "flow", point.value("flow"))
            words = _("Point {number}").format(number=point.number)
            self.points.addItem(f"{words}: {flow}", point.number)
        self.points.setCurrentIndex(self.points.count() - 1)
        self._show_point()

    def release(self) -> None:
        """Close the run's file. The page shows nothing new afterwards."""
        self._timer.stop()
        self._soon.stop()
        self.setEnabled(False)
        self.replay.close()

    def take_place_of(self, other: "ReplayPage") -> None:
        self.seek(other.replay.view.time)
        self.speed.setCurrentIndex(other.speed.currentIndex())
        if self.points.count() <= other.points.count():
            self.points.setCurrentIndex(other.points.currentIndex())
        self.earlier.show_run(other.earlier.path)
        self.dashboard.tabs.setCurrentIndex(other.dashboard.tabs.currentIndex())

    def seek(self, moment: float) -> None:
        """Read at the next frame, so that a fast drag asks for only its last position."""
        self._wanted = min(max(moment, self.replay.start), self.replay.duration)

    def go_to_point(self, number: int) -> None:
        self.points.setCurrentIndex(self.points.findData(number))
        if (point := self._point()) and point.capture:
            self._set_playing(False)
            self.seek(max(self.replay.captured_at(number), point.capture.end))

    def make_point(self, start: float, end: float) -> None:
        """Offer this stretch as a new point."""
        if self.computing or not self.replay.channels:
            return
        self._set_playing(False)
        dialog = NewPointDialog(self, self.replay, (start, end), self.dashboard.units)
        made, reason, like = run_dialog(dialog), dialog.reason.text(), dialog.like
        start, end = dialog.stretch
        dialog.deleteLater()
        if made:
            self._revise(lambda path: revisions.make_point(path, start, end, reason, like))

    def toggle_play(self) -> None:
        if not self.playing and self._wanted >= self.replay.duration:
            self.seek(0.0)
        self._set_playing(not self.playing)

    def refresh(self) -> None:
        if self.playing:
            now = time.monotonic()
            self.seek(self._wanted + (now - self._played_at) * SPEEDS[self.speed.currentIndex()])
            self._played_at = now
            if self._wanted >= self.replay.duration or not self.isVisible():
                self._set_playing(False)
        if not self.isVisible():
            return
        if self._wanted != self.replay.view.time:
            self.replay.seek(self._wanted)
        view, units = self.replay.view, self.dashboard.units
        self._clock.setText(f"{clock_text(view.time)} / {clock_text(self.replay.duration)}")
        self._event.setText(sentence(describe_event(view.events[-1], units)) if view.events else "")
        self.timeline.show_time(view.time)
        self._alarms.show_view(view, units)
        self._health.show_view(view, units)
        self.dashboard.show_view(view)
        if self.picture and self.picture.isVisible():
            self.picture.show_view(view, units)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.toggle_play()
        else:
            super().keyPressEvent(event)

    def showEvent(self, event: QEvent) -> None:
        self.timeline.setFocus()

    def _fill_choices(self) -> None:
        self.speed.addItems([f"{speed}×" for speed in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(10))
        self.speed.setAccessibleName(_("Playback speed"))
        self.points.setAccessibleName(_("Point"))

    def _lay_out(self) -> None:
        if self.picture:
            self.dashboard.tabs.addTab(self.picture, _("Rig picture"))
        self._play.setMinimumWidth(130)
        enlarge(self._clock, 22)
        transport = row(self._play, self.speed, self._clock, self._event, self._make, spacing=14)
        transport.setStretch(3, 1)
        corrections = column(
            label(_("Corrections"), "heading"),
            self.points,
            self._move,
            self._exclude,
            button(_("Correct the bench…"), self.correct_bench),
            button(_("Merge an analyser's log…"), self.merge_requested.emit),
            spacing=6,
        )
        side, parts = QWidget(), column(self.dashboard.steps, card(corrections))
        parts.setStretch(0, 1)
        side.setLayout(parts)
        side.setFixedWidth(SIDE_WIDTH)
        top = card(column(transport, self.timeline), 10)
        whole = column(top, row(column(self.dashboard, self._alarms), side), self._health)
        whole.setStretch(1, 1)
        if not self.replay.bench.live_channels:
            self._health.hide()
        if self.replay.plan is None:
            self.dashboard.steps.hide()
            parts.addStretch(1)
        whole.setContentsMargins(10, 4, 10, 6)
        self.setLayout(whole)

    def _overview_failed(self, error: Exception) -> None:
        """Unless the file was simply closed under it."""
        if self._timer.isActive():
            raise error

    def _set_playing(self, playing: bool) -> None:
        self.playing, self._played_at = playing, time.monotonic()
        self._play.setText(_("Pause") if playing else _("Play"))

    def _point(self) -> Point | None:
        number = self.points.currentData()
        return next((p for p in self.replay.results.points if p.number == number), None)

    def _take_selection(self) -> None:
        self.points.setCurrentIndex(self.points.findData(self.dashboard.points.selected))

    def _show_point(self) -> None:
        point = self._point()
        self.points.setEnabled(point is not None)
        self._move.setEnabled(bool(point and self.replay.channels))
        self._make.setVisible(bool(self.replay.channels))
        self._make.setEnabled(not self.computing)
        self._exclude.setEnabled(point is not None)
        excluded = point and point.excluded
        self._exclude.setText(_("Include the point…") if excluded else _("Exclude the point…"))

    def _revise(self, change: Callable[[Path], object]) -> None:
        self.revised.emit(partial(change, self.replay.path))

    def _ask_reason(self, title: str) -> str | None:
        return ask_text(self, title, _("Why? The reason is kept in the run."), _("Save"))

    def _on_move(self) -> None:
        if not ((point := self._point()) and point.capture):
            return
        dialog = MoveDialog(self, self.replay, point.capture, self.dashboard.units)
        moved, reason = run_dialog(dialog), dialog.reason.text()
        start, end = dialog.stretch
        dialog.deleteLater()
        if moved:
            self._revise(lambda path: revisions.move_point(path, point.number, start, end, reason))

    def _on_make(self) -> None:
        start = max(self._wanted - _USUAL_WINDOW, self.replay.start)
        self.make_point(start, min(start + _USUAL_WINDOW, self.replay.duration))

    def _on_exclude(self) -> None:
        if (point := self._point()) is None:
            return
        title = _("Include point {number}") if point.excluded else _("Exclude point {number}")
        change = revisions.include_point if point.excluded else revisions.exclude_point
        if reason := self._ask_reason(title.format(number=point.number)):
            self._revise(lambda path: change(path, point.number, reason))

    def correct_bench(self, key: str = "") -> None:
        """The form opens at the field of `key`."""
        from gui.setup import edit_bench

        header = self.replay.results.header
        assert header is not None
        text = edit_bench(self, self.replay.bench.text, header, key)
        if text and (reason := self._ask_reason(_("Correct the bench"))):
            self._revise(lambda path: revisions.revise_bench(path, text, reason, path.parent))
