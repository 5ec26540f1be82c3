"""Pump and efficiency curves as an EPANET input file, in a small network that solves."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.curves import Array, Curve, merge_repeats
from analysis.performance import BestPoint, rises
from daq.errors import InputError, Notice
from daq.i18n import _
from daq.study import Study
from daq.study.conversion import Conversion
from daq.study.curves import FittedSweep
from daq.study.outcomes import Absent
from daq.units import format_number

# EPANET joins points with straight lines: this many stay within 0.02 % of a parabola.
_POINTS = 41
_SECONDS = 3600
_HEAD_DECIMALS = 5


@dataclass(frozen=True)
class _Pump:
    """Points are in m³/h against m or %. The network is built to run at `duty`."""

    name: str
    head: Sequence[tuple[float, float]]
    efficiency: Sequence[tuple[float, float]]
    duty: tuple[float, float]


def epanet_text(study: Study) -> tuple[str, tuple[Notice, ...]]:
    """The file, in ASCII, and the warnings that it also carries as comments."""
    warnings: list[Notice] = []
    if isinstance(conversion := study.conversion, Absent):
        cause = _("the curves cannot be converted: {reason}").format(reason=conversion.reason)
        raise InputError(cause, file=study.results.source, code="not_converted")
    sweeps = study.curves.sweeps
    if conversion:
        sweeps, warnings = conversion.sweeps, list(conversion.notes)
    pumps = [pump for each in sweeps if (pump := _pump(each, warnings))]
    if not pumps:
        cause = "; ".join([_("there is no head curve that EPANET could use"), *warnings[:3]])
        raise InputError(cause, file=study.results.source, code="no_epanet_curve")
    results, warnings = study.results, list(dict.fromkeys(warnings))
    title = [f"pumpbench: {results.bench.sections.pump.model or results.name}"]
    if results.simulated:
        title.append(_("SIMULATED DATA: no real pump was measured"))
    sections: dict[str, list[str]] = {
        "TITLE": [_ascii(line, 79) for line in title],
        **{name: [] for name in ("JUNCTIONS", "RESERVOIRS", "PIPES", "PUMPS", "CURVES", "ENERGY")},
        "TIMES": ["Duration 0"],
        "OPTIONS": ["Units CMH", "Headloss H-W", "Accuracy 0.00001", *_gravity(study)],
        "COORDINATES": [],
    }
    for number, pump in enumerate(pumps, 1):
        for name, lines in _branch(number, pump).items():
            sections[name] += lines
    sections["CURVES"][:0] = [f"; {_ascii(text, 240)}" for text in (*title[1:], *warnings)]
    blocks = ["\n".join([f"[{name}]", *lines]) for name, lines in sections.items()]
    return "\n\n".join([*blocks, "[END]\n"]), tuple(warnings)


def _gravity(study: Study) -> list[str]:
    if isinstance(study.conversion, Conversion) and (density := study.conversion.options.density):
        return [f"Specific Gravity {density / 1000:.5f}"]
    densities = [d for p in study.results.included if (d := p.value("density"))]
    return [f"Specific Gravity {np.median(densities) / 1000:.5f}"] if densities else []


def _branch(n: int, pump: _Pump) -> dict[str, list[str]]:
    """A sump, the pump, a pipe too wide to lose any head, and an outlet at the duty's head."""
    flow, head = pump.duty
    name = _ascii(pump.name, 60)
    curves = [f";PUMP: {name}", *(f"HEAD{n} {q:.7g} {h:.{_HEAD_DECIMALS}f}" for q, h in pump.head)]
    if pump.efficiency:
        curves += [f";EFFICIENCY: {name}", *(f"EFF{n} {q:.7g} {e:.3f}" for q, e in pump.efficiency)]
    bore = max(100.0, 60 * flow**0.5)
    return {
        "JUNCTIONS": [f"J{n} 0 0"],
        "RESERVOIRS": [f"SUMP{n} 0", f"OUTLET{n} {head:.5f} ;{flow:.6g} m3/h"],
        "PIPES": [f"PIPE{n} J{n} OUTLET{n} 1 {bore:.0f} 150 0 Open"],
        "PUMPS": [f"PUMP{n} SUMP{n} J{n} HEAD HEAD{n} ;{name}"],
        "CURVES": curves,
        "ENERGY": [f"Pump PUMP{n} Efficiency EFF{n}"] if pump.efficiency else [],
        "COORDINATES": [
            f"{node}{n} {100 * x} {-50 * n}" for x, node in enumerate(("SUMP", "J", "OUTLET"))
        ],
    }


def _pump(fitted: FittedSweep, warnings: list[Notice]) -> _Pump | None:
    name, head = fitted.sweep.name, fitted.fits.get("head")

    def warn(code: str, words: str) -> None:
        warnings.append(Notice(f"{name}: {words}", code=code))

    if not isinstance(head, Curve):
        why = head.reason if isinstance(head, Absent) else _("there is no head")
        warn("epanet_curve_not_written", _("not written: {reason}").format(reason=why))
        return None
    flows = _falling(head, _flows(head))
    if len(flows) > 1:
        flows = _falling(head, np.linspace(flows[0], flows[-1], _POINTS))
    if len(flows) < 4:
        warn(
            "epanet_curve_not_written",
            _("not written: {reason}").format(reason=_("its head does not fall with flow")),
        )
        return None
    if rises(head):
        words = _(
            "EPANET rejects a head that rises with flow, so that part is left out; "
            "the curve is written from {low} to {high} m³/h"
        )
        low, high = (format_number(_SECONDS * flow) for flow in (flows[0], flows[-1]))
        warn("epanet_rising_head", words.format(low=low, high=high))
    if len(merge_repeats(head.x, head.y)[0]) == 3:
        words = _(
            "EPANET would fit its own H = A − B·Q^C to three points, so {count} points of "
            "our curve are written instead"
        )
        warn("epanet_three_points", words.format(count=len(flows)))
    best = fitted.best
    usable = isinstance(best, BestPoint) and flows[1] <= best.flow <= flows[-1]
    duty = best.flow if isinstance(best, BestPoint) and usable else float(flows[len(flows) // 2])
    points = _pairs(flows, head.at(flows))
    return _Pump(name, points, _efficiency(fitted, warnings), (_SECONDS * duty, head(duty)))


def _flows(curve: Curve, count: int = 1001) -> Array:
    low, high = curve.valid_range
    return np.linspace(max(low, 0.0), high, count)


def _falling(head: Curve, flows: Array) -> Array:
    """The flows whose head, as written, is above every later one, up to the lowest head."""
    heads = head.at(flows).round(_HEAD_DECIMALS)
    peak = int(np.argmax(heads))
    end = peak + int(np.argmin(heads[peak:])) + 1
    later = np.append(np.maximum.accumulate(heads[:end][::-1])[::-1][1:], -np.inf)
    return flows[:end][(heads[:end] > later) & (heads[:end] >= 0)]


def _efficiency(fitted: FittedSweep, warnings: list[Notice]) -> list[tuple[float, float]]:
    """EPANET's efficiency is from wire to water."""
    curve = fitted.fits.get("overall_efficiency")
    if not isinstance(curve, Curve):
        curve = fitted.fits.get("pump_efficiency")
        if not isinstance(curve, Curve):
            words = _("there is no efficiency curve, so EPANET will assume its own efficiency")
            warnings.append(Notice(f"{fitted.sweep.name}: {words}", code="epanet_no_efficiency"))
            return []
        words = _("the efficiency is the pump's alone, so EPANET's energy lacks the motor's losses")
        warnings.append(Notice(words, code="epanet_pump_efficiency"))
    flows = _flows(curve, _POINTS)
    percents = 100 * curve.at(flows)
    if percents.max() > 100:
        words = _("the efficiency passes 100 %, where EPANET will take 100 %; check the readings")
        warnings.append(Notice(f"{fitted.sweep.name}: {words}", code="epanet_efficiency_over_100"))
    return _pairs(flows, np.maximum(percents, 0))


def _pairs(flows: Array, values: Array) -> list[tuple[float, float]]:
    return list(zip((_SECONDS * flows).tolist(), values.tolist(), strict=True))


def _ascii(text: str, longest: int) -> str:
    """One line that reads alike in every code page, and opens no section or comment."""
    spelled = unicodedata.normalize("NFKD", text.replace("−", "-").replace("·", "*"))
    letters = spelled.encode("ascii", "ignore").decode().replace(";", ",")
    return " ".join(re.sub(r"[^ -~]|[\[\]]", " ", letters).split())[:longest]
