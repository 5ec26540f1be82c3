"""A served bench that is stopped and started again."""

from daq.bench import parse_bench
from daq.cli import main
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import ManualClock
from tests.daq.acquisition.test_instruments import BENCH


def test_simulate_keeps_its_ports_when_restarted(tmp_path):
    (tmp_path / "bench.toml").write_text(BENCH, encoding="utf-8")
    texts = []
    for force in ([], [], ["--force"]):
        assert main(["simulate", str(tmp_path / "bench.toml"), "--duration", "0.01", *force]) == 0
        texts.append((tmp_path / "bench.simulated.toml").read_text(encoding="utf-8"))
    assert len(set(texts)) == 1


def test_a_port_that_is_taken_is_replaced_and_named():
    bench = parse_bench(BENCH)
    simulation = Simulation(bench, ManualClock())
    with (
        ServedBench(bench, simulation) as first,
        ServedBench(bench, simulation, earlier=first.bench_text()) as second,
    ):
        assert second.moved == ["meter", "gauge", "analyser"]
        assert second.servers["meter"].port != first.servers["meter"].port
