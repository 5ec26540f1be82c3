"""The set-up screen: a bench and a plan, their files, and the request to start."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QWidget

from daq.bench import Bench
from daq.errors import InputError
from daq.forms import Draft, new_drafts, open_drafts, open_plan
from daq.forms.readings import add_dials
from daq.history.repeating import Repeat
from daq.i18n import _
from daq.plan import Plan
from gui.common.dialogs import choose, confirm, open_file, save_file, show_error
from gui.common.preferences import Preferences
from gui.common.widgets import ShortLabel, button, column, row
from gui.setup import rig_sections as rig, saving
from gui.setup.channels_section import ChannelsSection
from gui.setup.editing import Editing
from gui.setup.equipment_section import EquipmentSection
from gui.setup.guide import Guide
from gui.setup.instruments_section import InstrumentsSection
from gui.setup.plan_section import PlanSection
from gui.setup.pump_section import PumpSection
from gui.setup.readings_section import ReadingsSection
from gui.setup.section import Section
from gui.setup.start_section import StartRequest, StartSection

_SECTIONS = (
    EquipmentSection,
    InstrumentsSection,
    ReadingsSection,
    rig.SiteSection,
    PumpSection,
    rig.MotorSection,
    rig.TapsSection,
    ChannelsSection,
    rig.DriveSection,
    rig.StudiesSection,
    rig.ReportSection,
    PlanSection,
    StartSection,
)


class SetupPage(QWidget):
    #: A `StartRequest`. No port is held when it is sent.
    start_requested = Signal(object)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self._layout = column()
        self.setLayout(self._layout)
        self.editing = Editing(self, *new_drafts(None), preferences.units)
        self.editing.checked.connect(self._show_file)
        self._build(0)
        shortcut = QShortcut(QKeySequence.StandardKey.Save, self)
        shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        shortcut.activated.connect(self.save)
        preferences.changed.connect(self._follow)

    def new(self, example: str | None) -> None:
        """Begin from a copy of an example, or from an empty bench."""
        self._load(*new_drafts(example), _SECTIONS.index(rig.SiteSection) if example else 0)
        # Every figure of an example is there to be replaced.
        self.guide.more.toggle.setChecked(example is not None)

    def open(self, bench_path: Path) -> None:
        """Raises `InputError` if it is not TOML at all; other errors show at their fields."""
        self._load(*open_drafts(Path(bench_path)), _SECTIONS.index(StartSection))
        self._preferences.remember_bench(Path(bench_path))
        self.editing.check(self._show_any_problem)

    def repeat(self, repeat: Repeat, bench: Draft[Bench], plan: Draft[Plan]) -> None:
        """An earlier test's bench and plan, ready to start in its folder."""
        self._load(bench, plan, len(self.guide.sections) - 1)
        self._start.repeat(repeat)
        self.editing.check(self._show_any_problem)

    def reload_bench(self, path: Path) -> None:
        """Follow a bench file that has been corrected, unless it is being edited here."""
        if self.editing.bench.path == path and not self.editing.bench.changed:
            self.editing.bench = open_drafts(path)[0]
            self._build_again()

    def confirm_leave(self) -> bool:
        """Offer to save any changes. False if the user would rather stay."""
        if not (self.editing.bench.changed or self.editing.plan.changed):
            return True
        title = _("Save the changes to the bench and the plan?")
        answer = choose(self, title, "", [_("Save"), _("Don't save")])
        return self.save() if answer == 0 else answer == 1

    def save(self, *, anew: bool = False) -> bool:
        folder = self._preferences.folder
        return self._save(saving.ask_targets(self, self.editing, folder, anew=anew))

    def showEvent(self, event: QShowEvent) -> None:
        # Coming back from a test, the name suggested for the run is taken.
        if not event.spontaneous() and self.guide.current is self._start:
            self._start.rebuild()

    def _show_any_problem(self) -> None:
        if self.editing.bench.problems or self.editing.plan.problems:
            self.guide.go_to_problem(0)

    def _save(self, targets: list[saving.Target]) -> bool:
        if saved := saving.save(self, targets):
            self._preferences.folder = targets[0][1].parent
            if bench := self.editing.bench.path:
                self._preferences.remember_bench(bench)
        self.guide.current.rebuild()
        return saved

    def _load(self, bench: Draft[Bench], plan: Draft[Plan], position: int) -> None:
        self.editing.bench, self.editing.plan = bench, plan
        self.editing.has_cables = False
        self._build(position)

    def _build(self, position: int) -> None:
        if (item := self._layout.takeAt(0)) and (old := item.widget()):
            self.editing.checked.disconnect(self.guide.show_checked)
            old.hide()
            old.setParent(None)
            old.deleteLater()
        self.editing.units = self._preferences.units
        self._plan = PlanSection(self.editing)
        self._plan.open_requested.connect(self._open_plan)
        self._plan.save_requested.connect(self._save_plan)
        self._start = StartSection(self.editing, self._preferences)
        self._start.requested.connect(self._request)
        readings = _SECTIONS.index(ReadingsSection)
        self._start.mend_requested.connect(lambda: self.guide.go_to_problem(readings))
        equipment = EquipmentSection(self.editing, self._preferences)
        equipment.dials_chosen.connect(self._with_dials)
        equipment.instruments_chosen.connect(self._with_instruments)
        equipment.open_requested.connect(self._open)
        equipment.bench_chosen.connect(self._open)
        between = (each(self.editing) for each in _SECTIONS[1:-2])
        sections = [equipment, *between, self._plan, self._start]
        self._file = ShortLabel(role="muted")
        files = row(button(_("Open…"), self._open), button(_("Save"), self.save), spacing=6)
        save_as = button(_("Save as…"), lambda: self.save(anew=True))
        self.guide: Guide = Guide(
            self.editing, sections, below=[self._file, files, save_as], essential=self._is_essential
        )
        self._layout.addWidget(self.guide)
        self.guide.show()
        self.guide.go(position)

    def _is_essential(self, section: Section) -> bool:
        if isinstance(section, InstrumentsSection):
            return self.editing.has_cables or section.filled
        return isinstance(section, EquipmentSection | ReadingsSection | StartSection)

    def _with_dials(self) -> None:
        self.editing.has_cables = False
        add_dials(self.editing.bench)
        self.guide.show_section(self.guide.sections[_SECTIONS.index(ReadingsSection)])

    def _with_instruments(self) -> None:
        self.editing.has_cables = True
        self.guide.show_section(self.guide.sections[_SECTIONS.index(InstrumentsSection)])

    def _follow(self, preference: str) -> None:
        if preference in ("language", "units"):
            # The main window has yet to apply the language.
            QTimer.singleShot(0, self, self._build_again)

    def _build_again(self) -> None:
        old, unfolded = self._start, self.guide.more.toggle.isChecked()
        self._build(self.guide.list.currentRow())
        self.guide.more.toggle.setChecked(unfolded)
        self._start.take_place_of(old)

    def _show_file(self) -> None:
        bench, plan = self.editing.bench, self.editing.plan
        name = bench.path.name if bench.path else _("Not saved yet")
        changed = bench.path and (bench.changed or plan.changed)
        self._file.setText(_("{name} (changed)").format(name=name) if changed else name)

    def _open(self, path: Path | None = None) -> None:
        if self.confirm_leave() and (path := path or self._pick(_("Open a bench"))):
            try:
                self.open(path)
            except InputError as error:
                show_error(self, error)

    def _open_plan(self) -> None:
        title = _("Discard the changes to this plan?")
        if self.editing.plan.changed and not confirm(self, title, "", _("Discard"), risky=True):
            return
        if path := self._pick(_("Open a plan")):
            try:
                self.editing.plan = open_plan(path)
            except InputError as error:
                show_error(self, error)
            self._plan.forget_choices()
            self._plan.rebuild()

    def _pick(self, title: str) -> Path | None:
        return open_file(self, title, saving.bench_filter(), self._start.folder)

    def _save_plan(self) -> None:
        suggested = self.editing.plan.path or self._start.folder / "plan.toml"
        if path := save_file(self, _("Save the plan"), saving.bench_filter(), suggested):
            self._save([(self.editing.plan, path)])

    def _request(self, request: StartRequest) -> None:
        if self._start.saves.isChecked():
            targets = saving.quiet_targets(self.editing, request.run_path.parent)
            if not self._save(targets):
                return
        # Saving in another folder rewrites the names of the bench's files.
        self.editing.check(lambda: self._hand_over(request))

    def _hand_over(self, request: StartRequest) -> None:
        request = replace(request, bench=self.editing.bench.parsed or request.bench)
        if (probe := self.editing.probe) is None or saving.complete(self, probe.wait):
            self.start_requested.emit(request)
