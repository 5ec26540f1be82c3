"""A quantity read from its fitted curve at one flow, with all that makes it uncertain."""

from dataclasses import dataclass

from analysis.anchored import anchor, combined
from analysis.curves import Curve
from daq.study.curves import FittedSweep
from daq.study.local_uncertainty import local_uncertainty


@dataclass(frozen=True)
class FittedValue:
    """`uncertainty` is at 95 %. It `is_partial` if it lacks an input of unstated accuracy."""

    value: float
    uncertainty: float | None
    is_partial: bool


def fitted_value(fitted: FittedSweep, name: str, flow: float) -> FittedValue | None:
    """None if the quantity has no curve that reaches this flow.

    The uncertainty holds that of the nearest readings, their spacing and scatter, and how far the
    fit passes from them: a parabola can miss by much more than the instruments do.
    """
    fit, rows = fitted.fits.get(name), fitted.sweep.kept
    if not (isinstance(fit, Curve) and fit.valid_range[0] <= flow <= fit.valid_range[1]):
        return None
    value, through = float(fit(flow)), anchor(fit)
    local = local_uncertainty(rows, name, rows["flow"], flow)
    of_curve = through.interpolation_error(flow), through.scatter_error(flow)
    spread = combined(local.of(value), *of_curve, abs(through(flow) - value))
    return FittedValue(value, spread, bool(local.unstated))
