"""A TOML text edited key by key. Comments, order and untouched keys stay as they were."""

import re
import tomllib
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import tomlkit
from tomlkit.items import Array, InlineTable

from daq.config import KeyPath

# tomlkit gives the comment above a header to the table before it, so new keys would go under that
# comment and a deleted table would take it along. During an edit it waits below its own header.
_MARK = f"#{uuid4().hex}"  # which no text of the user's holds
_ABOVE = re.compile(r"(?<=\n\n)((?:#.*\n)+)(\[.*\n)")
_BELOW = re.compile(rf"^(\[.*\n)((?:{_MARK}.*\n)+)", re.MULTILINE)
_INLINE = {"calibration", "display_check", "efficiency", "units"}
_LONGEST_LINE = 80
# Given the root, and whether new tables must be inline.
_Change = Callable[[Any, bool], None]


class Document:
    """
    >>> document = Document('[taps]\\nsuction_bore = "100 mm"  # measured\\n')
    >>> document.set(("taps", "suction_bore"), "80 mm")
    >>> print(document.text.strip())
    [taps]
    suction_bore = "80 mm"  # measured
    """

    #: The key that was set last, and the text before that.
    _typing: tuple[KeyPath, str] | None

    def __init__(self, text: str) -> None:
        self._take(text)

    def get(self, key: KeyPath, default: Any = None) -> Any:
        value: Any = self.data
        for part in key:
            if isinstance(value, list):
                value = dict(enumerate(value))
            if not isinstance(value, dict) or part not in value:
                return default
            value = value[part]
        return value

    def names(self, key: KeyPath) -> list[str]:
        """The keys of a table; none if something else stands there."""
        return list(value) if isinstance(value := self.get(key), dict) else []

    def positions(self, key: KeyPath) -> list[int]:
        """Where a list has tables; nowhere if something else stands there."""
        items = value if isinstance(value := self.get(key), list) else []
        return [position for position, item in enumerate(items) if isinstance(item, dict)]

    def set(self, key: KeyPath, value: Any) -> None:
        """None removes the key. Edits of one key in a row count as one, so a value that is
        cleared and typed again keeps its place and its comment."""
        if self._typing and self._typing[0] == key:
            self._take(self._typing[1])
        before = self.text
        if value != self.get(key):
            self._edit(lambda root, inline: _put(root, key, value, inline=inline))
        self._typing = key, before

    def remove(self, key: KeyPath) -> None:
        if self.get(key) is not None:
            self._edit(lambda root, inline: _put(root, key, None, inline=inline))

    def append(self, key: KeyPath, table: dict[str, Any]) -> None:
        def change(root: Any, inline: bool) -> None:
            parent = _table_at(root, key[:-1], explicit=True, inline=inline)
            if not isinstance(self.get(key), list) or not self.get(key):
                parent[key[-1]] = tomlkit.array() if inline else tomlkit.aot()
            inline = isinstance(parent[key[-1]], Array)
            parent[key[-1]].append(_new_table(table, inline=inline))

        self._edit(change)

    def rename(self, key: KeyPath, name: str) -> None:
        """Give a table another name, in its place if it has a plain header."""
        *above, old = map(str, key)
        header = re.compile(rf"^(\s*\[{re.escape('.'.join([*above, old]))})(?=[.\]])", re.MULTILINE)
        written = ".".join([*above, tomlkit.key(name).as_string()])
        table, before = self.get(key), self.text
        self._take(header.sub(lambda match: match[1].partition("[")[0] + "[" + written, before))
        if self.get((*above, name)) != table:
            self._take(before)
            self.set((*above, name), table)
            self.remove(key)

    def _take(self, text: str) -> None:
        self.data: dict[str, Any] = tomllib.loads(text)
        self.text = text
        self._typing = None

    def _edit(self, change: _Change) -> None:
        """Among dotted keys tomlkit puts a new header in the middle, where it takes the keys that
        follow. The text then reads back as something else, and the table is made inline."""
        text, meant = self._edited(change, inline=False)
        if not _reads_as(text, meant):
            text, _meant = self._edited(change, inline=True)
        self._take(text)

    def _edited(self, change: _Change, *, inline: bool) -> tuple[str, Any]:
        text = self.text if self.text.endswith("\n") or not self.text else self.text + "\n"
        root = tomlkit.parse(_ABOVE.sub(_tucked, text))
        change(root, inline)
        text = _BELOW.sub(lambda m: m[2].replace(_MARK, "") + m[1], tomlkit.dumps(root))
        return text.replace(_MARK, ""), root.unwrap()


def _reads_as(text: str, meant: Any) -> bool:
    try:
        return _keys(tomllib.loads(text)) == _keys(meant)
    except tomllib.TOMLDecodeError:
        return False


def _keys(value: Any, under: KeyPath = ()) -> set[KeyPath]:
    if not (value and isinstance(value, dict | list)):
        return {under}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {key for part, item in items for key in _keys(item, (*under, part))}


def _tucked(match: re.Match[str]) -> str:
    return match[2] + "".join(f"{_MARK}{line}\n" for line in match[1][:-1].split("\n"))


def _put(root: Any, key: KeyPath, value: Any, *, inline: bool) -> None:
    if isinstance(name := key[-1], int):
        parent = _table_at(root, key[:-2], explicit=True, inline=inline)[key[-2]]
    else:
        parent = _table_at(root, key[:-1], explicit=not isinstance(value, dict), inline=inline)
    if value is None:
        del parent[name]
        return
    old = parent[name] if isinstance(name, int) else parent.get(name)
    if isinstance(value, list) and isinstance(old, Array) and "#" in old.as_string():
        _refill(old, value)
    elif isinstance(value, dict):
        inline |= name in _INLINE or isinstance(parent, InlineTable)
        parent[name] = _new_table(value, inline=inline)
    else:
        parent[name] = _item(value)


def _table_at(root: Any, key: KeyPath, *, explicit: bool, inline: bool) -> Any:
    """Tables on the way are made; the last gets a header of its own if `explicit`."""
    table = root
    for depth, part in enumerate(key, start=1):
        listed = depth < len(key) and isinstance(key[depth], int)
        if isinstance(part, str) and not listed and not isinstance(table.get(part), dict):
            if inline or part in _INLINE or isinstance(table, InlineTable):
                table[part] = tomlkit.inline_table()
            else:
                table[part] = tomlkit.table(depth < len(key) or not explicit)
        table = table[part]
    return table


def _new_table(values: dict[str, Any], *, inline: bool) -> Any:
    table: Any = tomlkit.inline_table() if inline else tomlkit.table(False)
    for name, value in values.items():
        table[name] = _new_table(value, inline=True) if isinstance(value, dict) else _item(value)
    if not inline:
        table.add(tomlkit.nl())
    return table


def _item(value: Any) -> Any:
    if isinstance(value, str) and "\n" in value:
        # Between triple quotes TOML drops a first line break, and carriage returns.
        return tomlkit.string(value, multiline=value[0] != "\n" and "\r" not in value)
    item = tomlkit.item(value)
    if isinstance(item, Array) and len(item.as_string()) > _LONGEST_LINE:
        item.multiline(True)
    return item


def _refill(array: Array, values: list[Any]) -> None:
    """Item by item, because the comments lie between the items."""
    for position, value in enumerate(values):
        if position >= len(array):
            array.append(value)
        elif array[position] != value:
            array[position] = value
    while len(array) > len(values):
        del array[len(array) - 1]
