"""Long runs and many runs on a simulated clock: rate, memory, closing, opening and scrubbing.

    python -m benchmarks.endurance [--hours 8 80] [--short-runs 200] [--json]

16 channels at 10 Hz, one call a tick, and a point a minute. Syncs follow real time. This is the
storage alone, with no window. Memory needs psutil, from the `benchmarks` extra.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run
from daq.stream import Capture, Sample

NAMES = [f"channel_{number}" for number in range(16)]
HEADER = RunHeader(dict.fromkeys(NAMES, ChannelInfo("Pa", "bar")), simulated=True)
RATE = 10
CHART_WIDTH = 1500


def memory_mb():
    return round(psutil.Process().memory_info().rss / 1e6, 1)


def peak_memory_mb():
    if psutil.WINDOWS:
        return round(psutil.Process().memory_info().peak_wset / 1e6, 1)
    import resource

    unit = 1 if psutil.MACOS else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6, 1)


def record(recorder, ticks):
    for tick in ticks:
        now = tick / RATE
        recorder.add_samples([Sample(name, now, tick + n, n) for n, name in enumerate(NAMES)])
        recorder.tick()
        if tick % (60 * RATE) == 60 * RATE - 1:
            recorder.add_event(Capture(tick // (60 * RATE) + 1, now - 10, now).to_event(now))


def long_run(path, hours):
    tenth = round(hours * 3600 * RATE / 10)
    rates, cpu_rates, memory = [], [], []
    recorder = Recorder.create(path, HEADER)
    for first in range(0, 10 * tenth, tenth):
        began, cpu = time.perf_counter(), time.process_time()
        record(recorder, range(first, first + tenth))
        rates.append(round(tenth * len(NAMES) / (time.perf_counter() - began)))
        cpu_rates.append(round(tenth * len(NAMES) / (time.process_time() - cpu)))
        memory.append(memory_mb())
    began = time.perf_counter()
    recorder.close(Ending.COMPLETED)
    figures = {
        "samples_per_s_by_tenth": rates,
        "samples_per_cpu_s_by_tenth": cpu_rates,
        "memory_mb_by_tenth": memory,
        "close_s": time.perf_counter() - began,
        "file_mb": path.stat().st_size / 1e6,
        **scrub(path),
        "peak_memory_mb": peak_memory_mb(),
    }
    check(path, 10 * tenth)
    path.unlink()
    return figures


def scrub(path):
    """The first picture is every channel's whole envelope; a seek is a minute of every channel."""
    began = time.perf_counter()
    with open_run(path) as run:
        for name in NAMES:
            run.envelope(name, 0, run.duration, CHART_WIDTH)
        first_picture, seeks = time.perf_counter() - began, []
        for start in np.random.default_rng(1).uniform(0, run.duration, 100):
            began = time.perf_counter()
            for name in NAMES:
                run.series(name, start, start + 60)
            seeks.append(1000 * (time.perf_counter() - began))
    return {
        "first_picture_s": first_picture,
        "seek_median_ms": float(np.median(seeks)),
        "seek_worst_ms": max(seeks),
    }


def check(path, ticks):
    with open_run(path) as run:
        for number, name in enumerate(NAMES):
            for first in range(0, ticks, 200_000):
                expected = np.arange(first, min(ticks, first + 200_000))
                series = run.series(name, first / RATE, (first + 200_000) / RATE)
                assert np.array_equal(series.time, expected / RATE)
                assert np.array_equal(series.value, expected + number)


def short_runs(folder, count):
    process, memory, handles = psutil.Process(), [], []
    for number in range(count):
        path = folder / f"short_{number}.h5"
        with Recorder.create(path, HEADER) as recorder:
            record(recorder, range(60 * RATE))
        check(path, 60 * RATE)
        path.unlink()
        memory.append(memory_mb())
        handles.append(len(process.open_files()))
    step = max(1, count // 10)
    return {"memory_mb": memory[step - 1 :: step], "open_files": handles[step - 1 :: step]}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=float, nargs="*", default=[8, 80])
    parser.add_argument("--short-runs", type=int, default=200)
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        report = {"short_runs": short_runs(folder, arguments.short_runs)}
        report |= {f"{hours:g}_h": long_run(folder / "long.h5", hours) for hours in arguments.hours}
    if arguments.json:
        print(json.dumps(report, indent=2))
        return
    for title, figures in report.items():
        print(title)
        for key, value in figures.items():
            print(f"  {key:28}{round(value, 3) if isinstance(value, float) else value}")


if __name__ == "__main__":
    main()
