"""The elements of a report: sections of facts, tables and charts.

Every number is already in the unit named beside it, and every word is already translated. Text
may be a user's own (a label, a file name), so it is never markup.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from daq.units import format_number

Cell = float | str | None

#: Okabe and Ito's colours, which colour-blind readers can tell apart. Index modulo the length.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#707070"


def cell_text(cell: Cell, decimals: int | None = None) -> str:
    """For people: a dash if unknown, and about four figures unless `decimals` is given."""
    if isinstance(cell, str):
        return cell
    return format_number(cell, 0 if isinstance(cell, int) else decimals)


@dataclass(frozen=True)
class Column:
    """Cells are numbers or None if `numeric`, and otherwise text. `unit` is "" if there is none."""

    name: str
    unit: str = ""
    decimals: int | None = None
    numeric: bool = True

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


class Uncertainty(Column):
    """The 95 % uncertainty of the column before it."""


class Scatter(Uncertainty):
    """An uncertainty with no instrument's accuracy in it, which is therefore not called 95 %."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def text_rows(self) -> list[list[str]]:
        return [
            [cell_text(cell, col.decimals) for cell, col in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]


@dataclass(frozen=True)
class Fact:
    name: str
    value: Cell
    unit: str = ""
    decimals: int | None = None

    @property
    def text(self) -> str:
        """The value with its unit."""
        number = cell_text(self.value, self.decimals)
        return f"{number} {self.unit}" if self.unit and self.value is not None else number


class Style(StrEnum):
    """LEFT_OUT is for points that no fit uses: draw crosses. A BAND shades y ± y_error.

    BEST marks a best efficiency point with a star; TARGET, a stated point with a hollow diamond.
    """

    POINTS = "points"
    LEFT_OUT = "left_out"
    LINE = "line"
    DASHED = "dashed"
    BAND = "band"
    BEST = "best"
    TARGET = "target"


@dataclass(frozen=True)
class Series:
    """Series of one `group` share a colour and a marker; None is grey. No `name`, no legend entry.

    A NaN breaks a line, or omits an error bar. Errors are 95 % half-widths, and like `numbers`
    (the points' own) are either empty or as long as `x`.
    """

    name: str
    style: Style
    x: tuple[float, ...]
    y: tuple[float, ...]
    group: int | None = None
    x_error: tuple[float, ...] = ()
    y_error: tuple[float, ...] = ()
    numbers: tuple[int, ...] = ()

    @property
    def colour(self) -> str:
        return GREY if self.group is None else COLOURS[self.group % len(COLOURS)]


@dataclass(frozen=True)
class Axis:
    """`label` includes the unit. `step` spaces a figure's x ticks, as a clock's hours need."""

    label: str
    log: bool = False
    from_zero: bool = False
    step: float | None = None


@dataclass(frozen=True)
class Chart:
    """`key` is the same in every language, unique in its study, and fit for a file name."""

    key: str
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    simulated: bool = False


@dataclass(frozen=True)
class Section:
    """Shown in this order. `notes` hold cautions, and the reason for whatever is absent."""

    key: str
    title: str
    facts: tuple[Fact, ...] = ()
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        """True if there is nothing but the reason."""
        return not (self.facts or self.tables or self.charts)


def texts_of(element: object) -> Iterator[str]:
    """Every piece of text in these elements, and in any tuple or list of them."""
    if isinstance(element, str):
        yield element
    elif isinstance(element, Series):
        yield element.name
    elif isinstance(element, tuple | list):
        for each in element:
            yield from texts_of(each)
    elif isinstance(element, Section | Fact | Table | Column | Chart | Axis):
        yield from texts_of(list(vars(element).values()))
