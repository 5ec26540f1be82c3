"""A Modbus unit, after the Modbus Organization's application and serial-line specifications."""

import re
import struct
from abc import abstractmethod
from collections.abc import Sequence

from drivers.sim.wire.mock import Fault, Mock

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 1, 2, 3, 4


class Refusal(Exception):
    """Becomes an exception reply."""

    def __init__(self, code: int) -> None:
        self.code = code


def crc(data: bytes) -> bytes:
    """
    >>> crc(bytes.fromhex("01 03 00 00 00 0A")).hex()
    'c5cd'
    """
    register = 0xFFFF
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ (0xA001 if register & 1 else 0)
    return register.to_bytes(2, "little")


def words(code: str, value: float, order: str = "ABCD") -> list[int]:
    """`value` as registers. `code` is the struct module's; integers stop at their limits.

    >>> [f"{word:04X}" for word in words("f", 1.2345678, "CDAB")]
    ['0651', '3F9E']
    """
    if code not in "fd":
        bits = 8 * struct.calcsize(">" + code)
        lowest = -(1 << bits - 1) if code.islower() else 0
        value = round(min(max(lowest, value), lowest + (1 << bits) - 1))
    data = struct.pack(">" + code, value)
    pairs = [data[at : at + 2] for at in range(0, len(data), 2)]
    if order in ("BADC", "DCBA") and len(pairs) > 1:
        pairs = [pair[::-1] for pair in pairs]
    if order[0] in "CD":
        pairs.reverse()
    return [int.from_bytes(pair, "big") for pair in pairs]


class ModbusMock(Mock):
    own_faults = frozenset({Fault.EXCEPTION})
    functions: tuple[int, ...] = (3,)
    max_registers = 125
    _held = b""

    @property
    def faults(self) -> frozenset[Fault]:
        return super().faults | ({Fault.RELABELLED} if self.settings.framing == "tcp" else set())

    @abstractmethod
    def read(self, function: int, addresses: range) -> dict[int, int]:
        """At least those of `addresses` that exist."""

    def write(self, address: int, values: Sequence[int]) -> None:
        raise Refusal(ILLEGAL_ADDRESS)

    def split(self, heard: bytes) -> tuple[list[bytes], bytes]:
        """Each request as its transaction number (TCP only; else zeros), unit and message."""
        if self.settings.framing == "ascii":
            frames = re.findall(rb":((?:[0-9A-F]{2}){3,})\r\n", heard)
            decoded = [bytes.fromhex(frame.decode()) for frame in frames]
            good = [b"\0\0" + frame[:-1] for frame in decoded if sum(frame) % 256 == 0]
            return good, heard.rpartition(b"\n")[2]
        return _split_tcp(heard) if self.settings.framing == "tcp" else _split_rtu(heard)

    def is_addressed(self, request: bytes) -> bool:
        return len(request) > 3 and request[2] == self.settings.address

    def answer(self, request: bytes) -> bytes:
        unit, function, data = request[2:3], request[3], request[4:]
        try:
            reply = unit + bytes([function]) + self._execute(function, data)
        except Refusal as refusal:
            reply = unit + bytes([function | 0x80, refusal.code])
        if self.settings.framing == "tcp":
            return self._tcp_frame(request[:2], reply)
        if self.settings.framing == "ascii":
            return b":%s%02X\r\n" % (reply.hex().upper().encode(), -sum(reply) % 256)
        return reply + crc(reply)

    def _tcp_frame(self, transaction: bytes, reply: bytes) -> bytes:
        """A held reply goes out in place of the next, whose own is lost."""
        if self._held:
            reply, self._held = self._held, b""
        elif self.shows(Fault.RELABELLED):
            self._held = reply
            return b""
        return transaction + struct.pack(">HH", 0, len(reply)) + reply

    def damage(self, reply: bytes) -> bytes:
        if self.settings.framing == "tcp":  # TCP guards the data, but a gateway can cut it short
            return reply[:4] + struct.pack(">H", len(reply) - 7) + reply[6:-1]
        return super().damage(reply)

    def _execute(self, function: int, data: bytes) -> bytes:
        if self.shows(Fault.EXCEPTION):
            raise Refusal(DEVICE_FAILURE)
        if function not in self.functions:
            raise Refusal(ILLEGAL_FUNCTION)
        if len(data) < 4:
            raise Refusal(ILLEGAL_VALUE)
        address, number = struct.unpack(">HH", data[:4])
        if function in (3, 4):
            return self._read_reply(function, range(address, address + number))
        if function == 16 and len(data) != 5 + 2 * number:
            raise Refusal(ILLEGAL_VALUE)
        self.write(address, [number] if function == 6 else struct.unpack(f">{number}H", data[5:]))
        return data[:4]

    def _read_reply(self, function: int, addresses: range) -> bytes:
        if not 1 <= len(addresses) <= self.max_registers:
            raise Refusal(ILLEGAL_VALUE)
        registers = self.read(function, addresses)
        if any(address not in registers for address in addresses):
            raise Refusal(ILLEGAL_ADDRESS)
        count = len(addresses)
        return struct.pack(f">B{count}H", 2 * count, *(registers[at] for at in addresses))


def _split_tcp(heard: bytes) -> tuple[list[bytes], bytes]:
    requests: list[bytes] = []
    while len(heard) >= 6:
        protocol, length = struct.unpack(">HH", heard[2:6])
        if protocol or length > 254:
            return requests, b""
        if len(heard) < 6 + length:
            break
        requests.append(heard[:2] + heard[6 : 6 + length])
        heard = heard[6 + length :]
    return requests, heard


def _split_rtu(heard: bytes) -> tuple[list[bytes], bytes]:
    """A socket keeps no silent gaps, so frames are found by their length and CRC."""
    requests = []
    start = used = 0
    while start + 8 <= len(heard):
        end = start + (9 + heard[start + 6] if heard[start + 1] == 16 else 8)
        if end <= len(heard) and crc(heard[start : end - 2]) == heard[end - 2 : end]:
            requests.append(b"\0\0" + heard[start : end - 2])
            start = used = end
        else:
            start += 1
    return requests, heard[used:][-256:]
