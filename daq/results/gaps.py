"""What a test lacks: results with a missing input, and channels with no stated accuracy."""

from collections import Counter
from collections.abc import Iterable, Sequence

from analysis.flags import Missing
from daq.errors import Notice, Remedy
from daq.i18n import N_, _, ngettext
from daq.quantities import QUANTITIES
from daq.results.points import Point, Results
from daq.results.wording import describe_missing
from daq.units import quantity_name

_PLATE = {
    "rated_power": N_("the motor's rated power is not given"),
    "rated_speed": N_("the motor's rated speed is not given"),
    "rated_voltage": N_("the motor's rated voltage is not given"),
}
_KEYS = {
    Missing.NO_CATALOGUE: "pump.catalogue",
    Missing.NO_MOTOR_EFFICIENCY: "motor.efficiency",
}


def missing_results(results: Results) -> dict[str, Notice]:
    """Each result that no point has, with the input that it lacks."""
    points, known = results.included, results.quantities
    found = {}
    for name in QUANTITIES:
        reasons = Counter(p.result.missing[name] for p in points if name in p.result.missing)
        if reasons and name not in known:
            ((reason, _count),) = reasons.most_common(1)
            point = next(p for p in points if p.result.missing.get(name) is reason)
            found[name] = missing_input(reason, point, results)
    return found


def missing_input(reason: Missing, point: Point, results: Results) -> Notice:
    """Why a point lacks a result, naming the channel or the figure of the plate."""
    words, key = describe_missing(reason), _KEYS.get(reason)
    if reason is Missing.NO_MOTOR_PLATE:
        motor = results.bench.setup.motor
        if lacking := next((name for name in _PLATE if not getattr(motor, name)), None):
            words, key = _(_PLATE[lacking]), f"motor.{lacking}"
    elif reason is Missing.SILENT_CHANNEL:
        silent = [
            quantity_name(name)
            for name, why in point.result.missing.items()
            if why is reason and name in results.bench.channels
        ]
        if silent:
            words = _("no reading came from: {channels}").format(channels=", ".join(silent))
    return Notice(words, code=str(reason), remedies=[Remedy(key, kind="key")] if key else [])


def without_accuracy(points: Iterable[Point]) -> list[str]:
    """The readings that enter some uncertainty with no accuracy of their own."""
    names = {name for p in points for lacking in p.result.partial.values() for name in lacking}
    return [name for name in dict.fromkeys((*QUANTITIES, *sorted(names))) if name in names]


def is_scatter_only(point: Point, name: str) -> bool:
    """Whether no reading behind this result's uncertainty has a stated accuracy."""
    lacking = point.result.partial.get(name, frozenset())
    readings = [source for source in point.result.budget.get(name, ()) if source in point.readings]
    return bool(lacking) and all(source in lacking for source in readings)


def accuracy_notice(names: Sequence[str]) -> Notice:
    """The warning that these channels have no stated accuracy."""
    words = ngettext(
        "partial uncertainty: no accuracy is stated for {channels}, which counts by scatter only",
        "partial uncertainty: no accuracy is stated for {channels}, which count by scatter only",
        len(names),
    )
    return Notice(
        words.format(channels=", ".join(map(quantity_name, names))),
        code="partial_uncertainty",
        remedies=[Remedy(f"channels.{names[0]}.accuracy", kind="key")],
    )
