"""The bench's instruments: each one's driver with its validated settings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from daq.bench.sections import InstrumentSection
from daq.config import ConfigError, decode_toml, parse_toml, validate
from daq.config.fields import unknown
from daq.errors import InputError
from daq.i18n import _
from daq.units import Kind, parse_quantity
from drivers.instrument import Instrument, Settings
from drivers.registry import driver_names, load_driver


@dataclass(frozen=True)
class BenchInstrument:
    name: str
    driver: str
    driver_class: type[Instrument[Any]]
    settings: Settings
    outputs: Mapping[str, str | None]
    interval: float
    #: Seconds without a reading after which the last one no longer counts.
    stale_after: float

    def create(self) -> Instrument[Any]:
        """A new driver object, not yet connected."""
        return self.driver_class(self.settings)


def build_instrument(
    name: str,
    keys: InstrumentSection,
    attached: Callable[[str], bytes],
    file: Path | str,
    text: str,
) -> BenchInstrument:
    def fault(key: str, cause: str) -> ConfigError:
        return ConfigError({("instruments", name, key): cause}, file, text)

    if keys.driver not in driver_names():
        cause = _("there is no driver “{name}”").format(name=keys.driver)
        raise fault("driver", unknown(cause, keys.driver, driver_names()))
    try:
        driver_class = load_driver(keys.driver)
    except Exception as error:  # a third party's driver may fail in any way
        cause = _("the driver cannot be loaded: {detail}").format(detail=error)
        raise fault("driver", cause) from error
    given = keys.driver_keys
    try:
        for key in ("timeout", "boot_time"):
            if isinstance(given.get(key), str):
                given[key] = parse_quantity(given[key], Kind.TIME)
        if isinstance(given.get(key := "profile"), str):
            profile = decode_toml(attached(given[key]), given[key])
            given[key] = parse_toml(profile, given[key])
    except InputError as error:
        raise fault(key, str(error)) from error
    settings = validate(driver_class.settings_model, given, file, text, "instruments", name)
    return BenchInstrument(
        name=name,
        driver=keys.driver,
        driver_class=driver_class,
        settings=settings,
        outputs=dict(driver_class(settings).outputs),
        interval=keys.interval,
        stale_after=keys.stale_time,
    )
