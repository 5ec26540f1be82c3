import csv
import math

import numpy as np
import pytest

from daq.errors import InputError
from daq.export import CsvForm, ExportCancelled, ExportOptions, export_samples, samples
from daq.runs import ChannelInfo, Ending, Recorder, RunHeader, open_run
from daq.stream import Quality, Sample


def test_the_samples_of_a_window_average_to_its_point(
    export_run, run_points, tmp_path, monkeypatch
):
    monkeypatch.setattr(samples, "_SAMPLES_AT_ONCE", 500)
    fractions = []
    export_samples(export_run, tmp_path / "s.csv", progress=fractions.append)
    with (tmp_path / "s.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    point, heading = run_points.points[1], "Discharge pressure (kPa)"
    window = [r for r in rows if point.capture.start <= float(r["Time (s)"]) < point.capture.end]
    mean = np.mean([float(row[heading]) for row in window if row[heading]])
    assert mean * 1000 == pytest.approx(point.value("discharge_pressure"), rel=1e-4)
    with open_run(export_run) as run:
        statuses = [cell for row in rows for key, cell in row.items() if key.startswith("Status")]
        assert sum(map(bool, statuses)) == run.sample_count
    assert {row["Simulated"] for row in rows} == {"yes"}
    assert len(fractions) > 2
    assert fractions[-1] == 1


def test_a_bad_sample_has_a_status_and_no_number(tmp_path):
    header = RunHeader({"flow": ChannelInfo("m³/s", "m³/s"), "bearing": ChannelInfo("°C", "°C")})
    recorder = Recorder.create(tmp_path / "r.h5", header)
    recorder.add_samples(
        [
            Sample("flow", 0.5, 0.001, 0.001),
            Sample("flow", 0.5, 0.002, 0.002),
            Sample("bearing", 0.5, 41.125, 41.125),
            Sample("flow", 1.0, math.nan, 9.0, Quality.OUT_OF_RANGE),
        ]
    )
    recorder.close(Ending.COMPLETED)
    options = ExportOptions(csv_form=CsvForm.BRAZILIAN)
    export_samples(tmp_path / "r.h5", tmp_path / "s.csv", options=options)
    with (tmp_path / "s.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    keys = ("Time (s)", "Flow (m³/h)", "Status: Flow", "bearing (°C)")
    assert [[row[key] for key in keys] for row in rows] == [
        ["0,5", "3,6", "good", "41,1250"],
        ["0,5", "7,2", "good", ""],
        ["1", "", "out of range", ""],
    ]


def test_cancelling_keeps_the_old_file(export_run, tmp_path):
    (tmp_path / "s.csv").write_bytes(b"old")
    with pytest.raises(ExportCancelled):
        export_samples(export_run, tmp_path / "s.csv", force=True, progress=lambda _done: False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_table_has_no_samples(tmp_path):
    (tmp_path / "t.csv").write_bytes(b"Flow (m3/h),Head (m)\n1,2\n")
    with pytest.raises(InputError, match="only a run"):
        export_samples(tmp_path / "t.csv", tmp_path / "s.csv")
