"""The one error that users are meant to read."""

from pathlib import Path


class InputError(Exception):
    """Bad input: the file, the place in it (a key, a cell, an option) and the worded cause."""

    def __init__(self, cause: str, *, file: Path | str | None = None, place: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.place, self.cause) if part)
