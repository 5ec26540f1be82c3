import pint
import pytest
from hypothesis import given, strategies as st

from daq.errors import InputError
from daq.i18n import set_language
from daq.units import (
    AmbiguousNumberError,
    DisplayUnits,
    Kind,
    format_number,
    parse_number,
    parse_quantity,
    units_of,
)

# Where pint spells a unit differently, or would take ours for something else.
PINT_NAMES = {
    "gpm": "gallon/minute",
    "gal/h": "gallon/hour",
    "mca": "meter_H2O",
    "cmca": "centimeter_H2O",
    "mmca": "millimeter_H2O",
    "inH2O": "inch*meter_H2O/meter",
    "ftH2O": "foot*meter_H2O/meter",
    "MGD": "megagallon/day",
    "cv": "metric_horsepower",
    "rps": "revolution/second",
    "var": "VA",
    "kvar": "kVA",
    "1": "dimensionless",
    "°F": "degF",
    "°C": "degC",
}


def test_every_factor_agrees_with_pint():
    registry = pint.UnitRegistry()
    for kind in Kind:
        for unit in units_of(kind):
            theirs = registry.Quantity(37.0, PINT_NAMES.get(unit.symbol, unit.symbol))
            inside = theirs.to(PINT_NAMES.get(kind.value, kind.value)).magnitude
            assert unit.to_internal(37.0) == pytest.approx(inside, rel=1e-9), unit


@pytest.mark.parametrize(
    ("text", "kind", "inside"),
    [
        ("1 mca", Kind.PRESSURE, 9806.65),
        ("1 mca", Kind.LENGTH, 1),
        ("36 metros cúbicos por hora", Kind.FLOW, 0.01),
        ("36 cubic metres per hour", Kind.FLOW, 0.01),
        ("2 litros/segundo", Kind.FLOW, 0.002),
        ("60 galones por minuto", Kind.FLOW, 0.003785412),
        ("500 cm³/s", Kind.FLOW, 0.0005),
        ("2 metros de coluna d'água", Kind.PRESSURE, 19_613.3),
        ("1 pounds per square inch", Kind.PRESSURE, 6894.757),
        ("760 milímetros de mercurio", Kind.PRESSURE, 101_325),
        ("2 quilowatts", Kind.POWER, 2000),
        ("3 ampères", Kind.CURRENT, 3),
        ("3500 rotações por minuto", Kind.SPEED, 3500),
        ("20 graus Celsius", Kind.TEMPERATURE, 20),
        ("4 newton-metres", Kind.TORQUE, 4),
        ("1,5 bar", Kind.PRESSURE, 150_000),
        ("1.013 bar", Kind.PRESSURE, 101_300),
        ("2,24kgf/cm²", Kind.PRESSURE, 219_668.96),
        ("60 rpm", Kind.SPEED, 60),
        ("3 500 RPM", Kind.SPEED, 3500),
        ("40 cv", Kind.POWER, 29_419.95),
        ("36 m3/h", Kind.FLOW, 0.01),
        ("36 m³/h", Kind.FLOW, 0.01),
        ("600 l/min", Kind.FLOW, 0.01),
        ("9.81 m/s^2", Kind.ACCELERATION, 9.81),
        ("25 ºC", Kind.TEMPERATURE, 25),
        ("77 degF", Kind.TEMPERATURE, 25),
        ("−0,3 m", Kind.LENGTH, -0.3),
        ("87 %", Kind.FRACTION, 0.87),
    ],
)
def test_quantities_as_people_write_them(text, kind, inside):
    assert parse_quantity(text, kind) == pytest.approx(inside)


@pytest.mark.parametrize(
    "text", ["60", "60 Hz", "rpm", "1.750 rpm", "1,2,3 rpm", "nan rpm", "1e999 rpm", "9" * 999]
)
def test_a_doubtful_quantity_is_refused(text):
    with pytest.raises(InputError):
        parse_quantity(text, Kind.SPEED)


def test_three_digits_after_a_lone_mark_need_settling():
    with pytest.raises(AmbiguousNumberError, match=r"1\.75 or 1750"):
        parse_number("1.750")
    assert parse_number("1.750", ",") == 1750
    assert parse_number("1.750", ".") == parse_number("1,750", "either") == 1.75
    assert parse_number("0,750") == parse_number(",75") == 0.75
    assert parse_number("1,234,567.5") == parse_number("1.234.567,5") == 1234567.5
    with pytest.raises(InputError):
        parse_number("1.5", ",")


@given(st.floats(-1e9, 1e9), st.sampled_from(["en", "pt_BR"]))
def test_a_shown_number_reads_back(value, language):
    set_language(language)
    assert parse_number(format_number(value, 4)) == pytest.approx(value, abs=1e-4)


def test_display_units():
    units = DisplayUnits({"flow": "L/s"})
    assert units.text("flow", 0.0125) == "12.50 L/s"
    assert units.text("flow", None) == "—"
    assert units.text("pump_efficiency", 0.7123) == "71.2 %"
    set_language("pt_BR")
    assert units.heading("flow") == "Vazão (L/s)"
    assert units.text("head", 71.5978) == "71,60 m"
