"""`pumpbench demo`: run a whole simulated test."""

from pathlib import Path
from typing import Annotated

from typer import Option

from daq.cli.console import ending_signals
from daq.cli.options import Force
from daq.cli.printing import tell
from daq.files import refuse_existing
from daq.i18n import _

_EXPORTS = ("points.csv", "report.pdf")


def command(
    out: Annotated[
        Path | None, Option("--out", metavar="DIR", help=_("The folder; by default a new one."))
    ] = None,
    force: Force = False,
) -> int:
    from daq.bench import parse_bench
    from daq.cli.terminal_test import conduct_unattended
    from daq.examples import example_text
    from daq.export import export_results
    from daq.plan import parse_plan
    from daq.results import load_results
    from daq.session import start_session
    from daq.stream import ManualClock

    out = out or _new_folder(Path("pumpbench-demo"), force=force)
    for name in _EXPORTS:
        refuse_existing(out / name, force=force)
    bench = parse_bench(example_text("demo", "bench.toml"))
    plan = parse_plan(example_text("demo", "plan.toml"))
    tell(_("SIMULATED: no real pump is measured."))
    with ending_signals() as signals:
        run = out / "run.h5"
        session = start_session(bench, plan, run, simulate=True, clock=ManualClock(), force=force)
        if code := conduct_unattended(session, signals, brief=True):
            return code
    results = load_results(run)
    for name in _EXPORTS:
        export_results(results, out / name, force=force)
        tell(_("Saved {path}").format(path=(out / name).absolute()))
    return 0


def _new_folder(usual: Path, *, force: bool) -> Path:
    folder, number = usual, 1
    while folder.exists() and not force:
        number += 1
        folder = usual.with_name(f"{usual.name}-{number}")
    return folder
