"""NPSH3 from a test at constant flow: its uncertainty, and its value at another speed or flow."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from analysis.cavitation import HEAD_DROP
from analysis.curves import Array
from analysis.outcomes import AnalysisError
from analysis.similarity import Values

#: The test speeds, over the specified one, at which ANSI/HI 14.6 converts NPSH.
NPSH_SPEED_LIMITS = (0.8, 1.2)
#: A test counts as one at a flow if it is within this share of it.
FLOW_HELD = 0.05
# With no head curve, 1 % less flow may give up to this many percent more head.
_STEEPEST = 1.5
# A known curve's correction is trusted to this share of itself.
_CORRECTION_ERROR = 0.25
# NPSH3 goes with speed to the power 2, or by agreement as little as this.
_LOWEST_EXPONENT = 1.3


class NpshFailure(StrEnum):
    TOO_FEW_POINTS = "too_few_npsh_points"
    FLOW_NOT_HELD = "flow_not_held"
    NO_DROP = "no_head_drop"
    NO_PLATEAU = "no_plateau"


@dataclass(frozen=True)
class Npsh3:
    """`bracket` holds the NPSH of the two points between which the result was interpolated.

    `u_npsh3` is a 95 % half-width. `flow_change` is the flow at the drop over that of the plateau,
    less 1; `corrected` says that a head curve took its effect out of the heads.
    """

    npsh3: float
    flow: float
    reference_head: float
    bracket: tuple[float, float]
    u_npsh3: float
    flow_change: float = 0.0
    corrected: bool = False

    def at_speed(self, ratio: float) -> "Npsh3":
        """At `ratio` times the speed: Q·α and NPSH·α². The exponent's range widens the interval.

        >>> faster = Npsh3(2.0, 0.01, 50, (1.9, 2.1), 0.1).at_speed(1.1)
        >>> round(faster.npsh3, 2), round(faster.u_npsh3, 2)
        (2.42, 0.2)
        """
        scale = ratio**2
        exponent_error = self.npsh3 * (scale - ratio**_LOWEST_EXPONENT)
        return replace(
            self,
            npsh3=self.npsh3 * scale,
            flow=self.flow * ratio,
            reference_head=self.reference_head * scale,
            bracket=(self.bracket[0] * scale, self.bracket[1] * scale),
            u_npsh3=math.hypot(self.u_npsh3 * scale, exponent_error),
        )


def npsh3(
    npsh: ArrayLike,
    head: ArrayLike,
    flow: ArrayLike,
    stages: int = 1,
    *,
    head_curve: Callable[[Array], Array] | None = None,
) -> Npsh3:
    """The NPSH (m) at which head has fallen 3 % at constant flow (ANSI/HI 14.6).

    The reference is the median head of the plateau at high NPSH. With several stages the 3 % is of
    the first stage's share. Flow must stay within 5 % down to the crossing. A flow that sags raises
    the head and hides part of the drop: `head_curve`, the pump's without cavitation, corrects that.

    The interval spans the two points around the crossing. It also holds the plateau's scatter and
    what a change of flow may still hide, but not the accuracy of the NPSH readings.

    >>> found = npsh3([8, 6, 4, 3], [50, 50, 49, 48], [0.01] * 4)
    >>> round(found.npsh3, 6), round(found.u_npsh3, 6)
    (3.5, 0.5)
    """
    table = np.column_stack([npsh, head, flow]).astype(float)
    table = table[np.isfinite(table).all(axis=1)]
    margins, read, flows = table[np.argsort(-table[:, 0])].T
    if len(read) < 3:
        raise AnalysisError(NpshFailure.TOO_FEW_POINTS, needed=3, found=len(read))
    drop = HEAD_DROP / stages
    heads = read
    if head_curve is not None:
        heads = read + head_curve(flows[:1]) - head_curve(flows)
    plateau = np.logical_and.accumulate(np.abs(heads - heads[0]) <= drop / 2 * heads[0])
    if plateau.sum() < 2:
        raise AnalysisError(NpshFailure.NO_PLATEAU)
    held_flow = float(np.median(flows[plateau]))
    if head_curve is not None:
        heads = read + head_curve(np.array([held_flow])) - head_curve(flows)
    reference = float(np.median(heads[plateau]))
    limit = reference * (1 - drop)
    last = _last_above(heads, limit)
    held = flows[: last + 2]
    if np.abs(held - np.median(held)).max() > FLOW_HELD * np.median(held):
        raise AnalysisError(NpshFailure.FLOW_NOT_HELD)
    if last == len(heads) - 1:
        raise AnalysisError(NpshFailure.NO_DROP, lowest=float(margins[-1]))
    value, (low, high) = _crossing(margins, heads, limit), margins[[last + 1, last]]

    def shift(errors: Array | float) -> float:
        return max(abs(_crossing(margins, heads + s * errors, limit) - value) for s in (-1, 1))

    changes = flows / held_flow - 1 if held_flow else np.zeros(len(flows))
    hidden = _STEEPEST * reference * changes
    if head_curve is not None:
        hidden = _CORRECTION_ERROR * (heads - read)
    change = float(np.interp(value, margins[::-1], changes[::-1]))
    # Between neighbours, a smooth fall adds little to the steps.
    scatter = 2 * 1.05 * float(np.median(np.abs(np.diff(heads[plateau]))))
    # NPSH3 itself grows with flow, at most about as its square.
    others = math.hypot(shift(hidden), shift(scatter), 2 * change * value)
    return Npsh3(
        npsh3=value,
        flow=held_flow,
        reference_head=reference,
        bracket=(float(low), float(high)),
        u_npsh3=math.hypot(max(value - low, high - value), others),
        flow_change=change,
        corrected=head_curve is not None,
    )


def _last_above(heads: Array, limit: float) -> int:
    return int(np.flatnonzero(heads > limit).max(initial=0))


def _crossing(margins: Array, heads: Array, limit: float) -> float:
    """Where the heads last fall through the limit; the lowest NPSH if they never do."""
    last = _last_above(heads, limit)
    pair = [min(last + 1, len(heads) - 1), last]
    return float(np.interp(limit, heads[pair], margins[pair]))


def npsh3_at(tests: Sequence[Npsh3], flow: float) -> tuple[float, float] | None:
    """NPSH3 and its uncertainty at a flow, from tests at one speed; None if none is near.

    A test within 5 % of the flow is used alone. Otherwise it is read between two tests, and the
    interval includes how far a curve rising as Q² would sag between them.

    >>> tests = [Npsh3(2.0, 10, 50, (2, 2), 0.1), Npsh3(4.0, 20, 40, (4, 4), 0.1)]
    >>> npsh3_at(tests, 10), npsh3_at(tests, 15)[0], npsh3_at(tests, 25)
    ((2.0, 0.1), 3.0, None)
    """
    nearest = min(tests, key=lambda test: abs(test.flow - flow), default=None)
    if nearest and abs(offset := nearest.flow / flow - 1) <= FLOW_HELD:
        return nearest.npsh3, math.hypot(nearest.u_npsh3, 2 * offset * nearest.npsh3)
    below = max((t for t in tests if t.flow < flow), key=lambda test: test.flow, default=None)
    above = min((t for t in tests if t.flow > flow), key=lambda test: test.flow, default=None)
    if below is None or above is None:
        return None
    share = (flow - below.flow) / (above.flow - below.flow)
    sag = above.npsh3 / above.flow**2 * (flow - below.flow) * (above.flow - flow)
    spread = (1 - share) * below.u_npsh3 + share * above.u_npsh3
    return (1 - share) * below.npsh3 + share * above.npsh3, math.hypot(spread, sag)


def scaled_npsh(npsh: Values, ratio: Values) -> Values:
    """An NPSH at `ratio` times the speed, by the affinity law: NPSH·α².

    >>> scaled_npsh(4.0, 0.5)
    1.0
    """
    return npsh * ratio**2


def required_npsh(points: Sequence[tuple[float, float]], ratio: float, flow: float) -> float | None:
    """A catalogue's (flow, NPSH) points at `ratio` times their speed; None beyond their ends.

    >>> required_npsh([(10, 2), (20, 4)], 0.5, 7.5), required_npsh([(10, 2), (20, 4)], 1, 25)
    (0.75, None)
    """
    flows, values = np.array(sorted(points), dtype=float).reshape(-1, 2).T
    if not len(flows) or not 0.98 * flows[0] <= flow / ratio <= 1.02 * flows[-1]:
        return None
    return scaled_npsh(float(np.interp(flow / ratio, flows, values)), ratio)


def is_within(value: float, uncertainty: float, highest: float) -> bool | None:
    """Whether an NPSH3 is at most `highest`; None if its interval holds that. It has no tolerance.

    >>> [is_within(value, 0.2, 3) for value in (2.7, 2.9, 3.3)]
    [True, None, False]
    """
    return (
        True if value + uncertainty <= highest else False if value - uncertainty > highest else None
    )
