"""Valid values of one channel, summarised with that channel's accuracy."""

import numpy as np
from numpy.typing import NDArray

from analysis.measurement import Accuracy, Measurement, summarize
from daq.bench import Channel


def summarize_channel(values: NDArray[np.float64], channel: Channel | None) -> Measurement:
    if channel is None:
        return summarize(values, Accuracy())
    resolution = channel.resolution and channel.resolution_at(channel.raw_for(float(values.mean())))
    accuracy = Accuracy(channel.error_of_reading, channel.absolute_error, resolution)
    return summarize(values, accuracy, instrument=channel.name)
