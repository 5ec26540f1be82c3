"""Curves through measured points: polynomial, Moreno, power law, natural spline and PCHIP.

Every fit is made on scaled variables, so it does not depend on the units.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import overload

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike, NDArray

from analysis import checks
from analysis.outcomes import AnalysisError

Array = NDArray[np.float64]

#: Flows closer than this fraction of the largest are repeats of one valve position.
REPEAT_TOLERANCE = 0.01
_EXPONENT_LIMITS = (0.2, 20.0)


class Model(StrEnum):
    """The form of a curve. Its text, such as "pchip", may stand for a member.

    POLYNOMIAL is y = Σ cᵢQⁱ. MORENO is y = eQ + fQ², for efficiency. POWER_LAW is EPANET's
    H = A − BQ^C. SPLINE is the natural cubic spline, and PCHIP a cubic that never overshoots.
    """

    POLYNOMIAL = "polynomial"
    MORENO = "moreno"
    POWER_LAW = "power-law"
    SPLINE = "spline"
    PCHIP = "pchip"


class FitFailure(StrEnum):
    TOO_FEW_FLOWS = "too_few_flows"
    NOT_A_POWER_LAW = "not_a_power_law"


@dataclass(frozen=True, eq=False, repr=False)
class Curve(ABC):
    """A curve and the points behind it, as `fit_curve` gives. Call it with a flow, or a list.

    A fit by least squares also has `coefficients`, constant first, and `band(x)`, the half-width of
    its 95 % confidence band.

    Attributes:
        model: Its form.
        x: The flows fitted.
        y: The values fitted.

    >>> head = fit_curve([0, 1, 2, 3], [20, 19, 16, 11])
    >>> head([1, 2]).round(6).tolist(), head.valid_range
    ([19.0, 16.0], (0.0, 3.0))
    """

    model: Model
    x: Array
    y: Array

    @abstractmethod
    def at(self, x: ArrayLike) -> Array:
        """The curve's values at these flows, as an array."""

    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: Sequence[float] | Array) -> Array: ...
    def __call__(self, x: float | Sequence[float] | Array) -> float | Array:
        values = self.at(x)
        return values if np.ndim(values) else float(values)

    def __repr__(self) -> str:
        low, high = self.valid_range
        return f"<Curve: {self.model}, {len(self.x)} points, x from {low:.4g} to {high:.4g}>"

    @property
    def valid_range(self) -> tuple[float, float]:
        """The lowest and the highest flow fitted."""
        return float(self.x.min()), float(self.x.max())

    def extrapolates(self, x: float) -> bool:
        """Whether this flow is outside those fitted."""
        low, high = self.valid_range
        slack = 1e-6 * (high - low)
        return not low - slack <= x <= high + slack

    @property
    def residuals(self) -> Array:
        """Measured minus fitted."""
        return self.y - self.at(self.x)

    @property
    def rmse(self) -> float:
        """The root mean square of the residuals, in the unit of y."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def r_squared(self) -> float | None:
        """1 − SS_residual/SS_total; None when every y is the same."""
        if np.ptp(self.y) == 0:
            return None
        return 1 - self.rmse**2 / float(np.var(self.y))


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Curve):
    """A least-squares curve, with coefficients and a confidence band."""

    coefficients: tuple[float, ...]

    def at(self, x: ArrayLike) -> Array:
        flow = np.asarray(x, dtype=float)
        if self.model is Model.POWER_LAW:
            a, b, c = self.coefficients
            return np.asarray(a - b * np.maximum(flow, 0) ** c)
        return np.asarray(polynomial.polyval(flow, self.coefficients))

    def coefficients_in(self, x_unit: float, y_unit: float) -> tuple[float, ...]:
        """Constant first, or (A, B, C), for units of the given sizes (1/3600 for m³/h).

        >>> curve = Regression(Model.POLYNOMIAL, np.zeros(1), np.zeros(1), (50.0, 0.0, -12960.0))
        >>> [round(c, 6) for c in curve.coefficients_in(1 / 3600, 1)]
        [50.0, 0.0, -0.001]
        """
        if self.model is Model.POWER_LAW:
            a, b, c = self.coefficients
            return a / y_unit, b * x_unit**c / y_unit, c
        return tuple(c * x_unit**power / y_unit for power, c in enumerate(self.coefficients))

    @property
    def freedom(self) -> int:
        return len(self.x) - len(self.coefficients) + (self.model is Model.MORENO)

    @property
    def scatter(self) -> float | None:
        """The standard deviation of a point about the curve; None with no point to spare."""
        return self.rmse * (len(self.x) / self.freedom) ** 0.5 if self.freedom > 0 else None

    def band(self, x: ArrayLike, confidence: float = 0.95) -> Array | None:
        """Half-width of the curve's confidence band, t·s·√(j(JᵀJ)⁻¹jᵀ), from the scatter alone.

        Repeats of one flow share the curve's miss there, so s is from each flow's mean miss, and
        only distinct flows are spare. None if there is none to spare.
        """
        from scipy.special import stdtrit

        counts = np.diff(repeat_starts(np.sort(self.x)), append=len(self.x))
        spare = self.freedom - len(self.x) + len(counts)
        if spare <= 0:
            return None
        scatter = np.sqrt(counts @ merge_repeats(self.x, self.residuals)[1] ** 2 / spare)
        student = float(stdtrit(spare, (1 + confidence) / 2))
        return np.asarray(student * scatter * np.linalg.norm(self.weights(x), axis=1))

    def weights(self, x: ArrayLike) -> Array:
        """A row for each x, whose length is the curve's error there for unit scatter: j·R⁻¹.

        R is from the QR factors of the fit's Jacobian, so the cost is linear in the points.
        """
        triangle = np.linalg.qr(self._gradient(self.x), mode="r")
        return np.asarray(self._gradient(np.atleast_1d(x)) @ np.linalg.pinv(triangle))

    def _gradient(self, x: Array) -> Array:
        scaled = x / np.abs(self.x).max()
        if self.model is Model.POWER_LAW:
            positive = np.maximum(scaled, 1e-300)
            term = positive ** self.coefficients[2]
            return np.column_stack([np.ones_like(term), term, term * np.log(positive)])
        first = int(self.model is Model.MORENO)
        return np.asarray(scaled[:, None] ** np.arange(first, len(self.coefficients)))


@dataclass(frozen=True, eq=False, repr=False)
class Interpolation(Curve):
    """Cubic pieces through the mean of each flow's repeats, and straight beyond the ends.

    Row i of `pieces` is (a, b, c, d) of a + b·t + c·t² + d·t³, with t = x − knots[i].
    """

    knots: Array
    pieces: Array

    def at(self, x: ArrayLike) -> Array:
        flow = np.asarray(x, dtype=float)
        inside = np.clip(flow, self.knots[0], self.knots[-1])
        index = np.clip(np.searchsorted(self.knots, inside) - 1, 0, len(self.pieces) - 1)
        a, b, c, d = self.pieces[index].T
        t = inside - self.knots[index]
        slope = b + t * (2 * c + 3 * d * t)
        return np.asarray(a + t * (b + t * (c + t * d)) + slope * (flow - inside))

    def pieces_in(self, x_unit: float, y_unit: float) -> Array:
        """Rows of (first knot, a, b, c, d), for units of the given sizes."""
        scaled = self.pieces * x_unit ** np.arange(4) / y_unit
        return np.column_stack([self.knots[:-1] / x_unit, scaled])


def finite_pairs(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """The pairs in which both are numbers."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    kept = np.isfinite(xs) & np.isfinite(ys)
    return xs[kept], ys[kept]


def repeat_starts(x: Array, share: float = REPEAT_TOLERANCE) -> NDArray[np.intp]:
    """The index at which each distinct flow begins, among flows in rising order.

    Flows within `share` of the largest are one.

    >>> repeat_starts(np.array([1.0, 2, 2.01, 3])).tolist()
    [0, 1, 3]
    """
    tolerance = share * np.abs(x).max(initial=0)
    starts, index = [], 0
    while index < len(x):
        starts.append(index)
        index = max(int(np.searchsorted(x, x[index] + tolerance, "right")), index + 1)
    return np.array(starts, dtype=np.intp)


def merge_repeats(x: Array, y: Array, share: float = REPEAT_TOLERANCE) -> tuple[Array, Array]:
    """The mean point of each distinct flow, in rising order.

    >>> [list(map(float, a)) for a in merge_repeats(np.array([2.0, 1, 2]), np.array([4.0, 9, 6]))]
    [[1.0, 2.0], [9.0, 5.0]]
    """
    order = np.argsort(x)
    x, y = x[order], y[order]
    firsts = repeat_starts(x, share)
    counts = np.diff(firsts, append=len(x))
    return np.add.reduceat(x, firsts) / counts, np.add.reduceat(y, firsts) / counts


def chord_slopes(x: Array, y: Array) -> tuple[Array, Array]:
    """The middle of each pair of neighbouring flows, and Δy/Δx between them.

    Repeats are merged first. On a parabola this is the slope at that middle exactly, so points
    that leave a straight line show where a parabola stops serving (Prado and Silva, 2013).

    >>> [a.tolist() for a in chord_slopes(np.array([0.0, 2, 4]), np.array([20.0, 16, 4]))]
    [[1.0, 3.0], [-2.0, -6.0]]
    """
    x, y = merge_repeats(x, y)
    return (x[1:] + x[:-1]) / 2, np.diff(y) / np.diff(x)


def fit_curve(
    x: ArrayLike, y: ArrayLike, model: Model | str = Model.POLYNOMIAL, degree: int = 2
) -> Curve:
    """Fit a quantity against flow.

    A polynomial, Moreno's curve and the power law are fitted by least squares. The spline and PCHIP
    pass through the mean of each flow's repeats. Pairs with a NaN are skipped.

    Args:
        x: The flows, in any unit.
        y: The values, in any unit; as many as `x`.
        model: A `Model`, or its text: "polynomial", "moreno", "power-law", "spline" or "pchip".
        degree: The polynomial's degree.

    Returns:
        The curve, in the units given.

    Raises:
        AnalysisError: There are too few distinct flows, or they follow no power law.

    Source: Moreno's curve, the power law and the spline as used by Assis (UFLA, 2022) and by Prado
    and Silva (Irriga 18(1), 2013); PCHIP by Fritsch and Butland (1984).

    >>> round(fit_curve([0, 1, 2, 3], [20, 19, 16, 11])(2.5), 6)
    13.75
    """
    model = checks.member(model, Model, "model")
    x, y = checks.vector(x, "x"), checks.vector(y, "y")
    if len(x) != len(y):
        raise ValueError(f"x has {len(x)} values, but y has {len(y)}")
    # A constant is a polynomial too.
    degree = checks.count(degree, "degree") if degree != 0 else 0
    if model in (Model.SPLINE, Model.PCHIP):
        return interpolate(x, y, model)
    if model is Model.POWER_LAW:
        return fit_power_law(x, y)
    return fit_polynomial(x, y, degree if model is Model.POLYNOMIAL else 2, model is Model.MORENO)


def fit_polynomial(
    x: ArrayLike, y: ArrayLike, degree: int = 2, through_origin: bool = False
) -> Regression:
    """y = Σ cᵢxⁱ by least squares; through the origin, c₀ = 0.

    >>> [round(c, 6) for c in fit_polynomial([1, 2, 3], [5, 8, 9], 2, True).coefficients]
    [0.0, 6.0, -1.0]
    """
    xs, ys = finite_pairs(x, y)
    powers = np.arange(int(through_origin), degree + 1)
    scale = np.abs(xs).max(initial=0)
    informative = np.abs(xs) > REPEAT_TOLERANCE * scale if through_origin else slice(None)
    _require_flows(xs[informative], max(len(powers), 2))
    solution = np.linalg.lstsq((xs[:, None] / scale) ** powers, ys)[0] / scale**powers
    coefficients = (0.0,) * through_origin + tuple(map(float, solution))
    return Regression(Model.MORENO if through_origin else Model.POLYNOMIAL, xs, ys, coefficients)


def supported_degree(x: ArrayLike, y: ArrayLike, highest: int = 4) -> int:
    """2, or more where an F-test at 1 % asks for it and three distinct flows are left to spare.

    >>> x = np.arange(8.0)
    >>> supported_degree(x, 5 - x**2), supported_degree(x, 5 - x**3)
    (2, 3)
    """
    from scipy.special import fdtri

    xs, ys = merge_repeats(*finite_pairs(x, y))
    chosen = 2
    for degree in range(3, min(highest, len(xs) - 4) + 1):
        plain, bent = fit_polynomial(xs, ys, chosen), fit_polynomial(xs, ys, degree)
        added = degree - chosen
        needed = 1 + fdtri(added, bent.freedom, 0.99) * added / bent.freedom
        if plain.rmse > 1e-6 * np.abs(ys).max() and plain.rmse**2 > needed * bent.rmse**2:
            chosen = degree
    return chosen


def fit_power_law(x: ArrayLike, y: ArrayLike) -> Regression:
    """H = A − B·Q^C by least squares; through three points it is EPANET's pump curve.

    >>> [round(c, 4) for c in fit_power_law([0, 1, 2], [20, 19, 12]).coefficients]
    [20.0, 1.0, 3.0]
    """
    from scipy.optimize import minimize_scalar

    xs, ys = finite_pairs(x, y)
    _require_flows(xs, 3)
    scale = np.abs(xs).max()
    scaled = np.maximum(xs, 0) / scale

    def solve(exponent: float) -> tuple[Array, float]:
        design = np.column_stack([np.ones_like(scaled), -(scaled**exponent)])
        solution = np.linalg.lstsq(design, ys)[0]
        return solution, float(np.sum((design @ solution - ys) ** 2))

    # A and B are linear, so only the exponent is searched: coarsely, then finely.
    grid = np.geomspace(*_EXPONENT_LIMITS, 40)
    best = int(np.argmin([solve(exponent)[1] for exponent in grid]))
    if best in (0, len(grid) - 1) or solve(grid[best])[0][1] <= 0:
        raise AnalysisError(FitFailure.NOT_A_POWER_LAW)
    bounds = (grid[best - 1], grid[best + 1])
    found = minimize_scalar(
        lambda c: solve(c)[1], bounds=bounds, method="bounded", options={"xatol": 1e-10}
    )
    exponent = float(found.x)
    a, b = solve(exponent)[0]
    return Regression(Model.POWER_LAW, xs, ys, (float(a), float(b / scale**exponent), exponent))


def interpolate(x: ArrayLike, y: ArrayLike, model: Model = Model.PCHIP) -> Interpolation:
    """PCHIP, which never overshoots the points, or the natural cubic spline, which can.

    >>> interpolate([0, 1, 2], [10, 10, 4])(0.5)
    10.0
    """
    from scipy.interpolate import CubicSpline, PchipInterpolator

    xs, ys = finite_pairs(x, y)
    _require_flows(xs, 2)
    knots, means = merge_repeats(xs, ys)
    if model is Model.SPLINE:
        pieces = CubicSpline(knots, means, bc_type="natural").c
    else:
        pieces = PchipInterpolator(knots, means).c
    return Interpolation(model, xs, ys, knots, np.asarray(pieces[::-1].T, dtype=float))


def _require_flows(x: Array, needed: int) -> None:
    found = len(merge_repeats(x, x)[0])
    if found < needed:
        raise AnalysisError(FitFailure.TOO_FEW_FLOWS, needed=needed, found=found)
