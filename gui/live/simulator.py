"""The controls of the simulated rig: its switches, the grips on its picture, and an autopilot."""

import math

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QAbstractSlider, QCheckBox, QComboBox, QWidget

from daq.bench import Channel
from daq.errors import InputError
from daq.i18n import _
from daq.procedure.wording import ARRANGEMENT_NAMES
from daq.session import Autopilot, View
from daq.simulation import Simulation
from gui.common.widgets import column, row
from gui.live.conductor import Conductor
from gui.live.rig import Practice, RigPicture

# A slider's steps for each unit of its setting.
_STEPS = {"valve": 1000, "suction_valve": 1000, "frequency": 10}
_DISPLAY_INTERVAL = 1.0


class Simulator(QWidget):
    """The rig is touched only on the session's thread, which leaves `practice` for this one."""

    _pilot_failed = Signal(str)

    def __init__(self, conductor: Conductor, simulation: Simulation, picture: RigPicture) -> None:
        super().__init__()
        self._conductor, self._simulation = conductor, simulation
        self._pilot: Autopilot | None = None
        self.practice: Practice | None = None
        self._dials: dict[str, float] = {}
        self._read_at = -math.inf
        self.autopilot = QCheckBox(_("Autopilot"))
        self.autopilot.setEnabled(conductor.session.plan is not None)
        self.autopilot.toggled.connect(self._set_pilot)
        self.switches = {
            "running": QCheckBox(_("Pump on")),
            "vented": QCheckBox(_("Gauges vented")),
        }
        for name, switch in self.switches.items():
            switch.clicked.connect(lambda on, name=name: self._set(name, on))
        self.sliders = self._grips(picture)
        self.arrangement = QComboBox()
        switches = row(*self.switches.values(), None, self.autopilot, spacing=6)
        self.setLayout(column(switches, self.arrangement, spacing=4))
        self._offer_arrangements()
        self._pilot_failed.connect(self._drop_pilot)
        conductor.each_tick = self._tick

    def show_view(self, view: View) -> None:
        if self._conductor.pending or not (practice := self.practice):
            return
        for name, switch in self.switches.items():
            switch.setChecked(getattr(practice, name))
        for name, slider in self.sliders.items():
            if not slider.isSliderDown():
                with QSignalBlocker(slider):
                    slider.setValue(round(getattr(practice, name) * _STEPS[name]))
        if not self.arrangement.view().isVisible():
            self.arrangement.setCurrentIndex(list(ARRANGEMENT_NAMES).index(practice.arrangement))
        self.sliders["frequency"].setEnabled(not view.drive.engaged)

    def _grips(self, picture: RigPicture) -> dict[str, QAbstractSlider]:
        """The picture shows only those whose part the rig has."""
        settings = {
            "valve": (_("Valve"), 1.0, 2.5),
            "suction_valve": (_("Suction valve"), 1.0, 2.5),
            "frequency": (_("Frequency"), self._simulation.rig.highest_frequency, 1.0),
        }
        grips: dict[str, QAbstractSlider] = {}
        for name, (title, most, pace) in settings.items():
            grips[name] = grip = picture.add_grip(name, title, round(most * _STEPS[name]), pace)
            grip.valueChanged.connect(lambda step, name=name: self._set(name, step / _STEPS[name]))
        return grips

    def _offer_arrangements(self) -> None:
        arrangements = self._simulation.rig.arrangements
        self.arrangement.addItems([_(ARRANGEMENT_NAMES[each]) for each in arrangements])
        self.arrangement.activated.connect(lambda i: self._set("arrangement", arrangements[i]))
        self.arrangement.setVisible(len(arrangements) > 1)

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

    def _display(self, channel: Channel) -> float:
        """A dial with no stated resolution shows no more figures than an eye could read."""
        raw = self._simulation.display(channel.name)
        # With three decimals, 2.205 could be taken for thousands when it is typed.
        places = 3 if abs(raw) < 1 else 2
        return raw if channel.resolution else round(float(f"{raw:.4g}"), places) + 0.0

    def _tick(self) -> None:
        try:
            if pilot := self._pilot:
                pilot.act()
        except InputError as error:
            self._pilot = None
            self._pilot_failed.emit(str(error))
        session, rig = self._conductor.session, self._simulation.rig
        if session.view.time - self._read_at >= _DISPLAY_INTERVAL:
            typed = session.bench.typed_channels
            self._dials = {each.name: self._display(each) for each in typed}
            self._read_at = session.view.time
        self.practice = Practice(
            valve=rig.valve,
            suction_valve=rig.suction_valve,
            frequency=rig.frequency,
            highest_frequency=rig.highest_frequency,
            running=rig.running,
            vented=rig.vented,
            arrangement=rig.arrangement,
            dials=self._dials,
        )
