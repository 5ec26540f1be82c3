"""`pumpbench find`, and the patterns that it proposes."""

import json
import tomllib
from functools import reduce
from itertools import count, cycle
from operator import xor

import pytest

from daq.bench import parse_bench
from daq.cli.app import main
from daq.errors import InputError
from daq.forms import port_search, search_words
from daq.forms.port_search import bench_sections, stream_hints
from drivers.links import Line
from drivers.sim.wire import serve
from tests.daq.forms.searched_line import searched_line
from tests.drivers.cases import case
from tests.drivers.peers import GENEROUS, needs_pty
from tests.drivers.search.bus import Bus, Talker, other_than_reads


def heard(*lines):
    bus, turn = Bus(), cycle(lines)
    bus.talkers.append(Talker(lambda: next(turn).encode() + b"\r\n", period=0.2))
    return bus.search(hints=stream_hints())[1][0]


@pytest.mark.parametrize(
    ("lines", "keys", "values"),
    [
        (["12.5"], {"pattern": "{value1}"}, [12.5]),
        (["1.5\t-2\t3e2"], {"pattern": "{value1} {value2} {value3}"}, [1.5, -2, 300]),
        (["512,300,7"], {"pattern": "{value1},{value2},{value3}"}, [512, 300, 7]),
        (
            ["A0=2.5 bar; Q=3.1 m3/h"],
            {"pattern": "A0={a0} bar; Q={q} m3/h", "units": {"a0": "bar", "q": "m³/h"}},
            [2.5, 3.1],
        ),
        (["V=12 m3"], {"pattern": "V={v} m3", "units": {"v": "m³"}}, [12]),
        (["T=23°C"], {"pattern": "T={t}°C", "units": {"t": "°C"}}, [23]),
        (["Vazão: 3.5"], {"pattern": "Vazão:{vazao}"}, [3.5]),
        (["V 220 A 4"], {"pattern": "V {value1} A {value2}"}, [220, 4]),
        (["T23 H45"], {"pattern": "T{value1} H{value2}"}, [23, 45]),
        (['{"p":1.2,"n":30}'], {"pattern": '{"p":{p},"n":{n}}'}, [1.2, 30]),
        (["P:  9.5", "P: 9.5"], {"pattern": "P:{p}"}, [9.5]),
        (["P=1.5", "T=20.5"], {"pattern": ["T={t}", "P={p}"]}, [20.5, 1.5]),
    ],
    ids=lambda each: each[0] if isinstance(each, list) and isinstance(each[0], str) else "",
)
def test_a_pattern_is_proposed(lines, keys, values):
    (candidate,) = heard(*lines).candidates
    assert candidate.keys == {"baud": 9600, "parity": "none"} | keys
    assert [each.value for each in candidate.readings.values()] == values
    assert not candidate.identified


def test_a_comma_that_may_be_a_decimal_mark_gives_both_readings():
    candidates = heard("1,5").candidates
    assert [[r.value for r in each.readings.values()] for each in candidates] == [[1, 5], [1.5]]


@pytest.mark.parametrize("suction", ["0.912", "nan", "+OL"])
def test_the_shipped_sketch_is_recognised_after_its_boot(suction):
    pulses = count(10234, 9)

    def say():
        body = f"{suction},2.347,{next(pulses)}".encode()
        return b"$%s*%02X\r\n" % (body, reduce(xor, body))

    bus = Bus()
    bus.talkers.append(Talker(say, Line(115200), period=0.2, start=2.0))
    _ending, (finding,) = bus.search(hints=stream_hints())
    sketch = finding.candidates[0]
    assert sketch.keys["pattern"] == "${suction},{discharge},{pulses}"
    assert (sketch.keys["baud"], sketch.keys["checksum"]) == (115200, True)
    assert sketch.readings["discharge"].value == 2.347
    assert sketch.readings["pulses"].value == pytest.approx(45, rel=0.01)
    assert bool(sketch.readings["suction"].problem) == (suction != "0.912")
    assert bus.sent == []
    ((section, _plain),) = bench_sections("COM5", [finding])
    assert parse_bench(section).instruments["serial_line"].outputs["pulses"] == "Hz"


@pytest.fixture
def bus(monkeypatch):
    return searched_line(monkeypatch)


def test_the_command_prints_sections_that_make_a_bench(bus, capsys):
    bus.add(case("keller30"))
    bus.add(case("keller30"), address=17)
    assert main(["find", "COM3", "--address", "17"]) == 0
    out, err = capsys.readouterr()
    assert "Perhaps: Keller Series 30" in out and "Pressure: 4.321 bar" in out and "A guess" in out
    assert "running a machine" in err and "%" in err
    pasted = "\n".join(line for line in out.splitlines() if line.startswith(" " * 6))
    instruments = parse_bench(pasted).instruments.values()
    assert [(i.settings.port, i.settings.address) for i in instruments] == [
        ("COM3", 1),
        ("COM3", 17),
    ]


def test_ctrl_c_keeps_what_was_found(bus, capsys):
    bus.add(case("fieldlogger-example1"))
    read = bus._read

    def interrupted(wait):
        if bus.now > 16:
            raise KeyboardInterrupt
        return read(wait)

    bus._read = interrupted
    assert main(["find", "COM3", "--json"]) == 130
    result = json.loads(capsys.readouterr().out)
    (candidate,) = result["found"][0]["candidates"]
    assert (result["ending"], result["notices"][0]["code"]) == ("cancelled", "cancelled")
    assert (candidate["driver"], candidate["identified"]) == ("fieldlogger", True)
    assert candidate["readings"]["channel1"]["value"] == 2.5
    assert not bus.is_open


def test_silence_is_a_failure_with_advice(bus, capsys):
    assert main(["find", "COM3"]) == 1
    assert "wires A and B" in capsys.readouterr().err


def test_settings_that_the_adapter_refuses_are_named(bus, capsys):
    change = bus.change_line
    bus.change_line = lambda line: line.baud != 1200 and change(line)
    bus.add(case("digirail2a-example1"))
    assert main(["find", "COM3"]) == 1
    assert "were not tried: 1200 8E1" in capsys.readouterr().err


def test_units_that_cannot_share_a_bus_are_warned_of():
    line = Bus()
    line.add(case("keller30"))
    line.add(case("pm5100"))
    codes = [each.code for each in search_words.warnings(*line.search())]
    assert codes == ["lines_differ", "same_address"]


@pytest.mark.parametrize("port", ["socket://192.168.0.0/24", "socket://meter", "spy://COM3", " "])
def test_only_one_port_can_be_named(port):
    with pytest.raises(InputError) as raised:
        port_search.checked_port(port)
    assert raised.value.code == "port_form"


@pytest.mark.parametrize("text", ["0", "256", "9-3", "one"])
def test_a_bad_address_is_refused(text, capsys):
    assert main(["find", "COM3", "--address", text]) == 2
    assert "--address" in capsys.readouterr().err


def test_a_missing_port_is_named(tmp_path, capsys):
    assert main(["find", str(tmp_path / "tty")]) == 2
    assert "tty: the port was not found" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "pty"), [("labjack_t7", False), pytest.param("cfw11", True, marks=needs_pty)]
)
def test_a_real_port_is_searched_and_logged(name, pty, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("drivers.search.search.LISTENING", [(115200, 0.05)])
    for wait in ("_BRISK", "_LONGEST_WAIT"):  # for replies that will come, however busy the machine
        monkeypatch.setattr(f"drivers.search.search.{wait}", GENEROUS)
    log = tmp_path / "wire.log"
    with serve([case(name).mocked()], pty=pty) as server:
        server.mocks[0].is_addressed = lambda request: True
        main(["find", server.port, "--json", "--wire-log", str(log)])
    (found,) = json.loads(capsys.readouterr().out)["found"]
    assert (
        tomllib.loads(found["candidates"][0]["section"])["instruments"][name]["port"] == server.port
    )
    lines = [line.split(" ", 3) for line in log.read_text(encoding="utf-8").splitlines()]
    sent = [bytes.fromhex(line[3]) for line in lines if line[2] == ">"]
    assert len(sent) > 10 and other_than_reads(sent) == []
