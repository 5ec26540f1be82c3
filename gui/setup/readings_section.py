"""One page with all that a first test needs: where each reading comes from, and the taps."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from PySide6.QtGui import QHideEvent

from daq.config import KeyPath
from daq.forms import Entry, readings
from daq.forms.sources import Source, all_sources
from daq.i18n import N_, _
from gui.common.widgets import card, label
from gui.setup.cells import Cell, grid, group
from gui.setup.editing import Editing
from gui.setup.editors import ChoiceEditor
from gui.setup.section import Part, Section

_SUCTION = "suction_pressure"
_REFERENCE = ("taps", "suction_reference")


class ReadingsSection(Section):
    title = N_("Readings")
    intro = N_("Say where each reading comes from. What you leave empty stays unknown.")
    tables = ("channels",)

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        # A question is no error until the user has had the chance to answer it.
        self._insists = self._has_asked = False
        self._earlier: dict[tuple[str, str], Any] = {}
        self._sources: dict[str, Source] = {}

    @property
    def problems(self) -> Mapping[KeyPath, str]:
        """Those that can be mended here. The rest are for the pages under “More”."""
        keys = [cell.field.key for cell in self.cells]
        return {
            key: cause
            for key, cause in self.draft.problems.items()
            if any(key[: len(own)] == own for own in keys)
        }

    @property
    def complaints(self) -> Mapping[KeyPath, str]:
        found = self.problems.items()
        shown = {k: cause for k, cause in found if self._insists or self.draft.get(k) is not None}
        if self._has_asked and self._lacks_reference:
            shown[_REFERENCE] = _("Choose one. If you go on without, gauge pressure is assumed.")
        return shown

    @property
    def _lacks_reference(self) -> bool:
        """The bench is valid without it, but a vacuum gauge would give a wrong head."""
        return bool(self.draft.get(("channels", _SUCTION))) and not self.draft.get(_REFERENCE)

    @property
    def filled(self) -> bool:
        return super().filled and not self.problems

    def may_go_on(self) -> bool:
        if self._has_asked or not (self.problems or self._lacks_reference):
            return True
        self._insists = self._has_asked = True
        self.editing.check(self.reveal_problem)
        return False

    def hideEvent(self, event: QHideEvent) -> None:
        self._insists |= self.built and not event.spontaneous()
        self._has_asked = False

    def build(self) -> Iterable[Part]:
        self._sources = all_sources(self.draft, self.draft.folder)
        taps = readings.geometry_fields()
        reference = taps.pop("suction_reference")
        cells = []
        for name in readings.reading_names(self.draft):
            cells += self._reading(name)
            if name == _SUCTION:
                cells.append(self.cell(reference, write=self._set_reference, reshapes=True))
        yield card(grid(cells), 14)
        note = _("Without these, the head leaves out the gauges' heights and the velocity head.")
        yield group(_("Pressure taps"), label(note, "muted", wrap=True), grid(self.take(taps)))

    def take_focus(self, name: str = "") -> None:
        """At first, at the first question that is still open."""
        keys = ((cell, cell.field.key) for cell in self.cells if cell.field.key[-1] != "source")
        unanswered = (cell.objectName() for cell, key in keys if self.draft.get(key) is None)
        super().take_focus(name or (next(unanswered, "") if self.problems else ""))

    def _reading(self, name: str) -> list[Cell]:
        origin = readings.origin_field(self.draft, name, self._sources)
        editor, write = ChoiceEditor(origin, origin.default), partial(self._set_origin, name)
        needed = readings.needed_fields(self.draft, name, self._sources, self.draft.folder)
        first = self.cell(origin, editor=editor, write=write, reshapes=True)
        first.begins_line = True
        return [first, *(self.cell(each, reshapes=each.entry is Entry.CHOICE) for each in needed)]

    def _set_origin(self, name: str, origin: str) -> None:
        """Going back to an earlier answer brings back what was said about it."""
        self._earlier[name, readings.origin_of(self.draft, name)] = self.draft.get(
            ("channels", name)
        )
        if table := self._earlier.get((name, origin)):
            readings.put_channel(self.draft, name, table)
        else:
            readings.set_origin(self.draft, name, origin, self._sources)

    def _set_reference(self, reference: str | None) -> None:
        self.draft.set(_REFERENCE, reference)
        if reference == "flooded":
            self._set_origin(_SUCTION, readings.NOT_MEASURED)
