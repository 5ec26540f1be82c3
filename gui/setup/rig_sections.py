"""The sections that are plain forms: site, motor, taps, drive, studies and report."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from daq.config import KeyPath
from daq.forms import Entry, bench_fields
from daq.forms.fields import motor_efficiency_fields
from daq.forms.instruments import instrument_title
from daq.i18n import N_, _
from gui.common.widgets import card, column, label, row
from gui.setup.cells import grid, group
from gui.setup.editors import LinesEditor, write_text
from gui.setup.section import Part, Section
from gui.setup.sketch import TapsSketch


class SiteSection(Section):
    title = N_("Site and water")
    intro = N_(
        "Fill in what you know and leave the rest empty: the last page says what can be worked "
        "out. Numbers take a comma or a point."
    )
    tables = ("name", "site", "water")

    @property
    def problems(self) -> Mapping[KeyPath, str]:
        """Its own, and those of keys that no section has a form for."""
        elsewhere = bench_fields().keys() - {*self.tables, "format", "simulated", "simulation"}
        found = self.draft.problems.items()
        return {key: cause for key, cause in found if not (key and key[0] in elsewhere)}

    def build(self) -> Iterable[Part]:
        site = bench_fields("site")
        yield group(_("Bench"), grid([self.cell(bench_fields()["name"], span=2)]))
        yield group(
            _("Site"), grid(self.take(site, "altitude", "atmospheric_pressure") + self.take(site))
        )
        yield group(_("Water"), *self.plain_table("water"))


class MotorSection(Section):
    title = N_("Motor")
    intro = N_(
        "Copy the motor's plate. With it, shaft power can be estimated without a torque meter."
    )
    tables = ("motor", "cable", "transmission")

    def build(self) -> Iterable[Part]:
        plate = bench_fields("motor")
        del plate["efficiency"]
        tolerance = plate.pop("loss_tolerance")
        yield group(_("Plate"), grid(self.take(plate)))
        loads = motor_efficiency_fields(self.draft.names(("motor", "efficiency")))
        note = _("From the motor's catalogue. Without these, typical values are assumed.")
        cells = grid(map(self.cell, [*loads, tolerance]), 4)
        yield group(_("Motor efficiency"), label(note, "muted", wrap=True), cells)
        links = {
            "cable": _("Count the loss in the motor's cable"),
            "transmission": _("Describe the coupling, belt or gearbox"),
        }
        for table, words in links.items():
            yield self.optional(table, words, partial(self.plain_table, table))


class TapsSection(Section):
    title = N_("Pressure taps")
    intro = N_("Where the gauges stand and what they read. A wrong sign here spoils every head.")
    tables = ("taps",)

    def build(self) -> Iterable[Part]:
        fields = bench_fields("taps")
        reference = self.cell(fields.pop("suction_reference"), span=2)
        main = ("suction_bore", "discharge_bore", "height_difference", "suction_height")
        cells = grid([reference, *self.take(fields, *main)], 2)
        more = self.fold(_("More settings"), grid(self.take(fields), 2))
        self._sketch = TapsSketch()
        self._formula, self._signs = label(wrap=True), label(role="muted", wrap=True)
        picture = column(self._sketch, self._formula, self._signs)
        picture.setStretch(0, 1)
        layout = row(card(column(cells, more, None), 14), card(picture, 14), spacing=12)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        yield layout

    def refresh(self) -> None:
        self._sketch.show_taps(self.draft)
        self._formula.setText(self._sketch.formula)
        self._signs.setText(self._sketch.signs)


class DriveSection(Section):
    title = N_("Drive and safety")
    intro = N_("Skip this if the motor runs straight from the mains and you need no alarms.")
    tables = ("drive", "limits")

    def build(self) -> Iterable[Part]:
        yield self.optional("drive", _("A variable-frequency drive feeds the motor"), self._drive)
        if not self.editing.recorded:
            note = _("Alarms on pressure, current or any other reading are set on its channel.")
            limits = self.plain_table("limits")
            yield group(_("Safety limits"), *limits, label(note, "muted", wrap=True))

    def _drive(self) -> Iterable[Part]:
        fields = bench_fields("drive")
        cells = self.take(fields, "model", "efficiency", "rated_power")
        if not self.editing.recorded:
            listed = self.draft.names(("instruments",))
            names = tuple((name, instrument_title(self.draft, name)) for name in listed)
            choices = ((None, _("Not connected")), *names)
            cells.append(
                self.cell(replace(fields.pop("instrument"), entry=Entry.CHOICE, choices=choices))
            )
            cells += [self.cell(fields.pop("allow_control"), span=3), *self.take(fields)]
        yield grid(cells)


class StudiesSection(Section):
    title = N_("Guarantee and system")
    intro = N_("All optional. Each one adds a study to the results.")
    tables = ("guarantee", "system", "suction_line")

    def build(self) -> Iterable[Part]:
        purposes = (
            _("Check a guarantee point (ISO 9906)"),
            _("Describe the system, to find the operating point"),
            _("Describe the suction line, to work out its losses"),
        )
        for table, words in zip(self.tables, purposes, strict=True):
            yield self.optional(table, words, partial(self.plain_table, table))


class ReportSection(Section):
    title = N_("Report details")
    intro = N_("These are printed on the report of every test on this bench.")
    tables = ("report",)

    def build(self) -> Iterable[Part]:
        fields = bench_fields("report")
        remarks = fields.pop("remarks")
        box = LinesEditor(str(self.draft.get(remarks.key, "")), write_text, 6)
        yield card(grid([*self.take(fields), self.cell(remarks, editor=box, span=3)]), 14)
