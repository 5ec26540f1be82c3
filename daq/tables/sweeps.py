"""The label of each row: from a label column, a section's title, or a column that splits curves."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from daq.i18n import _
from daq.tables.cells import is_empty, is_value, text_of
from daq.tables.channels import lift
from daq.tables.choices import choose, without_unit
from daq.tables.columns import Column, Matcher, plain_column
from daq.tables.headings import Heading
from daq.tables.values import Floats, last_filled
from daq.tables.vocabulary import VARIANTS, all_words
from daq.units import Kind
from daq.units.words import unaccented

_NO_SETTINGS = ("time", "point", "reason", "flow", "head", "power", "efficiency")
_FEWEST_FLOWS = 3
_MOST_CURVES = 40
# Settings of a measured column lie further apart than this share of their value.
_SETTING_GAP = 0.05
# Curves are different if one parabola misses by this share of the head, and by this many times
# as much as a parabola for each.
_POOLED_MISS = 0.01
_IMPROVEMENT = 2.5


def written_labels(matcher: Matcher, *, exported: bool) -> list[str]:
    """A label column, unless it only numbers the rows; or else the sections' own titles."""
    labels, sections = matcher.texts("label"), matcher.table.block.sections
    if exported:
        return labels
    labels = _carried_down(labels)
    numbering = len(labels) > 2 and labels == [str(n) for n in range(1, len(labels) + 1)]
    if any(labels) and (matcher.is_chosen("label") or not numbering):
        return labels
    return sections if len(set(sections)) > 1 else [""] * len(labels)


def split_labels(matcher: Matcher, labels: list[str], columns: Mapping[str, Column]) -> list[str]:
    """The labels, lengthened by each other column that divides the rows into whole sweeps."""
    if matcher.is_chosen("label") or "flow" not in columns:
        return labels
    table = matcher.table
    spare = [h for h in matcher.free()[:200] if matcher.uses.get(h.index) in (None, "doubt")]
    spare = [h for h in spare if h.meaning.role not in _NO_SETTINGS]
    worded = [h for h in spare if not all(is_value(c) or is_empty(c) for c in table.cells(h))]
    named = [h for h in spare if _names_pump(h)]
    supply = [h for role in ("voltage", "density") for h in matcher.used.get(role, ())]
    flow, rise = _at_one_speed(columns)
    for heading in dict.fromkeys([*worded, *named, *supply, *spare]):
        own = _texts(matcher, heading) if heading in worded else _settings(matcher, heading)
        joined = [", ".join(filter(None, pair)) for pair in zip(labels, own, strict=True)]
        groups = _groups(joined)
        if not (len(set(labels)) < len(groups) <= _MOST_CURVES and _are_sweeps(groups, flow)):
            if heading in named and len(set(labels)) < len(groups) < 0.7 * len(labels):
                message = _("{column} changes, but its groups are too small to be taken for curves")
                text = message.format(column=table.describe(heading))
                table.warn("curves_not_split", text, choose(table, "label", heading))
            continue
        in_blocks = len(list(groupby(joined))) == len(groups) and all(own)
        is_named = heading in named or (heading in worded and in_blocks)
        is_setting = in_blocks or heading in supply or len(set(table.cells(heading))) <= len(groups)
        if is_named or (is_setting and _fit_better(_groups(labels), groups, flow, rise)):
            labels = joined
            matcher.uses[heading.index] = "curves"
            if heading in spare:
                matcher.used.setdefault("label", []).append(heading)
    return labels


def _names_pump(heading: Heading) -> bool:
    """“Pump” or “Impeller (mm)”, but not “Pump vibration (mm/s)”."""
    unit = heading.meaning.unit_of()
    return bool(all_words(heading.text) & VARIANTS) and (not unit or unit.kind is Kind.LENGTH)


def _carried_down(texts: list[str]) -> list[str]:
    """A group may be named in its first row only."""
    return [texts[k] for k in last_filled(list(map(bool, texts)))] if texts[0] else texts


def _texts(matcher: Matcher, heading: Heading) -> list[str]:
    texts = ["" if is_empty(cell) else text_of(cell) for cell in matcher.table.cells(heading)]
    spellings: dict[str, str] = {}
    texts = [spellings.setdefault(_key(text), text) for text in _carried_down(texts)]
    name = without_unit(heading.text)
    return [f"{name} {text}".strip() if 0 < len(text) < 3 else text for text in texts]


def _key(text: str) -> str:
    """Case, accents, spaces and a last full stop make no difference to a label."""
    return "".join(unaccented(text).rstrip(".,;").split())


def _settings(matcher: Matcher, heading: Heading) -> list[str]:
    """Numbers that lie close together are one setting, named by their median."""
    table = matcher.table
    values = np.full(len(table.rows), np.nan)
    with table.trying():
        values = plain_column(table, heading).values
    if not np.isfinite(values[0]):
        return [""] * len(values)
    values = values[last_filled(~np.isnan(values))]
    levels = np.unique(values)
    is_exact = len(levels) * _FEWEST_FLOWS <= len(values) and not heading.meaning.role
    apart = np.diff(levels) > (0 if is_exact else _SETTING_GAP) * np.abs(levels[1:])
    setting = np.searchsorted(levels[1:][apart], values, "right")
    name = "" if heading.meaning.role else without_unit(heading.text)
    digits = 6 if is_exact else 3
    medians = {k: float(f"{np.median(values[setting == k]):.{digits}g}") for k in set(setting)}
    return [f"{name} {medians[k]:g} {heading.meaning.unit}".strip() for k in setting]


def _groups(labels: Sequence[str]) -> list[list[int]]:
    groups: dict[str, list[int]] = {}
    for position, label in enumerate(labels):
        groups.setdefault(label, []).append(position)
    return list(groups.values())


def _at_one_speed(columns: Mapping[str, Column]) -> tuple[Floats, Floats | None]:
    """Flow and head by the affinity laws, since speeds make curves of their own without a label."""
    flow, rise = columns["flow"].internal, lift(columns)
    for role in ("speed", "frequency", "set_frequency"):
        if role in columns and rise is not None and ((speed := columns[role].internal) > 0).all():
            return flow / speed, rise / speed**2
    return flow, rise


def _are_sweeps(groups: list[list[int]], flow: Floats) -> bool:
    """Each has several flows, and they are not consecutive parts of one sweep."""
    flows = [np.unique(flow[rows][np.isfinite(flow[rows])]) for rows in groups]
    whole = sorted((f for f in flows if f.size >= _FEWEST_FLOWS), key=lambda f: f[-1])
    if len(whole) < 2 or sum(f.size for f in whole) < 0.7 * sum(f.size for f in flows):
        return False
    return any(lower[-1] > higher[0] for lower, higher in pairwise(whole))


def _fit_better(
    before: list[list[int]], after: list[list[int]], flow: Floats, rise: Floats | None
) -> bool:
    if rise is None:
        return False
    pooled, apart = _miss(before, flow, rise), _miss(after, flow, rise)
    return pooled > max(_IMPROVEMENT * apart, _POOLED_MISS * float(np.nan_to_num(rise).max()))


def _miss(groups: list[list[int]], flow: Floats, rise: Floats) -> float:
    """The scatter about H = a + bQ + cQ², or a - cQ² for three points, fitted to each group."""
    squares, freedom = 0.0, 0
    for group in groups:
        rows = [row for row in group if np.isfinite(flow[row] + rise[row])]
        if len(rows) >= _FEWEST_FLOWS:
            q = flow[rows] / (np.abs(flow[rows]).max() or 1)
            terms = np.column_stack([q**0, q**2, q][: min(len(rows) - 1, 3)])
            residues = rise[rows] - terms @ np.linalg.lstsq(terms, rise[rows], rcond=None)[0]
            squares, freedom = squares + residues @ residues, freedom + len(rows) - terms.shape[1]
    return float(np.sqrt(squares / freedom)) if freedom else 0.0
