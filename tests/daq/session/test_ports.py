"""Moving instruments to other ports, and a session that fails to start."""

import pytest

from daq.acquisition import DriveOrders, Instruments
from daq.bench import parse_bench
from daq.cli.dialogue import Dialogue
from daq.cli.narrator import Narrator
from daq.errors import InputError
from daq.results import load_results
from daq.runs import open_run
from daq.session import SessionThread, resume_session, start_session
from daq.session.ports import ports_of, with_ports
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import ManualClock, RealClock
from daq.units import DisplayUnits
from tests.daq.rigs import CONTROLLED, DEMO, METER_ALONE, begin, eventually


def test_instruments_on_one_cable_move_together_and_two_cables_can_swap():
    bench = parse_bench(DEMO)
    moved = ports_of(with_ports(bench, {"meter": "COM4", "suction": "COM3"}))
    assert moved == ports_of(bench) | {"meter": "COM4", "suction": "COM3", "discharge": "COM3"}


@pytest.mark.parametrize(
    ("ports", "code"), [({"metre": "COM9"}, "unknown_instrument"), ({"meter": " "}, "bad_port")]
)
def test_a_wrong_name_or_port_is_refused(ports, code):
    with pytest.raises(InputError) as refusal:
        with_ports(parse_bench(DEMO), ports)
    assert refusal.value.code == code


def test_an_armed_drive_keeps_its_port():
    bench, clock = parse_bench(CONTROLLED), ManualClock()
    instruments = Instruments(bench, clock, DriveOrders(clock))
    with pytest.raises(InputError, match="stop the motor"):
        instruments.change_ports(with_ports(bench, {"drive": "COM9"}), spare="drive")
    with pytest.raises(InputError, match="stop the motor"):
        instruments.change_ports(bench, renew=["drive"], spare="drive")


def test_the_terminal_names_a_lost_instrument_and_changes_its_port(tmp_path, capsys):
    bench = parse_bench(METER_ALONE.format(port=(tmp_path / "unplugged").as_posix()))
    with ServedBench(bench, Simulation(bench, RealClock())) as served:
        port = served.servers["meter"].port
        session = start_session(bench, None, tmp_path / "run.h5")
        thread, narrator = SessionThread(session), Narrator(DisplayUnits())
        try:
            eventually(lambda: session.view.faults)
            for _ in range(2):
                narrator.narrate(session.view)
                narrator.advise(session.view, session.bench)
            Dialogue(thread).hear(f"porta meter {port}")
            eventually(lambda: not session.view.faults)
        finally:
            thread.end()
        said = capsys.readouterr().err
        assert said.count("No reading from “meter” (Flow).") == 1
        assert "port meter NEW_PORT" in said
        assert "Errno" not in said
        [change] = [e for e in load_results(session.path).events if e.kind == "port_changed"]
        assert (change.data["instrument"], change.data["port"]) == ("meter", port)
        with resume_session(session.path) as resumed:
            assert ports_of(resumed.bench) == {"meter": port}


def test_a_session_that_fails_to_start_lets_go_of_its_run(tmp_path, monkeypatch):
    monkeypatch.setattr(Simulation, "start", lambda _self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        begin(tmp_path / "run.h5")
    assert not (tmp_path / "run.h5.journal").exists()
    with open_run(tmp_path / "run.h5") as run:
        assert run.ending == "error"
