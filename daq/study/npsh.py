"""The NPSH tests of a pump: NPSH3 at each flow, against the catalogue and the guarantee."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.acceptance import Check
from analysis.anchored import anchor
from analysis.catalogue import CatalogueCurves
from analysis.curves import Array, Curve
from analysis.inputs import Setup
from analysis.npsh import (
    FLOW_HELD,
    NPSH_SPEED_LIMITS,
    Npsh3,
    NpshFailure,
    is_within,
    npsh3,
    npsh3_at,
    required_npsh,
    scaled_npsh,
)
from daq.study.json_form import json_object
from daq.study.local_uncertainty import LocalUncertainty, local_uncertainty
from daq.study.messages import assumed_npsh_notice, assumption_notice, notice, unstated_notice
from daq.study.options import DEFAULT_OPTIONS, StudyOptions
from daq.study.outcomes import Absent, absent, attempt
from daq.study.rows import Rows, median
from daq.study.selection import LeftOut, Selection

_NPSH = "npsh_available"
# A smaller change of flow during a test hides too little head to speak of.
_NOTICEABLE_SAG = 0.005


@dataclass(frozen=True)
class NpshTest:
    """One test at one flow, with `rows` and `found` at its median speed.

    `converted` is at the speed asked for. `catalogue` is the maker's NPSH at the test's flow and
    speed. `inputs` is what instruments and assumptions do to the NPSH readings.
    """

    rows: Rows
    speed: float | None
    found: Npsh3 | Absent
    inputs: LocalUncertainty
    converted: Npsh3 | None = None
    catalogue: float | None = None

    @property
    def unknown_share(self) -> float:
        """The assumptions' effect, if the readings have no uncertainty that already holds it."""
        return self.inputs.assumed if self.inputs.share is None else 0.0

    @property
    def meets_catalogue(self) -> bool | None:
        if self.catalogue is None or not isinstance(found := self.found, Npsh3):
            return None
        spread = math.hypot(found.u_npsh3, self.unknown_share * found.npsh3)
        return is_within(found.npsh3, spread, self.catalogue)

    def json(self) -> dict[str, Any]:
        keys = "npsh3", "u_npsh3", "flow", "reference_head", "bracket", "flow_change", "corrected"
        more: dict[str, object] = {"catalogue": self.catalogue}
        more["meets_catalogue"] = self.meets_catalogue
        if isinstance(self.found, Npsh3):
            more["assumed_shift"] = self.unknown_share * self.found.npsh3
        if converted := self.converted:
            more |= {"converted_flow": converted.flow, "converted_npsh3": converted.npsh3}
            more["u_converted_npsh3"] = converted.u_npsh3
        document = {"points": list(self.rows.numbers), "speed": self.speed}
        return document | dict(json_object(self.found, *keys, **more))


@dataclass(frozen=True)
class NpshTests:
    """Every NPSH test. `speed` is the one asked for, and `notes` are cautions."""

    tests: tuple[NpshTest, ...]
    speed: float | None
    notes: tuple[str, ...]

    @staticmethod
    def of(
        selection: Selection, setup: Setup, options: StudyOptions = DEFAULT_OPTIONS
    ) -> "NpshTests | Absent":
        tests = tuple(_test(rows, selection, setup, options) for rows in selection.npsh_tests)
        if not tests:
            return absent("no_npsh_test")
        return NpshTests(tests, options.speed, tuple(_cautions(tests, options.speed)))

    def json(self) -> list[dict[str, Any]]:
        return [test.json() for test in self.tests]


def judge_npsh3(
    npsh: NpshTests | Absent, guaranteed: float, flow: float, speed: float | None, label: str | None
) -> tuple[Check, list[str]]:
    """NPSH3 against its guarantee, and why it is not decided, if it is not.

    It is read at the guaranteed flow and speed, from the tests with this label, or from all.
    """
    check = Check(guaranteed, None, guaranteed, None, None)
    usable = []
    for test in npsh.tests if isinstance(npsh, NpshTests) else ():
        ratio = speed / test.speed if speed and test.speed else math.nan if speed else 1.0
        own = label is None or any(point.label == label for point in test.rows.points)
        if own and NPSH_SPEED_LIMITS[0] <= 1 / ratio <= NPSH_SPEED_LIMITS[1]:
            usable.append((test, ratio))
    results = [t.found.at_speed(ratio) for t, ratio in usable if isinstance(t.found, Npsh3)]
    if (found := npsh3_at(results, flow)) is None:
        if any(_held_its_head(test, ratio, flow, guaranteed) for test, ratio in usable):
            return replace(check, passed=True), []
        return check, [notice("npsh3_not_tested")]
    value, spread = found
    loosest = max((test for test, _ratio in usable), key=lambda test: test.unknown_share)
    passed = is_within(value, math.hypot(spread, loosest.unknown_share * value), guaranteed)
    check = replace(check, measured=value, u_measured=spread, passed=passed)
    if passed is not None:
        return check, []
    if loosest.inputs.keys and loosest.inputs.assumed * value > abs(value - guaranteed):
        return check, [assumption_notice(_NPSH, loosest.inputs.keys)]
    return check, [notice("npsh3_too_close")]


def _held_its_head(test: NpshTest, ratio: float, flow: float, guaranteed: float) -> bool:
    """Whether a test at this flow went clearly below the guaranteed NPSH with no 3 % drop."""
    if not (isinstance(test.found, Absent) and test.found.reason.code == NpshFailure.NO_DROP):
        return False
    flows = test.rows["flow"] * ratio
    lowest = scaled_npsh(float(np.nanmin(test.rows[_NPSH])), ratio)
    held = np.nanmin(flows) >= flow * (1 - _NOTICEABLE_SAG)
    held &= np.nanmax(flows) <= flow * (1 + FLOW_HELD)
    return bool(held and lowest * (1 + (test.inputs.share or test.inputs.assumed)) <= guaranteed)


def _test(rows: Rows, selection: Selection, setup: Setup, options: StudyOptions) -> NpshTest:
    rows = rows.where(selection.left_out.get(n) is not LeftOut.BY_REQUEST for n in rows.numbers)
    rows = rows.at_speed(median(rows.reference_speeds))
    speed = median(rows.speeds)
    margins = rows[_NPSH]
    if rows.reference_speed:
        margins = scaled_npsh(margins, rows.reference_speed / rows.reference_speeds)
    columns = margins, rows["head"], rows["flow"]
    curve = _head_curve(rows, speed, selection, setup)
    found = attempt(npsh3, *columns, setup.pump.stages, head_curve=curve)
    if isinstance(found, Absent):
        lowest = float(np.min(margins, where=np.isfinite(margins), initial=np.inf))
        return NpshTest(rows, speed, found, local_uncertainty(rows, _NPSH, margins, lowest))
    inputs = local_uncertainty(rows, _NPSH, margins, found.npsh3)
    # As in a point, assumed inputs are in the interval only if the readings have one of their own.
    of_readings = (inputs.share or 0.0) * found.npsh3
    found = replace(found, u_npsh3=math.hypot(found.u_npsh3, of_readings))
    converted = found.at_speed(options.speed / speed) if options.speed and speed else None
    catalogue, maker = None, setup.pump.catalogue
    if maker and speed and (stated := maker.speed or setup.pump.rated_speed):
        catalogue = required_npsh(maker.npsh_points, speed / stated, found.flow)
    return NpshTest(rows, speed, found, inputs, converted, catalogue)


def _head_curve(
    test: Rows, speed: float | None, selection: Selection, setup: Setup
) -> Callable[[Array], Array] | None:
    """The pump's head without cavitation at the test's speed: its own sweep's, or the maker's."""
    if (flow := median(test["flow"])) is None:
        return None
    labels = {point.label for point in test.points}
    pumps = selection.single_pumps
    for pump in pumps if len(pumps) == 1 else [each for each in pumps if each.label in labels]:
        rows = pump.fastest.kept.at_speed(test.reference_speed)
        fit = rows.fit("head", DEFAULT_OPTIONS)
        if isinstance(fit, Curve) and not fit.extrapolates(flow):
            slope = anchor(fit).slope(flow)
            return lambda flows: slope * flows
    maker = CatalogueCurves.from_setup(setup)
    if maker and maker.has_head and speed:
        low, high = maker.flow_range(speed)
        if low <= flow <= high:
            return lambda flows: maker.head(flows, speed)
    return None


def _cautions(tests: tuple[NpshTest, ...], speed: float | None) -> list[str]:
    done = [(test, test.found) for test in tests if isinstance(test.found, Npsh3)]
    notes: list[str] = [
        notice("npsh_flow_corrected" if found.corrected else "npsh_flow_not_corrected")
        for _test, found in done
        if abs(found.flow_change) > _NOTICEABLE_SAG
    ]
    if unstated := [name for test, _found in done for name in test.inputs.unstated]:
        notes.append(unstated_notice(unstated))
    for test, found in done:
        if (shift := test.unknown_share * found.npsh3) > found.u_npsh3 / 4:
            notes.append(assumed_npsh_notice(shift, test.inputs.keys))
            break
    low, high = NPSH_SPEED_LIMITS
    if speed and any(test.speed and not low <= test.speed / speed <= high for test, _f in done):
        notes.append(notice("npsh_speed_far_from_test"))
    return list(dict.fromkeys(notes))
