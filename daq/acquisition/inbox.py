"""The queue of samples and events from the ports' threads to the session."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from daq.acquisition.source import Batch
from daq.stream import Clock


class Inbox:
    """Stamping and draining share a lock, so no sample can turn up late for a closed window."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._pending = Batch(0.0, [], [])

    @contextmanager
    def delivery(self) -> Iterator[Batch]:
        """The time to stamp with, and the lists to add to."""
        with self._lock:
            yield self._pending._replace(time=self._clock.now())

    def drain(self) -> Batch:
        with self.delivery() as batch:
            self._pending = Batch(0.0, [], [])
            return batch
