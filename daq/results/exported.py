"""Read back the flags and uncertainties of a points table that pumpbench exported.

With a bench, results are computed again from the readings alone. With none, they stand as written.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from analysis.flags import Flag
from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.point.evaluation import PointResult, evaluate_point
from analysis.roots import root_between
from daq.bench import Bench
from daq.errors import InputError, Notice, Remedy
from daq.i18n import N_, _, ngettext
from daq.i18n.released import heading_words, released_flags
from daq.quantities import Use, names_for
from daq.results.points import Point, PointFlag
from daq.results.readings import summarize_channel
from daq.results.wording import describe_flag
from daq.tables import Readings
from daq.tables.cells import Cell, bare, is_empty, text_of
from daq.units import RESULTS, ROLES, DisplayUnits, find_unit, parse_number, quantity_name

POINT, SET_SPEED, FLAGS, COMPUTED = N_("Point"), N_("Set speed"), N_("Flags"), N_("Computed")
FLAG_CODES = N_("Flag codes")
AS_EXPORTED = "as_exported"
_HEADING = re.compile(r"(u ?\(.*?\)|.*?)(?: ?[(\[]([^()]*)[)\]])?", re.IGNORECASE)
_SURE_DECIMAL = re.compile(r"-?[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,})")
# These follow from the other cells of a row, to within the bench's gravity.
_CHECKED = names_for(Use.CHECKED)
_GRAVITY_RANGE = 0.012


def flag_words(flag: str) -> str:
    return describe_flag(flag).partition(":")[0]


def _key(words: str) -> str:
    """Case, spaces and punctuation make no difference to a heading."""
    return re.sub(r"[\W_]", "", words.casefold())


class ExportedTable:
    def __init__(self, table: Readings, bench: Bench) -> None:
        self._table, self._bench = table, bench
        self._columns: dict[str, tuple[str, list[Cell]]] = {}
        for heading, cells in table.cells.items():
            if match := _HEADING.fullmatch(unicodedata.normalize("NFKC", heading)):
                self._columns[_key(match[1])] = (match[2] or "1", cells)
        texts = (cell for cells in table.cells.values() for cell in cells if isinstance(cell, str))
        self._marks = {match[1] for text in texts if (match := _SURE_DECIMAL.fullmatch(text))}
        names = dict.fromkeys([*ROLES, *RESULTS, *table.columns])
        self._words = {name: heading_words(name, quantity_name) for name in names}
        self._words |= {
            key: heading_words(key, _) for key in (POINT, SET_SPEED, FLAGS, FLAG_CODES, COMPUTED)
        }
        self._flag_codes: dict[str, str] = {
            words: flag for flag in (*Flag, *PointFlag) for words in heading_words(flag, flag_words)
        }
        self._flag_codes |= released_flags()
        self._edited: list[str] = []
        self._numbers = self._point_numbers()

    def readings(self, point: Point, row: int) -> dict[str, Measurement]:
        """Those of `point` that were read: it has every role of its row, computed or not."""
        listed = self._items(COMPUTED, row)
        # Release 0.1.0, which wrote no flag codes, computed all its results and listed none.
        is_old = not self._items(FLAG_CODES, row)
        return {
            name: reading
            for name, reading in point.readings.items()
            if not self._words[name] & listed and not (is_old and name in RESULTS)
        }

    def restore(self, point: Point, row: int, setup: Setup) -> Point:
        """The point as it was exported, or as `setup` works it out if a bench is given."""
        readings = {n: self._reading(n, each, row) for n, each in self.readings(point, row).items()}
        flags = self._flags(row)
        if self._bench.text.strip():
            result = evaluate_point(
                readings,
                setup,
                frequency=point.set_frequency,
                silent=point.silent.difference(RESULTS),
            )
        else:
            result = self._as_written(point, row, readings, flags)
        return replace(
            point,
            number=self._numbers[row],
            readings=readings,
            result=result,
            flags=(*(flag for flag in PointFlag if flag in flags), *result.flags),
            set_speed=speed[0] if (speed := self._number(self._words[SET_SPEED], row)) else None,
        )

    @property
    def warnings(self) -> list[Notice]:
        if self._bench.text.strip():
            return []
        cause = _("results are as exported, and were not computed again from the readings")
        found = [Notice(cause, code=AS_EXPORTED, remedies=[Remedy("bench")])]
        if self._edited:
            cause = ngettext(
                "row {rows} was edited: its powers and efficiencies are computed again",
                "rows {rows} were edited: their powers and efficiencies are computed again",
                len(self._edited),
            )
            found.append(Notice(cause.format(rows=", ".join(self._edited)), code="edited_rows"))
        return found

    def _flags(self, row: int) -> set[str]:
        """By their codes; a table of release 0.1.0, or one whose codes were deleted, has words."""
        if codes := self._items(FLAG_CODES, row) - {""}:
            return codes
        known = self._flag_codes
        return {known[words] for words in self._items(FLAGS, row) if words in known}

    def _point_numbers(self) -> list[int]:
        """As written, unless rows were added or joined so that they no longer tell points apart."""
        rows = range(len(self._table.lines))
        texts = ["".join(self._items(POINT, row)) for row in rows]
        numbers = [int(text) for text in texts if re.fullmatch("[0-9]{1,6}", text)]
        return numbers if len(set(numbers)) == len(rows) else [row + 1 for row in rows]

    def _reading(self, name: str, reading: Measurement, row: int) -> Measurement:
        expanded, channels = self._value(name, row, uncertainty=True), self._bench.channels
        vented = name == "atmospheric_pressure" and self._bench.reads_absolute("suction_pressure")
        if expanded and vented and name not in channels:
            # The suction transducer read it while the zeros were taken.
            reading = summarize_channel(np.array([reading.value]), channels.get("suction_pressure"))
        return _with_scatter(reading, expanded)

    def _as_written(
        self, point: Point, row: int, readings: Mapping[str, Measurement], flags: Iterable[str]
    ) -> PointResult:
        names = [*point.readings, *RESULTS]
        values = {n: v for n in names if (v := self._value(n, row)) is not None}
        values |= {name: reading.value for name, reading in point.readings.items()}
        spreads = {n: u for n in values if (u := self._value(n, row, uncertainty=True))}
        given = {
            name: _with_scatter(Measurement(value), spreads.get(name))
            for name, value in values.items()
            if name == "density" or name not in RESULTS
        }
        # The bench that gave these results is not here, so nothing is known of what it left out.
        stated = replace(self._bench.setup, assumptions=())
        fresh = evaluate_point(given, stated, frequency=point.set_frequency)
        if values.keys().isdisjoint(RESULTS):
            return fresh
        for name in values.keys() & fresh.values.keys() & set(_CHECKED):
            if not math.isclose(values[name], fresh.values[name], rel_tol=_GRAVITY_RANGE):
                self._edited.append(str(point.line))
                return fresh
        powered = "active_power" in values and "flow" in values
        return PointResult(
            values,
            uncertainties={
                n: u for n, u in spreads.items() if n in fresh.budget or n not in _CHECKED
            },
            budget=fresh.budget,
            flags=tuple(flag for flag in Flag if flag in flags),
            missing={name: why for name, why in fresh.missing.items() if name not in values},
            is_shut_off=fresh.is_shut_off or (powered and "specific_energy" not in values),
            readings=readings,
        )

    def _value(self, name: str, row: int, *, uncertainty: bool = False) -> float | None:
        if not uncertainty and name not in RESULTS:
            return None
        words = {f"u({w})" if uncertainty else w for w in self._words[name]}
        if not (found := self._number(words, row)):
            return None
        known = name in ROLES or name in RESULTS
        unit = find_unit(found[1], DisplayUnits().unit(name).kind if known else None)
        return found[0] * unit.factor

    def _number(self, words: set[str], row: int) -> tuple[float, str] | None:
        for name in set(map(_key, words)) & self._columns.keys():
            unit, cells = self._columns[name]
            if not is_empty(cells[row]):
                try:
                    return self._parsed(cells[row]), unit
                except InputError as error:
                    place = _("row {row}").format(row=self._table.lines[row])
                    raise error.at(place=f"{place}, {name}") from error
        return None

    def _parsed(self, cell: Cell) -> float:
        """A spreadsheet may have saved it again as “1,753”: the other cells tell the mark."""
        if isinstance(cell, float):
            return cell
        if len(self._marks) != 1:
            return parse_number(bare(text_of(cell)))
        return parse_number(bare(text_of(cell)), "," if "," in self._marks else ".")

    def _items(self, key: str, row: int) -> set[str]:
        names = set(map(_key, self._words[key])) & self._columns.keys()
        cells = (self._columns[name][1][row] for name in names)
        return {item.strip() for cell in cells for item in text_of(cell).split("|")}


def _with_scatter(reading: Measurement, expanded: float | None) -> Measurement:
    """What the instrument's accuracy leaves of the written uncertainty was the samples' scatter."""
    if not expanded or expanded <= reading.expanded * (1 + 1e-9):
        return reading

    def excess(scatter: float) -> float:
        return replace(reading, scatter_uncertainty=scatter).expanded - expanded

    return replace(reading, scatter_uncertainty=root_between(excess, 0, expanded, expanded * 1e-12))
