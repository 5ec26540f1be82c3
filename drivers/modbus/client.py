"""Modbus requests over a link. The only module that knows pymodbus, loaded on connecting.

It uses pymodbus's framers and messages but not its clients, which own the port, reconnect on their
own, and accept a reply of any function or length.
"""

from collections.abc import Sequence

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerAscii, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU, register_message as messages

from drivers.links import ByteLink, Line
from drivers.links.base import excerpt
from drivers.modbus.profile import Framing
from drivers.readings import DriverError, Problem

_FRAMERS = {"rtu": FramerRTU, "ascii": FramerAscii, "tcp": FramerSocket}
_READS = {3: messages.ReadHoldingRegistersRequest, 4: messages.ReadInputRegistersRequest}
_EXCEPTION = 0x80
# A gateway's way of saying that the instrument behind it does not answer.
_GATEWAY_CODES = (0x0A, 0x0B)


class Client:
    """One unit on a link. It outlives connections, so that transaction numbers never restart."""

    def __init__(self, framing: Framing, unit: int, timeout: float, pause: float) -> None:
        self._framing = framing
        self._framer = _FRAMERS[framing](DecodePDU(is_server=False))
        self._unit = unit
        self._timeout = timeout
        self._pause = pause
        self._transaction = 0
        self._echoes = False

    def read(self, link: ByteLink, function: int, address: int, count: int) -> list[int]:
        return list(self._execute(link, _READS[function](address=address, count=count)).registers)

    def write(self, link: ByteLink, address: int, words: Sequence[int]) -> None:
        """Function 06 for one register, 16 for more."""
        if len(words) == 1:
            self._execute(link, messages.WriteSingleRegisterRequest(0, 0, address, registers=words))
        else:
            self._execute(
                link, messages.WriteMultipleRegistersRequest(0, 0, address, registers=words)
            )

    def _execute(self, link: ByteLink, request: ModbusPDU) -> ModbusPDU:
        self._transaction = self._framer.next_transaction_id(self._transaction)
        request.dev_id, request.transaction_id = self._unit, self._transaction
        sent = self._framer.buildFrame(request)
        reply = link.exchange(
            sent,
            lambda received: self._parse(request, sent, received),
            self._timeout,
            pause=max(self._pause, self._frame_gap(link)),
            peer=self._unit,
            # A transaction number proves nothing: some gateways put the latest on a late reply.
            labelled=request.function_code not in _READS,
        )
        if reply.isError():
            raise DriverError(Problem.REQUEST_REFUSED, _exception_detail(request, reply))
        return reply

    def _frame_gap(self, link: ByteLink) -> float:
        """RTU frames are kept apart by 3.5 characters of 11 bits, and at least 1.75 ms."""
        if self._framing == "rtu" and isinstance(link.line, Line):
            return max(3.5 * 11 / link.line.baud, 0.00175)
        return 0.0

    def _parse(self, request: ModbusPDU, sent: bytes, received: bytes) -> ModbusPDU | None:
        data = self._without_echo(request, sent, received)
        corrupt = DriverError(Problem.CORRUPT_REPLY, excerpt(received))
        while data := self._from_frame_start(request, data):
            used, unit, transaction, body = self._framer.decode(data)
            if not used:
                return None
            if not body:
                raise corrupt
            data = data[used:]
            if (unit, transaction) != (self._unit, request.transaction_id):
                continue
            # A second frame on a serial line leaves no way to tell which one is the answer.
            if self._framing != "tcp" and self._from_frame_start(request, data):
                raise corrupt
            try:
                reply = self._framer.decoder.decode(body)
            except ModbusException:
                raise corrupt from None
            if not _answers(request, reply, len(body)):
                raise corrupt
            # Raised inside the exchange, since the instrument's own reply may yet come.
            if reply.isError() and reply.exception_code in _GATEWAY_CODES:
                raise DriverError(Problem.SILENCE, _exception_detail(request, reply))
            return reply
        return None

    def _without_echo(self, request: ModbusPDU, sent: bytes, received: bytes) -> bytes:
        """Some RS-485 adapters echo. Only reads reveal it: function 06 is answered by a copy."""
        if self._framing == "tcp":
            return received
        if request.function_code in _READS:
            if sent.startswith(received):
                return b""
            self._echoes = received.startswith(sent)
        return received[len(sent) :] if self._echoes else received

    def _from_frame_start(self, request: ModbusPDU, data: bytes) -> bytes:
        """Skip the noise of a bus turning round. RTU has no start mark but unit and function."""
        if self._framing == "tcp":
            return data
        functions = (request.function_code, request.function_code | _EXCEPTION)
        marks = [bytes([self._unit, f]) for f in functions] if self._framing == "rtu" else [b":"]
        starts = [at for mark in marks if (at := data.find(mark)) >= 0]
        return data[min(starts) :] if starts else b""


def _exception_detail(request: ModbusPDU, reply: ModbusPDU) -> str:
    return f"exception {reply.exception_code} @ {request.function_code}:{request.address}"


def _answers(request: ModbusPDU, reply: ModbusPDU, length: int) -> bool:
    if reply.function_code != request.function_code:
        return reply.function_code == request.function_code | _EXCEPTION
    if request.function_code in _READS:
        return len(reply.registers) == request.count and length == 2 + 2 * request.count
    if request.count == 1:
        return (reply.address, list(reply.registers)) == (request.address, list(request.registers))
    return (reply.address, reply.count) == (request.address, request.count)
