"""One pump in one condition, taken from a test: what is compared, combined or controlled."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from daq.config.fields import unknown
from daq.errors import InputError
from daq.i18n import _
from daq.results import Results
from daq.study.options import StudyOptions
from daq.study.selection import Family, select


@dataclass(frozen=True)
class Specimen:
    name: str
    family: Family
    results: Results
    warnings: tuple[str, ...]


def specimens(
    tests: Sequence[Results], options: StudyOptions, label: str | None = None
) -> list[Specimen]:
    """One for each label of each test, or for `label` alone."""
    found = []
    repeated = Counter(results.name for results in tests)
    for index, results in enumerate(tests, 1):
        selection = select(results, options)
        families = [family for family in selection.families if family.collapsed.has("flow")]
        if not families:
            raise InputError(_("there is no point to make a curve from"), file=results.source)
        if label is not None:
            labels = [family.label for family in families if family.label]
            if label not in labels:
                cause = _("there is no label “{label}”").format(label=label)
                raise InputError(unknown(cause, label, labels), file=results.source)
            families = [family for family in families if family.label == label]
        file = results.name if repeated[results.name] == 1 else f"{results.name} ({index})"
        prefix = f"{file}: " if len(tests) > 1 else ""
        warnings = tuple(prefix + each for each in (*results.warnings, *selection.warnings))
        for family in families:
            parts = [file * (len(tests) > 1), family.label * (len(families) > 1)]
            name = ", ".join(filter(None, parts)) or file
            found.append(Specimen(name, family, results, warnings))
    return found


def warnings_of(found: Sequence[Specimen]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(warning for each in found for warning in each.warnings))
