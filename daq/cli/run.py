"""`pumpbench run`: guide a test in the terminal."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from daq.cli.console import ending_signals
from daq.cli.options import BenchFile, Force, NewRun, Simulate, WireLogFile
from daq.cli.printing import tell
from daq.errors import InputError
from daq.i18n import _


def command(
    bench_file: BenchFile,
    plan_file: Annotated[Path, Argument(metavar="PLAN", help=_("The plan file."))],
    out: NewRun,
    simulate: Simulate = False,
    practice: Annotated[
        bool, Option("--practice", help=_("Simulate in real time, with you working the rig."))
    ] = False,
    resume: Annotated[bool, Option("--resume", help=_("Go on with the run in --out."))] = False,
    operator: Annotated[str, Option("--operator", metavar="NAME", help=_("For the report."))] = "",
    wire_log: WireLogFile = None,
    force: Force = False,
) -> int:
    from daq.acquisition.wire_log import logging_wire
    from daq.bench import load_bench
    from daq.cli.dialogue import command_help
    from daq.cli.rig_commands import rig_help
    from daq.cli.terminal_test import conduct, conduct_unattended
    from daq.plan import load_plan
    from daq.runs import open_run, restore_rescued
    from daq.session import resume_session, start_session
    from daq.stream import ManualClock

    bench, plan = load_bench(bench_file), load_plan(plan_file)
    unattended, start = simulate and not practice, 0.0
    if resume:
        restore_rescued(out)
        with open_run(out) as run:
            start = run.duration + 1
            if run.header.plan != plan.text:
                raise InputError(
                    _("this is not the plan that the run began with"),
                    file=plan_file,
                    code="plan_differs",
                )
            if run.header.simulated != (simulate or practice or bench.sections.simulated):
                raise InputError(
                    _("a run is simulated throughout, or not at all"),
                    file=out,
                    code="simulation_differs",
                )
    clock = ManualClock(start) if unattended else None
    with (
        logging_wire(wire_log, force=force, in_use=[bench_file, plan_file, out]),
        ending_signals() as signals,
    ):
        if resume:
            session = resume_session(out, bench, clock=clock)
        else:
            about = {"operator": operator} if operator else {}
            simulate |= practice
            session = start_session(
                bench, plan, out, simulate=simulate, clock=clock, force=force, about=about
            )
        if session.simulated:
            tell(_("SIMULATED: no real pump is measured."))
        if unattended:
            return conduct_unattended(session, signals)
        tell(command_help() + (f"\n{rig_help()}" if practice else ""))
        return conduct(session, signals)
