"""`pumpbench check`: validate a bench and show each reading."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from daq.cli.app import FAILED
from daq.cli.options import Json, Seconds, Simulate, positive
from daq.cli.printing import print_json, print_table, tell, warn
from daq.i18n import _, ngettext

if TYPE_CHECKING:
    from daq.acquisition.diagnosis import Diagnosis
    from daq.bench import Bench
    from daq.stream import Event
    from drivers.links import Direction, Port

_USUAL_WAIT = 6.0


def command(
    bench_file: Annotated[
        Path | None, Argument(metavar="BENCH", help=_("With none, only the ports are listed."))
    ] = None,
    plan: Annotated[
        Path | None, Option("--plan", metavar="FILE", help=_("Validate it too."))
    ] = None,
    monitor: Annotated[bool, Option("--monitor", help=_("Show every byte that passes."))] = False,
    duration: Seconds = None,
    simulate: Simulate = False,
    as_json: Json = False,
) -> int:
    from daq.acquisition.wiring import check_addresses, check_drive_control, wiring_warnings
    from daq.bench import load_bench
    from daq.plan import load_plan
    from daq.stream.wording import describe_event
    from drivers.links import list_ports

    seconds = positive(duration, "--duration") or _USUAL_WAIT
    bench = load_bench(bench_file) if bench_file else None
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
    found = _diagnose(bench, seconds, alarms, monitor=monitor, simulate=simulate) if bench else []
    ports = list_ports()
    warnings = wiring_warnings(bench, ports) if bench else []
    if as_json:
        print_json(
            _as_json(ports, found)
            | {"warnings": warnings}
            | {"simulated": simulated, "alarms": [dict(alarm.data) for alarm in alarms]}
        )
    else:
        _print_ports(ports)
        if bench:
            _print_channels(bench, found)
    warn(warnings)
    for alarm in alarms:
        tell(f"\n{describe_event(alarm)}")
    return FAILED if alarms or any(each.problem for each in found) else 0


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
    text = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)
    tell(f"{port} {'>' if direction == 'sent' else '<'} {data.hex(' ').upper()}  |{text}|")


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
