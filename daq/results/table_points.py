"""Points from a table of readings, one to a row."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.assumed import Assumed
from analysis.inputs import SuctionReference
from analysis.point.evaluation import PointResult
from analysis.water import STANDARD_ATMOSPHERE
from daq.bench import Bench, Channel
from daq.bench.certificates import overdue_calibrations
from daq.errors import Notice, Remedy
from daq.i18n import _
from daq.results.cross_checks import disagreements, offering_own_head
from daq.results.exported import ExportedTable
from daq.results.file_columns import described, for_liquid, other_reference
from daq.results.points import Point, PointFlag, Results
from daq.results.readings import summarize_channel
from daq.results.supply import setup_for, supply_warnings
from daq.results.wording import warnings_of
from daq.tables import BenchFacts, Column, Readings, TableOptions, read_readings
from daq.tables.grid import naming
from daq.tables.vocabulary import role_name
from daq.units import RESULTS, ROLES, format_number

# An empty cell in one of these columns is not filled from the bench.
_POINT_BY_POINT = frozenset({"gauge_height", "density", "motor_efficiency"})


def read_table(path: Path, bench: Bench, options: TableOptions | None) -> Readings:
    return read_readings(
        path, options or TableOptions(), raw_units=bench.stated_units, bench=bench_facts(bench)
    )


def bench_facts(bench: Bench) -> BenchFacts:
    setup = bench.setup
    rated = setup.pump.rated_speed or setup.motor.driven_speed
    keys = bench.sections.taps.model_fields_set
    return BenchFacts(
        stated=frozenset("gauge_height" if key == "height_difference" else key for key in keys),
        fixed_speed=None if setup.has_drive else rated,
        flooded=setup.taps.suction_reference is SuctionReference.FLOODED,
    )


def table_results(path: Path, bench: Bench, options: TableOptions | None) -> Results:
    results = readings_results(read_table(path, bench, options), bench, path)
    return replace(results, sheet=(options and options.sheet) or "")


def readings_results(
    table: Readings, bench: Bench, path: Path | None, *, calibrated: bool = False
) -> Results:
    """The points of a table already read. If `calibrated`, no calibration is applied again."""
    bench = _with_bores(_with_suction_reference(bench, table, path), table)
    values, mapping = {}, described(table.columns, table.account)
    for name, column in table.columns.items():
        channel = None if table.exported or calibrated else bench.channels.get(name)
        values[name], was_calibrated = _internal_values(
            for_liquid(name, column, table.columns, bench.setup), channel
        )
        if was_calibrated:
            mapping[name] = _("{column}, with the bench's calibration").format(column=mapping[name])
    if (discharge := table.columns.get("discharge_pressure")) and discharge.reference == "absolute":
        # The atmosphere that the suction reading is taken from, so that it cancels in the head.
        atmosphere = bench.setup.atmospheric_pressure or STANDARD_ATMOSPHERE
        values["discharge_pressure"] -= values.get("atmospheric_pressure", atmosphere)
    points = tuple(_point(row, table, values, bench) for row in range(len(table.lines)))
    if table.exported:
        with naming(path or ""):
            exported = ExportedTable(table, bench)
            read = (replace(p, readings=exported.readings(p, row)) for row, p in enumerate(points))
            bench = replace(bench, setup=setup_for(bench.setup, read))
            points = tuple(exported.restore(p, row, bench.setup) for row, p in enumerate(points))
        table.warnings.extend(exported.warnings)
    else:
        bench = replace(bench, setup=setup_for(bench.setup, points))
        points = tuple(point.evaluated(bench.setup) for point in points)
        table.warnings.extend(disagreements(table, points))
    # An exported table read with no bench keeps its results, which rest on nothing inferred here.
    supply = supply_warnings(bench, points) if bench.text.strip() or not table.exported else ()
    overdue = overdue_calibrations(bench).values()
    others = {
        name: column.unit.kind
        for name, column in table.columns.items()
        if name not in (*ROLES, *RESULTS)
    }
    others |= {name: bench.channels[name].kind for name in others if name in bench.channels}
    return Results(
        points=points,
        bench=bench,
        source=path,
        simulated=table.simulated,
        warnings=(
            *table.warnings,
            *warnings_of(points, simulated=table.simulated),
            *supply,
            *overdue,
        ),
        other_units={name: str(kind) for name, kind in others.items()},
        mapping=mapping,
        account=offering_own_head(table, points),
        columns=table.columns,
    )


def _with_suction_reference(bench: Bench, table: Readings, path: Path | None) -> Bench:
    """A header that names its reference wins over the default, but may not contradict the bench."""
    taps = bench.setup.taps
    if table.suction_reference is None:
        return bench
    is_stated = "suction_reference" in bench.sections.taps.model_fields_set
    if is_stated and table.suction_reference != taps.suction_reference:
        header = table.columns["suction_pressure"].header
        raise other_reference(str(table.suction_reference), taps.suction_reference, header).at(
            file=path
        )
    taps = replace(taps, suction_reference=SuctionReference(str(table.suction_reference)))
    others = (a for a in bench.setup.assumptions if a.code is not Assumed.SUCTION_REFERENCE)
    return replace(bench, setup=replace(bench.setup, taps=taps, assumptions=tuple(others)))


def _with_bores(bench: Bench, table: Readings) -> Bench:
    """A bore in the options wins over the bench's, and the bench's over one on the sheet."""
    taps = bench.setup.taps
    for role, bore in table.bores.items():
        own = getattr(taps, role)
        if not own or role in table.options.constants:
            taps = replace(taps, **{role: bore})  # type: ignore[arg-type]
        elif not math.isclose(own, bore, rel_tol=0.01):
            message = _("“{role}” is {sheet} mm on the sheet; the bench's {bench} mm is used")
            on_sheet, in_bench = (format_number(1000 * each, 1) for each in (bore, own))
            text = message.format(role=role_name(role), sheet=on_sheet, bench=in_bench)
            remedy = Remedy(f"taps.{role}", kind="key")
            table.warnings.append(Notice(text, code="bore_differs", remedies=[remedy]))
    return replace(bench, setup=replace(bench.setup, taps=taps))


def _internal_values(column: Column, channel: Channel | None) -> tuple[NDArray[np.float64], bool]:
    internal = column.unit.to_internal(column.values)
    if channel is None or not column.letter or column.unit.kind is not channel.raw_unit.kind:
        return internal, False
    raw = (
        column.values
        if column.unit == channel.raw_unit
        else channel.raw_unit.from_internal(internal)
    )
    return channel.calibrate(raw), bool(channel.calibration or channel.zero)


def _point(
    row: int, table: Readings, values: dict[str, NDArray[np.float64]], bench: Bench
) -> Point:
    """A row's readings, with no results yet."""
    readings = {
        name: summarize_channel(column[row : row + 1], bench.channels.get(name))
        for name, column in values.items()
        if math.isfinite(column[row])
    }
    frequency = None
    if table.set_frequency is not None and math.isfinite(table.set_frequency[row]):
        frequency = float(table.set_frequency[row])
    return Point(
        number=row + 1,
        readings=readings,
        result=PointResult({}),
        flags=(PointFlag.MISSING_READING,) if len(readings) < len(values) else (),
        label=table.labels[row],
        set_frequency=frequency,
        excluded=table.excluded[row],
        reason=table.reasons[row],
        line=table.lines[row],
        silent=_POINT_BY_POINT.intersection(values).difference(readings),
    )
