"""Corrections that were made in a bench's latest run, and that the bench itself still lacks."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from daq.errors import InputError
from daq.history.changes import Change, flat_keys, is_same_rig, lacking_corrections
from daq.history.past_tests import PastTest
from daq.i18n import _
from daq.results.loading import bench_versions
from daq.runs import Run

# A bench with no name is known only by its keys, and for those a run must be opened.
_MOST_OPENED = 20


@dataclass(frozen=True)
class LackingCorrections:
    """Each of `changes` goes from the bench's value to the one that `run` was corrected to."""

    run: Path
    changes: tuple[Change, ...]

    def describe(self) -> str:
        words = _(
            "The last test on this bench, {run}, was corrected, but this one uses the old values. "
            "{changes}. If the correction still holds, correct this run's bench after the test."
        )
        return words.format(
            run=self.run.name, changes="; ".join(c.describe() for c in self.changes)
        )


def corrected_last_time(
    bench_text: str, tests: Iterable[PastTest], *, simulated: bool
) -> LackingCorrections | None:
    """`tests` come latest first. Real and simulated tests say nothing of each other."""
    keys = flat_keys(bench_text)
    name = str(keys.get(("name",), "")).strip()
    alike = (
        t for t in tests if (t.bench, t.simulated) == (name, simulated) and t.points is not None
    )
    for test in islice(alike, _MOST_OPENED):
        try:
            with Run(test.path) as run:
                versions = [flat_keys(each) for each in bench_versions(run.header, run.events)]
        except InputError:
            continue
        if any(is_same_rig(keys, each) for each in versions):
            changes = lacking_corrections(keys, versions)
            return LackingCorrections(test.path, tuple(changes)) if changes else None
    return None
