"""The fits' coefficients in columns, beside the equations that the study words."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from analysis.curves import Interpolation, Model, Regression
from daq.i18n import _
from daq.report.description import text_columns
from daq.report.elements import Cell, Column, Section, Table
from daq.report.rounding import plain_number
from daq.study import Study
from daq.units import DisplayUnits

_PIECES = ("a + b·t + c·t² + d·t³, t = Q − Q₀", "Q₀", "a", "b", "c", "d")


def with_coefficients(
    section: Section, study: Study, units: DisplayUnits, *, printed: bool
) -> Section:
    """In print only an interpolation's pieces are added, as it has no one equation."""
    if section.key != "curves":
        return section
    flow = units.unit("flow")
    forms: dict[tuple[str, ...], list[tuple[Cell, ...]]] = defaultdict(list)
    for each in study.curves.sweeps:
        for name, fit in each.fits.items():
            sizes = flow.factor, units.unit(name).factor
            rows: Sequence[Sequence[float]]
            if isinstance(fit, Interpolation):
                form, rows = tuple(_PIECES), fit.pieces_in(*sizes).tolist()
            elif isinstance(fit, Regression) and not printed:
                form, rows = _form(fit), [fit.coefficients_in(*sizes)]
            else:
                continue
            start = each.sweep.name, units.heading(name)
            forms[form] += [(*start, *(map(plain_number, r) if printed else r)) for r in rows]
    title = _("Coefficients of {formula}, with Q in {unit}")
    tables = (
        Table(
            title.format(formula=formula, unit=flow.symbol),
            (
                *text_columns(_("Curve"), _("Quantity")),
                *(Column(t, decimals=_decimals(cells, at)) for at, t in enumerate(terms, 2)),
            ),
            tuple(cells),
        )
        for (formula, *terms), cells in forms.items()
    )
    return replace(section, tables=(*section.tables, *tables))


def _decimals(rows: Sequence[Sequence[Cell]], index: int) -> int:
    """Enough to show the smallest in the column to six figures, within reason."""
    sizes = [abs(cell) for row in rows if isinstance(cell := row[index], float) and cell]
    return min(max(5 - math.floor(math.log10(min(sizes, default=1))), 0), 12)


def _form(fit: Regression) -> tuple[str, ...]:
    """The formula, and then its terms."""
    if fit.model is Model.POWER_LAW:
        return "A − B·Q^C", "A", "B", "C"
    terms = [f"c{power}" for power in range(len(fit.coefficients))]
    return " + ".join(["c0", "c1·Q", *(f"{c}·Q^{c[1:]}" for c in terms[2:])]), *terms
