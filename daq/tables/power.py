"""Whether a column headed only “Power” is electrical or the shaft's, by the other readings."""

from collections.abc import Mapping

import numpy as np

from daq.i18n import _
from daq.tables.channels import lift
from daq.tables.choices import choose
from daq.tables.columns import Column, Matcher
from daq.tables.values import Floats, as_fractions
from daq.tables.vocabulary import HORSEPOWER

_ELECTRICAL, _SHAFT, _HYDRAULIC = "active_power", "shaft_power", "hydraulic_power"
_SAME = 0.03
# Watts for each ampere: from a lightly loaded 110 V motor to a 690 V one on three phases.
_WATTS_PER_AMPERE = (60, 1200)


def settle_power(matcher: Matcher, columns: dict[str, Column]) -> None:
    """Give such a column its role, or else ask about it."""
    table = matcher.table
    found = [h for h in matcher.candidates("power") if table.has_values(h)]
    roles = [r for r in (_ELECTRICAL, _SHAFT) if r not in columns and not matcher.is_chosen(r)]
    if not found or _ELECTRICAL in columns or not roles:
        return
    with table.trying():
        found = [matcher.settle("power", found)]
    value = {name: column.internal for name, column in columns.items()}
    powers = {heading: matcher.tried("power", heading) for heading in found[:4]}
    shown = {h: _shown_role(matcher, columns, power) for h, power in powers.items()}
    # A power that the table has already, or that is computed anyway, is only compared.
    found = [heading for heading, role in shown.items() if role in (None, *roles)]
    for heading in found:
        role = shown[heading] if len(found) == 1 else None
        is_horsepower = heading.meaning.unit.lower() in HORSEPOWER
        could_be_read = len(found) == 1 and len(roles) == 2 and not is_horsepower
        could_be_read &= not matcher.is_fixed(heading)
        if not role and could_be_read and _goes_with_current(matcher, value, powers[heading]):
            role = _ELECTRICAL
            message = _("{column} is read as the electrical power, as it fits the current")
            text = message.format(column=table.describe(heading))
            table.warn("power_as_electrical", text, choose(table, _SHAFT, heading), at=heading)
        if role:
            with matcher.asking(role, blocks=False):
                columns[role] = matcher.take(role, heading, gaps=True)
            continue
        message = _("{column} is not used, as it may be the electrical power or the shaft's")
        # Of two, such as P1 and P2, the smaller is what the motor gives.
        is_smaller = any(1.05 < _ratio(powers[h], powers[heading]) < 3 for h in found)
        choices = roles[:: -1 if is_horsepower or is_smaller else 1]
        matcher.ask(matcher.doubt_over(heading, message, choices, code="which_power"))


def _shown_role(matcher: Matcher, columns: Mapping[str, Column], power: Floats) -> str | None:
    """The role whose formula gives this power, from the table's other columns."""
    value = {name: column.internal for name, column in columns.items()}
    if (rise := lift(columns)) is not None and "flow" in value:
        if _is_near(_ratio(value["flow"] * rise, power), 1):
            return _HYDRAULIC
        for heading in matcher.candidates("overall_efficiency"):
            stated = as_fractions(matcher.tried("overall_efficiency", heading))
            if _is_near(_ratio(value["flow"] * rise, power * stated), 1):
                return _ELECTRICAL
    shaft = value.get(_SHAFT, value.get("torque", 0) * value.get("speed", 0) * np.pi / 30)
    if ratio := _ratio(power, shaft):
        # Less than the shaft's may be a part of it, such as one pump's of two.
        if _is_near(ratio, 1) or (ratio < 1 and _SHAFT in value):
            return _SHAFT
        return _ELECTRICAL if 1.05 < ratio < 3 else None
    apparent = value.get("voltage", 0) * value.get("current", 0)
    ratio = _ratio(power, apparent * value.get("power_factor", 1))
    is_three_phase = "power_factor" in value and _is_near(ratio, 3**0.5)
    return _ELECTRICAL if _is_near(ratio, 1) or is_three_phase else None


def _goes_with_current(matcher: Matcher, value: Mapping[str, Floats], power: Floats) -> bool:
    """Whether it could be a wattmeter's, with nothing in the table that would give the shaft's."""
    if "current" not in value or value.keys() & {"torque", "motor_efficiency"}:
        return False
    if "voltage" in value:
        ratio = _ratio(power, value["voltage"] * value["current"])
        return "power_factor" not in value and 0.6 < ratio < 3**0.5
    # Whoever worked out an efficiency may have worked out the shaft's power for it.
    low, high = _WATTS_PER_AMPERE
    return not matcher.candidates("efficiency") and low < _ratio(power, value["current"]) < high


def _ratio(one: Floats, other: Floats | float) -> float:
    """The median ratio where both are above zero; zero if they never are."""
    one, other = np.broadcast_arrays(one, other)
    both = (one > 0) & (other > 0)
    return float(np.median(one[both] / other[both])) if both.any() else 0.0


def _is_near(ratio: float, expected: float) -> bool:
    return abs(ratio / expected - 1) < _SAME
