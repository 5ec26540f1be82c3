"""The warnings, errors and reasons of a study, by code.

The JSON carries these sentences, so they are here and not in `daq.report`. No other module of a
study holds any wording.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from analysis.calibration.power_model import CalibrationFailure
from analysis.curves import FitFailure, Regression
from analysis.grouping import Group, GroupBy
from analysis.npsh import NpshFailure
from analysis.outcomes import AnalysisError
from analysis.performance import PerformanceFailure
from analysis.system import SystemFailure
from daq.errors import InputError, Notice, Remedy
from daq.i18n import N_, _, ngettext
from daq.results.wording import listed
from daq.units import format_number, quantity_name

MESSAGES = {
    "active_power_from_nearest": N_(
        "Active power and overall efficiency are fitted to the curve nearest this speed."
    ),
    "all_points_left_out": N_("every point is left out of the fits"),
    "arrangement_unknown": N_("say whether it was measured in series or in parallel"),
    "booster_gains_head": N_(
        "the head would rise from the pump to the critical point; check the levels"
    ),
    "catalogue_without_end": N_("the catalogue's curve has no highest flow"),
    "day_not_covered": N_(
        "the demand does not cover a whole day; the PLC's table keeps its last row until {hour}"
    ),
    "demand_row_count": N_("a demand table has from 1 to {most} rows"),
    "demand_unmet": N_("the demand cannot be met at {hours}"),
    "duty_not_tested": N_("{name}: head and active power are not known at the duty flow and speed"),
    "efficiency_estimated": N_("Shaft power and pump efficiency are estimated, not measured."),
    "first_label_used": N_("only the points labelled “{label}” are used"),
    "flows_poorly_spread": N_(
        "The test should have five flows, one within 5 % on each side of the guarantee."
    ),
    "frequency_limits_crossed": N_("the lowest frequency is above the highest"),
    "grade_not_for_power": N_(
        "grade “{grade}” is for {low} to {high} kW, and this pump takes {power} kW"
    ),
    "grade_without_uncertainty": N_("The table of tolerances sets no limit on uncertainty."),
    "guarantee_not_reached": N_("Not decided: the flows tested do not reach across the guarantee."),
    "guaranteed_speed_not_tested": N_(
        "no curve was measured within 50 to 120 % of the guaranteed speed"
    ),
    "judged_as_run": N_("The pump is judged at the speed at which it ran, with no conversion."),
    "large_trim": N_("The affinity laws are rough for an impeller changed by more than 10 %."),
    "losses_misestimated": N_(
        "{curves}: disregard shaft power and pump efficiency; they disagree with the "
        "fastest curve, so motor and drive do not lose what was assumed"
    ),
    "macintyre_applied": N_("Efficiency and power include Macintyre's correction for speed."),
    "mixed_speeds": N_("a curve mixes different speeds; group by speed or frequency"),
    "motor_efficiency_kept": N_("Active power assumes that motor and drive keep their efficiency."),
    "no_accuracy": N_("the bench states no accuracy for its channels"),
    "no_active_power": N_("there is no active power, nor voltage, current and power factor"),
    "no_booster_levels": N_(
        "to get K from pressures, give the booster's levels in the bench, and no static head"
    ),
    "no_catalogue": N_("the bench has no catalogue curves"),
    "no_common_range": N_("no point lies within the range of both curves"),
    "no_demand_head": N_(
        "this row needs a positive head: its own, from K and a static head, or from [system]"
    ),
    "no_efficiency_curve": N_("there is no efficiency curve"),
    "no_guarantee": N_("the bench has no [guarantee] section"),
    "no_impeller": N_("the bench does not give the impeller's diameter"),
    "no_measured_association": N_("no measured association is given"),
    "no_motor_load": N_("it needs the motor's plate, and a power, current or speed reading"),
    "no_npsh_test": N_("no point is part of an NPSH test"),
    "no_pump_curve": N_("give a test, or a bench with a catalogue head curve and a rated speed"),
    "no_running_hours": N_("the hours of running a year are not given"),
    "no_single_pump": N_("no test is of a pump alone"),
    "no_speed": N_("there is no speed reading, and the bench gives no rated speed"),
    "no_speed_and_head": N_("no point has a speed and a head"),
    "no_suction_bore": N_("the bench does not give the suction bore"),
    "no_suction_line": N_("the bench has no [suction_line] section"),
    "no_suction_pressure": N_("no point has a flow and a gauge pressure at the suction"),
    "no_switching_frequency": N_("no channel or column gives the switching frequency"),
    "no_system": N_("the bench's [system] has neither pipes nor a known point"),
    "no_system_curve": N_(
        "there is no system curve: describe [system] in the bench; to measure it, {reason}"
    ),
    "no_target_flow": N_("no target flow is given"),
    "no_usable_point": N_("there is no point to make a curve from"),
    "nothing_matched": N_("{name}: no point shares a speed and a range of flow with the reference"),
    "npsh3_not_tested": N_(
        "Not decided: no NPSH3 was found at or around the guaranteed flow, "
        "within 80 to 120 % of the guaranteed speed."
    ),
    "npsh3_too_close": N_(
        "Not decided: the interval of NPSH3 holds the guaranteed value. "
        "Take closer steps near the drop, and hold the flow."
    ),
    "npsh_flow_corrected": N_(
        "The flow changed during an NPSH test; the heads were corrected along the head curve."
    ),
    "npsh_flow_not_corrected": N_(
        "The flow changed during an NPSH test, and there is no head curve to correct with. "
        "A falling flow makes NPSH3 look lower than it is; the interval allows for that."
    ),
    "npsh_speed_far_from_test": N_("NPSH was tested outside 80 to 120 % of this speed."),
    "one_point_curves": N_(
        "several curves have one point; converted to one speed, they make one curve"
    ),
    "one_valve_position": N_(
        "the test has one valve position, so the pump's curve is not known; throttle it too"
    ),
    "poor_head_fit": N_("The head curve fits its points poorly."),
    "several_associations": N_("the association is measured under several labels; give one"),
    "shaft_power_from_fastest": N_(
        "Shaft power and pump efficiency are estimated, and so fitted only above 80 % of the "
        "highest speed."
    ),
    "speed_far_from_test": N_("Some points were measured outside 50 to 120 % of this speed."),
    "test_speed_assumed": N_("The test's speed was not measured, but assumed."),
    "too_few_tests": N_("give two or more tests, or one whose points have different labels"),
    "too_many_curves": N_("the points fall into more than {most} curves; check the labels"),
    "unknown_grade": N_("there is no grade “{grade}”"),
    "unknown_label": N_("there is no label “{label}”"),
    "verdict_rests_on_speed": N_(
        "Not decided: the speed was not measured, and an error of 1.5 % in it could change "
        "the result."
    ),
}
_REMEDIES = {
    "catalogue_without_end": [Remedy("pump.catalogue.max_flow", kind="key")],
    "first_label_used": [Remedy("label")],
    "no_demand_head": [Remedy("static-head")],
    "one_point_curves": [Remedy("speed")],
    "poor_head_fit": [Remedy("model", "pchip"), Remedy("degree", "3")],
    "too_many_curves": [Remedy("group")],
}
_REASONS: Mapping[str, str] = {
    FitFailure.TOO_FEW_FLOWS: N_("this fit needs {needed} different flows, and there are {found}"),
    FitFailure.NOT_A_POWER_LAW: N_("the head does not fall as a power of the flow"),
    PerformanceFailure.NO_INTERSECTION: N_("the point lies beyond the end of the pump's curve"),
    PerformanceFailure.NO_COMMON_RANGE: N_("no point lies within the range of both curves"),
    PerformanceFailure.NO_EFFICIENCY: N_("no point has an efficiency above zero"),
    NpshFailure.TOO_FEW_POINTS: N_("{needed} points with NPSH are needed, and there are {found}"),
    NpshFailure.FLOW_NOT_HELD: N_("the flow was not held within 5 %"),
    NpshFailure.NO_DROP: N_("the head never fell by 3 %: NPSH3 is below the lowest NPSH tested"),
    NpshFailure.NO_PLATEAU: N_("the head falls from the first point: begin at a higher NPSH"),
    SystemFailure.BELOW_STATIC_HEAD: N_("no flow: the pump does not overcome the static head"),
    SystemFailure.NO_OPEN_VALVE_POINTS: N_(
        "it needs open-valve points at two speeds, or one and the static head"
    ),
    SystemFailure.NOT_RISING: N_("the open-valve points do not rise above the static head"),
    SystemFailure.BEYOND_FULL_SPEED: N_("the pump cannot give this flow even at full speed"),
}
_CALIBRATION: Mapping[str, str] = {
    CalibrationFailure.NO_MOTOR_PLATE: N_("the bench lacks the motor's rated power or speed"),
    CalibrationFailure.TOO_FEW_POINTS: N_(
        "{needed} points with flow, head, speed and active power are needed, and there are {count}"
    ),
    CalibrationFailure.TOO_FEW_FLOWS: N_("points at three different flows are needed"),
    CalibrationFailure.TOO_FEW_SETTINGS: N_(
        "{needed} different settings are needed, and the points are repeats of {count}"
    ),
    CalibrationFailure.NOT_PHYSICAL: N_(
        "only a pump over 100 % efficient would explain the readings; check the units"
    ),
}
_UNDECIDED = {
    "guarantee_not_measured": N_("Not decided: {quantity} is not known at the guarantee."),
    "uncertainty_beyond_grade": N_(
        "Not decided: {quantity} is uncertain by ± {found} %, and the grade allows ± {allowed} %."
    ),
    "curve_loosely_known": N_(
        "Not decided: the scatter and spacing of the points leave {quantity} uncertain by "
        "± {found} %, and the grade allows ± {allowed} %. Take more points near the guarantee."
    ),
}
_LEFT_OUT = {
    "excluded": N_("excluded"),
    "by_request": N_("left out on request"),
    "npsh_test": N_("part of an NPSH test"),
    "cavitating": N_("cavitating"),
    "outside_catalogue_range": N_("outside the catalogue's range"),
    "not_pumping": N_("stopped, or negative head or flow"),
    "unknown_speed": N_("no frequency or speed was read"),
}
# A head curve fits poorly if it misses its points by more than this share of the highest head.
_POOR_FIT = 0.03


def notice(code: str, **figures: object) -> Notice:
    """The message with this code, translated, with `figures` in its fields."""
    return Notice(_(MESSAGES[code]).format(**figures), code=code, remedies=_REMEDIES.get(code, ()))


def refusal(
    code: str, *, file: Path | None = None, place: str = "", option: str = "", **figures: object
) -> InputError:
    """The message with this code, as an error to raise."""
    cause = notice(code, **figures)
    return InputError(
        str(cause), file=file, place=place, option=option, code=code, remedies=cause.remedies
    )


def failure_notice(error: AnalysisError) -> Notice:
    """Why a function of `analysis` gave no result."""
    reasons = _CALIBRATION if isinstance(error.reason, CalibrationFailure) else _REASONS
    return Notice(_(reasons[error.reason]).format(**error.figures), code=str(error.reason))


def prefixed(prefix: str, warning: Notice) -> Notice:
    """A warning with a file's name in front. It keeps its code and remedies."""
    return warning.reworded(prefix + warning)


def misfit_notes(head: object) -> list[Notice]:
    """A caution if a head curve fits its points poorly."""
    poor = isinstance(head, Regression) and head.rmse > _POOR_FIT * np.abs(head.y).max()
    return [notice("poor_head_fit")] if poor else []


def uncertainty_notice(code: str, name: str, found: float = 0.0, allowed: float = 0.0) -> Notice:
    """Why a quantity cannot decide a guarantee. The uncertainties are fractions."""
    percents = {"found": format_number(100 * found, 2), "allowed": format_number(100 * allowed, 1)}
    return Notice(_(_UNDECIDED[code]).format(quantity=_quoted([name]), **percents), code=code)


def assumption_notice(name: str, keys: Sequence[str]) -> Notice:
    words = _(
        "Not decided: {quantity} rests on an assumption that could change the result. "
        "To settle it, state in the bench: {keys}."
    )
    cause = words.format(quantity=_quoted([name]), keys=", ".join(keys))
    return Notice(cause, code="verdict_rests_on_assumption")


def assumed_npsh_notice(shift: float, keys: Sequence[str]) -> Notice:
    words = _(
        "Beyond that interval, assumed inputs may move NPSH3 by {shift} m. "
        "To settle them, state in the bench: {keys}."
    )
    cause = words.format(shift=format_number(shift, 1), keys=", ".join(keys))
    return Notice(cause, code="npsh3_rests_on_assumption")


def unstated_notice(names: Sequence[str]) -> Notice:
    words = _(
        "No accuracy is stated for {names}. The uncertainty lacks it, and counts only the scatter "
        "and spacing of the points in its place."
    )
    return Notice(words.format(names=_quoted(names)), code="accuracy_unstated")


def outlier_verdict_notice(numbers: Sequence[int]) -> Notice:
    words = ngettext(
        "Not decided: the result depends on point {numbers}, an outlier. "
        "Retake it, exclude it or keep it.",
        "Not decided: the result depends on points {numbers}, which are outliers. "
        "Retake them, exclude them or keep them.",
        len(numbers),
    )
    return Notice(words.format(numbers=listed(numbers)), code="verdict_rests_on_outlier")


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f"“{quantity_name(name)}”" for name in dict.fromkeys(names))


def describe_left_out(reason: str) -> str:
    """A few words for why a point is in no fit."""
    return _(_LEFT_OUT[reason])


def left_out_notice(numbers: Sequence[int], reason: str) -> Notice:
    words = ngettext(
        "point {numbers}: left out of the fits, {reason}",
        "points {numbers}: left out of the fits, {reason}",
        len(numbers),
    )
    cause = words.format(numbers=listed(numbers), reason=describe_left_out(reason))
    return Notice(cause, code=f"left_out_{reason}")


def steep_fall_notice(numbers: Sequence[int]) -> Notice:
    words = ngettext(
        "point {numbers}: the head falls steeply, perhaps from cavitation; still fitted",
        "points {numbers}: the head falls steeply, perhaps from cavitation; still fitted",
        len(numbers),
    )
    return Notice(words.format(numbers=listed(numbers)), code="steep_fall")


def several_pumps_notice(numbers: Sequence[int]) -> Notice:
    words = ngettext(
        "point {numbers}: several pumps run, but the plate is one motor's; "
        "disregard motor load and what is estimated from the plate",
        "points {numbers}: several pumps run, but the plate is one motor's; "
        "disregard motor load and what is estimated from the plate",
        len(numbers),
    )
    return Notice(words.format(numbers=listed(numbers)), code="several_pumps_one_plate")


def unknown_points_error(numbers: Sequence[int], file: Path | None) -> InputError:
    words = ngettext("there is no point {numbers}", "there are no points {numbers}", len(numbers))
    return InputError(words.format(numbers=listed(numbers)), file=file, code="unknown_point")


def row_place(line: int) -> str:
    return _("row {row}").format(row=line)


def label_words(label: str) -> str:
    """A point's label. Those that a plan gives to the arrangements of two pumps are translated."""
    words = {
        "pump 1": _("pump 1"),
        "pump 2": _("pump 2"),
        "series": _("series"),
        "parallel": _("parallel"),
    }
    return words.get(label, label)


def sweep_name(group: Group) -> str:
    """A curve's name: its label, and the frequency or speed that was held."""
    held = ""
    if group.by is GroupBy.FREQUENCY and group.frequency:
        held = f"{format_number(group.frequency, 1).removesuffix('.0').removesuffix(',0')} Hz"
    elif group.by is GroupBy.SPEED and group.speed:
        held = f"{group.speed:.0f} rpm"
    return ", ".join(filter(None, [label_words(group.label), held])) or _("As tested")


def converted_name(name: str, speed: float | None) -> str:
    """The name of a converted curve."""
    words = _("converted to {speed:.0f} rpm").format(speed=speed) if speed else _("converted")
    return f"{name}, {words}" if name else words[0].upper() + words[1:]


def switching_name(frequency: float) -> str:
    """A drive's switching frequency, given in Hz, as “1.8 kHz”."""
    return f"{format_number(frequency / 1000, 2).rstrip('0').rstrip('.,')} kHz"


def clock_time(hour: float) -> str:
    """Hours as “06:30”."""
    hours, minutes = divmod(round(hour * 60), 60)
    return f"{hours:02}:{minutes:02}"
