"""A column of times, cut down to one cell for each hour.

From row to row only the minutes and seconds change. Those are checked and converted in blocks.
The rest, with its date, “pm” and zone, needs parsing only where it changes.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from daq.tables.cells import Cell
from daq.tables.lines import NOT_PLAIN, Characters
from daq.tables.shapes import as_texts, by_shape, whole_numbers

_WITH_SECONDS = re.compile(rb"[^:]*0:(00):(00)(?:[.,](0{1,9}))?(?![0.,])")
_WITH_MINUTES = re.compile(rb"(?:(?!0h)[^:])*0:(00)(?![0.,:]| :)")


class Hours(NamedTuple):
    """`cells` are by position, each with minutes and seconds of zero if `past` holds them."""

    cells: dict[int, Cell]
    #: For every row: which of `cells` stands for it, and the seconds to add to that.
    which: NDArray[np.intp]
    past: NDArray[np.float64]

    def spread(self, values: Sequence[Any]) -> NDArray[Any]:
        """From a value for each of `cells`, one for each row."""
        return np.array(values)[self.which]


def by_hour(cells: Sequence[Cell], *, has_hours: bool = True) -> Hours:
    """Without `has_hours`, “12:30” is minutes and seconds, and is left as it is.

    >>> hours = by_hour(["5/3 9:59:58", "5/3 9:59:59", "5/3 10:00:00"])
    >>> hours.cells, hours.past.tolist()
    ({0: '5/3 9:00:00', 2: '5/3 10:00:00'}, [3598.0, 3599.0, 0.0])
    """
    found: dict[int, Cell] = {}
    past, is_new = np.zeros(len(cells)), np.ones(len(cells), bool)
    for shape, positions, characters in by_shape(cells):
        if shape == NOT_PLAIN:
            found |= {position: cells[position] for position in positions.tolist()}
            continue
        if match := _WITH_SECONDS.match(shape) or (has_hours and _WITH_MINUTES.match(shape)):
            past[positions] = _take_out(characters, match)
        texts = as_texts(characters)
        is_new[positions[1:]] = (texts[1:] != texts[:-1]) | (np.diff(positions) > 1)
        new = is_new[positions]
        found |= zip(positions[new].tolist(), map(bytes.decode, texts[new]), strict=True)
    return Hours(dict(sorted(found.items())), np.cumsum(is_new) - 1, past)


def _take_out(characters: Characters, match: re.Match[bytes]) -> NDArray[np.float64]:
    """The seconds past the hour; their digits become zeros. Minute 60 stays, to be refused."""
    spans = [slice(*match.span(k)) for k, text in enumerate(match.groups(), 1) if text]
    valid = np.all([characters[:, span.start] < ord("6") for span in spans[:2]], axis=0)
    past = np.zeros(len(characters))
    for span, scale in zip(spans, (60, 1, 0), strict=False):
        number = whole_numbers(characters, range(span.start, span.stop))
        past += number * scale if scale else number / 10 ** (span.stop - span.start)
        characters[valid, span] = ord("0")
    return np.where(valid, past, 0)
