"""The Test screen."""

from dataclasses import replace

from PySide6.QtCore import QCoreApplication, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QPushButton, QSplitter, QWidget

from daq.i18n import _
from daq.procedure import Phase, StepStatus
from daq.procedure.targets import may_be_running
from daq.results.wording import point_faults
from daq.runs import Ending
from daq.session import DriveState, Session, View
from daq.session.ports import lost_instruments
from gui.common.dialogs import choose, confirm, error_words, show_error
from gui.common.preferences import Preferences
from gui.common.theme import Status
from gui.common.widgets import button, card, column, row, show_status
from gui.live import sounds
from gui.live.closing import Closing, ask_other_file
from gui.live.commands import Commands
from gui.live.conductor import Conductor
from gui.live.cues import Cues
from gui.live.dashboard import Dashboard
from gui.live.earlier import EarlierTest
from gui.live.instruction import Instruction
from gui.live.ports import change_ports
from gui.live.rig import RigPicture
from gui.live.sheet import LiveSheet
from gui.live.simulator import Simulator
from gui.live.sounds import Cue
from gui.live.stop import Keys, Stop
from gui.live.watch import AlarmBanner, Health

FRAME_MS = 25
SIDE_WIDTH = 292
# The rig's column takes a third of the page, within these widths.
_RIG_WIDTHS = (400, 640)
# In a lower window, the tiles give way to the data sheet; the picture still has the readings.
_HEIGHT_FOR_TILES = 670


class RecordingPage(QWidget):
    """The window places `stop.button`, `alarms` and `health`, so that every page shows them.

    `ended` says whether the run's file was written; `failed`, why the session closed itself.
    """

    ended = Signal(bool)
    failed = Signal(str)

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__()
        self.session, self._preferences = session, preferences
        #: A port that is changed during the test revises the session's own.
        self.first_bench = session.bench
        self.conductor = conductor = Conductor(session)
        self.stop = Stop(session.stop_drive)
        self.alarms = AlarmBanner(self._relocate, None if session.simulation else self._change_port)
        self.health = Health(session.bench)
        channels = [channel.name for channel in session.bench.live_channels]
        self.dashboard = Dashboard(channels, preferences, session.series, session.results)
        self.instruction = Instruction(conductor, self._act)
        self.sheet = LiveSheet(conductor) if session.plan and session.bench.typed_channels else None
        self.commands = Commands(conductor, self.dashboard, self.sheet)
        self.picture, self._side = RigPicture(session.bench), QWidget()
        simulation = session.simulation
        self.simulator = Simulator(conductor, simulation, self.picture) if simulation else None
        self._closing, self._cues = Closing(self, conductor, self._end), Cues(session.view)
        self._typing, self._doubt = False, ""
        self.end = button(_("End the test…"), self.finish)
        self.earlier = EarlierTest(self.dashboard, preferences, session.path)
        self._lay_out()
        QShortcut(QKeySequence.StandardKey.Save, self).activated.connect(self.finish)
        for each in self.commands.findChildren(QPushButton):
            each.clicked.connect(self._take_keys)
        if self.sheet:
            self.instruction.correction_asked.connect(self.sheet.correct)
            self.sheet.finished.connect(self._take_keys)
            QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self.sheet.paste)
            QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(self.sheet.undo)
        self._keys = Keys(self, self._capture, self.stop.on_escape)
        _application().installEventFilter(self._keys)
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        preferences.changed.connect(self._pass_units)
        self._pass_units("units")

    def refresh(self) -> None:
        """Safety comes first, so that a fault in a chart cannot hide STOP or an alarm."""
        view, units = self.session.view, self.dashboard.units
        self.stop.show_state(view.drive)
        self.conductor.worker.heartbeat()
        if (error := self.conductor.worker.error) and not self._closing.begun:
            self.failed.emit(error_words(error))
            self._closing.begin(Ending.ERROR)
        self.alarms.show_view(view, units, lost_instruments(self.session.bench, view))
        self._announce(view)
        if self.session.recording:
            self.health.show_saved(view, self.session.path)
        else:
            self.health.show_unsaved()
        self.health.show_view(view, units)
        if self.isVisible():
            self._instruct(view)
            self.dashboard.show_view(view)
            if self.sheet:
                self.sheet.show_view(view, units)
            self.commands.show_view(view)
            if self.simulator:
                self.simulator.show_view(view)
            self._show_rig(view)

    def finish(self) -> bool:
        """Ask first if that would cut the test short. True if the test is now ending."""
        view = self.session.view
        done = view.prompt is not None and view.prompt.phase is Phase.DONE
        if not (self._closing.begun or done or self._ask_to_end(view)):
            return False
        if self._timer.isActive():
            self._closing.begin()
        return True

    def abandon(self) -> None:
        """The program is going down: close the run without asking, and wait for it."""
        self._let_go()
        self.conductor.worker.call(lambda session: session.close(Ending.INTERRUPTED))
        self.conductor.worker.end()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        # Enter alone ends every reading, so one too many would dismiss the question unread.
        if is_enter and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.instruction.keep_queried()
        elif event.text().isdigit() and self.sheet:
            self._take_stray_digit(event.text())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.sheet:
            # With no live flow, the tiles would mostly repeat the sheet's last row.
            has_flow = any(channel.name == "flow" for channel in self.session.bench.live_channels)
            self.dashboard.tiles.setVisible(
                has_flow and self.window().height() >= _HEIGHT_FOR_TILES
            )
        self._side.setFixedWidth(min(max(self.width() // 3, _RIG_WIDTHS[0]), _RIG_WIDTHS[1]))

    def _ask_to_end(self, view: View) -> bool:
        left = sum(state.status is StepStatus.PENDING for state in view.steps)
        words = [_("Steps left: {count}.").format(count=left)] if left else []
        if can_finish := bool(left and view.points):
            choices = [_("End the test, to resume later"), _("Finish with these points")]
            words.append(
                _("Finishing skips them. Otherwise, the report says that the test is incomplete.")
            )
        else:
            choices = [_("End the test")]
            words.append(_("What was recorded is saved, and the run can be resumed later."))
        if view.drive.engaged:
            words.append(_("The motor will be stopped."))
        elif may_be_running(view.live.result.values):
            words.append(_("If the pump is running, stop it."))
        answer = choose(self, _("End the test now?"), " ".join(words), choices, risky=True)
        if can_finish and answer == 1 and self._timer.isActive():
            self.conductor.do(lambda session: session.procedure.skip_rest())
        return answer is not None

    def _take_stray_digit(self, digit: str) -> None:
        """It goes to the reading that is asked for, or is refused aloud: never lost in silence."""
        prompt, field = self.session.view.prompt, self.instruction.entry.field
        if prompt and prompt.phase is Phase.TYPING:
            self.refresh()
            field.setFocus()
            field.insert(digit)
        elif prompt and prompt.phase is not Phase.DONE and self.instruction.refusal.isHidden():
            self.instruction.refuse(_("That was not recorded. Press Space first, and then type."))
            self._sound(Cue.ALARM)

    def _middle(self) -> QWidget:
        """The dashboard, over the data sheet if there is one."""
        if self.sheet is None:
            return self.dashboard
        self.dashboard.tiles.hide()
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        both.addWidget(self.dashboard)
        both.addWidget(self.sheet)
        both.setHandleWidth(8)
        both.setSizes([1500 if self.session.bench.live_channels else 1000, 1000])
        return both

    def _lay_out(self) -> None:
        side = self._side
        rig = column(self.picture, *([self.simulator] if self.simulator else []), spacing=4)
        layout = column(card(rig, 6), self.dashboard.steps)
        layout.setStretch(1, 1)
        side.setLayout(layout)
        if self.session.plan is None:
            self.dashboard.steps.hide()
            self.dashboard.tabs.setCurrentWidget(self.dashboard.strips)
            layout.addStretch(1)
        bottom = row(self.commands, self.end, spacing=6)
        bottom.setStretch(0, 1)
        whole = column(self.instruction, row(self._middle(), side), bottom)
        whole.setStretch(1, 1)
        whole.setContentsMargins(10, 4, 10, 4)
        self.setLayout(whole)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _instruct(self, view: View) -> None:
        panel = self.instruction
        if self._closing.begun:
            stopping = _("Stopping the motor…") if view.drive.engaged else _("Saving the run…")
            panel.words.setText(stopping if self._closing.busy else _("The run is not saved yet."))
            panel.action.setText(_("Finish\n(Ctrl+S)"))
            show_status(panel.detail, Status.INFO, "")
            return
        panel.show_view(view, self.dashboard.units)
        typing = bool(view.prompt and view.prompt.phase is Phase.TYPING)
        if typing != self._typing:
            self._typing = typing
            self._take_keys()
        if panel.entry.doubt and panel.entry.doubt != self._doubt:
            self._sound(Cue.ALARM)
        self._doubt = panel.entry.doubt

    def _show_rig(self, view: View) -> None:
        if view.prompt and (channel := self.instruction.entry.channel):
            # The operator may have gone back to a reading that is no longer owed.
            asking = (channel, *view.prompt.asking)
            view = replace(view, prompt=replace(view.prompt, asking=asking))
        practice = self.simulator.practice if self.simulator else None
        self.picture.show_view(view, self.dashboard.units, practice)

    def _take_keys(self) -> None:
        """Left on a button, the Enter meant for a reading would press it again."""
        if not (self.sheet and self.sheet.grid.is_editing):
            (self.instruction.entry.field if self._typing else self).setFocus()

    def _announce(self, view: View) -> None:
        if (cue := self._cues.next(view)) is None:
            return
        queried = any(query.point == view.points[-1].number for query in view.queries)
        self._sound(Cue.ALARM if queried and cue is Cue.CAPTURED else cue)
        if cue is Cue.CAPTURED:
            point = view.points[-1]
            faults = point_faults(point)
            words = _("point {number} captured").format(number=point.number)
            status = Status.WARNING if faults or queried else Status.GOOD
            self.instruction.flash(status, ": ".join(filter(None, [words, ", ".join(faults)])))

    def _sound(self, cue: Cue) -> None:
        if self._preferences.sound:
            sounds.play(cue)

    def _act(self) -> None:
        prompt = self.session.view.prompt
        if prompt is None or prompt.phase is Phase.DONE or self._closing.begun:
            self.finish()
        elif prompt.phase is Phase.TYPING:
            self.instruction.entry.enter()
        elif prompt.phase is Phase.PAUSED:
            self.commands.toggle_pause()
        elif prompt.untouched:
            self._capture_anyway(prompt.step_index)
        else:
            self._capture()

    def _capture(self) -> None:
        if self._typing:
            self.instruction.entry.field.setFocus()
        elif not self._closing.begun:
            self.conductor.do(lambda session: session.procedure.capture())

    def _capture_anyway(self, step: int | None) -> None:
        def capture(session: Session) -> None:
            # The step may have been captured while the question stood.
            if session.procedure.prompt.step_index == step:
                session.procedure.capture(anyway=True)

        title = _("Nothing has moved since the last point.")
        text = _("The point will be flagged as the same as the last one.")
        if confirm(self, title, text, _("Capture anyway"), risky=True):
            self.conductor.do(capture)

    def _relocate(self) -> None:
        if path := ask_other_file(self, self.session):
            self.conductor.do(
                lambda session: session.relocate(path, force=True),
                lambda: self._preferences.remember(path),
                lambda error: show_error(self, error),
            )

    def _change_port(self) -> None:
        change_ports(self, self.conductor)
        self._take_keys()

    def _pass_units(self, name: str) -> None:
        units = self.dashboard.units
        if name == "units" and self.session.plan and self._timer.isActive():
            self.conductor.do(lambda session: setattr(session.procedure, "units", units))

    def _end(self, saved: bool) -> None:
        self._let_go()
        self.conductor.worker.end()
        self.ended.emit(saved)

    def _let_go(self) -> None:
        self._timer.stop()
        self.stop.show_state(DriveState.GUIDE_ONLY)
        self.conductor.each_tick = None
        _application().removeEventFilter(self._keys)


def _application() -> QCoreApplication:
    app = QCoreApplication.instance()
    assert app is not None
    return app
