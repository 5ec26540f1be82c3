"""A maker's curves, from a file or pasted text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.channels import warn_of_nominal_density
from daq.tables.columns import Column, Matcher
from daq.tables.headings import Heading
from daq.tables.options import NO_OPTIONS, TableOptions
from daq.tables.questions import missing
from daq.tables.reader import TableKind, read_content
from daq.tables.values import Floats, as_fractions, last_filled, read_numbers
from daq.units import Kind

Points = tuple[tuple[float, float], ...]

_CURVES = ("head", "efficiency", "npsh_required")
# In “1750/3500 rpm” both are speeds; in “ETA 65-2 880 rpm” the 2 is the model's.
_SPEED_IN_TITLE = re.compile(
    r"(?<![0-9.,])((?<![-/\w])[0-9] [0-9]{3}|[0-9][.,]?[0-9]{3}|[0-9]{3}(?=\s*rpm))"
    r"(?=(?:\s*(?:/|-|or|ou|o|and|e|y)\s*[0-9][., ]?[0-9]{3})*\s*rpm)",
    re.IGNORECASE,
)
_IMPELLER = {"impeller", "rotor", "impulsor", "rodete", "diameter", "diametro", "diam", "d", "ø"}
_DIAMETER_IN_TITLE = re.compile(
    r"[Øø⌀∅Φφϕ]\s*(?P<marked>[0-9]{2,4}(?:[.,][0-9])?)|(?P<plain>[0-9]{2,4}(?:[.,][0-9])?)\s*mm\b"
)


@dataclass(frozen=True)
class CatalogueTable:
    """(flow, value) pairs in internal units, by rising flow. `speed` is in rpm, if it is stated.

    If the table names impellers, `impellers` has each one's pairs by curve, under its diameter in
    m; the plain points are then the largest's.
    """

    head_points: Points
    efficiency_points: Points
    npsh_points: Points
    speed: float | None
    warnings: list[Notice]
    options: TableOptions
    impellers: Mapping[float, Mapping[str, Points]] = field(default_factory=dict)


def read_catalogue(
    content: bytes | str, name: str, options: TableOptions = NO_OPTIONS
) -> CatalogueTable:
    """Each curve may have a flow column of its own, to its left."""
    if isinstance(content, str):
        content = content.encode("utf-8-sig")
    kind = TableKind(lambda _table: ("flow", "speed", *_CURVES), _catalogue)
    return read_content(kind, content, name, options)[0]


def _catalogue(matcher: Matcher) -> CatalogueTable:
    flows = matcher.candidates("flow")
    if not flows:
        raise missing(matcher, "flow")
    diameters = _diameter_column(matcher)
    found: dict[float, dict[str, Points]] = {}
    for role in _CURVES:
        with matcher.asking(role):
            for diameter, points in _by_impeller(matcher, role, flows, diameters).items():
                found.setdefault(diameter, {})[role] = points
    # A curve that names no impeller holds for them all.
    common: dict[str, Points] = dict.fromkeys(_CURVES, ()) | found.pop(0.0, {})
    impellers = {size: common | own for size, own in sorted(found.items())}
    curves = impellers[max(impellers)] if impellers else common
    if not curves["head"] and not matcher.problems:
        raise missing(matcher, "head")
    return CatalogueTable(
        head_points=curves["head"],
        efficiency_points=curves["efficiency"],
        npsh_points=curves["npsh_required"],
        speed=_speed(matcher) if curves["head"] else None,
        warnings=matcher.table.warnings,
        options=matcher.options(),
        impellers=impellers,
    )


def _diameter_column(matcher: Matcher) -> Floats | None:
    """Each row's impeller in m. One that is written once holds for the rows below it."""
    for heading in matcher.free():
        words, unit = heading.meaning.words, heading.meaning.unit_of(Kind.LENGTH)
        if unit and words and words <= _IMPELLER and matcher.table.has_figures(heading):
            sizes = unit.factor * read_numbers(matcher.table, heading, unit, gaps=True)
            written = last_filled(sizes > 0)
            cause = _("must be more than zero")
            matcher.table.refuse(heading, ~(sizes[written] > 0), cause, code="not_positive")
            matcher.uses[heading.index] = "curves"
            return sizes[written]
    return None


def _diameter_in(heading: Heading) -> float:
    """In m, from a header such as “Head Ø200 (m)”; zero if it names none."""
    match = _DIAMETER_IN_TITLE.search(" ".join(heading.names))
    return float((match["marked"] or match["plain"]).replace(",", ".")) / 1000 if match else 0.0


def _by_impeller(
    matcher: Matcher, role: str, flows: list[Heading], diameters: Floats | None
) -> dict[float, Points]:
    """A curve's points by impeller, from a column for each or from `diameters`; else under zero."""
    if not (rivals := matcher.candidates(role)):
        return {}
    named = {_diameter_in(heading): heading for heading in rivals}
    if len(named) == len(rivals) > 1 and 0.0 not in named:
        return {size: _pairs(*_curve(matcher, role, each, flows)) for size, each in named.items()}
    flow, values = _curve(matcher, role, matcher.settle(role, rivals), flows)
    if diameters is None:
        return {0.0: _pairs(flow, values)}
    sizes = np.unique(diameters).tolist()
    return {size: _pairs(flow, np.where(diameters == size, values, np.nan)) for size in sizes}


def _pairs(flow: Floats, values: Floats) -> Points:
    known = np.isfinite(values)
    return tuple(sorted(zip(flow[known].tolist(), values[known].tolist(), strict=True)))


def _curve(
    matcher: Matcher, role: str, heading: Heading, flows: list[Heading]
) -> tuple[Floats, Floats]:
    table, column = matcher.table, matcher.take(role, heading)
    own = _flow_beside(matcher, heading, flows)
    flow = warn_of_nominal_density(matcher, "flow", matcher.take("flow", own)).internal
    warn_of_nominal_density(matcher, role, column)
    values = _fractions(matcher, column) if role == "efficiency" else column.internal
    cause = _("this point needs a flow of zero or more")
    table.refuse(own, np.isfinite(values) & ~(flow >= 0), cause, code="no_flow")
    table.refuse(heading, values < 0, _("this cannot be negative"), code="negative_value")
    return flow, values


def _flow_beside(matcher: Matcher, curve: Heading, flows: list[Heading]) -> Heading:
    left = [flow for flow in flows if flow.index < curve.index] or flows
    nearest = left[-1]
    return matcher.settle("flow", [flow for flow in flows if abs(flow.index - nearest.index) <= 1])


def _fractions(matcher: Matcher, column: Column) -> Floats:
    """With a warning if the header says otherwise."""
    table, heading = matcher.table, matcher.used["efficiency"][-1]
    in_percent = bool((column.values > 1).any())
    cause = _("an efficiency cannot be above 100 %")
    table.refuse(heading, column.values > 100, cause, code="efficiency_over_100")
    if in_percent != (column.unit.symbol == "%") and (in_percent or table.grid.separator):
        message = _("{place}: the efficiencies are read as percentages")
        if not in_percent:
            message = _("{place}: the efficiencies are read as fractions of 1")
        table.warn("efficiency_scale", message.format(place=table.place(heading)))
    return as_fractions(column.values)


def _speed(matcher: Matcher) -> float | None:
    if column := matcher.column("speed"):
        speeds = np.unique(column.internal[np.isfinite(column.values)])
        if speeds.size and speeds[-1] > speeds[0] * 1.05:
            cause = _("a catalogue curve has one speed")
            raise InputError(
                cause,
                place=matcher.place("speed"),
                code="several_speeds",
                remedies=[Remedy("rows")],
            )
        return float(np.nanmean(column.internal)) if speeds.size else None
    table = matcher.table
    titles = [*table.block.titles, *(heading.text for heading in table.headings)]
    stated = _SPEED_IN_TITLE.findall(matcher.used["head"][0].text)
    stated = stated or _SPEED_IN_TITLE.findall(" ; ".join(titles))
    titled = {float(re.sub("[., ]", "", text)) for text in stated}
    if len(titled) != 1:
        return None
    # In “Pump 2 880 rpm” the 2 could be the pump's number.
    if all(" " in text for text in stated):
        message = _("“{text} rpm” is read as one number; check the catalogue's speed")
        table.warn("spaced_speed", message.format(text=stated[0]))
    return titled.pop()
