"""The bench file: site, pump, motor, instruments and channels."""

from daq.bench.channel import Channel as Channel
from daq.bench.instruments import BenchInstrument as BenchInstrument
from daq.bench.loading import Bench as Bench, load_bench as load_bench, parse_bench as parse_bench
