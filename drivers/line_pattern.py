"""Patterns such as `P={pressure} bar`, which say where the numbers are in a line of text.

They are not regular expressions: those let half a number match, and can run for ever.
"""

import re

from drivers.text import NUMBER

MAX_LINE = 256
_TOKEN = re.compile(r"(\{[^{}]*\}|\*| +)")
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,63}")
# What displays show instead of a number: OL, ovf, nan, ----.
_WORD = r"[A-Za-z.+-]++"
_NOT_INSIDE_A_NUMBER = r"(?<![0-9.+-])(?<![0-9],)(?<![0-9][eE])(?<!- )"
_MAX_WILDCARDS = 2


class LinePattern:
    """`{name}` is a number, `{}` a number to skip, `*` any text and a space any blanks.

    >>> LinePattern("FLOW: {flow} *", ".").match("FLOW: 0.722113  g/m")
    {'flow': '0.722113'}
    >>> LinePattern("{flow}*", ".").match("1,5 L/s") is None
    True
    """

    def __init__(self, pattern: str, decimal_mark: str) -> None:
        tokens = [token for token in _TOKEN.split(pattern.strip()) if token]
        fields = [token[1:-1] for token in tokens if _is_field(token)]
        self.names = [name for name in fields if name]
        if (
            not self.names
            or not all(map(_NAME.fullmatch, self.names))
            or len(set(self.names)) < len(self.names)
            or tokens.count("*") > _MAX_WILDCARDS
            or "}{" in pattern
        ):
            raise ValueError(pattern)
        self._number = NUMBER.pattern.replace(r"\.", re.escape(decimal_mark))
        around = ["", *tokens, ""]
        self._regex = re.compile("".join(map(self._translate, around, tokens, around[2:])))

    def match(self, line: str) -> dict[str, str] | None:
        """The text of each named field, if the whole line fits."""
        found = self._regex.fullmatch(line.strip(" \t")) if len(line) <= MAX_LINE else None
        return found.groupdict() if found else None

    def _translate(self, before: str, token: str, after: str) -> str:
        if token == "*":
            return r"[^\x00-\x08\x0a-\x1f\x7f-\x9f]*?"  # not noise, which may have been a digit
        if token.isspace():
            # Between two numbers, or a number and any text, a blank is what marks the end.
            needed = all(_is_field(other) or other == "*" for other in (before, after))
            return r"[ \t]++" if needed else r"[ \t]*+"
        if not _is_field(token):
            return re.escape(token)
        name = f"?P<{token[1:-1]}>" if token != "{}" else "?:"
        # Next to a wildcard, a field must not settle for a part of a number, or for a label.
        start = _NOT_INSIDE_A_NUMBER if before == "*" else r"[ \t]*+"
        end = r"(?![.,][0-9])" if after == "*" else ""
        word = "" if "*" in (before, after) else f"|{_WORD}"
        return f"{start}({name}(?>{self._number}){word}){end}"


def _is_field(token: str) -> bool:
    return token.startswith("{") and token.endswith("}")
