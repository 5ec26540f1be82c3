"""A column in blocks, with its cells grouped by shape: the text with every digit made 0.

A million cells have a handful of shapes, such as “-0,000”. So a pattern checks each shape once,
and NumPy converts all the cells that have it.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from daq.tables.cells import Cell
from daq.tables.lines import NOT_PLAIN, WIDEST, Characters, Positions, TextColumn

_BLOCK_ROWS = 1 << 15
# Free text has a shape for every cell, and gains nothing from grouping.
_MOST_SHAPES = 100
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


class Alike(NamedTuple):
    """Cells of one shape, in order. If that is `NOT_PLAIN`, `characters` say nothing."""

    shape: bytes
    positions: Positions
    characters: Characters

    @property
    def is_one_text(self) -> bool:
        return b"0" not in self.shape

    def deciding(self) -> list[int]:
        """The positions that show what kind of cells these are."""
        return list(self.positions if self.shape == NOT_PLAIN else self.positions[:1])


def by_shape(cells: Sequence[Cell]) -> Iterator[Alike]:
    """
    >>> [(each.shape, each.positions.tolist()) for each in by_shape(["1,5", "OVER", "2,0"])]
    [(b'0,0', [0, 2]), (b'OVER', [1])]
    """
    for start in range(0, len(cells), _BLOCK_ROWS):
        characters = _characters(cells[start : start + _BLOCK_ROWS])
        zeroed = characters.tobytes().translate(_DIGITS_AS_ZERO)
        shapes = np.frombuffer(zeroed, f"S{characters.shape[1]}")
        left = np.arange(len(shapes))
        for _shape in range(_MOST_SHAPES):
            same = shapes == shapes[0]
            yield Alike(bytes(shapes[0]), start + left[same], characters.take(left[same], axis=0))
            left, shapes = left[~same], shapes[~same]
            if not left.size:
                break
        else:
            yield Alike(NOT_PLAIN, start + left, characters[left])


def as_texts(characters: Characters) -> NDArray[np.bytes_]:
    return np.ascontiguousarray(characters).view(f"S{characters.shape[1]}").ravel()


def whole_numbers(characters: Characters, places: Iterable[int]) -> NDArray[np.float64]:
    """The digits at these places, as one number for each cell. Exact up to 15 digits."""
    numbers = np.zeros(len(characters))
    for place in places:
        numbers *= 10
        numbers += characters[:, place] - ord("0")
    return numbers


def _characters(cells: Sequence[Cell]) -> Characters:
    if isinstance(cells, TextColumn):
        return cells.characters()
    texts = [
        cell.encode(errors="replace")
        if isinstance(cell, str) and len(cell) <= WIDEST
        else NOT_PLAIN
        for cell in cells
    ]
    return np.array(texts).view(np.uint8).reshape(len(texts), -1)
