import math

import pytest

from daq.bench import load_bench, parse_bench
from daq.errors import InputError
from daq.stream import Quality

METER = '[instruments.meter]\ndriver = "tuf2000"\nport = "COM3"\n'


def channel(name, keys):
    return parse_bench(f"[channels.{name}]\n{keys}").channels[name]


@pytest.mark.parametrize(
    ("name", "keys", "raw", "inside"),
    [
        ("flow", 'unit = "L/s"', 2, 0.002),
        ("suction_pressure", 'unit = "bar"\nzero = "2 kPa"', 0.5, 48_000),
        (
            "flow",
            'unit = "mmHg"\n'
            'calibration = {type="power", coefficient=0.432, exponent="0,5147", unit="m3/h"}',
            100,
            4.62257 / 3600,
        ),
        (
            "head",
            'unit = "V"\ncalibration = {type="linear", slope=4, offset=-2, unit="ft"}',
            3,
            3.048,
        ),
        (
            "torque",
            'unit = "mV"\ncalibration = {type="polynomial", coefficients=[1, 2, 0.5], unit="Nm"}',
            4,
            17,
        ),
        (
            "flow",
            'unit = "cm"\ncalibration = {type="table", points=[[0,0],[10,4],[20,6]], unit="L/s"}',
            15,
            0.005,
        ),
        (
            "discharge_pressure",
            'calibration = {type="4-20mA", at_4ma="-1 bar", at_20ma="9 bar"}',
            12,
            400_000,
        ),
        ("flow", 'calibration = {type="k_factor", pulses=12.5, per="L"}', 50, 0.004),
        ("speed", 'calibration = {type="k_factor", pulses=2, per="revolution"}', 118, 3540),
        ("flow", 'calibration = {type="timed_volume", volume="20 L"}', 8, 0.0025),
    ],
)
def test_calibrations_and_their_inverses(name, keys, raw, inside):
    calibrated = channel(name, keys)
    assert calibrated.value_of(raw) == pytest.approx(inside, rel=1e-6)
    assert calibrated.raw_for(inside) == pytest.approx(raw, rel=1e-5)


@pytest.mark.parametrize(
    ("milliamps", "quality"),
    [
        (0, Quality.FAULT),
        (3.6, Quality.FAULT),
        (3.7, Quality.OUT_OF_RANGE),
        (3.8, Quality.GOOD),
        (20.5, Quality.GOOD),
        (20.7, Quality.OUT_OF_RANGE),
        (21, Quality.FAULT),
    ],
)
def test_ne43_levels(milliamps, quality):
    loop = channel("flow", 'calibration = {type="4-20mA", at_4ma="0 L/s", at_20ma="16 L/s"}')
    sample = loop.sample(0, milliamps)
    assert (sample.quality, sample.raw) == (quality, milliamps)
    assert math.isfinite(sample.value) == (quality == Quality.GOOD)


def test_a_table_is_not_extrapolated():
    keys = 'unit = "cm"\ncalibration = {type="table", points=[[0,0],[10,4]], unit="L/s"}'
    assert channel("flow", keys).sample(0, 11).quality == Quality.OUT_OF_RANGE


def test_accuracy_terms_add_up():
    gauge = channel(
        "discharge_pressure",
        'unit = "bar"\nscale = "20 bar"\nresolution = "0,01 bar"\n'
        'accuracy = "±(0,5 % da leitura + 0.1 % of scale + 1 kPa + 2 digits)"',
    )
    assert gauge.error_of_reading == pytest.approx(0.005)
    assert gauge.absolute_error == pytest.approx(2000 + 1000 + 2000)
    assert gauge.resolution_at(5) == pytest.approx(1000)


def test_a_temperature_difference_has_no_offset():
    assert channel("temperature", 'unit = "°F"\naccuracy = "0.9 °F"').absolute_error == 0.5


def test_altitude_gives_the_standard_atmosphere():
    setup = parse_bench('[site]\naltitude = "1000 m"').setup
    assert setup.atmospheric_pressure == pytest.approx(89_876, abs=2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('\n[pump]\nimpeler = "200 mm"', ["line 3, pump.impeler", "did you mean “impeller”"]),
        ("[pump]\nimpeller = 200", ["pump.impeller", "a number and a unit"]),
        ('[pump]\nimpeller = "200 m"', ["pump.impeller", "check the unit"]),
        ("[pump]\nimpeller = 200 mm", ["line 2", "in quotes"]),
        ('[motor]\nrated_speed = "3.540 rpm"', ["motor.rated_speed", "3540"]),
        ('[motor]\nrated_speed = "3540 rpm"\npoles = 4', ["1800 rpm"]),
        ("[motor]\nefficiency = { 50 = 87 }", ["motor.efficiency.50", "87 %"]),
        ('[taps]\nsuction_reference = "abs"', ["absolute"]),
        ('[water]\ndensity = "kell"', ["water.density", "iapws"]),
        ("format = 2", ["newer pumpbench"]),
        ('[channels.flow]\nunit = "bar"', ["channels.flow.unit", "m³/h"]),
        ("[channels.flow]", ["channels.flow.unit", "which unit"]),
        ('[channels.flow]\nunit = "L/s"\naccuracy = "1 %"', ["of reading"]),
        ('[channels.flow]\nunit = "L/s"\naccuracy = "1 % of scale"', ["“scale”"]),
        ('[channels.flow]\nunit = "L/s"\nhigh = "9 L/s"', ["only a live channel"]),
        (
            '[channels.flow]\nunit = "V"\ncalibration = {type="linear", slop=1, unit="L/s"}',
            ["line 3, channels.flow.calibration.slop", "“slope”"],
        ),
        ('[channels."a/b"]\nunit = "V"', ["letters, digits"]),
        ('[instruments.meter]\ndriver = "tuf200"', ["did you mean “tuf2000”"]),
        (METER + "adress = 2", ["line 4, instruments.meter.adress", "“address”"]),
        (METER + '[channels.flow]\nsource = "metre.flow"', ["did you mean “meter”"]),
        (METER + '[channels.speed]\nsource = "meter.flow"', ["needs a calibration"]),
        ("[drive]\nallow_control = true", ["drive.instrument", "required"]),
        ('[pump.catalogue]\npoints = "gone.csv"', ["pump.catalogue.points", "no such file"]),
    ],
)
def test_errors_name_file_place_and_cause(tmp_path, text, words):
    path = tmp_path / "bench.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        load_bench(path)
    for word in [str(path), *words]:
        assert word in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_bench_as_notepad_saves_it(tmp_path, encoding):
    path = tmp_path / "bancada.toml"
    path.write_bytes('name = "Sucção"\r\n[pump]\r\nrated_flow = "36 m³/h"\r\n'.encode(encoding))
    bench = load_bench(path)
    assert (bench.name, bench.sections.pump.rated_flow) == ("Sucção", pytest.approx(0.01))


def test_a_huge_bench_is_refused(tmp_path):
    path = tmp_path / "bench.toml"
    path.write_bytes(b"#" * 1_000_001)
    with pytest.raises(InputError, match="larger than 1 MB"):
        load_bench(path)


def test_a_catalogue_table_travels_with_the_bench(tmp_path):
    table = b"Flow (m3/h),Head (m)\n0,30\n36,25\n72,12\n"
    (tmp_path / "curve.csv").write_bytes(table)
    text = '[pump]\nrated_speed = "1750 rpm"\n[pump.catalogue]\npoints = "curve.csv"'
    bench = parse_bench(text, folder=tmp_path)
    assert bench.setup.pump.catalogue.head_points[1] == pytest.approx((0.01, 25))
    assert parse_bench(text, attachments=bench.attachments).setup == bench.setup
    with pytest.raises(InputError, match="not stored in the run"):
        parse_bench(text.replace("curve.csv", (tmp_path / "curve.csv").as_posix()))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_as_notepad_saves_it(encoding):
    profile = '[outputs]\r\nflow = { address = 0, unit = "m³/h" }\r\n'.encode(encoding)
    text = '[instruments.meter]\ndriver = "modbus"\nport = "COM3"\nprofile = "meter.toml"'
    bench = parse_bench(text, attachments={"meter.toml": profile})
    assert bench.instruments["meter"].outputs == {"flow": "m³/h"}
