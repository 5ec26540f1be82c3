"""Record rows with one call each, load them again, and compare with other recorders.

    python -m benchmarks.record [--json] [--peers-python PYTHON]

Each recorder runs in a process of its own, with imports outside the timing and closing inside.
Loading gives every value in memory, from a warm cache, and is checked against what was recorded.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

NAMES = [f"channel_{number}" for number in range(12)]
ROOT = Path(__file__).resolve().parent.parent


def pumpbench(folder):
    import filelock  # noqa: F401
    import pandas  # noqa: F401

    from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run
    from daq.stream import Sample

    path = folder / "run.h5"
    header = RunHeader(dict.fromkeys(NAMES, ChannelInfo("Pa", "Pa")), simulated=True)

    def record(times, rows):
        recorder = Recorder.create(path, header)
        for moment, row in zip(times, rows, strict=True):
            recorder.add_samples([Sample(n, moment, v, v) for n, v in zip(NAMES, row, strict=True)])
            recorder.tick()
        recorder.close(Ending.COMPLETED)

    def load():
        with open_run(path) as run:
            frame = run.frame()
        return [frame.index, *(frame[name] for name in NAMES)]

    return record, load


def pymeasure(folder):
    from pymeasure.experiment import Procedure, Results, Worker

    path, columns = str(folder / "run.csv"), ["time", *NAMES]

    class Rows(Procedure):
        DATA_COLUMNS = columns

        def execute(self):
            for moment, row in self.source:
                self.emit("results", dict(zip(columns, (moment, *row), strict=True)))

    def record(times, rows):
        procedure = Rows()
        procedure.source = zip(times, rows, strict=True)
        Worker(Results(procedure, path)).run()

    def load():
        frame = Results.load(path, procedure_class=Rows).data
        return [frame[name] for name in columns]

    return record, load


def qcodes(folder):
    from qcodes import dataset

    dataset.initialise_or_create_database_at(folder / "run.db")
    measurement = dataset.Measurement(dataset.load_or_create_experiment("rows", "simulated"))
    measurement.register_custom_parameter("time")
    for name in NAMES:
        measurement.register_custom_parameter(name, setpoints=("time",))

    def record(times, rows):
        with measurement.run() as saver:
            for moment, row in zip(times, rows, strict=True):
                saver.add_result(("time", moment), *zip(NAMES, row, strict=True))

    def load():
        data = dataset.load_by_id(1).get_parameter_data()
        return [data[NAMES[0]]["time"], *(data[name][name] for name in NAMES)]

    return record, load


def bare_h5py(folder):
    """Blocks of 100 rows, never flushed: a crash loses all."""
    import h5py

    path, width = folder / "run.h5", 1 + len(NAMES)

    def record(times, rows):
        with h5py.File(path, "x") as file:
            table = file.create_dataset("rows", (0, width), "f8", maxshape=(None, width))
            block = []
            for number, (moment, row) in enumerate(zip(times, rows, strict=True), 1):
                block.append((moment, *row))
                if len(block) == 100 or number == len(rows):
                    table.resize(number, axis=0)
                    table[-len(block) :] = block
                    block = []

    def load():
        with h5py.File(path) as file:
            return file["rows"][:].T

    return record, load


RECORDERS = {"pumpbench": pumpbench, "pymeasure": pymeasure, "qcodes": qcodes, "h5py": bare_h5py}


@contextmanager
def timed(figures, name):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    figures[f"{name}_s"] = time.perf_counter() - wall
    figures[f"{name}_cpu_s"] = time.process_time() - cpu


def measure(name, count):
    times = np.arange(count) / 10
    values = np.random.default_rng(1).normal(100, 10, (count, len(NAMES)))
    figures = {"rows": count}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            record, load = RECORDERS[name](Path(folder))
        except ModuleNotFoundError as error:
            return {"missing": error.name}
        moments, rows = times.tolist(), values.tolist()
        with timed(figures, "record"):
            record(moments, rows)
        with timed(figures, "load"):
            columns = load()
    # Text formats may round the last digit; ours must be exact.
    tolerance = 0 if name == "pumpbench" else 1e-12
    np.testing.assert_allclose(np.column_stack(columns), np.c_[times, values], rtol=tolerance)
    return figures | {"rows_per_s": count / figures["record_s"]}


def measure_apart(python, name, count):
    command = [python, "-m", "benchmarks.record", "--only", name, "--rows", str(count)]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def compare(arguments):
    trials = {name: [] for name in RECORDERS}
    # Taking turns spreads any other load on the machine over all of them.
    for _round in range(arguments.rounds):
        for name, results in trials.items():
            python = sys.executable if name == "pumpbench" else arguments.peers_python
            count = (
                min(arguments.rows, arguments.qcodes_rows) if name == "qcodes" else arguments.rows
            )
            results.append(measure_apart(python, name, count))
    report = {name: medians(results) for name, results in trials.items()}
    ours = report["pumpbench"]
    for name in list(RECORDERS)[1:]:
        peer = report[name]
        same_size = peer.get("rows") == ours["rows"]
        rate = peer.get("rows_per_s")
        report[f"rows_vs_{name}"] = ours["rows_per_s"] / rate if rate else None
        report[f"load_vs_{name}"] = peer["load_s"] / ours["load_s"] if same_size else None
    return report


def medians(results):
    if "missing" in results[0]:
        return results[0]
    return {key: statistics.median(result[key] for result in results) for key in results[0]}


def show(report):
    for name, entry in report.items():
        if not isinstance(entry, dict):
            print(f"{name:20}{'not measured' if entry is None else f'{entry:.2f}'}")
        elif "missing" in entry:
            print(f"{name:20}not measured: {entry['missing']} is not installed")
        else:
            line = "{rows:>8,.0f} rows{rows_per_s:>10,.0f} rows/s   load {load_s:.3f} s"
            print(f"{name:20}{line.format(**entry)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--rows", type=int, default=200_000)
    parser.add_argument("--qcodes-rows", type=int, default=10_000, help="it slows as a run grows")
    parser.add_argument("--rounds", type=int, default=3, help="the median is reported")
    parser.add_argument("--peers-python", default=sys.executable, help="where the peers are")
    parser.add_argument("--only", choices=RECORDERS, help="one recorder, once, as JSON")
    arguments = parser.parse_args()
    if arguments.only:
        print(json.dumps(measure(arguments.only, arguments.rows)))
    elif arguments.json:
        print(json.dumps(compare(arguments), indent=2))
    else:
        show(compare(arguments))


if __name__ == "__main__":
    main()
