"""A bench being read, and waiting for what it gives."""

from contextlib import contextmanager

from daq.acquisition import Instruments
from daq.stream import Quality, RealClock
from tests.daq.rigs import eventually


class Watch:
    def __init__(self, source):
        self.source, self.samples, self.events = source, [], []

    def until(self, channel, *, good, count=1):
        start = len(self.samples)

        def seen():
            batch = self.source.drain()
            self.samples += batch.samples
            self.events += batch.events
            own = [s for s in self.samples[start:] if s.channel == channel]
            return sum((s.quality == Quality.GOOD) == good for s in own) >= count

        eventually(seen)

    def values(self, channel):
        return [s.value for s in self.samples if (s.channel, s.quality) == (channel, Quality.GOOD)]

    def problems(self):
        return {event.data.get("problem") for event in self.events}


@contextmanager
def watching(bench):
    source = Instruments(bench, RealClock())
    source.start()
    try:
        yield Watch(source)
    finally:
        source.stop()
