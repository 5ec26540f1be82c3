"""Correct a file's columns for the liquid's density, and say which column gave each channel."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from analysis.inputs import Setup
from analysis.point.evaluation import preview_point
from daq.errors import InputError, Remedy
from daq.i18n import _
from daq.tables import Account, Column
from daq.tables.column_units import NOMINAL_DENSITY, NOMINAL_GRAVITY

_TEMPERATURES_TRIED = 12


def for_liquid(role: str, column: Column, columns: Mapping[str, Column], setup: Setup) -> Column:
    """A pressure read as a head, or a mass as a volume, corrected to the density of each row."""
    if not column.by_density:
        return column
    factor = NOMINAL_DENSITY / _densities(columns, setup, len(column.values))
    if role == "head":
        factor *= NOMINAL_GRAVITY / setup.gravity
    return replace(column, values=column.values * factor)


def _densities(columns: Mapping[str, Column], setup: Setup, count: int) -> NDArray[np.float64]:
    def density(**readings: float) -> float:
        return preview_point(readings, setup).values.get("density", np.nan)

    found = np.full(count, density())
    if "temperature" in columns and np.isfinite(warmth := columns["temperature"].internal).any():
        tried = np.unique(np.nanquantile(warmth, np.linspace(0, 1, _TEMPERATURES_TRIED)))
        by_row = np.interp(warmth, tried, [density(temperature=float(each)) for each in tried])
        found = np.where(np.isfinite(by_row), by_row, found)
    if "density" in columns:
        found = np.where(columns["density"].internal > 0, columns["density"].internal, found)
    return found


def described(columns: Mapping[str, Column], account: Account) -> dict[str, str]:
    """Which column or constant gave each channel, in words."""
    words, found = _("column {letter}, “{header}”, in {unit}"), {}
    for name, column in columns.items():
        own = [f"{each.text}, {each.source}" for each in account.constants if each.role == name]
        found[name] = "; ".join(own[:4]) + "…" * (len(own) > 4)
        if column.letter:
            symbol = column.unit.symbol
            found[name] = words.format(letter=column.letter, header=column.header, unit=symbol)
    return found


def other_reference(stated: str, in_bench: str, header: str) -> InputError:
    cause = _("the suction column is “{table}” but the bench says “{bench}”")
    return InputError(
        cause.format(table=stated, bench=in_bench),
        place=header,
        code="suction_reference_differs",
        remedies=[Remedy("taps.suction_reference", f'"{stated}"', "key")],
    )
