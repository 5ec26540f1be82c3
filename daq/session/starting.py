"""Putting a session together, for a new run or for one that is taken up again."""

import time
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from daq.acquisition import DriveOrders, Instruments, Source
from daq.acquisition.wiring import check_addresses, check_drive_control
from daq.bench import Bench, parse_bench
from daq.errors import InputError
from daq.i18n import _
from daq.plan import Plan, parse_plan
from daq.results import Measurer, run_bench
from daq.results.loading import run_measurer
from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run
from daq.runs.deferred import DeferredRecorder
from daq.session.buffer import KeptWindows
from daq.session.clock_watch import ClockWatch
from daq.session.free import FREE, FreeSession, free_plan, is_free
from daq.session.ports import revision_events
from daq.session.session import Session
from daq.stream import Clock, Event, EventKind, RealClock, captures_from

if TYPE_CHECKING:
    from daq.simulation import Simulation

# After a longer break the weather and the sensors may have moved.
_ZEROS_LAST = 3600.0
# A free run starts with this many seconds, and a slow instrument's readings, before its capture.
_LEAD_IN, _LEAD_IN_READINGS = 60.0, 12


def start_session(
    bench: Bench,
    plan: Plan | None,
    path: Path | str,
    *,
    simulate: bool = False,
    clock: Clock | None = None,
    force: bool = False,
    about: Mapping[str, str] | None = None,
) -> Session:
    """Begin recording to `path`. `about` adds to the run's description, such as its operator."""
    if plan is None and not bench.live_channels:
        raise InputError(_("the bench has no live channel to record"), code="no_live_channels")
    if not (bench.live_channels or bench.typed_channels):
        raise InputError(_("the bench has no channels"), code="no_channels")
    watch = None if clock else ClockWatch(time.time)
    clock = clock or RealClock()
    header = _header(bench, plan, simulate, about or {})
    source, orders, simulation = _connect(bench, plan, clock, simulate)
    measurer = Measurer(bench, header.channels)
    with ExitStack() as undo:
        recorder = undo.enter_context(Recorder.create(Path(path), header, force=force))
        undo.callback(source.stop)
        session = Session(
            measurer,
            plan,
            recorder,
            source,
            clock,
            orders=orders,
            simulation=simulation,
            watch=watch,
        )
        undo.pop_all()
    return session


def watch_session(
    bench: Bench, path: Path | str, *, simulate: bool = False, clock: Clock | None = None
) -> Session:
    """Read the instruments in free mode. The first capture, zeroing or note starts a run at `path`.

    No drive is written to, whatever the bench allows.
    """
    if not bench.live_channels:
        raise InputError(_("the bench has no connected instrument"), code="no_live_channels")
    watch = None if clock else ClockWatch(time.time)
    clock = clock or RealClock()
    header = _header(bench, None, simulate, FREE)
    slowest = max(keys.interval for keys in bench.sections.instruments.values())
    recorder = DeferredRecorder(Path(path), header, _LEAD_IN + _LEAD_IN_READINGS * slowest)
    source, _orders, simulation = _connect(bench, None, clock, simulate)
    with ExitStack() as undo:
        undo.callback(source.stop)
        measurer = Measurer(bench, header.channels)
        session = FreeSession(
            measurer, free_plan(), recorder, source, clock, simulation=simulation, watch=watch
        )
        undo.pop_all()
    return session


def resume_session(
    path: Path | str, bench: Bench | None = None, *, clock: Clock | None = None
) -> Session:
    """Go on with a run at its next step, recovering it first if need be. The drive is disarmed.

    A `bench` that differs from the run's, as by a port's name, is stored as a revision.
    """
    path = Path(path)
    with open_run(path) as run:
        header, duration = run.header, run.duration
        if run.ending == Ending.IMPORTED:
            raise InputError(
                _("an imported log cannot be resumed"), file=path, code="not_resumable"
            )
        stored = run_bench(header, run.events, path)
        bench = bench or parse_bench(
            stored.text, file=path, attachments=header.attachments, stored=True
        )
        _check_same_recording(bench, header, path)
        measurer = run_measurer(run, bench)
        windows = KeptWindows(run)
        points = measurer.points(
            captures_from(run.events), windows if bench.typed_channels else run
        )
    plan = parse_plan(header.plan, file=path) if header.plan else None
    now = datetime.now().astimezone()
    watch = None if clock else ClockWatch(time.time)
    clock = clock or RealClock(start=max((now - header.started).total_seconds(), duration + 1))
    if clock.now() < duration:
        raise ValueError("the clock must not be behind the run")
    simulate = header.simulated and not bench.sections.simulated
    source, orders, simulation = _connect(bench, plan, clock, simulate)
    with ExitStack() as undo:
        recorder = undo.enter_context(Recorder.resume(path))
        recorder.add_event(Event(clock.now(), EventKind.RESUMED, {"wall_time": now.isoformat()}))
        for event in revision_events(stored, bench, clock.now()):
            recorder.add_event(event)
        if isinstance(source, Instruments):
            source.go_on_from(recorder.events)
        undo.callback(source.stop)
        free = is_free(header)
        session = (FreeSession if free else Session)(
            measurer,
            free_plan(zeroing=bool(measurer.offsets())) if free else plan,
            recorder,
            source,
            clock,
            orders=orders,
            simulation=simulation,
            watch=watch,
            points=points,
            windows=windows,
            zero_again=clock.now() - duration > _ZEROS_LAST,
        )
        undo.pop_all()
    return session


def _header(bench: Bench, plan: Plan | None, simulate: bool, about: Mapping[str, str]) -> RunHeader:
    described = {
        "bench": bench.name,
        "pump": bench.sections.pump.model,
        **dict(bench.sections.report),
    }
    described |= {"plan": plan.name if plan else "", **about}
    return RunHeader(
        channels=_channel_infos(bench),
        bench=bench.text,
        plan=plan.text if plan else "",
        attachments=bench.attachments,
        simulated=simulate or bench.sections.simulated,
        about={key: value for key, value in described.items() if value},
    )


def _channel_infos(bench: Bench) -> dict[str, ChannelInfo]:
    return {
        channel.name: ChannelInfo(str(channel.kind), channel.raw_unit.symbol)
        for channel in bench.channels.values()
        if channel.live or channel.typed
    }


def _check_same_recording(bench: Bench, header: RunHeader, path: Path) -> None:
    same_channels = _channel_infos(bench).items() <= header.channels.items()
    logo = bench.sections.report.logo
    needed = {name: content for name, content in bench.attachments.items() if name != logo}
    if not (same_channels and needed.items() <= header.attachments.items()):
        cause = _("this bench's channels, units or files are not those that the run began with")
        raise InputError(cause, file=path, code="bench_differs")
    if bench.sections.simulated and not header.simulated:
        raise InputError(
            _("a real run cannot go on with simulated instruments"),
            file=path,
            code="simulation_differs",
        )


def _connect(
    bench: Bench, plan: Plan | None, clock: Clock, simulate: bool
) -> tuple[Source, DriveOrders | None, "Simulation | None"]:
    keys = bench.sections.drive
    orders = DriveOrders(clock) if plan and keys and keys.allow_control else None
    if orders:
        check_drive_control(bench)
    if not simulate:
        return Instruments(bench, clock, orders), orders, None
    from daq.simulation import Simulation

    check_addresses(bench)  # a rehearsal must not pass a bench that the real test refuses
    simulation = Simulation(bench, clock, plan=plan)
    return simulation, orders, simulation
