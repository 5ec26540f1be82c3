"""Fitting the calibrated model to many subsets of the points at once.

The cost is Σ (n/2)·ln(floor² + mean r²) over the kinds of reading, plus |z|²/2. So each kind is
weighted by its own scatter, and what the data leave open stays at the plate's value. The steps are
Levenberg-Marquardt's, written here because scipy would take the subsets one by one, too slowly to
refit without each point while a test runs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.calibration.laws import Array, Duties, Model

Mask = NDArray[np.bool_]

# No reading is trusted beyond these: active and shaft power as fractions, slip in rpm.
_POWER_FLOOR = 0.003
_SLIP_FLOOR = 1.0
# Nor does torque follow slip better than this share of the rated one: the rotor warms up.
_SLIP_LAW_FLOOR = 0.05
_STEP = 1e-6
_SETTLED = 1e-4
_MOST_STEPS = 200
_CELLS_AT_ONCE = 6000


class Fits(NamedTuple):
    """A row for each subset. `information` is JᵀWJ, from the data alone. The lower `score`,
    −ln(evidence) by Laplace's approximation, the better the law, its complexity allowed for."""

    z: Array
    information: Array
    score: Array


def fit(model: Model, duties: Duties, subsets: Mask, start: Array) -> Fits:
    """Fit each row of `subsets`, which marks the points to use, from the same `start`."""
    rows = max(_CELLS_AT_ONCE // subsets.shape[1], 1)
    parts = [
        _Problem(model, duties).solve(subsets[first : first + rows], start)
        for first in range(0, len(subsets), rows)
    ]
    return Fits(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class _Problem:
    def __init__(self, model: Model, duties: Duties) -> None:
        self._model, self._duties = model, duties
        readings = {"active": duties.active_power, "slip": duties.slip, "shaft": duties.shaft_power}
        self._kinds = {kind: read for kind, read in readings.items() if np.isfinite(read).any()}
        rated_slip = line.rated_slip_speed if (line := model.plate.slip_line) else 0.0
        self._slip_floor = max(_SLIP_FLOOR, _SLIP_LAW_FLOOR * rated_slip)
        self._read = np.isfinite(list(self._kinds.values()))

    def solve(self, subsets: Mask, start: Array) -> Fits:
        used = (subsets[:, None, :] & self._read).astype(np.float64)
        z = np.tile(start, (len(used), 1))
        identity = np.eye(start.size)
        information = np.zeros((len(z), *identity.shape))
        damping = np.zeros(len(z))
        # All subsets start from one place, so their first derivatives are found once.
        residuals, jacobian = self._linearize(z[:1])
        cost = self._cost(z, residuals, used)
        live = np.arange(len(z))
        for _ in range(_MOST_STEPS):
            weights = used[live] / _variances(residuals, used[live])[..., None]
            weighted = jacobian * weights.reshape(len(live), 1, -1)
            information[live] = weighted @ jacobian.swapaxes(1, 2)
            gradient = weighted @ residuals.reshape(len(residuals), -1, 1) + z[live, :, None]
            curvature = information[live] + identity * (1 + damping[live, None, None])
            step = -np.linalg.solve(curvature, gradient)[..., 0]
            promised = -(step * gradient[..., 0]).sum(axis=1)
            trial = z[live] + step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1.0)
            trial_cost = self._cost(trial, self._residuals(trial), used[live])
            gain = cost[live] - trial_cost
            better = gain > 0
            z[live[better]], cost[live[better]] = trial[better], trial_cost[better]
            damping[live] = np.where(gain > promised / 8, damping[live] / 5, damping[live] * 4 + 1)
            live = live[promised > _SETTLED]
            if not live.size:
                break
            residuals, jacobian = self._linearize(z[live])
        return Fits(z, information, cost + np.linalg.slogdet(information + identity)[1] / 2)

    def _residuals(self, z: Array) -> Array:
        """By trial, kind of reading and point, in units of that kind's floor."""
        powers = self._model.powers(z, self._duties)
        residuals = np.empty((len(z), *self._read.shape))
        for row, (kind, read) in enumerate(self._kinds.items()):
            modelled = getattr(powers, kind)
            if kind == "slip":
                residuals[:, row] = (modelled - read) / self._slip_floor
            else:
                residuals[:, row] = np.log(modelled / read) / _POWER_FLOOR
        residuals[:, ~self._read] = 0.0
        return residuals

    def _linearize(self, z: Array) -> tuple[Array, Array]:
        trials, size = z.shape
        offsets = np.vstack([np.zeros(size), _STEP * np.eye(size)])
        moved = self._residuals((z[:, None] + offsets).reshape(-1, size))
        moved = moved.reshape(trials, size + 1, -1)
        return moved[:, 0].reshape(trials, *self._read.shape), (moved[:, 1:] - moved[:, :1]) / _STEP

    @staticmethod
    def _cost(z: Array, residuals: Array, used: Array) -> Array:
        misfit = used.sum(axis=2) * np.log(_variances(residuals, used))
        return np.asarray((misfit.sum(axis=1) + (z * z).sum(axis=1)) / 2)


def _variances(residuals: Array, used: Array) -> Array:
    return np.asarray(1 + (used * residuals**2).sum(axis=2) / np.maximum(used.sum(axis=2), 1))
