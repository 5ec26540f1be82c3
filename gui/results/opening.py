"""A table's preview, in which the guessed columns and units can be corrected."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QDialog, QFrame, QScrollArea, QWidget

from daq.errors import InputError
from daq.export.destination import check_destination
from daq.i18n import _
from daq.importing import Imported
from daq.results import Results
from daq.tables import Preview, TableOptions, load_mapping
from daq.units import find_unit
from gui.common import dialogs
from gui.common.dialogs import problem_words
from gui.common.filters import run_filter
from gui.common.preferences import Preferences
from gui.common.tasks import Task, run_task
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, card, column, label, row, show_status
from gui.common.wording import for_window
from gui.results.fields import Choice, FileChoice, Number, Text, date_order, titled
from gui.results.latest import Latest
from gui.results.preview_views import Columns, Constants, Grid, constant_lines, roles_by_letter
from gui.results.reading import Reading, TableKind

_ENCODINGS = ("utf-8", "cp1252", "cp850", "utf-16")
_MESSAGE_LINES = 8
_SIZE = QSize(1320, 680)
# Room for the title bar and the frame.
_FRAME = QSize(24, 48)
_TOML = "TOML (*.toml)"


def open_table(
    parent: QWidget,
    path: Path,
    preferences: Preferences,
    on_results: Callable[[Results], object],
    on_run: Callable[[Path], object],
    before_import: Callable[[Path], object] | None = None,
) -> None:
    """Readings go to `on_results`. A time log is made into a run, whose path goes to
    `before_import` before it is written, and to `on_run` afterwards."""
    dialog = TableDialog(parent, path, preferences)
    if before_import:
        dialog.importing.connect(before_import)
    outcome = dialog.outcome if dialogs.run_dialog(dialog) else None
    dialog.deleteLater()
    if isinstance(outcome, Imported):
        text = _("Rows: {rows}. Steady points: {points}.")
        lines = [text.format(rows=outcome.rows, points=outcome.points), *outcome.warnings]
        title = _("Saved {path}").format(path=outcome.path.name)
        dialogs.tell(parent, title, "\n".join(map(for_window, lines)), Status.GOOD)
        on_run(outcome.path)
    elif outcome:
        on_results(outcome)


class TableDialog(QDialog):
    importing = Signal(object)

    def __init__(self, parent: QWidget, path: Path, preferences: Preferences) -> None:
        super().__init__(parent)
        self._path, self._preferences = path, preferences
        self._preview, self._guessed = Preview(), False
        self._roles: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self.outcome: Results | Imported | None = None
        self.setWindowTitle(_("Open a table"))
        self._make_fields()
        self._lay_out()
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - _FRAME))
        self._refresh()

    def _make_fields(self) -> None:
        automatic = _("Automatic"), None
        self.kind: Choice[TableKind] = Choice(
            [(_("One point a row"), "readings"), (_("A time log"), "log")]
        )
        self.sheet: Choice[str | None] = Choice([automatic])
        self.sheet.setMaximumWidth(180)
        such_as = _("e.g. {example}")
        self.rows, self.cells = (Text(such_as.format(example=e), 70) for e in ("5-12", "B3:H20"))
        self.decimal: Choice[str | None] = Choice([automatic, ("1,5", ","), ("1.5", ".")])
        self.encoding: Choice[str | None] = Choice([automatic, *((e, e) for e in _ENCODINGS)])
        self.dates = date_order()
        self.window_length = Number(find_unit("s"), _("Automatic"))
        self.bench = FileChoice(self._preferences, _TOML, _("None: no bores, heights or motor"))
        self.grid, self.columns, self.constants = Grid(), Columns(), Constants()
        self.constants.changed.connect(self._refresh)
        for field in (self.rows, self.cells, self.decimal, self.encoding, self.dates, self.bench):
            field.changed.connect(self._refresh)
        self.kind.changed.connect(self._start_again)
        self.sheet.changed.connect(self._start_again)
        self.columns.role_chosen.connect(self._choose_role)
        self.columns.unit_chosen.connect(self._choose_unit)

    def _lay_out(self) -> None:
        fields: dict[str, QWidget] = {
            _("The file is"): self.kind,
            _("Sheet"): self.sheet,
            _("Rows"): self.rows,
            _("Range"): self.cells,
            _("Decimal mark"): self.decimal,
            _("Encoding"): self.encoding,
            _("Dates"): self.dates,
            _("Steady for"): self.window_length,
        }
        self._latest, self._message = Latest(), label(role="banner", wrap=True)
        self._messages = QScrollArea(widgetResizable=True)
        self._messages.setFrameShape(QFrame.Shape.NoFrame)
        self._messages.setWidget(self._message)
        self._latest.cancelled.connect(self.reject)
        self._open = button(_("Open"), self._accept, "primary")
        self._save = button(_("Save mapping…"), self._save_mapping)
        self._columns_card = card(column(self.columns), 4)
        self._suggest = button(_("Fill in the guesses"), self._take_answers)
        cells = card(column(self.grid), 4)
        self.bench.setAccessibleName(_("Bench"))
        layout = column(
            row(
                ShortLabel(self._path.name, "heading"), None, label(_("Bench"), "muted"), self.bench
            ),
            row(*(titled(title, field) for title, field in fields.items()), None, spacing=12),
            cells,
            self._columns_card,
            self.constants,
            self._messages,
            row(
                button(_("Load mapping…"), self._load_mapping),
                self._save,
                self._latest,
                None,
                self._suggest,
                self._open,
                button(_("Cancel"), self.reject),
            ),
        )
        layout.setStretchFactor(cells, 1)
        layout.setContentsMargins(14, 12, 14, 12)
        self.setLayout(layout)

    def _reading(self) -> Reading:
        options = TableOptions(
            sheet=self.sheet.value,
            rows=self.rows.text().strip() or None,
            cells=self.cells.text().strip() or None,
            columns=dict(self._roles),
            units=dict(self._units),
            decimal=self.decimal.value,
            encoding=self.encoding.value,
            date_order=self.dates.value,
            constants=dict(self.constants.given),
        )
        kind = self.kind.value if self._guessed else None
        return Reading(self._path, kind, options, self.bench.path)

    def _start_again(self) -> None:
        self._roles, self._units, self._guessed = {}, {}, True
        self._refresh()

    def _refresh(self) -> None:
        self._open.setEnabled(False)
        self._save.setEnabled(False)
        self._suggest.setEnabled(False)
        self.columns.blockSignals(True)
        self._say(Status.INFO, [_("Reading the file")])
        self._latest.run(self._reading().preview, self._show, self._fail)

    def _show(self, outcome: tuple[TableKind, Preview]) -> None:
        kind, preview = outcome
        self._preview, self._guessed = preview, True
        self.kind.choose(kind)
        if preview.sheets:
            self.sheet.offer([(_("Automatic"), None), *((name, name) for name in preview.sheets)])
        self.sheet.setEnabled(self.sheet.count() > 1)
        self.encoding.setEnabled(not preview.sheets)
        self.dates.setEnabled(kind == "log")
        self.window_length.setEnabled(kind == "log")
        self.grid.show_preview(preview)
        self.columns.show_preview(preview, self._units)
        self.columns.blockSignals(False)
        self._columns_card.setVisible(bool(preview.account.entries))
        self.constants.show_value()
        self._suggest.setEnabled(bool(preview.account.answers))
        self._open.setText(_("Import…") if kind == "log" else _("Open"))
        self._open.setEnabled(not preview.problems)
        self._save.setEnabled(not preview.problems)
        ready = _("Ready. Rows to read: {rows}.").format(rows=len(preview.lines))
        if preview.turned:
            ready = _("Ready. Columns to read: {count}.").format(count=len(preview.lines))
        if preview.problems:
            self._say(
                Status.BAD,
                list(map(for_window, preview.account.questions))
                or [problem_words(each, self._path) for each in preview.problems],
            )
        else:
            status = Status.WARNING if preview.warnings else Status.GOOD
            self._say(status, [ready, *map(for_window, preview.warnings), *constant_lines(preview)])

    def _fail(self, error: Exception) -> None:
        self.columns.blockSignals(False)
        self._say(Status.BAD, [problem_words(error, self._path)])

    def _say(self, status: Status, lines: list[str]) -> None:
        """The messages take the room that they need from the cells, and scroll past a limit."""
        show_status(self._message, status, "\n".join(lines))
        most = min(_MESSAGE_LINES * self.fontMetrics().lineSpacing() + 20, self.height() // 4)
        self._messages.setFixedHeight(min(self._message.heightForWidth(self.width() - 48), most))

    def _choose_role(self, letter: str, role: str) -> None:
        roles = roles_by_letter(self._preview)
        if (old := roles.pop(letter, "")) == role:
            return
        if old in self._preview.roles:
            self._roles[old] = ",".join(self._name(x) for x, held in roles.items() if held == old)
            self._units.pop(old, None)
        if role:
            self._roles[role] = self._name(letter)
            self._units.pop(role, None)
        self._refresh()

    def _name(self, letter: str) -> str:
        """By its header if it can be: the letter H would find a column headed “H (m)” first."""
        headers = {entry.letter: entry.header for entry in self._preview.account.entries}
        unique = list(headers.values()).count(headers[letter]) == 1
        return headers[letter] if unique and headers[letter].strip(" -") else letter

    def _choose_unit(self, role: str, symbol: str) -> None:
        self._units.pop(role, None)
        if role and symbol:
            self._units[role] = symbol
        self._refresh()

    def _take_answers(self) -> None:
        self._apply(self._reading().options.answered(self._preview.account.answers))

    def _load_mapping(self) -> None:
        if file := dialogs.open_file(self, _("Load mapping…"), _TOML, self._path.parent):
            self._latest.run(lambda: load_mapping(file), self._apply, self._fail)

    def _apply(self, options: TableOptions) -> None:
        self._roles, self._units = dict(options.columns), dict(options.units)
        self.constants.given = dict(options.constants)
        self.rows.setText(options.rows or self.rows.text())
        self.cells.setText(options.cells or "")
        for field, value in ((self.sheet, options.sheet), (self.encoding, options.encoding)):
            known = [field.itemText(at) for at in range(1, field.count())]
            names = dict.fromkeys(filter(None, [*known, value]))
            field.offer([(_("Automatic"), None), *((name, name) for name in names)])
            field.choose(value)
        self.decimal.choose(options.decimal)
        self.dates.choose(options.date_order)
        self._refresh()

    def _save_mapping(self) -> None:
        suggested = self._path.with_name(f"{self._path.stem}-mapping.toml")
        if (file := dialogs.save_file(self, _("Save mapping…"), _TOML, suggested)) is None:
            return
        reading, saved = self._reading(), _("Saved {path}").format(path=file.name)

        def work(_task: Task) -> None:
            check_destination(file, reading.path, force=True)
            check_destination(file, reading.bench_file, force=True)
            reading.save_mapping(file)

        run_task(self, work, lambda _none: self._say(Status.GOOD, [saved]), on_error=self._fail)

    def _accept(self) -> None:
        reading = self._reading()
        if reading.kind != "log":
            self._latest.run(reading.results, self._finish, self._fail)
            return
        try:
            window = self.window_length.value()
        except InputError as error:
            self._fail(error)
            return
        suggested, title = self._path.with_suffix(".h5"), _("Importing the log")
        if run := dialogs.save_file(self, _("Save the run"), run_filter(), suggested):
            self.importing.emit(run)
            run_task(
                self,
                lambda task: reading.import_to(run, window, task.report),
                self._finish,
                title=title,
                on_error=self._fail,
            )

    def _finish(self, outcome: Results | Imported) -> None:
        self.outcome = outcome
        self.accept()
