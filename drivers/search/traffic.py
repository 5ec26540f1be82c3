"""Recognise requests on a line: those that a search may send, and those of another master."""

import re

_TEXT_READS = re.compile(
    rb"\$[0-9A-F]{2}(?:2|8C[0-7])(?:[0-9A-F]{2})?"  # DCON: configuration, a channel's range
    rb"|#[0-9A-F]{2}[0-7](?:[0-9A-F]{2})?"  # DCON: a channel's value
    rb"|(?:W[0-9]+)?P?D(?:L|QH|V|IN|I\+)"  # Fuji: signal, flow, velocity, totals
    rb"|\*IDN\?|:MEAS\? [A-Z0-9,]+|:NUM:NORM:(?:VAL|ITEM[0-9]+)\?"
)
_ASCII_FRAME = re.compile(rb":((?:[0-9A-F]{2}){7})\r\n")
_DCON_REPLY = re.compile(rb">[-+0-9A-F.]{7,}|![0-9A-F]{2}.*")
_SCPI_QUERY = re.compile(rb"[*:]?[A-Za-z]{3,}[A-Za-z0-9:]*\?(?: .*)?")
_READS = (3, 4)
# Reads and single writes, and the replies to multiple writes, all have six bytes and a check.
_SIX_BYTE_FUNCTIONS = (1, 2, 3, 4, 5, 6, 15, 16)
XON = b"\x11"


def only_reads(request: bytes) -> bool:
    r"""Whether this is one request that changes nothing, or the end of a line.

    >>> only_reads(bytes.fromhex("01 03 02 A8 00 02 44 53")), only_reads(b"*IDN?\n")
    (True, True)
    >>> only_reads(bytes.fromhex("01 06 02 AA 00 17 E8 5C")), only_reads(b"*CLS\n")
    (False, False)
    """
    if _is_rtu_frame(request):
        return request[1] in _READS
    if len(request) == 12 and request[2:6] == b"\0\0\0\6":
        return request[7] in _READS
    if frame := _ASCII_FRAME.fullmatch(request):
        return int(frame[1][2:4], 16) in _READS
    text = request.removeprefix(XON).rstrip(b"\r\n")
    return not text or bool(_TEXT_READS.fullmatch(text))


def request_in(heard: bytes) -> bytes:
    r"""The first request of a master among these bytes, or nothing.

    >>> request_in(b"\xff:01030000000AF2\r\n"), request_in(b"$122\r\n$123\r\n")
    (b':01030000000AF2\r\n', b'')
    """
    for start in range(len(heard) - 7):
        if _is_rtu_frame(frame := heard[start : start + 8]):
            return frame
    for found in _ASCII_FRAME.finditer(heard):
        body = bytes.fromhex(found[1].decode())
        if sum(body) % 256 == 0 and body[1] in _SIX_BYTE_FUNCTIONS:
            return found[0]
    lines = re.split(rb"[\r\n]", heard)[:-1]
    # A sketch may print “$122” too, so a DCON request counts only beside a module's reply.
    has_module = any(map(_DCON_REPLY.fullmatch, lines))
    for line in lines:
        if line.startswith((b"$", b"#")):
            if has_module:
                return line
        elif _TEXT_READS.fullmatch(line) or _SCPI_QUERY.fullmatch(line):
            return line
    return b""


def _is_rtu_frame(frame: bytes) -> bool:
    if len(frame) != 8 or frame[1] not in _SIX_BYTE_FUNCTIONS:
        return False
    from pymodbus.framer import FramerRTU

    return FramerRTU.check_CRC(frame[:6], int.from_bytes(frame[6:]))
