"""The panel that works the simulated rig: its valves, drive, displays and autopilot."""

import math
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractSlider,
    QCheckBox,
    QComboBox,
    QDial,
    QFrame,
    QGridLayout,
    QSlider,
)

from daq.errors import InputError
from daq.i18n import N_, _
from daq.session import Autopilot, View
from daq.simulation import Simulation
from daq.units import format_number, quantity_name
from gui.common.widgets import ShortLabel, column, label, row
from gui.live.conductor import Conductor
from gui.live.lists import Rows

_ARRANGEMENTS = {
    "pump 1": N_("Pump 1 alone"),
    "pump 2": N_("Pump 2 alone"),
    "series": N_("In series"),
    "parallel": N_("In parallel"),
}
# A slider's steps for each unit of its setting.
_STEPS = {"valve": 1000, "suction_valve": 1000, "frequency": 10}
_DISPLAY_INTERVAL = 1.0


class Simulator(QFrame):
    """The rig is touched only on the session's thread, which leaves `_state` for this one."""

    _pilot_failed = Signal(str)

    def __init__(self, conductor: Conductor, simulation: Simulation) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._conductor, self._simulation = conductor, simulation
        self._pilot: Autopilot | None = None
        self._state: dict[str, Any] = {}
        self._readings: dict[str, float] = {}
        self._read_at, self._shown_at = -math.inf, -math.inf
        self.autopilot = QCheckBox(_("Autopilot"))
        self.autopilot.setEnabled(conductor.session.plan is not None)
        self.autopilot.toggled.connect(self._set_pilot)
        self.switches = {
            "running": QCheckBox(_("Pump on")),
            "vented": QCheckBox(_("Gauges vented")),
        }
        for name, switch in self.switches.items():
            switch.clicked.connect(lambda on, name=name: self._set(name, on))
        self.sliders: dict[str, QAbstractSlider] = {}
        self._values: dict[str, ShortLabel] = {}
        self.arrangement, self.displays = QComboBox(), Rows()
        layout = column(
            row(label(_("Simulator"), "heading"), None, self.autopilot),
            row(*self.switches.values(), spacing=2),
            self._controls(),
            self.arrangement,
            self.displays,
            spacing=4,
        )
        layout.setContentsMargins(12, 8, 12, 8)
        self.setLayout(layout)
        self._fill_optional_parts()
        self._pilot_failed.connect(self._drop_pilot)
        conductor.each_tick = self._tick

    def show_view(self, view: View) -> None:
        if self._conductor.pending or not (state := self._state):
            return
        for name, switch in self.switches.items():
            switch.setChecked(state[name])
        for name, slider in self.sliders.items():
            if not slider.isSliderDown():
                with QSignalBlocker(slider):
                    slider.setValue(round(state[name] * _STEPS[name]))
            unit = "Hz" if name == "frequency" else "%"
            self._values[name].setText(f"{format_number(slider.value() / 10, 1)} {unit}")
        if not self.arrangement.view().isVisible():
            self.arrangement.setCurrentIndex(state["arrangement"])
        if "frequency" in self.sliders:
            self.sliders["frequency"].setEnabled(not view.drive.engaged)
        if self._read_at != self._shown_at:
            self._shown_at = self._read_at
            self._show_displays()

    def _controls(self) -> QGridLayout:
        session, rig = self._conductor.session, self._simulation.rig
        steps = session.plan.steps if session.plan else ()
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        titles = {"valve": _("Valve")}
        if any(step.npsh is not None for step in steps):
            titles["suction_valve"] = _("Suction valve")
        for index, (name, title) in enumerate(titles.items()):
            slider = self._slider(name, QSlider(Qt.Orientation.Horizontal), 1.0, title)
            grid.addLayout(row(label(title), None, self._values[name]), 2 * index, 0)
            grid.addWidget(slider, 2 * index + 1, 0)
        if rig.inverter or any(step.frequency or step.speed for step in steps):
            dial = self._slider("frequency", QDial(), rig.highest_frequency, _("Frequency"))
            dial.setFixedSize(76, 58)
            self._values["frequency"].setAlignment(Qt.AlignmentFlag.AlignCenter)
            grid.addLayout(column(dial, self._values["frequency"], spacing=0), 0, 1, -1, 1)
        grid.setColumnStretch(0, 1)
        return grid

    def _slider(
        self, name: str, slider: QAbstractSlider, most: float, title: str
    ) -> QAbstractSlider:
        slider.setRange(0, round(most * _STEPS[name]))
        slider.setPageStep(10)
        slider.setAccessibleName(title)
        slider.valueChanged.connect(lambda value: self._set(name, value / _STEPS[name]))
        self.sliders[name], self._values[name] = slider, ShortLabel()
        return slider

    def _fill_optional_parts(self) -> None:
        arrangements = self._simulation.rig.arrangements
        self.arrangement.addItems([_(_ARRANGEMENTS[each]) for each in arrangements])
        self.arrangement.activated.connect(lambda i: self._set("arrangement", arrangements[i]))
        self.arrangement.setVisible(len(arrangements) > 1)
        count = len(self._conductor.session.bench.typed_channels)
        self.displays.setHeaderHidden(True)
        self.displays.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.displays.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.displays.setMaximumHeight(count * (self.fontMetrics().height() + 3) + 4)
        self.displays.setVisible(count > 0)

    def _show_displays(self) -> None:
        channels, rows = self._conductor.session.bench.channels, []
        for name, raw in self._readings.items():
            channel = channels[name]
            places = round(-math.log10(channel.resolution) + 0.49) if channel.resolution else None
            number = format_number(raw, places and max(places, 0))
            unit = channel.raw_unit.symbol
            rows.append([quantity_name(name), number if unit == "1" else f"{number} {unit}"])
        if self.displays.topLevelItemCount() != len(rows):
            self.displays.fill(["", ""], rows, range(1, 2))
        for index, cells in enumerate(rows):
            if item := self.displays.topLevelItem(index):
                item.setText(1, cells[1])

    def _set(self, name: str, value: object) -> None:
        """Touching a control takes over from the autopilot. Starting the pump shuts the vents."""
        self.autopilot.setChecked(False)
        rig = self._simulation.rig

        def move(_session: object) -> None:
            setattr(rig, name, value)
            if name == "running" and value:
                rig.vented = False

        self._conductor.do(move)

    def _set_pilot(self, on: bool) -> None:
        self._pilot = Autopilot(self._conductor.session) if on else None

    def _drop_pilot(self, why: str) -> None:
        self.autopilot.setChecked(False)
        self._conductor.refused.emit(why)

    def _tick(self) -> None:
        try:
            if pilot := self._pilot:
                pilot.act()
        except InputError as error:
            self._pilot = None
            self._pilot_failed.emit(str(error))
        session, rig = self._conductor.session, self._simulation.rig
        state = {name: getattr(rig, name) for name in (*_STEPS, "running", "vented")}
        self._state = state | {"arrangement": rig.arrangements.index(rig.arrangement)}
        if session.view.time - self._read_at >= _DISPLAY_INTERVAL:
            typed = session.bench.typed_channels
            self._readings = {each.name: self._simulation.display(each.name) for each in typed}
            self._read_at = session.view.time
