"""What the Start page and the command line ask for: opening, starting, resuming and revising."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import platformdirs
from PySide6.QtWidgets import QWidget

from daq.errors import InputError
from daq.i18n import _
from gui.common.dialogs import choose, confirm, open_file, show_error
from gui.common.filters import RUNS, data_filter, run_filter
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.common.wording import sentence
from gui.shell.loading import when_loaded
from gui.shell.pages import Pages

if TYPE_CHECKING:
    from daq.runs import RunSummary
    from daq.session import Replay, Session
    from daq.stream import Clock
    from gui.setup import StartRequest

Result = TypeVar("Result")
ClockFactory = Callable[[], "Clock"]

_DEMO_SPEED = 4
_POINTS_AT_ONCE = 40


class Flows:
    """One at a time, so that a double click cannot start two tests."""

    def __init__(self, parent: QWidget, pages: Pages, clock: ClockFactory | None) -> None:
        self._parent, self._pages = parent, pages
        self._preferences, self._clock = pages.preferences, clock
        self.busy = False

    def new_test(self, example: str | None) -> None:
        self._in_setup(lambda page: page.new(example))

    def choose_bench(self) -> None:
        if path := self._choose(_("Open a bench"), _("Benches") + " (*.toml)"):
            self.open_path(path)

    def choose_data(self) -> None:
        if path := self._choose(_("Open a run or a table"), data_filter()):
            self.open_path(path)

    def choose_merge(self) -> None:
        if path := self._choose(_("Which run is the log for?"), run_filter()):
            self._run(_("Opening…"), lambda: path, self.merge)

    def open_path(self, path: Path) -> None:
        """A bench, a run or a table."""

        def peek() -> "RunSummary | None":
            from daq.runs import is_run, peek_run

            return (
                peek_run(path)
                if f"*{path.suffix.lower()}" in RUNS.split() or is_run(path)
                else None
            )

        if path.suffix.lower() == ".toml":
            self._in_setup(lambda page: page.open(path))
        else:
            self._run(_("Opening…"), peek, lambda summary: self._open(path, summary))

    def open_run(
        self, path: Path, page: str = "results", change: Callable[[], object] | None = None
    ) -> None:
        """`change` revises the run first. If it fails, the run is shown as it was."""
        failures: list[Exception] = []

        def work() -> "Replay":
            from daq.session import Replay

            try:
                if change:
                    change()
            except Exception as error:
                failures.append(error)
            replay = Replay(path, points=False)
            try:
                if change or replay.point_count <= _POINTS_AT_ONCE:
                    replay.compute_points()
            except BaseException:
                replay.close()
                raise
            return replay

        def show(replay: "Replay") -> None:
            self._pages.show_run(replay, page)
            if len(replay.results.points) < replay.point_count:
                self._compute_later(replay)
            for error in failures:
                show_error(self._parent, error)

        if change and not self.busy:
            self._pages.release_run()
        self._run(_("Saving the correction…") if change else _("Opening…"), work, show)

    def merge(self, path: Path) -> None:
        from gui.results import merge_log

        shown, merged = self._pages.replay, list[Path]()
        self._pages.release_run()
        try:
            merge_log(self._parent, path, merged.append)
        finally:
            if merged:
                self.open_run(merged[0])
            elif shown:
                self.open_run(shown.replay.path, self._pages.page)

    def start(self, request: "StartRequest") -> None:
        from daq.acquisition.wiring import wiring_warnings

        if doubts := "\n".join(map(sentence, wiring_warnings(request.bench))):
            question = _("Start the test anyway?")
            if not confirm(self._parent, question, doubts, _("Start"), risky=True):
                return

        def work() -> "Session":
            from daq.session import start_session

            return start_session(
                request.bench,
                request.plan,
                request.run_path,
                simulate=request.simulate,
                clock=self._new_clock(),
                force=request.force,
                about=request.about,
            )

        self._begin(work, self._pages.show_test)

    def start_demo(self) -> None:
        def work() -> "Session":
            from daq.bench import load_bench
            from daq.examples import example_folder
            from daq.plan import load_plan
            from daq.session import start_session
            from daq.stream import RealClock

            folder = example_folder("demo")
            bench, plan = load_bench(folder / "bench.toml"), load_plan(folder / "plan.toml")
            path = platformdirs.user_data_path("pumpbench", appauthor=False)
            path /= f"demo-{datetime.now():%Y%m%d-%H%M%S}.h5"
            clock = self._new_clock() or RealClock(speed=_DEMO_SPEED)
            return start_session(bench, plan, path, simulate=True, clock=clock)

        self._begin(work, lambda session: self._pages.show_test(session, autopilot=True))

    def resume(self, path: Path) -> None:
        def work() -> "Session":
            from daq.session import resume_session

            return resume_session(path, clock=self._new_clock())

        def show(session: "Session") -> None:
            from daq.stream import EventKind
            from daq.stream.wording import describe_event

            self._pages.show_test(session)
            events = session.results().events
            last = max(i for i, event in enumerate(events) if event.kind == EventKind.RESUMED)
            if last and events[last - 1].kind == EventKind.RECOVERED:
                words = describe_event(events[last - 1])
                self._pages.notices.add(Status.INFO, sentence(words))

        self._begin(work, show)

    def _compute_later(self, replay: "Replay") -> None:
        """A long run can be scrubbed while its points are worked out."""
        page = self._pages.replay
        assert page is not None

        def done(_nothing: None) -> None:
            if page.isEnabled():
                self._pages.take_points()

        def failed(error: Exception) -> None:
            if page.isEnabled():
                show_error(self._parent, error)

        run_task(page, lambda _task: replay.compute_points(), done, on_error=failed)

    def _open(self, path: Path, summary: "RunSummary | None") -> None:
        if summary is None:
            from gui.results import open_table

            open_table(
                self._parent,
                path,
                self._preferences,
                self._pages.show_table,
                self.open_run,
                self._vacate,
            )
        elif not summary.needs_recovery:
            self.open_run(path)
        else:
            text = _(
                "What had been saved can be recovered, and the test can go on at its next step."
            )
            choices = [_("Recover and resume"), _("Only recover")]
            answer = choose(self._parent, _("This run was interrupted"), text, choices)
            if answer is not None:
                (self.resume, self.open_run)[answer](path)

    def _vacate(self, path: Path) -> None:
        """Windows cannot replace a file that is open."""
        if (page := self._pages.replay) and page.replay.path.resolve() == path.resolve():
            self._pages.close_run()

    def _in_setup(self, act: Callable[[Any], None]) -> None:
        def show(_nothing: None) -> None:
            page = self._pages.setup_page()
            try:
                if page.confirm_leave():
                    act(page)
                    self._pages.go_to("setup")
                    page.guide.current.take_focus()
            except InputError as error:
                show_error(self._parent, error)

        self._run(_("Opening…"), lambda: None, show)

    def _begin(self, work: Callable[[], "Session"], show: Callable[["Session"], None]) -> None:
        if not (self.busy or self._pages.test):
            self._pages.close_run()
            self._run(_("Starting the test…"), work, show)

    def _run(self, title: str, work: Callable[[], Result], then: Callable[[Result], None]) -> None:
        def done(result: Result) -> None:
            self.busy = False
            then(result)

        def failed(error: Exception) -> None:
            self.busy = False
            self._pages.drop_released_run()
            show_error(self._parent, error)

        if not self.busy:
            self.busy = True
            when_loaded(self._parent, work, done, title, cancellable=False, on_error=failed)

    def _choose(self, title: str, filters: str) -> Path | None:
        if path := open_file(self._parent, title, filters, self._preferences.folder):
            self._preferences.folder = path.parent
        return path

    def _new_clock(self) -> "Clock | None":
        return self._clock() if self._clock else None
