"""Each sweep's fitted curves and best efficiency point."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.anchored import combined
from analysis.catalogue import CatalogueCurves
from analysis.curves import Curve
from analysis.inputs import Setup
from analysis.performance import BestPoint, best_point
from analysis.similarity import specific_speed
from daq.quantities import EFFICIENCY_FIRST, Use, names_for
from daq.study.json_form import json_object, json_value
from daq.study.local_uncertainty import local_uncertainty
from daq.study.options import StudyOptions
from daq.study.outcomes import Absent, absent, attempt
from daq.study.rows import EFFICIENCIES, Rows
from daq.study.selection import Selection, Sweep, arrangement_of

FITTED = names_for(Use.FITTED, EFFICIENCY_FIRST)
_VISIBLE_GAP = 0.015
_BEST_KEYS = "flow", "u_flow", "head", "efficiency", "u_efficiency", "bracketed"


@dataclass(frozen=True)
class FittedSweep:
    """A sweep with its fitted curves. `best` is the peak of the efficiency named by `best_of`.

    `unstated` names the inputs whose accuracy the best point's uncertainty lacks.
    """

    sweep: Sweep
    fits: Mapping[str, Curve | Absent]
    best_of: str | None
    best: BestPoint | Absent
    specific_speed: float | None
    unstated: tuple[str, ...] = ()

    @property
    def is_best_off_curve(self) -> bool:
        """Whether the best point is visibly not on the fitted curve of its efficiency."""
        best, fit = self.best, self.fits.get(self.best_of or "")
        if not (isinstance(best, BestPoint) and isinstance(fit, Curve)):
            return False
        return abs(float(fit(best.flow)) - best.efficiency) > _VISIBLE_GAP * best.efficiency

    def json(self) -> dict[str, Any]:
        sweep = self.sweep
        return {
            **{key: getattr(sweep, key) for key in ("name", "label", "frequency", "speed")},
            "points": list(sweep.kept.numbers),
            "left_out": list(sweep.left_out.numbers),
            "fits": json_value(self.fits),
            "best_point": json_object(self.best, *_BEST_KEYS, unstated=self.unstated)
            | {"of": self.best_of},
            "specific_speed": self.specific_speed,
        }


def fit_sweep(sweep: Sweep, setup: Setup, options: StudyOptions) -> FittedSweep:
    """Fit a sweep as measured: at one frequency it keeps the fall in speed that slip gives it."""
    fits = {name: sweep.kept.fit(name, options) for name in FITTED if sweep.rows.has(name)}
    best_of = sweep.rows.first_of(*EFFICIENCIES)
    head, efficiency = fits.get("head"), fits.get(best_of or "")
    best: BestPoint | Absent
    if isinstance(head, Curve) and isinstance(efficiency, Curve):
        best = attempt(best_point, head, efficiency)
    else:
        best = absent("no_efficiency_curve")
    speed, unstated = None, tuple[str, ...]()
    if isinstance(best, BestPoint) and best_of:
        best, unstated = _with_instruments(best, sweep.kept, best_of)
    if (
        isinstance(best, BestPoint)
        and best.bracketed
        and sweep.speed
        and not arrangement_of(sweep.label)
        and min(best.flow, best.head) > 0
    ):
        speed = specific_speed(best.flow, best.head, sweep.speed, setup.pump.stages)
    return FittedSweep(
        sweep=sweep, fits=fits, best_of=best_of, best=best, specific_speed=speed, unstated=unstated
    )


def _with_instruments(best: BestPoint, rows: Rows, name: str) -> tuple[BestPoint, tuple[str, ...]]:
    """Add the readings' own uncertainty, which no fit averages out."""
    flows = rows["flow"]
    flow, efficiency = (local_uncertainty(rows, each, flows, best.flow) for each in ("flow", name))
    widened = replace(
        best,
        u_flow=None if best.u_flow is None else combined(best.u_flow, flow.of(best.flow)),
        u_efficiency=combined(best.u_efficiency, efficiency.of(best.efficiency)),
    )
    return widened, tuple(dict.fromkeys((*flow.unstated, *efficiency.unstated)))


@dataclass(frozen=True)
class Curves:
    """The fitted sweeps of a test, and the catalogue to draw beside them."""

    sweeps: tuple[FittedSweep, ...]
    catalogue: CatalogueCurves | None

    @staticmethod
    def of(selection: Selection, setup: Setup, options: StudyOptions) -> "Curves":
        fitted = tuple(fit_sweep(sweep, setup, options) for sweep in selection.sweeps)
        return Curves(fitted, CatalogueCurves.from_setup(setup))

    def json(self) -> list[dict[str, Any]]:
        return [each.json() for each in self.sweeps]
