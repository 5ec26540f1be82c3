"""A bench that release 0.1.0 accepted and that can no longer start a test, with its runs.

Its gauges share a port and an address, its plate is impossible, and two of its channels have names
that have since become roles. The journal is that of a kill after two points. Never regenerate them.
"""

import shutil
from pathlib import Path

import pytest

from daq import InputError, load_results, open_run
from daq.bench import parse_bench
from daq.forms.drafts import open_drafts
from daq.session import Replay, start_session

# As release 0.1.0 gave them.
HEADS = [23.973545258409274, 33.26084529210573, 37.62684644925282]
LEVELS = [6.257644499287908, 4.809450094601916, 3.656524833065796]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "refused", tmp_path / "refused")


@pytest.mark.parametrize(("name", "count"), [("run.h5", 3), ("killed.h5", 2)])
def test_its_runs_give_their_points(folder, name, count):
    points = load_results(folder / name).points
    assert [point.value("head") for point in points] == pytest.approx(HEADS[:count], rel=1e-9)
    levels = [point.value("gauge_height_as_read") for point in points]
    assert levels == pytest.approx(LEVELS[:count], rel=1e-9)
    assert [point.value("switching_frequency_as_read") for point in points] == [2] * count
    assert not {"gauge_height", "switching_frequency"} & points[0].readings.keys()


def test_the_run_is_whole(folder):
    with open_run(folder / "run.h5") as run:
        assert len(run.events) == 15
        assert [run.series(name).time.size for name in run.header.channels] == [31, 31, 3, 3, 31]
    with Replay(folder / "run.h5") as replay:
        assert len(replay.seek(replay.duration).points) == 3


def test_the_bench_opens_for_editing_and_says_what_to_mend(folder):
    bench, _plan = open_drafts(folder / "bench.toml")
    bench.check()
    faulty = {key[1] for key in bench.problems}
    assert faulty == {"rated_power", "switching_frequency", "gauge_height"}
    text = bench.text.replace("0.8 A", "8 A").partition("[channels.switching_frequency]")[0]
    with pytest.raises(InputError) as refusal:
        start_session(parse_bench(text), None, folder / "new.h5", simulate=True)
    assert refusal.value.code == "same_port_and_address"
