"""Valid values of one channel, summarised with that channel's accuracy."""

import math

import numpy as np
from numpy.typing import NDArray

from analysis.measurement import Accuracy, Measurement, summarize
from daq.bench import Channel


def summarize_channel(
    values: NDArray[np.float64], channel: Channel | None, duration: float = 0.0
) -> Measurement:
    """`duration` is the time over which the values were sampled, if that is known."""
    if channel is None:
        return summarize(values, Accuracy())
    resolution = channel.resolution and channel.resolution_at(channel.raw_for(float(values.mean())))
    absolute = channel.absolute_error
    if channel.timing_error:
        absolute += channel.timing_error_at(float(values.mean()))
    accuracy = Accuracy(channel.error_of_reading, absolute, resolution)
    damped = duration > 0 and channel.damping > 0
    correlation = math.exp(-duration / values.size / channel.damping) if damped else 0.0
    return summarize(values, accuracy, instrument=channel.name, correlation=correlation)
