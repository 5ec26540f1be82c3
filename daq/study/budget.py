"""The uncertainty budget: each input's share in the main result's uncertainty."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.flags import Flag
from daq.bench import Bench
from daq.results.accuracy import is_scatter_only
from daq.study.json_form import json_object
from daq.study.outcomes import Absent, absent
from daq.study.selection import Selection


@dataclass(frozen=True)
class Budget:
    """The uncertainty at the most efficient point of the fastest curve.

    `shares` are each input's share of the variance, largest first. With `is_scatter_only`, no
    reading behind it has a stated accuracy.
    """

    point: int
    quantity: str
    value: float
    uncertainty: float
    shares: Mapping[str, float]
    improve: str
    instrument: str
    unstated: tuple[str, ...]
    is_scatter_only: bool = False

    @staticmethod
    def of(selection: Selection, bench: Bench) -> "Budget | Absent":
        rows = selection.curve_sets[0].fastest.kept if selection.curve_sets else selection.kept
        estimated = rows.flagged(Flag.SHAFT_POWER_ESTIMATED)
        names = [*([] if estimated else ["pump_efficiency"]), "overall_efficiency"]
        for name in (*names, "hydraulic_power", "head"):
            known = rows.where(rows.uncertainty(name) > 0)
            if known:
                point = known.points[int(np.argmax(known[name]))]
                result, shares = point.result, point.result.budget[name]
                largest = max(shares, key=shares.__getitem__)
                channel = bench.sections.channels.get(largest)
                return Budget(
                    point=point.number,
                    quantity=name,
                    value=result.values[name],
                    uncertainty=result.uncertainties[name],
                    shares=shares,
                    improve=largest,
                    instrument=channel.description if channel else "",
                    unstated=tuple(sorted(result.partial.get(name, ()))),
                    is_scatter_only=is_scatter_only([point], name),
                )
        return absent("no_accuracy")

    def json(self) -> Any:
        return json_object(
            self,
            "point",
            "quantity",
            "value",
            "uncertainty",
            "shares",
            "improve",
            "instrument",
            "unstated",
        )
