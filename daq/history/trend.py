"""One pump's best efficiency and head, from test to test."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from analysis.anchored import combined
from analysis.curves import Curve, Regression
from analysis.flags import Flag
from analysis.performance import BestPoint
from daq.errors import InputError
from daq.history.past_tests import PastTest
from daq.results import Results, load_results
from daq.study.curves import FittedSweep, fit_sweep
from daq.study.local_uncertainty import local_uncertainty
from daq.study.options import DEFAULT_OPTIONS
from daq.study.selection import select

#: The most tests in a trend; the latest are taken.
MOST_TESTS = 200


@dataclass(frozen=True)
class TrendPoint:
    """The fastest curve of one test, or of one label in it.

    `best` is as measured, at `speed`. `head` is at the trend's flow, and at the trend's speed if
    both speeds are known; it is None if the test did not reach that flow. The uncertainties are
    `partial` if an instrument's accuracy is not stated.
    """

    test: PastTest
    label: str
    speed: float | None
    speed_measured: bool
    impeller: float | None
    best_of: str | None
    best: BestPoint | None
    power_estimated: bool
    head: float | None
    u_head: float | None
    partial: bool


@dataclass(frozen=True)
class Trend:
    """The oldest point is first, and its test gives the `flow` and `speed` that heads are read at.

    Its tests are all real or all simulated: `others` counts those of the other kind. `unused` are
    tests that gave no curve, with the error if there was one. `older` counts those over the limit.
    """

    pump: PastTest
    points: tuple[TrendPoint, ...]
    flow: float | None
    speed: float | None
    others: int
    unused: tuple[tuple[PastTest, str], ...]
    older: int


def pump_trend(
    pump: PastTest, tests: Iterable[PastTest], progress: Callable[[float], object] = float
) -> Trend:
    """Analyse every one of `tests` that is of the same pump as the test `pump`."""
    same = sorted(filter(pump.is_of_same_pump, tests), key=lambda test: test.started)
    alike = [test for test in same if test.simulated == pump.simulated]
    chosen = alike[-MOST_TESTS:]
    points: list[TrendPoint] = []
    unused: list[tuple[PastTest, str]] = []
    flow = speed = None
    for index, test in enumerate(chosen):
        progress(index / len(chosen))
        try:
            # Opening an interrupted run would recover it, and that is for the user to choose.
            curves = _fastest_curves(load_results(test.path)) if test.points else []
        except InputError as error:
            unused.append((test, error.cause))
            continue
        if not curves:
            unused.append((test, ""))
        for results, curve in curves:
            if flow is None:
                flow, speed = _duty_flow(curve), curve.sweep.speed
            points.append(_point(test, results, curve, flow, speed))
    return Trend(
        pump=pump,
        points=tuple(points),
        flow=flow,
        speed=speed,
        others=len(same) - len(alike),
        unused=tuple(unused),
        older=len(alike) - len(chosen),
    )


def _fastest_curves(results: Results) -> Sequence[tuple[Results, FittedSweep]]:
    sets = select(results, DEFAULT_OPTIONS).single_pumps
    fitted = [fit_sweep(each.fastest, results.bench.setup, DEFAULT_OPTIONS) for each in sets]
    return [(results, each) for each in fitted if isinstance(each.fits.get("head"), Curve)]


def _duty_flow(curve: FittedSweep) -> float:
    """The best efficiency point's, or else the middle of the curve. At an end it is not safe."""
    if isinstance(curve.best, BestPoint) and curve.best.bracketed:
        return curve.best.flow
    head = curve.fits["head"]
    assert isinstance(head, Curve)
    return sum(head.valid_range) / 2


def _point(
    test: PastTest, results: Results, curve: FittedSweep, flow: float, speed: float | None
) -> TrendPoint:
    sweep = curve.sweep
    # Slip changes the speed along a sweep, so the whole sweep is scaled by one ratio.
    ratio = sweep.speed / speed if sweep.speed and speed else 1.0
    fit, own_flow = curve.fits["head"], flow * ratio
    assert isinstance(fit, Curve)
    head = u_head = None
    unstated = curve.unstated
    if fit.valid_range[0] <= own_flow <= fit.valid_range[1]:
        measured = float(fit.at([own_flow])[0])
        band = fit.band([own_flow]) if isinstance(fit, Regression) else None
        own = local_uncertainty(sweep.kept, "head", sweep.kept["flow"], own_flow)
        unstated += own.unstated
        spread = combined(own.of(measured), None if band is None else float(band[0]))
        head, u_head = measured / ratio**2, spread and spread / ratio**2
    return TrendPoint(
        test=test,
        label=sweep.label,
        speed=sweep.speed,
        speed_measured=any("speed" in point.readings for point in sweep.kept.points),
        impeller=results.bench.setup.pump.impeller,
        best_of=curve.best_of,
        best=curve.best if isinstance(curve.best, BestPoint) else None,
        power_estimated=curve.best_of == "pump_efficiency"
        and sweep.kept.flagged(Flag.SHAFT_POWER_ESTIMATED),
        head=head,
        u_head=u_head,
        partial=bool(unstated),
    )
