"""`pumpbench record`."""

import math

from daq.cli.console import ending_signals
from daq.cli.options import BenchFile, Force, NewRun, Seconds, Simulate, positive
from daq.cli.printing import tell
from daq.i18n import _


def command(
    bench_file: BenchFile,
    out: NewRun,
    duration: Seconds = None,
    simulate: Simulate = False,
    force: Force = False,
) -> int:
    from daq.bench import load_bench
    from daq.cli.terminal_test import conduct
    from daq.session import start_session

    until = positive(duration, "--duration") or math.inf
    bench = load_bench(bench_file)
    with ending_signals() as signals:
        session = start_session(bench, None, out, simulate=simulate, force=force)
        if session.simulation:
            session.simulation.rig.running = True
        if session.simulated:
            tell(_("SIMULATED: no real pump is measured."))
        tell(_("Recording. Ctrl-C or “finish” ends it; “note TEXT” adds a note."))
        return conduct(session, signals, until=until)
