"""Typed commands that work the simulated rig, in place of a hand on the valve."""

from daq.bench import Bench
from daq.errors import InputError
from daq.i18n import _
from daq.simulation import Simulation
from daq.units import Kind, format_number, parse_number, parse_quantity, quantity_name
from drivers.sim import Arrangement


def rig_help() -> str:
    return _(
        "Simulated rig: on, off, vent, valve PERCENT, suction PERCENT, flow 60 m3/h, hz 50, "
        "pumps 1|2|series|parallel, show"
    )


def work_rig(simulation: Simulation, bench: Bench, word: str, rest: str) -> str | None:
    """Obey a command and return what to print, or None if it is not one for the rig."""
    rig = simulation.rig
    match word:
        case "on":
            rig.vented, rig.running = False, True
        case "off":
            rig.running = False
        case "vent":
            simulation.prepare_zero()
        case "valve":
            rig.vented, rig.valve = False, _within(rest, 100) / 100
        case "suction":
            rig.suction_valve = _within(rest, 100) / 100
        case "flow":
            rig.vented = False
            rig.throttle(max(parse_quantity(rest, Kind.FLOW), 0.0))
        case "hz":
            rig.frequency = _within(rest, rig.highest_frequency)
        case "pumps":
            rig.arrangement = _arrangement(rest, rig.arrangements)
        case "show":
            return "\n".join(
                f"{quantity_name(name)}: {format_number(simulation.display(name), digits=5)} "
                f"{channel.raw_unit.symbol}"
                for name, channel in bench.channels.items()
            )
        case _:
            return None
    return ""


def _within(text: str, highest: float) -> float:
    number = parse_number(text.removesuffix("%"), "either")
    if not 0 <= number <= highest:
        raise InputError(
            _("must be between 0 and {highest:g}").format(highest=highest), code="out_of_range"
        )
    return number


def _arrangement(text: str, possible: tuple[Arrangement, ...]) -> Arrangement:
    names = {str(each).removeprefix("pump").strip(" _"): each for each in possible}
    if text not in names:
        raise InputError(
            _("must be one of: {expected}").format(expected=", ".join(names)), code="invalid_choice"
        )
    return names[text]
