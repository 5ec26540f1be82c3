"""`pumpbench check`: validate a bench and show each reading."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from daq.cli.app import FAILED
from daq.cli.options import Force, Json, Seconds, Simulate, WireLogFile, pairs, positive, text
from daq.cli.printing import print_json, print_table, tell, warn
from daq.errors import InputError
from daq.i18n import _, ngettext

if TYPE_CHECKING:
    from daq.acquisition.diagnosis import Diagnosis
    from daq.bench import Bench
    from daq.forms.display_check import Comparison
    from daq.stream import Event
    from drivers.links import Direction, Port

_USUAL_WAIT = 6.0


def command(
    bench_file: Annotated[
        Path | None, Argument(metavar="BENCH", help=_("With no bench, only the ports are listed."))
    ] = None,
    plan: Annotated[
        Path | None, Option("--plan", metavar="FILE", help=_("Validate this plan too."))
    ] = None,
    monitor: Annotated[bool, Option("--monitor", help=_("Show every byte that passes."))] = False,
    display: Annotated[
        list[str] | None,
        text("--display", "CHANNEL=VALUE", _("Compare with what the instrument's display shows.")),
    ] = None,
    save: Annotated[
        bool, Option("--save", help=_("Record in the bench file which displays agree."))
    ] = False,
    duration: Seconds = None,
    simulate: Simulate = False,
    as_json: Json = False,
    wire_log: WireLogFile = None,
    force: Force = False,
) -> int:
    from daq.acquisition.wire_log import logging_wire
    from daq.acquisition.wiring import check_addresses, check_drive_control, wiring_warnings
    from daq.bench import load_bench
    from daq.bench.certificates import overdue_calibrations
    from daq.plan import load_plan
    from daq.stream.wording import describe_event
    from drivers.links import list_ports

    seconds = positive(duration, "--duration") or _USUAL_WAIT
    bench = load_bench(bench_file) if bench_file else None
    shown = pairs(display, "--display")
    _check_displays_named(bench, shown, save=save, simulate=simulate)
    if plan:
        count = len(load_plan(plan).steps)
        words = ngettext(
            "The plan is valid: {count} step.", "The plan is valid: {count} steps.", count
        )
        tell(words.format(count=count))
    simulated = bool(bench and (simulate or bench.sections.simulated))
    if bench:
        check_addresses(bench)
        check_drive_control(bench)
        tell(_("The bench is valid."))
    if simulated:
        tell(_("SIMULATED: no real pump is measured."))
    alarms: list[Event] = []
    found = []
    if bench:
        with logging_wire(wire_log, force=force, in_use=[bench_file, plan]):
            found = _diagnose(bench, seconds, alarms, monitor=monitor, simulate=simulate)
    compared = _compare(bench, shown, found) if bench and shown else []
    if save and bench and bench_file:
        _record(bench_file, bench, compared)
    ports = list_ports()
    warnings = (
        [*wiring_warnings(bench, ports), *overdue_calibrations(bench).values()] if bench else []
    )
    if as_json:
        print_json(
            _as_json(ports, found)
            | {"warnings": warnings, "displays": [each.json() for each in compared]}
            | {"simulated": simulated, "alarms": [dict(alarm.data) for alarm in alarms]}
        )
    else:
        _print_ports(ports)
        if bench:
            _print_channels(bench, found)
        _print_comparisons(compared)
    warn(warnings)
    for alarm in alarms:
        tell(f"\n{describe_event(alarm)}")
    has_fault = any(each.problem for each in found) or not all(each.agrees for each in compared)
    return FAILED if alarms or has_fault else 0


def _check_displays_named(
    bench: "Bench | None", shown: dict[str, str], *, save: bool, simulate: bool
) -> None:
    from daq.config.fields import unknown

    if save and not shown:
        cause = _("there is nothing to record without --display")
        raise InputError(cause, place="--save", code="nothing_to_save")
    if shown and simulate:
        cause = _("a simulated instrument has no display")
        raise InputError(cause, place="--display", code="no_display")
    live = [channel.name for channel in bench.live_channels] if bench else []
    for name in shown.keys() - live:
        cause = _("the bench has no connected channel “{name}”").format(name=name)
        raise InputError(unknown(cause, name, live), place="--display", code="unknown_channel")


def _compare(bench: "Bench", shown: dict[str, str], found: "list[Diagnosis]") -> "list[Comparison]":
    """A channel that gave no reading has been reported already."""
    from daq.forms.display_check import compare_with_display
    from daq.forms.probing import Probe

    names = [each.channel.name for each in found if not each.problem and each.channel.name in shown]
    probe = Probe(bench)
    if names:
        probe.gather(names)
    try:
        return [compare_with_display(bench, n, probe.recent(n), shown[n]) for n in names]
    except InputError as error:
        raise error.at(place="--display") from error


def _record(path: Path, bench: "Bench", compared: "list[Comparison]") -> None:
    from daq.bench import parse_bench
    from daq.forms import Draft
    from daq.forms.display_check import record_check

    draft = Draft(bench.text, parse_bench, path)
    for each in compared:
        record_check(draft, bench, each, date.today())
    draft.write(path, draft.text)


def _print_comparisons(compared: "list[Comparison]") -> None:
    for each in compared:
        print(f"\n{each.channel}: {each.describe()}")
        if each.mend:
            print(_("To mend it, set these keys and compare again:"), *each.mend_lines, sep="\n  ")


def _diagnose(
    bench: "Bench", seconds: float, alarms: "list[Event]", *, monitor: bool, simulate: bool
) -> "list[Diagnosis]":
    from daq.acquisition.diagnosis import diagnose
    from daq.simulation import Simulation
    from daq.stream import RealClock

    source = Simulation(bench, RealClock()) if simulate else None
    return diagnose(
        bench,
        seconds=seconds,
        monitor=_show_bytes if monitor else None,
        source=source,
        on_alarm=alarms.append,
    )


def _show_bytes(port: str, direction: "Direction", data: bytes) -> None:
    letters = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)
    tell(f"{port} {'>' if direction == 'sent' else '<'} {data.hex(' ').upper()}  |{letters}|")


def _print_ports(ports: "list[Port]") -> None:
    if ports:
        rows = [(port.device, port.identity or "", port.description) for port in ports]
        print_table([_("Port"), _("USB identity"), _("Description")], rows)
    else:
        print(_("This computer has no serial ports."))


def _print_channels(bench: "Bench", found: "list[Diagnosis]") -> None:
    from daq.units import DisplayUnits, format_number

    units = DisplayUnits(
        {n: c.unit.symbol for n, c in bench.channels.items() if c.unit.symbol != c.kind}
    )
    rows = [
        (c.name, c.source, _("typed in {unit}").format(unit=c.raw_unit.symbol), "")
        for c in bench.typed_channels
    ]
    for each in found:
        channel = each.channel
        reading = each.trouble or units.text(channel.name, each.value)
        if channel.calibration and each.raw is not None:
            reading += f" ({format_number(each.raw)} {channel.raw_unit.symbol})"
        rows.append((channel.name, channel.source, reading, each.identity))
    print()
    print_table([_("Channel"), _("Source"), _("Reading"), _("Identity")], rows)
    advised: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for each in found:
        if each.advice:
            advised.setdefault((each.channel.instrument, each.advice), []).append(each.channel.name)
    for (instrument, advice), names in advised.items():
        print(f"\n{instrument} ({', '.join(names)}):", *advice, sep="\n  ")


def _as_json(ports: "list[Port]", found: "list[Diagnosis]") -> dict[str, Any]:
    return {
        "ports": [
            {"device": port.device, "identity": port.identity, "description": port.description}
            for port in ports
        ],
        "channels": {
            each.channel.name: {
                "value": each.value,
                "unit": str(each.channel.kind),
                "identity": each.identity,
                "problem": each.problem or None,
                "detail": each.detail,
                "advice": list(each.advice),
            }
            for each in found
        },
    }
