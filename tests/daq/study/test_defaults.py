"""Every default of the bench is tried: one that changes a result must be among the assumptions."""

import copy
import math

import pytest
import tomlkit

from daq import InputError, load_results
from daq.bench import parse_bench
from daq.config import Section
from daq.study import study_results
from daq.study.system import study_system

TABLE = """flow (m3/h),suction pressure (kPa),discharge pressure (kPa),speed (rpm),voltage (V),\
current (A),power factor
10,-10,440,2975,220,18,0.80
35,-14,410,2965,220,23,0.83
55,-20,350,2958,220,27,0.85
75,-30,250,2950,220,30,0.86
"""
ACCURATE = {
    name: {"unit": unit, "accuracy": "0.5 % of reading"}
    for name, unit in [("flow", "m3/h"), ("discharge_pressure", "kPa"), ("suction_pressure", "kPa")]
}
BENCHES = {
    "bare": {"motor": {"rated_power": "11 kW"}, "channels": ACCURATE},
    "well": {
        "taps": {"suction_reference": "flooded", "height_difference": "30 m"}
        | {"discharge_bore": "100 mm"},
        "motor": {"rated_power": "11 kW"},
        "channels": ACCURATE,
    },
    "every section": {
        "site": {"altitude": "800 m"},
        "taps": {"suction_bore": "100 mm", "discharge_bore": "80 mm", "suction_height": "1 m"},
        "pump": {
            "impeller": "190 mm",
            "rated_speed": "2950 rpm",
            "catalogue": {"head_polynomial": [47, 0.03, -0.003], "flow_unit": "m3/h"},
        },
        "motor": {"rated_power": "11 kW", "rated_speed": "2945 rpm", "rated_current": "38 A"}
        | {"efficiency": {"50": 0.88, "75": 0.9, "100": 0.9}},
        "drive": {},
        "cable": {"length": "50 m", "cross_section": "10 mm2"},
        "transmission": {"ratio": 1.0},
        "guarantee": {"flow": "55 m3/h", "head": "38 m", "power": "8 kW", "efficiency": 0.7},
        "system": {"pipes": [{"length": "200 m", "bore": "80 mm"}]},
        "suction_line": {"lift": "0.5 m", "length": "5 m"},
        "channels": ACCURATE,
    },
}
# Something other than the default, for every key that is not free text.
OTHERWISE = {
    "site": {"gravity": "9.79 m/s2", "atmospheric_pressure": "90 kPa", "altitude": "900 m"},
    "water": {"temperature": "40 °C", "density": "1100 kg/m3", "vapour_pressure": "20 kPa"},
    "taps": {"suction_reference": "vacuum", "suction_bore": "90 mm", "discharge_bore": "60 mm"}
    | {"height_difference": "1 m", "suction_height": "2 m"}
    | {"bore_tolerance": "2 mm", "height_tolerance": "0.2 m", "loss_k": 3},
    "pump": {"impeller": "180 mm", "rated_speed": "2900 rpm", "stages": 2}
    | {"rated_flow": "50 m3/h", "rated_head": "40 m"},
    "pump.catalogue": {"speed": "2800 rpm", "impeller": "200 mm", "head_unit": "ft"}
    | {"min_flow": "20 m3/h", "max_flow": "200 m3/h"},
    "motor": {"rated_speed": "2930 rpm", "rated_voltage": "220 V", "rated_current": "40 A"}
    | {"rated_frequency": "60 Hz", "poles": 2, "phases": 1, "efficiency_class": "IE3"}
    | {"loss_tolerance": 0.05, "efficiency": {"100": 0.8}},
    "drive": {"efficiency": 0.9, "rated_power": "30 kW", "allow_control": False}
    | {"min_frequency": "20 Hz", "max_frequency": "55 Hz"}
    | {"ramp_time": "5 s", "direction": "clockwise"},
    "cable": {"material": "aluminium", "loss": 0.03},
    "transmission": {"type": "gearbox", "efficiency": 0.9},
    "guarantee": {"speed": "2800 rpm", "density": "900 kg/m3", "overall": True, "grade": "1U"}
    | {"npsh3": "3 m"},
    "system": {"static_head": "10 m", "friction": "swamee-jain"},
    "system.pipes": {"roughness": "1 mm", "hazen_williams": 100, "fittings": ["foot_valve"]}
    | {"fittings_length": "30 m", "fittings_diameters": 400, "fittings_k": 9},
    "suction_line": {"bore": "120 mm", "fittings_length": "9 m"}
    | {"fittings_diameters": 400, "fittings_k": 2},
    "": {"drive": {}, "cable": {"loss": 0.03}, "transmission": {"type": "belt", "ratio": 1.0}},
}
# These have no default: left out, there is no such part, or it is given in another form.
WITHOUT_DEFAULT = {
    *("guarantee", "system", "suction_line", "pump.catalogue", "pump.catalogue.impellers"),
    *(f"pump.catalogue.{curve}_coefficients" for curve in ("head", "efficiency")),
    *("pump.catalogue.efficiency_polynomial", "system.flow", "system.head"),
    *(f"system.{key}_level" for key in ("pump", "critical")),
    *(f"system.{key}_pressure" for key in ("service", "suction", "discharge", "critical")),
}
# The rest of a bench may rule out the value tried for these.
RULED_OUT = {"taps.loss_k", "cable.loss", "pump.catalogue.min_flow", "motor.rated_frequency"}
# Between two gauges, the test's head is by definition that between their taps.
BY_DEFINITION = {"taps.loss_k"}
# These serve a live test, and no analysis reads them.
NOT_ANALYSED = {"format", "simulated", "report", "limits", "instruments", "simulation"}
# Keys that settle the same assumption as the one that the list names.
SETTLED_WITH = {
    "site.atmospheric_pressure": "site.altitude",
    "water.vapour_pressure": "water.density",
    "taps.suction_bore": "taps.discharge_bore",
    "taps.height_tolerance": "taps.height_difference",
    "motor.efficiency_class": "motor.efficiency",
    "motor.loss_tolerance": "motor.efficiency",
    "motor.rated_speed": "motor.poles",
    "drive.rated_power": "drive.efficiency",
    "cable": "cable.length",
    "transmission": "transmission.type",
    "transmission.type": "transmission.efficiency",
    "system.pipes.hazen_williams": "system.pipes.roughness",
    **{
        f"{pipe}.fittings{way}": f"{pipe}.fittings_k"
        for pipe in ("system.pipes", "suction_line")
        for way in ("", "_length", "_diameters")
    },
}


def left_out(section, path=""):
    """Each key that has its default: its section's path, its name, and whether it is text."""
    for name, field in type(section).model_fields.items():
        key, value = f"{path}.{name}".lstrip("."), getattr(section, name)
        inner = value[0] if isinstance(value, tuple) and value else value
        if key in NOT_ANALYSED:
            continue
        if isinstance(inner, Section):
            yield from left_out(inner, key)
        elif name not in section.model_fields_set and key not in WITHOUT_DEFAULT:
            yield path, name, field.annotation in (str, str | None)


def with_key(bench, path, name, value):
    table = changed = copy.deepcopy(bench)
    for part in filter(None, path.split(".")):
        table = table.setdefault(part, {})
        table = table[0] if isinstance(table, list) else table
    table[name] = value
    return changed


def numbers(document, path=()):
    if isinstance(document, dict | list):
        for key, each in document.items() if isinstance(document, dict) else enumerate(document):
            if key not in ("assumptions", "budget"):
                yield from numbers(each, (*path, key))
    elif isinstance(document, float):
        yield path, document


def analysed(keys, table):
    """Every number of the studies, and the keys that their assumptions name."""
    results = load_results(table, parse_bench(tomlkit.dumps(keys)))
    studies = [study_results(results).json()]
    if "system" in keys:
        studies.append(study_system(results).json())
    return dict(numbers(studies)), {each["key"] for one in studies for each in one["assumptions"]}


@pytest.mark.parametrize("bench", BENCHES.values(), ids=BENCHES)
def test_a_default_that_changes_a_result_is_listed(bench, tmp_path):
    table = tmp_path / "sweep.csv"
    table.write_text(TABLE, encoding="utf-8")
    before, listed = analysed(bench, table)
    changing = set()
    for path, name, is_text in left_out(parse_bench(tomlkit.dumps(bench)).sections):
        key, other = f"{path}.{name}".lstrip("."), OTHERWISE.get(path, {}).get(name)
        if other is None:
            assert is_text, f"give {key} a value in OTHERWISE"
            continue
        try:
            after, _listed = analysed(with_key(bench, path, name, other), table)
        except InputError:
            if key in RULED_OUT:
                continue
            raise
        if any(
            not math.isclose(before[at], after[at], abs_tol=1e-12) for at in before.keys() & after
        ):
            changing.add(key)
    assert {"site.gravity", "water.temperature", "motor.phases"} <= changing
    if bench.get("taps", {}).get("suction_reference") != "flooded":
        changing -= BY_DEFINITION
    unlisted = sorted(key for key in changing if not {key, SETTLED_WITH.get(key)} & listed)
    assert not unlisted, f"these defaults change a result and are not listed: {unlisted}"
