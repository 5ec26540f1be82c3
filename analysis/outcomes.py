"""The error that a method raises when the data cannot support it."""

from enum import StrEnum


class AnalysisError(ValueError):
    """The data cannot support the method. It is a `ValueError`.

    Attributes:
        reason: A code, such as "too_few_flows".
        figures: The numbers that go with it, such as how many flows are `needed`.

    >>> from analysis import fit_curve
    >>> try:
    ...     fit_curve([0, 1], [20, 19])
    ... except AnalysisError as error:
    ...     print(error.reason, error.figures)
    too_few_flows {'needed': 3, 'found': 2}
    """

    def __init__(self, reason: StrEnum, **figures: float) -> None:
        super().__init__(f"{reason} {figures}" if figures else str(reason))
        self.reason = reason
        self.figures = figures
