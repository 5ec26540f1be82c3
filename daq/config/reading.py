"""From a TOML file to a validated model, or to an error that names the line and the key."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from daq.config.causes import about_keys
from daq.config.fields import unknown_key
from daq.errors import InputError, Notice, code_of
from daq.files import file_error
from daq.i18n import N_, _

FORMAT = 1
LARGEST_FILE = 1_000_000

KeyPath = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)

# Strings and comments come first, so that the spaces in them are passed over.
_ODD_SPACE = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|"(?:\\.|[^"\\\n])*"'''
    r"|'{3}.*?'{3}|'[^'\n]*'|#[^\n]*"
    r"|(?P<space>[\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff])",
    re.DOTALL,
)
_CAUSES = {
    "literal_error": N_("must be one of: {expected}"),
    "enum": N_("must be one of: {expected}"),
    "union_tag_invalid": N_("the type must be one of: {expected_tags}"),
    "greater_than": N_("must be more than {gt}"),
    "greater_than_equal": N_("must be at least {ge}"),
    "less_than": N_("must be less than {lt}"),
    "less_than_equal": N_("must be at most {le}"),
    "port_form": N_("must be written like one of: {forms}"),
    "line_pattern": N_("the pattern cannot be used: {pattern}"),
    "too_short": N_("needs at least {min_length} items"),
    "too_long": N_("may have at most {max_length} items"),
}
_CAUSES_BY_PREFIX = {
    ("int_",): N_("must be a whole number"),
    ("float_", "finite_"): N_("must be a number"),
    ("bool_",): N_("must be true or false"),
    ("string_type",): N_("must be text in quotes"),
    ("list_", "tuple_"): N_("must be a list in square brackets"),
    ("dict_", "model_"): N_("must be a table of keys"),
}


class ConfigError(InputError):
    """The first fault of a bench or plan. `problems` has all that were found, by key."""

    def __init__(self, problems: Mapping[KeyPath, str], file: Path | str, text: str) -> None:
        key, cause = next(iter(problems.items()))
        place = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in key).lstrip(".")
        if line := _line_of(key, text):
            place = _("line {line}, {key}").format(line=line, key=place)
        remedies = cause.remedies if isinstance(cause, Notice) else ()
        code = code_of(cause) or "invalid_value"
        super().__init__(cause, file=file, place=place, code=code, remedies=remedies)
        self.problems = problems


def read_limited(path: Path, limit: int = LARGEST_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise file_error(path, error) from error
    if len(content) > limit:
        cause = _("larger than {size} MB, the limit for this kind of file")
        raise InputError(cause.format(size=limit // 1_000_000), file=path, code="file_too_large")
    return content


def read_text(path: Path) -> str:
    return decode_toml(read_limited(path), path)


def decode_toml(content: bytes, path: Path | str) -> str:
    """A small text file as Notepad saves it: UTF-8, UTF-16, or the Western code page."""
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(_("this is not a text file; save it as UTF-8"), file=path, code="not_text")
    return _with_plain_spaces(re.sub(r"\r\n?", "\n", text))


def _with_plain_spaces(text: str) -> str:
    """Text pasted from a web page or Word has no-break spaces, which TOML allows only in quotes."""
    return _ODD_SPACE.sub(lambda match: " " if match["space"] else match[0], text)


def refuse_empty(text: str, file: Path | str) -> None:
    """Refuse a file with no keys: it was never saved, or its content was lost."""
    if not parse_toml(text, file):
        raise InputError(_("the file is empty, or has only comments"), file=file, code="empty_file")


def parse_toml(text: str, file: Path | str) -> dict[str, Any]:
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = _("not valid TOML: {detail}").format(detail=error)
        line = _line_named_by(str(error), text)
        if line.lstrip().startswith("```"):
            cause += _("; delete the lines that start with ```")
        elif re.search(r"[=,\[]\s*[“”‘’]", line):
            cause += _('; use straight quotes, as "1,5 bar", and not curly ones')
        elif re.search(r"=\s*-?\d+(,\d|[\d.]*\s+[^\s#])", line):
            cause += _('; put a value with a unit or a decimal comma in quotes, as "1,5 bar"')
        raise InputError(cause, file=file, code="invalid_toml") from error
    version = data.get("format", FORMAT)
    if isinstance(version, str) and re.fullmatch(r"\s*[0-9]{1,4}(\.0)?\s*", version):
        # Nearly every other value goes in quotes, so people put them here too.
        version = data["format"] = int(float(version))
    if isinstance(version, int) and version > FORMAT:
        cause = _("format {version} comes from a newer pumpbench; upgrade to open it")
        raise InputError(cause.format(version=version), file=file, code="newer_format")
    return data


def validate(model: type[Model], data: Any, file: Path | str, text: str, *under: str) -> Model:
    """`data` as a `model`. `under` is where in the file `data` stands."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = {(*under, *_key(e, data)): _cause(e, model) for e in error.errors()}
        raise ConfigError(problems, file, text) from error


def _key(error: ErrorDetails, data: Any) -> KeyPath:
    """The error's location without the names of union members, which are not in the file."""
    key: list[str | int] = []
    location = (*error["loc"], *error.get("ctx", {}).get("path", ()))
    for position, part in enumerate(location, start=1):
        try:
            data = data[part]
        except (KeyError, IndexError, TypeError):
            if position < len(location) or error["type"] not in ("missing", "worded"):
                continue
        key.append(part)
    return tuple(key)


def _cause(error: ErrorDetails, model: type[BaseModel]) -> str:
    kind = error["type"]
    if kind == "extra_forbidden":
        return unknown_key(str(error["loc"][-1]), model.model_fields)
    if kind == "worded":
        cause: str = error["ctx"]["cause"]
        return cause
    if kind == "missing":
        return Notice(_("this key is required"), code="key_missing")
    if kind == "union_tag_not_found":
        return about_keys(_("needs a “{key}” key"), "type_missing", key="type")
    if kind == "keys_conflict":
        keys = {field: error["ctx"][field] for field in ("key", "other")}
        return about_keys(_("“{key}” does not go with “{other}”"), kind, **keys)
    if kind in _CAUSES:
        return _(_CAUSES[kind]).format(**error.get("ctx", {})).replace("' or '", "', '")
    for prefixes, cause in _CAUSES_BY_PREFIX.items():
        if kind.startswith(prefixes):
            return _(cause)
    return error["msg"].removeprefix("Value error, ")


def _line_named_by(message: str, text: str) -> str:
    match = re.search(r"line (\d+)", message)
    return text.split("\n")[int(match[1]) - 1] if match else ""


def _line_of(key: Sequence[str | int], text: str) -> int | None:
    """The line of `key`, or of the nearest table above it. The TOML parser keeps no positions."""
    table: list[str | int] = []
    seen: dict[str, int] = {}
    best, depth = None, 0
    for number, line in enumerate(text.split("\n"), start=1):
        if header := re.match(r"\s*(\[\[?)([\w.\"' -]+)\]", line):
            here = table = [part.strip(" \"'") for part in header[2].split(".")]
            if header[1] == "[[":
                seen[header[2]] = seen.get(header[2], -1) + 1
                table.append(seen[header[2]])
        elif assignment := re.match(r"\s*([\w.\"-]+)\s*=", line):
            here = [*table, *assignment[1].replace('"', "").split(".")]
        else:
            continue
        if len(here) > depth and here == list(key[: len(here)]):
            best, depth = number, len(here)
    return best
