"""Wire logs played through the drivers: those kept in `wire_logs/`, and one of every mock."""

import re
from pathlib import Path

import pytest

from daq.acquisition.wire_log import WireLog, WireTap, logging_wire
from daq.bench import BenchInstrument
from drivers.readings import Problem, Reading
from drivers.sim.wire import Fault
from tests.drivers.cases import CASES, case
from tests.drivers.peers import until
from tools.wire_replay import read_wire_log, replay

KEPT = sorted((Path(__file__).parent / "wire_logs").glob("*.log"))


def replayed(path):
    """Each source's values, or their problems, in order."""
    found = {}
    for conversation in read_wire_log(path):
        for _time, output, reading in replay(conversation):
            source = f"{conversation.name}.{output}"
            found.setdefault(source, []).append(reading.problem or reading.value)
    return found


def tap(poller, driver, outputs):
    settings = poller.instrument.settings
    instrument = BenchInstrument("it", driver, type(poller.instrument), settings, {}, 0.1, 1.0)
    poller.link.tap = WireTap(instrument, outputs, simulated=True).passed


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.name)
def test_a_kept_log_starts_with_the_readings_that_it_expects(path):
    expected = re.findall(r"^# expect (\S+) (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    assert expected
    found = replayed(path)
    for source, words in expected:
        values = [word if word[0].isalpha() else float(word) for word in words.split()]
        assert found[source][: len(values)] == pytest.approx(values, rel=1e-6)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_log_of_any_driver_replays_to_the_true_values(case, tmp_path):
    seen = set()

    def read_all():
        seen.update(name for name, r in poller.poll().items() if isinstance(r, Reading))
        return seen >= case.values.keys()

    with logging_wire(tmp_path / "wire.log"), case.running() as (_, poller):
        tap(poller, case.driver, case.values)
        until(read_all)
    found = replayed(tmp_path / "wire.log")
    assert {name: found[f"it.{name}"][-1] for name in case.values} == pytest.approx(
        case.values, rel=1e-6
    )


def test_a_fault_replays_as_that_fault(tmp_path):
    tuf = case("tuf2000-rtu")
    with logging_wire(tmp_path / "wire.log"), tuf.running() as (server, poller):
        tap(poller, tuf.driver, tuf.values)
        poller.poll()
        server.mocks[0].inject(Fault.BAD_SIGNAL)
        poller.poll()
    assert replayed(tmp_path / "wire.log")["it.flow"] == [61.25, Problem.BAD_SIGNAL]


def test_a_reply_that_came_after_the_time_out_replays_as_silence(tmp_path):
    text = KEPT[0].with_name("pzem004t.log").read_text(encoding="utf-8")
    (tmp_path / "late.log").write_text(text.replace("0.6500", "1.7000"), encoding="utf-8")
    assert replayed(tmp_path / "late.log")["meter.voltage"][1] is Problem.SILENCE


def test_a_full_log_keeps_its_start_its_end_and_each_description(tmp_path):
    log = WireLog(tmp_path / "wire.log", largest=5000)
    for number in range(2000):
        if number in (0, 700):
            log.add(f"from{number}", "=", "{}")
        log.add("from0", ">", f"{number:04}")
    log.close()
    assert 2000 < log.path.stat().st_size <= 5000
    first, second = read_wire_log(log.path)
    requests = [exchange.request.hex() for exchange in first.exchanges[1:]]
    assert (requests[:2], requests[-2:]) == (["0000", "0001"], ["1998", "1999"])
    assert second.name == "from700"
