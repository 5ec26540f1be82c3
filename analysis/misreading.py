"""Weigh, for each reading of a short sweep, the odds that it is wrong by over a tenth.

Each curve is a Gaussian process: a parabola, plus waves, scatter, a hook at shut-off and a steep
end, each of unknown size. Bayes' rule compares "nothing is wrong" with "this one reading is". A
wrong flow is tried at every other flow, where head and power must both fit and the spacing of the
points must be likely. Efficiency is worked out from these readings, so it adds no evidence.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, softmax

from analysis.curves import Array

# Standard deviations, as shares of the curve's usual value, and how common each is.
_WAVES = {0.005: 0.4, 0.03: 0.35, 0.13: 0.25}
_SCATTERS = {0.008: 0.7, 0.017: 0.22, 0.04: 0.08}
_HOOKS = {0.0: 0.92, 0.08: 0.08}
# A steep end lowers the curve by about `_DROP` · (Q / largest Q) ** exponent. 0 stands for none.
_HEAD_ENDS = {0: 0.6, 4: 0.15, 8: 0.15, 30: 0.1}
_POWER_ENDS = {0: 0.93, 8: 0.04, 30: 0.03}
_DROP = 0.25
_PARABOLA = np.array([1.0, 0.7, 0.4])
# As shares of the largest flow.
_WAVELENGTH, _HOOK_LENGTH, _SHUT = 0.36, 0.08, 0.02
# The errors that are told, as the logarithm of a ratio; smaller ones are the sweep's roughness.
_SMALLEST_ERROR = 0.12
# How often a reading is wrong, and how often it is a little rough.
_WRONG, _ROUGH = 0.01, 0.015
# Even spacing: how far points stray from it, in steps, and how common that is.
_EVEN = {0.05: 0.2, 0.17: 0.4}
# Any point may be put elsewhere on purpose, so its place alone never accuses it.
_ELSEWHERE = 0.1
_TARGET_MISS = 0.04
_SMALLEST_SCALE = 0.3
_NEVER = 1e-40


@dataclass(frozen=True)
class Misreading:
    """A reading that may be wrong, the probability of that, and its likeliest true value."""

    row: int
    quantity: str
    probability: float
    expected: float


def misreadings(flow: Array, readings: Mapping[str, Array], targets: Array) -> list[Misreading]:
    """Every reading of every row, the flows too, with the probability that it is wrong.

    The flows are in rising order, and no reading is NaN. `targets` are the flows that a plan
    asked for, or NaN. At most one reading is taken to be wrong.
    """
    count = len(flow)
    others = np.array([np.delete(np.arange(count), row) for row in range(count)])
    tried, widths = _flows_to_try(flow, flow[others])
    # The first column is the flow as read.
    places = np.column_stack([flow, tried])
    fits = _spacing(flow[others], places, targets)
    fits /= fits[:, :1]
    shares = np.hstack([flow[others], places]) / flow[-1]
    odds: list[tuple[int, str, float, float]] = []
    sound = 1.0
    for name, values in readings.items():
        curve = _Curve(values, others, shares, _HEAD_ENDS if name == "head" else _POWER_ENDS)
        fits *= curve.moved()
        wrong, rough, expected = curve.misread()
        odds += [(row, name, wrong[row], expected[row]) for row in range(count)]
        sound += rough.sum()
    read = np.maximum(flow, 1e-3 * flow[-1])[:, None]
    errors = np.abs(np.log(read / tried))
    # A shut valve is not misread.
    weights = fits[:, 1:] * widths / read * (read > _SHUT * flow[-1])
    told = weights * _wrong_density(errors) * (errors > _SMALLEST_ERROR)
    sound += (weights * _rough_density(errors)).sum()
    odds += [(row, "flow", told[row].sum(), tried[row, told[row].argmax()]) for row in range(count)]
    total = sound + sum(each[2] for each in odds)
    return [Misreading(row, name, float(p / total), float(value)) for row, name, p, value in odds]


def _wrong_density(error: Array) -> Array:
    """Errors go either way, and large ones are rarer than small."""
    return _WRONG * _SMALLEST_ERROR / (_SMALLEST_ERROR + np.maximum(error, _SMALLEST_ERROR)) ** 2


def _rough_density(error: Array, doubt: Array | float = 0.0) -> Array:
    return _ROUGH * _normal(error, np.hypot(doubt, _SMALLEST_ERROR / 2))


def _normal(miss: Array, deviation: Array | float) -> Array:
    return np.asarray(np.exp(-0.5 * (miss / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi)))


def _flows_to_try(flow: Array, others: Array) -> tuple[Array, Array]:
    """For each row, true flows within the others' range, closest together near its own."""
    low, high = np.maximum(others[:, :1], 1e-3 * flow[-1]), others[:, -1:]
    near = flow[:, None] * np.exp(np.linspace(-0.4, 0.4, 33))
    tried = np.sort(
        np.hstack([np.clip(near, low, high), low + (high - low) * np.linspace(0, 1, 31)])
    )
    return tried, np.gradient(tried, axis=1)


def _spacing(others: Array, places: Array, targets: Array) -> Array:
    """The probability density of the sweep's flows, with each row at each of its places."""
    count = len(places)
    beside = np.broadcast_to(others[:, None], (*places.shape, count - 1))
    flows = np.sort(np.concatenate([beside, places[..., None]], axis=2))
    step = (flows[..., -1] - flows[..., 0]) / (count - 1)
    strays = ((flows - flows[..., :1]) / step[..., None] - np.arange(count))[..., 1:-1]
    density = (1 - sum(_EVEN.values())) * _normal(strays, 0.25 * np.sqrt(count)).prod(axis=2)
    for deviation, share in _EVEN.items():
        each = (1 - _ELSEWHERE) * _normal(strays, deviation) + _ELSEWHERE * _normal(strays, 1.0)
        density += share * each.prod(axis=2)
    # So no place is over a hundred times less likely than the best.
    density = np.maximum(density, _ELSEWHERE**2 * density.max(axis=1, keepdims=True)) + _NEVER
    top = others[:, -1:]
    aimed = _normal(places - targets[:, None], _TARGET_MISS * np.hypot(targets[:, None], 0.2 * top))
    aimed = (1 - _ELSEWHERE) * aimed + _ELSEWHERE * (count - 1) / top / 2
    return np.where(np.isfinite(targets)[:, None], aimed, density)


class _Curve:
    """What the other rows predict for each row's reading, at each of its places.

    The arrays' axes are the row, the kind of curve, and then the other rows or the places.
    """

    def __init__(
        self, values: Array, others: NDArray[np.intp], shares: Array, ends: Mapping[int, float]
    ) -> None:
        """`shares` has, for each row, the others' flows and then its places, over the largest."""
        self.usual = float(np.median(np.abs(values)))
        self.read = values / self.usual
        known, size = others.shape[1], np.maximum(np.abs(self.read), _SMALLEST_SCALE)
        tables = _WAVES, _SCATTERS, _HOOKS, ends
        waves, scatter, hook, exponent = np.array(list(product(*tables))).T[..., None]
        prior = np.prod(list(product(*(table.values() for table in tables))), axis=1)

        powers = _PARABOLA * shares[..., None] ** np.arange(3)
        gaps = (shares[:, :known, None] - shares[:, None]) / _WAVELENGTH
        end = np.where(exponent > 0, _DROP * shares[:, None] ** exponent, 0.0)
        start = hook * np.exp(-np.abs(shares[:, None]) / _HOOK_LENGTH)
        covariance = (
            (powers[:, :known] @ powers.swapaxes(1, 2))[:, None]
            + waves[..., None] ** 2 * np.exp(-0.5 * gaps**2)[:, None]
            + end[..., :known, None] * end[..., None, :]
            + start[..., :known, None] * start[..., None, :]
        )
        own = (powers**2).sum(axis=2)[:, None] + waves**2 + end**2 + start**2
        noise = np.eye(known) * ((scatter * size[others][:, None]) ** 2)[..., None]
        among, across = covariance[..., :known] + noise, covariance[..., known:]

        inverse = np.linalg.inv(among)
        misses = self.read[others][:, None] - 1 + end[..., :known]
        pulls = misses[..., None, :] @ inverse
        self.mean = 1 - end[..., known:] + (pulls @ across)[..., 0, :]
        variance = own[..., known:] - ((inverse @ across) * across).sum(axis=2)
        self.deviation = np.sqrt(variance + (scatter * size[:, None, None]) ** 2)
        misfit = (misses * pulls[..., 0, :]).sum(axis=2) + np.linalg.slogdet(among)[1]
        self.weights = softmax(np.log(prior) - misfit / 2, axis=1)
        each = _normal(self.read[:, None, None] - self.mean, self.deviation)
        self.density: Array = (self.weights[..., None] * each).sum(axis=1) + _NEVER

    def moved(self) -> Array:
        """How many times likelier the readings are with each row at each place than as read."""
        return self.density / self.density[:, :1]

    def misread(self) -> tuple[Array, Array, Array]:
        """For each row: the odds that its reading is wrong, or only rough; and its true value."""
        mean, read = self.mean[..., 0], self.read[:, None]
        scale = np.maximum((np.abs(mean) + np.abs(read)) / 2, _SMALLEST_SCALE)
        error, doubt = np.abs(read - mean) / scale, self.deviation[..., 0] / scale
        weights = self.weights / scale / self.density[:, :1]
        wrong = weights * _wrong_density(error) * ndtr((error - _SMALLEST_ERROR) / doubt)
        rough = weights * _rough_density(error, doubt)
        return wrong.sum(axis=1), rough.sum(axis=1), self.usual * (self.weights * mean).sum(axis=1)
