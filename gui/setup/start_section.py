"""The last page: what this bench will give, and starting the test."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QLineEdit,
    QRadioButton,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from daq.bench import Bench
from daq.config import KeyPath
from daq.forms import bench_fields
from daq.forms.expected_results import ExpectedResults, expected_results, suggested_run
from daq.forms.probing import connected_alone, connected_channels
from daq.history.repeating import Repeat
from daq.i18n import N_, _
from daq.plan import Plan
from daq.units import quantity_name
from gui.common.dialogs import confirm, save_file
from gui.common.filters import run_filter
from gui.common.preferences import Preferences
from gui.common.tasks import run_task
from gui.common.theme import Status
from gui.common.widgets import ShortLabel, button, card, column, label, row, show_status
from gui.common.wording import sentence
from gui.setup.cells import grid, group
from gui.setup.editing import Editing
from gui.setup.probe_panel import ProbePanel
from gui.setup.section import Part, Section

_POSITIONS = ("sweeps", 0, "positions")
_MOST_POSITIONS = 1000


@dataclass(frozen=True)
class StartRequest:
    """With no `plan` the channels are only recorded. `force` allows replacing `run_path`.

    `repeats` is the earlier run that this test does again.
    """

    bench: Bench
    plan: Plan | None
    run_path: Path
    simulate: bool
    about: Mapping[str, str]
    force: bool
    repeats: Path | None = None


class StartSection(Section):
    title = N_("Review and start")
    intro = N_("Check what this bench will give, then start. A simulated test needs no pump.")

    #: A `StartRequest`.
    requested = Signal(object)
    mend_requested = Signal()

    def __init__(self, editing: Editing, preferences: Preferences) -> None:
        super().__init__(editing)
        self._preferences = preferences
        self._named = False
        self._connections: ProbePanel | None = None
        self._empty: QWidget | None = None
        self._agreed: Path | None = None
        self._folder: Path | None = None
        self._requested: Path | None = None
        self._repeat: Repeat | None = None
        self.operator, self.name = QLineEdit(), QLineEdit()
        self.name.textEdited.connect(lambda text: setattr(self, "_named", bool(text)))
        self._real = QRadioButton(_("Real test"))
        self._simulated = QRadioButton(_("Simulated, for practice"))
        self._real.setChecked(True)
        self._unplanned = QCheckBox(_("Only record, with no plan"))
        self.saves = QCheckBox(_("Save the bench and the plan too"))
        self.saves.setChecked(True)
        self.positions = QSpinBox(minimum=1, maximum=_MOST_POSITIONS)
        self.positions.setKeyboardTracking(False)
        self.positions.valueChanged.connect(self._set_positions)
        self._positions_row = QWidget()
        self._where, self._obstacle = ShortLabel(role="muted"), label(role="banner", wrap=True)
        self._mend = button(_("Show me"), self.mend_requested.emit)
        self._start = button(_("Start the test"), self._request, "primary")
        self._start.setMinimumHeight(44)
        self.body.addWidget(self._panel())
        for changed in (self._simulated.toggled, self._unplanned.toggled):
            changed.connect(self.rebuild)

    @property
    def problems(self) -> Mapping[KeyPath, str]:
        return {}

    @property
    def folder(self) -> Path:
        bench = self.editing.bench.path
        return self._folder or (bench.parent if bench else self._preferences.folder)

    @property
    def _has_simulated_instruments(self) -> bool:
        return self.draft.get(("simulated",)) is True

    def build(self) -> Iterable[Part]:
        holder, self._cards = QWidget(), column(spacing=12)
        holder.setLayout(self._cards)
        self._empty = holder
        if self._requested and self._requested.exists():
            self._named, self._requested = False, None
        self._suggest_name()
        served = self._has_simulated_instruments
        self._real.setText(
            _("Simulated, reading the mock instruments") if served else _("Real test")
        )
        if self._repeat:
            words = _("This test repeats {name}.").format(name=self._repeat.run.stem)
            yield card(column(label(words, wrap=True)), 14)
        self._connections = None
        if (connected := connected_channels(self.draft)) and not self._simulated.isChecked():
            alone = partial(connected_alone, self.draft, self.draft.folder)
            action = _("Test the connections")
            self._connections = ProbePanel(self.editing, alone, connected, action=action)
            self._connections.mended.connect(self.rebuild)
            yield group(_("Connections"), self._connections)
        if self.draft.path is None:
            name = self.cell(bench_fields()["name"])
            name.editor.edited.connect(self._suggest_name)
            yield card(grid([name], 1), 14)
        yield holder

    def entered(self) -> None:
        # An example's or an old file's ports may be another machine's: those wait for the button.
        if self._connections and self.editing.has_cables:
            self._connections.watch()

    def _suggest_name(self) -> None:
        if not self._named:
            title = str(self.draft.get(("pump", "model")) or self.draft.get(("name",), ""))
            simulated = self._simulated.isChecked() or self._has_simulated_instruments
            run = suggested_run(self.folder, title, simulated=simulated)
            self.name.setText(run.name)
            self.name.setCursorPosition(0)

    def take_place_of(self, other: "StartSection") -> None:
        self._named, self._folder = other._named, other._folder
        self._agreed, self._requested = other._agreed, other._requested
        self._repeat = other._repeat
        self.operator.setText(other.operator.text())
        self.name.setText(other.name.text())
        self.saves.setChecked(other.saves.isChecked())
        self._unplanned.setChecked(other._unplanned.isChecked())
        self._simulated.setChecked(other._simulated.isChecked())
        self.rebuild()

    def repeat(self, repeat: Repeat) -> None:
        """The new run holds the bench and the plan, so copies of them would only pile up."""
        self._repeat, self._folder = repeat, repeat.run.parent
        self.saves.setChecked(False)
        self._unplanned.setChecked(not repeat.planned)
        self._simulated.setChecked(repeat.simulated)
        self.rebuild()

    def take_focus(self, name: str = "") -> None:
        self.operator.setFocus()

    def refresh(self) -> None:
        if holder := self._empty:
            self._empty = None
            self._fill(holder)
        obstacle = self._what_stops_it()
        show_status(self._obstacle, Status.BAD, obstacle)
        self._obstacle.setVisible(bool(obstacle))
        self._mend.setVisible(bool(obstacle))
        self._start.setEnabled(not obstacle)
        self._where.setText(str(self.folder))
        self._show_positions()

    def _show_positions(self) -> None:
        """A plan that is only so many valve positions needs no page of its own."""
        plan = self.editing.plan
        count = plan.get(_POSITIONS) if self._plan and plan.positions(("sweeps",)) == [0] else None
        self._positions_row.setVisible(isinstance(count, int))
        if isinstance(count, int) and not self.positions.hasFocus():
            with QSignalBlocker(self.positions):
                self.positions.setValue(count)

    def _set_positions(self, count: int) -> None:
        self.editing.plan.set(_POSITIONS, count)
        self.rebuild()

    @property
    def _plan(self) -> Plan | None:
        return None if self._unplanned.isChecked() else self.editing.plan.parsed

    def _fill(self, holder: QWidget) -> None:
        bench, plan, cards = self.editing.bench.parsed, self._plan, self._cards

        def show(found: ExpectedResults) -> None:
            for part in _expected_cards(found):
                cards.addWidget(part)

        if bench:
            run_task(holder, lambda _task: expected_results(bench, plan), show)
            self.operator.setPlaceholderText(bench.sections.report.operator)
        else:
            words = label(_("This is worked out once the errors are mended."), "muted", wrap=True)
            cards.addWidget(group(_("Results from this bench"), words))

    def _panel(self) -> QFrame:
        browse = button(_("Browse…"), self._browse)
        words = _("Number of valve positions")
        self.positions.setAccessibleName(words)
        self._positions_row.setLayout(row(label(words), None, self.positions))
        choices = QWidget()
        choices.setLayout(
            column(
                column(self._real, self._simulated, spacing=4),
                column(label(_("Operator")), self.operator, spacing=3),
                column(label(_("File of the run")), row(self.name, browse), self._where, spacing=3),
                self._positions_row,
                column(self._unplanned, self.saves, spacing=4),
                None,
                spacing=8,
            )
        )
        # On a low screen the choices scroll, and the button that starts stays in sight.
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(choices)
        scroller.viewport().setAutoFillBackground(False)
        choices.setAutoFillBackground(False)
        panel = card(column(scroller, self._obstacle, self._mend, self._start, spacing=8), 12)
        panel.setFixedWidth(380)
        return panel

    def _what_stops_it(self) -> str:
        bench = self.editing.bench.parsed
        if bench is None:
            return _("The bench has errors to mend.")
        if not (bench.live_channels or bench.typed_channels):
            return _("The bench has no channels yet.")
        if self._unplanned.isChecked():
            return "" if bench.live_channels else _("Recording needs a connected channel.")
        return "" if self._plan else _("The plan has errors to mend.")

    def _browse(self) -> None:
        suggested = self.folder / (self.name.text() or "run.h5")
        if path := save_file(self, _("File of the run"), run_filter(), suggested):
            self._folder, self._named = path.parent, True
            self._agreed = path if path.exists() else None
            self.name.setText(path.name)
            self.refresh()

    def _request(self) -> None:
        self.positions.interpretText()
        if not self.name.text().strip():
            self._named = False
            self.rebuild()
        self.editing.check(self._send)

    def _send(self) -> None:
        if (bench := self.editing.bench.parsed) is None or self._what_stops_it():
            return
        if not self._readings_accepted():
            return
        name = self.name.text().strip()
        path = self.folder / (name if name.lower().endswith(".h5") else f"{name}.h5")
        force = path.exists()
        if force and path != self._agreed and not self._confirm_replacing(path):
            return
        self._agreed, self._requested = None, path
        about = {"operator": operator} if (operator := self.operator.text().strip()) else {}
        simulate = self._simulated.isChecked()
        repeats = None
        if self._repeat and self._repeat.run != path:
            repeats, about = self._repeat.run, about | self._repeat.about
        self.requested.emit(StartRequest(bench, self._plan, path, simulate, about, force, repeats))

    def _readings_accepted(self) -> bool:
        rows = self._connections.rows if self._connections else []
        names = ", ".join(quantity_name(each.channel) for each in rows if each.disagrees)
        words = _("These do not agree with the display, so the results may be wrong: {names}.")
        title = _("Start the test anyway?")
        return not names or confirm(self, title, words.format(names=names), _("Start"), risky=True)

    def _confirm_replacing(self, path: Path) -> bool:
        title = _("Replace “{name}”?").format(name=path.name)
        return confirm(self, title, _("The test in it will be lost."), _("Replace"), risky=True)


def _expected_cards(found: ExpectedResults) -> Iterable[QWidget]:
    # The units come first: a wrong one is the mistake that this page can best catch.
    if found.readings:
        yield group(_("Readings"), label("\n".join(found.readings), wrap=True))
    if found.assumptions:
        how = label(_("To give the real figures, open “More”."), "muted", wrap=True)
        yield group(_("Assumptions"), label("\n".join(found.assumptions), wrap=True), how)
    lines = []
    for name, reason in sorted(found.results.items(), key=lambda item: bool(item[1])):
        lines.append(label(wrap=True))
        words = f"{quantity_name(name)}: {reason}" if reason else quantity_name(name)
        show_status(lines[-1], Status.IDLE if reason else Status.GOOD, words)
    yield group(_("Results from this bench"), column(*lines, spacing=4))
    if found.notes:
        notes = [label(wrap=True) for _note in found.notes]
        for line, note in zip(notes, found.notes, strict=True):
            show_status(line, Status.WARNING, sentence(note))
        yield group(_("Good to know"), column(*notes, spacing=4))
    if found.steps:
        steps = _("Steps: {count}").format(count=found.steps)
        how = label(_("To change the steps, open “More”."), "muted", wrap=True)
        yield group(_("Plan"), label(steps), how)
