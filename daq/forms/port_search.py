"""Search one port for instruments, and put what was found into a bench."""

import re
import time
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from daq.acquisition.wire_log import SearchTap
from daq.config import read_text
from daq.errors import InputError, Notice
from daq.examples import example_folder
from daq.forms import search_words
from daq.forms.document import Document
from daq.forms.parts import free_name
from daq.i18n import _
from daq.stream.wording import describe_problem
from daq.units import unit_spelled
from drivers.links import Line, link_to
from drivers.links.choice import is_well_formed
from drivers.readings import DriverError
from drivers.search import (
    Candidate as Candidate,
    Ending as Ending,
    Finding as Finding,
    Progress as Progress,
    Search,
    StreamHints,
    watch,
)
from drivers.search.search import FIRST_LINE

_HIGHEST_ADDRESS = 255


@dataclass(frozen=True)
class SearchResult:
    """`detail` is the bytes, or the system's message, that ended the search early."""

    port: str
    ending: Ending
    findings: tuple[Finding, ...]
    detail: str = ""
    seconds: float = 0.0
    refused_lines: tuple[Line, ...] = ()

    @property
    def warnings(self) -> list[Notice]:
        return search_words.warnings(self.ending, self.findings, self.refused_lines)

    @property
    def can_be_watched(self) -> bool:
        """A search that was cut short may have missed a drive whose motor is running."""
        candidates = (each for finding in self.findings for each in finding.candidates)
        return self.ending is Ending.FINISHED and any(each.readings for each in candidates)

    def json(self) -> dict[str, Any]:
        units = zip(self.findings, bench_sections(self.port, self.findings), strict=True)
        return {
            "port": self.port,
            "ending": self.ending,
            "detail": self.detail,
            "seconds": round(self.seconds, 1),
            "found": [self._finding_json(*unit) for unit in units],
            "warnings": self.warnings,
        }

    def _finding_json(self, finding: Finding, sections: Sequence[str]) -> dict[str, Any]:
        return {
            "protocol": finding.protocol,
            "line": asdict(finding.line) if finding.line else None,
            "address": finding.address,
            "said": finding.said,
            "candidates": [
                {
                    "driver": candidate.driver,
                    "identified": candidate.identified,
                    "keys": {"port": self.port, **candidate.keys},
                    "readings": {
                        name: {
                            "value": None if reading.problem else reading.value,
                            "unit": reading.unit,
                            "problem": reading.problem,
                        }
                        for name, reading in candidate.readings.items()
                    },
                    "section": section,
                }
                for candidate, section in zip(finding.candidates, sections, strict=True)
            ],
        }


def search_port(
    port: str,
    addresses: Sequence[int] = (),
    *,
    on_progress: Callable[[Progress], object] = lambda progress: None,
    cancelled: Callable[[], bool] = lambda: False,
) -> SearchResult:
    """It blocks. Being cancelled, by Ctrl-C too, keeps what was found until then."""
    port = checked_port(port)
    link, tap = link_to(port, FIRST_LINE), SearchTap(port)
    link.tap = tap.passed

    def report(progress: Progress) -> None:
        line = search_words.line_name(progress.line) if progress.line else ""
        parts = (progress.protocol or "listen", line, progress.address)
        tap.trying(" ".join(str(part) for part in parts if part not in ("", None)))
        on_progress(progress)

    search = Search(
        link, addresses=addresses, hints=stream_hints(), on_progress=report, cancelled=cancelled
    )
    start = time.perf_counter()
    try:
        ending = search.run()
    except KeyboardInterrupt:
        ending = Ending.CANCELLED
    except DriverError as error:
        cause = describe_problem(error.problem)
        raise InputError(cause, place=port, code=str(error.problem)) from error
    seconds = time.perf_counter() - start
    findings = tuple(search.findings)
    return SearchResult(port, ending, findings, search.detail, seconds, search.refused_lines)


def watch_found(
    result: SearchResult,
    on_readings: Callable[[tuple[Finding, ...]], object],
    cancelled: Callable[[], bool],
) -> Ending:
    """Keep reading what a search found. It blocks until it is cancelled, or must stop."""
    if not result.can_be_watched:
        return result.ending
    link, tap = link_to(result.port, FIRST_LINE), SearchTap(result.port)
    link.tap = tap.passed
    tap.trying("watch")
    return watch(link, result.findings, on_readings, cancelled)


def checked_port(port: str) -> str:
    if not is_well_formed(port := port.strip()):
        cause = _("name one port, such as COM3, /dev/ttyUSB0 or socket://192.168.0.10:502")
        raise InputError(cause, code="port_form")
    return port


def parse_addresses(text: str) -> list[int]:
    """
    >>> parse_addresses("17, 30-32")
    [17, 30, 31, 32]
    """
    addresses: dict[int, None] = {}
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        found = re.fullmatch(r"([0-9]{1,3})(?: *[-–] *([0-9]{1,3}))?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= _HIGHEST_ADDRESS:
            cause = _("give addresses from 1 to 255, such as 17 or 11-40")
            raise InputError(cause, code="invalid_address")
        addresses |= dict.fromkeys(range(first, last + 1))
    return list(addresses)


def stream_hints() -> StreamHints:
    """The shipped Arduino sketch's lines, and the program's units."""
    bench = tomllib.loads(read_text(example_folder("arduino") / "bench.toml"))
    sketches = [
        {key: value for key, value in keys.items() if key not in ("driver", "port")}
        for keys in bench["instruments"].values()
    ]
    return StreamHints(sketches, lambda text: unit.symbol if (unit := unit_spelled(text)) else None)


def add_found(document: Document, port: str, candidate: Candidate) -> str:
    """Put a candidate in the bench, and return its name there."""
    name = free_name(candidate.driver, document.names(("instruments",)))
    _put(document, name, port, candidate)
    return name


def bench_sections(port: str, findings: Sequence[Finding]) -> list[list[str]]:
    """The bench text of each candidate of each finding. Two units never share a name."""
    taken: list[str] = []
    texts = []
    for finding in findings:
        names = [free_name(each.driver, taken) for each in finding.candidates]
        pairs = zip(names, finding.candidates, strict=True)
        texts.append([_section(name, port, each) for name, each in pairs])
        taken += names
    return texts


def _section(name: str, port: str, candidate: Candidate) -> str:
    document = Document("")
    _put(document, name, port, candidate)
    return document.text.strip()


def _put(document: Document, name: str, port: str, candidate: Candidate) -> None:
    document.set(
        ("instruments", name), {"driver": candidate.driver, "port": port, **candidate.keys}
    )
