"""Send a line of text to an instrument, and decode its reply."""

import math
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
    """Send a line of text to an instrument, and decode the line that answers it.

    Args:
        link: The driver's `link`.
        request: ASCII text, with its line ending.
        decode: Makes the result from the reply's text. If it raises `DriverError` for a reply that
            makes no sense, the link resynchronises.
        timeout: How long to wait for the reply, s.
        labelled: Whether the reply is like no other request's. If not, the request may be sent
            twice after a failure.

    Returns:
        What `decode` returned.

    Raises:
        DriverError: There was no reply, or a corrupt one.

    `WiredInstrument` has an example.
    """
    if not isinstance(request, str) or not callable(decode):
        raise TypeError("request must be text, and decode a function of the reply's text")
    if not 0 < timeout < math.inf:
        raise ValueError(f"timeout must be more than zero seconds, not {timeout}")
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
