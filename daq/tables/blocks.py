"""Where the tables lie on a sheet: which rows are titles, headers, units and values."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from daq.tables.cells import Cell, is_empty, is_value, split_unit, text_of
from daq.tables.grid import Grid
from daq.tables.headings import Heading, is_unit, understand, understand_rows
from daq.tables.limits import MAX_COLUMNS
from daq.tables.lines import Lines

_CELLS_JUDGED = 24
_HEADER_ROWS = 8
_ALL_JUDGED = 1000

Texts = dict[int, str]


@dataclass
class Block:
    """One table. `sections` gives each row the lone line of text last seen above it."""

    headings: list[Heading]
    top: int
    titles: list[str]
    rows: list[int] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)
    wordy_rows: list[int] = field(default_factory=list)
    repeated_headers: list[int] = field(default_factory=list)


def find_blocks(grid: Grid, spans: Sequence[range], columns: range) -> list[Block]:
    """The tables in these spans of rows, which ascend."""
    blocks: list[Block] = []
    pending: dict[int, Texts] = {}
    section, gap = "", False
    for alike in _alike_rows(grid, spans, columns):
        for index in alike:
            cells = grid.rows[index][columns.start : columns.stop]
            filled = list(islice((c for c in cells if c != "" and not is_empty(c)), _CELLS_JUDGED))
            if not filled:
                gap = gap or not pending
            elif not _holds_values(filled):
                numbered = enumerate(cells, columns.start)
                pending[index] = {k: text_of(cell) for k, cell in numbered if not is_empty(cell)}
            else:
                if pending or not blocks:
                    section = _start(blocks, pending, index, gap=gap) or section
                blocks[-1].rows += range(index, alike.stop)
                blocks[-1].sections += [section] * (alike.stop - index)
                pending, gap = {}, False
                break
    if blocks and not gap:
        blocks[-1].wordy_rows += [index for index, texts in pending.items() if len(texts) > 1]
    return blocks


def _alike_rows(grid: Grid, spans: Sequence[range], columns: range) -> Iterator[range]:
    """In a long text, stretches of rows that differ only in their numbers; else each row alone."""
    rows = grid.rows
    changes: Sequence[int] = range(len(rows))
    if isinstance(rows, Lines) and len(rows) > _ALL_JUDGED and len(columns) == MAX_COLUMNS:
        later = (row for row in rows.changes().tolist() if row >= _ALL_JUDGED)
        changes = [*range(_ALL_JUDGED), *later]
    for span in spans:
        stop = min(span.stop, len(rows))
        if span.start < stop:
            edges = [span.start, *(row for row in changes if span.start < row < stop), stop]
            yield from (range(*pair) for pair in pairwise(edges))


def _holds_values(filled: list[Cell]) -> bool:
    first = filled[0]
    if isinstance(first, str) and first.lstrip().startswith("#") and first.strip()[-1] not in "!?":
        return False
    # “60 Hz”, alone or beside “50 Hz”, is a title.
    if _in_one_unit(filled):
        return False
    if is_value(first) and is_value(filled[-1]):
        return True
    words = [text_of(cell) for cell in filled if not is_value(cell)]
    if len(words) == len(filled):
        return False
    if len(words) * 2 <= len(filled):
        return True
    return _recognised(words) < 2 and not all(map(is_unit, words))


def _in_one_unit(cells: Iterable[Cell]) -> bool:
    units = {split_unit(cell)[1] if isinstance(cell, str) else "" for cell in cells}
    return len(units) == 1 and "" not in units


def _recognised(texts: Iterable[str]) -> int:
    meanings = map(understand, islice(texts, 100))
    return sum(meaning.role is not None and not meaning.loose for meaning in meanings)


def _start(blocks: list[Block], pending: dict[int, Texts], row: int, *, gap: bool) -> str:
    """Deal with the text above a row of values. Returns the section's name, if it gives one."""
    wide = {index: texts for index, texts in pending.items() if len(texts) > 1}
    lone = [text for texts in pending.values() if len(texts) == 1 for text in texts.values()]
    section = lone[-1] if lone else ""
    last = blocks[-1] if blocks else None
    named = any(_recognised(texts.values()) > 1 or _is_units(texts) for texts in wide.values())
    if last and not (wide and (named or gap or not _has_roles(last))):
        last.wordy_rows += wide
        return section
    block = _headed(pending) if wide else Block([], row, lone)
    same = last and [h.names for h in block.headings] == [h.names for h in last.headings]
    # The same header under a title of its own is another curve of the same test.
    titled = last and last.sections[-1] and section not in ("", *last.titles, *last.sections)
    if last and same and titled and block.titles[-1] == section:
        return section
    if last and same and set(block.titles) <= set(last.titles):
        last.repeated_headers.append(block.top)
        return "" if section in last.titles else section
    if last and _is_units(next(iter(wide.values()))) and not _has_names(block):
        block.headings = _with_new_units(last.headings, block.headings)
    blocks.append(block)
    return section


def _has_roles(block: Block) -> bool:
    return sum(heading.meaning.role is not None for heading in block.headings) > 1


def _has_names(block: Block) -> bool:
    return any(heading.meaning.words for heading in block.headings)


def _with_new_units(old: list[Heading], units: list[Heading]) -> list[Heading]:
    meanings = {heading.index: heading.meaning for heading in old}
    return [
        replace(h, meaning=replace(meanings.get(h.index, h.meaning), unit=h.meaning.unit))
        for h in units
    ]


def _is_units(texts: Texts) -> bool:
    return sum(map(is_unit, islice(texts.values(), 100))) * 2 > min(len(texts), 100)


def _headed(pending: dict[int, Texts]) -> Block:
    """Split the text above a table into titles, a group row, rows of names and a row of units."""
    wide = [index for index, texts in pending.items() if len(texts) > 1][-_HEADER_ROWS:]
    main = max(wide, key=lambda i: (_recognised(pending[i].values()), len(pending[i]), -i))
    below = [index for index in pending if main < index <= wide[-1]]
    if not below and main + 1 in pending and all(map(is_unit, pending[main + 1].values())):
        below = [main + 1]
    unit_row = next((index for index in reversed(below) if _is_units(pending[index])), None)
    units = pending[unit_row] if unit_row is not None else {}
    names = [pending[main], *(pending[index] for index in below if index != unit_row)]
    above = pending.get(main - 1, {})
    grouped = _is_group_row(above, pending[main])
    if grouped:
        names.insert(0, above)
    headings = _headings(names, pending[main], units, main)
    top = main - grouped
    titles = [" ".join(texts.values()) for index, texts in pending.items() if index < top]
    return Block(headings, top, titles)


def _is_group_row(above: Texts, names: Texts) -> bool:
    """A title or a “key: value” line starts at the left edge and reaches at most one cell on."""
    is_pair = any(text.endswith(":") or is_value(text) for text in above.values())
    if not above or (is_pair and not (len(above) > 1 and _in_one_unit(above.values()))):
        return False
    return max(above) > min(names) + (len(above) > 1 and len(names) > 2)


def _headings(rows: list[Texts], main: Texts, units: Texts, row: int) -> list[Heading]:
    headings = []
    spanning = [""] * len(rows)
    for index in sorted({*units, *(index for texts in rows for index in texts)}):
        parts: list[str] = []
        for level, texts in enumerate(rows):
            # A merged cell keeps its text in its first column only.
            lower = any(index in below for below in rows[level + 1 :])
            spanning[level] = texts.get(index, spanning[level] if lower else "")
            parts += [spanning[level]] if spanning[level] not in ("", *parts) else []
        unit = units.get(index, "")
        bracketed = unit if unit[:1] in "([" else f"({unit})"
        spellings = [" ".join(parts), *parts[::-1]]
        full = [f"{text} {bracketed}".strip() for text in spellings]
        meaning = understand_rows(parts, main.get(index, ""), unit)
        names = tuple(dict.fromkeys([*full, *spellings]))
        headings.append(Heading(index, row, names, meaning, parts[0] if parts[1:] else ""))
    return headings
