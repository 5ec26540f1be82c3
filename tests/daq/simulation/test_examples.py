import math

import pytest
from pytest import approx

from daq.bench import load_bench
from daq.errors import InputError
from daq.examples import EXAMPLES, example_folder
from daq.plan import load_plan
from daq.simulation import Simulation
from daq.stream import ManualClock

PLANS = [
    (name, p.name) for name in EXAMPLES for p in sorted(example_folder(name).glob("*plan.toml"))
]


def walk(name, plan_file="plan.toml"):
    """Each step and its truth. The rig is built without the plan, so it is not made to fit."""
    folder, clock = example_folder(name), ManualClock()
    simulation = Simulation(load_bench(folder / "bench.toml"), clock)
    for step in load_plan(folder / plan_file).steps:
        simulation.reach(step)
        clock.sleep(30)
        yield step, simulation.truth()


@pytest.mark.parametrize(("name", "plan_file"), PLANS)
def test_every_target_can_be_reached(name, plan_file):
    for step, truth in walk(name, plan_file):
        reached = truth.flow, truth.frequency, truth.speed, truth.npsh_available
        for target, value in zip(
            (step.flow, step.frequency, step.speed, step.npsh), reached, strict=True
        ):
            assert target is None or value == approx(target, rel=1e-4), step
        assert truth.head > 0
        assert 0 <= truth.overall_efficiency <= truth.pump_efficiency < 0.8


@pytest.mark.parametrize(("name", "points"), [("set2", 180), ("demo", 24)])
def test_plans_have_their_number_of_points(name, points):
    assert len(load_plan(example_folder(name) / "plan.toml").steps) == points


def test_set_1_is_the_worn_pump_of_the_fitted_equations():
    for _step, truth in walk("set1"):
        omega = truth.speed * math.pi / 30
        flow = truth.flow / (0.17**3 * omega)
        head = (0.12786 + 3.5405 * flow - 197.68 * flow**2) * (0.17 * omega) ** 2 / 9.81
        assert truth.head == approx(head, rel=1e-3)
        assert truth.pump_efficiency == approx(0.1725 + 61.168 * flow - 1731.2 * flow**2, rel=5e-3)


def test_assis_catalogue_is_the_printed_one():
    a, b, c = load_bench(
        example_folder("assis") / "bench.toml"
    ).setup.pump.catalogue.head_coefficients
    omega = 3500 * math.pi / 30
    flow = 50 / 3600 / (0.203**3 * omega)
    head = (a + b * flow + c * flow**2) * (0.203 * omega) ** 2 / 9.81
    assert head == approx(81.43 + 0.2374 * 50 - 0.00499 * 50**2, rel=1e-5)


def test_npsh_plan_brackets_the_three_percent_drop_at_each_flow():
    heads = {}
    for step, truth in walk("set2", "npsh-plan.toml"):
        heads.setdefault(step.flow, []).append(truth.head)
    for first, second, *_rest, last in heads.values():
        assert second / first > 0.998
        assert 0.85 < last / first < 0.96


def test_an_unknown_example_suggests_the_near_one():
    with pytest.raises(InputError, match="two-pumps"):
        example_folder("twopumps")
