"""The bench file: site, pump, motor, instruments and channels."""

from daq.bench.channel import Channel
from daq.bench.instruments import BenchInstrument
from daq.bench.loading import Bench, load_bench, parse_bench

__all__ = ["Bench", "BenchInstrument", "Channel", "load_bench", "parse_bench"]
