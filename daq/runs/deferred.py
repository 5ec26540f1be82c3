"""A recording that makes no file until there is something to keep."""

from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from daq.errors import InputError
from daq.runs import paths
from daq.runs.checks import as_stored, check_header
from daq.runs.model import RunHeader, Trouble
from daq.runs.recorder import Recorder
from daq.runs.rescue import RescuedRun, UnsavedError
from daq.stream import Event, Sample


class DeferredRecorder:
    """Used as a `Recorder` is. Until `begin` it holds the events and the last `seconds` of samples.

    If the file cannot be made, it records in the rescue folder, or failing that in memory, and has
    `trouble` until `relocate`.
    """

    def __init__(self, path: Path, header: RunHeader, seconds: float) -> None:
        self._path, self.header, self._seconds = path.absolute(), header, seconds
        check_header(header, self._path)
        self._samples: deque[Sample] = deque()
        self._events: list[Event] = []
        self._recorder: Recorder | None = None
        self._failure: InputError | None = None
        self._rescued: RescuedRun | None = None
        self.begun = False

    @property
    def path(self) -> Path:
        return self._recorder.path if self._recorder and not self._failure else self._path

    @property
    def events(self) -> list[Event]:
        return self._recorder.events if self._recorder else self._events

    @property
    def saved_up_to(self) -> float:
        return self._recorder.saved_up_to if self._recorder and not self._failure else 0.0

    @property
    def trouble(self) -> Trouble | None:
        if self._failure is None:
            return self._recorder.trouble if self._recorder else None
        return Trouble.DISK_FULL if self._failure.code == "disk_full" else Trouble.FOLDER_GONE

    def begin(self) -> None:
        """Make the file, under another name if this one has been taken meanwhile."""
        if not self.begun:
            self.begun = True
            try:
                self.relocate(self._free_path())
            except InputError as error:
                self._failure = error
                with suppress(InputError):
                    recorder, self._rescued = Recorder.create_rescued(self._path, self.header)
                    self._hand_over(recorder)

    def add_samples(self, samples: Iterable[Sample]) -> None:
        if self._recorder:
            self._recorder.add_samples(samples)
            return
        held = self._samples
        held.extend(samples)
        while not self.begun and held and held[0].time < held[-1].time - self._seconds:
            held.popleft()

    def add_event(self, event: Event) -> None:
        if self._recorder:
            self._recorder.add_event(event)
        else:
            self._events.append(as_stored(event))

    def tick(self) -> None:
        if self._recorder:
            self._recorder.tick()

    def relocate(self, path: Path, *, force: bool = False) -> None:
        if self._recorder:
            self._recorder.relocate(path, force=force)
        else:
            self._hand_over(Recorder.create(path, self.header, force=force))
        if self._rescued:
            self._rescued.discard()
        self._failure = self._rescued = None

    def close(self, ending: str) -> None:
        """Writes nothing if the recording never began."""
        if self._failure:
            try:
                self.relocate(self._free_path())
            except InputError as error:
                journal = self._recorder.set_aside(ending) if self._recorder else None
                raise UnsavedError(error, journal) from error
        if self._recorder:
            self._recorder.close(ending)

    def _free_path(self) -> Path:
        path = self._path
        if paths.has_file(path) or paths.has_journal(path):
            return paths.unused_name(path, "run", path.suffix)
        return path

    def _hand_over(self, recorder: Recorder) -> None:
        recorder.add_samples(self._samples)
        for event in self._events:
            recorder.add_event(event)
        self._recorder, self.begun = recorder, True
        self._samples.clear()
