"""A table of readings, one test point a row."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from daq.errors import InputError, Notice, Remedy
from daq.i18n import _
from daq.tables import channels, constants, taps
from daq.tables.account import Account
from daq.tables.cells import Cell
from daq.tables.columns import Column, Matcher
from daq.tables.dynamometer import arm_torque
from daq.tables.grid import read_bytes
from daq.tables.limits import MAX_READINGS
from daq.tables.notes import warn_of_last_rows
from daq.tables.options import NO_OPTIONS, TableOptions
from daq.tables.own_table import exported_channels, is_exported
from daq.tables.power import settle_power
from daq.tables.questions import ask_for_head, infer_head, missing
from daq.tables.reader import TableKind, read_content
from daq.tables.stopwatch import timed_flow
from daq.tables.sweeps import split_labels, written_labels
from daq.tables.table import Table, is_our_points, no_rows
from daq.tables.values import Floats
from daq.tables.vocabulary import BORES, FACTORS, GAUGE_HEIGHTS, HELD, MEASURED
from daq.units import ROLES, Kind, Unit

READING_ROLES = (*MEASURED, *FACTORS, "time", "force", "set_frequency", "label", "excluded")
_YES = {"yes", "y", "sim", "s", "sí", "si", "true", "verdadeiro", "verdadero", "1", "x"}
_NO = {"", "no", "n", "não", "nao", "false", "falso", "0"}


@dataclass(frozen=True)
class BenchFacts:
    """What the bench adds to a table: the speed of a pump with no drive, and a flooded suction.

    `stated` has those of the bores, "gauge_height" and "suction_reference" that it gives.
    """

    fixed_speed: float | None = None
    flooded: bool = False
    stated: frozenset[str] = frozenset()


NO_BENCH = BenchFacts()


@dataclass(frozen=True)
class Readings:
    """Every list and array has one item for each reading.

    `suction_reference` is "absolute", "vacuum" or "gauge" if the header says so. `set_frequency`
    is in Hz. `exported` marks pumpbench's own points table, whose values are already calibrated.
    """

    columns: Mapping[str, Column]
    lines: list[int]
    labels: list[str]
    excluded: list[bool]
    reasons: list[str]
    set_frequency: Floats | None
    suction_reference: str | None
    simulated: bool
    exported: bool
    warnings: list[Notice]
    ignored: list[str]
    options: TableOptions
    #: Of an exported table, every column's cells by heading.
    cells: Mapping[str, list[Cell]] = field(default_factory=dict)
    #: By role, the results that the file itself gives.
    own_results: Mapping[str, list[Column]] = field(default_factory=dict)
    #: By role, the bores that the sheet or the options give, in m.
    bores: Mapping[str, float] = field(default_factory=dict)
    account: Account = field(default_factory=Account)


def read_readings(
    path: Path,
    options: TableOptions = NO_OPTIONS,
    *,
    raw_units: Mapping[str, Unit] | None = None,
    bench: BenchFacts = NO_BENCH,
) -> Readings:
    """`raw_units` are the bench's channels, each with the unit in which it is read."""
    kind = readings_kind(bench)
    readings, account = read_content(kind, read_bytes(path), path, options, raw_units)
    return replace(readings, account=account)


def readings_kind(bench: BenchFacts) -> TableKind[Readings]:
    return TableKind(_roles, lambda matcher: _readings(matcher, bench), joins_sides=True)


def _roles(table: Table) -> tuple[str, ...]:
    return READING_ROLES if is_our_points(table.block) else (*READING_ROLES, *BORES, *GAUGE_HEIGHTS)


def _readings(matcher: Matcher, bench: BenchFacts) -> Readings:
    table = matcher.table
    if len(table.rows) > MAX_READINGS:
        cause = _("more than {limit} readings, as only a time log has").format(limit=MAX_READINGS)
        raise InputError(
            cause, code="too_many_readings", remedies=[Remedy("import", kind="command")]
        )
    exported = is_exported(matcher)
    excluded, simulated = _answers(matcher, "excluded"), _answers(matcher, "simulated")
    labels, reasons = written_labels(matcher, exported=exported), matcher.texts("reason")
    columns = _exported_columns(matcher) if exported else _columns(matcher)
    bores = taps.take_bores(matcher, columns)
    if not (exported or bores or bench.stated or matcher.raw_units):
        taps.take_whole_head(matcher, columns)
    taps.settle_height(matcher, columns, flooded=bench.flooded)
    # A form's spare rows, numbered and never filled in, are not readings.
    written = [c.values for name, c in columns.items() if c.letter and name != "set_frequency"]
    kept = np.flatnonzero(np.isfinite(written).any(axis=0)).tolist() if written else []
    if not kept and not matcher.problems:
        raise no_rows()
    own_results = {}
    if not exported:
        warn_of_last_rows(table, [column.values for column in columns.values() if column.letter])
        labels = _weigh_evidence(matcher, columns, labels, bench)
        if "discharge_pressure" in columns and "head" not in columns:
            taps.ask_about_lengths(matcher, {*columns, *bores, *bench.stated})
        own_results = channels.own_results(matcher)

    def in_use(column: Column) -> Column:
        return replace(column, values=column.values[kept])

    set_frequency, suction = columns.pop("set_frequency", None), columns.get("suction_pressure")
    return Readings(
        columns={name: in_use(column) for name, column in columns.items()},
        lines=[table.rows[k] + 1 for k in kept],
        labels=[labels[k] for k in kept],
        excluded=[excluded[k] for k in kept],
        reasons=[reasons[k] for k in kept],
        set_frequency=set_frequency.internal[kept] if set_frequency else None,
        suction_reference=suction.reference if suction else None,
        simulated=any(simulated),
        exported=exported,
        warnings=table.warnings,
        ignored=matcher.ignored(),
        options=_saved_options(matcher),
        cells={h.text: [table.cells(h)[k] for k in kept] for h in table.headings if exported},
        bores=bores,
        own_results={role: list(map(in_use, found)) for role, found in own_results.items()},
    )


def _exported_columns(matcher: Matcher) -> dict[str, Column]:
    others, columns = exported_channels(matcher), {}
    for role in dict.fromkeys([*ROLES, *matcher.raw_units, "set_frequency"]):
        with matcher.asking(role):
            if column := matcher.column(role):
                columns[role] = column
    return columns | others | constants.given_constants(matcher)


def _columns(matcher: Matcher) -> dict[str, Column]:
    """Each role from the options, or else its column, or else a constant on the sheet."""
    stated = constants.given_constants(matcher)
    roles = (*MEASURED, *matcher.raw_units, "set_frequency", *BORES, *GAUGE_HEIGHTS)
    flow = {}
    with matcher.asking("flow"):
        flow["flow"] = stated.get("flow") or _flow(matcher)
    columns = channels.read_channels(matcher, (r for r in roles if r not in ("flow", "time")))
    columns = {role: constants.carry_down(matcher, role, c) for role, c in columns.items()} | stated
    columns |= constants.sheet_constants(matcher, (r for r in HELD if r not in FACTORS), columns)
    if "torque" not in columns and not matcher.is_chosen("torque"):
        with matcher.asking("force", blocks=False):
            columns |= {"torque": torque} if (torque := arm_torque(matcher)) else {}
    columns = flow | {role: columns[role] for role in dict.fromkeys(roles) if role in columns}
    infer_head(matcher, columns)
    return columns


def _weigh_evidence(
    matcher: Matcher, columns: dict[str, Column], labels: list[str], bench: BenchFacts
) -> list[str]:
    """What the values say of the columns. Returns the labels, with any that split the curves."""
    if "suction_reference" not in bench.stated:
        channels.settle_suction(matcher, columns)
    channels.drop_dead(matcher, columns, by_row=True)
    labels = split_labels(matcher, labels, columns)
    has_speed = any(
        role in columns or matcher.candidates(role) or matcher.is_chosen(role)
        for role in ("speed", "frequency", "set_frequency", "shaft_power")
    )
    if bench.fixed_speed and "torque" in columns and not has_speed:
        columns["speed"] = constants.rated_speed(matcher, bench.fixed_speed)
    settle_power(matcher, columns)
    channels.warn_of_no_speed(matcher, columns)
    channels.warn_of_phases(matcher)
    channels.warn_of_promised(matcher)
    ask_for_head(matcher, columns, flooded=bench.flooded)
    return labels


def _saved_options(matcher: Matcher) -> TableOptions:
    options = matcher.options()
    columns = {role: name for role, name in options.columns.items() if role in matcher.roles}
    return replace(options, columns=columns)


def _flow(matcher: Matcher) -> Column:
    timed = any(map(matcher.is_chosen, ("volume", "time", "level_rise")))
    flow = (None if timed else matcher.column("flow")) or timed_flow(matcher)
    raw = matcher.raw_units.get("flow")
    if flow is None and raw and raw.kind is not Kind.FLOW:
        found = matcher.candidates("deflection")
        flow = matcher.take("flow", matcher.settle("flow", found)) if found else None
    if flow is None and (flow := matcher.column("flow")) is None:
        raise missing(matcher, "flow")
    return constants.carry_down(matcher, "flow", flow) if "flow" in matcher.used else flow


def _answers(matcher: Matcher, role: str) -> list[bool]:
    with matcher.asking(role, blocks=False):
        texts = [text.casefold() for text in matcher.texts(role)]
        for position, text in enumerate(texts):
            if text not in _YES | _NO:
                cause = _("“{text}” is neither yes nor no").format(text=text[:40])
                place = matcher.place(role, position)
                raise InputError(cause, place=place, code="neither_yes_nor_no")
        return [text in _YES for text in texts]
    return [False] * len(matcher.table.rows)
