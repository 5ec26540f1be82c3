"""Check an HDF5 file's string heaps before reading. A zeroed one would hang the library."""

import io
import os
import struct
from typing import Any

# "Global Heap" in The HDF Group's HDF5 File Format Specification, with 8-byte lengths.
_SIGNATURE = b"GCOL\x01"
_COLLECTION = struct.Struct("<8xQ")
_OBJECT = struct.Struct("<H6xQ")


class HeapCheckedFile(io.FileIO):
    """Walks each heap as HDF5 asks for it, and raises ValueError before HDF5 can see a bad one."""

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        start = bytes(memoryview(buffer)[: _COLLECTION.size])
        if start.startswith(_SIGNATURE) and count >= _COLLECTION.size:
            after = self.tell()
            (size,) = _COLLECTION.unpack(start)
            if size > os.fstat(self.fileno()).st_size:
                raise ValueError("a heap larger than its file")
            self.seek(after - count)
            _walk(self.read(size))
            self.seek(after)
        return count


def _walk(heap: bytes) -> None:
    at = _COLLECTION.size
    while at + _OBJECT.size <= len(heap):
        index, size = _OBJECT.unpack_from(heap, at)
        # Object 0 is the free space, whose size counts its own header.
        step = _OBJECT.size + (size + 7) // 8 * 8 if index else size
        if not _OBJECT.size <= step <= len(heap) - at:
            raise ValueError("a broken heap")
        at += step
