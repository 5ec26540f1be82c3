import pytest
import serial
from pydantic import ValidationError

from drivers.links import Line, Port, link_to
from drivers.links.ports import AdapterFollower, find_device
from drivers.links.serial_port import SerialLink, opening_problem
from drivers.readings import Problem, Reading
from drivers.sim.wire import serve
from tests.drivers.cases import case
from tests.drivers.peers import BRIEF, GENEROUS, Poller, build, needs_pty, problem_of, until


def ftdi(device, serial_number):
    return Port(device, "", 0x0403, 0x6001, serial_number)


@pytest.mark.parametrize(
    ("written", "listed"),
    [("A50285BI", "A50285BI"), ("a50285bi", "A50285BIA"), ("A50285BIA", "A50285BI")],
)
def test_an_ftdi_adapter_is_found_with_or_without_its_windows_letter(written, listed):
    ports = [Port("COM1"), ftdi("COM4", "B50285BI"), ftdi("COM9", listed)]
    assert find_device(f"usb:0403:6001:{written}", ports) == "COM9"


def test_twins_are_never_guessed_between():
    twins = [Port("COM3", "", 0x1A86, 0x7523), Port("COM4", "", 0x1A86, 0x7523)]
    assert find_device("usb:1a86:7523", twins[:1]) == "COM3"
    assert problem_of(find_device, "usb:1a86:7523", twins) is Problem.PORT_NOT_FOUND


@pytest.mark.parametrize(
    "spellings",
    [
        ("COM12", "com12", r"\\.\COM12"),
        ("usb:0403:6001:AB", "USB:0403:6001:ab"),
        ("socket://LOCALHOST:502", "socket://localhost:502/"),
        ("GPIB::5::INSTR", "gpib0::5::instr"),
    ],
)
def test_spellings_of_one_port_share_a_key(spellings):
    assert len({link_to(port, Line()).key for port in spellings}) == 1


def test_line_settings_are_compared_only_where_there_is_a_line():
    def lines(port):
        return {build(driver, port=port).make_link().line for driver in ("tuf2000", "ifc300")}

    assert (len(lines("COM3")), len(lines("socket://127.0.0.1:1"))) == (2, 1)


@pytest.mark.parametrize(
    "port", ["", "usb:403", "socket://host", "socket://host:99999", "spy://COM1", "GPIB::1::INSTR"]
)
def test_a_malformed_port_is_refused_with_the_bench(port):
    with pytest.raises(ValidationError):
        build("lutron", port=port)


@pytest.mark.parametrize(
    ("cause", "problem"),
    [
        ("PermissionError(13, 'Acesso negado.', None, 5)", Problem.PORT_IN_USE),
        ("FileNotFoundError(2, 'O sistema não pode encontrar', None, 2)", Problem.PORT_NOT_FOUND),
    ],
)
def test_windows_errors_are_understood_in_any_language(cause, problem):
    assert (
        opening_problem(serial.SerialException(f"could not open port 'COM3': {cause}")) is problem
    )


def test_a_missing_port_is_not_found(tmp_path):
    assert problem_of(link_to(str(tmp_path / "tty"), Line()).open) is Problem.PORT_NOT_FOUND


def test_a_drive_s_port_opens_with_its_control_lines_low():
    link = build("cfw500", port="loop://").make_link()
    link.open()
    # pyserial's loop wires RTS to CTS and DTR to DSR.
    assert (link._port.cts, link._port.dsr) == (False, False)
    link.send(b"x")
    assert link.receive(GENEROUS) == b"x"
    link.close()


@needs_pty
def test_a_port_in_use_is_refused_until_released():
    with serve([case("lutron").mocked()], pty=True) as server:
        first, second = link_to(server.port, Line()), link_to(server.port, Line())
        first.open()
        assert problem_of(second.open) is Problem.PORT_IN_USE
        first.close()
        second.open()
        assert second.receive(GENEROUS)
        second.close()


@needs_pty
@pytest.mark.parametrize("by_identity", [True, False])
def test_a_replugged_adapter_is_followed_to_its_new_name(by_identity):
    gauge = case("keller30")
    with serve([gauge.mocked()], pty=True) as old, serve([gauge.mocked()], pty=True) as new:
        ports = [ftdi(old.port, "A1")]
        link = SerialLink("usb:0403:6001:A1" if by_identity else old.port, Line(), lambda: ports)
        poller = Poller(build("keller30", timeout=BRIEF), link, ["pressure"])
        until(lambda: isinstance(poller.poll()["pressure"], Reading))
        old.unplug()
        assert poller.poll() == {"pressure": Problem.DISCONNECTED}
        old.replug()
        ports[:] = [ftdi(old.port, "ANOTHER")]
        assert poller.poll() == {"pressure": Problem.PORT_NOT_FOUND}
        ports.append(ftdi(new.port, "A1"))
        until(lambda: isinstance(poller.poll()["pressure"], Reading))
        link.close()


def ch340(device, location, serial_number=None):
    return Port(device, "", 0x1A86, 0x7523, serial_number, location)


@pytest.mark.parametrize("name", ["COM3", "usb:1a86:7523@1-1"])
@pytest.mark.parametrize("serial_number", [None, "0001"])
def test_twins_that_swap_names_are_followed_by_their_sockets(name, serial_number):
    before = [ch340("COM3", "1-1", serial_number), ch340("COM4", "1-2", serial_number)]
    after = [ch340("COM3", "1-2", serial_number), ch340("COM4", "1-1", serial_number)]
    follower = AdapterFollower(name)
    assert follower.device(before) == "COM3"
    assert problem_of(follower.device, []) is Problem.PORT_NOT_FOUND
    assert problem_of(follower.device, after[:1]) is Problem.ADAPTER_UNCERTAIN
    assert follower.device(after) == "COM4"


def test_twins_with_no_socket_stay_disconnected_once_lost():
    twins, follower = [ch340("COM3", None), ch340("COM4", None)], AdapterFollower("COM3")
    assert [follower.device(twins), follower.device(twins)] == ["COM3", "COM3"]
    follower.was_lost = True
    assert problem_of(follower.device, twins) is Problem.ADAPTER_UNCERTAIN


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("COM3", ch340("COM3", None), ch340("COM3", None)),
        ("COM3", ch340("COM3", "1-1"), ch340("COM7", "1-1")),
        ("usb:1a86:7523", ch340("COM3", "1-1"), ch340("COM7", "1-4")),
    ],
)
def test_a_lone_adapter_comes_back(name, before, after):
    follower = AdapterFollower(name)
    follower.device([before])
    follower.was_lost = True
    assert follower.device([after]) == after.device


@pytest.mark.parametrize(("socket", "device"), [("1-1", "COM4"), ("1-9", None), (None, None)])
def test_a_twin_from_before_a_restart_is_found_by_its_socket_or_not_at_all(socket, device):
    follower = AdapterFollower("COM3")
    follower.follow(ch340("COM3", socket))
    now = [ch340("COM3", socket and "1-2"), ch340("COM4", socket and "1-1")]
    if device:
        assert follower.device(now) == device
    else:
        assert problem_of(follower.device, now) is Problem.ADAPTER_UNCERTAIN
