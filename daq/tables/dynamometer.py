"""Torque from the force on a dynamometer's arm."""

import re

from daq.errors import Remedy
from daq.i18n import _
from daq.tables.columns import Column, Matcher, joined, plain_column
from daq.tables.constants import one_constant
from daq.units import find_unit

_NEWTONS = {"N": 1.0, "lbf": 4.4482216, "kgf": 9.80665, "kg": 9.80665}
_NEWTONS |= dict.fromkeys(("gf", "g"), 0.00980665)
# The newton is not in the table of units, as “N” in a header is nearly always the speed.
_UNIT = re.compile(rf"[(\[]({'|'.join(_NEWTONS)})[)\]]$")


def arm_torque(matcher: Matcher) -> Column | None:
    """The table's one column of forces, times the length of the arm."""
    spare = matcher.candidates("force") if matcher.is_chosen("force") else matcher.free()
    units = {h: found[1] for h in spare if (found := _UNIT.search(h.text))}
    # Beside a spare stopwatch, a mass is the water's.
    roles = (None,) if any(h.meaning.role == "time" for h in spare) else (None, "volume")
    forces = [heading for heading in units if heading.meaning.role in roles]
    if len(forces) != 1:
        return None
    table, [heading] = matcher.table, forces
    if arm := one_constant(matcher, "lever_arm"):
        matcher.used["force"] = forces
        force = plain_column(table, heading)
        torque = force.values * _NEWTONS[units[heading]] * arm.internal
        return joined([force, arm], find_unit("N·m"), torque)
    # A mass may be anything, so it counts only beside an arm.
    if units[heading] not in ("kg", "g"):
        message = _("“{header}” gives no torque, as the arm's length is not stated")
        remedy = Remedy("set", "lever_arm=VALUE")
        table.warn("no_lever_arm", message.format(header=heading.text), remedy, at=heading)
    return None
