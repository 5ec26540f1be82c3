"""The `port` command of a test in the terminal."""

from daq.cli.printing import tell
from daq.errors import InputError
from daq.i18n import _
from daq.session import SessionThread
from daq.session.ports import LostInstrument, ports_of
from drivers.links.ports import list_ports


def change_port(thread: SessionThread, words: str) -> None:
    """`words` are pairs of an instrument and its new port. With none, list the ports."""
    parts = words.split()
    if len(parts) % 2:
        cause = _("give the instrument and its new port, as in: port meter COM5")
        raise InputError(cause, code="port_needed")
    if ports := dict(zip(parts[::2], parts[1::2], strict=True)):
        thread.call(lambda session: session.change_ports(ports)).result()
        return
    for name, port in ports_of(thread.session.bench).items():
        tell(f"   {name}: {port}")
    present = ", ".join(port.device for port in list_ports()) or "—"
    tell(_("Serial ports on this computer: {ports}").format(ports=present))


def describe_lost(lost: LostInstrument) -> str:
    hint = _("Type “port” to list the ports, or “port {instrument} NEW_PORT” to change it.")
    return f"!! {lost.describe()}\n   {hint.format(instrument=lost.name)}"
