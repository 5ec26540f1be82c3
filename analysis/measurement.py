"""The mean of a channel's samples, with its uncertainty (GUM, JCGM 100:2008)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis import checks
from analysis.coverage import Component, expand

# Fewer samples say nothing about their own correlation, and are taken as independent.
_FEWEST_FOR_CORRELATION = 8
_FEWEST_FOR_FOURIER = 500
_HIGHEST_CORRELATION = 0.999
_TRIAL_LAGS = 1 - np.geomspace(1, 1 - _HIGHEST_CORRELATION, 30)
# A correlation is contradicted if another is this much likelier, in ln: a test at about 1 %.
_CONTRADICTED = 3.3


@dataclass(frozen=True, slots=True)
class Accuracy:
    """An instrument's limits of error, ±(of_reading·|x| + absolute), and the step of its display.

    Attributes:
        of_reading: The share of the reading, a fraction: 1 % is 0.01.
        absolute: The fixed part, in the reading's unit.
        resolution: The display's step, in the reading's unit.

    >>> Accuracy(of_reading=0.01, absolute=2).limit(300)
    5.0
    """

    of_reading: float = 0.0
    absolute: float = 0.0
    resolution: float = 0.0

    def __post_init__(self) -> None:
        check = checks.not_negative
        checks.check_fields(self, of_reading=check, absolute=check, resolution=check)

    def limit(self, value: float) -> float:
        """The limit of error of this reading, in its unit."""
        return self.of_reading * abs(value) + self.absolute

    @property
    def is_stated(self) -> bool:
        """Whether any of the three is given."""
        return bool(self.of_reading or self.absolute or self.resolution)


@dataclass(frozen=True, slots=True)
class Measurement:
    """A reading: a mean and its uncertainties. `Measurement(x)` is a bare figure with none.

    Attributes:
        value: The mean, in internal units.
        count: How many samples it is the mean of.
        accuracy: The instrument's limits of error.
        deviation: The standard deviation of the samples.
        scatter_uncertainty: The standard uncertainty that their scatter gives the mean.
        degrees_of_freedom: Those of the scatter.
        instrument: Pressures that name the same one were read with one sensor, and share its error.

    Source: GUM, JCGM 100:2008.

    >>> round(Measurement(100, accuracy=Accuracy(absolute=1)).expanded, 2)
    0.95
    """

    value: float
    count: int = 1
    accuracy: Accuracy = Accuracy()
    deviation: float = 0.0
    scatter_uncertainty: float = 0.0
    degrees_of_freedom: float = math.inf
    instrument: str = ""

    def __post_init__(self) -> None:
        # A table makes one for every cell, so the usual case is passed at once.
        if type(self.value) is not float or type(self.accuracy) is not Accuracy:
            checks.check_fields(self, value=checks.real)
            checks.instance(self.accuracy, Accuracy, "accuracy")
        if self.count < 1 or min(self.deviation, self.scatter_uncertainty) < 0:
            raise ValueError("count must be 1 or more, and the scatter must not be negative")

    @property
    def instrument_uncertainty(self) -> float:
        """The limit of error over √3. Averaging does not reduce it."""
        return self.accuracy.limit(self.value) / math.sqrt(3)

    @property
    def resolution_uncertainty(self) -> float:
        """q/√12 for a still display, fading as exp(−2π²σ²/q²) once noise σ spans its steps.

        Rounding then averages out and is already part of the scatter.
        """
        step = self.accuracy.resolution
        if not step:
            return 0.0
        steps = min(self.deviation / step, 10.0)
        return step / math.sqrt(12) * math.exp(-2 * math.pi**2 * max(steps**2 - 1 / 12, 0.0))

    @property
    def standard(self) -> float:
        """The combined standard uncertainty."""
        return math.hypot(
            self.instrument_uncertainty, self.resolution_uncertainty, self.scatter_uncertainty
        )

    @property
    def expanded(self) -> float:
        """Half-width of the 95 % interval."""
        return expand(
            [
                Component(self.instrument_uncertainty, rectangular=True),
                Component(self.resolution_uncertainty, rectangular=True),
                Component(self.scatter_uncertainty, self.degrees_of_freedom),
            ]
        )


def summarize(
    values: ArrayLike, accuracy: Accuracy, instrument: str = "", *, correlation: float = 0.0
) -> Measurement:
    """Average a channel's samples, and find the uncertainty of the mean.

    The scatter of the mean is u² = Σ(x − x̄)²/(n(n_eff − 1)), where n_eff is the number of
    independent samples: n, or fewer from a damped meter.

    Args:
        values: One or more finite samples, in time order and in internal units.
        accuracy: The instrument's limits of error; `Accuracy()` if they are not known.
        instrument: A name shared by pressures that are read with one sensor.
        correlation: That between neighbours, e^(−interval/damping), if it is known. A short window
            hides most of it. It is used unless the samples contradict it.

    Returns:
        The mean, with its uncertainties.

    Source: GUM, JCGM 100:2008, 4.2 and 4.3.

    >>> three = summarize([9.0, 10.0, 11.0], Accuracy())
    >>> three.value, round(three.expanded, 2)  # 4.30·s/√3
    (10.0, 2.48)
    """
    checks.instance(accuracy, Accuracy, "accuracy")
    correlation = checks.fraction(correlation, "correlation")
    samples = np.asarray(values, dtype=np.float64).ravel()
    count = samples.size
    if count == 1 and math.isfinite(only := samples.item()):
        # A table's cell: numpy's reductions would take ten times as long.
        return Measurement(only, 1, accuracy, instrument=instrument)
    if not count or not np.isfinite(samples).all():
        raise ValueError("a measurement needs one or more samples, all finite")
    if not (spread := float(samples.max() - samples.min())):
        return Measurement(float(samples[0]), count, accuracy, instrument=instrument)
    mean = float(samples.mean())
    departures = (samples - mean) / spread
    squares = float(departures @ departures)
    independent, freedom = _independence(departures)
    variance = squares / (count * (independent - 1))
    # The flow may wander more slowly than the meter damps, so the lag can only widen the interval.
    if (damped := _damped_variance(departures, min(correlation, _HIGHEST_CORRELATION))) > variance:
        variance, freedom = damped, count - 1
    return Measurement(
        mean,
        count,
        accuracy,
        deviation=spread * math.sqrt(squares / (count - 1)),
        scatter_uncertainty=spread * math.sqrt(variance),
        degrees_of_freedom=freedom,
        instrument=instrument,
    )


def _independence(departures: NDArray[np.float64]) -> tuple[float, float]:
    """n_eff = n/(1 + 2Σρ_k), and the degrees of freedom of the scatter.

    Of two estimates of the correlations ρ_k, the one that leaves fewer samples is taken. A
    first-order lag suits a damped meter in a short window. The observed correlations, summed while
    they stay positive in pairs, also see slow wander beneath fast noise.
    """
    count = departures.size
    if count < _FEWEST_FOR_CORRELATION:
        return count, count - 1
    if count < _FEWEST_FOR_FOURIER:
        covariance = np.correlate(departures, departures, "full")[count - 1 :]
    else:
        covariance = np.fft.irfft(np.abs(np.fft.rfft(departures, 2 * count)) ** 2)[:count]
    observed = covariance[1:] / covariance[0]
    # Removing the mean lowers the first correlation by about (1 + 3ρ)/n.
    lag = min(max((count * float(observed[0]) + 1) / (count - 3), 0.0), _HIGHEST_CORRELATION)
    reach = int(np.argmax(observed[:-1] + observed[1:] <= 0))
    # Each lag in the sum costs freedom, and loses its share of the removed mean.
    width = min(2 * reach + 1, count / 2)
    by_sum = (1 + 2 * float(observed[:reach].sum())) / (1 - (width - 1) / count)
    independent = max(count / max(_samples_per_independent(lag, count), by_sum), 2.0)
    return independent, min(independent - 1, count / width)


def _samples_per_independent(lag: float, count: int) -> float:
    """n/n_eff behind a first-order lag, whose correlations are ρ_k = lag^k."""
    return (1 + lag) / (1 - lag) - 2 * lag * (1 - lag**count) / (count * (1 - lag) ** 2)


def _damped_variance(departures: NDArray[np.float64], correlation: float) -> float:
    """The mean's variance behind a known lag; 0 if none is known, or the samples deny it.

    With the lag undone, x_i − ρx_(i−1), the samples are independent and show the noise in full.
    """
    count = departures.size
    if correlation <= 0:
        return 0.0
    # The known correlation, then the alternatives, from none to nearly complete.
    lags = np.append(correlation, _TRIAL_LAGS)
    first, rest = 1 - lags**2, 1 - lags
    steps = departures[1:] - lags[:, None] * departures[:-1]
    weight = first + (count - 1) * rest**2
    level = first * departures[0] + rest * steps.sum(axis=1)
    squares = first * departures[0] ** 2 + (steps**2).sum(axis=1) - level**2 / weight
    likelihood = (np.log(first / weight) - (count - 1) * np.log(squares)) / 2
    if likelihood.max() - likelihood[0] > _CONTRADICTED:
        return 0.0
    variance = float(squares[0] / (count - 1) / first[0])
    return variance * _samples_per_independent(correlation, count) / count
