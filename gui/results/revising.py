"""What Results can change in a test: exclusions, and the inputs that settle an assumption."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from daq.bench import Bench, load_bench
from daq.errors import InputError, Remedy
from daq.export.destination import check_destination
from daq.files import whole_file
from daq.i18n import _
from daq.results import Results, edits, load_results
from daq.results.table_exclusions import always_fit_rows, exclude_rows, exclusions_path
from daq.tables import TableOptions
from daq.units import DisplayUnits, quantity_name
from gui.common.dialogs import ask_text, choose, save_file, show_error
from gui.common.tasks import Task, run_task
from gui.results.reading import TableResults

# Readings for which one value may stand in every row of a table.
_STEADY = ("speed", "frequency")


def settling_field(remedy: Remedy, results: Results) -> Remedy | None:
    """The bench key or the table's constant to fill in. None if only a new reading would do."""
    reading = remedy.name.removeprefix("channels.")
    if reading == remedy.name:
        return remedy
    return Remedy("set", f"{reading}=VALUE") if reading in _STEADY and not results.header else None


class Reviser(QObject):
    """`run_edited` carries an `edits.Edit` for the window to apply to the run or the live test.

    `run_bench_asked` carries the key at which the window should open the run's bench.
    `table_revised` carries a table's new results.
    """

    run_edited = Signal(object)
    run_bench_asked = Signal(str)
    table_revised = Signal(object)
    bench_saved = Signal()

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
        self.results: Results | None = None
        #: The text of a table's bench that was changed here, and is in no file.
        self.unsaved_bench = ""

    def exclude(self, numbers: list[int], excluded: bool) -> None:
        if (results := self.results) is None or not numbers:
            return
        reason = self._ask_reason(results, numbers) if excluded else ""
        if reason is None:
            return
        if results.header:
            self.run_edited.emit(edits.exclusion(numbers, reason, excluded=excluded))
            return
        try:
            self.table_revised.emit(exclude_rows(results, numbers, reason, excluded=excluded))
        except InputError as error:
            show_error(self._page, error)

    def always_fit(self, numbers: list[int], fitted: bool) -> None:
        if (results := self.results) is None or not numbers:
            return
        if results.header:
            self.run_edited.emit(edits.always_fit(numbers, fitted=fitted))
            return
        try:
            self.table_revised.emit(always_fit_rows(results, numbers, fitted=fitted))
        except InputError as error:
            show_error(self._page, error)

    def settle(self, remedy: Remedy) -> None:
        """Lead to the field that `remedy` names, and compute again with what is given there."""
        from gui.setup.correction import edit_table_bench

        if (results := self.results) is None:
            return
        options = results.options if isinstance(results, TableResults) else TableOptions()
        if results.header:
            self.run_bench_asked.emit(remedy.name)
        elif remedy.kind == "key":
            if bench := edit_table_bench(self._page, results.bench, remedy.name):
                self._read_again(results, bench, options)
        else:
            role = remedy.value.partition("=")[0]
            words = _("The value for every row of the table, with its unit, such as {unit}.")
            words = words.format(unit=DisplayUnits().unit(role).symbol)
            if text := ask_text(self._page, quantity_name(role), words, _("Use")):
                constants = {**options.constants, role: text}
                self._read_again(results, results.bench, replace(options, constants=constants))

    def confirm_leave(self) -> bool:
        """Offer to save a table's changed bench. False if the user would rather stay."""
        if not (self.unsaved_bench and self.results):
            return True
        title = _("Save the bench of “{name}”?").format(name=self.results.name)
        words = _("The bench was changed here, and is in no file yet.")
        answer = choose(self._page, title, words, [_("Save"), _("Don't save")])
        if answer == 1:
            self._let_bench_go()
        return self.save_bench() if answer == 0 else answer == 1

    def save_bench(self) -> bool:
        """Write the changed bench of a table, so that it can be chosen when that is next opened."""
        assert self.results and self.results.source
        table = self.results.source
        suggested = table.with_name(f"{table.stem}-" + _("bench") + ".toml")
        if (path := save_file(self._page, _("Save the bench"), "TOML (*.toml)", suggested)) is None:
            return False
        try:
            check_destination(path, table, force=True)
            with whole_file(path, force=True) as scratch:
                scratch.write_text(self.unsaved_bench, encoding="utf-8", newline="\n")
            # Says so if a file that the bench names cannot be found from there.
            load_bench(path)
        except InputError as error:
            show_error(self._page, error)
            return False
        self._let_bench_go()
        return True

    def _let_bench_go(self) -> None:
        self.unsaved_bench = ""
        self.bench_saved.emit()

    def _read_again(self, results: Results, bench: Bench, options: TableOptions) -> None:
        def work(_task: Task) -> TableResults:
            assert results.source
            again = load_results(results.source, bench, options)
            return TableResults(**vars(again), options=options)

        def done(again: TableResults) -> None:
            if self.results is results:
                if bench.text != results.bench.text:
                    self.unsaved_bench = bench.text
                self.table_revised.emit(again)

        run_task(self._page, work, done, title=_("Reading the file"))

    def _ask_reason(self, results: Results, numbers: list[int]) -> str | None:
        title = _("Exclude point {number}").format(number=numbers[0])
        if len(numbers) > 1:
            title = _("Exclude these points") + ": " + ", ".join(map(str, numbers))
        words = _("Why? The reason is kept in the run.")
        if results.source and not results.header:
            words = _("Why? The reason is kept in {file}, beside the table.")
            words = words.format(file=exclusions_path(results.source).name)
        return ask_text(self._page, title, words, _("Exclude"))
