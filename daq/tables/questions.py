"""Questions about a role that no header names, each with the likeliest answer first."""

from collections.abc import Mapping, Sequence

import numpy as np

from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables.channels import CLEAR_TREND, lift, read_channels, trend
from daq.tables.choices import choose, leave_unread
from daq.tables.column_units import stated_unit
from daq.tables.columns import Column, Matcher, plain_column
from daq.tables.headings import Heading, unit_for
from daq.tables.values import relative_range, rough_numbers
from daq.tables.vocabulary import (
    DISCHARGE,
    KINDS,
    NOT_READINGS,
    PRESSURES,
    SUCTION,
    role_name,
)
from daq.units import Kind


def missing(matcher: Matcher, role: str, among: Sequence[Heading] | None = None) -> InputError:
    """No column has the role. The first that could have it is suggested, of all or `among` some."""
    table = matcher.table
    cause = _("no column is headed “{role}” or the like").format(role=role_name(role))
    if not any(heading.names for heading in table.headings):
        cause = _("the table has no header, so nothing says which column is “{role}”")
        cause = cause.format(role=role_name(role))
    kinds = (None, KINDS.get(role))
    likely = [
        h for h in (_unknown(matcher) if among is None else among) if _kind(matcher, h) in kinds
    ]
    if role == "flow":
        # A sweep takes the flow over a wider range than anything else.
        likely.sort(key=lambda heading: -relative_range(rough_numbers(table, heading)))
    remedies = [choose(table, role, heading) for heading in likely[:1]]
    return InputError(
        cause, code="no_column", remedies=remedies or [Remedy("column", f"{role}=HEADER")]
    )


def infer_head(matcher: Matcher, columns: dict[str, Column]) -> None:
    """Take the spare pressures, such as P1 and P2 or ΔP, if they rise as only a pump's do.

    A pump's rise falls with the flow, and a meter's grows. A valve's first gauge is the higher.
    """
    table, roles = matcher.table, ("head", *PRESSURES)
    lacking = [role for role in PRESSURES if role not in columns]
    if "head" in columns or "flow" not in columns or not lacking:
        return
    if any(matcher.is_chosen(role) or matcher.is_in_doubt(role) for role in roles):
        return
    spare = _spare_pressures(matcher)
    guesses = _pressure_roles(matcher, spare, lacking)
    if len(lacking) == 2 and [h.meaning.role for h in spare] == ["deflection"]:
        guesses = {spare[0]: "head"}
    elif [guesses.get(heading) for heading in spare] != lacking and not (
        len(guesses) == len(spare) == len(lacking) and all(map(_side, spare))
    ):
        return
    rise = None
    with table.trying():
        tried = columns | {role: matcher.peek(role, h) for h, role in guesses.items()}
        rise = lift(tried)
    if rise is None or (rise <= 0).any() or trend(columns["flow"].internal, rise) > -CLEAR_TREND:
        return
    matcher.assign({role: heading for heading, role in guesses.items()})
    columns |= read_channels(matcher, [role for role in roles if role in guesses.values()])
    message = _("{column} is read as “{role}”, as it gives a head that falls with the flow")
    for heading, role in guesses.items():
        text = message.format(column=table.describe(heading), role=role_name(role))
        table.warn("role_inferred", text, leave_unread(role), at=heading)


def ask_for_head(matcher: Matcher, columns: Mapping[str, Column], *, flooded: bool = False) -> None:
    """With no head: which of the columns left over could give it, or else what is lacking."""
    table = matcher.table
    if any(matcher.is_in_doubt(role) for role in ("head", *PRESSURES)):
        return  # already asked about
    lacking = [role for role in PRESSURES[flooded:] if role not in columns]
    if "head" in columns or not lacking or matcher.is_chosen("head"):
        return
    spare, pressures = _unknown(matcher), _spare_pressures(matcher)
    lengths = [h for h in spare if _kind(matcher, h) is Kind.LENGTH]
    lengths.sort(key=lambda heading: heading.meaning.is_promised)
    unitless = [h for h in spare if not stated_unit(table, h) and "flow" in matcher.used]
    if not any(heading.names for heading in table.headings) or not (pressures or lengths):
        lengths = unitless[:1] if len(lacking) == 2 else []
    guesses = _pressure_roles(matcher, pressures, lacking)
    for heading in (pressures or lengths)[:6]:
        roles = ["head", *lacking] if heading in pressures else ["head"]
        roles = list(dict.fromkeys([guesses.get(heading, "head"), *roles]))
        message = _("{column} is not used, and there is no head without it")
        doubt = matcher.doubt_over(heading, message, roles, code="unknown_column")
        # No answer is offered if other columns are likelier, or if its values speak against it.
        is_head = roles[0] == "head" or heading.meaning.role == "deflection"
        if (guesses and heading not in guesses) or (
            is_head and _is_no_head(matcher, heading, columns)
        ):
            table.note(doubt)
        else:
            matcher.ask(doubt)
    if lacking == ["suction_pressure"] and not (pressures or matcher.is_chosen(lacking[0])):
        table.warn(
            "no_suction_pressure",
            _("there is no head, as no column holds the suction pressure"),
            Remedy("taps.suction_reference", '"flooded"', "key"),
            Remedy("set", "suction_pressure=VALUE"),
        )
    elif not (pressures or lengths) and lacking == ["discharge_pressure"]:
        message = _("there is no head, as no column holds it or the discharge pressure")
        table.warn("no_head", message, Remedy("column", "head=HEADER"))


def _is_no_head(matcher: Matcher, heading: Heading, columns: Mapping[str, Column]) -> bool:
    """A head is above zero. What grows with the flow is a flow meter's reading, or a loss."""
    if "flow" in columns:
        with matcher.table.trying():
            values = plain_column(matcher.table, heading).values
            return (
                bool(np.nansum(values) < 0) or trend(columns["flow"].internal, values) > CLEAR_TREND
            )
    return False


def _spare_pressures(matcher: Matcher) -> list[Heading]:
    return [h for h in _unknown(matcher) if _kind(matcher, h) is Kind.PRESSURE or _side(h)]


def _pressure_roles(
    matcher: Matcher, pressures: Sequence[Heading], lacking: Sequence[str]
) -> dict[Heading, str]:
    """By the words of the header; or else the lowest is the suction, the highest the discharge."""
    sided = {heading: side for heading in pressures if (side := _side(heading)) in lacking}
    gauges = [h for h in pressures if h.meaning.role != "deflection" and h not in sided]
    gauges.sort(key=lambda heading: _level(matcher, heading))
    left = [role for role in lacking if role not in sided.values()]
    if len(gauges) < len(left):
        return sided
    ends = {"suction_pressure": 0, "discharge_pressure": -1}
    return sided | {gauges[ends[role]]: role for role in left}


def _unknown(matcher: Matcher) -> list[Heading]:
    """Free columns of numbers whose header says nothing against them. A counter is not one."""
    return [
        heading
        for heading in matcher.free()[:200]
        if heading.meaning.role in (None, "deflection")
        and not heading.meaning.words & (NOT_READINGS - {"delta"})
        and (numbers := rough_numbers(matcher.table, heading))
        and not (len(numbers) > 3 and numbers == list(range(1, len(numbers) + 1)))
    ]


def _side(heading: Heading) -> str:
    words = heading.meaning.words
    unit = unit_for(heading.meaning.unit, Kind.PRESSURE)
    if not unit or unit.kind is not Kind.PRESSURE:
        return ""
    sides = {"suction_pressure": SUCTION | {"hs"}, "discharge_pressure": DISCHARGE | {"hd", "hr"}}
    return next((role for role, marks in sides.items() if words & marks), "")


def _kind(matcher: Matcher, heading: Heading) -> Kind | None:
    unit = unit_for(stated_unit(matcher.table, heading), None)
    if unit is None and heading.meaning.words & {"pressure", "pressao", "presion"}:
        return Kind.PRESSURE
    return unit.kind if unit else None


def _level(matcher: Matcher, heading: Heading) -> float:
    unit = unit_for(stated_unit(matcher.table, heading), Kind.PRESSURE)
    return float(np.median(rough_numbers(matcher.table, heading))) * (unit.factor if unit else 1)
