import numpy as np
import pytest

from daq.bench import parse_bench
from daq.cli.app import main
from daq.importing import import_log
from daq.results import load_results
from daq.runs import open_run
from daq.stream import Quality
from tests.daq.importing.rig import DWELLS, FLOWS, flow_at
from tests.daq.tables.samples import delimited, refused, text_file


def log_file(folder, headers, *columns):
    rows = np.column_stack(columns).round(4).tolist()
    return text_file(folder, delimited([headers, *rows], ";", ",").replace("nan", ""))


@pytest.mark.parametrize(("interval", "noise"), [(1, 0), (0.2, 0.003), (1, 0.01), (5, 0.001)])
def test_each_step_of_a_log_becomes_one_point(tmp_path, interval, noise):
    time = np.arange(0, sum(DWELLS), interval)
    flow = flow_at(time) * np.random.default_rng(3).normal(1, noise, time.size)
    log = log_file(tmp_path, ["Tempo (s)", "Vazão (m³/h)"], time, flow * 3600)
    import_log(log, tmp_path / "run.h5")
    flows = [point.value("flow") for point in load_results(tmp_path / "run.h5").points]
    assert flows == pytest.approx(FLOWS, rel=0.005)


def test_a_bench_calibrates_the_raw_columns(tmp_path):
    bench = parse_bench(
        '[site]\natmospheric_pressure = "90 kPa"\n[water]\ndensity = "1000 kg/m3"\n'
        '[channels.flow]\ncalibration = { type = "4-20mA", at_4ma = "0 L/s", at_20ma = "32 L/s" }\n'
    )
    time = np.arange(40.0)
    current = np.where(time == 20, np.nan, 12)
    headers = ["t (s)", "Flow (mA)", "Suction pressure (kPa abs)", "Discharge pressure (bar)"]
    log = log_file(tmp_path, headers, time, current, 0 * time + 80, 0 * time + 2)
    import_log(log, tmp_path / "run.h5", bench)
    (point,) = load_results(tmp_path / "run.h5").points
    assert point.value("flow") == pytest.approx(0.016)
    assert point.value("head") == pytest.approx(210 / 9.81, rel=1e-3)
    with open_run(tmp_path / "run.h5") as run:
        flow = run.series("flow")
        assert (run.ending, flow.raw[0], flow.quality[20]) == ("imported", 12, Quality.MISSING)


def test_channels_logged_on_rows_of_their_own(tmp_path):
    time = np.arange(0, 60, 0.5)
    flow, head = np.where(time % 1, 5, np.nan), np.where(time % 1, np.nan, 98.0665)
    import_log(
        log_file(tmp_path, ["t (s)", "Q (L/s)", "Head (kPa)"], time, flow, head), tmp_path / "a.h5"
    )
    (point,) = load_results(tmp_path / "a.h5").points
    assert (point.value("flow"), point.value("head")) == pytest.approx(
        (0.005, 98066.5 / 998.2 / 9.81), rel=1e-4
    )


def test_a_log_that_never_settles_says_so(tmp_path):
    log = log_file(tmp_path, ["t (s)", "Q (L/s)"], np.arange(99.0), np.arange(99.0))
    imported = import_log(log, tmp_path / "run.h5")
    assert imported.points == 0 and "never steady" in imported.warnings[-1]


@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_month_of_starts_and_stops_has_no_point_between_them(tmp_path, noise):
    rng = np.random.default_rng(5)
    hertz = np.repeat([0.0, 60.0] * 200, rng.integers(1, 8, 400))[:720]
    pressure = 250 * rng.normal(1, noise, hertz.size)
    headers = ["Time (h)", "Discharge pressure (kPa)", "Frequency (Hz)"]
    import_log(log_file(tmp_path, headers, np.arange(720.0), pressure, hertz), tmp_path / "a.h5")
    points = load_results(tmp_path / "a.h5").points
    assert {point.value("frequency") for point in points} == {60}


def test_a_stuck_channel_alone_proves_nothing(tmp_path):
    time = np.arange(60.0)
    log = log_file(tmp_path, ["t (s)", "Pimp (kPa)", "Nível (m)"], time, 0 * time + 250, time // 20)
    imported = import_log(log, tmp_path / "run.h5")
    assert (imported.points, imported.warnings[-1].code) == (0, "stuck_channel")


def test_nothing_is_lost_or_left_behind(tmp_path):
    log = log_file(tmp_path, ["t (s)", "Q"], np.arange(9.0), np.arange(9.0))
    with refused("--unit flow"):
        import_log(log, tmp_path / "run.h5")
    with refused("the log itself"):
        import_log(log, log, force=True)
    assert main(["import", str(log)]) == 2
    assert list(tmp_path.iterdir()) == [log]


def test_skab_is_steady_before_and_after_it_cavitates(public_data, tmp_path):
    out = tmp_path / "skab.h5"
    log = public_data / "skab_tank_draining.csv"
    assert main(["import", str(log), "--out", str(out), "--unit", "flow=L/min"]) == 0
    with open_run(out) as run:
        time = run.series("flow").time
        assert (len(time), f"{run.header.started:%F %T}") == (1048, "2020-02-08 18:34:51")
    assert main(["replay", str(out)]) == 0
    points = load_results(out).points
    assert all(p.capture.end <= time[639] or p.capture.start > time[866] for p in points)
    assert points[0].value("flow") * 60000 == pytest.approx(126.31, abs=0.5)
    assert points[-1].value("flow") * 60000 == pytest.approx(124.36, abs=0.5)


def test_a_stopped_pump_is_no_point_but_a_shut_valve_is(tmp_path):
    steps = np.repeat([[0, 245, 0], [0, 400, 9], [30, 340, 20]], 30, axis=0)
    headers = ["millis", "P3.FLOW_m3h.PV", "P3.DISCH_PRESS.PV (kPa)", "Amps"]
    log = log_file(tmp_path, headers, 1000.0 * np.arange(90), *steps.T)
    done = import_log(log, tmp_path / "a.h5")
    assert done.duration == 89
    assert [point.value("current") for point in load_results(done.path).points] == [9, 20]
    assert "pump_stopped" in {warning.code for warning in done.warnings}


def test_a_list_of_tags_and_values_is_refused_by_name(tmp_path):
    rows = [
        f"9:{s // 60:02}:{s % 60:02};{tag};5"
        for s in range(150)
        for tag in ("B1.Vazao_m3h", "B1.Rotacao_rpm")
    ]
    with refused("cell B1.*one column for each quantity"):
        import_log(text_file(tmp_path, "\n".join(["Hora;Tag;Valor", *rows])), tmp_path / "a.h5")
