"""`pumpbench record`: log the instruments with no plan."""

import math

from daq.cli.app import FAILED
from daq.cli.console import ending_signals
from daq.cli.options import BenchFile, Force, NewRun, Seconds, Simulate, WireLogFile, positive
from daq.cli.printing import tell, warn
from daq.errors import Notice
from daq.i18n import _


def command(
    bench_file: BenchFile,
    out: NewRun,
    duration: Seconds = None,
    simulate: Simulate = False,
    wire_log: WireLogFile = None,
    force: Force = False,
) -> int:
    from daq.acquisition.wire_log import logging_wire
    from daq.bench import load_bench
    from daq.cli.terminal_test import conduct
    from daq.session import start_session
    from daq.units import quantity_name

    until = positive(duration, "--duration") or math.inf
    bench = load_bench(bench_file)
    with logging_wire(wire_log, force=force, in_use=[bench_file, out]), ending_signals() as signals:
        session = start_session(bench, None, out, simulate=simulate, force=force)
        if session.simulation:
            session.simulation.rig.running = True
        if session.simulated:
            tell(_("SIMULATED: no real pump is measured."))
        tell(_("Recording. Ctrl-C or “finish” ends it; “note TEXT” adds a note."))
        code = conduct(session, signals, until=until)
    if len(session.unread) == len(bench.live_channels):
        tell(_("No valid sample was recorded. “pumpbench check” shows what is wrong."))
        return code or FAILED
    if session.unread:
        names = ", ".join(quantity_name(name) for name in bench.channels if name in session.unread)
        cause = _("no valid sample was recorded of: {names}").format(names=names)
        warn([Notice(cause, code="no_valid_reading")])
    return code
