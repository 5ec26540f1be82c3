import json

import pytest

from daq.bench import parse_bench
from daq.bench.display_checks import standing_checks
from daq.cli import main
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import ManualClock

RIG = """
[instruments.gauge]
driver = "keller30"
port = "COM1"
interval = "0.02 s"
[channels.discharge_pressure]  # by the valve
source = "gauge.pressure"
[simulation.meters.discharge_pressure]
offset = "2.345 bar"
noise = 0
"""


@pytest.fixture
def bench_file(tmp_path):
    simulation = Simulation(bench := parse_bench(RIG), clock := ManualClock())
    simulation.rig.vented = True
    clock.sleep(60)
    with ServedBench(bench, simulation) as served:
        (path := tmp_path / "bench.toml").write_text(served.bench_text(), encoding="utf-8")
        yield path


def test_a_display_is_compared_and_only_an_agreement_is_recorded(bench_file, capsys):
    def check(shown, *options):
        return main(["check", str(bench_file), f"--display=discharge_pressure={shown}", *options])

    before = bench_file.read_text(encoding="utf-8")
    assert check("23,45 bar", "--save", "--json") == 1
    (found,) = json.loads(capsys.readouterr().out)["displays"]
    assert (found["finding"], found["detail"]) == ("factor", "10")
    assert bench_file.read_text(encoding="utf-8") == before
    assert check("234,5 kPa", "--save") == 0
    assert "They agree" in capsys.readouterr().out
    after = bench_file.read_text(encoding="utf-8")
    assert standing_checks(after, {})["discharge_pressure"].shown == "234.5 kPa"
    assert "# by the valve" in after


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--display", "flow=1 L/s"], "no connected channel “flow”"),
        (["--display", "discharge_pressure=1 bar", "--simulate"], "has no display"),
        (["--save"], "nothing to record"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_refused(tmp_path, capsys, options, words):
    (path := tmp_path / "bench.toml").write_text(RIG.replace("COM1", "loop://"), encoding="utf-8")
    assert main(["check", str(path), *options]) == 2
    assert words in capsys.readouterr().err
