"""Benches that would read one device, or one output, as two."""

import json

import pytest

from daq.acquisition import Instruments
from daq.acquisition.wiring import check_addresses, wiring_warnings
from daq.bench import parse_bench
from daq.cli import main
from daq.errors import InputError
from daq.examples import example_folder
from daq.plan import load_plan
from daq.session import start_session
from daq.stream import ManualClock
from drivers.links import Port

KELLER = 'driver = "keller30"\nport = "COM3"'


def two(first, second, outputs=("pressure", "pressure")):
    return (
        f"[instruments.a]\n{first}\n[instruments.b]\n{second}\n"
        f'[channels.suction_pressure]\nsource = "a.{outputs[0]}"\n'
        f'[channels.discharge_pressure]\nsource = "b.{outputs[1]}"\n'
    )


def spare_channels(first, second):
    """Each instrument as (driver, port, output, other keys)."""
    text = ""
    for name, (driver, port, output, keys) in zip("ab", (first, second), strict=True):
        text += f'[instruments.{name}]\ndriver = "{driver}"\nport = "{port}"\n{keys}\n'
        text += f'[channels.from_{name}]\nsource = "{name}.{output}"\n'
    return parse_bench(text)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("keller30", "COM3", "pressure", ""), ("tuf2000", "com3", "flow", "address = 1")),
        (("adam4017", "COM3", "current0", ""), ("adam4080", "COM3", "counter0", "")),
        (
            ("tds100", "COM3", "signal_quality", ""),
            ("tds100", "COM3", "signal_quality", "address = 2"),
        ),
        (
            ("wt300", "socket://localhost:5025", "voltage", ""),
            ("wt300", "TCPIP::127.0.0.1::5025::SOCKET", "current", ""),
        ),
        (("serial_line", "COM3", "value", 'request = "R"\nunit = "V"'),) * 2,
    ],
)
def test_one_device_cannot_be_two_instruments(first, second):
    bench = spare_channels(first, second)  # it loads, so a run that holds it opens
    with pytest.raises(InputError) as raised:
        Instruments(bench, ManualClock())
    assert (raised.value.code, raised.value.place) == ("same_port_and_address", "instruments.b")


@pytest.mark.parametrize(
    "second",
    [
        ("keller30", "COM3", "pressure", "address = 2"),
        ("keller30", "COM4", "pressure", ""),
        ("adam4017", "COM3", "current0", ""),
    ],
)
def test_another_address_port_or_protocol_is_another_device(second):
    bench = spare_channels(("keller30", "COM3", "pressure", ""), second)
    check_addresses(bench)
    assert wiring_warnings(bench) == []


def test_check_and_record_refuse_one_address(tmp_path, capsys):
    bench = tmp_path / "bench.toml"
    bench.write_text(two(KELLER, KELLER), encoding="utf-8")
    run = tmp_path / "run.h5"
    for words in (["check"], ["record", "--out", str(run), "--duration", "1"]):
        assert main([*words, str(bench), "--simulate"]) != 0
        said = capsys.readouterr().err
        assert "same port and address" in said
        assert "is valid" not in said
    assert not run.exists()


def test_two_roles_from_one_output_are_queried(tmp_path, capsys):
    text = two(KELLER, KELLER + "\naddress = 2").replace("b.pressure", "a.pressure")
    (event,) = Instruments(parse_bench(text), ManualClock()).drain().events
    assert event.data == {
        "source": "a.pressure",
        "channels": ["suction_pressure", "discharge_pressure"],
    }
    (tmp_path / "bench.toml").write_text(text, encoding="utf-8")
    assert main(["check", str(tmp_path / "bench.toml"), "--simulate", "--json"]) == 0
    (warning,) = json.loads(capsys.readouterr().out)["warnings"]
    assert "a.pressure" in warning


def test_twin_adapters_named_by_device_are_told_their_sockets():
    ports = [Port(f"COM{n}", "", 0x1A86, 0x7523, location=f"1-{n}") for n in (3, 4)]
    bench = parse_bench(two(KELLER, KELLER.replace("COM3", "usb:1a86:7523@1-4")))
    (warning,) = wiring_warnings(bench, ports)
    assert warning.remedies[0].value == '"usb:1a86:7523@1-3"'


@pytest.mark.parametrize("simulate", [False, True])
def test_a_drive_that_is_only_read_cannot_be_put_under_control(tmp_path, simulate):
    folder = example_folder("demo")
    text = (folder / "bench.toml").read_text(encoding="utf-8").replace('"cfw500"', '"cfw08"')
    control = 'allow_control = true\nmin_frequency = "30 Hz"\nmax_frequency = "60 Hz"\n'
    bench = parse_bench(text.replace('instrument = "drive"\n', f'instrument = "drive"\n{control}'))
    with pytest.raises(InputError) as raised:
        start_session(bench, load_plan(folder / "plan.toml"), tmp_path / "a.h5", simulate=simulate)
    assert raised.value.code == "read_only_drive"
    assert not list(tmp_path.iterdir())
