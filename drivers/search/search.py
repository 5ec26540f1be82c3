"""The course of a search: listen, try the factory settings, then other addresses and lines."""

import logging
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from drivers.counters import Clock
from drivers.links import ByteLink, Line
from drivers.links.base import excerpt
from drivers.readings import DriverError
from drivers.search import attempts
from drivers.search.attempts import USUAL_BAUDS, Attempt
from drivers.search.findings import Ending, Finding, Protocol, Stop, factory_settings
from drivers.search.link import PORT_FAILURES, Heard, SearchLink, joined
from drivers.search.modbus_units import FRAMINGS, shows_running_motor
from drivers.search.streams import StreamHints, as_text, recognise
from drivers.search.traffic import request_in

#: The line with which to make the link. DTR powers a Lutron's output.
FIRST_LINE: Line = factory_settings("lutron").line
#: Baud rates and seconds to listen at first. Together they outlast an Arduino's boot.
LISTENING = ((9600, 2.5), (115200, 3.5), (9600, 1.2))
# Seconds: to hear a stream repeat itself, and at most for one that is slow to.
_HEARING, _LONGEST_HEARING = 2.3, 12.0
# Seconds to wait for a reply: first at a factory setting, otherwise, and for a unit that was late.
_PATIENT, _BRISK, _LONGEST_WAIT = 0.7, 0.25, 1.5
_QUIET_HEARINGS = 5
_MOST_GARBLED = 5
_COMPLAINT = re.compile(rb"(?:\s*(?:\?[0-9A-F]*|[A-Za-z][A-Za-z ]{1,30}[0-9]{0,3})[\r\n]+)+")
_UNLIKELY_ADDRESS = 213

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Progress:
    """What a search is about to do: listen, if `protocol` is None, or else ask.

    `done` runs from 0 to 1, and leaps ahead when a finding makes the longer search needless.
    """

    done: float
    line: Line | None
    protocol: Protocol | None = None
    address: int | None = None
    findings: tuple[Finding, ...] = ()


class Search:
    """One search of `port`, a link not yet open, made with `FIRST_LINE`.

    `addresses` are tried before the usual ones. `findings` keeps what was found, however it ends.
    """

    def __init__(
        self,
        port: ByteLink,
        *,
        addresses: Sequence[int] = (),
        hints: StreamHints | None = None,
        on_progress: Callable[[Progress], object] = lambda progress: None,
        cancelled: Callable[[], bool] = lambda: False,
        clock: Clock = time.perf_counter,
    ) -> None:
        self._link = SearchLink(port, clock, cancelled)
        self._addresses, self._hints = addresses, hints or StreamHints()
        self._on_progress = on_progress
        self._serial = self._link.serial_line is not None
        self._tried: set[Attempt] = set()
        self._answered: list[Attempt] = []
        self._protocol: Protocol | None = None
        self._done = 0.0
        self._garbled = 0
        self.findings: list[Finding] = []
        #: The bytes, or the system's message, that ended it early.
        self.detail = ""

    @property
    def refused_lines(self) -> tuple[Line, ...]:
        """The settings that could not be tried, since the adapter would not take them."""
        return tuple(self._link.refused_lines)

    def run(self) -> Ending:
        """Raises `DriverError` only if the port cannot be opened."""
        self._link.open()
        try:
            self._search()
        except Stop as stop:
            self.detail = stop.detail
            return stop.ending
        except DriverError as error:
            self.detail = error.detail
            return Ending.PORT_LOST
        finally:
            self._link.close()
        return Ending.FINISHED

    def _search(self) -> None:
        if self._link.is_visa:
            self._try_all(attempts.scpi_attempts(), up_to=1.0, patient=True)
            return
        self._listen()
        self._link.stray = b""
        self._try_all(attempts.factory_attempts(serial=self._serial), up_to=0.25, patient=True)
        if not self.findings:
            others = attempts.other_attempts(self._addresses, serial=self._serial)
            self._try_all(others, up_to=0.95, until_found=True)
        neighbours = [
            each
            for found in self._answered
            for each in attempts.neighbour_attempts(found.line, found.protocol, self._addresses)
        ]
        self._try_all(neighbours, up_to=1.0)

    def _listen(self) -> None:
        for baud, seconds in LISTENING:
            line = replace(FIRST_LINE, baud=baud)
            self._done += 0.02
            if self._hear(line, seconds):
                self._explain_traffic(line)
                return

    def _explain_traffic(self, heard_at: Line) -> None:
        """Listen for what made no sense. Returns only if it has ceased, as a boot message does."""
        lines = [replace(FIRST_LINE, baud=baud) for baud in USUAL_BAUDS]
        lines += [replace(line, parity="even") for line in lines]
        lines += [replace(line, parity="odd") for line in lines[:3]]
        noise, quiet = b"", 0
        for line in lines if self._serial else [heard_at] * _QUIET_HEARINGS:
            noise = self._hear(line, _HEARING) or noise
            quiet += not noise
            if quiet == _QUIET_HEARINGS:
                return
        raise Stop(Ending.NOISE, excerpt(noise))

    def _hear(self, line: Line, seconds: float) -> bytes:
        """Whatever came that is neither a stream nor a master's request. Those end the search."""
        link = self._link
        if not link.tune(line):
            return b""
        self._report()
        heard: Heard = link.listen(seconds, until_heard=True)
        began = link.clock()
        while heard:
            heard += link.listen(_HEARING / 2)
            text = as_text(heard, link.serial_line)
            if request := request_in(joined(heard)) or request_in(joined(text[0]) if text else b""):
                raise Stop(Ending.OTHER_MASTER, excerpt(request))
            elapsed = link.clock() - began
            if text and elapsed > 0.9 * _HEARING and (stream := recognise(*text, self._hints)):
                # An instrument that streams has its port to itself.
                self.findings.append(stream)
                raise Stop(Ending.FINISHED)
            has_ceased = link.clock() - heard[-1][0] > 2 * _HEARING
            if not text or has_ceased or elapsed > _LONGEST_HEARING:
                break
        return joined(heard)

    def _try_all(
        self,
        planned: Sequence[Attempt],
        *,
        up_to: float,
        patient: bool = False,
        until_found: bool = False,
    ) -> None:
        if not self._serial:
            planned = [replace(each, line=Line()) for each in planned]
        planned = [each for each in dict.fromkeys(planned) if each not in self._tried]
        step = (up_to - self._done) / max(len(planned), 1)
        before: Attempt | None = None
        for attempt in planned:
            self._done += step
            if self._is_needless(attempt):
                continue
            is_new = all(each.place != attempt.place for each in self._tried)
            is_scpi = attempt.protocol is Protocol.SCPI
            self._try(attempt, _PATIENT if patient and (is_new or is_scpi) else _BRISK)
            if self._link.stray:
                self._look_into_stray([before, attempt] if before else [attempt])
            if until_found and self.findings:
                return
            before = attempt

    def _is_needless(self, attempt: Attempt) -> bool:
        for found in self._answered:
            is_tcp = found.protocol is Protocol.TCP
            if found.place == attempt.place or (is_tcp and attempt.protocol is not Protocol.TCP):
                return True
            # A meter that was asked with no address would answer to its own as well.
            if found.protocol is attempt.protocol is Protocol.FUJI and found.address is None:
                return True
        return False

    def _try(self, attempt: Attempt, patience: float) -> None:
        link = self._link
        if not self._greets(attempt, patience):
            return
        link.patience = min(max(_BRISK, 3 * link.latency), _LONGEST_WAIT)
        if attempt.protocol not in FRAMINGS:
            link.patience = max(link.patience, _PATIENT)
        try:
            finding = attempt.identify(link)
        except DriverError as error:
            if error.problem in PORT_FAILURES:
                raise
            finding = Finding(attempt.protocol, link.serial_line, attempt.address, ())
        self._keep(attempt, finding)
        self._report(attempt)
        if finding.runs_on_serial_command:
            raise Stop(Ending.LEFT_RUNNING)
        if shows_running_motor(finding):
            raise Stop(Ending.MOTOR_RUNNING)
        if attempt.protocol is Protocol.SCPI or self._ignores_addresses(attempt):
            raise Stop(Ending.FINISHED)

    def _greets(self, attempt: Attempt, patience: float) -> bool:
        link = self._link
        if not link.tune(attempt.line):
            return False
        if attempt.protocol is not self._protocol:
            link.reconnect()
        self._protocol, link.patience = attempt.protocol, patience
        self._tried.add(attempt)
        self._report(attempt)
        try:
            attempt.greet(link)
        except DriverError as error:
            if error.problem in PORT_FAILURES:
                raise
            return False
        return True

    def _ignores_addresses(self, attempt: Attempt) -> bool:
        """A Modbus TCP device that is no gateway may answer as any unit."""
        stranger = replace(attempt, address=_UNLIKELY_ADDRESS)
        is_first = attempt.protocol is Protocol.TCP and len(self._answered) == 1
        return is_first and attempt != stranger and self._greets(stranger, self._link.patience)

    def _keep(self, attempt: Attempt, finding: Finding) -> None:
        """A unit may answer on several lines: most ignore the stop bits, and USB ones the baud."""
        if _unit(finding) not in map(_unit, self.findings):
            self.findings.append(finding)
            self._answered.append(attempt)

    def _look_into_stray(self, suspects: Sequence[Attempt]) -> None:
        """Someone else has begun to talk, or a reply was late or garbled."""
        link = self._link
        stray, link.stray = link.stray, b""
        _log.debug("stray bytes on %s: %s", link.key, excerpt(stray))
        # A text instrument may complain of each line that it does not know.
        if _COMPLAINT.fullmatch(stray) and not link.listen(_BRISK):
            return
        line = replace(link.serial_line or FIRST_LINE, dtr=True, rts=False, xon_xoff=False)
        if self._hear(line, _HEARING):
            self._explain_traffic(line)
        self._garbled += 1
        if self._garbled >= _MOST_GARBLED:
            raise Stop(Ending.NOISE, excerpt(stray))
        for attempt in suspects:
            if not self._is_needless(attempt):
                self._try(attempt, _LONGEST_WAIT)
        link.stray = b""

    def _report(self, attempt: Attempt | None = None) -> None:
        protocol, address = (attempt.protocol, attempt.address) if attempt else (None, None)
        done, line = min(self._done, 1.0), self._link.serial_line
        self._on_progress(Progress(done, line, protocol, address, tuple(self.findings)))


def _unit(finding: Finding) -> tuple[object, ...]:
    return finding.protocol, finding.address, {each.driver for each in finding.candidates}
