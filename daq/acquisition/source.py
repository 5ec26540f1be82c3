"""Where a session's samples come from: real instruments, or the simulated rig."""

from typing import NamedTuple, Protocol

from daq.stream import Event, Sample


class Batch(NamedTuple):
    """Everything up to `time`. No later batch holds a sample stamped before it."""

    time: float
    samples: list[Sample]
    events: list[Event]


class Source(Protocol):
    """Samples are made with `Channel.sample`, and each channel's come in time order.

    A CONNECTED event, with `instrument`, `driver` and `identity`, announces each instrument.
    """

    def start(self) -> None: ...

    def drain(self) -> Batch:
        """What has come since the last call. Never waits."""
        ...

    def stop(self) -> None: ...
