"""`pumpbench simulate`: serve simulated instruments."""

import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from daq.cli.console import Keyboard, ending_signals
from daq.cli.hints import with_hint
from daq.cli.options import BenchFile, Force, Seconds, positive
from daq.cli.printing import tell
from daq.errors import InputError
from daq.files import whole_file
from daq.i18n import _

if TYPE_CHECKING:
    from daq.simulation.serving import ServedBench


def command(
    bench_file: BenchFile,
    out: Annotated[
        Path | None,
        Option("--out", metavar="FILE", help=_("The new bench; by default NAME.simulated.toml.")),
    ] = None,
    duration: Seconds = None,
    force: Force = False,
) -> None:
    from daq.bench import load_bench
    from daq.cli.rig_commands import rig_help, work_rig
    from daq.simulation import Simulation
    from daq.simulation.serving import ServedBench
    from daq.stream import RealClock

    until = positive(duration, "--duration") or math.inf
    bench, clock = load_bench(bench_file), RealClock()
    if not bench.instruments:
        raise InputError(
            _("the bench has no instruments to serve"), file=bench_file, code="no_instruments"
        )
    out = out or bench_file.with_suffix(".simulated.toml")
    simulation = Simulation(bench, clock)
    simulation.rig.running = not (bench.sections.drive and bench.sections.drive.allow_control)
    simulation.truth()  # loads the solvers now, or the first requests would time out meanwhile
    usage = (
        rig_help() + "\n" + _("Cables: unplug NAME, plug NAME, fault NAME KIND, mend NAME; quit")
    )
    earlier = _earlier_bench(out)
    with ending_signals() as signals, ServedBench(bench, simulation, earlier=earlier) as served:
        if served.moved:
            words = _("Another program has taken the earlier port of: {names}.")
            tell(words.format(names=", ".join(served.moved)))
        if (text := served.bench_text(bench_file.parent, out.parent)) != earlier:
            with whole_file(out, force=force) as scratch:
                scratch.write_text(text, encoding="utf-8")
        print(out, flush=True)
        tell(_("Serving simulated instruments. Use that bench in another terminal.") + f"\n{usage}")
        keyboard = Keyboard()
        while not signals and clock.now() < until and (line := keyboard.take()) != "quit":
            word, _space, rest = (line or "").partition(" ")
            try:
                if not line:
                    time.sleep(0.05)
                elif not _work_cables(served, word, rest):
                    said = work_rig(simulation, bench, word, rest.strip())
                    tell(usage if said is None else said or _("Done."))
            except InputError as error:
                tell(f"!! {with_hint(error)}")


def _earlier_bench(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return ""


def _work_cables(served: "ServedBench", word: str, rest: str) -> bool:
    if word not in ("unplug", "plug", "fault", "mend"):
        return False
    name, _space, kind = rest.strip().partition(" ")
    if name not in served.mocks:
        raise InputError(
            _("must be one of: {expected}").format(expected=", ".join(served.mocks)),
            code="invalid_choice",
        )
    server, mock = served.servers[name], served.mocks[name]
    faults = {str(fault): fault for fault in sorted(mock.faults)}
    if word != "fault":
        {"unplug": server.unplug, "plug": server.replug, "mend": mock.clear}[word]()
    elif kind in faults:
        mock.inject(faults[kind])
    else:
        raise InputError(
            _("must be one of: {expected}").format(expected=", ".join(faults)),
            code="invalid_choice",
        )
    tell(_("Done."))
    return True
