"""Builds facts, columns and series from internal values, in the units chosen for display."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Array, Curve, Model, Regression
from daq.i18n import _, with_decimal_mark
from daq.report.elements import Axis, Cell, Chart, Column, Fact, Series, Style, Table
from daq.study.outcomes import Absent
from daq.study.rows import Rows
from daq.units import DisplayUnits, quantity_name

#: The quantity whose unit any fraction is shown in.
FRACTION = "error_calibrated"
#: A column's title, and its quantity: a name that has a unit, a `Column`, or None for text.
Heading = tuple[str, str | None] | Column | str
_LINE_POINTS = 80
_POWERS_OF_FLOW = ("", "·Q", "·Q²", "·Q³", "·Q⁴", "·Q⁵", "·Q⁶")


def floats(values: ArrayLike) -> tuple[float, ...]:
    return tuple(np.asarray(values, dtype=float).tolist())


def yes_or_no(answer: bool | None) -> str | None:
    return None if answer is None else _("yes") if answer else _("no")


def absence_note(absent: Absent, subject: str = "") -> str:
    """The reason for an absent result, as a sentence."""
    words = f"{subject}: {absent.reason}" if subject else absent.reason
    return f"{words[0].upper()}{words[1:]}."


def span(curve: Curve) -> Array:
    return np.linspace(*curve.valid_range, _LINE_POINTS)


@dataclass(frozen=True)
class Display:
    """Makes facts, tables and charts in the chosen units, marked if the data is simulated."""

    units: DisplayUnits
    simulated: bool

    def symbol(self, name: str) -> str:
        symbol = self.units.unit(name).symbol
        return "" if symbol == "1" else symbol

    def number(self, name: str, value: float | None) -> float | None:
        if value is None or not math.isfinite(value):
            return None
        return float(self.units.unit(name).from_internal(value))

    def values(self, name: str, values: ArrayLike) -> tuple[float, ...]:
        return floats(self.units.unit(name).from_internal(np.asarray(values, dtype=float)))

    def fact(self, name: str, value: float | None, title: str = "") -> Fact:
        column = self.column((title or quantity_name(name), name))
        return Fact(column.name, self.number(name, value), column.unit, column.decimals)

    def table(
        self, title: str, headings: Sequence[Heading], rows: Iterable[Sequence[Cell]]
    ) -> Table:
        """A heading that is only a quantity's name takes that quantity's words."""
        names = [
            h if isinstance(h, str) else h[1] if isinstance(h, tuple) else None for h in headings
        ]
        cells = tuple(
            tuple(self._cell(name, cell) for name, cell in zip(names, row, strict=True))
            for row in rows
        )
        # A column of labels or flags that no row has is only in the way.
        used = [i for i in range(len(names)) if not cells or any(row[i] != "" for row in cells)]
        columns = tuple(self.column(headings[i]) for i in used)
        return Table(title, columns, tuple(tuple(row[i] for i in used) for row in cells))

    def _cell(self, name: str | None, cell: Cell) -> Cell:
        if name and not isinstance(cell, str):
            return self.number(name, cell)
        return None if isinstance(cell, float) and not math.isfinite(cell) else cell

    def column(self, heading: Heading) -> Column:
        if isinstance(heading, Column):
            return heading
        title, name = (quantity_name(heading), heading) if isinstance(heading, str) else heading
        if name is None:
            return Column(title, numeric=False)
        decimals = {"%": 2 if name == FRACTION else 1, "rpm": 0}.get(self.symbol(name))
        return Column(title, self.symbol(name), decimals)

    def axis(self, name: str, title: str = "", *, from_zero: bool = True) -> Axis:
        return Axis(self.column((title or quantity_name(name), name)).heading, from_zero=from_zero)

    def chart(
        self, key: str, title: str, x: str | Axis, y: str | Axis, series: Iterable[Series]
    ) -> tuple[Chart, ...]:
        """One chart, or none if there is nothing to draw."""
        drawn = tuple(each for each in series if np.isfinite(each.y).any())
        x_axis, y_axis = (a if isinstance(a, Axis) else self.axis(a) for a in (x, y))
        return (Chart(key, title, x_axis, y_axis, drawn, self.simulated),) if drawn else ()

    def series(
        self,
        title: str,
        style: Style,
        name: str,
        flow: ArrayLike,
        values: ArrayLike,
        group: int | None = None,
    ) -> Series:
        """A quantity against flow."""
        return Series(title, style, self.values("flow", flow), self.values(name, values), group)

    def points(
        self,
        title: str,
        rows: Rows,
        name: str,
        group: int | None,
        style: Style = Style.POINTS,
        against: str = "flow",
    ) -> Series:
        rows = rows.where(np.isfinite(rows[against]) & np.isfinite(rows[name]))
        x, y = (self.values(each, rows[each]) for each in (against, name))
        x_error, y_error = (
            floats(rows.uncertainty(each) / self.units.unit(each).factor)
            for each in (against, name)
        )
        return Series(
            title, style, x, y, group, x_error=x_error, y_error=y_error, numbers=rows.numbers
        )

    def curve(self, curve: object, name: str, group: int | None, title: str = "") -> list[Series]:
        """A fit over its valid range, with its band; nothing if it is absent."""
        if not isinstance(curve, Curve):
            return []
        flows = span(curve)
        line = self.series(title, Style.LINE, name, flows, curve.at(flows), group)
        band = curve.band(flows) if isinstance(curve, Regression) else None
        if band is None:
            return [line]
        half = floats(band / self.units.unit(name).factor)
        return [Series("", Style.BAND, line.x, line.y, group, y_error=half), line]

    def equation(self, curve: Curve, name: str) -> str:
        """The right-hand side, in the units shown."""
        if not isinstance(curve, Regression):
            return _("natural spline") if curve.model is Model.SPLINE else "PCHIP"
        terms = curve.coefficients_in(self.units.unit("flow").factor, self.units.unit(name).factor)
        if curve.model is Model.POWER_LAW:
            return f"{_figure(terms[0])} − {_figure(terms[1])}·Q^{_figure(terms[2])}"
        sizes = np.abs(curve.coefficients) * np.abs(curve.x).max() ** np.arange(len(terms))
        # A term that is only the solver's rounding is not printed.
        return polynomial_text(np.where(sizes > 1e-10 * sizes.max(), terms, 0.0).tolist())


def polynomial_text(coefficients: Sequence[float], variable: str = "Q") -> str:
    """
    >>> polynomial_text([81.43, 0.2374, -0.00499])
    '81.43 + 0.2374·Q − 0.00499·Q²'
    """
    text = " ".join(
        f"{'−' if c < 0 else '+'} {_figure(abs(c))}{power.replace('Q', variable)}"
        for c, power in zip(coefficients, _POWERS_OF_FLOW, strict=False)
        if c
    )
    return text.removeprefix("+ ") or "0"


def _figure(value: float) -> str:
    text = f"{value:.6g}"
    return with_decimal_mark(text)
