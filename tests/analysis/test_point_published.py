"""Other people's measurements, against the results that they published."""

import json

import numpy as np
from pytest import approx

from analysis.flags import Flag
from analysis.inputs import Motor, Setup, Taps
from tests.analysis.lavras_rigs import evaluate

KGF_CM2, PSI, FOOT, HP = 98066.5, 6894.757, 0.3048, 745.7
GPM = FOOT**3 / 7.48 / 60  # as rounded for the textbook example


def points_of(setup, **columns):
    rows = zip(*columns.values(), strict=True)
    return [evaluate(dict(zip(columns, row, strict=True)), setup) for row in rows]


def column(points, name, unit=1.0):
    return [point.values[name] / unit for point in points]


def figures(text):
    return np.array(text.split(), dtype=float)


def test_antonis_factory_test(public_data):
    path = public_data / "factory_test_b432301d.csv"
    flow, inlet, outlet, power, speed = np.loadtxt(path, delimiter=",", skiprows=1).T
    points = points_of(
        Setup(density=1000, taps=Taps(suction_bore=0.3048, discharge_bore=0.254)),
        flow=flow / 3600,
        suction_pressure=inlet * KGF_CM2,
        discharge_pressure=outlet * KGF_CM2,
        shaft_power=power * 1000,
        speed=speed,
    )
    heads = figures("117.87 119.55 118.89 116.36 110.32 105.08 99.20")
    efficiencies = figures("0 54.71 65.38 68.81 80.98 83.22 83.03")
    assert column(points, "head") == approx(heads, abs=0.0051)
    assert column(points, "pump_efficiency", 0.01) == approx(efficiencies, abs=0.0051)
    assert [point.is_shut_off for point in points] == [True] + 6 * [False]


def test_cruz_garcias_two_speeds(public_data):
    path = public_data / "almeria_two_speeds.csv"
    *_, speed, torque, inlet, outlet, flow = np.loadtxt(path, delimiter=",", skiprows=1).T
    points = points_of(
        Setup(density=1000),
        flow=flow / 3.6e6,
        suction_pressure=inlet * 1e5,
        discharge_pressure=outlet * 1e5,
        torque=torque,
        speed=speed,
    )
    heads = figures("11.01 11.82 12.59 13.30 13.76 14.27 15.65 2.96 3.26 3.36 3.41 3.57 3.98")
    powers = figures("369.5 348.2 324.6 291 253 217.8 185.6 62.48 57.8 54.6 49.79 44.96 36.7")
    efficiencies = figures("48.7 46.3 42.2 37.2 29.8 18.0 0 38.7 38.4 33.6 28.0 21.6 0")
    assert column(points, "head") == approx(heads, abs=0.0051)
    # The author's own rounding leaves these two this far from his readings.
    assert column(points, "shaft_power") == approx(powers, abs=0.2)
    assert column(points, "pump_efficiency", 0.01) == approx(efficiencies, abs=0.2)


def test_homems_single_phase_rig(public_data):
    text = (public_data / "ufes_bomba_centrifuga.json").read_text(encoding="utf-8")
    data = {name: np.array(values) for name, values in json.loads(text)["data"].items()}
    # The author takes 1 kgf/cm² as 10 m of the rig's own water.
    metre = 997 * 9.81
    points = points_of(
        Setup(density=997, taps=Taps(height_difference=1.44), motor=Motor(phases=1)),
        flow=data["Q"] / 3.6e6,
        suction_pressure=data["P_suc"] / 1000 * metre,
        discharge_pressure=data["P_des"] * 10 * metre,
        active_power=data["W"],
        voltage=data["U"],
        current=data["I"],
    )
    heads = figures("13.23 14.21 15.18 16.17 17.16 18.15 19.14 20.13 22.12")
    efficiencies = figures("21.39 19.58 18.33 19.00 15.59 12.77 10.59 5.82 0")
    assert column(points, "head") == approx(heads, abs=0.0051)
    assert column(points, "overall_efficiency", 0.01) == approx(efficiencies, abs=0.0051)
    flagged = [n for n, point in enumerate(points, 1) if Flag.POWER_FACTOR_OVER_1 in point.flags]
    assert flagged == [2, 3, 5]


def test_fox_and_mcdonalds_example():
    setup = Setup(
        gravity=32.2 * FOOT,
        density=1.94 * 515.3788,
        taps=Taps(height_difference=2 * FOOT),
        motor=Motor(efficiency=((1.0, 0.90),)),
    )
    points = points_of(
        setup,
        flow=figures("0 500 800 1000 1100 1200 1400 1500") * GPM,
        suction_pressure=figures("0.65 0.25 -0.35 -0.92 -1.24 -1.62 -2.42 -2.89") * PSI,
        discharge_pressure=figures("53.3 48.3 42.3 36.9 33.0 27.8 15.3 7.3") * PSI,
        current=figures("18.0 26.2 31.0 33.9 35.2 36.3 38.0 39.0"),
        voltage=[460] * 8,
        power_factor=[0.875] * 8,
    )
    heads = figures("123.4 112.8 100.3 89.2 80.9 69.8 42.8 25.5")
    powers = figures("15.1 22.0 26.1 28.5 29.6 30.5 32.0 32.8")
    efficiencies = figures("0 64.8 77.9 79.2 76.1 69.4 47.5 29.5")
    assert column(points, "head", FOOT) == approx(heads, abs=0.051)
    assert column(points, "shaft_power", HP) == approx(powers, abs=0.051)
    # The expected values take a horsepower as 746 W at the motor, and 550 ft·lbf/s in the water.
    assert column(points, "pump_efficiency", 0.01 * HP / 746) == approx(efficiencies, abs=0.051)
