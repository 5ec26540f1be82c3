"""What is pooled when a test has several speeds or switching frequencies."""

import numpy as np
import pytest
from pytest import approx

from tests.daq.study.made_up import HEADER, WATER, head, sweep

MOTOR = (
    WATER
    + """
[motor]
rated_power = "9 kW"
efficiency = { 50 = "80 %", 75 = "80 %", 100 = "80 %" }
[drive]
efficiency = "baptista"
"""
)
ELECTRIC = "frequency (Hz),speed (rpm),flow (m3/h),head (m),active power (W)"


def misjudged(cli, name="test"):
    """Baptista's law takes this lossless drive for a poor one at half speed."""
    rows = [[n / 50, *row[1:4], row[5]] for n in (3000, 1500) for row in sweep(n)]
    return cli.table(rows, name, ELECTRIC)


def test_a_curve_to_be_disregarded_is_not_converted(cli):
    found = cli.json("analyze", misjudged(cli), "--speed", "2900", bench=MOTOR)
    assert any("30 Hz: disregard" in warning for warning in found["warnings"])
    best, tested = found["conversion"]["curves"][0]["best_point"], found["curves"][0]["best_point"]
    assert best["efficiency"] == approx(tested["efficiency"])
    assert best["flow"] == approx(tested["flow"] * 2900 / 3000)
    assert found["points"][12]["converted_pump_efficiency"] is None
    assert found["points"][12]["converted_head"] == approx(head(40) * (29 / 30) ** 2)


def test_a_curve_to_be_disregarded_is_not_compared(cli):
    found = cli.json("compare", misjudged(cli, "a"), misjudged(cli, "b"), bench=MOTOR)["tests"][1]
    assert (found["pump_efficiency"]["points"], found["overall_efficiency"]["points"]) == (7, 14)
    assert found["pump_efficiency"]["highest"] < 0.8
    assert found["deviations"]["pump_efficiency"]["points"] == 7


def test_the_best_point_and_epanet_are_at_the_speed_asked_for(cli):
    lossy = [[*row[:5], row[5] * 1.25] for row in sweep(1500)]
    table, out = cli.table(sweep() + lossy), cli.folder / "pump.inp"
    text = cli.text("analyze", table, "--speed", "2700")
    row = next(line for line in text.splitlines() if line.startswith("Converted to 2700 rpm"))
    assert "45.00" in row
    cli.text("export", table, "--speed", "2700", "--density", "900 kg/m3", "--out", out)
    lines = [line.split() for line in out.read_text(encoding="ascii").splitlines()]
    flows, heads = np.array([each[1:] for each in lines if each[:1] == ["HEAD1"]], dtype=float).T
    assert heads == approx(0.81 * head(flows / 0.9), abs=1e-4)
    assert max(float(each[2]) for each in lines if each[:1] == ["EFF1"]) == approx(60, abs=0.05)
    assert ["Specific", "Gravity", "0.90000"] in lines
    assert not any(each[:1] == ["HEAD2"] for each in lines)


def test_epanet_is_not_written_at_the_wrong_speed(cli):
    table = cli.table([row[2:4] for row in sweep()], header="flow (m3/h),head (m)")
    out = cli.folder / "pump.inp"
    assert "no speed" in cli.refusal("export", table, "--speed", "2700", "--out", out)


@pytest.mark.parametrize("heading", ["Switching frequency (kHz)", "Freq. de chaveamento (kHz)"])
def test_each_switching_frequency_has_its_own_curves(cli, heading):
    rows = [[*row, khz] for khz in (1.8, 14) for n in (3000, 2000) for row in sweep(n)]
    table = cli.table(rows, header=f"{HEADER},{heading}")
    names = [each["name"] for each in cli.json("analyze", table)["curves"]]
    assert names == [f"{khz} kHz, {n} rpm" for khz in (1.8, 14) for n in (3000, 2000)]
    assert len(cli.json("analyze", table, "--group", "speed")["curves"]) == 2
    compared = cli.json("compare", table, "--group", "switching")["tests"]
    assert [each["name"] for each in compared] == ["1.8 kHz", "14 kHz"]
    assert "switching" in cli.refusal("analyze", cli.table(sweep()), "--group", "switching")
