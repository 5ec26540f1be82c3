"""The instruments that are wired to the computer."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from daq.forms import Entry, Field, instruments, readings
from daq.forms.probing import instrument_alone
from daq.forms.sources import source_of, source_words
from daq.i18n import N_, _
from daq.labels.drivers import driver_choices
from daq.units import quantity_name
from gui.common.loading import load
from gui.common.tasks import run_task
from gui.common.widgets import button, label
from gui.setup.cells import Cell, grid, group
from gui.setup.editing import Editing
from gui.setup.editors import FlagEditor, SuggestingEditor
from gui.setup.list_section import ListSection
from gui.setup.probe_panel import ProbePanel
from gui.setup.section import Part

_MAIN = ("profile", "baud", "parity", "address", "framing", "pattern", "request", "unit")


class InstrumentsSection(ListSection):
    title = N_("Instruments")
    intro = N_("Only those with a cable to this computer. Each proposes its channels.")
    tables = ("instruments",)

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _("Add an instrument"))
        if not editing.recorded:
            self.ways_to_add.addWidget(button(_("Find instruments…"), self._find))

    def additions(self) -> Mapping[str, Callable[[], object]]:
        return {words: partial(self._add, name) for name, words in driver_choices()}

    def summary(self, name: str) -> tuple[str, str]:
        title = instruments.instrument_title(self.draft, name)
        return title, str(self.draft.get(("instruments", name, "port"), "—"))

    def welcome(self) -> Iterable[Part]:
        if not self.names:
            words = _(
                "That is fine: readings can be typed from the displays during the test. "
                "Add an instrument if it has a serial, USB or network connection, or go on."
            )
            yield group(_("No instrument is connected"), label(words, wrap=True))

    def form(self, name: str) -> Iterable[Part]:
        fields = instruments.instrument_fields(self.draft, name)
        change = partial(instruments.change_driver, self.draft, name)
        cells = [self.cell(fields.pop("driver"), write=change, reshapes=True, span=2)]
        cells += self.take(fields, "interval")
        if "port" in fields:
            cells.append(self._port(fields.pop("port")))
        main = grid(cells + self.take(fields, *_MAIN))
        more = self.fold(_("More settings"), grid(self.take(fields)))
        nested = [part for field in fields.values() for part in self.repeated(field)]
        tools = [button(_("Rename…"), self._rename), button(_("Remove"), self._remove)]
        alone = partial(instrument_alone, self.draft, name, self.draft.folder)
        probe = ProbePanel(self.editing, alone, instruments.channels_on(self.draft, name))
        probe.mended.connect(self.rebuild)
        title = instruments.instrument_title(self.draft, name)
        yield group(title, main, *nested, more, tools=tools)
        yield group(_("What it measures"), *self._proposals(name), probe)

    def _proposals(self, name: str) -> Iterable[Part]:
        boxes = [
            self._tick(each) for each in readings.proposals(self.draft, name, self.draft.folder)
        ]
        words = _("Other readings are assigned on the next page.")
        if not boxes:
            words = _("On the next page, choose it for each quantity that it reads.")
        if instruments.instrument_kind(self.draft, name) in ("power_analyser", "energy_meter"):
            words = _("Before a drive, its voltage, current and frequency are not the motor's.")
        yield grid(boxes, 2)
        yield label(words, "muted", wrap=True)

    def _tick(self, proposal: readings.Proposal) -> Cell:
        name, key = proposal.channel, ("channels", proposal.channel)
        origin = readings.origin_of(self.draft, name)
        taken = origin == proposal.source.name
        other = source_words(self.draft, source_of(self.draft, name))
        note = _("At present: {source}").format(source=other) if origin and not taken else ""
        field = Field((*key, "source"), Entry.FLAG, quantity_name(name), note)

        def write(ticked: bool) -> None:
            if ticked:
                self.set_aside(key, keep=True)
                readings.accept(self.draft, proposal)
            else:
                self.draft.remove(key)
                self.bring_back(key)

        return self.cell(field, editor=FlagEditor(field, taken), write=write, reshapes=True)

    def _port(self, field: Field) -> Cell:
        editor = SuggestingEditor((), str(self.draft.get(field.key, "")))

        def search() -> None:
            run_task(editor, lambda _task: instruments.port_choices(), editor.suggest)

        search()
        return self.cell(field, button(_("Look again"), search), editor=editor, span=3)

    def _add(self, driver: str) -> None:
        self.adopt(instruments.add_instrument(self.draft, driver))

    def _find(self) -> None:
        # Only now: the search brings in pymodbus, which a typed test has no use for.
        load("gui.setup.find_dialog")
        from daq.forms.port_search import add_found
        from gui.setup.find_dialog import find_instruments

        port = str(self.draft.get(("instruments", self.chosen, "port"), ""))
        for found_on, candidate in find_instruments(self, self.editing, port):
            self.adopt(add_found(self.draft, found_on, candidate))

    def adopt(self, name: str) -> None:
        """Show an instrument that has just been put in the bench, with its channels proposed."""
        readings.accept_plain_proposals(self.draft, name, self.draft.folder)
        self.show_item(name)

    def _rename(self) -> None:
        rename = partial(instruments.rename_instrument, self.draft, self.chosen)
        self.ask_name(_("Name of the instrument"), "", _("Rename"), rename)

    def _remove(self) -> None:
        fed = instruments.channels_on(self.draft, self.chosen)
        title = instruments.instrument_title(self.draft, self.chosen)
        if self.confirm_removal(title, _("Its channels become typed ones.") if fed else ""):
            instruments.remove_instrument(self.draft, self.chosen)
            self.forget_choices()
            self.rebuild()
