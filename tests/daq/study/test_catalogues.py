"""Catalogues as equations and with several impellers, and the charts that draw them."""

import numpy as np
import pytest
from pytest import approx

from analysis.catalogue import CatalogueCurves
from daq import load_results
from daq.bench import parse_bench
from daq.errors import InputError
from daq.study import study_results
from tests.daq.study.made_up import WATER, head, sweep

PUMP = '[pump]\nrated_speed = "3000 rpm"\nimpeller = "{} mm"\n[pump.catalogue]\n'
EQUATIONS = """flow_unit = "m3/h"
[[pump.catalogue.impellers]]
diameter = "200 mm"
head_polynomial = [50, 0, -0.005]
efficiency_polynomial = [0, 3, -0.03]
[[pump.catalogue.impellers]]
diameter = "160 mm"
head_polynomial = [30, 0, -0.005]
"""
LONG = '''points = """
Rotor (mm);Vazão (m3/h);Altura (m)
200;0;50
;20;48
;60;32
160;0;30
;20;28
;40;22
"""
'''
WIDE = '''points = """
Flow (m3/h),Head 200 mm (m),Head Ø160 (m)
0,50,30
20,48,28
40,42,22
60,32,
"""
'''


def curves_of(keys, impeller=200):
    return CatalogueCurves.from_setup(parse_bench(PUMP.format(impeller) + keys).setup)


def charts_of(cli, rows, bench=WATER):
    results = load_results(cli.table(rows), parse_bench(bench))
    return {c.key: c for section in study_results(results).sections() for c in section.charts}


def named(chart, name):
    return next(each for each in chart.series if each.name == name)


def test_an_equation_is_read_in_its_units():
    keys = 'head_polynomial = [100, 1, -0.1]\nflow_unit = "L/s"\nhead_unit = "ft"\n'
    for efficiency in ("[0, 7, -0.175]", "[0, 0.07, -0.00175]"):
        curves = curves_of(f"{keys}efficiency_polynomial = {efficiency}")
        assert (curves.head(0.02, 3000), curves.efficiency(0.02, 3000)) == approx((24.384, 0.7))
        assert curves.head(0.01, 1500) == approx(24.384 / 4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("head_polynomial = [57, 11.5, -967]", "unit of its flow"),
        ('head_polynomial = [-967, 11.5, 57]\nflow_unit = "m3/s"', "constant first"),
        ('head_polynomial = [57, 11.5, -967]\nflow_unit = "bar"', "flow_unit"),
        ('efficiency_polynomial = [0, 30, -0.03]\nflow_unit = "m3/h"', "peaks between"),
        ('head_coefficients = [0.14, 4, -537]\nflow_unit = "m3/h"', "dimensionless"),
    ],
)
def test_an_equation_that_cannot_be_a_pumps_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        curves_of(keys)


@pytest.mark.parametrize("keys", [EQUATIONS, LONG, WIDE])
def test_the_fitted_impeller_lies_between_the_printed_ones(keys):
    between = (50 * 0.9**2 + 30 * (180 / 160) ** 2) / 2
    for impeller, shut_off in ((200, 50), (160, 30), (180, between), (144, 30 * 0.9**2)):
        assert curves_of(keys, impeller).head(20 / 3600, 3000) == approx(shut_off - 2)


def test_the_dimensionless_charts_hold_every_impeller(cli):
    similar = EQUATIONS.replace("[30, 0, -0.005]", f"[32, 0, {-0.005 / 0.8**4}]")
    chart = charts_of(cli, sweep(), WATER + PUMP.format(200) + similar)["dimensionless_head"]
    omega = 100 * np.pi
    for name in ("3000 rpm", "Catalogue, 200 mm", "Catalogue, 160 mm", "Catalogue, all impellers"):
        series = named(chart, name)
        heads = head(3600 * np.array(series.x) * 0.2**3 * omega)
        assert series.y == approx(9.81 * heads / (0.2 * omega) ** 2, abs=1e-8)


def test_an_efficiency_that_is_not_zero_at_shut_off_stops_short_of_it(cli):
    keys = 'head_polynomial = [50, 0, -0.005]\nflow_unit = "m3/h"\nefficiency_polynomial = '
    # 28 + 1.88 Q − 0.0188 Q² = 2.5 × 75 × Q/50 at 13.2 m³/h.
    for terms, start in (("[28, 1.88, -0.0188]", 13.2), ("[0, 3, -0.03]", 0)):
        charts = charts_of(cli, sweep(), WATER + PUMP.format(200) + keys + terms)
        assert named(charts["pump_efficiency"], "Catalogue, 3000 rpm").x[0] == approx(
            start, abs=0.3
        )
        assert named(charts["head"], "Catalogue, 3000 rpm").x[0] == 0


def test_the_charts_of_the_curves_shape(cli):
    charts = charts_of(cli, sweep() + sweep(2400), WATER + PUMP.format(200) + EQUATIONS)
    for series in charts["head_slope"].series:
        assert series.y == approx([-0.01 * flow for flow in series.x], abs=1e-6)
    assert len(charts["head_models"].series) == 4
    for series in charts["head_models"].series:
        assert series.y == approx([head(flow) for flow in series.x], abs=1e-4)
    assert [each.y[0] for each in charts["catalogue_speeds"].series] == approx([50, 32, 50, 32])
    fast, slow = charts["specific_energy_speed"].series
    assert (fast.x[0], slow.x[0], slow.y[0] / fast.y[0]) == approx((3000, 2400, 0.64))
