"""Read an untrusted HDF5 file, refusing external links and sizes larger than the file."""

import json
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from daq.errors import InputError
from daq.files import file_error
from daq.i18n import _
from daq.runs.checks import MAX_ATTACHMENTS, MAX_CHANNELS, check_event, check_header
from daq.runs.heaps import HeapCheckedFile
from daq.runs.layout import COLUMNS, FORMAT, FORMAT_VERSION, NewerError, text_checksum
from daq.runs.model import ChannelInfo, RunHeader
from daq.stream import Event

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# Rows of strings as they lie in the file: each string is a length and a place in a heap.
_STRING = np.dtype([("length", "<u4"), ("place", "V12")])
_TEXT = np.dtype([("strings", _STRING, 1)])
_PAIR = np.dtype([("strings", _STRING, 2)])
_EVENT = np.dtype([("time", "<f8"), ("strings", _STRING, 2)])
# What h5py raises for a broken file, and what a wrong type in a sound one leads to.
_BROKEN = (
    *(OSError, RuntimeError, KeyError, ValueError, TypeError),
    *(IndexError, AttributeError, OverflowError, MemoryError),
)


class ForeignError(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(_("this is not a pumpbench run"), file=path)


class RunFile:
    """An open file of our format and version."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._size = _size_of_hdf5(path)
        with ExitStack() as stack, self.guard():
            self._disk = stack.enter_context(HeapCheckedFile(path))
            self._file = stack.enter_context(h5py.File(self._disk, "r", rdcc_nbytes=0))
            self._check_format()
            self._closer = stack.pop_all()
        # Left to HDF5's own exit, closing would call into a Python that has already ended.
        weakref.finalize(self, self._closer.close)

    def close(self) -> None:
        self._closer.close()

    @contextmanager
    def guard(self, place: str = "") -> Iterator[None]:
        try:
            yield
        except PermissionError as error:
            raise file_error(self.path, error) from error
        except _BROKEN as error:
            cause = _("the run is damaged or incomplete; if it is a copy, copy it again")
            raise InputError(cause, file=self.path, place=place, code="damaged_run") from error

    def text(self, name: str) -> str:
        return _text(self._file.attrs[name])

    def continued_in(self) -> str:
        """The identity of the journal that a resumed run goes on in; empty for any other run."""
        return _text(self._file.attrs.get("continued_in", ""))

    def number(self, name: str) -> float:
        number = float(self._file.attrs[name])
        if not np.isfinite(number):
            raise ValueError(name)
        return number

    def outline(self) -> RunHeader:
        """The header's cheap part."""
        return RunHeader(
            channels={},
            simulated=bool(self.number("simulated")),
            started=datetime.fromisoformat(self.text("started")),
            about={key.decode(): value.decode() for key, value in self._strings("about", _PAIR)},
        )

    def contents(self) -> tuple[RunHeader, list[Event], dict[str, list[h5py.Dataset]]]:
        """The header, the events and each channel's four datasets."""
        groups = self._member(self._file, "channels", h5py.Group, MAX_CHANNELS)
        datasets = {name: self._columns(self._member(groups, name, h5py.Group)) for name in groups}
        header = replace(
            self.outline(),
            channels={
                name: ChannelInfo(_text(value.attrs["units"]), _text(raw.attrs["units"]))
                for name, (_time, value, raw, _quality) in datasets.items()
            },
            bench=self._strings("bench", _TEXT, ndim=0),
            plan=self._strings("plan", _TEXT, ndim=0),
            attachments=dict(self._attachments()),
        )
        check_header(header, self.path)
        rows = self._strings("events", _EVENT)
        if text_checksum(header, self.text("ending"), rows) != self.number("text_crc32"):
            raise ValueError("the text has changed")
        events = [Event(float(time), kind.decode(), json.loads(data)) for time, kind, data in rows]
        for event in events:
            check_event(event)
        return header, events, datasets

    def _check_format(self) -> None:
        name = self._file.attrs.get("format")
        if not isinstance(name, str | bytes) or _text(name) != FORMAT:
            raise ForeignError(self.path)
        if self.number("format_version") > FORMAT_VERSION:
            raise NewerError(self.path)

    def _columns(self, group: h5py.Group) -> list[h5py.Dataset]:
        columns = [self._dataset(group, name) for name in COLUMNS]
        for column, dtype in zip(columns, COLUMNS.values(), strict=True):
            if column.dtype != dtype or column.shape != columns[0].shape:
                raise ValueError(column.name)
        return columns

    def _attachments(self) -> Iterator[tuple[str, bytes]]:
        group = self._member(self._file, "attachments", h5py.Group, MAX_ATTACHMENTS)
        room = self._size
        for key in group:
            dataset = self._dataset(group, key)
            room -= dataset.size
            if dataset.dtype != np.uint8 or room < 0:
                raise ValueError(key)
            yield _text(dataset.attrs["name"]), dataset[:].tobytes()

    def _strings(self, name: str, row: np.dtype[np.void], ndim: int = 1) -> Any:
        """HDF5 reserves the length that a string claims, so the claims are added up first."""
        dataset = self._dataset(self._file, name, ndim)
        if dataset.id.get_storage_size() != dataset.size * row.itemsize:
            raise ValueError(name)
        if dataset.size:
            self._disk.seek(dataset.id.get_offset())
            rows = np.frombuffer(self._disk.read(dataset.size * row.itemsize), row)
            if rows["strings"]["length"].sum(dtype=np.uint64) > self._size:
                raise ValueError(name)
        return dataset[:].tolist() if ndim else dataset[()].decode()

    def _member(self, group: h5py.Group, name: str, kind: Any, most: int | None = None) -> Any:
        if "/" in name or group.id.links.get_info(name.encode()).type != h5py.h5l.TYPE_HARD:
            raise self._points_outside(group, name)
        member: Any = group[name]
        if (most is not None and len(member) > most) or not isinstance(member, kind):
            raise ValueError(name)
        return member

    def _dataset(self, group: h5py.Group, name: str, ndim: int = 1) -> h5py.Dataset:
        dataset = self._member(group, name, h5py.Dataset)
        creation = dataset.id.get_create_plist()
        layout = creation.get_layout()
        if layout == h5py.h5d.VIRTUAL or creation.get_external_count():
            raise self._points_outside(group, name)
        # Any other filter could load a plug-in, or inflate a few bytes to gigabytes.
        filters = {creation.get_filter(n)[0] for n in range(creation.get_nfilters())}
        item = dataset.id.get_type().get_size()
        chunk = creation.get_chunk()[0] if layout == h5py.h5d.CHUNKED else 0
        if (
            filters - {h5py.h5z.FILTER_FLETCHER32}
            or len(dataset.shape) != ndim
            or max(dataset.size, chunk) * item > self._size
            or dataset.size * min(item, 8) > dataset.id.get_storage_size()
        ):
            raise ValueError(name)
        return dataset

    def _points_outside(self, group: h5py.Group, name: str) -> InputError:
        cause = _("this is a link to other data, which pumpbench does not follow")
        return InputError(
            cause, file=self.path, place=f"{group.name.rstrip('/')}/{name}", code="external_link"
        )


def _text(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode()
    if not isinstance(value, str):
        raise TypeError(value)
    return value


def _size_of_hdf5(path: Path) -> int:
    try:
        if path.exists() and not path.is_file():
            raise ForeignError(path)
        with path.open("rb") as file:
            if file.read(len(HDF5_SIGNATURE)) != HDF5_SIGNATURE:
                raise ForeignError(path)
        return path.stat().st_size
    except OSError as error:
        raise file_error(path, error) from error
