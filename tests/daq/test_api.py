"""The functions that `daq` exports, used as a notebook would use them."""

import json
import pkgutil

import numpy as np
import pandas as pd
import pytest

import analysis
import daq
import drivers
from daq.api.running import _Listener
from daq.bench import parse_bench
from daq.cli import main
from daq.plan import parse_plan
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import RealClock
from daq.study import Model
from tests.daq.rigs import CONTROLLED, DEMO, NO_ZEROS, THREE_FLOWS, begin, typed, wait

# H = 20 − Q²/100 and η = 0.08·Q − 0.002·Q², with Q in L/s: the best is 80 % at 20 L/s and 16 m.
FLOWS = np.array([5.0, 10, 15, 20, 25, 30])
HEADS = 20 - FLOWS**2 / 100
POWERS = 9.81 * FLOWS * HEADS / (0.08 * FLOWS - 0.002 * FLOWS**2)
TABLE = pd.DataFrame({"Flow (L/s)": FLOWS, "Head (m)": HEADS, "Shaft power (W)": POWERS})
WATER = '[water]\ndensity = "1000 kg/m3"\n[pump]\nrated_speed = "1750 rpm"\n'
# H = 8 + Q²/50 meets the pump's curve at 20 L/s.
SYSTEM = WATER + '[system]\nstatic_head = "8 m"\nflow = "10 L/s"\nhead = "10 m"\n'
WIRED = """
[instruments.meter]
driver = "tuf2000"
port = "COM3"
framing = "rtu"
interval = "0.1 s"
[instruments.drive]
driver = "cfw500"
port = "COM4"
interval = "0.1 s"
[channels.flow]
source = "meter.flow"
[channels.frequency]
source = "drive.frequency"
[drive]
instrument = "drive"
allow_control = true
min_frequency = "15 Hz"
max_frequency = "60 Hz"
ramp_time = "1 s"
"""
QUICK = NO_ZEROS + '[steadiness]\nwindow = "1 s"\ndrift = "10 %"\n'
TYPED = '[channels.flow]\nunit = "L/s"\n[channels.head]\nunit = "m"\n'


@pytest.fixture(scope="module")
def results():
    return daq.load_results(TABLE, parse_bench(SYSTEM))


@pytest.fixture(scope="module")
def study(results):
    return daq.study_results(results)


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """A simulated run of a bench that allows control of its drive, with a typed temperature."""
    heard = []
    results = daq.run_test(
        parse_bench(typed(CONTROLLED, "temperature", "°C")),
        parse_plan(NO_ZEROS + THREE_FLOWS),
        str(tmp_path_factory.mktemp("api") / "run.h5"),
        simulate=True,
        on_step=lambda prompt: heard.append(("step", round(prompt.step.flow * 3600))),
        on_point=lambda point: heard.append(("point", point.number)),
    )
    return results, heard


@pytest.fixture
def run(recorded, tmp_path):
    (tmp_path / "run.h5").write_bytes(recorded[0].source.read_bytes())
    return str(tmp_path / "run.h5")


def test_no_module_can_replace_a_public_name():
    for package in (analysis, daq, drivers):
        assert not {each.name for each in pkgutil.iter_modules(package.__path__)} & {
            *package.__all__
        }
        assert [name for name in dir(package) if not name.startswith("_")] == package.__all__
        assert package.__version__ == daq.__version__


def test_text_stands_for_an_enum_and_a_list_for_a_set():
    given = daq.StudyOptions("Power_Law", leave_out=[1, np.int64(2)], keep=3, speed="1450 rpm")
    assert given.model is Model.POWER_LAW
    assert (given.leave_out, given.keep, given.speed) == ({1, 2}, {3}, 1450)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: daq.StudyOptions(model="nonsense"), "model: must be one of: polynomial"),
        (lambda: daq.StudyOptions(group_by="hertz"), "group_by: must be one of"),
        (lambda: daq.StudyOptions(degree=99), "from 1 to 6"),
        (lambda: daq.StudyOptions(degree=2.5), "whole number"),
        (lambda: daq.StudyOptions(speed=-1), "speed: must be more than zero"),
        (lambda: daq.StudyOptions(speed=float("nan")), "speed: must be a number"),
        (lambda: daq.StudyOptions(diameter=190), "diameter: must be at most 10 m"),
        (lambda: daq.StudyOptions(keep_all="no"), "keep_all: must be bool"),
        (lambda: daq.StudyOptions(leave_out="3,7"), "leave_out: must be"),
        (lambda: daq.StudyOptions(power_tolerance=3), "at most 1"),
        (lambda: daq.ExportOptions(csv_form="excel"), "csv_form: must be one of"),
        (lambda: daq.ExportOptions(units={"flow": "kW"}), "units: "),
        (lambda: daq.TableOptions(units=["flow"]), "units: must be dict"),
        (lambda: daq.TableOptions(constants={"speed": 2880}), "constants: must be str"),
        (lambda: daq.load_results([1, 2]), "path: must be"),
        (lambda: daq.load_results(TABLE, options=daq.StudyOptions()), "must be TableOptions"),
        (lambda: daq.study_results(TABLE, {"degree": 3}), "must be StudyOptions"),
        (lambda: daq.compare([]), "at least one test"),
        (lambda: daq.compare([TABLE, TABLE], hours=9000), "hours: must be at most 8784"),
        (lambda: daq.combine(TABLE, arrangement="both"), "series, parallel"),
        (lambda: daq.system(TABLE, flow=250), "flow: must be at most"),
        (lambda: daq.load_plan(None), "path: must be"),
    ],
)
def test_a_wrong_argument_is_named(make, words):
    with pytest.raises(daq.InputError, match=words) as caught:
        make()
    assert isinstance(caught.value, ValueError)
    assert caught.value.code


def test_a_study_gives_its_curves_and_best_point(study):
    assert study.curve("head")([0.0, 0.012]) == pytest.approx([20, 18.56])
    best = study.best_point()
    assert (best.flow, best.head, best.efficiency) == pytest.approx((0.02, 16, 0.8), rel=1e-3)
    with pytest.raises(daq.InputError, match="must be one of: head, pump_efficiency"):
        study.curve("haed")
    with pytest.raises(daq.InputError) as caught:
        daq.study_results(TABLE[:2]).curve()
    assert caught.value.code == "too_few_flows"


def test_figures_and_tables_are_in_the_units_asked_for(study):
    figure = study.figure("head", units={"flow": "L/s"})
    assert figure.axes[0].get_xlabel() == "Flow (L/s)"
    assert figure._repr_png_().startswith(b"\x89PNG")
    (points,) = study.tables({"flow": "L/s"})["points"]
    assert points["Flow (L/s)"].tolist() == pytest.approx(FLOWS)


def test_a_dataframe_reads_as_its_file_does(tmp_path):
    table = TABLE.assign(Label=["a", "a", "a", "b", "b", "b"]).astype({"Head (m)": "Float64"})
    table.loc[2, "Head (m)"] = pd.NA
    table.to_csv(tmp_path / "table.csv", index=False)
    from_file = daq.load_results(tmp_path / "table.csv").frame()
    pd.testing.assert_frame_equal(daq.load_results(table).frame(), from_file)
    pd.testing.assert_frame_equal(
        daq.load_results(table.set_index("Flow (L/s)")).frame(), from_file
    )


def test_a_dataframe_gets_no_unit_by_default():
    bare = pd.DataFrame({"flow": FLOWS, "head": HEADS})
    with pytest.raises(daq.InputError, match=r"DataFrame.*TableOptions\(units="):
        daq.load_results(bare)
    options = daq.TableOptions(units={"flow": "L/s", "head": "m"})
    assert daq.load_results(bare, options=options).points[0].value("flow") == 0.005


def test_our_own_frame_reads_back_simulated_and_with_nothing_computed_as_read(recorded):
    first = recorded[0]
    again = daq.load_results(first.frame(), first.bench)
    assert again.simulated
    assert again.points[0].readings.keys() == first.points[0].readings.keys()
    for name in ("flow", "head", "pump_efficiency", "npsh_available"):
        assert again.frame()[name].tolist() == pytest.approx(first.frame()[name].tolist())
    numbered = daq.load_results(first.frame().reset_index(), first.bench)
    assert "point" not in numbered.points[0].readings
    alone = daq.load_results(first.frame()[["flow", "head"]])
    assert alone.frame()["head"].tolist() == pytest.approx(first.frame()["head"].tolist())


def test_compare_combine_system_and_schedule(results):
    worn = TABLE.assign(**{"Head (m)": 0.9 * HEADS})
    compared = daq.compare([TABLE, worn]).json()
    assert compared["tests"][1]["deviations"]["head"]["mean"] == pytest.approx(-0.1)
    three = daq.combine(results, arrangement="series", count=3).json()["series"]["curves"][0]
    assert max(three["head"]) == pytest.approx(3 * HEADS[0])
    (duty,) = daq.system(results, frequencies=60).json()["operating_points"]
    assert (duty["flow"], duty["head"]) == pytest.approx((0.02, 16))
    # 20·α² − 1 = 10 at 10 L/s.
    demand = pd.DataFrame({"Hour": [0, 12], "Flow (L/s)": [10, 20]})
    periods = daq.schedule(demand, results).json()["hours"]
    assert [each["speed_factor"] for each in periods] == pytest.approx([0.55**0.5, 1], rel=1e-4)


def test_a_study_is_the_one_that_its_command_prints(run, capsys):
    assert main(["system", run, "--flow", "60 m3/h", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    found = daq.system(run, flow="60 m3/h").json()
    assert (found["control"], found["assumptions"]) == (printed["control"], printed["assumptions"])


def test_reprs_are_short_and_html_keeps_text_as_text(recorded, study):
    results = recorded[0]
    whole = daq.study_results(results)
    with daq.open_run(results.source) as run:
        shown = [results, results.points[0], results.bench, whole, run, study.curve()]
        shown += [run.header, results.points[0].result]
        shown += [daq.compare([results, results]), daq.combine(results), parse_plan(THREE_FLOWS)]
        assert max(len(repr(each)) for each in shown) < 200
    assert "simulated" in repr(results)
    assert "simulated" in repr(whole)
    labelled = daq.load_results(TABLE.assign(Label="<i>new</i>"))
    html = daq.study_results(labelled)._repr_html_()
    assert "&lt;i&gt;new" in html
    assert "<i>" not in html
    assert "<td>19.75</td>" in labelled._repr_html_()


def test_export_takes_plain_options(results, tmp_path):
    options = daq.ExportOptions(units={"flow": "L/s"}, csv_form="brazilian")
    daq.export_results(results, str(tmp_path / "out.csv"), options=options)
    assert pd.read_csv(tmp_path / "out.csv", sep=";", decimal=",")["Flow (L/s)"][0] == 5


def test_a_log_becomes_a_run(tmp_path):
    rows = [f"{second},{120 if second < 60 else 90}" for second in range(120)]
    (tmp_path / "log.csv").write_text("\n".join(["Time (s),Flow (m3/h)", *rows]), encoding="utf-8")
    done = daq.import_log(str(tmp_path / "log.csv"), str(tmp_path / "log.h5"), window="20 s")
    assert (daq.load_results(done.path).frame()["flow"] * 3600).tolist() == pytest.approx([120, 90])


def test_revisions(run, tmp_path):
    daq.exclude_point(run, np.int64(2), "air in the line")
    daq.correct_reading(run, 1, "temperature", 31)
    first, second, _third = daq.load_results(run).points
    assert (first.value("temperature"), second.reason) == (31, "air in the line")
    daq.undo_correction(run)
    daq.include_point(run, 2)
    daq.move_point(run, 1, first.capture.start + 1, first.capture.end, "a bump")
    text = typed(CONTROLLED, "temperature", "°C")
    (tmp_path / "bench.toml").write_text(text + "\n# revised", encoding="utf-8")
    daq.revise_bench(run, tmp_path / "bench.toml", "a note")
    revised = daq.load_results(run)
    assert revised.points[0].value("temperature") != 31
    assert revised.points[0].capture.start == first.capture.start + 1
    assert len(revised.included) == 3
    assert revised.bench.text.endswith("# revised")


def test_run_test_tells_each_step_before_its_point_and_never_arms(recorded):
    results, heard = recorded
    steps = [("step", 100), ("step", 60), ("step", 0)]
    assert (heard[::2], heard[1::2]) == (steps, [("point", 1), ("point", 2), ("point", 3)])
    assert (results.simulated, results.ending) == (True, "completed")
    assert not [event for event in results.events if event.kind == "drive"]


def test_a_failing_callback_keeps_the_points_taken(tmp_path):
    def fail(point):
        raise KeyError(point.number)

    plan = parse_plan(NO_ZEROS + THREE_FLOWS)
    with pytest.raises(KeyError):
        daq.run_test(parse_bench(DEMO), plan, tmp_path / "run.h5", simulate=True, on_point=fail)
    saved = daq.load_results(tmp_path / "run.h5")
    assert (len(saved.points), saved.ending) == (1, "error")


def test_a_real_test_asks_for_its_typed_readings(tmp_path):
    bench, plan = parse_bench(TYPED), parse_plan("[[sweeps]]\npositions = 2")
    with pytest.raises(daq.InputError, match=r"on_reading: .*flow, head"):
        daq.run_test(bench, plan, tmp_path / "run.h5")
    assert not list(tmp_path.iterdir())
    dials, asked = {"flow": [30, 10], "head": [11, 19]}, []

    def read(name, unit):
        asked.append(unit)
        return dials[name].pop(0)

    results = daq.run_test(
        bench, plan, tmp_path / "run.h5", on_step=lambda _: asked.append("step"), on_reading=read
    )
    assert asked == ["step", "L/s", "m"] * 2
    assert results.frame()[["flow", "head"]].to_numpy().tolist() == [[0.03, 11], [0.01, 19]]
    assert not results.simulated


@pytest.fixture
def wired():
    """A drive that may be controlled and a flow meter, on loopback, with the pump running."""
    bench = parse_bench(WIRED)
    rig = Simulation(bench, RealClock(speed=50))
    rig.rig.running = True
    with ServedBench(bench, rig) as served:
        yield parse_bench(served.bench_text()), rig, served.mocks["drive"]


def test_a_test_over_the_wire_writes_nothing_to_the_drive(wired, tmp_path):
    bench, rig, drive = wired
    plan = parse_plan(QUICK + '[[sweeps]]\nfrequencies = ["50 Hz"]\nflows = ["open"]')
    results = daq.run_test(bench, plan, tmp_path / "a.h5", on_step=lambda at: rig.reach(at.step))
    (point,) = results.points
    assert point.value("flow") == pytest.approx(rig.truth().flow, rel=0.05)
    assert point.value("frequency") == pytest.approx(50)
    assert drive.writes == {}


def test_an_alarm_that_ends_while_a_callback_waits_is_still_issued(tmp_path):
    source = 'source = "discharge.pressure"'
    with begin(tmp_path / "a.h5", DEMO.replace(source, f'{source}\nhigh = "1 bar"')) as session:
        session.simulation.reach(session.procedure.prompt.step)
        assert wait(session, 30, lambda view: view.alarms)
        session.simulation.prepare_zero()
        assert wait(session, 60, lambda view: not view.alarms)
        with pytest.warns(RuntimeWarning, match="ALARM: Discharge pressure"):
            _Listener(None, None).tell(session.view)


def test_a_step_that_needs_a_word_is_not_taken_without_a_callback(wired, tmp_path):
    plan = parse_plan('capture = "manual"\n' + QUICK + "[[sweeps]]\npositions = 2")
    with pytest.raises(daq.InputError, match="on_step: "):
        daq.run_test(wired[0], plan, tmp_path / "a.h5")
    assert daq.load_results(tmp_path / "a.h5").points == ()


@pytest.mark.filterwarnings("error:.*Set 30 Hz:RuntimeWarning")
def test_a_step_that_is_never_reached_says_what_it_awaits(wired, tmp_path, monkeypatch):
    monkeypatch.setattr("daq.api.running._PATIENCE", 0)
    plan = parse_plan(QUICK + '[[sweeps]]\nfrequencies = ["30 Hz"]\nflows = ["open"]')
    with pytest.raises(RuntimeWarning, match="Set 30 Hz"):
        daq.run_test(wired[0], plan, tmp_path / "a.h5")
