import math
import statistics
import threading

import pytest
from pytest import approx

from daq.bench import load_bench, parse_bench
from daq.errors import InputError
from daq.examples import example_folder
from daq.plan import Step, parse_plan
from daq.simulation import Simulation
from daq.stream import EventKind, ManualClock, Quality, RealClock
from daq.units import ROLES

LOOPS = """
[instruments.loops]
driver = "waveshare8ch"
port = "COM3"
interval = "0.25 s"
[channels.flow]
source = "loops.current1"
calibration = { type = "4-20mA", at_4ma = "0 m3/h", at_20ma = "80 m3/h" }
damping = "4 s"
"""
CATALOGUE = """
[pump]
impeller = "200 mm"
rated_speed = "3500 rpm"
[pump.catalogue]
head_coefficients = [0.1411, 4.0738, -537.72]
efficiency_coefficients = [0.27644, 89.063, -4223.4]
"""
DEMO = load_bench(example_folder("demo") / "bench.toml")


def settled(bench, step, **options):
    clock = ManualClock()
    simulation = Simulation(
        parse_bench(bench) if isinstance(bench, str) else bench, clock, **options
    )
    simulation.reach(step)
    clock.sleep(100)
    return simulation, clock


def recorded(simulation, clock, seconds):
    simulation.start()
    clock.sleep(seconds)
    return simulation.drain()


def mean(batch, name):
    return statistics.fmean(s.value for s in batch.samples if s.channel == name)


def test_live_channels_read_the_truth_with_their_declared_faults():
    simulation, clock = settled(DEMO, Step(frequency=50, flow=60 / 3600))
    batch, truth = recorded(simulation, clock, 20), simulation.truth()
    added = {"suction_pressure": 91_000, "discharge_pressure": 3000}
    for name in DEMO.channels:
        assert mean(batch, name) == approx(getattr(truth, name) + added.get(name, 0), rel=1e-3)
    assert {e.data["instrument"] for e in batch.events} == DEMO.instruments.keys()
    assert {(e.kind, e.data["identity"]) for e in batch.events} == {
        (EventKind.CONNECTED, "simulated")
    }


def test_vented_gauges_read_the_atmosphere_and_their_zero_error():
    simulation, clock = settled(DEMO, Step(flow=60 / 3600))
    simulation.prepare_zero()
    clock.sleep(30)
    batch = recorded(simulation, clock, 20)
    assert mean(batch, "suction_pressure") == approx(91_000, abs=50)
    assert mean(batch, "discharge_pressure") == approx(3000, abs=10)
    assert mean(batch, "flow") == mean(batch, "speed") == 0


def test_raw_values_pass_back_through_the_calibration_at_the_instrument_s_pace():
    samples = recorded(*settled(LOOPS, Step(flow=40 / 3600)), 10).samples
    assert [s.time for s in samples] == [100 + n / 4 for n in range(41)]
    assert statistics.fmean(s.raw for s in samples) == approx(12, abs=0.01)


def test_a_valve_moved_between_drains_is_not_backdated_and_the_meter_lags():
    simulation, clock = settled(LOOPS, Step(flow=40 / 3600))
    simulation.start()
    clock.sleep(5)
    simulation.rig.valve = 0
    clock.sleep(4)
    flows = {s.time: s.value * 3600 for s in simulation.drain().samples}
    assert (flows[105], flows[109]) == approx((40, 40 / math.e), rel=0.01)


def test_a_flow_beyond_the_span_is_invalid():
    plate = '[pump]\nrated_flow = "100 m3/h"\n'
    samples = recorded(*settled(plate + LOOPS, Step(flow=100 / 3600)), 1).samples
    assert samples and all(s.quality != Quality.GOOD and math.isnan(s.value) for s in samples)


def test_the_seed_fixes_the_samples():
    def samples(seed):
        return recorded(*settled(LOOPS, Step(valve_open=True), seed=seed), 5).samples

    assert samples(1) == samples(1) != samples(2)


def test_nothing_is_sampled_before_the_start_or_after_the_stop():
    simulation, clock = settled(LOOPS, Step())
    assert not simulation.drain().samples
    recorded(simulation, clock, 1)
    simulation.stop()
    clock.sleep(5)
    assert not simulation.drain().samples


def test_displays_show_raw_units_to_their_last_digit():
    bench = load_bench(example_folder("two-pumps") / "bench.toml")
    shown = settled(bench, Step(flow=4.62257 / 3600))[0].display("flow")
    assert shown == approx(100, abs=1) and shown % 0.5 == 0
    bench = load_bench(example_folder("assis") / "bench.toml")
    simulation, _clock = settled(bench, Step(valve_open=True))
    vacuum = -simulation.truth().suction_pressure / 1000
    assert simulation.display("suction_pressure") == approx(vacuum, rel=0.01) and vacuum > 0


def test_a_stopwatch_shows_zero_at_shut_off():
    bench = '[channels.flow]\ncalibration = { type = "timed_volume", volume = "100 L" }'
    simulation, clock = settled(bench, Step(flow=0.005))
    assert simulation.display("flow") == approx(20, rel=0.01)
    simulation.reach(Step(flow=0))
    clock.sleep(30)
    assert simulation.display("flow") == 0


def test_with_only_a_catalogue_the_pump_is_that_one_worn():
    truth = settled(CATALOGUE, Step(speed=3500, flow=80 / 3600))[0].truth()
    assert (truth.head, truth.pump_efficiency) == approx(
        (0.96 * 77.2817, 0.96 * 0.708846), rel=1e-3
    )


@pytest.mark.parametrize(
    "bench",
    [
        "",
        '[pump]\nrated_speed = "2900 rpm"',
        '[pump]\nrated_speed = "1450 rpm"\nrated_head = "8 m"',
        '[pump]\nrated_flow = "850 m3/h"\nrated_head = "110 m"\nrated_speed = "1750 rpm"',
        '[motor]\nrated_power = "0.5 cv"\nphases = 1',
        '[motor]\nrated_power = "100 cv"\npoles = 6\nrated_frequency = "50 Hz"',
        '[taps]\nsuction_reference = "flooded"\n[drive]\nefficiency = "96 %"',
        '[water]\ntemperature = "80 degC"\n[site]\naltitude = "2000 m"',
        CATALOGUE.replace("0.27644, 89.063", "27.644, 8906.3"),
    ],
)
def test_any_bench_gives_a_falling_curve_in_every_role(bench):
    channels = "".join(f'\n[channels.{role}]\nunit = "{kind}"' for role, kind in ROLES.items())
    # As in a run: coefficients in per cent are refused in a new bench, but old runs hold them.
    parsed, truths = parse_bench(bench + channels, stored=True), []
    for position in range(1, 6):
        simulation, _clock = settled(parsed, Step(position=(position, 5)))
        truths.append(simulation.truth())
        assert all(math.isfinite(simulation.display(role)) for role in ROLES)
    assert [t.flow / truths[0].flow for t in truths] == approx([1, 0.75, 0.5, 0.25, 0])
    assert 0 < truths[0].head < truths[-1].head
    assert 0.2 < truths[1].overall_efficiency < 0.75


@pytest.mark.parametrize(
    "sweep",
    [
        'flows = ["900 m3/h", "100 m3/h"]',
        'flows = ["20 L/min"]\nfrequencies = ["60 Hz", "30 Hz"]',
        'flows = ["9 m3/h"]\nspeeds = ["1500 rpm", "3000 rpm"]',
        'flows = ["12 m3/h"]\narrangement = "parallel"',
        'flows = ["12 m3/h"]\nlabel = "Series"',
    ],
)
def test_an_empty_bench_gets_a_pump_for_its_plan(sweep):
    plan = parse_plan(f"[[sweeps]]\n{sweep}")
    for step in plan.steps:
        simulation, _clock = settled("", step, plan=plan)
        assert simulation.truth().flow == approx(step.flow, rel=1e-4)
        assert simulation.rig.arrangement == (step.label.lower() or "pump 1")


def test_channels_with_no_role_stay_inside_their_limits_or_take_the_declared_value():
    bench = LOOPS + (
        '[channels.bearing]\nsource = "loops.current2"\nhigh = "20 degC"\n'
        'calibration = { type = "4-20mA", at_4ma = "0 degC", at_20ma = "150 degC" }\n'
        '[channels.vibration]\nunit = "mm/s"\n[simulation.meters.vibration]\nvalue = "2.8 mm/s"'
    )
    simulation, clock = settled(bench, Step())
    assert 0 < mean(recorded(simulation, clock, 5), "bearing") < 20
    assert simulation.display("vibration") == approx(2.8, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ('[simulation]\nopen_flow = "900 m3/h"', "open_flow"),
        ("[simulation.pump]\nhead_coefficients = [-1, 2]", "simulation.pump"),
        ('[simulation.pump]\npoints = [["2 L/s", "9 m"], ["1 L/s", "8 m"]]', "points"),
        ("[simulation.pump]\nmotor_law = { ceiling = 1.0072, rate = 5.3 }", "ceiling"),
        ('[simulation.meters.flow]\noffset = "3 kPa"', "flow.offset"),
        ("[simulation.meters.flwo]", "simulation.meters"),
    ],
)
def test_an_impossible_truth_is_refused_at_its_key(keys, place):
    with pytest.raises(InputError) as caught:
        settled(CATALOGUE + LOOPS + keys, Step())
    assert place in caught.value.place


def test_set_valves_starts_no_motor():
    simulation = Simulation(DEMO, ManualClock())
    simulation.set_valves(Step(frequency=40, flow=0.01))
    assert not simulation.drive.status().running


def test_batches_stay_in_order_while_another_thread_moves_the_valve():
    simulation = Simulation(DEMO, RealClock(speed=20))
    simulation.rig.running = True
    simulation.start()
    hand = threading.Thread(
        target=lambda: [setattr(simulation.rig, "valve", n / 200) for n in range(200)]
    )
    hand.start()
    batches = [simulation.drain() for _drain in range(200)]
    hand.join()
    times = [t for batch in batches for t in (*(s.time for s in batch.samples), batch.time)]
    assert len(times) > 200 and times == sorted(times)
