"""A simulated pump: its curves at one speed, carried to others by the affinity laws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

Array = NDArray[np.float64]
Curve = Callable[[Array], Array]

_INTERVALS = 1000
# Shares of the best flow: where an efficiency curve is first believed, where power may no longer
# fall, and where the curve is last believed.
_TRUSTED = (0.25, 1.15, 1.5)
_LEAST_SHUT_OFF_POWER = 0.3
# n·√Q/NPSH^0.75 in rpm, m³/s and m, as usual for an end-suction pump.
_SUCTION_SPECIFIC_SPEED = 200.0


@dataclass(frozen=True, repr=False)
class PumpCurve:
    """Heads and shaft powers at `speed`, at even flows from shut-off to `runout` (no head).

    Powers are per unit of specific weight ρg. `best_npsh` is NPSH3 at the best flow.
    """

    speed: float
    runout: float
    best_flow: float
    best_npsh: float
    heads: tuple[float, ...]
    powers: tuple[float, ...]

    @classmethod
    def tabulate(cls, speed: float, head: Curve, efficiency: Curve, limit: float) -> "PumpCurve":
        """From functions of flow. A head still positive at `limit` is brought to zero there."""
        flows = np.linspace(0, _runout(head, limit), _INTERVALS + 1)
        heads = np.maximum(head(flows), 0)
        heads -= heads[-1] * np.clip(5 * flows / flows[-1] - 4, 0, 1) ** 2
        efficiencies = efficiency(flows)
        best = 50 + int(np.argmax(efficiencies[50:900]))
        if heads[0] <= 0 or not 0 < efficiencies[best] < 1:
            raise ValueError("a pump needs a head at shut-off and an efficiency between 0 and 1")
        powers = _physical_powers(flows * np.maximum(heads, 0), efficiencies, best)
        best_flow = float(flows[best])
        npsh = (speed * math.sqrt(best_flow) / _SUCTION_SPECIFIC_SPEED) ** (4 / 3)
        tables = tuple(heads.tolist()), tuple(powers.tolist())
        return cls(speed, float(flows[-1]), best_flow, npsh, *tables)

    @classmethod
    def dimensionless(
        cls,
        speed: float,
        impeller: float,
        head: Sequence[float],
        efficiency: Sequence[float] | float = 0.7,
        *,
        stages: int = 1,
        gravity: float = 9.81,
    ) -> "PumpCurve":
        """From polynomials in λQ = Q/(D³ω), constant first, of λH = gH/(D²ω²) and efficiency.

        A lone number for `efficiency` is the best one.
        """
        omega = speed * math.pi / 30
        flow_scale = impeller**3 * omega
        head_scale = stages * (impeller * omega) ** 2 / gravity

        def heads(flows: Array) -> Array:
            return np.asarray(head_scale * Polynomial(head)(flows / flow_scale))

        def efficiencies(flows: Array) -> Array:
            if isinstance(efficiency, int | float):
                return _parabola(0.55 * flows[-1], efficiency)(flows)
            return np.asarray(Polynomial(efficiency)(flows / flow_scale))

        return cls.tabulate(speed, heads, efficiencies, limit=0.3 * flow_scale)

    @classmethod
    def through(
        cls,
        speed: float,
        heads: Sequence[tuple[float, float]],
        efficiency: Sequence[tuple[float, float]] | float = 0.7,
    ) -> "PumpCurve":
        """Through (flow, head) points, with (flow, efficiency) points or the best efficiency."""
        from scipy.interpolate import PchipInterpolator

        points = sorted(dict(heads).items())
        last_flow, last_head = points[-1]
        if last_flow <= 0:
            raise ValueError("a pump needs a point with some flow")
        if points[0][0] > 0:
            points.insert(0, (0.0, _shut_off_head(points)))
        if last_head > 0:
            fall = (points[-2][1] - last_head) / (last_flow - points[-2][0])
            points.append((last_flow + last_head / max(fall, 2 * last_head / last_flow), 0.0))
        spline = PchipInterpolator(*np.array(points).T)
        if isinstance(efficiency, int | float):
            efficiencies = _parabola(0.7 * last_flow, efficiency)
        else:
            efficiencies = _fitted_efficiency(efficiency)
        return cls.tabulate(speed, lambda flows: spline(flows), efficiencies, points[-1][0])

    @classmethod
    def for_duty(cls, speed: float, flow: float, head: float, efficiency: float) -> "PumpCurve":
        """A usual radial pump with this best point; it shuts off 25 % above that head."""

        def heads(flows: Array) -> Array:
            return head * (1.25 - 0.25 * (flows / flow) ** 2)

        return cls.tabulate(speed, heads, _parabola(flow, efficiency), limit=3 * flow)

    def worn(self, head: float, efficiency: float) -> "PumpCurve":
        """The pump that keeps these shares of its head and its efficiency."""
        return replace(
            self,
            heads=tuple(value * head for value in self.heads),
            powers=tuple(value * head / efficiency for value in self.powers),
        )

    def head(self, flow: float, speed: float) -> float:
        """Without cavitation. Past runout the pump is a resistance, so its head is negative."""
        ratio = speed / self.speed
        if flow >= self.runout * ratio:
            return self.heads[0] * (ratio**2 - (flow / self.runout) ** 2)
        return ratio**2 * _look_up(self.heads, flow / ratio / self.runout)

    def shaft_power(self, flow: float, speed: float, specific_weight: float) -> float:
        ratio = speed / self.speed
        if ratio <= 0:
            return 0.0
        return specific_weight * ratio**3 * _look_up(self.powers, flow / ratio / self.runout)

    def npsh3(self, flow: float, speed: float) -> float:
        """The NPSH at which the head has fallen by 3 %."""
        ratio = speed / self.speed
        return self.best_npsh * (0.4 * ratio**2 + 0.6 * (flow / self.best_flow) ** 2)

    def head_kept(self, flow: float, speed: float, npsh: float) -> float:
        """The share of the head that cavitation leaves: 0.97 at NPSH3, then falling steeply."""
        required = self.npsh3(flow, speed)
        return float(0.97 ** ((required / npsh) ** 8)) if npsh > required / 4 else 0.0


def _look_up(table: tuple[float, ...], share: float) -> float:
    position = min(share, 1.0) * _INTERVALS
    index = min(int(position), _INTERVALS - 1)
    return table[index] + (table[index + 1] - table[index]) * (position - index)


def _runout(head: Curve, limit: float) -> float:
    """Where the head first reaches zero, or its lowest point if it never does."""
    flows = np.linspace(0, limit, 20 * _INTERVALS)
    heads = head(flows)
    spent = np.flatnonzero(heads <= 0)
    return float(flows[spent[0] if spent.size else np.argmin(heads)]) or limit


def _physical_powers(useful: Array, efficiencies: Array, best: int) -> Array:
    """QH/η where the fit is believed. A fit alone would need no power at shut-off or runout."""
    powers = useful / np.maximum(efficiencies, 0.05 * efficiencies[best])
    low, level, high = (min(round(share * best), 950) for share in _TRUSTED)
    tangent = powers[low] - low * (powers[low + 1] - powers[low])
    shut_off = max(tangent, _LEAST_SHUT_OFF_POWER * powers[best])
    powers[:low] = np.linspace(shut_off, powers[low], low, endpoint=False)
    powers[high:] = powers[high]
    powers[level:] = np.maximum.accumulate(powers[level:])
    return np.asarray(np.maximum(powers, useful / efficiencies[best]))


def _parabola(best_flow: float, best: float) -> Curve:
    return lambda flows: np.asarray(best * flows / best_flow * (2 - flows / best_flow))


def _shut_off_head(points: Sequence[tuple[float, float]]) -> float:
    """Continue H = A − BQ² from the first two points."""
    if len(points) == 1:
        return 1.25 * points[0][1]
    (near, high), (far, low) = points[:2]
    return high + max(high - low, 0) * near**2 / (far**2 - near**2)


def _fitted_efficiency(points: Sequence[tuple[float, float]]) -> Curve:
    """η = eQ + fQ², or the parabola on the best point if that fit has no peak below 1."""
    flows, values = np.array(points).T
    share = flows / flows.max()
    (rise, bend), *_rest = np.linalg.lstsq(np.column_stack([share, share**2]), values)
    if bend < 0 < rise and -(rise**2) / (4 * bend) < 1:
        return _parabola(-rise / (2 * bend) * flows.max(), -(rise**2) / (4 * bend))
    return _parabola(flows[values.argmax()], values.max())
