"""The measured channels of a table or a log, and what their values say about them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from daq.errors import InputError, Remedy
from daq.i18n import _, ngettext
from daq.tables.choices import added_up, leave_unread
from daq.tables.column_units import NOMINAL_DENSITY, NOMINAL_GRAVITY
from daq.tables.columns import Column, Matcher
from daq.tables.notes import listed
from daq.tables.values import Floats
from daq.tables.vocabulary import PRESSURES
from daq.units import ROLES

#: A correlation with the flow beyond this is no accident.
CLEAR_TREND = 0.8
_FEWEST_FOR_TREND = 4
# None of these can be zero while water is lifted.
_DRIVING = (
    *("active_power", "shaft_power", "current", "voltage", "power_factor"),
    *("torque", "speed", "frequency", "density"),
)
# A logger's battery is in volts too, but no battery pump draws this much.
_EXTRA_LOW_VOLTAGE, _MOST_AMPERES = 50, 60
_TO_NEUTRAL = re.compile(
    r"neutr|\b(?:l[123]?|[abcrstf]|ph)-?n\b|\bde fase\b(?!.*fase)|^phase voltage", re.IGNORECASE
)
_ONE_PHASE = re.compile(r"\b(?:(?:por|per) (?:f|ph)ase|(?:f|ph)ase [abcrst123]|l[123])\b", re.I)


def read_channels(
    matcher: Matcher, roles: Iterable[str], *, is_log: bool = False
) -> dict[str, Column]:
    """Only a doubt over flow or head blocks. The head is computed if both pressures are there."""
    columns: dict[str, Column] = {}
    has_head = any(not h.meaning.is_promised for h in matcher.candidates("head"))
    for role in sorted(dict.fromkeys(roles), key=lambda role: role == "head"):
        computed = role == "head" and columns.keys() >= set(PRESSURES)
        if role in matcher.table.options.constants or (computed and not matcher.is_chosen(role)):
            continue
        vital = role in ("flow", "head") or (role in PRESSURES and not has_head)
        with matcher.asking(role, blocks=vital, otherwise=leave_unread(role)):
            if column := matcher.column(role, gaps=is_log or not vital):
                suction = None if is_log else columns.get("suction_pressure")
                _check_reference(matcher, role, column, suction)
                columns[role] = column
    return columns


def _check_reference(matcher: Matcher, role: str, column: Column, suction: Column | None) -> None:
    """Two absolute pressures give a head whatever the atmosphere is; one alone does not."""
    is_pair = suction and suction.reference == column.reference == "absolute"
    if role == "discharge_pressure" and column.reference in ("absolute", "vacuum") and not is_pair:
        cause = _("the discharge pressure must be a gauge pressure; subtract the atmosphere's")
        raise InputError(cause, place=matcher.place(role), code="discharge_not_gauge")


def lift(columns: Mapping[str, Column]) -> Floats | None:
    """The pump's pressure rise in Pa, near enough to compare rows and powers by."""
    if "head" in columns:
        return columns["head"].internal * NOMINAL_DENSITY * NOMINAL_GRAVITY
    if "discharge_pressure" not in columns:
        return None
    discharge = columns["discharge_pressure"]
    rise = discharge.internal
    if suction := columns.get("suction_pressure"):
        rise = rise - suction.internal * (-1 if suction.reference == "vacuum" else 1)
        if suction.reference == "absolute" and discharge.reference != "absolute":
            rise += 1e5
    return rise


def trend(flow: Floats, values: Floats) -> float:
    """How values go with the flow over a sweep, from -1 to 1. Zero if the rows are no sweep."""
    known = np.isfinite(flow + values)
    flow, values = flow[known], values[known]
    if flow.size < _FEWEST_FOR_TREND or np.ptp(flow) <= 0.4 * flow.max() or not np.ptp(values):
        return 0.0
    return float(np.corrcoef(flow, values)[0, 1])


def settle_suction(matcher: Matcher, columns: dict[str, Column]) -> None:
    """Suction pressure falls as the flow rises. One that grows well above zero is a vacuum."""
    suction, flow = columns.get("suction_pressure"), columns.get("flow")
    if not (suction and flow and suction.letter) or suction.reference:
        return
    known = suction.internal[np.isfinite(suction.values)]
    is_vacuum = known.size and 0 <= known.min() < 0.7 * known.max() and known.max() < 1e5
    is_raw = "suction_pressure" in matcher.raw_units
    if is_vacuum and not is_raw and trend(flow.internal, suction.internal) > CLEAR_TREND:
        columns["suction_pressure"] = replace(suction, reference="vacuum")
        message = _("“{header}” is positive and grows with the flow, so it is read as a vacuum")
        remedy = Remedy("unit", f"suction_pressure={suction.unit.symbol} g")
        at = matcher.used["suction_pressure"][0]
        matcher.table.warn("suction_as_vacuum", message.format(header=at.text), remedy, at=at)


def drop_dead(matcher: Matcher, columns: dict[str, Column], *, by_row: bool) -> None:
    """Zero while water is lifted is not a reading. With `by_row`, single cells are judged too."""
    rise = lift(columns)
    if "flow" not in columns or rise is None:
        return
    flow, table = np.nan_to_num(columns["flow"].internal), matcher.table
    lifting = (flow > 0.05 * flow.max()) & (rise > 0.05 * np.nan_to_num(rise).max())
    for role in [role for role in _DRIVING if role in columns and role in matcher.used]:
        column, heading = columns[role], matcher.used[role][0]
        zeros = np.flatnonzero(lifting & (column.values == 0))
        if zeros.size and not np.nan_to_num(column.values[lifting]).any():
            message = _("“{header}” is zero while water is lifted; it is not used: a dead channel")
            table.warn("dead_channel", message.format(header=heading.text), at=heading)
            matcher.uses[heading.index] = "zeros"
            del columns[role], matcher.used[role]
        elif zeros.size and by_row:
            message = ngettext(
                "“{header}” is zero while water is lifted, so it is left empty in row {rows}",
                "“{header}” is zero while water is lifted, so it is left empty in rows {rows}",
                zeros.size,
            )
            rows = listed([table.rows[k] for k in zeros])
            table.warn("dead_cells", message.format(header=heading.text, rows=rows))
            values = np.where(lifting & (column.values == 0), np.nan, column.values)
            columns[role] = replace(column, values=values)
    if "voltage" in columns and "voltage" in matcher.used and lifting.any():
        _drop_battery(matcher, columns, float(np.median((flow * rise)[lifting])))


def _drop_battery(matcher: Matcher, columns: dict[str, Column], hydraulic_power: float) -> None:
    volts = np.nan_to_num(columns["voltage"].internal).max()
    if volts < _EXTRA_LOW_VOLTAGE and hydraulic_power > _MOST_AMPERES * volts:
        heading = matcher.used.pop("voltage")[0]
        message = _("“{header}” is too low to be the motor's voltage, and is not used")
        matcher.table.warn("not_motor_voltage", message.format(header=heading.text), at=heading)
        del columns["voltage"]


def warn_of_phases(matcher: Matcher) -> None:
    """On three phases, these would make the power too small by √3 or by 3."""
    table = matcher.table
    doubts = (
        ("voltage", _TO_NEUTRAL, _("“{header}” is read as the voltage between lines")),
        ("active_power", _ONE_PHASE, _("“{header}” is read as the power of all phases")),
    )
    for role, pattern, message in doubts:
        used = matcher.used.get(role, [])
        for heading in used if role == "voltage" or len(used) == 1 else ():
            if pattern.search(heading.text):
                text = message.format(header=heading.text)
                table.warn("one_phase_header", text, leave_unread(role), at=heading)
    agreeing = [h for h in table.headings if matcher.uses.get(h.index) == "agrees"]
    for heading in matcher.used.get("active_power", ()):
        if equal := [h for h in agreeing if h.meaning.role == heading.meaning.role]:
            message = _("“{header}” is read as the whole power; add up any that are one phase's")
            text = message.format(header=heading.text)
            table.warn("equal_powers", text, *added_up([heading, *equal]), at=heading)


def warn_of_promised(matcher: Matcher) -> None:
    """With no tested value beside it, a guaranteed one is read in its place."""
    message = _("“{header}” is read as a measurement, though it looks like an expected value")
    for role, headings in matcher.used.items():
        if role in ROLES and headings[0].meaning.is_promised and not matcher.is_chosen(role):
            text = message.format(header=headings[0].text)
            matcher.table.warn("expected_as_measured", text, leave_unread(role), at=headings[0])


def warn_of_nominal_density(matcher: Matcher, role: str, column: Column) -> Column:
    """For a table that is read with no bench, and so with no liquid."""
    if column.by_density:
        message = _("“{header}” is converted at 1000 kg/m³").format(header=column.header)
        matcher.table.warn("nominal_density", message, at=matcher.used[role][-1])
    return column


def warn_of_no_speed(matcher: Matcher, columns: Mapping[str, Column]) -> None:
    if "torque" in columns and columns.keys().isdisjoint(("speed", "shaft_power")):
        message = _("the torque gives no shaft power, as there is no speed")
        matcher.table.warn("torque_without_speed", message, Remedy("set", "speed=VALUE"))


def own_results(matcher: Matcher) -> dict[str, list[Column]]:
    """The heads, powers and efficiencies that the file itself gives, to compare with ours."""
    found: dict[str, list[Column]] = {}
    for heading in matcher.free()[:200]:
        role = heading.meaning.role or ""
        is_result = role in ("head", "power", "hydraulic_power", "efficiency", "overall_efficiency")
        spare = heading.index not in matcher.uses and not (
            role in ROLES and matcher.is_chosen(role)
        )
        if (
            is_result
            and spare
            and not heading.meaning.is_promised
            and matcher.table.has_values(heading)
        ):
            with matcher.table.trying():
                found.setdefault(role, []).append(matcher.peek(role, heading))
                matcher.uses[heading.index] = "compared"
    return found
