"""The pump, and its catalogue with a preview of what was read."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from daq.forms import bench_fields
from daq.forms.catalogue import CataloguePreview, preview_catalogue
from daq.forms.entries import write_pasted_table
from daq.i18n import N_, _
from daq.units import DisplayUnits
from gui.common.filters import TABLES
from gui.common.tasks import Task, run_task
from gui.common.theme import Status, theme
from gui.common.widgets import button, column, label, row, show_status
from gui.setup.cells import Cell, grid, group
from gui.setup.editors import LinesEditor
from gui.setup.section import Part, Section

if TYPE_CHECKING:
    from gui.common.plot import Plot

_EXAMPLE = N_("Flow (m³/h); Head (m); Efficiency (%)\n0; 32; 0\n5; 30; 45\n10; 25; 62")


class CurvesPreview(QWidget):
    def __init__(self, units: DisplayUnits) -> None:
        super().__init__()
        self._units = units
        self._task: Task | None = None
        self.plots: dict[str, Plot] = {}
        self._summary, self._charts = label(wrap=True), row()
        self.setLayout(column(self._summary, self._charts, None))
        self.show_curves(None)

    def follow(self, task: Task) -> None:
        if self._task:
            self._task.cancel()
        self._task = task

    def show_curves(self, read: CataloguePreview | None) -> None:
        for plot in self.plots.values():
            plot.hide()
        if read is None:
            show_status(self._summary, Status.IDLE, _("The curves appear here once they are read."))
            return
        speed = self._units.text("speed", read.speed)
        words = _("Curves at {speed}.").format(speed=speed)
        if counts := [len(points) for points in read.points.values() if read.points["head"]]:
            words = _("Read {head} points of head and {efficiency} of efficiency, at {speed}.")
            words = words.format(head=counts[0], efficiency=counts[1], speed=speed)
        status = Status.WARNING if read.warnings else Status.GOOD
        show_status(self._summary, status, "\n".join([words, *read.warnings]))
        for series, name in enumerate(read.curves):
            if read.curves[name]:
                self._draw(name, series, read)

    def _draw(self, name: str, series: int, read: CataloguePreview) -> None:
        from gui.common.plot import Plot, point_style

        if name not in self.plots:
            self.plots[name] = Plot()
            self.plots[name].setFixedHeight(190)
            self.plots[name].setMouseEnabled(False, False)
            self._charts.addWidget(self.plots[name], 1)
        plot, flow, unit = self.plots[name], self._units.unit("flow"), self._units.unit(name)
        plot.clear()
        # There is no room for the efficiency's full name.
        title = self._units.heading(name) if name == "head" else f"η ({unit.symbol})"
        plot.set_titles(self._units.heading("flow"), title)
        line = {"pen": {"color": theme().colour(series), "width": 2}, "antialias": True}
        for points, style in ((read.curves[name], line), (read.points[name], point_style(series))):
            flows = [flow.from_internal(point[0]) for point in points]
            plot.plot(flows, [unit.from_internal(point[1]) for point in points], **style)
        plot.show()


class PumpSection(Section):
    title = N_("Pump")
    intro = N_(
        "Copy the pump's plate. With its catalogue, the test is drawn over the maker's curves."
    )
    tables = ("pump",)

    def build(self) -> Iterable[Part]:
        yield group(_("Plate"), grid(self.take(bench_fields("pump")), 4))
        fields = bench_fields("pump", "catalogue")
        points = self._points()
        del fields["points"]
        names = ("head_coefficients", "efficiency_coefficients")
        given = any(self.draft.get(fields[name].key) for name in names)
        note = label(_("Coefficients are used in place of points."), "muted", wrap=True)
        coefficients = column(grid(self.take(fields, *names), 2), note)
        keys = ("head_polynomial", "efficiency_polynomial", "flow_unit", "head_unit")
        has_equations = any(self.draft.get(fields[name].key) for name in (*keys, "impellers"))
        equations = column(grid(self.take(fields, *keys), 2), *self.repeated(fields["impellers"]))
        self._preview = CurvesPreview(self.editing.units)
        top = row(points, self._preview, spacing=18)
        top.setStretch(0, 2)
        top.setStretch(1, 3)
        tools = [button(_("Paste"), self._paste)]
        if not self.editing.recorded:
            tools.append(button(_("From a file…"), lambda: self.pick_file(points.field, TABLES)))
        yield group(
            _("Catalogue"),
            top,
            self.fold(_("Or give equations"), equations, shown=has_equations),
            self.fold(_("Or give coefficients"), coefficients, shown=given),
            self.fold(_("More settings"), grid(self.take(fields), 4)),
            tools=tools,
        )

    def refresh(self) -> None:
        preview, text, folder = self._preview, self.draft.text, self.draft.folder
        stored = self.editing.recorded.attachments if self.editing.recorded else None
        if self.draft.get(("pump", "catalogue")):
            preview.follow(
                run_task(
                    preview,
                    lambda _task: preview_catalogue(text, folder, stored),
                    preview.show_curves,
                )
            )
        else:
            preview.show_curves(None)

    def _points(self) -> Cell:
        """A pasted table, or the name of a file with one."""
        field = bench_fields("pump", "catalogue")["points"]
        written = str(self.draft.get(field.key, ""))
        if written and "\n" not in written:
            return self.cell(field, button(_("Remove"), lambda: self.remove(field.key, written)))
        editor = LinesEditor(written.rstrip("\n"), write_pasted_table, 8)
        editor.box.setLineWrapMode(editor.box.LineWrapMode.NoWrap)
        editor.box.setPlaceholderText(_(_EXAMPLE))
        return self.cell(field, editor=editor)

    def _paste(self) -> None:
        text = QApplication.clipboard().text().replace("\r\n", "\n")
        if table := write_pasted_table(text):
            self.draft.set(("pump", "catalogue", "points"), table)
            self.rebuild()
