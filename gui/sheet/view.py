"""The data sheet with its buttons. Typing and pasting become edits for the page to apply."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame

from daq.errors import InputError
from daq.i18n import _
from daq.procedure import parse_typed
from daq.procedure.pasted import Row, parse_pasted
from daq.procedure.typed import query_corrected
from daq.report.data_sheet import corrections_table, data_sheet
from daq.results import Results, edits
from daq.results.outliers import SuspectReading
from daq.stream.wording import describe_event
from daq.units import DisplayUnits
from gui.common.clipboard import copy_rows
from gui.common.dialogs import confirm, tell
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, column, label, row, set_tip, show_status
from gui.common.wording import sentence, with_fields
from gui.sheet.grid import Grid

_Content = tuple[Results, DisplayUnits, Sequence[SuspectReading], Mapping[str, float | None] | None]
_MOST_QUESTIONS = 8


class SheetView(QFrame):
    """`edited` carries an `edits.Edit`; `rows_pasted`, the readings of new points.

    `finished` says that the keyboard is no longer needed here.
    """

    edited = Signal(object)
    rows_pasted = Signal(object)
    finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._content: _Content | None = None
        self._stale = False
        self.grid, self.refusal = Grid(), label(wrap=True)
        self.refusal.hide()
        hint = ShortLabel(role="muted")
        hint.setText(_("Double-click a reading to correct it."))
        self._undo = button(_("Undo"), self.undo)
        self._history = button(_("Corrections…"), self._tell_corrections)
        buttons = (
            self._undo,
            button(_("Paste"), self.paste),
            button(_("Copy"), self.copy),
            self._history,
        )
        for each in buttons:
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        heading = row(label(_("Data sheet"), "heading"), hint, *buttons, spacing=6)
        heading.setStretch(1, 1)
        layout = column(heading, self.refusal, self.grid, spacing=4)
        layout.setContentsMargins(10, 6, 10, 6)
        self.setLayout(layout)
        # Queued, so that a question is not asked while the cell's editor is still closing.
        self.grid.entered.connect(self._enter, Qt.ConnectionType.QueuedConnection)
        self.grid.editing_ended.connect(self._end_editing)
        self.grid.copy_asked.connect(self.copy)
        self.grid.paste_asked.connect(self.paste)
        self.grid.undo_asked.connect(self.undo)

    def present(
        self,
        results: Results,
        units: DisplayUnits,
        queries: Sequence[SuspectReading] = (),
        next_row: Mapping[str, float | None] | None = None,
    ) -> None:
        """With a `next_row`, the test is under way. An open cell is left alone until it closes."""
        if self._content and self._content[0].source != results.source:
            self.refusal.hide()
        self._content, self._stale = (results, units, queries, next_row), self.grid.is_editing
        if not self._stale:
            self.grid.present(data_sheet(results, units), queries, next_row)
        last = edits.last_undoable(results.events)
        self._undo.setEnabled(last is not None)
        set_tip(self._undo, sentence(describe_event(last)) if last else "")
        self._history.setEnabled(bool(corrections_table(results).rows))

    def refuse(self, text: str) -> None:
        """The words stay until an edit is accepted."""
        show_status(self.refusal, Status.WARNING, sentence(text))
        self.refusal.show()

    def undo(self) -> None:
        if self._undo.isEnabled():
            self._send(edits.undo)

    def copy(self) -> None:
        """The chosen cells if there are several, or else the whole sheet with its headings."""
        if (sheet := self.grid.sheet) is None or self._content is None:
            return
        table, chosen = sheet.table, self.grid.selectedIndexes()
        rows = sorted({index.row() for index in chosen if index.row() < len(table.rows)})
        columns = sorted({index.column() for index in chosen})
        mark = [_("SIMULATED")] if self._content[0].simulated else []
        if len(chosen) > 1 and rows:
            copy_rows([[table.rows[at][column] for column in columns] for at in rows])
        else:
            copy_rows([[*table.headings, *mark], *table.rows])

    def paste(self) -> None:
        """From the chosen cell on. Rows past the last point are new points."""
        if (sheet := self.grid.sheet) is None or self._content is None:
            return
        bench, chosen = self._content[0].bench, self.grid.selectedIndexes()
        first_row = min((index.row() for index in chosen), default=len(sheet.rows))
        first_column = max(min((index.column() for index in chosen), default=0) - 1, 0)
        headings = sheet.table.headings[1 : 1 + len(sheet.dials)]
        numbers = [each.number for each in sheet.rows[first_row:]]
        try:
            text = QGuiApplication.clipboard().text()
            rows = parse_pasted(text, bench, headings, first_column=first_column)
            corrected = {
                (number, name): raw
                for number, readings in zip(numbers, rows, strict=False)
                for name, raw in readings.items()
                if number is not None
            }
            self._apply(corrected, rows[len(numbers) :])
        except InputError as error:
            self.refuse(_("Nothing was pasted. {why}").format(why=sentence(with_fields(error))))

    def _enter(self, number: int, name: str, text: str) -> None:
        assert self._content
        bench = self._content[0].bench
        try:
            self._apply({(number, name): parse_typed(bench.channels[name], text, bench)})
        except InputError as error:
            self.refuse(_("Not corrected. {why}").format(why=sentence(with_fields(error))))

    def _apply(self, corrected: edits.Readings, added: Sequence[Row] = ()) -> None:
        assert self._content
        results, _units, _queries, next_row = self._content
        if added and next_row is None:
            cause = _(
                "a finished test takes no new points; choose the cell where the rows should start"
            )
            raise InputError(cause, code="paste_past_end")
        new = {
            (number, name): raw
            for number, readings in enumerate(added, start=len(results.points) + 1)
            for name, raw in readings.items()
        }
        if doubts := query_corrected(results.bench, {**corrected, **new}):
            words = "\n".join(doubts[:_MOST_QUESTIONS])
            if not confirm(self, _("Check the readings"), words, _("Keep"), risky=True):
                return
        if corrected:
            self._send(edits.correction(corrected))
        if added:
            self.refusal.hide()
            self.rows_pasted.emit(added)
            self.finished.emit()

    def _send(self, edit: edits.Edit) -> None:
        self.refusal.hide()
        self.edited.emit(edit)
        self.finished.emit()

    def _end_editing(self) -> None:
        if self._stale and self._content:
            self.present(*self._content)
        self.finished.emit()

    def _tell_corrections(self) -> None:
        assert self._content
        rows = corrections_table(self._content[0]).text_rows()
        words = _("{date}  Point {point}, {name}: {old} → {new}  {reason}")
        keys = ("date", "point", "name", "old", "new", "reason")
        lines = (words.format_map(dict(zip(keys, cells, strict=True))).strip() for cells in rows)
        tell(self, _("Corrected readings"), "\n".join(lines))
