"""The channels with no stated accuracy, and the uncertainties that are only scatter for it."""

from collections.abc import Iterable, Sequence

from daq.errors import Notice, Remedy
from daq.i18n import ngettext
from daq.quantities import QUANTITIES
from daq.results.points import Point
from daq.units import quantity_names


def without_accuracy(points: Iterable[Point]) -> list[str]:
    """The readings that enter some uncertainty with no accuracy of their own."""
    names = {name for p in points for lacking in p.result.partial.values() for name in lacking}
    return [name for name in dict.fromkeys((*QUANTITIES, *sorted(names))) if name in names]


def is_scatter_only(points: Iterable[Point], name: str) -> bool:
    """Whether this result has an uncertainty, and no reading behind it has a stated accuracy."""
    known = [point for point in points if point.uncertainty(name) is not None]
    return bool(known) and all(_lacks_every_accuracy(point, name) for point in known)


def _lacks_every_accuracy(point: Point, name: str) -> bool:
    lacking = point.result.partial.get(name, frozenset())
    readings = (source for source in point.result.budget.get(name, ()) if source in point.readings)
    return bool(lacking) and all(source in lacking for source in readings)


def accuracy_notice(names: Sequence[str]) -> Notice:
    """The warning that these channels have no stated accuracy."""
    words = ngettext(
        "partial uncertainty: no accuracy is stated for {channels}, which counts by scatter only",
        "partial uncertainty: no accuracy is stated for {channels}, which count by scatter only",
        len(names),
    )
    return Notice(
        words.format(channels=quantity_names(names)),
        code="partial_uncertainty",
        remedies=[Remedy(f"channels.{names[0]}.accuracy", kind="key")],
    )
