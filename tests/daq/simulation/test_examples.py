import math

import pytest
from pytest import approx

from analysis.pipes import Pipe, head_loss
from daq.bench import load_bench, parse_bench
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


# Haaland's factor, which the rig uses, is within 1.5 % of Colebrook's.
def test_the_suction_gauge_follows_the_benchs_suction_line():
    pipe = Pipe(2, 0.1, roughness=1.5e-4, fittings_diameters=415)
    for _step, truth in walk("assis"):
        vacuum = -truth.suction_pressure / (997.05 * 9.81)
        loss = vacuum - 0.6 - pipe.velocity(truth.flow) ** 2 / (2 * 9.81)
        assert loss == approx(head_loss(pipe, truth.flow, 8.92658e-7), rel=0.015, abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "loss"),
    [
        ('flow = "50 m3/h"\nhead = "30 m"', lambda q: 20 * (q * 72) ** 2),
        (
            'pipes = [{ length = "300 m", bore = "80 mm", fittings_k = 6 }]',
            lambda q: head_loss(Pipe(300, 0.08, fittings_k=6), q, 8.92658e-7),
        ),
        (
            'pipes = [{ length = "300 m", bore = "80 mm", hazen_williams = 120 }]',
            lambda q: head_loss(Pipe(300, 0.08, hazen_williams=120), q, 8.92658e-7),
        ),
    ],
)
def test_with_open_valves_the_rig_runs_on_the_benchs_system(keys, loss):
    pump = '[pump]\nrated_speed = "3500 rpm"\nrated_flow = "50 m3/h"\nrated_head = "40 m"\n'
    bench = parse_bench(f'{pump}[system]\nstatic_head = "10 m"\n{keys}\n')
    truth = Simulation(bench, ManualClock()).rig.settled()
    assert truth.flow > 0.005
    assert truth.head - 10 == approx(loss(truth.flow), rel=0.015)


def test_a_gauge_read_by_eye_has_settled_when_it_is_zeroed():
    simulation = Simulation(load_bench(example_folder("assis") / "bench.toml"), ManualClock())
    simulation.prepare_zero()
    assert simulation.display("suction_pressure") == approx(0, abs=0.05)  # kPa: five deviations
