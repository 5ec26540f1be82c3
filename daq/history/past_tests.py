"""The lab's earlier tests, found in its folders and searched by pump, serial number and date."""

import os
import re
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from pydantic import AwareDatetime, TypeAdapter

from daq.config import parse_toml, read_limited
from daq.errors import InputError
from daq.files import whole_file
from daq.history.benches import text_at
from daq.history.folders import LabFolder, find_files
from daq.i18n import _
from daq.results.loading import bench_versions
from daq.runs import Run, peek_run
from daq.runs.hdf5_reader import ForeignError
from daq.runs.paths import has_journal
from daq.stream import captures_from
from daq.units.words import unaccented

#: The most runs that are listed; the latest files come first.
MOST_TESTS = 10_000
_LARGEST_CACHE = 20_000_000
_DATES = (
    re.compile(r"(?P<year>\d{4})(?:-(?P<month>\d\d?)(?:-(?P<day>\d\d?))?)?"),
    re.compile(r"(?:(?P<day>\d\d?)/)?(?P<month>\d\d?)/(?P<year>\d{4})"),
    re.compile(r"(?P<day>\d\d?)/(?P<month>\d\d?)"),
)


@dataclass(frozen=True)
class PastTest:
    """What a list shows of a run, with its bench as last corrected.

    `points` are those in use; None for a run that is being recorded or awaits recovery.
    """

    path: Path
    started: AwareDatetime
    pump: str
    serial_number: str
    bench: str
    operator: str
    simulated: bool
    state: str
    points: int | None

    @cached_property
    def _words(self) -> str:
        own = re.sub(r"^\d{4}-\d\d-\d\d", "", self.path.stem)
        return unaccented(
            "\n".join([self.pump, self.serial_number, self.bench, self.operator, own])
        )

    def matches(self, word: str) -> bool:
        """Whether a plain word of a search is in its names, or is its day, month or year."""
        if word in self._words or (self.simulated and word == unaccented(_("SIMULATED"))):
            return True
        for form in _DATES:
            if found := form.fullmatch(word):
                parts = found.groupdict().items()
                return all(getattr(self.started, name) == int(n) for name, n in parts if n)
        return False

    def is_of_same_pump(self, other: "PastTest") -> bool:
        """By model and serial number, whatever their case, spaces and hyphens."""
        mine, others = (
            [re.sub(r"[\s-]", "", unaccented(name)) for name in (test.pump, test.serial_number)]
            for test in (self, other)
        )
        return self.path == other.path or (any(mine) and mine == others)


def search(tests: Iterable[PastTest], query: str) -> list[PastTest]:
    """The tests that match every word. A date is 24/03/2026, 03/2026, 2026-03 or 2026."""
    words = unaccented(query).split()
    return [test for test in tests if all(map(test.matches, words))]


def read_past_test(path: Path) -> PastTest:
    """Reads no samples, and changes nothing: an interrupted run is not recovered."""
    summary = peek_run(path)
    about, unfinished = summary.about, has_journal(path)
    try:
        with Run(path) as run:
            bench = parse_toml(bench_versions(run.header, run.events)[-1], path)
            points = sum(not capture.excluded for capture in captures_from(run.events))
        started = summary.started if summary.started.tzinfo else summary.started.astimezone()
    except (KeyError, TypeError, ValueError, OverflowError, OSError) as error:
        cause = _("an event of this run is damaged: {detail}").format(detail=repr(error))
        raise InputError(cause, file=path, code="damaged_run") from error
    return PastTest(
        path=path,
        started=started,
        pump=text_at(bench, "pump", "model") or about.get("pump", ""),
        serial_number=text_at(bench, "pump", "serial_number"),
        bench=text_at(bench, "name"),
        operator=about.get("operator", ""),
        simulated=summary.simulated,
        state=str(summary.state),
        points=None if unfinished else points,
    )


_Stamp = tuple[int, int]
_CACHE = TypeAdapter(list[tuple[_Stamp, PastTest]])


@dataclass
class Listing:
    """The tests in the lab's folders, read a little at a time so that a list can fill as it goes.

    `cache` is a file that only saves time. An entry counts while its run's size and date stand.
    """

    cache: Path | None = None
    #: The latest first.
    tests: list[PastTest] = field(default_factory=list)
    #: Runs that could not be read, with the reason.
    damaged: dict[Path, str] = field(default_factory=dict)
    unread_folders: list[Path] = field(default_factory=list)
    #: Whether a folder had more files than are looked at.
    cut_short: bool = False
    _stamps: dict[Path, _Stamp] = field(default_factory=dict)
    _waiting: list[Path] = field(default_factory=list)

    @classmethod
    def find(
        cls, folders: Iterable[LabFolder], also: Iterable[Path] = (), cache: Path | None = None
    ) -> "Listing":
        """Find the files, and list those that the cache knows. `read_more` reads the rest."""
        found = find_files(folders, (".h5", ".hdf5"), also)
        cut_short = bool(found.cut_short) or len(found.files) > MOST_TESTS
        listing = cls(cache, unread_folders=found.unread, cut_short=cut_short)
        known = {(test.path, stamp): test for stamp, test in _cached(cache)}
        for path, stat in list(found.files.items())[:MOST_TESTS]:
            stamp = listing._stamps[path] = _stamp(stat)
            if (test := known.get((path, stamp))) and not has_journal(path):
                listing.tests.append(test)
            else:
                listing._waiting.append(path)
        listing._waiting.reverse()
        listing._take([])
        return listing

    @property
    def files_left(self) -> int:
        return len(self._waiting)

    def read_more(self, seconds: float, now: Callable[[], float] = time.monotonic) -> None:
        """Read files for about this long, and at least one."""
        end, tests = now() + seconds, []
        while self._waiting:
            path = self._waiting.pop()
            try:
                tests.append(read_past_test(path))
            except ForeignError:
                pass
            except InputError as error:
                self.damaged = self.damaged | {path: error.cause}
            if now() >= end:
                break
        self._take(tests)

    def save(self) -> None:
        """Write the cache, if it can be written."""
        if self.cache:
            entries = [(self._stamps[t.path], t) for t in self.tests if t.points is not None]
            # A name that is not valid Unicode cannot be written as JSON.
            with suppress(InputError, ValueError), whole_file(self.cache, force=True) as scratch:
                scratch.write_bytes(_CACHE.dump_json(entries))

    def _take(self, tests: list[PastTest]) -> None:
        # A new list, since the window may be showing the old one.
        self.tests = sorted([*self.tests, *tests], key=lambda test: test.started, reverse=True)


def _cached(cache: Path | None) -> list[tuple[_Stamp, PastTest]]:
    with suppress(InputError, ValueError):
        return _CACHE.validate_json(read_limited(cache, _LARGEST_CACHE)) if cache else []
    return []


def _stamp(stat: os.stat_result) -> _Stamp:
    return stat.st_size, stat.st_mtime_ns
