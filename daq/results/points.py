"""A computed point, and the points of one test."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.inputs import Setup
from analysis.measurement import Measurement
from analysis.point.evaluation import PointResult, evaluate_point
from daq.bench import Bench
from daq.errors import Notice
from daq.quantities import QUANTITIES, Use, names_for
from daq.stream import Capture, Event
from daq.units import DisplayUnits

if TYPE_CHECKING:
    import pandas

    from daq.runs import RunHeader
    from daq.tables import Account, Column


class PointFlag(StrEnum):
    """Faults in how a point was taken; `analysis.flags.Flag` has those of its physics."""

    UNSTEADY = "unsteady"
    UNTOUCHED = "untouched"
    OFF_SETTING = "off_setting"
    INVALID_SAMPLES = "invalid_samples"
    MISSING_READING = "missing_reading"
    UNKNOWN_SPEED = "unknown_speed"


@dataclass(frozen=True)
class Point:
    """One operating point, as measured.

    Attributes:
        number: Its number in the test, from 1.
        readings: What was read, each a `Measurement` in internal units.
        result: What follows from the readings.
        flags: Codes for what is wrong with it, or assumed.
        label: The label of its step or its row.
        set_frequency: The frequency asked for, Hz; None if the channel to confirm it was silent.
        set_speed: The speed asked for, rpm, likewise.
        excluded: Whether every curve and verdict leaves it out.
        reason: Why it is excluded.
        capture: For a run, its span of time: `start` and `end`, s.
        line: For a table, its row.
        silent: The channels that should have given a reading and did not.
        zero_offsets: For a run, the offsets of the zeroing before it, which have been subtracted.
        always_fitted: Whether the user has put it in the fits, as `StudyOptions.keep` does.

    >>> import daq
    >>> point = daq.load_results("run.h5").points[0]
    >>> point.number, round(point.value("flow") * 3600, -1), point.uncertainty("head") > 0
    (1, 100.0, True)
    """

    number: int
    readings: Mapping[str, Measurement]
    result: PointResult
    flags: tuple[str, ...] = ()
    label: str = ""
    set_frequency: float | None = None
    set_speed: float | None = None
    excluded: bool = False
    reason: str = ""
    capture: Capture | None = None
    line: int | None = None
    silent: frozenset[str] = frozenset()
    zero_offsets: Mapping[str, float] = field(default_factory=dict)
    always_fitted: bool = False

    def __repr__(self) -> str:
        units = DisplayUnits()
        known = (name for name in names_for(Use.HEADLINE) if self.value(name) is not None)
        values = [f"{name} {units.text(name, self.value(name))}" for name in known]
        return f"<Point {self.number}: {', '.join(values + ['excluded'] * self.excluded)}>"

    def evaluated(self, setup: Setup) -> "Point":
        """With the results, and the flags of the physics, that its readings give on this set-up."""
        result = evaluate_point(
            self.readings, setup, frequency=self.set_frequency, silent=self.silent
        )
        own = (flag for flag in self.flags if flag not in self.result.flags)
        return replace(self, result=result, flags=(*own, *result.flags))

    def value(self, name: str) -> float | None:
        """A reading or a result in internal units, or None if it is not known."""
        return self.result.values.get(name)

    def uncertainty(self, name: str) -> float | None:
        """The 95 % uncertainty of `value(name)`."""
        return self.result.uncertainties.get(name)


@dataclass(frozen=True)
class Results:
    """Every point of a test in input order, as `load_results` gives them.

    Attributes:
        points: Every `Point`, excluded ones too.
        bench: The bench that they were computed with.
        source: The file that they came from; None for a DataFrame.
        simulated: Whether no real pump was measured.
        warnings: Translated sentences. Each has a `code` and `remedies`.
        other_units: The internal unit of each channel that has no role.
        mapping: For a table, which column gave each reading, in words.
        header: For a run, its description.
        events: For a run, everything that happened in it.
        ending: For a run, how it ended, such as "completed".
        zero_offsets: For a run, the offsets that zeroing found, and that have been subtracted.
        account: For a table, what became of every column, the constants and the open questions.
        sheet: For a workbook, the sheet that was asked for, if one was.
        columns: For a table, each reading's column as it was written; point 1 has its first value.

    >>> import daq
    >>> results = daq.load_results("run.h5")
    >>> results.simulated, results.frame().index.tolist()
    (True, [1, 2, 3])
    """

    points: tuple[Point, ...]
    bench: Bench
    source: Path | None = None
    simulated: bool = False
    warnings: tuple[Notice, ...] = ()
    other_units: Mapping[str, str] = field(default_factory=dict)
    mapping: Mapping[str, str] = field(default_factory=dict)
    header: "RunHeader | None" = None
    events: tuple[Event, ...] = ()
    ending: str = ""
    zero_offsets: Mapping[str, float] = field(default_factory=dict)
    account: "Account | None" = None
    sheet: str = ""
    columns: Mapping[str, "Column"] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        words = [f"{len(self.points)} points", f"{len(self.warnings)} warnings"]
        return f"<Results {self.name!r}: {', '.join(['simulated'] * self.simulated + words)}>"

    def _repr_html_(self) -> str:
        from daq.report.notebook import results_html

        return results_html(self)

    @property
    def name(self) -> str:
        """The file's name without its suffix, or else the bench's."""
        return self.source.stem if self.source else self.bench.name or "DataFrame"

    @property
    def included(self) -> tuple[Point, ...]:
        """The points that are not excluded."""
        return tuple(point for point in self.points if not point.excluded)

    @property
    def quantities(self) -> list[str]:
        """The names that at least one point has a value for, in the order of a table."""
        names = dict.fromkeys([*QUANTITIES, *self.other_units])
        return [name for name in names if any(p.value(name) is not None for p in self.points)]

    def display(self, chosen: DisplayUnits | None = None) -> DisplayUnits:
        """The `chosen` units, completed for this test's other channels."""
        own = {name: channel.unit.symbol for name, channel in self.bench.channels.items()}
        others = {name: own.get(name, unit) for name, unit in self.other_units.items()}
        return DisplayUnits(others | dict(chosen.chosen if chosen else {}))

    def frame(self) -> "pandas.DataFrame":
        """A row for each point, in internal units, with `u_` columns for the uncertainties."""
        import pandas

        rows = [
            {"label": p.label, "excluded": p.excluded, "flags": p.flags, **p.result.values}
            | {f"u_{name}": u for name, u in p.result.uncertainties.items()}
            for p in self.points
        ]
        numbers = pandas.Index([point.number for point in self.points], name="point")
        frame = pandas.DataFrame(rows, index=numbers)
        # With these, `load_results` can read the frame back.
        frame.attrs["pumpbench"] = {
            "units": {name: self._internal_unit(name) for name in self.quantities},
            "read": sorted({name for point in self.points for name in point.readings}),
            "simulated": self.simulated,
        }
        return frame

    def _internal_unit(self, name: str) -> str:
        unit = self.other_units.get(name) or str(DisplayUnits().unit(name).kind)
        if name == "suction_pressure":
            marks = {"absolute": " abs", "vacuum": " vac"}
            return unit + marks.get(self.bench.setup.taps.suction_reference, "")
        return unit
