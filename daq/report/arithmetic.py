"""Sums that are printed for a reader to redo. Each is worked out from the very digits printed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from daq.bench import Channel, calibrations
from daq.i18n import with_decimal_mark
from daq.units import parse_quantity

FIGURES = 5
_OPERATIONS: Mapping[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}
_CONSTANTS = {"pi": math.pi, "root3": math.sqrt(3)}
_SIGNS = {" ** ": "^", "*": "×", "-": "−", "pi": "π", "root3": "√3"}


def digits(value: float, figures: int = FIGURES) -> str:
    """To so many figures, or to the unit if that takes more, with no exponent.

    >>> digits(0.00277777), digits(213784.97), digits(9.81), digits(0.0)
    ('0.0027778', '213785', '9.81', '0')
    """
    places = max(figures - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:z.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def operand(value: float, figures: int = 7) -> str:
    """A number inside a sum; in brackets if it is negative."""
    text = digits(value, figures)
    return f"({text})" if text.startswith("-") else text


def worked_out(expression: str) -> float:
    """The value of one of this module's sums; NaN if it has none.

    >>> worked_out("(3 - (-1)) ** 2 / 8")
    2.0
    """

    def value(node: Any) -> float:
        if isinstance(node, ast.BinOp):
            return _OPERATIONS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.UnaryOp):
            return _OPERATIONS[type(node.op)](value(node.operand))
        return _CONSTANTS[node.id] if isinstance(node, ast.Name) else float(node.value)

    try:
        return value(ast.parse(expression, mode="eval").body)
    except (ArithmeticError, ValueError):
        return math.nan


def written(expression: str) -> str:
    """A sum as it is written by hand, in the current language.

    >>> written("4 * 0.5 / (pi * 0.04 ** 2) - 1")
    '4 × 0.5 / (π × 0.04²) − 1'
    """
    text = re.sub(r" \*\* 2(?![0-9.])", "²", expression)
    for sign, shown in _SIGNS.items():
        text = text.replace(sign, shown)
    return with_decimal_mark(text)


def scaled(expression: str, factor: float) -> str:
    """Times a unit's factor, or over it where that is the round number.

    >>> scaled("10", 1 / 3600), scaled("2 - 0.1", 98066.5), scaled("7", 1)
    ('10 / 3600', '(2 - 0.1) * 98066.5', '7')
    """
    if factor == 1:
        return expression
    if " + " in expression or " - " in expression:
        expression = f"({expression})"
    if factor < 1 and math.isclose(1 / factor, round(1 / factor)):
        return f"{expression} / {round(1 / factor)}"
    return f"{expression} * {operand(factor, 6)}"


def calibrated(channel: Channel, reading: str, raw: float) -> str:
    """The channel's calibration applied to `reading`, in `channel.unit`.

    A table is taken between the two of its points that `raw` lies between.
    """
    match channel.calibration:
        case calibrations.Linear(slope=slope, offset=offset):
            return f"{operand(slope)} * {reading}" + (_plus(offset) if offset else "")
        case calibrations.Polynomial(coefficients=(constant, linear, *higher)):
            terms = (f"{_plus(c)} * {reading} ** {n}" for n, c in enumerate(higher, 2) if c)
            return f"{operand(constant)}{_plus(linear)} * {reading}{''.join(terms)}"
        case calibrations.PowerLaw(coefficient=coefficient, exponent=exponent):
            return f"{operand(coefficient)} * {reading} ** {operand(exponent)}"
        case calibrations.Table(points=points):
            at = min(max(sum(x <= raw for x, _y in points), 1), len(points) - 1)
            x0, y0, x1, y1 = map(operand, (*points[at - 1], *points[at]))
            return f"{y0} + ({y1} - {y0}) * ({reading} - {x0}) / ({x1} - {x0})"
        case calibrations.CurrentLoop() as loop:
            low = parse_quantity(loop.at_4ma, channel.kind)
            rise = f"{operand(loop.span(channel.kind))} * ({reading} - 4) / 16"
            return rise + (_plus(low) if low else "")
        case calibrations.KFactor(pulses=pulses):
            return f"{reading} / {operand(pulses)}"
        case calibrations.TimedVolume(volume=volume):
            return f"{operand(volume)} / {reading}"
    return reading


def _plus(value: float) -> str:
    return f" {'-' if value < 0 else '+'} {operand(abs(value))}"
