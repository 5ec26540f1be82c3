"""The plan builder: sweeps of speeds by flows, with the steps that they make."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget

from daq.config import KeyPath
from daq.forms import Draft, Entry, Field, plan_fields
from daq.i18n import N_, _
from daq.procedure.wording import describe_step
from gui.common.widgets import ShortLabel, button, card, column, label, row
from gui.setup.cells import Cell, grid, group
from gui.setup.editing import Editing
from gui.setup.editors import ChoiceEditor, QuantityEditor
from gui.setup.section import Part, Section
from gui.setup.spacing import ask_even_steps

# For each choice: its label, and the key that each way uses, with its words.
_WAYS = (
    (
        N_("Speed"),
        {
            "": N_("Leave it as it is"),
            "frequencies": N_("Set the drive's frequency"),
            "speeds": N_("Hold the shaft's speed"),
        },
    ),
    (
        N_("Valve"),
        {
            "": N_("Leave it as it is"),
            "positions": N_("Positions of my choice"),
            "flows": N_("Preset flows"),
        },
    ),
)
_NEEDS_FLOWS = ("npsh", "scale_flows")
_POSITIONS = 8


class PlanSection(Section):
    title = N_("Plan")
    intro = N_("The steps that you will be guided through: at each speed, each valve setting.")

    open_requested = Signal()
    save_requested = Signal()

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        # A way that has been chosen but not yet filled in leaves no trace in the file.
        self._ways: dict[tuple[int, str], str] = {}
        self._count, self._file = label(role="heading"), ShortLabel(role="muted")
        self.steps = QListWidget()
        self.steps.setWordWrap(True)
        self.steps.setFrameShape(QFrame.Shape.NoFrame)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        opening = button(_("Open another plan…"), self.open_requested.emit)
        saving = button(_("Save the plan as…"), self.save_requested.emit)
        side = card(column(self._count, self.steps, self._file, opening, saving, spacing=6))
        side.setFixedWidth(220)
        self.body.addWidget(side)

    @property
    def draft(self) -> Draft[Any]:
        return self.editing.plan

    @property
    def problems(self) -> Mapping[KeyPath, str]:
        return self.draft.problems

    @property
    def filled(self) -> bool:
        return True

    def place_of(self, key: KeyPath) -> str:
        if len(key) == 2 and isinstance(key[1], int):
            return _("Sweep {number}").format(number=key[1] + 1)
        return super().place_of(key)

    def forget_choices(self) -> None:
        super().forget_choices()
        self._ways.clear()

    def build(self) -> Iterable[Part]:
        sweeps = self.draft.positions(("sweeps",))
        for position in sweeps:
            yield self._sweep(position, alone=len(sweeps) == 1)
        add = button(_("Add a sweep"), self._add)
        yield row(add, button(_("Series and parallel"), self._associate), None)
        fields = plan_fields()
        general = self.take(fields, "name", "capture", "flow_tolerance")
        steadiness = self.take(plan_fields("steadiness"))
        cells = [*general, *steadiness, self.cell(fields["zeroing"], span=3)]
        yield group(_("Taking points"), grid(cells))

    def refresh(self) -> None:
        steps = self.draft.parsed.steps if self.draft.parsed else ()
        self._count.setText(_("Steps: {count}").format(count=len(steps) or "—"))
        self._file.setText(self.draft.path.name if self.draft.path else _("Not saved yet"))
        self.steps.clear()
        self.steps.addItems(
            [
                f"{number}.  {describe_step(step, self.editing.units)}"
                for number, step in enumerate(steps, start=1)
            ]
        )

    def _sweep(self, position: int, *, alone: bool) -> QFrame:
        fields = plan_fields("sweeps", position)
        cells, used = [], []
        for words, ways in _WAYS:
            given = [key for key in ways if key and self.draft.get(fields[key].key) is not None]
            way = given[0] if given else self._ways.get((position, words), "")
            cells.append(self._way(position, words, ways, way))
            for key in given or filter(None, [way]):
                cells.append(self._list(fields[key]))
            cells[-1].span = 2 if way else 1
            used.append(way)
        rows = [grid(cells[: 1 + bool(used[0])]), grid(cells[1 + bool(used[0]) :])]
        extras = [self.cell(fields[key]) for key in ("label", "arrangement", "repeats")]
        if used[1] == "flows" or self.draft.get(fields["npsh"].key):
            extras.append(self._list(fields["npsh"], span=3))
        if used[1] == "flows" and used[0]:
            rows.append(grid([self.cell(fields["scale_flows"], span=3)]))
        shown = any(self.draft.get(cell.field.key) for cell in extras)
        words = _("Label, two pumps, repeats and NPSH")
        more = self.fold(words, grid(extras), name=str(position), shown=shown)
        title = _("Sweep {number}").format(number=position + 1)
        tools = [button(_("Duplicate"), partial(self._add, position))]
        if not alone:
            tools.append(button(_("Remove"), partial(self.remove, ("sweeps", position), title)))
        return group(title, *rows, more, tools=tools)

    def _way(self, position: int, words: str, ways: Mapping[str, str], way: str) -> Cell:
        choices = tuple((key, _(text)) for key, text in ways.items())
        key = ("sweeps", position, f"{words.lower()}_way")
        field = Field(key, Entry.CHOICE, _(words), default=way, choices=choices)

        def choose(chosen: str) -> None:
            self._ways[position, words] = chosen
            tied = _NEEDS_FLOWS if "flows" in ways else ()
            for key in (*filter(None, ways), *tied):
                self.set_aside(("sweeps", position, key))
            for key in filter(None, (chosen, *(tied if chosen == "flows" else ()))):
                self.bring_back(
                    ("sweeps", position, key), _POSITIONS if key == "positions" else None
                )

        return self.cell(field, editor=ChoiceEditor(field, way), write=choose, reshapes=True)

    def _list(self, field: Field, span: int = 2) -> Cell:
        if field.entry is not Entry.QUANTITIES:
            return self.cell(field)
        editor = QuantityEditor(field, self.draft.get(field.key))

        def fill() -> None:
            title = f"{field.label} ({editor.unit.value})"
            closes = field.key[-1] == "flows"
            if steps := ask_even_steps(self, title, editor.line.text(), closes=closes):
                editor.line.setText(steps)

        return self.cell(field, button(_("Evenly…"), fill), editor=editor, span=span)

    def _add(self, like: int | None = None) -> None:
        sweep = {"positions": _POSITIONS} if like is None else self.draft.get(("sweeps", like))
        self.draft.append(("sweeps",), sweep)
        self.rebuild()
        self.reveal(next(c for c in self.cells[::-1] if c.field.key[-1] == "valve_way"))

    def _associate(self) -> None:
        """Each pump alone and then both ways together; a lone plain sweep becomes the first."""
        sweeps = self.draft.positions(("sweeps",))
        if len(sweeps) == 1 and not self.draft.get(("sweeps", 0, "arrangement")):
            self.draft.set(("sweeps", 0, "arrangement"), "pump 1")
        present = [self.draft.get(("sweeps", position, "arrangement")) for position in sweeps]
        for arrangement, _words in plan_fields("sweeps", 0)["arrangement"].choices:
            if arrangement not in present:
                self.draft.append(
                    ("sweeps",), {"arrangement": arrangement, "positions": _POSITIONS}
                )
        self.rebuild()
