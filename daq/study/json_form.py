"""Values as JSON, with every key written out.

The keys are a promise to other programs. No object is ever dumped whole, so a field added to a
class does not become a key by accident, and a renamed one fails a test.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from analysis.curves import Curve, Interpolation, Regression
from daq.study.outcomes import Absent


def json_object(value: object, *keys: str, **others: object) -> Any:
    """The attributes of `value` named by `keys`, and then `others`.

    >>> json_object(complex(1, math.nan), "real", "imag", unit="m")
    {'real': 1.0, 'imag': None, 'unit': 'm'}
    """
    if value is None or isinstance(value, Absent):
        return json_value(value)
    return json_value({key: getattr(value, key) for key in keys} | others)


def json_value(value: object) -> Any:
    """Numbers, text, curves and collections of them. NaN is null; absence is {"reason": …}."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):  # asked first, as points have thousands
        return {str(key): json_value(each) for key, each in value.items()}
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.generic):
        return json_value(value.item())
    if isinstance(value, Absent):
        return {"reason": str(value.reason)}
    if isinstance(value, Curve):
        return json_value(_curve(value))
    if isinstance(value, Mapping):
        return json_value(dict(value))
    if isinstance(value, list | tuple | np.ndarray):
        return [json_value(each) for each in value]
    raise TypeError(f"name the keys of a {type(value).__name__} with json_object")


def _curve(curve: Curve) -> dict[str, Any]:
    described: dict[str, Any] = {
        "model": curve.model,
        "valid_range": curve.valid_range,
        "r_squared": curve.r_squared,
        "rmse": curve.rmse,
        "x": curve.x,
        "residuals": curve.residuals,
    }
    if isinstance(curve, Regression):
        described |= {"coefficients": curve.coefficients, "band": curve.band(curve.x)}
    elif isinstance(curve, Interpolation):
        described["pieces"] = curve.pieces_in(1, 1)
    return described
