"""Kill a recorder at random moments, and check that all it had accepted comes back exactly once.

    python -m benchmarks.survival [--kills 200] [--seed 1] [--json]

The victim starts, records, closes, resumes, records, closes and amends, and reports each accepted
step on a pipe. For the recovery phase, a second victim is killed while it recovers the first.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path

import h5py
import numpy as np

from daq.errors import InputError
from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, amend_run, is_run, open_run, recover
from daq.stream import Capture, Event, EventKind, Sample

ROOT = Path(__file__).resolve().parent.parent
CHANNELS = ("flow", "head", "speed")
STEPS = 3000
PHASES = ("start", "write", "close", "resume", "write_more", "close_again", "amend", "recover")
_NOTE = Event(0.0, EventKind.NOTE, {"text": "amended"})


def values_at(step):
    return [step + number / 4 for number in range(len(CHANNELS))]


def event_at(step):
    if step % 200 == 99:
        return Event(step, EventKind.TYPED, {"channel": "torque", "raw": step / 2})
    if step % 200 == 199:
        return Capture(step // 200 + 1, step - 50, step, {"torque": step / 2}).to_event(step)
    return None


def say(word):
    sys.stdout.write(f"{word}\n")
    sys.stdout.flush()


def record_steps(recorder, steps):
    for step in steps:
        pairs = zip(CHANNELS, values_at(step), strict=True)
        recorder.add_samples([Sample(name, step, value, value) for name, value in pairs])
        recorder.tick()
        if event := event_at(step):
            recorder.add_event(event)
        say(step + 1)


def be_recorder(path):
    say("start")
    header = RunHeader(dict.fromkeys(CHANNELS, ChannelInfo("", "")), simulated=True)
    recorder = Recorder.create(path, header)
    say("write")
    record_steps(recorder, range(STEPS))
    say("close")
    recorder.close(Ending.STOPPED)
    say("resume")
    recorder = Recorder.resume(path)
    say("write_more")
    record_steps(recorder, range(STEPS, 2 * STEPS))
    say("close_again")
    recorder.close(Ending.COMPLETED)
    say("amend")
    amend_run(path, [_NOTE])


def be_victim(role, path):
    import filelock  # noqa: F401  (loaded first, so that kills land in work and not in imports)

    if role == "recover":
        say("recover")
        recover(path)
    else:
        be_recorder(path)
    say("done")


def start(role, path):
    command = [sys.executable, "-m", "benchmarks.survival", "--victim", role, str(path)]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)


def kill_in(phase, delay, path):
    """Everything that the victim said before it died."""
    with start("recover" if phase == "recover" else "record", path) as victim:
        said = []
        for line in victim.stdout:
            said.append(line.strip())
            if said[-1] == phase:
                break
        time.sleep(delay)
        victim.kill()
        said += victim.stdout.read().split("\n")[:-1]
    assert phase in said, f"the victim failed before {phase}"
    return said


def phase_lengths(folder):
    lengths, path = {}, folder / "timing.h5"
    for role in ("record", "recover"):
        with start(role, path) as victim:
            marks = [(line.strip(), time.perf_counter()) for line in victim.stdout if line[0] > "9"]
        assert victim.returncode == 0
        lengths |= {word: end - begin for (word, begin), (_, end) in pairwise(marks)}
        path = folder / "timing_recovery.h5"
        if role == "record":
            kill_in("close", 0, path)
    return lengths


def check(path, said):
    """The step in progress at the kill may be there or not; all before it must be."""
    accepted = max((int(word) for word in said if word.isdigit()), default=0)
    if "write" not in said and not is_run(path):
        assert not path.exists()
        return
    with open_run(path) as run:
        events = [event for event in run.events if event.kind != EventKind.RECOVERED]
    with h5py.File(path) as file:
        count = len(file["channels/flow/time"])
        assert accepted <= count <= accepted + 1, (accepted, count)
        expected = np.array([values_at(step) for step in range(count)]).reshape(-1, len(CHANNELS))
        for name, values in zip(CHANNELS, expected.T, strict=True):
            assert np.array_equal(file[f"channels/{name}/time"], np.arange(count))
            assert np.array_equal(file[f"channels/{name}/value"], values)
    if "amend" in said and ("done" in said or events[-1] == _NOTE):
        assert events.pop() == _NOTE
    assert events in [list(filter(None, map(event_at, range(n)))) for n in (accepted, count)]
    assert not path.with_name(f"{path.name}.journal").exists()


def trial(phase, delay, path):
    """One kill and its check. Gives the phase that the kill really landed in."""
    said = kill_in("write_more" if phase == "recover" else phase, delay, path)
    last = kill_in("recover", delay, path) if phase == "recover" else said
    check(path, said)
    return [word for word in last if not word.isdigit()][-1]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--victim", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.victim:
        be_victim(arguments.victim[0], Path(arguments.victim[1]))
        return
    chance, landed, failures = random.Random(arguments.seed), Counter(), []
    with tempfile.TemporaryDirectory() as folder:
        lengths = phase_lengths(Path(folder))
        for number in range(arguments.kills):
            phase = PHASES[number % len(PHASES)]
            delay = chance.uniform(0, lengths[phase])
            try:
                landed[trial(phase, delay, Path(folder) / f"{number}.h5")] += 1
            except (AssertionError, InputError) as error:
                failures.append(f"kill {number}, {delay:.4f} s into {phase}: {error!r}")
    report = {"kills": arguments.kills, "landed_in": landed, "failures": failures}
    lines = [f"{arguments.kills} kills, {len(failures)} failures: {dict(landed)}", *failures]
    print(json.dumps(report, indent=2) if arguments.json else "\n".join(lines))
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
