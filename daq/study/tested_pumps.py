"""One pump in one condition, taken from a test: what is compared, combined or controlled."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from daq.config.fields import unknown
from daq.errors import InputError, Notice
from daq.results import Results
from daq.study.messages import (
    label_words,
    notice,
    prefixed,
    refusal,
)
from daq.study.options import StudyOptions
from daq.study.selection import CurveSet, select


@dataclass(frozen=True)
class TestedPump:
    """One pump in one condition: the curves of one label of one test."""

    name: str
    curve_set: CurveSet
    results: Results
    warnings: tuple[Notice, ...]


def tested_pumps(
    tests: Sequence[Results], options: StudyOptions, label: str | None = None
) -> list[TestedPump]:
    """The pumps in these tests: one for each label of each test, or for `label` alone."""
    found = []
    repeated = Counter(results.name for results in tests)
    for index, results in enumerate(tests, 1):
        selection = select(results, options)
        curve_sets = [
            curve_set for curve_set in selection.curve_sets if curve_set.at_full_speed.has("flow")
        ]
        if not curve_sets:
            raise refusal("no_usable_point", file=results.source)
        if label is not None:
            labels = [curve_set.label for curve_set in curve_sets if curve_set.label]
            if label not in labels:
                cause = unknown(notice("unknown_label", label=label), label, labels)
                raise InputError(cause, code="unknown_label", file=results.source)
            curve_sets = [curve_set for curve_set in curve_sets if curve_set.label == label]
        file = results.name if repeated[results.name] == 1 else f"{results.name} ({index})"
        prefix = f"{file}: " if len(tests) > 1 else ""
        warnings = tuple(
            prefixed(prefix, each) for each in (*results.warnings, *selection.warnings)
        )
        for curve_set in curve_sets:
            words = label_words(curve_set.label)
            parts = [file if len(tests) > 1 else "", words if len(curve_sets) > 1 else ""]
            name = ", ".join(filter(None, parts)) or file
            found.append(
                TestedPump(name=name, curve_set=curve_set, results=results, warnings=warnings)
            )
    return found


def warnings_of(found: Sequence[TestedPump]) -> tuple[Notice, ...]:
    return tuple(dict.fromkeys(warning for each in found for warning in each.warnings))
