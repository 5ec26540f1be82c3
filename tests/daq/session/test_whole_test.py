"""The demonstration and every example, against the simulated rig's truth."""

import math
import subprocess
import sys
from pathlib import Path

import pytest

from daq.bench import load_bench
from daq.examples import EXAMPLES, example_folder
from daq.plan import load_plan, parse_plan
from daq.results import load_results
from daq.session import Autopilot, Replay, start_session
from daq.stream import ManualClock
from tests.daq.rigs import THREE_FLOWS, begin, wait


def fly(path, example, plan=None):
    """The live points, and the truth as each was captured."""
    folder = example_folder(example)
    plan = plan or load_plan(folder / "plan.toml")
    bench, truths = load_bench(folder / "bench.toml"), []
    with start_session(bench, plan, path, simulate=True, clock=ManualClock()) as session:
        pilot = Autopilot(session)
        while not pilot.done:
            truth = session.simulation.truth()
            pilot.advance()
            truths += [truth] * (len(session.view.points) - len(truths))
        session.tick()
        truths += [truth] * (len(session.view.points) - len(truths))
    return session.view.points, truths


def test_the_demonstration(tmp_path):
    path = tmp_path / "run.h5"
    points, truths = fly(path, "demo")
    assert [point.set_frequency for point in points] == [60] * 8 + [50] * 8 + [40] * 8
    for point, truth in zip(points, truths, strict=True):
        assert "unsteady" not in point.flags
        # The meters' noise, and the 0.5 % of creep that steadiness allows.
        assert point.value("head") == pytest.approx(truth.head, rel=0.003)
        for name in ("pump_efficiency", "overall_efficiency"):
            assert point.value(name) == pytest.approx(getattr(truth, name), abs=0.004)
    results = load_results(path)
    assert results.simulated
    assert results.points == points
    with Replay(path) as replay:
        for count, point in enumerate(points, start=1):
            assert replay.seek(point.capture.end).points == points[:count]
            live = replay.view.live.result.values
            assert live["head"] == pytest.approx(point.value("head"), rel=0.01)


@pytest.mark.parametrize("example", sorted(EXAMPLES.keys() - {"demo"}))
def test_every_example_gives_the_true_head(tmp_path, example):
    plan = load_plan(example_folder(example) / "plan.toml")
    short = type(plan)(plan.text, plan.sections, plan.steps[:3])
    points, truths = fly(tmp_path / "run.h5", example, short)
    assert len(points) == 3
    for point, truth in zip(points, truths, strict=True):
        # Some of these benches leave the velocity head out, as their authors did.
        slack = 2.5 if "velocity_head_left_out" in point.flags else 0
        limit = slack + max(0.01 * truth.head, point.uncertainty("head") or 0)
        assert math.isclose(point.value("head"), truth.head, abs_tol=limit)


def test_an_autopilot_that_starts_late_zeroes_vented_gauges(tmp_path):
    with begin(tmp_path / "run.h5", plan=THREE_FLOWS) as session:
        wait(session, 30)
        Autopilot(session).run()
        session.tick()
        head = session.simulation.truth().head
    assert session.view.points[-1].value("head") == pytest.approx(head, abs=0.1)


def test_an_npsh_sweep_is_followed(tmp_path):
    plan = parse_plan('[[sweeps]]\nflows = ["80 m3/h"]\nnpsh = ["7 m", "6 m", "5.7 m"]')
    points, _truths = fly(tmp_path / "run.h5", "demo", plan)
    assert [p.value("npsh_available") for p in points] == pytest.approx([7, 6, 5.7], abs=0.1)


def test_an_ordinary_test_and_its_curves_do_without_scipys_solvers(tmp_path):
    """They take 30 MB, and loading them holds the readings up at the first point."""
    code = """
import sys
from daq.report.live_charts import compare_power, live_curves
from daq.session import Autopilot
from tests.daq.rigs import begin
with begin(sys.argv[1]) as session:
    Autopilot(session).run()
    results = session.results()
    units = results.display()
    live_curves(results, [state.step for state in session.view.steps], units)
    compare_power(results, units)
print(len(results.points), "scipy.optimize" in sys.modules)
"""
    command = [sys.executable, "-c", code, tmp_path / "run.h5"]
    ran = subprocess.run(command, capture_output=True, cwd=Path(__file__).parents[3])
    assert ran.stdout.split() == [b"3", b"False"], ran.stderr
