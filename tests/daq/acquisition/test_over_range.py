"""The side of an over-range, from the instrument's bytes to the sample."""

import pytest

from daq.acquisition.feed import Feed
from daq.acquisition.source import Batch
from daq.bench import parse_bench
from daq.bench.over_range import over_range_side
from daq.stream import Quality
from drivers.readings import Problem, Reading, Side
from drivers.scpi.base import decode_number
from tests.drivers.peers import Wire, build

BENCH = """
[instruments.inputs]
driver = "adam4017"
port = "COM3"
[channels.discharge_pressure]
source = "inputs.current0"
"""
LOOP = '{ type = "4-20mA", at_4ma = "0 bar", at_20ma = "7 bar" }'
VACUUM = '{ type = "4-20mA", at_4ma = "0 bar", at_20ma = "-1 bar" }'
FALLING = '{ type = "linear", slope = -2, unit = "bar" }'
TABLE = '{ type = "table", points = [[4, 0], [10, 3]], unit = "bar" }'
CURVE = '{ type = "polynomial", coefficients = [0, 1, -0.1], unit = "bar" }'


@pytest.mark.parametrize(
    ("calibration", "reading", "side"),
    [
        (LOOP, Reading(20.8, "mA"), "above"),
        (LOOP, Reading(3.7, "mA"), "below"),
        (LOOP, Reading(22.0, "mA"), "above"),
        (LOOP, Reading.out_of_range(Side.ABOVE), "above"),
        (LOOP, Reading.out_of_range(None), None),
        (LOOP, Reading.invalid(Problem.SENSOR_FAULT), None),
        (VACUUM, Reading(20.8, "mA"), "below"),
        (FALLING, Reading.out_of_range(Side.BELOW), "above"),
        (TABLE, Reading(11.0, "mA"), "above"),
        (TABLE, Reading(3.0, "mA"), "below"),
        (CURVE, Reading.out_of_range(Side.ABOVE), None),
    ],
)
def test_the_side_is_that_of_the_calibrated_value(calibration, reading, side):
    bench, batch = parse_bench(f"{BENCH}calibration = {calibration}"), Batch(1.0, [], [])
    (channel,) = bench.live_channels
    Feed(bench.instruments["inputs"], [channel], 0.0).deliver({"current0": reading}, batch)
    (sample,) = batch.samples
    assert sample.quality != Quality.GOOD
    assert over_range_side(channel, sample) == side


@pytest.mark.parametrize(
    ("field", "side"),
    [("+9.9E+37", "above"), ("-9.9E+37", "below"), ("NINF", "below"), ("INF", None)],
)
def test_scpi_overloads(field, side):
    reading = decode_number(field, "V", {})
    assert (reading.problem, reading.side) == ("out_of_range", side)


@pytest.mark.parametrize(
    ("word", "side"), [(b"OL", None), (b"-OL", "below"), (b"-OL-", None), (b"+inf", "above")]
)
def test_a_panel_meter_s_overload(word, side):
    meter = build("serial_line", request="R")
    meter.connect(Wire([word + b"\r"]), frozenset({"value"}))
    reading = meter.read()["value"]
    assert (reading.problem, reading.side) == ("out_of_range", side)
