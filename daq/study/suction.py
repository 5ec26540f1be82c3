"""The friction in the suction line that the suction gauge implies."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.inputs import Setup
from analysis.pipes import Pipe, SuctionFriction, suction_friction
from analysis.suction import vacuum_head, viscosity
from daq.bench import Bench
from daq.results import Point
from daq.study.json_form import json_object
from daq.study.outcomes import Absent, absent
from daq.study.rows import median
from daq.study.selection import Selection


@dataclass(frozen=True)
class SuctionLine:
    """The friction in the suction line, at each point by its number.

    `factor` and `relative_roughness` are medians of the upper half of the flows, where loss shows.
    """

    equivalent_length: float
    points: Mapping[int, SuctionFriction]
    factor: float | None
    relative_roughness: float | None

    @staticmethod
    def of(selection: Selection, bench: Bench) -> "SuctionLine | Absent":
        line, setup = bench.sections.suction_line, bench.setup
        if line is None:
            return absent("no_suction_line")
        if not (bore := line.bore or setup.taps.suction_bore):
            return absent("no_suction_bore")
        pipe = Pipe(**line.model_dump(exclude={"lift", "bore"}), bore=bore)
        points = {}
        for point in selection.kept.delivering().points:
            flow, vacuum = point.value("flow"), _vacuum_head(point, setup)
            if flow and flow > 0 and vacuum is not None:
                nu = viscosity(setup, point.value("temperature"))
                points[point.number] = suction_friction(
                    pipe, flow, vacuum, line.lift, nu, setup.gravity
                )
        if not points:
            return absent("no_suction_pressure")
        largest = max(each.reynolds for each in points.values())
        upper = [each for each in points.values() if each.reynolds > largest / 2]
        factor = median(np.array([each.factor for each in upper], dtype=float))
        roughness = median(np.array([each.relative_roughness for each in upper], dtype=float))
        return SuctionLine(pipe.equivalent_length, points, factor, roughness)

    def json(self) -> Any:
        points = [
            {
                "number": number,
                **json_object(each, "loss", "reynolds", "factor", "relative_roughness"),
            }
            for number, each in self.points.items()
        ]
        return {
            "equivalent_length": self.equivalent_length,
            "points": points,
            **json_object(self, "factor", "relative_roughness"),
        }


def _vacuum_head(point: Point, setup: Setup) -> float | None:
    reading, density = point.value("suction_pressure"), point.value("density")
    if reading is None or not density:
        return None
    return vacuum_head(
        reading,
        setup.taps.suction_reference,
        density=density,
        atmosphere=point.value("atmospheric_pressure") or setup.atmospheric_pressure,
        gravity=setup.gravity,
    )
