"""Lines of text as requests and replies."""

import re
from collections.abc import Callable
from typing import Annotated, TypeVar

from pydantic import StringConstraints

from drivers.links import ByteLink
from drivers.links.base import excerpt
from drivers.readings import DriverError, Problem

Parsed = TypeVar("Parsed")

#: Printable ASCII, so that it cannot end the line and begin another.
OneLine = Annotated[str, StringConstraints(pattern=r"^[ -~]*$", max_length=200)]
# Flow control, which a device server or a port with `xon_xoff` off passes on.
_XON_XOFF = b"\x11\x13"
ENDINGS = {"lf": "\n", "cr": "\r", "crlf": "\r\n", "none": ""}
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")


def corrupt(text: str) -> DriverError:
    return DriverError(Problem.CORRUPT_REPLY, excerpt(text.encode("latin-1", "replace")))


def only_line(received: bytes, echo: bytes = b"") -> str | None:
    r"""The one line in `received`, or None until it ends. Of two, either could be the answer.

    >>> only_line(b"\n+1.5"), only_line(b"\n+1.5\r")
    (None, '+1.5')
    """
    *ended, rest = re.split(rb"[\r\n]", received.translate(None, _XON_XOFF))
    lines = [line for line in ended if line]
    if lines and lines[0] == echo:
        del lines[0]
    if not lines:
        return None
    if len(lines) > 1 or rest:
        raise DriverError(Problem.CORRUPT_REPLY, excerpt(received))
    return lines[0].decode("latin-1")


def ask(
    link: ByteLink,
    request: str,
    decode: Callable[[str], Parsed],
    timeout: float,
    *,
    labelled: bool = False,
) -> Parsed:
    """Send `request`, ending included, and decode the line that answers it.

    Decoding happens inside the exchange, so that a nonsensical reply makes the link resynchronise.
    After a failure a request may be sent twice, unless its reply is `labelled`: like no other.
    """
    sent = request.encode("ascii")

    def parse(received: bytes) -> tuple[Parsed] | None:
        line = only_line(received, echo=sent.rstrip(b"\r\n"))
        return None if line is None else (decode(line),)

    return link.exchange(sent, parse, timeout, labelled=labelled)[0]


def byte_sum(text: str) -> str:
    """The usual checksum of ASCII protocols: the low byte of the sum, in hexadecimal.

    >>> byte_sum("+0.000000E+00m/s")
    '88'
    """
    return f"{sum(map(ord, text)) & 0xFF:02X}"
