"""From a bench's text to its samples: busy and renamed ports, shared buses, users' own drivers."""

from contextlib import closing

import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from daq.bench import load_bench, parse_bench
from drivers.links import Line, link_to
from drivers.sim.wire import Fault, serve
from tests.daq.acquisition.watching import watching
from tests.drivers.peers import Case, needs_pty, script
from tests.drivers.test_registry import install_gauge

BAR = 1e5


def keller(bars, address=1):
    return Case("keller30", {"pressure": bars}).mocked(address=address)


def gauge(name, port, keys='driver = "keller30"\ntimeout = "0.2 s"'):
    return (
        f'[instruments.{name}]\nport = "{port}"\ninterval = "0.02 s"\n{keys}\n'
        f'[channels.{name}_pressure]\nsource = "{name}.pressure"\n'
    )


@needs_pty
def test_a_port_in_use_is_taken_once_it_is_free():
    with serve([keller(2.5)], pty=True) as server, closing(link_to(server.port, Line())) as other:
        other.open()
        with watching(parse_bench(gauge("discharge", server.port))) as watch:
            watch.until("discharge_pressure", good=False)
            other.close()
            watch.until("discharge_pressure", good=True)
    assert "port_in_use" in watch.problems()
    assert set(watch.values("discharge_pressure")) == {2.5 * BAR}


@needs_pty
def test_an_adapter_is_followed_to_its_new_name(monkeypatch):
    with serve([keller(2.5)], pty=True) as old, serve([keller(3.5)], pty=True) as new:
        adapter = ListPortInfo(old.port)
        adapter.vid, adapter.pid, adapter.serial_number = 0x0403, 0x6001, "A1"
        monkeypatch.setattr(list_ports, "comports", lambda: [adapter])
        with watching(parse_bench(gauge("discharge", old.port))) as watch:
            watch.until("discharge_pressure", good=True)
            adapter.device = new.port
            old.unplug()
            watch.until("discharge_pressure", good=False)
            watch.until("discharge_pressure", good=True)
    assert watch.values("discharge_pressure")[-1] == 3.5 * BAR


def test_a_dead_unit_leaves_the_rest_of_its_bus_working_and_comes_back():
    with serve([keller(0.5), keller(2.5, address=2)]) as server:
        server.mocks[1].inject(Fault.SILENCE)
        second = 'driver = "keller30"\ntimeout = "0.1 s"\naddress = 2'
        text = gauge("suction", server.port) + gauge("discharge", server.port, second)
        with watching(parse_bench(text)) as watch:
            watch.until("discharge_pressure", good=False, count=2)
            watch.until("suction_pressure", good=True, count=10)
            server.mocks[1].clear()
            watch.until("discharge_pressure", good=True)
    assert set(watch.values("suction_pressure")) == {0.5 * BAR}
    assert set(watch.values("discharge_pressure")) == {2.5 * BAR}


def test_a_third_party_driver_serves_a_channel(tmp_path, monkeypatch):
    install_gauge(tmp_path, monkeypatch)
    with (
        script({b"P?\r": b"2.5\r"}) as server,
        watching(parse_bench(gauge("discharge", server.port, 'driver = "acme"'))) as watch,
    ):
        watch.until("discharge_pressure", good=True)
    assert set(watch.values("discharge_pressure")) == {2.5 * BAR}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_user_s_profile_serves_a_channel(tmp_path, encoding):
    profile = '# Manômetro\n[outputs]\npressure = { address = 2, type = "float32", unit = "bar" }'
    (tmp_path / "gauge.toml").write_text(profile, encoding=encoding, newline="\r\n")
    with serve([keller(2.5)]) as server:
        text = gauge("discharge", server.port, 'driver = "modbus"\nprofile = "gauge.toml"')
        (tmp_path / "bench.toml").write_text(text, encoding="utf-8")
        with watching(load_bench(tmp_path / "bench.toml")) as watch:
            watch.until("discharge_pressure", good=True)
    assert set(watch.values("discharge_pressure")) == {2.5 * BAR}


def test_a_bare_number_is_a_reading_only_if_the_bench_gives_its_unit():
    with script(stream=b"2.5\n") as server:
        text = gauge("discharge", server.port, 'driver = "serial_line"\npattern = "{pressure}"')
        with watching(parse_bench(text)) as watch:
            watch.until("discharge_pressure", good=False, count=3)
        assert watch.values("discharge_pressure") == []
        assert "no_unit" in watch.problems()
        with watching(parse_bench(f'{text}\nunit = "bar"')) as watch:
            watch.until("discharge_pressure", good=True)
    assert set(watch.values("discharge_pressure")) == {2.5 * BAR}
