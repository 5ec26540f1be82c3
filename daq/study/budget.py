"""Where the uncertainty of the main result comes from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.flags import Flag
from daq.bench import Bench
from daq.i18n import N_, _
from daq.report.display import Display, Heading
from daq.report.elements import Fact, Section
from daq.study.outcomes import Absent, plain
from daq.study.selection import Selection
from daq.units import quantity_name

_SETUP = {
    "suction_bore": N_("Suction bore"),
    "discharge_bore": N_("Discharge bore"),
    "height_difference": N_("Height between the gauges"),
}


@dataclass(frozen=True)
class Budget:
    """At the most efficient point of the fastest curve; `shares` of the variance, largest first."""

    point: int
    quantity: str
    value: float
    uncertainty: float
    shares: Mapping[str, float]
    improve: str
    instrument: str
    unstated: tuple[str, ...]

    @staticmethod
    def of(selection: Selection, bench: Bench) -> "Budget | Absent":
        rows = selection.families[0].fastest.kept if selection.families else selection.kept
        estimated = rows.flagged(Flag.SHAFT_POWER_ESTIMATED)
        names = [*([] if estimated else ["pump_efficiency"]), "overall_efficiency"]
        for name in (*names, "hydraulic_power", "head"):
            known = rows.where(rows.uncertainty(name) > 0)
            if known:
                point = known.points[int(np.argmax(known[name]))]
                result, shares = point.result, point.result.budget[name]
                largest = max(shares, key=shares.__getitem__)
                channel = bench.sections.channels.get(largest)
                figures = result.values[name], result.uncertainties[name], shares
                unstated = tuple(sorted(result.partial.get(name, ())))
                instrument = channel.description if channel else ""
                return Budget(point.number, name, *figures, largest, instrument, unstated)
        return Absent(_("the bench states no accuracy for its channels"))

    def json(self) -> Any:
        return plain(self)

    def section(self, display: Display) -> Section:
        improve = _input_name(self.improve) + (f" ({self.instrument})" if self.instrument else "")
        facts = (
            Fact(_("Point"), self.point),
            display.fact(self.quantity, self.value),
            display.fact(self.quantity, self.uncertainty, _("Uncertainty, 95 %")),
            Fact(_("Improve first"), improve),
        )
        headings: list[Heading] = [(_("Input"), None), (_("Share of the variance"), "motor_load")]
        rows = [(_input_name(name), share) for name, share in self.shares.items()]
        notes = []
        if self.unstated:
            names = ", ".join(map(_input_name, self.unstated))
            notes.append(_("Not counted, as no accuracy is stated: {names}.").format(names=names))
        title = _("Uncertainty budget")
        table = display.table(title, headings, rows)
        return Section("budget", title, facts, (table,), notes=tuple(notes))


def _input_name(name: str) -> str:
    parts = (_(_SETUP[part]) if part in _SETUP else quantity_name(part) for part in name.split("+"))
    return " + ".join(parts)
