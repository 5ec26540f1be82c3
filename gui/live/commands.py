"""The operator's less usual commands: retake, skip, add, exclude, note, pause and arm."""

from PySide6.QtWidgets import QLineEdit, QWidget

from daq.errors import InputError
from daq.i18n import _
from daq.procedure import Phase
from daq.results import Point
from daq.session import DriveState, Session, View
from daq.session.unguarded import describe_unguarded
from daq.units import Unit
from daq.units.numbers import parse_number_in
from gui.common.dialogs import Question, ask_text, confirm, discard, run_dialog
from gui.common.widgets import button, column, label, row
from gui.live.conductor import Conductor
from gui.live.dashboard import Dashboard
from gui.live.sheet import LiveSheet


class Commands(QWidget):
    """Retake and exclude act on the point chosen in the sheet or the list, or else on the last."""

    def __init__(self, conductor: Conductor, dashboard: Dashboard, sheet: LiveSheet | None) -> None:
        super().__init__()
        self._conductor, self._dashboard, self._sheet = conductor, dashboard, sheet
        self._do = conductor.do
        self._retake, self._exclude = button("", self._on_retake), button("", self._on_exclude)
        self._skip = button("", self._on_skip, once=True)
        self._add = button(_("Add a point…"), self._on_add)
        self._pause = button("", self.toggle_pause)
        self._arm = button(_("Arm the drive…"), self._on_arm, "danger")
        self._zero = button(_("Take zeros…"), self._on_zero)
        self._zero.hide()
        guided = (self._retake, self._exclude, self._skip, self._add, self._pause)
        self.setLayout(
            row(*guided, self._zero, button(_("Note…"), self._on_note), None, self._arm, spacing=6)
        )
        for each in (*guided, self._arm):
            each.setVisible(conductor.session.plan is not None)

    def offer_free_mode(self, *, zeros: bool) -> None:
        """No step is there to add or to wait at, and zeros are taken when the operator asks."""
        self._add.hide()
        self._pause.hide()
        self._zero.setVisible(zeros)

    def show_view(self, view: View) -> None:
        if (prompt := view.prompt) is None:
            return
        point = self._point()
        number = point.number if point else ""
        excluded = bool(point and point.excluded)
        self._retake.setText(_("Retake {number}").format(number=number).strip())
        words = _("Include {number}") if excluded else _("Exclude {number}…")
        self._exclude.setText(words.format(number=number).replace(" …", "…"))
        self._retake.setEnabled(point is not None)
        self._exclude.setEnabled(point is not None)
        self._skip.setText(_("Skip zeros") if prompt.zeroing else _("Skip step"))
        self._skip.setEnabled(prompt.zeroing or prompt.step is not None)
        self._skip.setVisible(prompt.zeroing or not self._conductor.session.free)
        self._zero.setEnabled(not prompt.zeroing and prompt.phase is not Phase.TYPING)
        self._add.setEnabled(not prompt.zeroing)
        self._pause.setText(_("Continue") if prompt.phase is Phase.PAUSED else _("Pause"))
        self._arm.setVisible(view.drive is DriveState.DISARMED)
        self._arm.setEnabled(prompt.step is not None and prompt.phase is not Phase.PAUSED)

    def toggle_pause(self) -> None:
        prompt = self._conductor.session.view.prompt
        paused = prompt and prompt.phase is Phase.PAUSED
        self._do(lambda s: s.procedure.proceed() if paused else s.procedure.pause())

    def _point(self) -> Point | None:
        points, listed = self._conductor.session.view.points, self._dashboard.points
        chosen = listed.selected if listed.isVisible() else None
        if self._sheet and (numbers := self._sheet.grid.selected):
            chosen = numbers[0]
        return next((point for point in reversed(points) if chosen in (None, point.number)), None)

    def _on_retake(self) -> None:
        if point := self._point():
            self._do(lambda session: session.procedure.retake(point.number))

    def _on_exclude(self) -> None:
        if (point := self._point()) is None:
            return
        if point.excluded:
            self._do(lambda session: session.procedure.include(point.number))
            return
        title = _("Exclude point {number}").format(number=point.number)
        if reason := ask_text(self, title, _("Why? The reason is kept in the run."), _("Exclude")):
            self._do(lambda session: session.procedure.exclude(point.number, reason))

    def _on_zero(self) -> None:
        self._do(lambda session: session.procedure.zero_again())

    def _on_skip(self) -> None:
        self._do(lambda session: session.procedure.skip())

    def _on_add(self) -> None:
        unit, field = self._dashboard.units.unit("flow"), QLineEdit()
        fault = label(role="muted", wrap=True)
        text = _("At which flow, in {unit}? Leave it blank to set the valve as you like.")
        dialog = Question(
            self,
            _("Add a point"),
            text.format(unit=unit.symbol),
            [_("Add")],
            cancel=_("Cancel"),
            body=column(field, fault),
        )

        def check(typed: str) -> None:
            fault.setText(_flow_fault(typed, unit))
            dialog.choices[0].setEnabled(not fault.text())

        field.textChanged.connect(check)
        field.setFocus()
        if run_dialog(dialog):
            typed = field.text().strip()
            flow = unit.to_internal(parse_number_in(typed, unit.symbol)) if typed else None
            self._do(lambda session: session.procedure.add_point(flow))
        discard(dialog)

    def _on_note(self) -> None:
        if text := ask_text(self, _("Note"), _("It is kept in the run, with its time."), _("Save")):
            self._do(lambda session: session.note(text))

    def _on_arm(self) -> None:
        title = _("The motor will START. Is everyone clear of it?")
        text = _(
            "The program will set the drive for each step. STOP or Esc stops it. "
            "That is no substitute for a hardware emergency stop."
        )
        text = "\n\n".join([text, *describe_unguarded(self._conductor.session.bench)])
        if confirm(self, title, text, _("Start the motor"), risky=True):
            self._do(Session.arm_drive)


def _flow_fault(text: str, unit: Unit) -> str:
    """Why the text is not a flow; empty if it is one, or is blank."""
    try:
        if text.strip() and parse_number_in(text, unit.symbol) < 0:
            return _("A flow cannot be negative.")
    except InputError as error:
        return error.cause
    return ""
