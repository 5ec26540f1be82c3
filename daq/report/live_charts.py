"""The charts shown during a test, over the catalogue's curves for the planned speeds."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.catalogue import BEYOND_LARGEST_FLOW, CatalogueCurves
from analysis.inputs import SHAFT_READINGS
from daq.bench import Bench
from daq.i18n import _
from daq.plan import Step
from daq.report.display import FRACTION, Display, absence_note
from daq.report.elements import Chart, Section, Series, Style
from daq.report.power import error_series, power_estimates_chart, power_models_section
from daq.results import Results
from daq.study.options import DEFAULT_OPTIONS
from daq.study.outcomes import Absent
from daq.study.power import PowerModels, calibrated
from daq.study.selection import Selection, arrangement_of, select
from daq.units import DisplayUnits, quantity_name

_SAME_SPEED = 0.04
_MOST_CATALOGUE_CURVES = 12
_WATER = 998.0
_POWER_READINGS = {"torque", "shaft_power", "active_power", "current"}
# Towards no flow and no head, the catalogue's power is a ratio of two vanishing numbers.
_POWER_RANGE = slice(6, -15)
# A fit through fewer points passes through them all, and so says nothing.
_FEWEST_FITTED = 4


@dataclass(frozen=True)
class PowerComparison:
    """Measured and modelled power, then the errors. With no charts, `section.notes` say why."""

    charts: tuple[Chart, ...]
    section: Section


def curve_quantities(bench: Bench) -> tuple[str, str, str]:
    """Head, and the efficiency and power that this bench can give."""
    if SHAFT_READINGS & bench.channels.keys() or bench.setup.motor.rated_power:
        return "head", "pump_efficiency", "shaft_power"
    return "head", "overall_efficiency", "active_power"


def live_curves(results: Results, steps: Sequence[Step], units: DisplayUnits) -> list[Chart]:
    """Up to three charts, keyed “y-x” by their quantities, even before the first point.

    They are those of `curve_quantities`; with an NPSH test, head against NPSH comes last.
    """
    display, selection = Display(units, results.simulated), select(results, DEFAULT_OPTIONS)
    speeds = _speeds(results.bench, selection, steps)
    flows = [*(step.flow for step in steps), *(point.value("flow") for point in results.points)]
    reach = BEYOND_LARGEST_FLOW * max(filter(None, flows), default=math.inf)
    tests = [(_("NPSH test"), rows, len(selection.sweeps)) for rows in selection.npsh_tests]
    names = curve_quantities(results.bench)
    powered = _POWER_READINGS & {*results.bench.channels, *results.quantities}
    charts = []
    for name in names if powered else names[:1]:
        series = _catalogue_series(results.bench, name, speeds, reach, display)
        for sweep in selection.sweeps:
            if len(sweep.kept.rows) >= _FEWEST_FITTED:
                series += display.curve(sweep.kept.fit(name, DEFAULT_OPTIONS), name, sweep.index)[
                    -1:
                ]
            series.append(display.points(sweep.name, sweep.kept, name, sweep.index))
            series.append(display.points(_("Left out"), sweep.left_out, name, None, Style.LEFT_OUT))
        series += [display.points(title, rows, name, group) for title, rows, group in tests]
        charts.append(_chart(name, "flow", series, display))
    if any(step.npsh is not None for step in steps):
        x = "npsh_available"
        series = [display.points(t, rows, "head", group, against=x) for t, rows, group in tests]
        # A fall of 3 % must be plain to see.
        close_up = display.axis("head", from_zero=False)
        charts[2:] = [replace(_chart("head", x, series, display), y=close_up)]
    return charts


def compare_power(results: Results, units: DisplayUnits) -> PowerComparison:
    """Calibrates the model afresh, which can take a second."""
    title = _("Power models")
    if not results.included:
        waiting = _("The models are compared once there are points.")
        return PowerComparison((), Section("power_models", title, notes=(waiting,)))
    display, selection = Display(units, results.simulated), select(results, DEFAULT_OPTIONS)
    results, calibration = calibrated(results, selection)
    rows = selection.rows.with_points(results.points)
    rows = rows.where(number not in selection.left_out for number in rows.numbers)
    models = PowerModels.of(rows, calibration, results)
    if isinstance(models, Absent):
        return PowerComparison((), Section("power_models", title, notes=(absence_note(models),)))
    errors = error_series(rows, display, against="flow")
    error_axis = display.axis(FRACTION, _("Error"))
    charts = (
        *power_estimates_chart(rows, display),
        replace(_chart("error_slip", "flow", errors, display), y=error_axis),
    )
    return PowerComparison(charts, power_models_section(models, display))


def _chart(y: str, x: str, series: list[Series], display: Display) -> Chart:
    drawn = tuple(each for each in series if np.isfinite(each.y).any())
    axes = display.axis(x), display.axis(y)
    return Chart(f"{y}-{x}", quantity_name(y), *axes, drawn, display.simulated)


def _speeds(
    bench: Bench, selection: Selection, steps: Iterable[Step]
) -> list[tuple[float, int | None]]:
    """Those measured, each with its sweep's colour, then those still to come. One pump's only."""
    motor = bench.setup.motor
    rated = motor.driven_speed or bench.setup.pump.rated_speed or 0.0
    wanted: list[tuple[float | None, int | None]] = [
        (sweep.speed, sweep.index) for sweep in selection.sweeps if not arrangement_of(sweep.label)
    ]
    for step in steps:
        share = (step.frequency or motor.rated_frequency) / motor.rated_frequency
        wanted.append((step.speed or rated * share, None))
    found: list[tuple[float, int | None]] = []
    for speed, group in wanted or [(rated, None)]:
        if speed and speed > 0 and all(abs(speed / other - 1) > _SAME_SPEED for other, _g in found):
            found.append((speed, group))
    return found[:_MOST_CATALOGUE_CURVES]


def _catalogue_series(
    bench: Bench, name: str, speeds: list[tuple[float, int | None]], reach: float, display: Display
) -> list[Series]:
    catalogue = CatalogueCurves.from_setup(bench.setup)
    if catalogue is None or name not in ("head", "pump_efficiency", "shaft_power"):
        return []
    series = []
    for speed, group in speeds:
        flows = np.linspace(*catalogue.flow_range(speed), 60)
        flows = flows[_POWER_RANGE] if name == "shaft_power" else flows
        low, high = (0.0, reach) if name == "head" else catalogue.efficiency_range(speed)
        flows = flows[(flows >= low) & (flows <= min(high, reach))]
        if name == "shaft_power":
            values = catalogue.shaft_power(flows, speed, _WATER)
        else:
            values = (catalogue.head if name == "head" else catalogue.efficiency)(flows, speed)
        series.append(display.series(_("Catalogue"), Style.DASHED, name, flows, values, group))
    return series
