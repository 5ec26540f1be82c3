"""Corrections and exclusions made in Results. Each one is saved at once."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from daq.errors import InputError
from daq.i18n import _
from daq.results import Results, edits
from daq.results.table_exclusions import exclude_rows, exclusions_path
from gui.common.dialogs import ask_text, show_error


class Reviser(QObject):
    """`run_edited` carries an `edits.Edit` for the window to apply to the run or the live test.

    `table_revised` carries a table's new results, which are saved already.
    """

    run_edited = Signal(object)
    table_revised = Signal(object)

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
        self.results: Results | None = None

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

    def _ask_reason(self, results: Results, numbers: list[int]) -> str | None:
        title = _("Exclude point {number}").format(number=numbers[0])
        if len(numbers) > 1:
            title = _("Exclude these points") + ": " + ", ".join(map(str, numbers))
        words = _("Why? The reason is kept in the run.")
        if results.source and not results.header:
            words = _("Why? The reason is kept in {file}, beside the table.")
            words = words.format(file=exclusions_path(results.source).name)
        return ask_text(self._page, title, words, _("Exclude"))
