"""Columns set apart by spaces alone, as printed by a logger or copied from a PDF."""

import re
from collections import Counter
from itertools import pairwise

from daq.tables.cells import is_empty, is_value

_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+(?: [AaPp][Mm]\b\S*)?")
_NAME_WITH_UNIT = re.compile(r"[^\s(\[]+(?: ?[(\[][^)\]]{0,30}[)\]])*|[(\[][^)\]]{0,30}[)\]]")
_NAME_UP_TO_UNIT = re.compile(r"[^\s(\[][^(\[]{0,60}[(\[][^)\]]{0,30}[)\]]")
_DATE_AND_TIME = re.compile(
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4} [0-9]{1,2}:\S+|" + _WORD.pattern
)

Span = tuple[int, int]


class Misaligned(list[str]):
    """A row whose values lie under no column. It matters only if the row is to be read."""


def split_aligned(lines: list[str]) -> list[list[str]]:
    """Each table has columns of its own. A new one starts at a header under a blank line."""
    lines = [re.sub(r"^#", " ", line.expandtabs()) for line in lines]
    starts, has_values, gap = [0], False, None
    for index, line in enumerate(lines):
        if not line.strip():
            gap = index if gap is None else gap
        elif _mostly_values(line):
            has_values, gap = True, None
        elif has_values and gap is not None and _is_header(line):
            starts.append(gap)
            has_values = False
    return [row for a, b in pairwise([*starts, len(lines)]) for row in _split_table(lines[a:b])]


def _is_header(line: str) -> bool:
    return len(_PHRASE.findall(line)) > 1 or len(_NAME_UP_TO_UNIT.findall(line)) > 1


def _split_table(lines: list[str]) -> list[list[str]]:
    numeric = {index for index, line in enumerate(lines) if _mostly_values(line)}
    if not numeric:
        return [[line] for line in lines]
    numeric = (numeric - _titles(lines, numeric)) or numeric
    pattern = _cell_pattern([lines[index] for index in sorted(numeric)[-200:]], lines)
    found = {index: list(pattern.finditer(lines[index])) for index in numeric}
    counts = Counter(map(len, found.values()))
    width = max(count for count in counts if counts[count] * 4 >= max(counts.values()))
    full = [cells for cells in found.values() if len(cells) == width]
    spans = [
        (min(cells[k].start() for cells in full), max(cells[k].end() for cells in full))
        for k in range(width)
    ]
    first = min(index for index in numeric if len(found[index]) == width)
    return [
        _values(found[index], spans, index, first) if index in numeric else _words(line, spans)
        for index, line in enumerate(lines)
    ]


def _titles(lines: list[str], numeric: set[int]) -> set[int]:
    """Lines above the header that hold numbers, as “Test 3, 12/03/2024” does."""
    wordy = (index for index in range(max(numeric)) if index not in numeric)
    header = next((index for index in wordy if len(_PHRASE.findall(lines[index])) > 1), 0)
    above = [index for index in numeric if index < header]
    # So many would be a table with no header of wide gaps.
    return {i for i in above if not is_value(lines[i].split()[0])} if len(above) < 3 else set()


def _mostly_values(line: str) -> bool:
    words = [word for word in line.split() if not is_empty(word)]
    values = sum(map(is_value, words))
    return values >= 2 and values * 2 >= len(words)


def _cell_pattern(sample: list[str], lines: list[str]) -> re.Pattern[str]:
    """Cells may hold single spaces only if wider gaps set every value apart."""
    phrases = (phrase for line in sample for phrase in _PHRASE.findall(line))
    joined = any(sum(map(is_value, p.split())) > 1 and not is_value(p) for p in phrases)
    if not joined and all(len(_PHRASE.findall(line)) > 1 for line in sample):
        return _PHRASE
    headers = (line.lower().split() for line in lines[:50] if not _mostly_values(line))
    apart = any({"date", "data", "fecha"} & set(words[:1]) for words in headers)
    return _WORD if apart else _DATE_AND_TIME


def _values(cells: list[re.Match[str]], spans: list[Span], index: int, first: int) -> list[str]:
    """A row of values. One with gaps is read by position, if the columns really are aligned."""
    if len(cells) == len(spans):
        return [cell[0] for cell in cells]
    under = [[k for k, span in enumerate(spans) if _overlap(c.span(), span) > 0] for c in cells]
    placed = {ks[0]: cell[0] for ks, cell in zip(under, cells, strict=True) if len(ks) == 1}
    if len(placed) == len(cells) and all(left[1] < right[0] for left, right in pairwise(spans)):
        return [placed.get(k, "") for k in range(len(spans))]
    if index < first and not all(is_value(cell[0]) for cell in cells):
        return [" ".join(cell[0] for cell in cells)]
    return Misaligned(cell[0] for cell in cells)


def _words(line: str, spans: list[Span]) -> list[str]:
    """A header or a title: as many cells as there are columns, or else each over its column."""
    for pattern in (_PHRASE, _NAME_UP_TO_UNIT, _NAME_WITH_UNIT):
        cells = pattern.findall(line)
        if len(cells) == len(spans) and not pattern.sub("", line).strip():
            return cells
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) < 2:
        return [line.strip()]
    row = [""] * len(spans)
    for phrase in phrases:
        overlaps = [_overlap(phrase.span(), span) for span in spans]
        nearest = overlaps.index(max(overlaps))
        if row[nearest] and max(overlaps) <= 0:
            row.append(phrase[0])
        else:
            row[nearest] = f"{row[nearest]} {phrase[0]}".strip()
    return row


def _overlap(one: Span, other: Span) -> int:
    return min(one[1], other[1]) - max(one[0], other[0])
