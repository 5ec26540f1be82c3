"""Which column plays which role. Every doubt is kept as a question, and reading goes on."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables.account import Constant, Entry, Use, as_notice
from daq.tables.cells import is_empty, text_of
from daq.tables.choices import check_role, choose, chosen_columns, name_of, several
from daq.tables.column_units import (
    as_of_water,
    column_unit,
    is_guessed,
    stated_unit,
    vacuum_or_gauge,
)
from daq.tables.headings import Heading
from daq.tables.lengths import length_role
from daq.tables.options import TableOptions, column_index, column_letter
from daq.tables.table import Table
from daq.tables.values import Floats, read_numbers, relative_range, rough_numbers
from daq.tables.vocabulary import BY_DENSITY, KINDS, MEANS, MEASURED, all_words, words_of
from daq.units import Kind, Unit, find_unit

_FIRST_VALUES = 3
# Two instruments agree within this share of the largest reading; thermometers, in kelvin.
_AGREEMENT = 0.02
_THERMOMETERS = 1.0
_UNBALANCE = 0.15
# These follow the flow, so one value all the way down is a plate's, or the idle motor's.
_LOADS = ("torque", "power", "active_power", "shaft_power")


@dataclass(frozen=True)
class Column:
    """`values` are as written, in `unit`, with NaN for an empty cell. A constant has no `letter`.

    `by_density` marks a pressure read as a head, or a mass as a volume: `unit` then holds for
    the nominal density, and whoever knows the liquid corrects it.
    """

    header: str
    letter: str
    unit: Unit
    values: Floats
    reference: str | None = None
    by_density: bool = False

    @property
    def internal(self) -> Floats:
        """The values in internal units."""
        return self.unit.to_internal(self.values)

    @property
    def rounding(self) -> float:
        """Half of the last digit written, in `unit`."""
        known = self.values[np.isfinite(self.values)]
        return 0.5 * 10.0 ** -next((n for n in range(6) if np.allclose(known, known.round(n))), 6)


class Matcher:
    """Hands out a table's columns by role, and keeps the account of them."""

    def __init__(
        self, table: Table, roles: Collection[str], raw_units: Mapping[str, Unit] | None = None
    ) -> None:
        self.table = table
        self.raw_units = raw_units or {}
        self.roles = tuple(dict.fromkeys([*roles, *self.raw_units]))
        self.problems: list[InputError] = []
        self.doubts: list[Notice] = []
        self.constants: list[Constant] = []
        self.used: dict[str, list[Heading]] = {}
        #: By a column's index: the unit it was read in, and any use but the plain ones.
        self.units: dict[int, str] = {}
        self.uses: dict[int, Use] = {}
        self._chosen: dict[str, list[Heading]] = {}
        self._doubted: dict[int, str] = {}
        options = table.options
        given = {"column": options.columns, "unit": options.units, "set": options.constants}
        for option, names in given.items():
            for name in names:
                with self.asking():
                    check_role(name, self.roles, option)
        for role, wanted in options.columns.items():
            self._chosen[role] = []
            with self.asking():
                self._chosen[role] = chosen_columns(table, role, wanted)
                self._check_shared(role)

    @contextmanager
    def asking(
        self, role: str = "", *, blocks: bool = True, otherwise: Remedy | None = None
    ) -> Iterator[None]:
        """Keep an error as a question. Unless it `blocks`, it only leaves the role unread."""
        try:
            yield
        except InputError as error:
            error.remedies += (otherwise,) if otherwise and not error.option else ()
            for heading in (self.used.get(role) or self.candidates(role)) if role else ():
                self.uses[heading.index] = "doubt"
            if blocks or error.option:
                self.problems.append(error)
            else:
                self._doubted |= {h.index: role for h in self.used.pop(role, ())}
                self.ask(as_notice(error), _("not used: {problem}"))

    def ask(self, doubt: Notice, frame: str = "{problem}") -> None:
        """A question that does not block the result. It is a warning too."""
        self.doubts.append(doubt.reworded(frame.format(problem=doubt)))
        self.table.note(self.doubts[-1])

    def doubt_over(
        self, heading: Heading, message: str, roles: Sequence[str], *, code: str
    ) -> Notice:
        """Mark a column as in doubt, and word the choice of its roles. `message` has {column}."""
        table, self.uses[heading.index] = self.table, "doubt"
        text = f"{table.place(heading)}: {message.format(column=table.describe(heading))}"
        return Notice(text, code=code, remedies=[choose(table, role, heading) for role in roles])

    def place(self, role: str, position: int | None = None) -> str:
        """The header of the column in use for a role, or its cell at `position`."""
        return self.table.place(self.used[role][0], position)

    def assign(self, headings: Mapping[str, Heading]) -> None:
        """Give roles to columns, as if the options had named them."""
        self._chosen |= {role: [heading] for role, heading in headings.items()}

    def is_chosen(self, role: str) -> bool:
        return role in self._chosen

    def is_in_doubt(self, role: str) -> bool:
        headings = self.used.get(role) or self.candidates(role)
        return any(self.uses.get(heading.index) == "doubt" for heading in headings)

    def candidates(self, role: str) -> list[Heading]:
        """The chosen columns, or else the free ones whose header says so."""
        if role in self._chosen:
            return self._chosen[role]
        found = [heading for heading in self.free() if self._role_of(heading) == role]
        if role != "time" and (role in KINDS or role in self.raw_units):
            found = [heading for heading in found if self.table.has_figures(heading)]
        if role in _LOADS and len(found) > 1:
            found = [h for h in found if not self.is_fixed(h)] or found
        named = [heading for heading in found if not heading.meaning.loose]
        if role == "flow" and named and len(named) < len(found):
            # A bypass's or a seal's flow is named too, but is smaller and is not swept.
            return [h for h in found if all(self._outruns(h, other) for other in named)] + named
        return named or sorted(found, key=lambda h: h.meaning.is_promised)

    def is_fixed(self, heading: Heading) -> bool:
        """Whether a column repeats one number, other than zero, over more than three rows."""
        numbers = rough_numbers(self.table, heading)
        return len(numbers) > 3 and any(numbers) and not relative_range(numbers)

    def _outruns(self, one: Heading, other: Heading) -> bool:
        ranges = [relative_range(rough_numbers(self.table, h)) for h in (one, other)]
        peaks = (np.nan_to_num(self.tried("flow", h)).max() for h in (one, other))
        return ranges[0] > 2 * ranges[1] and bool(next(peaks) > next(peaks))

    def free(self) -> list[Heading]:
        """The columns that are neither used nor chosen for something."""
        groups = (*self._chosen.values(), *self.used.values())
        taken = {heading.index for headings in groups for heading in headings}
        return [heading for heading in self.table.headings if heading.index not in taken]

    def column(self, role: str, *, gaps: bool = False) -> Column | None:
        """The one column for a role, the mean of three phases, or the sum of the chosen powers."""
        found = self.candidates(role)
        is_sum = role == "active_power" and self.is_chosen(role) and len(found) > 1
        if is_sum or self._are_phases(role, found):
            phases = [self.take(role, heading, gaps=gaps) for heading in found]
            total = np.sum([phase.internal for phase in phases], axis=0)
            return joined(phases, phases[0].unit, total if is_sum else total / len(phases))
        return self.take(role, self.settle(role, found), gaps=gaps) if found else None

    def settle(self, role: str, rivals: Sequence[Heading]) -> Heading:
        """One of several columns for a role, if the others are idle or agree with it."""
        if len(rivals) == 1:
            return rivals[0]
        read = {heading: self.tried(role, heading) for heading in rivals}
        live = [h for h in rivals if np.isnan(read[h]).all() or np.nan_to_num(read[h]).any()]
        live = live or list(rivals)
        if KINDS.get(role) is Kind.POWER and len(live) > 2:
            total = max(live, key=lambda h: np.nansum(read[h]))
            if _agree(role, [read[total], np.sum([read[h] for h in live if h != total], axis=0)]):
                return total
        rounding = {heading: self._rounding(role, heading) for heading in live}
        best = max(live, key=lambda h: (_is_mean(h), _detail(read[h]), -rounding[h]))
        others = [read[heading] for heading in live if heading != best]
        others = [np.mean(others, axis=0)] if others and _is_mean(best) else others
        coarser = max(rounding.values()) - rounding[best]
        if others and not _agree(role, [read[best], *others], slack=coarser):
            raise several(self.table, role, live)
        self.uses |= {h.index: "agrees" if h in live else "zeros" for h in rivals if h != best}
        return best

    def take(self, role: str, heading: Heading, *, gaps: bool = False) -> Column:
        if heading not in self.used.setdefault(role, []):
            self.used[role].append(heading)
        column = self.peek(role, heading, gaps=gaps)
        self.units[heading.index] = column.unit.symbol
        if is_guessed(self.table, role):
            self.uses[heading.index] = "guessed"
        pressure = role == "suction_pressure" and column.unit.kind is Kind.PRESSURE
        if pressure and column.reference == "vacuum":
            reference = vacuum_or_gauge(self.table, heading, column.unit, column.values)
            return replace(column, reference=reference)
        return column

    def texts(self, role: str) -> list[str]:
        """The words in a role's columns, row by row."""
        found = self.candidates(role)
        if not found:
            return [""] * len(self.table.rows)
        self.used[role] = found
        rows = zip(*(self.table.cells(heading) for heading in found), strict=True)
        texts = (" ".join(text_of(cell) for cell in row if not is_empty(cell)) for row in rows)
        return [re.sub(r"^'(?=[=+\-@'])", "", text) for text in texts]

    def unused(self) -> list[Heading]:
        used = {heading.index for headings in self.used.values() for heading in headings}
        return [heading for heading in self.table.headings if heading.index not in used]

    def ignored(self) -> list[str]:
        return [heading.text or column_letter(heading.index) for heading in self.unused()]

    def options(self) -> TableOptions:
        """The options that would read this table, or another like it, in the same way."""
        columns = {
            role: ",".join(name_of(self.table, heading) for heading in found)
            for role, found in self.used.items()
            if role != "label" or self.uses.get(found[0].index) != "curves"
            if found[0].index not in self.table.sides
        }
        return replace(self.table.options, columns={**columns, **self.table.options.columns})

    def entries(self) -> tuple[Entry, ...]:
        roles = {h.index: role for role, headings in self.used.items() for h in headings}
        entries = []
        for first in self.table.headings:
            index, role = first.index, roles.get(first.index, "")
            plain: Use = "read" if role else "empty" if self.table.is_blank(first) else "unused"
            # A label such as “0.735 kW” is a name. Only numbers that split the curves have a unit.
            is_text = role == "label" and self.uses.get(index) != "curves"
            for heading in self.table.sides.get(index, [first]):
                cells = self.table.first_cells(heading, _FIRST_VALUES)
                entry = Entry(
                    letter=column_letter(heading.index),
                    header=heading.text,
                    first_values=tuple(text_of(cell)[:40] for cell in cells),
                    role=role,
                    likely_role=self._doubted.get(index, ""),
                    unit=""
                    if is_text
                    else self.units.get(index) or stated_unit(self.table, heading),
                    use=self.uses.get(index, plain),
                )
                entries.append(entry)
        return tuple(sorted(entries, key=lambda entry: column_index(entry.letter)))

    def peek(self, role: str, heading: Heading, *, gaps: bool = True) -> Column:
        """A column as it would be read for a role, without giving it that role."""
        raw = self.raw_units.get(role)
        unit, reference, scale = column_unit(self.table, role, heading, raw)
        values = read_numbers(self.table, heading, unit, gaps=gaps)
        values *= scale
        by_density = unit.kind is BY_DENSITY.get(role) and not (raw and raw.kind is unit.kind)
        unit = as_of_water(role, unit) if by_density else unit
        letter = column_letter(heading.index)
        return Column(heading.text, letter, unit, values, reference, by_density)

    def tried(self, role: str, heading: Heading) -> Floats:
        """What `peek` would give, in internal units; all NaN if it cannot be read."""
        with self.table.trying():
            return self.peek(role, heading).internal
        return np.full(len(self.table.rows), np.nan)

    def _rounding(self, role: str, heading: Heading) -> float:
        with self.table.trying():
            column = self.peek(role, heading)
            return column.rounding * column.unit.factor
        return 0.0

    def _are_phases(self, role: str, found: Sequence[Heading]) -> bool:
        if role not in ("voltage", "current") or len(found) != 3 or any(map(_is_mean, found)):
            return False
        return _agree(role, [self.tried(role, heading) for heading in found], _UNBALANCE)

    def _role_of(self, heading: Heading) -> str | None:
        for channel in self.raw_units:
            if channel not in KINDS and heading.meaning.words == words_of(channel) != frozenset():
                return channel
        if heading.meaning.unit_of(Kind.LENGTH) and "suction_bore" in self.roles:
            role, is_unsure = length_role(heading.text)
            # A length that changes is a reading, such as a manometer's.
            if role and not is_unsure and len(set(rough_numbers(self.table, heading))) == 1:
                return role
        # Beside “Pe”, for “entrada”, “Ps” is “saída” and not “sucção”.
        paired = heading.meaning.words == {"ps"} and any(
            other.meaning.role == "suction_pressure" and other.meaning.words == {"pe"}
            for other in self.table.headings
        )
        return "discharge_pressure" if paired else heading.meaning.role

    def _check_shared(self, role: str) -> None:
        for other, headings in self._chosen.items():
            if len({other, role} & set(MEASURED)) == 2 and set(headings) & set(self._chosen[role]):
                cause = _("one column cannot be both {one} and {other}")
                raise InputError(
                    cause.format(one=other, other=role), option="column", code="shared_column"
                )


def _is_mean(heading: Heading) -> bool:
    return bool(all_words(heading.text) & MEANS)


def _agree(role: str, columns: list[Floats], share: float = _AGREEMENT, slack: float = 0) -> bool:
    values = np.array(columns)
    together = values[:, np.isfinite(values).all(axis=0)]
    if not together.size:
        return False
    is_temperature = KINDS.get(role) is Kind.TEMPERATURE
    allowed = _THERMOMETERS if is_temperature else share * np.abs(together).max()
    return bool(np.ptp(together, axis=0).max() <= allowed + slack)


def _detail(values: Floats) -> tuple[int, int]:
    """Of columns that agree, the fullest and then the most finely written is taken."""
    known = values[np.isfinite(values)]
    return known.size, np.unique(known).size


def joined(parts: Sequence[Column], unit: Unit, inside: Floats) -> Column:
    """A column that is worked out from others. `inside` is in internal units."""
    header = ", ".join(part.header for part in parts)
    letters = ",".join(part.letter for part in parts if part.letter)
    return Column(header, letters, unit, unit.from_internal(inside), by_density=parts[0].by_density)


def plain_column(table: Table, heading: Heading) -> Column:
    """A column with no role, in whatever unit its header states."""
    unit = heading.meaning.unit_of()
    values = read_numbers(table, heading, unit, gaps=True)
    return Column(heading.text, column_letter(heading.index), unit or find_unit("1"), values)
