"""Which column plays which role, and in what unit."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from daq.errors import InputError
from daq.i18n import _
from daq.tables.cells import bare, is_empty, split_unit, text_of
from daq.tables.headings import Heading, split_reference, understand, unit_for
from daq.tables.options import TableOptions, column_index, column_letter
from daq.tables.table import Table
from daq.tables.values import Floats, read_numbers
from daq.tables.vocabulary import KINDS, words_of
from daq.units import ROLES, Kind, Unit, find_unit, units_of

_UNREAD = ("", "-", "none", "nenhuma")
# A head may be given as the pressure rise.
_ALSO = {"head": Kind.PRESSURE}


@dataclass(frozen=True)
class Column:
    """`values` are as written, in `unit`, with NaN for an empty cell."""

    header: str
    letter: str
    unit: Unit
    values: Floats
    reference: str | None = None

    @property
    def inside(self) -> Floats:
        return self.unit.to_inside(self.values)


class Matcher:
    """Hands out a table's columns by role, and keeps every problem for the preview to show."""

    def __init__(
        self, table: Table, roles: Collection[str], raw_units: Mapping[str, Unit] | None = None
    ) -> None:
        self.table = table
        self.raw_units = raw_units or {}
        self.roles = tuple(dict.fromkeys([*roles, *self.raw_units]))
        self.problems: list[InputError] = []
        self.used: dict[str, list[Heading]] = {}
        self._chosen: dict[str, list[Heading]] = {}
        options = table.options
        for option, names in (("--column", options.columns), ("--unit", options.units)):
            for name in names:
                with self.noting():
                    _check_role(name, self.roles, option)
        for role, wanted in options.columns.items():
            self._chosen[role] = []
            with self.noting():
                self._chosen[role] = self._look_up(role, wanted)
                self._check_shared(role)

    @contextmanager
    def noting(self, *, needed: bool = True) -> Iterator[None]:
        """Keep a problem and go on. With a column that is not needed, it is only a warning."""
        try:
            yield
        except InputError as error:
            if needed:
                self.problems.append(error)
            else:
                self.table.warnings.append(_("not read: {problem}").format(problem=error))

    def finish(self) -> None:
        if self.problems:
            raise self.problems[0]

    def is_chosen(self, role: str) -> bool:
        return role in self._chosen

    def candidates(self, role: str) -> list[Heading]:
        if role in self._chosen:
            return self._chosen[role]
        taken = {
            h.index for group in (self._chosen, self.used) for hs in group.values() for h in hs
        }
        free = [heading for heading in self.table.headings if heading.index not in taken]
        found = [heading for heading in free if self._role_of(heading) == role]
        return [heading for heading in found if not heading.meaning.by_unit] or found

    def column(self, role: str, *, gaps: bool = False) -> Column | None:
        """The one column for a role. Two will do only if they say the same."""
        found = self.candidates(role)
        if not self.is_chosen(role):
            found = [h for h in found if not all(map(is_empty, self.table.cells(h)))]
        if len(found) > 1 and not self.agree(role, found):
            raise self.several(role, found)
        return self.take(role, found[0], gaps=gaps) if found else None

    def take(self, role: str, heading: Heading, *, gaps: bool = False) -> Column:
        if heading not in self.used.setdefault(role, []):
            self.used[role].append(heading)
        unit, reference = self._unit(role, heading)
        values = read_numbers(self.table, heading, unit, gaps=gaps)
        raw = self.raw_units.get(role)
        if role == "head" and unit.kind is Kind.PRESSURE and not (raw and raw.kind is unit.kind):
            unit = Unit(unit.symbol, Kind.LENGTH, unit.factor / find_unit("mmca").factor / 1000)
            message = _("{place}: this head is a pressure; it is converted at 1000 kg/m³")
            self.table.warnings.append(message.format(place=self.table.place(heading)))
        if role == "suction_pressure" and reference == "vacuum" and unit.kind is Kind.PRESSURE:
            reference = self._vacuum_or_gauge(heading, unit, values[np.isfinite(values)])
        return Column(heading.text, column_letter(heading.index), unit, values, reference)

    def _vacuum_or_gauge(self, heading: Heading, unit: Unit, values: Floats) -> str:
        """A vacuum is a positive number, but many vacuum gauges have minus signs on the dial."""
        table = self.table
        asked = split_reference(table.options.units.get("suction_pressure", ""))[1]
        ours = any(h.meaning.role == "simulated" for h in table.headings)
        if asked or ours or not values.sum() < 0:
            return "vacuum"
        if (values > 0).any():
            cause = _(
                "“{header}” is mostly negative; if minus means below the atmosphere, give "
                '--unit suction_pressure="{unit} g", and if not, "{unit} vac"'
            )
            cause = cause.format(header=heading.text, unit=unit.symbol)
            raise InputError(cause, place=table.place(heading))
        message = _(
            "{place}: “{header}” is negative, so it is read as a gauge pressure; if minus means "
            'above the atmosphere, give --unit suction_pressure="{unit} vac"'
        )
        place = table.place(heading)
        table.warnings.append(message.format(place=place, header=heading.text, unit=unit.symbol))
        return "gauge"

    def texts(self, role: str) -> list[str]:
        """The words in a role's columns, row by row."""
        found = self.candidates(role)
        if not found:
            return [""] * len(self.table.rows)
        self.used[role] = found
        rows = zip(*(self.table.cells(heading) for heading in found), strict=True)
        texts = (" ".join(text_of(cell) for cell in row if not is_empty(cell)) for row in rows)
        return [re.sub(r"^'(?=[=+\-@'])", "", text) for text in texts]

    def several(self, role: str, found: Sequence[Heading]) -> InputError:
        cause = _("{columns} could each be {role}; choose one, as in --column {role}={letter}")
        columns = ", ".join(map(self.table.describe, found[:6]))
        cause = cause.format(columns=columns, role=role, letter=column_letter(found[0].index))
        return InputError(cause, place=self.table.place(found[1]))

    def missing(self, role: str) -> InputError:
        cause = _("no column holds {role}; name it with --column {role}=HEADER. There are: {known}")
        return InputError(cause.format(role=role, known=self._known()))

    def unused(self) -> list[Heading]:
        used = {heading.index for headings in self.used.values() for heading in headings}
        return [heading for heading in self.table.headings if heading.index not in used]

    def options(self) -> TableOptions:
        """The options that would read this table, or another like it, in the same way."""
        given = self.table.options
        columns = {role: ",".join(map(self._name, found)) for role, found in self.used.items()}
        return replace(given, columns={**columns, **given.columns})

    def _name(self, heading: Heading) -> str:
        unique = self._named(heading.text) == [heading]
        return heading.text if unique else column_letter(heading.index)

    def _role_of(self, heading: Heading) -> str | None:
        for channel in self.raw_units:
            if channel not in KINDS and heading.meaning.words == words_of(channel) != frozenset():
                return channel
        return heading.meaning.role

    def _known(self) -> str:
        headings = self.table.headings
        return ", ".join(map(self.table.describe, headings[:40])) + "…" * (len(headings) > 40)

    def _named(self, wanted: str) -> list[Heading]:
        """Columns with this header: exactly, or but for case, or but for the unit and accents."""
        text, headings = text_of(wanted), self.table.headings
        words = understand(text)
        return (
            [h for h in headings if text in h.names]
            or [h for h in headings if text.casefold() in map(str.casefold, h.names)]
            or [h for h in headings if text and text in map(_without_unit, h.names)]
            or [
                h
                for h in headings
                if len(text) > 3
                and h.meaning.words == words.words != frozenset()
                and words.unit in ("", h.meaning.unit)
            ]
        )

    def _look_up(self, role: str, wanted: str) -> list[Heading]:
        wanted = wanted.strip()
        if wanted.lower() in _UNREAD:
            return []
        found = self._named(wanted)
        if len(found) > 1:
            raise self.several(role, found)
        if not found and re.fullmatch("[A-Za-z]{1,3}", wanted):
            found = [h for h in self.table.headings if h.index == column_index(wanted)]
        if not found and "," in wanted:
            return [h for part in wanted.split(",") for h in self._look_up(role, part)]
        if not found:
            cause = _("there is no column “{name}”. There are: {known}")
            raise InputError(
                cause.format(name=wanted, known=self._known()), place=f"--column {role}"
            )
        return found

    def _check_shared(self, role: str) -> None:
        for other, headings in self._chosen.items():
            if len({other, role} & ROLES.keys()) == 2 and set(headings) & set(self._chosen[role]):
                cause = _("one column cannot be both {one} and {other}")
                raise InputError(cause.format(one=other, other=role), place=f"--column {role}")

    def agree(self, role: str, found: Sequence[Heading]) -> bool:
        """The same readings twice, perhaps in two units."""
        try:
            units = [self._unit(role, heading)[0] for heading in found]
            first, *others = (
                unit.to_inside(read_numbers(self.table, heading, unit))
                for heading, unit in zip(found, units, strict=True)
            )
        except InputError:
            return False
        rounding = 0.002 * np.abs(np.nan_to_num(first)).max() if len(set(units)) > 1 else 0
        return len({unit.kind for unit in units}) == 1 and all(
            np.allclose(first, other, rtol=0, atol=rounding, equal_nan=True) for other in others
        )

    def _unit(self, role: str, heading: Heading) -> tuple[Unit, str | None]:
        raw = self.raw_units.get(role)
        kind = KINDS.get(role, raw.kind if raw else None)
        stated = heading.meaning.unit or self._unit_in_cells(heading)
        text, reference = split_reference(self.table.options.units.get(role, stated))
        reference = reference or heading.meaning.reference
        if not text:
            if raw or kind in (None, Kind.FRACTION):
                return raw or find_unit("1"), reference
            cause = _("“{header}” states no unit; give it, as in --unit {role}={unit}")
            cause = cause.format(header=heading.text, role=role, unit=usual_unit(kind))
            raise InputError(cause, place=self.table.place(heading))
        kinds = [k for k in (kind, raw.kind if raw else None, _ALSO.get(role)) if k]
        units = [unit_for(text, k) for k in kinds] or [unit_for(text, None)]
        unit = next((u for u in units if u and (not kinds or u.kind in kinds)), None)
        if unit is None:
            raise self._wrong_unit(role, heading, text, kind)
        if unit_for(stated, unit.kind) not in (None, unit):
            message = _("{place}: “{header}” is read in {unit}, as asked")
            place = self.table.place(heading)
            self.table.warnings.append(message.format(place=place, header=heading.text, unit=text))
        return unit, reference

    def _unit_in_cells(self, heading: Heading) -> str:
        texts = (cell for cell in self.table.cells(heading)[:50] if isinstance(cell, str))
        return next(filter(None, (split_unit(bare(text))[1] for text in texts)), "")

    def _wrong_unit(self, role: str, heading: Heading, text: str, kind: Kind | None) -> InputError:
        known = ", ".join(unit.symbol for unit in units_of(kind)) if kind else "bar, A, °C…"
        cause = _("“{unit}” is not a unit of {role}; give one of {known} with --unit {role}=UNIT")
        if unit_for(text, None):
            cause += _(", or give a bench file that calibrates this raw reading")
        given = role in self.table.options.units
        place = f"--unit {role}" if given else self.table.place(heading)
        return InputError(cause.format(unit=text, role=role, known=known), place=place)


def usual_unit(kind: Kind | None) -> str:
    return units_of(kind or Kind.FRACTION)[0].symbol.replace("³", "3").replace("·", "")


def _without_unit(header: str) -> str:
    return re.split(r"\s*[(\[]", header)[0]


def _check_role(name: str, known: Sequence[str], option: str) -> None:
    if name not in known:
        cause = _("“{name}” is not one of: {known}").format(name=name, known=", ".join(known))
        for near in difflib.get_close_matches(name, known, n=1):
            cause += _("; did you mean “{name}”?").format(name=near)
        raise InputError(cause, place=option)
