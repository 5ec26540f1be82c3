"""What SCPI instruments share: commands, lists of numbers with their markers, the error queue."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Literal, TypeVar

from drivers.instrument import Instrument
from drivers.links import ByteLink, Line, link_to
from drivers.readings import DriverError, Problem, Reading, Side
from drivers.text import ENDINGS, NUMBER, Parsed, ask, corrupt
from drivers.wired import Alternatives, Timeout, WiredInstrument, WiredSettings

# Yokogawa's bare INF stands for an overload of either sign.
_INFINITIES = {"INF": None, "+INF": Side.ABOVE, "-INF": Side.BELOW, "NINF": Side.BELOW}
_NOT_A_NUMBER = 9.91e37
_OVERLOAD = 9.9e37


class ScpiSettings(WiredSettings):
    accepts_visa = True

    dtr: bool = True
    rts: bool = True
    timeout: Timeout = 3.0
    ending: Literal["lf", "crlf", "cr"] = "lf"
    visa_library: Literal["auto", "py", "ivi"] = "auto"
    xon_xoff: bool = False
    identify: bool = True

    @property
    def line(self) -> Line:
        return replace(super().line, xon_xoff=self.xon_xoff)


ScpiT = TypeVar("ScpiT", bound=ScpiSettings)


def decode_number(
    field: str, unit: str | None, markers: Mapping[float, Problem], *, signed: bool = True
) -> Reading:
    """One field of a reply. `markers` are magnitudes that stand for a problem, besides SCPI's own.

    If they are `signed`, an over-range marker's sign tells its side.

    >>> decode_number("+9.9E+37", "V", {}).problem
    <Problem.OUT_OF_RANGE: 'out_of_range'>
    """
    field = field.strip(" ")
    if field.upper().lstrip("+-") == "NAN":
        return Reading.invalid(Problem.NO_DATA, field)
    if field.upper() in _INFINITIES:
        return Reading.out_of_range(_INFINITIES[field.upper()], field)
    if not NUMBER.fullmatch(field):
        raise corrupt(field)
    size, side = abs(float(field)), Side.of(float(field))
    for marker, problem in {**markers, _NOT_A_NUMBER: Problem.NO_DATA}.items():
        if math.isclose(size, marker, rel_tol=1e-6):
            if problem is Problem.OUT_OF_RANGE:
                return Reading.out_of_range(side if signed else None, field)
            return Reading.invalid(problem, field)
    if size >= _OVERLOAD * (1 - 1e-6):
        return Reading.out_of_range(side, field)
    return Reading(float(field), unit)


class ScpiInstrument(WiredInstrument[ScpiT]):
    markers: ClassVar[Mapping[float, Problem]] = {}
    #: A regular expression that the answer to *IDN? must hold.
    model = ""
    #: One that only the models of this driver give, where `model` admits the maker's others.
    exact_model = ""

    def make_link(self) -> ByteLink:
        library = self.settings.visa_library
        prefixed = "" if library == "auto" else f"@{library}"
        return link_to(self.settings.port, self.settings.line, prefixed)

    def collides_with(self, other: Instrument[Any]) -> bool:
        """SCPI has no addresses, and a second set-up would undo the first."""
        return isinstance(other, ScpiInstrument)

    def suggestions(self) -> Alternatives:
        return super().suggestions() | self.untried({"ending": ("lf", "crlf", "cr")})

    def glance(self, link: ByteLink) -> Mapping[str, Reading]:
        """What it is measuring, as far as queries can tell with no set-up and no trigger."""
        self._link = link
        return self._glance()

    def _glance(self) -> Mapping[str, Reading]:
        return {}

    def command(self, *commands: str) -> None:
        for text in commands:
            self.link.send((text + ENDINGS[self.settings.ending]).encode("ascii"))

    def query(
        self, text: str, decode: Callable[[str], Parsed], *, labelled: bool = False
    ) -> Parsed:
        request = text + ENDINGS[self.settings.ending]
        return ask(self.link, request, decode, self.settings.timeout, labelled=labelled)

    def identify(self) -> str:
        """The answer to *IDN?, unless it names another model. "" if the bench says not to ask."""
        if not self.settings.identify:
            return ""
        identity = self.query("*IDN?", _identity, labelled=True)
        if not re.search(self.model, identity, re.IGNORECASE):
            raise DriverError(Problem.WRONG_MODEL, identity)
        return identity

    def command_in_turn(self, commands: Sequence[str], error_query: str) -> None:
        """Send each command once the last is done, so that a small input buffer never fills."""
        self.command("*CLS")
        for text in commands:
            self.command(text)
            self.check_errors(error_query)

    def check_errors(self, query: str) -> None:
        """Refuse to go on if a command failed: the instrument would report other quantities."""
        self.query(query, _no_error)

    def query_outputs(self, text: str, names: Sequence[str]) -> dict[str, Reading]:
        """Ask for one number for each of `names`, in that order."""
        units = self.outputs

        def decode(line: str) -> dict[str, Reading]:
            fields = re.split("[,;]", line)
            if len(fields) != len(names):
                raise corrupt(line)
            return {
                name: decode_number(field, units[name], self.markers)
                for name, field in zip(names, fields, strict=True)
            }

        return self.query(text, decode) if names else {}


def _identity(line: str) -> str:
    if not (line.isascii() and line.isprintable() and re.search("[A-Za-z]{2}", line)):
        raise corrupt(line)
    return line.strip()


def _no_error(line: str) -> None:
    """It raises at once: asking takes the error off the queue, so a second answer would hide it."""
    code = re.match(r"\s*[+-]?([0-9]{1,6})\s*(,|$)", line)
    if code is None:
        raise corrupt(line)
    if int(code[1]):
        raise DriverError(Problem.REQUEST_REFUSED, line)
