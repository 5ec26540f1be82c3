"""Simulated tests, stepped by hand."""

import shutil
import time

from daq.bench import parse_bench
from daq.examples import example_folder
from daq.plan import parse_plan
from daq.session import start_session
from daq.stream import ManualClock

DEMO = (example_folder("demo") / "bench.toml").read_text(encoding="utf-8")
CONTROLLED = DEMO.replace(
    'instrument = "drive"',
    'instrument = "drive"\nallow_control = true\nmin_frequency = "15 Hz"\n'
    'max_frequency = "60 Hz"\nramp_time = "20 s"',
)
THREE_FLOWS = '[[sweeps]]\nfrequencies = ["60 Hz"]\nflows = ["100 m3/h", "60 m3/h", "closed"]\n'
METER_ALONE = """
[instruments.meter]
driver = "tuf2000"
port = "{port}"
framing = "rtu"
[channels.flow]
source = "meter.flow"
"""
# Water at 4 °C and equal bores, so that the head is the gauge's reading.
BUCKET = """
[site]
gravity = "9.80665 m/s2"
[water]
temperature = "4 degC"
[taps]
suction_reference = "flooded"
[pump]
rated_head = "25 m"
[channels.flow]
calibration = { type = "timed_volume", volume = "50 L" }
accuracy = "0.3 s"
[channels.discharge_pressure]
unit = "mca"
"""
NO_ZEROS = "zeroing = false\n"


def typed(bench, name, unit):
    """The bench with one of its channels read from a display instead."""
    before, after = bench.split(f"[channels.{name}]")
    keys, rest = after.split("\n\n", 1)
    assert "source" in keys
    return f'{before}[channels.{name}]\nunit = "{unit}"\n\n{rest}'


def begin(path, bench=DEMO, plan=NO_ZEROS + THREE_FLOWS):
    return start_session(
        parse_bench(bench), parse_plan(plan), path, simulate=True, clock=ManualClock()
    )


def wait(session, seconds, until=lambda view: False):
    """Let simulated time pass. Returns whether `until` came true."""
    for _ in range(round(seconds / 0.5)):
        session.clock.sleep(0.5)
        session.heartbeat()
        session.tick()
        if until(session.view):
            return True
    return False


def take_point(session):
    """Do what the step asks, and wait for its automatic capture."""
    count = len(session.view.points)
    session.simulation.reach(session.procedure.prompt.step)
    assert wait(session, 120, lambda view: len(view.points) > count), session.view.prompt
    return session.view.points[-1]


def eventually(condition, seconds=60):
    """For real threads: the time only bounds a failure."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return found


def silence(session, *channels):
    """From now on the simulated rig sends nothing on these channels, and on no others."""
    simulation = session.simulation

    def drain():
        batch = type(simulation).drain(simulation)
        return batch._replace(samples=[s for s in batch.samples if s.channel not in channels])

    simulation.drain = drain


def left_by_a_crash(session, folder):
    """A copy of the run as it would be found if the program were killed now."""
    folder.mkdir()
    for suffix in ("", ".journal"):
        shutil.copy(f"{session.path}{suffix}", folder)
    return folder / session.path.name
