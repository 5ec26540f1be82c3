"""A table's own heads, powers and efficiencies, compared with those computed from its readings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.flags import Flag
from daq.errors import Notice, Remedy
from daq.i18n import N_, _
from daq.results.points import Point
from daq.tables import Account, Column, Readings
from daq.tables.values import Floats, as_fractions
from daq.units import DisplayUnits, format_number, quantity_name

# The results that a column of each role may hold.
_COMPARED = {
    "head": ("head",),
    "hydraulic_power": ("hydraulic_power",),
    "power": ("shaft_power", "hydraulic_power", "active_power"),
    "efficiency": ("pump_efficiency", "overall_efficiency"),
    "overall_efficiency": ("overall_efficiency",),
}
# Rounding, g = 10 m/s² and a density of 1000 kg/m³ all stay within this share.
_AGREEMENT = 0.04
# The most that a velocity head and a gauge height usually add up to, in m.
_MISSING_TERMS = 3.0
_SAME_FACTOR = 0.025
_FACTORS = (
    (1 / 0.3048, N_("feet and metres")),
    (3.6, N_("L/s and m³/h")),
    (60, N_("seconds, minutes and hours")),
    (1000 / 60, N_("L/min and m³/h")),
    (4.403, N_("gpm and m³/h")),
    (3.785, N_("gallons and litres")),
    (1000, N_("a unit and its thousandth")),
    (100, N_("bar and kPa, or per cent and a fraction")),
    (10, N_("bar, metres of water and kPa")),
    (6.895, N_("psi and kPa")),
    (14.5, N_("psi and bar")),
    (1.35, N_("cv or hp and kW")),
    (math.sqrt(3), N_("one phase and three")),
    (3, N_("one phase and three")),
)


def disagreements(table: Readings, points: Sequence[Point]) -> Iterator[Notice]:
    """A warning for each of the file's own results that no computed result matches."""
    for role, columns in table.own_results.items():
        ours = {name: _values(points, name) for name in _COMPARED[role]}
        found = [_compare(role, column, ours, table.lines) for column in columns]
        # Where a logger works a result out in two ways, one of them will not apply.
        if all(found):
            yield from filter(None, found[:1])
    if (shaft := table.columns.get("shaft_power")) and shaft.letter:
        turning = _values(points, "torque") * _values(points, "speed") * math.pi / 30
        if notice := _compare("shaft_power", shaft, {"shaft_power": turning}, table.lines):
            yield notice


def offering_own_head(table: Readings, points: Sequence[Point]) -> Account:
    """The account, with the file's head as an answer if it may hold a term that ours lacks."""
    account, ours = table.account, {"head": _values(points, "head")}
    if any(Flag.VELOCITY_HEAD_LEFT_OUT in point.result.flags for point in points):
        for column in table.own_results.get("head", [])[:1]:
            is_near = not (np.abs(column.internal - ours["head"]) > _MISSING_TERMS).any()
            if is_near and (notice := _compare("head", column, ours, table.lines)):
                questions, answers = (*account.questions, notice), account.answers + notice.remedies
                return replace(account, questions=questions, answers=answers)
    return account


def _values(points: Sequence[Point], name: str) -> Floats:
    return np.array([point.value(name) for point in points], dtype=float)


def _compare(role: str, column: Column, ours: dict[str, Floats], lines: list[int]) -> Notice | None:
    theirs = column.internal
    if role.endswith("efficiency"):
        theirs = as_fractions(column.values)
    large = theirs > 0.2 * np.nan_to_num(theirs).max()
    ratios = {
        name: np.where(large & (values > 0), theirs / np.where(values > 0, values, 1), np.nan)
        for name, values in ours.items()
        if (large & (values > 0)).any()
    }
    if not ratios:
        return None
    name = min(ratios, key=lambda each: abs(np.log(np.nanmedian(ratios[each]))))
    apart = np.flatnonzero(np.abs(ratios[name] - 1) > _AGREEMENT + _rounding(column))
    if not apart.size:
        return None
    if role == "power" and "shaft_power" not in ratios:
        message = _("“{header}” ({letter}) is not used, and matches no computed power")
        text = message.format(header=column.header, letter=column.letter)
        remedy = Remedy("column", f"shaft_power={column.header}")
        return Notice(text, code="which_power", remedies=[remedy])
    row, units = int(apart[np.abs(np.log(ratios[name][apart])).argmax()]), DisplayUnits()
    message = _(
        "“{header}” ({letter}) disagrees with the computed “{name}”: "
        "{theirs} against {ours} in row {row}; {cause}"
    )
    text = message.format(
        header=column.header,
        letter=column.letter,
        name=quantity_name(name),
        theirs=units.text(name, float(theirs[row])),
        ours=units.text(name, float(ours[name][row])),
        row=lines[row],
        cause=_likely_cause(role, name, ratios[name], theirs - ours[name], apart.size),
    )
    remedies = [Remedy("column", f"head={column.header}")] if role == "head" else []
    return Notice(text, code="own_result_disagrees", remedies=remedies)


def _rounding(column: Column) -> Floats:
    """Half of the last digit written, as a share of each value."""
    return np.asarray(column.rounding / np.maximum(np.abs(column.values), 1e-12))


def _likely_cause(role: str, name: str, ratios: Floats, gaps: Floats, count: int) -> str:
    known = np.isfinite(ratios)
    ratio, gap = float(np.median(ratios[known])), float(np.median(gaps[known]))
    # A slip of the pen leaves the other rows alone; a missing term grows through the sweep.
    steps = np.diff(ratios[known])
    is_growing = steps.size > 2 and abs(np.sign(steps).sum()) >= 0.75 * steps.size
    is_growing = is_growing and np.abs(steps).max() < 0.75 * np.abs(steps).sum()
    if count * 2 < known.sum() and abs(ratio - 1) < _AGREEMENT and not is_growing:
        return _("most rows agree, so check that row's readings")
    factor = max(ratio, 1 / ratio)
    is_steady = np.median(np.abs(ratios[known] / ratio - 1)) < _SAME_FACTOR
    size, units = min(_FACTORS, key=lambda each: abs(math.log(factor / each[0])))
    words = {"factor": format_number(factor, digits=3), "units": _(units)}
    if is_steady and abs(factor / size - 1) < _SAME_FACTOR:
        return _("a factor of {factor} is that between {units}, so check the units").format(**words)
    if name == "head" and np.ptp(gaps[known]) < 0.25 * abs(gap):
        cause = _("the difference is about {gap} m throughout, like a height between the gauges")
        return cause.format(gap=format_number(gap, 2))
    if role == "efficiency" and name == "overall_efficiency" and 1 < ratio < 2:
        return _("the file's may be the pump's alone, without the motor's losses")
    if is_steady and not (is_growing and abs(ratio - 1) < _AGREEMENT):
        cause = _("a factor of {factor} throughout points to a unit, a calibration or the density")
        return cause.format(**words)
    return _("check the bores, the gauges' heights and the sign of the suction pressure")
