"""The main window: which pages exist, and which one is shown."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QStackedWidget, QWidget

from daq.i18n import _, language, set_language
from gui.common.dialogs import run_dialog, show_error, tell, translate_qt
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.theme import Status, apply_theme
from gui.common.widgets import column
from gui.shell.bar import Bar
from gui.shell.flows import ClockFactory, Flows
from gui.shell.loading import load_screens
from gui.shell.notices import Notices
from gui.shell.start_page import StartPage
from gui.shell.threads import free_when_destroyed

if TYPE_CHECKING:
    from daq.results import Results
    from daq.results.edits import Edit
    from daq.session import Replay, Session
    from gui.live.recording_page import RecordingPage
    from gui.live.replay_page import ReplayPage
    from gui.results import ResultsPage
    from gui.setup import SetupPage

_USUAL_SIZE = (1440, 860)
_RETRY_MS = 50


class MainWindow(QWidget):
    """`clock` makes each session's clock, so that simulated time can be hurried or stepped."""

    def __init__(self, preferences: Preferences, clock: ClockFactory | None = None) -> None:
        super().__init__()
        self.preferences = preferences
        self.setWindowTitle("pumpbench")
        apply_theme(preferences.theme)
        set_language(preferences.language)
        translate_qt()
        self.flows = Flows(parent=self, pages=self, clock=clock)
        self.page = "start"
        self.setup: SetupPage | None = None
        self.test: RecordingPage | None = None
        self.replay: ReplayPage | None = None
        self.results: ResultsPage | None = None
        self._data: Results | None = None
        self._shown: Results | None = None
        self._quitting = self._language_waits = False
        self._bar, self.notices = Bar(self.go_to, self._edit_preferences, self._help), Notices()
        self._pages, self._above, self._below = QStackedWidget(), column(self.notices), column()
        self._above.setContentsMargins(10, 4, 10, 0)
        self._below.setContentsMargins(14, 0, 14, 4)
        layout = column(self._bar, self._above, self._pages, self._below, spacing=0)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self._add_start_page()
        self.go_to("start")
        preferences.changed.connect(self._follow)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def show_fitted(self) -> None:
        room = self.screen().availableGeometry()
        self.resize(min(room.width(), _USUAL_SIZE[0]), min(room.height(), _USUAL_SIZE[1]))
        if room.width() <= _USUAL_SIZE[0] or room.height() <= _USUAL_SIZE[1]:
            self.showMaximized()
        else:
            self.show()

    def go_to(self, page: str) -> None:
        if page == "setup" and self.setup is None:
            self.flows.new_test(None)
            page = self.page
        if page == "results":
            self._fill_results()
        self.page = page
        self._pages.setCurrentWidget(getattr(self, page))
        self._show_bar()

    def setup_page(self) -> "SetupPage":
        from gui.setup import SetupPage

        if self.setup is None:
            self.setup = SetupPage(self.preferences)
            self.setup.start_requested.connect(self.flows.start)
            self._pages.addWidget(self.setup)
        return self.setup

    def show_test(self, session: "Session", *, autopilot: bool = False) -> None:
        from gui.live.free_page import FreePage
        from gui.live.recording_page import RecordingPage

        if session.recording:
            self.preferences.remember(session.path)
        self.notices.drop_news()
        self.test = test = (FreePage if session.free else RecordingPage)(session, self.preferences)
        self._pages.addWidget(test)
        self._bar.row.addWidget(test.stop.button)
        self._above.addWidget(test.alarms)
        self._below.addWidget(test.health)
        test.ended.connect(self._end_test)
        test.failed.connect(self._report_failure)
        if autopilot and test.simulator:
            test.simulator.autopilot.setChecked(True)
        self.go_to("test")
        test.setFocus()
        test.refresh()

    def show_run(self, replay: "Replay", page: str) -> None:
        """The same run opened again, as after a correction, stays at the same place."""
        from gui.live.replay_page import ReplayPage

        old, new = self.replay, ReplayPage(replay, self.preferences)
        new.seek(replay.duration)
        if old and old.replay.path == replay.path:
            new.take_place_of(old)
        else:
            new.earlier.show_repeated(replay.results)
        self._drop_replay()
        self.replay, self._data = new, replay.results
        self._pages.addWidget(new)
        new.revised.connect(lambda change: self.flows.open_run(replay.path, self.page, change))
        new.merge_requested.connect(lambda: self.flows.merge(replay.path))
        self.preferences.remember(replay.path)
        self.go_to(page if replay.results.points else "replay")
        new.refresh()

    def take_points(self) -> None:
        if self.replay:
            self._data = self.replay.replay.results
            self.replay.take_points()
            self.go_to(self.page)

    def show_table(self, results: "Results") -> None:
        self._drop_replay()
        self._forget_choices()
        self._data = results
        self.go_to("results")

    def confirm_leave_table(self) -> bool:
        """False if the user would rather stay with a table whose changed bench is not saved."""
        return self.results is None or self.results.reviser.confirm_leave()

    def release_run(self) -> None:
        """Windows cannot replace a file that is open."""
        if self.replay:
            self.replay.release()

    def drop_released_run(self) -> None:
        if self.replay and not self.replay.isEnabled():
            self.close_run()

    def close_run(self) -> None:
        self._data = None
        self.go_to("start" if self.page in ("replay", "results") else self.page)
        self._drop_replay()
        self._forget_choices()
        self._show_bar()

    def shut_down(self) -> None:
        """Close the files without asking anything."""
        self.release_run()
        if test := self.test:
            self.test = None
            test.abandon()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.test:
            event.ignore()
            self.go_to("test")
            self._quitting = self.test.finish()
        elif self.flows.busy or (self.setup and not self.setup.confirm_leave()):
            event.ignore()
        elif self.confirm_leave_table():
            self.release_run()
        else:
            event.ignore()

    def _add_start_page(self) -> None:
        self.start = StartPage(self.preferences, self.flows)
        self.start.recent.listed.connect(self._load_screens)
        self._pages.addWidget(self.start)

    def _load_screens(self) -> None:
        run_task(self, lambda _task: load_screens())

    def _show_bar(self) -> None:
        reachable, name, simulated = {"start", "setup"}, "", False
        if self.test:
            session = self.test.session
            reachable, name, simulated = {"test", "results"}, session.bench.name, session.simulated
        elif self._data:
            reachable |= {"replay"} if self.replay else set()
            reachable |= set() if self.replay and self.replay.computing else {"results"}
            if self.page not in ("start", "setup"):
                name, simulated = self._data.name, self._data.simulated
        self._bar.present(self.page, reachable, name, simulated)

    def _add_results_page(self) -> "ResultsPage":
        from gui.results import ResultsPage

        self.results, self._shown = ResultsPage(self.preferences), None
        self.results.point_selected.connect(self._follow_point)
        self.results.reviser.run_edited.connect(self._revise_run)
        self.results.reviser.run_bench_asked.connect(self._correct_bench)
        self.results.reviser.table_revised.connect(self._take_table)
        self._pages.addWidget(self.results)
        return self.results

    def _revise_run(self, edit: "Edit") -> None:
        if self.test:
            self.test.conductor.do(
                lambda session: session.revise(edit), self._fill_results, partial(show_error, self)
            )
        elif self.replay:
            self._revise_file(self.replay.replay.path, edit)

    def _revise_file(self, path: Path, edit: "Edit") -> None:
        from daq.results.revisions import revise_run

        if self.flows.busy:
            # The edit before this one is still being saved.
            QTimer.singleShot(_RETRY_MS, self, partial(self._revise_file, path, edit))
        else:
            self.flows.open_run(path, "results", partial(revise_run, path, edit))

    def _correct_bench(self, key: str) -> None:
        if self.replay and not self.flows.busy:
            self.replay.correct_bench(key)

    def _take_table(self, results: "Results") -> None:
        self._data = self._shown = results

    def _forget_choices(self) -> None:
        if self.results:
            self.results.forget()

    def _fill_results(self) -> None:
        page = self.results or self._add_results_page()
        data = self.test.session.results() if self.test else self._data
        if data is not None and data is not self._shown:
            self._shown, page.testing = data, self.test is not None
            page.show_results(data)

    def _follow_point(self, number: int) -> None:
        if self.replay:
            self.replay.go_to_point(number)

    def _drop_replay(self) -> None:
        self.release_run()
        self._remove(self.replay)
        self.replay = None

    def _remove(self, *widgets: QWidget | None) -> None:
        for widget in widgets:
            if widget is not None:
                if self._pages.indexOf(widget) >= 0:
                    self._pages.removeWidget(widget)
                    free_when_destroyed(widget)
                widget.hide()
                widget.deleteLater()

    def _report_failure(self, words: str) -> None:
        self.notices.add(Status.BAD, _("The recording has stopped. {error}").format(error=words))

    def _end_test(self, saved: bool) -> None:
        from daq.stream.wording import describe_event

        test, self.test = self.test, None
        if test is None:
            return
        if test.session.recording:
            self.preferences.remember(test.session.path)
        self.notices.drop_news()
        self.go_to("start")
        self._remove(test, test.stop.button, test.alarms, test.health)
        if test.session.view.drive.engaged:
            self._ring(_("ALARM: STOP NOT CONFIRMED. The motor may be running: stop it by hand"))
        for alarm in test.session.left_running:
            self._ring(describe_event(alarm))
        quitting, self._quitting = self._quitting, False
        if quitting and self.close():
            return
        if self._language_waits:
            self.preferences.changed.emit("language")
        if saved and test.session.recording:
            self.flows.open_run(test.session.path, bench_before=test.first_bench.text)

    def _ring(self, words: str) -> None:
        from gui.live.sounds import ringing

        self.notices.add(Status.BAD, words, loud=True)
        with ringing():
            tell(self, words, status=Status.BAD)

    def _help(self) -> None:
        from gui.shell.help import show_help

        bench = self.test.session.bench if self.test else self.setup and self.setup.editing.bench
        text = bench.text if bench else None
        show_help(self, testing=bool(self.test), bench_text=text, folder=self.preferences.folder)

    def _edit_preferences(self) -> None:
        from gui.shell.settings import SettingsDialog

        dialog = SettingsDialog(self, self.preferences, testing=self.test is not None)
        if run_dialog(dialog):
            dialog.apply()
        dialog.deleteLater()

    def _follow(self, name: str) -> None:
        if name == "theme":
            apply_theme(self.preferences.theme)
        elif name == "language":
            self._language_waits = self.test is not None
            if not self._language_waits:
                self._take_language()

    def _follow_system(self) -> None:
        self._follow("theme")

    def _take_language(self) -> None:
        """Pages are built in one language, so they are built again. The forms see to their own."""
        before = language()
        set_language(self.preferences.language)
        if language() == before:
            return
        translate_qt()
        self._remove(self.start, self.results)
        if old := self.results:
            self._add_results_page().take_place_of(old)
        self._add_start_page()
        self.go_to(self.page)
        if self.replay:
            self.flows.open_run(self.replay.replay.path, self.page)
