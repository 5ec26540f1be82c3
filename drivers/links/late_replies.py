"""Keeps a late reply from answering another request, where replies do not name theirs."""

import math
from dataclasses import dataclass

from drivers.readings import DriverError, Problem

_CALM_EXCHANGES = 10
_EXCHANGES_BETWEEN_SILENCES = 5
_TIMEOUTS_LEFT_ALONE = 9


class NotAsked(DriverError):
    """Nothing was sent, since the instrument is being left alone."""


@dataclass
class Doubt:
    """Whether an instrument may still owe a reply: a lost one looks the same as a late one.

    Replies come in order. So while one is owed, each request is sent twice, and the second answer
    is surely its own. That ends after a calm spell, with silences in it for the instrument to catch
    up. Were two owed, asking more would only lengthen its queue, so it is left alone instead.
    """

    left_alone_until: float = -math.inf
    _exchanges_left: int = 0
    _last_answered: bytes | None = None

    @property
    def wants_silence(self) -> bool:
        return self._exchanges_left % _EXCHANGES_BETWEEN_SILENCES == 1

    def wants_repeat(self, request: bytes) -> bool:
        return self._exchanges_left > 0 and request != self._last_answered

    def answered(self, request: bytes) -> None:
        self._exchanges_left = max(self._exchanges_left - 1, 0)
        self._last_answered = request

    def failed(self, problem: Problem, now: float, timeout: float) -> None:
        self._last_answered = None
        if self._exchanges_left and problem is Problem.SILENCE:
            self.left_alone_until = now + _TIMEOUTS_LEFT_ALONE * timeout
        self._exchanges_left = _CALM_EXCHANGES
