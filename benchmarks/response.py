"""How long a user waits: for `--help`, the demonstration, and the analysis of 180 points.

    python -m benchmarks.response [--json]

The runs are simulated: six speeds of fifteen flows, twice, on set 2's bench and on the demo's
eleven live channels. Re-analysis is from the file to the fits and the calibration, imports apart.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from daq import load_bench, load_results, study_results
from daq.examples import example_folder
from daq.plan import parse_plan
from daq.session import Autopilot, start_session
from daq.stream import ManualClock


def seconds(work, repeats=5):
    times = []
    for _repeat in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def command(*words, repeats=5):
    line = [sys.executable, "-m", "daq.cli", *map(str, words)]
    return seconds(lambda: subprocess.run(line, capture_output=True, check=True), repeats)


def record(path, example):
    bench = load_bench(example_folder(example) / "bench.toml")
    flows = json.dumps([f"{flow} m3/h" for flow in range(98, -1, -7)])
    speeds = json.dumps([f"{speed} rpm" for speed in range(3500, 999, -500)])
    plan = parse_plan(f"[[sweeps]]\nspeeds={speeds}\nflows={flows}\nscale_flows=true\nrepeats=2")
    with start_session(bench, plan, path, simulate=True, clock=ManualClock()) as session:
        Autopilot(session).run()
    return path


def reanalyse(path):
    study = study_results(load_results(path))
    calibrated = sum(point.value("power_calibrated") is not None for point in study.results.points)
    assert len(study.results.points) == 180 and calibrated > 100 and study.json()["curves"]


def measure(folder):
    figures = {
        "help_s": command("--help"),
        "help_portuguese_s": command("--help", "--language", "pt"),
        "analyze_help_s": command("analyze", "--help"),
        "demo_s": command("demo", "--out", folder, "--force", repeats=1),
    }
    for example in ("set2", "demo"):
        path = record(folder / f"{example}.h5", example)
        figures[f"reanalyse_{example}_s"] = seconds(lambda path=path: reanalyse(path))
    return figures | {"analyze_command_s": command("analyze", path, "--json", repeats=3)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--json", action="store_true")
    as_json = parser.parse_args().json
    with tempfile.TemporaryDirectory() as folder:
        figures = measure(Path(folder))
    lines = (f"{name:22}{value:.2f}" for name, value in figures.items())
    print(json.dumps(figures, indent=2) if as_json else "\n".join(lines))


if __name__ == "__main__":
    main()
