"""How a method says that it has no answer."""

from enum import StrEnum


class AnalysisError(ValueError):
    """The data cannot support the method. `reason` is a code that the application words."""

    def __init__(self, reason: StrEnum, **figures: float) -> None:
        super().__init__(f"{reason} {figures}" if figures else str(reason))
        self.reason = reason
        self.figures = figures
