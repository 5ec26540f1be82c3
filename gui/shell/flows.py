"""What the Start page and the command line ask for: opening, starting, resuming and revising."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtWidgets import QWidget

from daq.errors import InputError
from daq.files import data_folder
from daq.i18n import _
from gui.common.dialogs import choose, confirm, open_file, show_error
from gui.common.filters import RUNS, data_filter, run_filter
from gui.common.tasks import Task, run_task
from gui.common.theme import Status
from gui.common.wording import sentence
from gui.history.benches import bench_finder
from gui.shell.corrections import offer_corrections, recall_corrections
from gui.shell.loading import load_screens, when_loaded
from gui.shell.pages import Pages

if TYPE_CHECKING:
    from daq.bench import Bench
    from daq.history.benches import SavedBench
    from daq.history.past_tests import PastTest
    from daq.history.repeating import Repeat
    from daq.report.elements import Section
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
        self._lab_search: Task | None = None

    def new_test(self, example: str | None) -> None:
        self._in_setup(lambda page: page.new(example))

    def choose_bench(self) -> None:
        if path := self._choose(_("Open a bench"), _("Benches") + " (*.toml)"):
            self.open_path(path)

    def choose_data(self) -> None:
        if path := self._choose(_("Open a run or a table"), data_filter()):
            self.open_path(path)

    def choose_merge(self) -> None:
        path = self._choose(_("Which run is the log for?"), run_filter())
        if path and self._pages.confirm_leave_table():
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
        elif self._pages.confirm_leave_table():
            self._run(_("Opening…"), peek, lambda summary: self._open(path, summary))

    def open_run(
        self,
        path: Path,
        page: str = "results",
        change: Callable[[], object] | None = None,
        *,
        bench_before: str | None = None,
    ) -> None:
        """`change` revises the run first. If it fails, the run is shown as it was.

        If its bench is no longer the one shown, or `bench_before`, the saved bench is offered that.
        """
        failures: list[Exception] = []
        if change and self._pages.replay:
            bench_before = self._pages.replay.replay.bench.text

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
            if bench_before not in (None, replay.bench.text):
                offer_corrections(self._parent, self._pages, replay.results)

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
        if not self._wiring_accepted(request.bench):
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

        def show(session: "Session") -> None:
            self._pages.show_test(session)
            recall_corrections(self._parent, self._pages, session)
            if (test := self._pages.test) and request.repeats:
                test.earlier.show_run(request.repeats)

        self._start_session(work, show)

    def repeat(self, path: Path) -> None:
        """Set a run's test up again. Once started, it has that run behind its curves."""
        find_benches = bench_finder(self._preferences)

        def work(_task: Task) -> "Repeat":
            from daq.history.repeating import repeat_of

            return repeat_of(path, find_benches())

        def ask(repeat: "Repeat") -> None:
            from gui.history.choosing import ask_which_values

            if (updated := ask_which_values(self._parent, repeat)) is not None:
                store = data_folder() / "files"
                self._run(
                    _("Opening…"),
                    lambda: repeat.drafts(store, updated=updated),
                    lambda drafts: self._in_setup(lambda page: page.repeat(repeat, *drafts)),
                )

        self._search_lab(_("Opening…"), work, ask)

    def show_trend(self, test: "PastTest", tests: Sequence["PastTest"]) -> None:
        units = self._preferences.units

        def work(task: Task) -> "Section":
            from daq.history.charts import trend_section
            from daq.history.trend import pump_trend

            return trend_section(pump_trend(test, tests, task.report), units)

        def show(section: "Section") -> None:
            from gui.history.trend import show_trend

            show_trend(self._parent, section, simulated=test.simulated)

        self._search_lab(_("Reading the pump's tests…"), work, show)

    def watch(self) -> None:
        """Free mode, on a bench that the user is asked for."""

        def ask(benches: "list[SavedBench]") -> None:
            from gui.history.choosing import choose_watched

            if chosen := choose_watched(self._parent, self._preferences, benches):
                self._watch(chosen.bench, chosen.folder, simulate=chosen.simulate)

        find_benches = bench_finder(self._preferences)
        self._search_lab(_("Opening…"), lambda _task: find_benches(), ask)

    def watch_bench(self, bench: "SavedBench") -> None:
        self._watch(bench.path, bench.path.parent, simulate=False)

    def start_demo(self) -> None:
        def work() -> "Session":
            from daq.bench import parse_bench
            from daq.examples import example_text
            from daq.plan import parse_plan
            from daq.session import start_session
            from daq.stream import RealClock

            bench = parse_bench(example_text("demo", "bench.toml"))
            plan = parse_plan(example_text("demo", "plan.toml"))
            path = data_folder() / f"demo-{datetime.now():%Y%m%d-%H%M%S}.h5"
            clock = self._new_clock() or RealClock(speed=_DEMO_SPEED)
            return start_session(bench, plan, path, simulate=True, clock=clock)

        self._start_session(work, lambda session: self._pages.show_test(session, autopilot=True))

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

        self._start_session(work, show)

    def _wiring_accepted(self, bench: "Bench") -> bool:
        from daq.acquisition.wiring import wiring_warnings

        doubts = "\n".join(map(sentence, wiring_warnings(bench)))
        question = _("Start the test anyway?")
        start = _("Start the test")
        return not doubts or confirm(self._parent, question, doubts, start, risky=True)

    def _watch(self, path: Path | None, folder: Path, *, simulate: bool) -> None:
        """With no `path`, the demonstration's bench."""

        def read() -> "Bench":
            from daq.bench import load_bench, parse_bench
            from daq.examples import example_text

            return load_bench(path) if path else parse_bench(example_text("demo", "bench.toml"))

        def begin(bench: "Bench") -> None:
            if path and not simulate:
                self._preferences.remember_bench(path)
            if self._wiring_accepted(bench):
                self._start_session(lambda: self._free_session(bench, folder, simulate), show)

        def show(session: "Session") -> None:
            self._pages.show_test(session)
            recall_corrections(self._parent, self._pages, session)

        self._run(_("Opening…"), read, begin)

    def _free_session(self, bench: "Bench", folder: Path, simulate: bool) -> "Session":
        from daq.forms.expected_results import suggested_run
        from daq.session import watch_session

        title, simulated = bench.sections.pump.model or bench.name, bench.sections.simulated
        run = suggested_run(folder, title, simulated=simulate or simulated)
        return watch_session(bench, run, simulate=simulate, clock=self._new_clock())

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
                self._close_if_open,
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

    def _close_if_open(self, path: Path) -> None:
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

    def _start_session(
        self, work: Callable[[], "Session"], show: Callable[["Session"], None]
    ) -> None:
        """Start a session, unless a test is under way."""
        if not (self.busy or self._pages.test) and self._pages.confirm_leave_table():
            self._pages.close_run()
            self._run(_("Starting the test…"), work, show)

    def _run(self, title: str, work: Callable[[], Result], then: Callable[[Result], None]) -> None:
        """Do `work` in the background, then call `then`. Nothing is done while another runs."""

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

    def _search_lab(
        self, title: str, work: Callable[[Task], Result], then: Callable[[Result], None]
    ) -> None:
        """Search the lab's folders. One may be slow to answer, so the user can give up."""

        def loaded_work(task: Task) -> Result:
            load_screens()
            return work(task)

        if self._lab_search:
            self._lab_search.cancel()
        self._lab_search = run_task(self._parent, loaded_work, then, title=title)

    def _choose(self, title: str, filters: str) -> Path | None:
        if path := open_file(self._parent, title, filters, self._preferences.folder):
            self._preferences.folder = path.parent
        return path

    def _new_clock(self) -> "Clock | None":
        return self._clock() if self._clock else None
