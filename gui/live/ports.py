"""The dialog that moves instruments to other ports during a test."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from daq.forms.instruments import port_choices
from daq.i18n import _
from daq.session.ports import lost_instruments, ports_of
from gui.common.dialogs import Question, discard, run_dialog, show_error
from gui.common.tasks import run_task
from gui.common.widgets import button, label
from gui.live.conductor import Conductor


class PortField(QComboBox):
    """A port, typed or chosen among the computer's."""

    def __init__(self, port: str) -> None:
        super().__init__()
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setMinimumWidth(320)
        self.setEditText(port)

    @property
    def port(self) -> str:
        index = self.findText(self.currentText())
        return str(self.itemData(index)) if index >= 0 else self.currentText().strip()

    def offer(self, choices: Sequence[tuple[str, str]]) -> None:
        typed = self.port
        self.clear()
        for port, words in choices:
            self.addItem(words, port)
        self.setCurrentIndex(-1)
        self.setEditText(typed)


def change_ports(parent: QWidget, conductor: Conductor) -> None:
    """Ask for every cable's port at once, so that two adapters that swapped can be put right."""
    session = conductor.session
    lost = {each.port for each in lost_instruments(session.bench, session.view)}
    cables: dict[str, list[str]] = {}
    for name, port in ports_of(session.bench).items():
        cables.setdefault(port, []).append(name)
    fields = {port: PortField(port) for port in sorted(cables, key=lambda port: port not in lost)}
    form = QFormLayout()
    for port, field in fields.items():
        names = ", ".join(cables[port])
        field.setAccessibleName(names)
        form.addRow(label(f"{names} ({_('no reading')})" if port in lost else names), field)

    def offer(choices: Sequence[tuple[str, str]]) -> None:
        for field in fields.values():
            field.offer(choices)

    def search() -> None:
        run_task(dialog, lambda _task: port_choices(), offer)

    again = button(_("Look again"), search)
    again.setAutoDefault(False)
    form.addRow("", again)
    text = _("Choose or type the port that the instrument is on now. The recording goes on.")
    dialog = Question(parent, _("Change port"), text, [_("Connect")], cancel=_("Cancel"), body=form)
    search()
    next(iter(fields.values()), dialog).setFocus()
    if run_dialog(dialog):
        ports = {cables[old][0]: field.port for old, field in fields.items() if field.port != old}
        # With nothing changed, the operator vouches for the adapters that now have these names.
        ports = ports or {cables[port][0]: port for port in lost}
        conductor.do(
            lambda session: session.change_ports(ports),
            otherwise=lambda error: show_error(parent, error),
        )
    discard(dialog)
