"""What the drivers that talk over a byte link have in common: line settings and the link."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from typing import Annotated, ClassVar, Literal, TypeVar

from pydantic import Field, StringConstraints, field_validator
from pydantic_core import PydanticCustomError

from drivers.instrument import Instrument, Settings
from drivers.links import ByteLink, Line, Link, link_to
from drivers.links.choice import is_visa, is_well_formed
from drivers.readings import DriverError, Problem

Baud = Literal[300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400, 57600, 115200, 230400]
Parity = Literal["none", "even", "odd"]
Timeout = Annotated[float, Field(gt=0, le=30)]
OutputName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z_][A-Za-z0-9_]{0,63}$")]
Alternatives = dict[str, tuple[str | int | bool, ...]]


class WiredSettings(Settings):
    """A wired instrument's keys in the bench. Subclass it to add your own; pydantic checks them.

    Attributes:
        port: Such as "COM3", "/dev/ttyUSB0" or "socket://192.168.0.10:502". The other keys matter
            only for a serial port.
        baud: Bits a second.
        data_bits: 7 or 8.
        parity: "none", "even" or "odd".
        stop_bits: 1 or 2.
        dtr: Whether to raise the DTR line.
        rts: Whether to raise the RTS line.

    >>> class GaugeSettings(WiredSettings):
    ...     address: int = 1
    >>> GaugeSettings(port="COM3", baud=19200).address
    1
    """

    accepts_visa: ClassVar[bool] = False

    baud: Baud = 9600
    data_bits: Literal[7, 8] = 8
    parity: Parity = "none"
    stop_bits: Literal[1, 2] = 1
    dtr: bool = False
    rts: bool = False

    @field_validator("port")
    @classmethod
    def _check_port(cls, port: str) -> str:
        port = port.strip()
        if not is_well_formed(port) or (is_visa(port) and not cls.accepts_visa):
            forms = "COM3, /dev/ttyUSB0, usb:0403:6001:A50285BI, socket://192.168.0.10:502"
            raise PydanticCustomError("port_form", "{forms}", {"forms": forms})
        return port

    @property
    def line(self) -> Line:
        """The serial line's settings, together."""
        return Line(self.baud, self.data_bits, self.parity, self.stop_bits, self.dtr, self.rts)


WiredT = TypeVar("WiredT", bound=WiredSettings)


class WiredInstrument(Instrument[WiredT]):
    """The base of a driver that talks over a serial port or a socket.

    A subclass gives `outputs`, `prepare` and `read`, which use `link` and `wanted`.

    Attributes:
        settings: Its keys in the bench.
        wanted: The outputs to read, in the order of `outputs`.

    >>> from drivers import Reading, ask
    >>> class Gauge(WiredInstrument[WiredSettings]):
    ...     settings_model = WiredSettings
    ...     outputs = {"pressure": "bar"}
    ...     def prepare(self):
    ...         return "a gauge"
    ...     def read(self):
    ...         return {"pressure": Reading(ask(self.link, "P?\\r", float, timeout=1), "bar")}
    >>> Gauge(WiredSettings(port="COM3")).outputs
    {'pressure': 'bar'}
    """

    def __init__(self, settings: WiredT) -> None:
        super().__init__(settings)
        self._link: ByteLink | None = None
        #: The outputs to read, in the order of `outputs`.
        self.wanted: tuple[str, ...] = ()

    @property
    def link(self) -> ByteLink:
        """The open link, to give to `ask`."""
        if self._link is None:
            raise DriverError(Problem.DISCONNECTED, self.settings.port)
        return self._link

    def make_link(self) -> ByteLink:
        """A link to the port, not yet open."""
        return link_to(self.settings.port, self.settings.line)

    def connect(self, link: Link, wanted: frozenset[str]) -> str:
        """Take an open link and call `prepare`. The application calls this."""
        if not isinstance(link, ByteLink):
            raise DriverError(Problem.WRONG_SETUP, link.key)
        if unknown := wanted - self.outputs.keys():
            raise DriverError(Problem.WRONG_SETUP, ", ".join(sorted(unknown)))
        self._link = link
        self.wanted = tuple(name for name in self.outputs if name in wanted)
        return self.prepare()

    @abstractmethod
    def prepare(self) -> str:
        """Set the instrument up, on every connection; return its identity, or ""."""

    def suggestions(self) -> Alternatives:
        """Other settings to try when the instrument does not answer."""
        if self.make_link().line is None:
            return {}
        return self.untried(
            {
                "baud": (9600, 19200, 38400, 115200, 57600, 4800, 2400, 1200),
                "parity": ("none", "even", "odd"),
                "stop_bits": (1, 2),
                "dtr": (True,),
                "rts": (True,),
            }
        )

    def untried(self, choices: Mapping[str, Iterable[str | int | bool]]) -> Alternatives:
        """`choices` without the values now set."""
        others = {
            key: tuple(v for v in dict.fromkeys(values) if v != getattr(self.settings, key))
            for key, values in choices.items()
        }
        return {key: values for key, values in others.items() if values}
