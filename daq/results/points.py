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
from daq.quantities import QUANTITIES
from daq.stream import Capture, Event
from daq.units import DisplayUnits

if TYPE_CHECKING:
    import pandas

    from daq.runs import RunHeader
    from daq.tables import Account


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
    """One operating point, as measured. It has a `capture` if from a run, a `line` if a table.

    `set_frequency` and `set_speed` are None where the channel that would confirm them was silent.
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
    #: The channels that should have given a reading and did not.
    silent: frozenset[str] = frozenset()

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
    """Every point of a test in input order, excluded ones too. Worded parts are translated."""

    points: tuple[Point, ...]
    bench: Bench
    source: Path | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    #: The internal unit of each channel that has no role.
    other_units: Mapping[str, str] = field(default_factory=dict)
    #: For a table: which column gave each reading, in words.
    mapping: Mapping[str, str] = field(default_factory=dict)
    header: "RunHeader | None" = None
    events: tuple[Event, ...] = ()
    ending: str = ""
    #: For a run: the offsets that zeroing found, and that have been subtracted.
    zero_offsets: Mapping[str, float] = field(default_factory=dict)
    #: For a table: what became of every column, the constants taken and the open questions.
    account: "Account | None" = None
    #: For a workbook: the sheet that was asked for, if one was.
    sheet: str = ""

    @property
    def name(self) -> str:
        return self.source.stem if self.source else self.bench.name

    @property
    def included(self) -> tuple[Point, ...]:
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
        return pandas.DataFrame(
            rows, index=pandas.Index([p.number for p in self.points], name="point")
        )
