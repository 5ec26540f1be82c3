"""`--wire-log` and `pumpbench diagnostics`."""

import zipfile

import pytest

from daq.cli import main
from daq.log import log_path
from daq.version import SOFTWARE
from drivers.sim.wire import serve
from tests.drivers.cases import case
from tools.wire_replay import read_wire_log, replay


@pytest.fixture
def bench(tmp_path):
    with serve([case("keller30").mocked()]) as server:
        path = tmp_path / "bench.toml"
        path.write_text(
            f'simulated = true\n[instruments.gauge]\ndriver = "keller30"\nport = "{server.port}"\n'
            '[instruments.absent]\ndriver = "keller30"\nport = "usb:ffff:ffff"\n'
            '[channels.discharge_pressure]\nsource = "gauge.pressure"\n'
            '[channels.suction_pressure]\nsource = "absent.pressure"\n',
            encoding="utf-8",
        )
        yield path


def test_a_check_s_wire_log_is_zipped_and_replays(bench, tmp_path):
    wire, archive = tmp_path / "ligação.log", tmp_path / "d.zip"
    log_path().write_text("an earlier fault", encoding="utf-8")
    assert main(["check", str(bench), "--duration", "1.5", "--wire-log", str(wire)]) == 1
    assert main(["diagnostics", str(bench), "--wire-log", str(wire), "--out", str(archive)]) == 0
    with zipfile.ZipFile(archive) as files:
        assert files.read("bench.toml").splitlines() == bench.read_bytes().splitlines()
        assert files.read("errors.log").startswith(b"an earlier fault")
        versions = files.read("versions.txt").decode()
        assert versions.startswith(SOFTWARE) and "\npymodbus 3." in versions
        files.extract("wire.log", tmp_path)
    text = (tmp_path / "wire.log").read_text(encoding="utf-8")
    assert " gauge > 01 03 00 02 00 02 65 CB\n" in text and " absent ! port_not_found" in text
    (gauge,) = (each for each in read_wire_log(wire) if each.name == "gauge")
    assert gauge.about["simulated"]
    assert next(replay(gauge))[2].value == pytest.approx(4.321)


def test_a_wire_log_replaces_no_file_unasked_and_never_the_run(bench, tmp_path):
    run, text = tmp_path / "run.h5", bench.read_bytes()
    record = ["record", str(bench), "--out", str(run), "--duration", "0.1", "--wire-log"]
    assert main([*record, str(bench)]) == 2
    assert main([*record, str(bench), "--force"]) == 2
    assert main([*record, str(run), "--force"]) == 2
    assert bench.read_bytes() == text and not run.exists()
