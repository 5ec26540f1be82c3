"""Results as the JSON that `--json` prints: internal units, and null where unknown."""

from typing import Any

from daq.results.accuracy import without_accuracy
from daq.results.display_checks import checks_json
from daq.results.gaps import missing_results
from daq.results.points import Point, Results
from daq.units import RESULTS, ROLES, DisplayUnits


def results_json(results: Results) -> dict[str, Any]:
    units = {name: str(DisplayUnits().unit(name).kind) for name in (*ROLES, *RESULTS)}
    units |= results.other_units
    # Made once: a key built for each of thousands of points takes more room than its value.
    keys = {name: f"u_{name}" for name in units}
    return {
        "simulated": results.simulated,
        "suction_reference": str(results.bench.setup.taps.suction_reference),
        "units": units | {"set_frequency": "Hz", "set_speed": "rpm", "start": "s", "end": "s"},
        "points": [_point_json(point, keys) for point in results.points],
        "warnings": list(results.warnings),
        "missing_results": [
            {"result": name, "code": cause.code, "cause": str(cause)}
            for name, cause in missing_results(results).items()
        ],
        "without_accuracy": without_accuracy(results.included),
        "display_checks": checks_json(results),
        "mapping": dict(results.mapping),
        "account": results.account.json() if results.account else None,
    }


def _point_json(point: Point, uncertainty_keys: dict[str, str]) -> dict[str, Any]:
    values, uncertainties = point.result.values, point.result.uncertainties
    return {
        **{name: values.get(name) for name in uncertainty_keys},
        **{key: uncertainties.get(name) for name, key in uncertainty_keys.items()},
        "number": point.number,
        "label": point.label,
        "set_frequency": point.set_frequency,
        "set_speed": point.set_speed,
        "start": point.capture.start if point.capture else None,
        "end": point.capture.end if point.capture else None,
        "line": point.line,
        "excluded": point.excluded,
        "reason": point.reason,
        "flags": [str(flag) for flag in point.flags],
        "missing": {name: str(reason) for name, reason in point.result.missing.items()},
    }
