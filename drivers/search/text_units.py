"""Greet and identify the instruments that answer in text: ADAM modules, TDS-100 meters, SCPI."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from drivers.adam import AdamAnalogue, AdamCounter
from drivers.readings import DriverError, Problem, Reading
from drivers.registry import coded_driver_names, load_driver
from drivers.scpi.base import ScpiInstrument
from drivers.search.findings import Candidate, Finding, Protocol, bench_keys, factory_settings
from drivers.search.link import PORT_FAILURES, SearchLink
from drivers.search.traffic import XON
from drivers.tds100 import Tds100
from drivers.text import ENDINGS, ask, corrupt

_COUNTING_TIME = 1.0


@cache
def scpi_drivers() -> dict[str, type[ScpiInstrument[Any]]]:
    """The shipped SCPI drivers that are made for one model."""
    drivers = {name: load_driver(name) for name in coded_driver_names()}
    return {n: d for n, d in drivers.items() if issubclass(d, ScpiInstrument) and d.model}


def greet_adam(link: SearchLink, keys: Mapping[str, Any]) -> None:
    link.end_line(b"\r")
    try:
        AdamCounter(factory_settings("adam4080", **keys)).connect(link, frozenset())
    except DriverError as error:
        if error.problem not in (Problem.WRONG_SETUP, Problem.REQUEST_REFUSED):
            raise


def identify_adam(link: SearchLink, keys: Mapping[str, Any]) -> Finding:
    """The module's type code tells counters from analogue inputs, but not its make."""
    counter = AdamCounter(factory_settings("adam4080", **keys, gate=0), link.clock)
    driver, readings = "adam4080", _readings(link, counter)
    if readings:
        link.drain(_COUNTING_TIME)
        readings = dict(counter.read())
    else:
        driver = "adam4017"
        readings = _readings(link, AdamAnalogue(factory_settings(driver, **keys)))
    candidate = Candidate(driver, bench_keys(driver, link.serial_line, **keys), readings)
    fitting = (candidate,) if readings else ()
    return Finding(Protocol.DCON, link.serial_line, keys["address"], fitting)


def greet_tds100(link: SearchLink, keys: Mapping[str, Any]) -> None:
    link.end_line(b"\r")
    Tds100(factory_settings("tds100", **keys)).connect(link, frozenset())


def identify_tds100(link: SearchLink, keys: Mapping[str, Any]) -> Finding:
    readings = _readings(link, Tds100(factory_settings("tds100", **keys)))
    candidate = Candidate("tds100", bench_keys("tds100", link.serial_line, **keys), readings)
    return Finding(Protocol.FUJI, link.serial_line, keys["address"], (candidate,))


def greet_scpi(link: SearchLink, keys: Mapping[str, Any]) -> str:
    """The answer to *IDN?. XON comes first: a byte of an earlier try may have passed for XOFF."""
    ending = ENDINGS[keys["ending"]]
    link.end_line(
        (XON if link.serial_line and link.serial_line.xon_xoff else b"") + ending.encode()
    )
    return ask(link, "*IDN?" + ending, _identity, link.patience)


def identify_scpi(link: SearchLink, keys: Mapping[str, Any]) -> Finding:
    """A maker's driver is a guess for its other models. Any other make gets the `scpi` driver."""
    said, line = greet_scpi(link, keys), link.serial_line
    candidates = []
    for name, driver in scpi_drivers().items():
        if re.search(driver.model, said, re.IGNORECASE):
            own = {} if _answers_own_ending(link, name) else keys
            readings = _glance(link, driver(factory_settings(name, **own)))
            exact = bool(re.search(driver.exact_model or driver.model, said, re.IGNORECASE))
            candidates.append(Candidate(name, bench_keys(name, line, **own), readings, exact))
    if not candidates:
        model = said.split(",")[1].strip()
        candidates = [Candidate("scpi", bench_keys("scpi", line, **keys, model=model), {}, True)]
    return Finding(Protocol.SCPI, line, None, tuple(candidates), said)


def read_again(link: SearchLink, candidate: Candidate) -> Mapping[str, Reading]:
    """A candidate's readings, by the requests that identified it."""
    settings = factory_settings(candidate.driver, **candidate.keys)
    if driver := scpi_drivers().get(candidate.driver):
        return _glance(link, driver(settings))
    identify = identify_tds100 if candidate.driver == "tds100" else identify_adam
    found = identify(link, {"address": settings.address, "checksum": settings.checksum})
    return next((each.readings for each in found.candidates if each.driver == candidate.driver), {})


def _glance(link: SearchLink, driver: ScpiInstrument[Any]) -> Mapping[str, Reading]:
    try:
        return driver.glance(link)
    except DriverError as error:
        if error.problem in PORT_FAILURES:
            raise
        return {}


def _answers_own_ending(link: SearchLink, driver: str) -> bool:
    try:
        return bool(greet_scpi(link, {"ending": factory_settings(driver).ending}))
    except DriverError as error:
        if error.problem in PORT_FAILURES:
            raise
        return False


def _identity(line: str) -> str:
    """IEEE 488.2 asks for maker, model, serial number and version; some leave one out."""
    if not re.fullmatch(r"[ -~]*[A-Za-z]{2}[ -~]*", line) or line.count(",") < 2:
        raise corrupt(line)
    return line.strip()[:200]


def _readings(link: SearchLink, driver: AdamAnalogue | AdamCounter | Tds100) -> dict[str, Reading]:
    """Every output that the instrument is set up to give; none if the driver does not suit it."""
    try:
        driver.connect(link, frozenset(driver.outputs))
        readings = driver.read()
    except DriverError as error:
        if error.problem in PORT_FAILURES:
            raise
        return {}
    return {
        name: each for name, each in readings.items() if each.problem is not Problem.WRONG_SETUP
    }
