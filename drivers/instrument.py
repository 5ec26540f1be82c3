"""The interface that every driver implements."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from drivers.readings import Reading

if TYPE_CHECKING:
    from drivers.links import Link


class Settings(BaseModel):
    """A driver's keys in the bench file. Times are in seconds."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    port: str


SettingsT = TypeVar("SettingsT", bound=Settings)


class Instrument(ABC, Generic[SettingsT]):
    """One instrument. Constructing it does no I/O; afterwards only its port's thread calls it.

    The application opens the link that `make_link` returns, shares it between the instruments on
    that port, calls `connect`, then `read` repeatedly. Any failure is a `DriverError`.
    """

    settings_model: ClassVar[type[Any]]
    #: True if the instrument talks unasked, so that `read` sets the pace and is called at once.
    #: It may depend on the settings, so ask the instance.
    streams: bool = False
    #: Seconds for which it may stay silent after its port opens.
    boot_time: float = 0.0

    def __init__(self, settings: SettingsT) -> None:
        self.settings = settings

    @property
    @abstractmethod
    def outputs(self) -> Mapping[str, str | None]:
        """The names that a channel's `source` can use, each with its unit if that is fixed."""

    @abstractmethod
    def make_link(self) -> "Link":
        """A link to this instrument's port, not yet open."""

    @abstractmethod
    def connect(self, link: "Link", wanted: frozenset[str]) -> str:
        """Prepare to read the `wanted` outputs; return the identity, or "". Starts no motor."""

    @abstractmethod
    def read(self) -> Mapping[str, Reading]:
        """Fresh readings, within a bounded time. A streaming instrument gives its latest."""

    def read_frames(self) -> Sequence[Mapping[str, Reading]]:
        """The readings of each frame that came, oldest first. This is what the application calls.

        A streaming driver overrides it, so that no frame of a burst is lost.
        """
        return [self.read()]

    def collides_with(self, other: "Instrument[Any]") -> bool:
        """Whether, on one port, the same device would answer both this and `other`."""
        if type(other) is not type(self):
            return False
        if "address" in type(self.settings).model_fields:
            return bool(dict(self.settings)["address"] == dict(other.settings)["address"])
        return dict(self.settings, port="") == dict(other.settings, port="")

    def suggestions(self) -> Mapping[str, tuple[str | int | bool, ...]]:
        """For a dead or implausible channel: keys, each with other values worth trying in turn."""
        return {}
