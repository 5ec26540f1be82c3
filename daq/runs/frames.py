"""The journal's bytes: a preamble, then frames of mark, kind, length, payload and CRC-32."""

import base64
import json
import os
import struct
from collections.abc import Callable, Iterator
from datetime import datetime
from enum import IntEnum
from functools import lru_cache
from zlib import crc32

import numpy as np

from daq.runs.checks import event_json, storable
from daq.runs.model import ChannelInfo, RunHeader
from daq.stream import Event, Series

SIGNATURE = b"pumpbench-journal"
# Any journal may come to hold a corrected reading, which a reader of version 1 would ignore.
VERSION = 2
PREAMBLE = struct.Struct(f"<{len(SIGNATURE)}sB16s")
HEAD = struct.Struct("<4sBI")
CRC_SIZE = 4
_pack_crc = struct.Struct("<I").pack
MAX_PAYLOAD = 2**29
# CRC-32 over any bytes and their own CRC comes to this constant. Seeding each frame with it
# lets a single call check any number of frames in a row.
RESIDUE = 0x2144DF1C
SAMPLE = np.dtype(
    [("channel", "<u2"), ("time", "<f8"), ("value", "<f8"), ("raw", "<f8"), ("quality", "u1")]
)
_SAMPLES_A_FRAME = 4096


class Kind(IntEnum):
    HEADER = 1
    SAMPLES = 2
    ROW = 3  # Written by release 0.1.0 only.
    EVENT = 4
    END = 5


_SAMPLES_KIND = int(Kind.SAMPLES)


def _sample_packer(count: int) -> tuple[Callable[..., bytes], int]:
    """What packs a frame's head and `count` samples, and the length of that payload."""
    return struct.Struct(HEAD.format + "HdddB" * count).pack, count * SAMPLE.itemsize


# A packer takes 160 bytes a sample, so those of the large batches after a stall are not kept.
_USUAL_BATCH = 128
_usual_packer = lru_cache(maxsize=64)(_sample_packer)


def data_frames(frames: bytes) -> Iterator[bytes]:
    """The samples among frames that are known to be whole."""
    start = 0
    while start < len(frames):
        _mark, kind, length = HEAD.unpack_from(frames, start)
        end = start + HEAD.size + length + CRC_SIZE
        if kind == Kind.SAMPLES:
            yield frames[start:end]
        start = end


class Framer:
    """Encodes one journal. Its random mark keeps another journal's old blocks from passing."""

    def __init__(self, header: RunHeader) -> None:
        self.identity = os.urandom(16)
        self._mark = self.identity[:4]
        self._header = header

    def opening(self) -> bytes:
        preamble = PREAMBLE.pack(SIGNATURE, VERSION, self.identity)
        return preamble + self.frame(Kind.HEADER, _encode_header(self._header))

    def frame(self, kind: Kind, payload: bytes) -> bytes:
        body = HEAD.pack(self._mark, kind, len(payload)) + payload
        return body + _pack_crc(crc32(body, RESIDUE))

    def samples(self, count: int, fields: list[float]) -> bytes:
        """`fields` are each sample's channel number, time, value, raw and quality, in a row."""
        pack, length = _usual_packer(count) if count <= _USUAL_BATCH else _sample_packer(count)
        body = pack(self._mark, _SAMPLES_KIND, length, *fields)
        return body + _pack_crc(crc32(body, RESIDUE))

    def series(self, channel: int, series: Series) -> Iterator[tuple[bytes, Series]]:
        for first in range(0, len(series.time), _SAMPLES_A_FRAME):
            part = Series._make(column[first : first + _SAMPLES_A_FRAME] for column in series)
            records = np.empty(len(part.time), SAMPLE)
            records["channel"] = channel
            for name, column in part._asdict().items():
                records[name] = column
            yield self.frame(Kind.SAMPLES, records.tobytes()), part

    def event(self, event: Event) -> bytes:
        start = json.dumps([event.time, event.kind])[:-1].encode()
        return self.frame(Kind.EVENT, start + b", " + event_json(event) + b"]")


def decode_event(payload: bytes) -> Event:
    time, kind, data = json.loads(payload)
    return Event(float(time), storable(kind), data)


def _encode_header(header: RunHeader) -> bytes:
    files = {name: base64.b64encode(data).decode() for name, data in header.attachments.items()}
    fields = {
        "channels": {name: [info.units, info.raw_units] for name, info in header.channels.items()},
        "bench": header.bench,
        "plan": header.plan,
        "attachments": files,
        "simulated": bool(header.simulated),
        "started": header.started.isoformat(),
        "about": dict(header.about),
    }
    return json.dumps(fields).encode()


def decode_header(payload: bytes) -> RunHeader:
    fields = json.loads(payload)
    return RunHeader(
        channels={name: ChannelInfo(*units) for name, units in fields["channels"].items()},
        bench=fields["bench"],
        plan=fields["plan"],
        attachments={name: base64.b64decode(text) for name, text in fields["attachments"].items()},
        simulated=bool(fields["simulated"]),
        started=datetime.fromisoformat(fields["started"]),
        about=fields["about"],
    )
