"""The quantities that are measured, and how each reading becomes a value."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from daq.bench.channel import TYPED
from daq.forms import Entry, Field, channels
from daq.forms.instruments import change_source
from daq.forms.probing import channel_alone
from daq.forms.sources import source_of, source_words
from daq.i18n import N_, _
from daq.units import ROLES, quantity_name
from gui.common.widgets import button
from gui.setup.cells import Cell, grid, group
from gui.setup.editing import Editing
from gui.setup.list_section import ListSection
from gui.setup.probe_panel import ProbePanel
from gui.setup.section import Part

_CERTIFICATE = ("serial_number", "calibration_date", "calibration_due")


class ChannelsSection(ListSection):
    title = N_("Channels")
    intro = N_("One for each quantity that you measure, whether it is typed or read by cable.")
    tables = ("channels",)

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _("Add a channel"))

    def additions(self) -> Mapping[str, Callable[[], object]]:
        roles = [name for name in ROLES if name not in self.names]
        entries = {quantity_name(name): partial(self._add, name) for name in roles}
        return {**entries, _("Another quantity…"): self._add_other}

    def summary(self, name: str) -> tuple[str, str]:
        return quantity_name(name), source_words(self.draft, source_of(self.draft, name))

    def form(self, name: str) -> Iterable[Part]:
        fields = channels.channel_fields(self.draft, name, self.draft.folder)
        source, cells = fields.pop("source"), []
        parts: list[Part] = []
        tools = []
        if not self.editing.recorded:
            change = partial(change_source, self.draft, name)
            cells.append(self.cell(replace(source, default=TYPED), write=change, reshapes=True))
            key = ("channels", name)
            tools.append(button(_("Remove"), partial(self.remove, key, quantity_name(name))))
            if "." in source_of(self.draft, name):
                alone = partial(channel_alone, self.draft, name, self.draft.folder)
                probe = ProbePanel(self.editing, alone, [name], partial(self._zeroed, name))
                probe.mended.connect(self.rebuild)
                parts.append(probe)
        if "unit" in fields:
            cells.append(self.cell(fields.pop("unit"), reshapes=True))
        parts.append(grid(cells + self.take(fields, "description")))
        parts.append(grid(self._calibration(name, fields)))
        yield group(quantity_name(name), *parts, tools=tools)
        accuracy = grid(self.take(fields, "accuracy", "resolution", "scale", *_CERTIFICATE))
        zero = self.take(fields, "zero", "low", "high")
        flags = self.take(fields, "zeroing", "settle", "guard")
        more = self.fold(_("Zero, alarms and settling"), grid(zero + self.take(fields) + flags))
        if self.draft.get(("channels", name, "zero")):
            more.toggle.setChecked(True)
        yield group(_("Uncertainty"), accuracy, more)

    def _calibration(self, name: str, fields: dict[str, Field]) -> list[Cell]:
        change = partial(channels.change_calibration, self.draft, name)
        cells = [self.cell(fields.pop("calibration.type"), write=change, reshapes=True)]
        for key in [key for key in fields if key.startswith("calibration.")]:
            field = fields.pop(key)
            cells.append(self.cell(field, reshapes=field.entry is Entry.CHOICE))
        return cells

    def _zeroed(self, name: str, zero: str) -> None:
        self.draft.set(("channels", name, "zero"), zero)
        self.rebuild()
        self.reveal(next(cell for cell in self.cells if cell.field.key[-1] == "zero"))

    def _add(self, name: str) -> None:
        channels.add_channel(self.draft, name)
        self.show_item(name)

    def _add_other(self) -> None:
        text = _("It is recorded and averaged like the others.")
        add = partial(channels.add_channel, self.draft)
        self.ask_name(_("Name of the quantity"), text, _("Add"), add)
