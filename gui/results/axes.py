"""The two quantities of the custom plot."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFrame

from daq.i18n import _
from daq.report.chosen_chart import chosen_chart_section
from daq.report.display import Display
from daq.report.elements import Section
from daq.results import Results
from daq.study import Study
from daq.units import DisplayUnits, quantity_name
from gui.common.widgets import row
from gui.results.fields import Choice, titled


class Axes(QFrame):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.across: Choice[str] = Choice()
        self.up: Choice[str] = Choice()
        self.from_zero = QCheckBox(_("Start at zero"))
        self.from_zero.setChecked(True)
        for signal in (self.across.changed, self.up.changed, self.from_zero.clicked):
            signal.connect(self.changed)
        fields = {_("Vertical axis"): self.up, _("Horizontal axis"): self.across}
        pairs = [titled(title, field) for title, field in fields.items()]
        layout = row(*pairs, titled(_("Scales"), self.from_zero), None, spacing=16)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)

    def section(self, study: Study, units: DisplayUnits) -> Section:
        """The plot. The choices are first brought up to date with what the test has."""
        results = study.results
        self._offer(results)
        display = Display(results.display(units), results.simulated)
        x, y = self.across.value, self.up.value
        return chosen_chart_section(study, display, x, y, from_zero=self.from_zero.isChecked())

    def forget(self) -> None:
        self.across.offer(())
        self.up.offer(())
        self.from_zero.setChecked(True)

    def take_place_of(self, other: "Axes") -> None:
        self.across.copy(other.across)
        self.up.copy(other.up)
        self.from_zero.setChecked(other.from_zero.isChecked())

    def _offer(self, results: Results) -> None:
        names = results.quantities or ["flow"]
        for field, usual in ((self.across, "flow"), (self.up, "head")):
            chosen = field.value if field.count() and field.value in names else usual
            field.offer((quantity_name(name), name) for name in names)
            field.choose(chosen)
