"""Pumps in series or in parallel, composed from their own curves and set against measurement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.association import Agreement, Arrangement, agreement, parallel_flow, series_head
from analysis.curves import Array, Curve, Model
from daq.errors import InputError, Notice
from daq.results import Results
from daq.results.assumptions import Assumption
from daq.study.assumptions import of_tests
from daq.study.json_form import json_object, json_value
from daq.study.messages import (
    refusal,
)
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent, attempt
from daq.study.reportable import Reportable
from daq.study.rows import Rows
from daq.study.selection import Sweep, arrangement_of
from daq.study.tested_pumps import TestedPump, tested_pumps, warnings_of

_STEPS = 41
_SAME_SPEED = 0.12


@dataclass(frozen=True)
class Composition:
    """The pumps at one speed. `composed` is the head (series) or flow at each `measured` point."""

    name: str
    pumps: tuple[Curve, ...]
    flow: Array
    head: Array
    measured: Rows
    composed: Array


@dataclass(frozen=True)
class Association:
    """The pumps in one arrangement, and how well that agrees with measurement."""

    arrangement: Arrangement
    compositions: tuple[Composition, ...]
    agreement: Agreement | Absent

    @property
    def quantity(self) -> str:
        """What is added up."""
        return _added(self.arrangement)

    def json(self) -> dict[str, Any]:
        curves = [{"name": c.name, "flow": c.flow, "head": c.head} for c in self.compositions]
        keys = "number", "flow", "head", f"composed_{self.quantity}"
        points = [dict(zip(keys, row, strict=True)) for row in self.compared_points()]
        agreed = json_object(
            self.agreement,
            "points",
            "bias",
            "rmse",
            "slope",
            "intercept",
            "r",
            "p_paired",
            "p_unpaired",
        )
        return {"curves": json_value(curves), "points": json_value(points), "agreement": agreed}

    def compared_points(self) -> list[tuple[int, float, float, float]]:
        """Each measured point's number, flow and head, and the composed value there."""
        return [
            row
            for c in self.compositions
            for row in zip(
                c.measured.numbers, c.measured["flow"], c.measured["head"], c.composed, strict=True
            )
        ]


@dataclass(frozen=True)
class CombineStudy(Reportable):
    """Pumps in series and in parallel."""

    pumps: tuple[TestedPump, ...]
    associations: tuple[Association, ...]
    simulated: bool
    warnings: tuple[Notice, ...]
    assumptions: tuple[Assumption, ...] = ()

    def json(self) -> dict[str, Any]:
        return {
            "simulated": self.simulated,
            "units": {"flow": "m³/s", "head": "m", "speed": "rpm"},
            "pumps": [{"name": p.name, "speed": p.curve_set.fastest.speed} for p in self.pumps],
            **{str(each.arrangement): each.json() for each in self.associations},
            "warnings": list(self.warnings),
            "assumptions": [each.json() for each in self.assumptions],
        }


def combine_pumps(
    tests: Sequence[Results],
    options: StudyOptions = DEFAULT_OPTIONS,
    *,
    arrangement: Arrangement | None = None,
    measured: Results | None = None,
    count: int = 2,
) -> CombineStudy:
    """Compose the curves of pumps in series and in parallel.

    Each label of each test is a pump, but "series" and "parallel" are measured associations.
    A lone pump is combined with `count` − 1 copies of itself.
    """
    options = replace(options, model=options.model or Model.PCHIP)
    found = tested_pumps([*tests, *([measured] if measured else [])], options)
    pumps, together = [], {}
    for each in found:
        own = arrangement_of(each.curve_set.label)
        if each.results is measured and not (own := own or arrangement):
            raise refusal("arrangement_unknown", option="measured")
        if own and own in together:
            raise refusal("several_associations")
        if own:
            together[own] = each
        else:
            pumps.append(each)
    if not pumps:
        raise refusal("no_single_pump")
    pumps *= count if len(pumps) == 1 else 1
    wanted = [arrangement] if arrangement else list(Arrangement)
    associations = tuple(_associate(pumps, each, together.get(each), options) for each in wanted)
    simulated = any(each.results.simulated for each in found)
    return CombineStudy(
        tuple(pumps),
        associations,
        simulated,
        warnings_of(found),
        of_tests(found, ("flow", "head", "speed")),
    )


def _added(arrangement: Arrangement) -> str:
    return "head" if arrangement is Arrangement.SERIES else "flow"


def _associate(
    pumps: Sequence[TestedPump],
    arrangement: Arrangement,
    together: TestedPump | None,
    options: StudyOptions,
) -> Association:
    if together is None:
        alone = _compose(pumps, arrangement, None, options)
        return Association(arrangement, (alone,), absent("no_measured_association"))
    sweeps = [sweep for sweep in together.curve_set.sweeps if sweep.kept]
    compositions = tuple(_compose(pumps, arrangement, sweep, options) for sweep in sweeps)
    composed = np.concatenate([each.composed for each in compositions])
    found = np.concatenate([each.measured[_added(arrangement)] for each in compositions])
    return Association(arrangement, compositions, attempt(agreement, composed, found))


def _compose(
    pumps: Sequence[TestedPump],
    arrangement: Arrangement,
    sweep: Sweep | None,
    options: StudyOptions,
) -> Composition:
    curves = tuple(_curve(pump, pumps[0], sweep, options) for pump in pumps)
    # Like the pumps' curves, at one speed: slip would otherwise show as a disagreement.
    rows = sweep.kept.at_speed(sweep.reference_speed) if sweep else Rows(())
    if arrangement is Arrangement.SERIES:
        lows, highs = zip(*(curve.valid_range for curve in curves), strict=True)
        flow = np.linspace(max(lows), min(highs), _STEPS)
        head, composed = (
            np.array([series_head(curves, q) for q in a]) for a in (flow, rows["flow"])
        )
    else:
        highest, lowest = zip(*(curve.at(curve.valid_range) for curve in curves), strict=True)
        head = np.linspace(max(highest), max(lowest), _STEPS)
        flow, composed = (
            np.array([parallel_flow(curves, h) for h in a]) for a in (head, rows["head"])
        )
    return Composition(
        name=sweep.name if sweep else "",
        pumps=curves,
        flow=flow,
        head=head,
        measured=rows,
        composed=composed,
    )


def _curve(
    pump: TestedPump, first: TestedPump, wanted: Sweep | None, options: StudyOptions
) -> Curve:
    """The pump's sweep nearest the association's speed, converted to it.

    An association has one speed reading, taken as the first pump's. A pump that was never tested
    near it is another kind of motor, and follows in proportion.
    """
    sweep, rows = pump.curve_set.fastest, pump.curve_set.fastest.kept
    by = "speed" if wanted and wanted.speed and sweep.speed else "frequency"
    target, top, own = (getattr(s, by, None) for s in (wanted, first.curve_set.fastest, sweep))
    if target and top and own:
        sweeps = [s for s in pump.curve_set.sweeps if getattr(s, by) and len(s.kept.rows) > 1]
        alike = any(abs(getattr(s, by) / target - 1) < _SAME_SPEED for s in sweeps)
        target = target if alike else target * own / top
        sweep = min(sweeps, key=lambda s: abs(math.log(getattr(s, by) / target)), default=sweep)
        rows = sweep.kept.at_speed(
            sweep.reference_speed and sweep.reference_speed * target / getattr(sweep, by)
        )
    curve = rows.fit("head", options)
    if isinstance(curve, Absent):
        raise InputError(
            curve.reason, code=curve.reason.code, file=pump.results.source, place=sweep.name
        )
    return curve
