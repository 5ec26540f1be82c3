"""A number that carries its first derivatives, so that a formula for floats also gives slopes.

The `uncertainties` package does the same, and the tests check this against it. It takes several
times as long, which made it most of the cost of a large table.
"""

import math
from typing import Generic, TypeVar

Input = TypeVar("Input")


class Linearized(Generic[Input]):
    """`slopes` gives the derivative of `value` by each input. Neither is ever changed.

    >>> x, y = Linearized(3.0, {"x": 1.0}), Linearized(2.0, {"y": 1.0})
    >>> found = x**2 / y - x
    >>> found.value, found.slopes
    (1.5, {'x': 2.0, 'y': -2.25})
    """

    __slots__ = ("slopes", "value")
    # Makes numpy's scalars hand their arithmetic over to this class.
    __array_ufunc__ = None

    def __init__(self, value: float, slopes: dict[Input, float]) -> None:
        self.value = value
        self.slopes = slopes

    def chained(self, value: float, slope: float) -> "Linearized[Input]":
        """A function of this number, given its value and its derivative."""
        slopes = self.slopes.copy()
        for key in slopes:
            slopes[key] *= slope
        return Linearized(value, slopes)

    def _joined(
        self, value: float, slope: float, other: "Linearized[Input]", other_slope: float
    ) -> "Linearized[Input]":
        slopes = self.slopes.copy() if slope == 1 else self.chained(value, slope).slopes
        for key, each in other.slopes.items():
            slopes[key] = slopes.get(key, 0.0) + other_slope * each
        return Linearized(value, slopes)

    def __add__(self, other: "Linearized[Input] | float") -> "Linearized[Input]":
        if isinstance(other, Linearized):
            return self._joined(self.value + other.value, 1.0, other, 1.0)
        return Linearized(self.value + float(other), self.slopes)

    __radd__ = __add__

    def __sub__(self, other: "Linearized[Input] | float") -> "Linearized[Input]":
        if isinstance(other, Linearized):
            return self._joined(self.value - other.value, 1.0, other, -1.0)
        return Linearized(self.value - float(other), self.slopes)

    def __rsub__(self, other: float) -> "Linearized[Input]":
        return self.chained(float(other) - self.value, -1.0)

    def __neg__(self) -> "Linearized[Input]":
        return self.chained(-self.value, -1.0)

    def __abs__(self) -> "Linearized[Input]":
        return -self if self.value < 0 else self

    def __mul__(self, other: "Linearized[Input] | float") -> "Linearized[Input]":
        if isinstance(other, Linearized):
            return self._joined(self.value * other.value, other.value, other, self.value)
        return self if other == 1 else self.chained(self.value * float(other), float(other))

    __rmul__ = __mul__

    def __truediv__(self, other: "Linearized[Input] | float") -> "Linearized[Input]":
        if isinstance(other, Linearized):
            ratio = self.value / other.value
            return self._joined(ratio, 1 / other.value, other, -ratio / other.value)
        return self if other == 1 else self.chained(self.value / float(other), 1 / float(other))

    def __rtruediv__(self, other: float) -> "Linearized[Input]":
        ratio = float(other) / self.value
        return self.chained(ratio, -ratio / self.value)

    def __pow__(self, exponent: float) -> "Linearized[Input]":
        if self.value < 0 and exponent % 1:
            return self.chained(math.nan, math.nan)
        is_steep = self.value == 0 and exponent < 1
        slope = math.nan if is_steep else exponent * self.value ** (exponent - 1)
        return self.chained(self.value**exponent, slope)

    def __lt__(self, other: "Linearized[Input] | float") -> bool:
        return (self - other).value < 0

    def __le__(self, other: "Linearized[Input] | float") -> bool:
        return (self - other).value <= 0

    def __gt__(self, other: "Linearized[Input] | float") -> bool:
        return (self - other).value > 0

    def __ge__(self, other: "Linearized[Input] | float") -> bool:
        return (self - other).value >= 0
