"""What a bench and a plan will give, known before the pump is started."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from analysis.flags import Flag, Missing
from analysis.measurement import Measurement
from daq.bench import Bench
from daq.bench.certificates import overdue_calibrations
from daq.bench.dials import dial_name
from daq.forms.document import Document
from daq.forms.parts import file_stem, free_name
from daq.forms.sources import output_words, source_words
from daq.i18n import _
from daq.labels.keys import choice_words
from daq.plan import Plan
from daq.quantities import Use, names_for
from daq.report.assumptions import assumption_line
from daq.results.assumptions import as_entry
from daq.results.wording import describe_flag, describe_missing
from daq.units import DisplayUnits, quantity_name, quantity_names

# These depend on the readings, not on what the bench has.
_PASSING = {Missing.SHUT_OFF, Missing.NOT_RUNNING, Missing.OUTSIDE_MODEL}
_ASSUMPTIONS = {
    Flag.VELOCITY_HEAD_LEFT_OUT,
    Flag.SUCTION_LOSSES_LEFT_OUT,
    Flag.ASSUMED_TEMPERATURE,
    Flag.ASSUMED_ATMOSPHERE,
    Flag.ASSUMED_SPEED,
    Flag.GENERIC_MOTOR_EFFICIENCY,
    Flag.SHAFT_POWER_ESTIMATED,
    Flag.TYPICAL_DRIVE_LOSSES,
}


@dataclass(frozen=True)
class ExpectedResults:
    """What a test on this bench will give.

    `results` maps each result's name to why it will be absent, or to "" if it will be there.
    """

    results: dict[str, str]
    readings: list[str]
    notes: list[str]
    #: The bench's figures that were left out and that these results rest on.
    assumptions: list[str]
    steps: int


def expected_results(bench: Bench, plan: Plan | None) -> ExpectedResults:
    """Find what a test will give, by evaluating a point with a made-up reading on each channel."""
    from analysis.point.evaluation import evaluate_point

    typical = _typical_readings(bench)
    readings = {name: Measurement(typical[name]) for name in bench.channels if name in typical}
    dialled = plan and any(step.frequency for step in plan.steps)
    point = evaluate_point(
        readings, bench.setup, frequency=typical["frequency"] if dialled else None
    )
    results = {}
    for name in names_for(Use.EXPECTED):
        reason = point.missing.get(name, Missing.NO_FLOW)
        given = name in point.values or reason in _PASSING
        results[name] = "" if given else describe_missing(reason)
    notes = _plan_notes(bench, plan) if plan else []
    notes += [describe_flag(flag) for flag in point.flags if flag in _ASSUMPTIONS]
    notes += overdue_calibrations(bench).values()
    power = bench.channels.get("active_power")
    if power and power.output == "output_power" and bench.setup.drive_efficiency != 1:
        notes.append(_("the power is read after the drive: give the drive an efficiency of 100 %"))
    channels = [bench.channels[name] for name in readings]
    if vague := [
        each.name for each in channels if not (each.error_of_reading or each.absolute_error)
    ]:
        note = _("no accuracy is stated, so uncertainties will be partial: {names}")
        notes.append(note.format(names=quantity_names(vague)))
    # The point's own assumptions may rest on its made-up readings, so only the bench's are shown.
    used = {each.code for each in point.assumptions}
    assumptions = [
        assumption_line(as_entry(each, ()), DisplayUnits())
        for each in bench.setup.assumptions
        if each.code in used
    ]
    steps = len(plan.steps) if plan else 0
    return ExpectedResults(results, _readings(bench), notes, assumptions, steps)


def _readings(bench: Bench) -> list[str]:
    """Each channel with its unit, for a last look: a wrong one gives numbers that look right."""
    lines, document = [], Document(bench.text)
    for name, channel in bench.channels.items():
        words = _("{name}, typed in {unit}") if channel.typed else _("{name}, from {source}")
        if channel.typed and channel.raw_unit.symbol == "1":
            words = _("{name}, typed")
        source = source_words(document, channel.source)
        if channel.live:
            source += f" ({output_words(channel.output, signal=bool(channel.calibration))})"
        line = words.format(
            name=dial_name(channel) if channel.typed else quantity_name(name),
            unit=channel.raw_unit.symbol,
            source=source,
        )
        if name == "suction_pressure" and document.get(("taps", "suction_reference")):
            line += f" ({choice_words('suction_reference', bench.setup.taps.suction_reference)})"
        lines.append(line)
    return lines


def _typical_readings(bench: Bench) -> dict[str, float]:
    pump, motor = bench.sections.pump, bench.setup.motor
    power = motor.rated_power or 5e3
    return {
        "flow": pump.rated_flow or 0.01,
        "suction_pressure": 50e3,
        "discharge_pressure": 300e3,
        "atmospheric_pressure": 100e3,
        "head": 25.0,
        "speed": motor.driven_speed or pump.rated_speed or 3500.0,
        "torque": power / 400,
        "shaft_power": 0.8 * power,
        "active_power": power,
        "voltage": motor.rated_voltage or 380.0,
        "current": motor.rated_current or power / 560,
        "power_factor": 0.85,
        "frequency": motor.rated_frequency,
        "temperature": 25.0,
        "gauge_height": 1.0,
        "switching_frequency": 5e3,
        "density": 1000.0,
        "motor_efficiency": 0.9,
    }


def _plan_notes(bench: Bench, plan: Plan) -> list[str]:
    notes = []
    if any(step.frequency or step.speed for step in plan.steps) and not bench.sections.drive:
        notes.append(_("the plan changes the speed, but the bench has no drive"))
    if any(step.speed for step in plan.steps) and "speed" not in bench.channels:
        notes.append(_("the plan holds shaft speeds, but no channel reads the speed"))
    if any(step.npsh for step in plan.steps) and "suction_pressure" not in bench.channels:
        notes.append(_("the plan has NPSH steps, but no channel reads the suction pressure"))
    return notes


def suggested_run(folder: Path, title: str, *, simulated: bool, day: date | None = None) -> Path:
    """A name that no file in `folder` has, made of the day and the pump or bench."""
    words = [str(day or date.today()), title[:60] or _("run"), _("simulated") if simulated else ""]
    stem = file_stem(" ".join(words))
    taken = [path.name.partition(".")[0] for path in folder.glob(f"{stem}*")]
    return folder / f"{free_name(stem, taken)}.h5"
