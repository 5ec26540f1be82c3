"""The view that Results open on: the verdict, the curves, the best point and the assumptions."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QLayout, QScrollArea, QWidget

from daq.errors import Remedy
from daq.i18n import _
from daq.report import assumptions as wording
from daq.report.display import Display
from daq.report.key_results import key_results
from daq.report.overview import WORST_FIRST, marked_curves, verdict_lines
from daq.results.assumptions import Assumption
from daq.results.wording import faults_among
from daq.study import Study
from daq.units import DisplayUnits, quantity_name
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, card, column, label, row
from gui.common.wording import for_window
from gui.results.chart_row import ChartRow
from gui.results.revising import settling_field
from gui.results.section_view import banner

_FIRST_ASSUMPTIONS, _FIRST_WARNINGS, _MOST_VERDICTS = 4, 2, 6
_VERDICTS = {True: Status.GOOD, False: Status.BAD, None: Status.WARNING}
_GUARANTEE = Remedy("guarantee.flow", kind="key")


class _Charts(ChartRow):
    """They ask for little height, and take what the rest leaves."""

    def sizeHint(self) -> QSize:
        return QSize(600, 220)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class SummaryView(QScrollArea):
    """`settle_asked` carries the `Remedy` whose field the user wants."""

    settle_asked = Signal(object)
    warnings_asked = Signal()
    sheet_asked = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._shown: tuple[Study, DisplayUnits, bool] | None = None
        self._all_assumptions = False
        self.charts, self._above, self._below = _Charts(), QWidget(), QWidget()
        self._layout = column(self._above, self.charts, self._below)
        self._layout.setStretch(1, 1)
        content = QWidget()
        content.setLayout(self._layout)
        self.setWidget(content)

    def show_study(self, study: Study, units: DisplayUnits, *, testing: bool) -> None:
        """While `testing`, the bench cannot be changed."""
        if self._shown and self._shown[0] is study and self._shown[2] == testing:
            return
        self._shown = study, study.results.display(units), testing
        self.charts.show_charts(
            marked_curves(study, Display(self._shown[1], study.results.simulated))
        )
        self._fill()

    def _fill(self) -> None:
        assert self._shown
        study, units, _testing = self._shown
        above = column(*self._verdicts(study), *self._warnings(study), spacing=4)
        self._above = self._replace(self._above, above)
        below = column(*_key_results(study, units), self._assumptions(study, units))
        self._below = self._replace(self._below, below)

    def _replace(self, old: QWidget, layout: QLayout) -> QWidget:
        new = QWidget()
        new.setLayout(layout)
        self._layout.replaceWidget(old, new)
        old.hide()
        old.deleteLater()
        new.show()
        return new

    def _verdicts(self, study: Study) -> list[QWidget | QLayout]:
        if study.results.bench.sections.guarantee is None:
            words = banner(Status.INFO, _("No verdict: no guarantee point is stated."))
            return [_beside(words, self._settle_button(_("State a guarantee…"), _GUARANTEE))]
        lines = list(verdict_lines(study))
        if len(lines) > _MOST_VERDICTS:
            lines.sort(key=lambda line: WORST_FIRST.index(line[0]))
        shown = [banner(_VERDICTS[met], for_window(text)) for met, text in lines[:_MOST_VERDICTS]]
        if len(lines) > _MOST_VERDICTS:
            shown.append(label(_("The other curves are under “Acceptance”."), "muted"))
        return [*shown]

    def _warnings(self, study: Study) -> list[QLayout]:
        if not (warnings := faults_among(study.warnings)):
            return []
        words = banner(Status.WARNING, "\n".join(map(for_window, warnings[:_FIRST_WARNINGS])))
        buttons = []
        if study.outliers and study.results.header and study.results.bench.typed_channels:
            buttons.append(button(_("Correct it"), self.sheet_asked.emit))
        if len(warnings) > _FIRST_WARNINGS:
            buttons.append(button(_("All the warnings…"), self.warnings_asked.emit))
        return [_beside(words, *buttons)]

    def _assumptions(self, study: Study, units: DisplayUnits) -> QFrame:
        entries = study.assumptions
        hint = _("Not measured. Those that matter most come first.") if entries else _("none")
        heading = row(label(_("Assumptions"), "heading"), ShortLabel(hint, "muted"), spacing=12)
        heading.setStretch(1, 1)
        if (more := len(entries) - _FIRST_ASSUMPTIONS) > 0:
            words = _("Show {count} more").format(count=more)
            fold = _("Show fewer") if self._all_assumptions else words
            heading.addWidget(button(fold, self._fold_assumptions))
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(3)
        shown = entries if self._all_assumptions else entries[:_FIRST_ASSUMPTIONS]
        for at, entry in enumerate(shown):
            value = f"{wording.input_name(entry)}: {wording.value_words(entry, units)}"
            grid.addWidget(label(value, wrap=True), at, 0)
            grid.addWidget(label(_grounds(entry), "muted", wrap=True), at, 1)
            grid.addWidget(self._settler(entry, study), at, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        return card(column(heading, grid, spacing=4), 8)

    def _settler(self, entry: Assumption, study: Study) -> QWidget:
        if (remedy := settling_field(entry.remedy, study.results)) is None:
            reading = entry.remedy.name.removeprefix("channels.")
            return label(_("Measure it: {name}").format(name=quantity_name(reading)), "muted")
        made = self._settle_button(_("State it…"), remedy)
        made.setAccessibleName(wording.input_name(entry))
        return made

    def _settle_button(self, words: str, remedy: Remedy) -> QWidget:
        assert self._shown
        made = button(words, partial(self.settle_asked.emit, remedy))
        if self._shown[2]:
            made.setEnabled(False)
            made.setToolTip(_("The bench can be corrected once the test has ended."))
        return made

    def _fold_assumptions(self) -> None:
        self._all_assumptions = not self._all_assumptions
        self._fill()


def _grounds(entry: Assumption) -> str:
    """Where the value came from, and how much hangs on it."""
    origin = wording.origin_words(entry)
    if entry.alternatives:
        return f"{origin} · {Status.WARNING.symbol} " + _("Unconfirmed; not in the uncertainty")
    if entry.effect:
        return f"{origin} · " + _("Effect: {effect}").format(effect=wording.effect_words(entry))
    return origin


def _beside(words: QWidget, *buttons: QWidget) -> QLayout:
    layout = row(words, *buttons)
    layout.setStretch(0, 1)
    return layout


def _key_results(study: Study, units: DisplayUnits) -> list[QFrame]:
    """The figures of the report's first page. Their headings say which are estimated."""
    table, notes, estimated = key_results(study, units)
    if table is None:
        return []
    *rows, _basis = table.text_rows()
    grid = QGridLayout()
    grid.setHorizontalSpacing(14)
    grid.setVerticalSpacing(0)
    for place, heading in enumerate(table.headings):
        if place in estimated:
            heading = _("{quantity}, estimated").format(quantity=heading)
        grid.addWidget(label(heading, "muted", wrap=True), 0, place)
        grid.setColumnStretch(place, 1)
        for at, texts in enumerate(rows, start=1):
            cell = ShortLabel(texts[place])
            cell.setStyleSheet("font-weight: 600" if place else "")
            grid.addWidget(cell, at, place)
    remarks = label(" ".join(notes), "muted", wrap=True)
    return [card(column(label(table.title, "heading"), grid, remarks, spacing=2), 8)]
