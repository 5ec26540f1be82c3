"""The record that a channel agreed with its instrument's display, and whether it still holds."""

import datetime
import hashlib
import json
from collections.abc import Mapping
from typing import Any

from daq.config import Section, parse_toml

KEY = "display_check"
# These cannot change a reading. Any other key of the channel, and any of its instrument, may.
_HARMLESS = {KEY, "description", "accuracy", "scale", "resolution", "low", "high", "guard"}
_HARMLESS |= {"settle", "steady_within", "zeroing", "calibration_date", "calibration_due"}


class DisplayCheck(Section):
    """What the display showed and what was read. `settings` is their `settings_digest` then.

    The figures are stored with a decimal point, and keep their digits when shown.
    """

    shown: str
    read: str
    date: datetime.date
    settings: str


def settings_digest(data: Mapping[str, Any], channel: str, files: Mapping[str, bytes]) -> str:
    """A short digest of all in a bench's `data` that stands between the wire and this channel.

    Renaming the instrument, or moving its profile's file, leaves it as it is.
    """
    keys = {key: value for key, value in data["channels"][channel].items() if key not in _HARMLESS}
    name, _dot, keys["source"] = str(keys.get("source")).partition(".")
    instrument = dict(data.get("instruments", {}).get(name, {}))
    if isinstance(profile := instrument.get("profile"), str):
        instrument["profile"] = files.get(profile, b"").replace(b"\r\n", b"\n").hex()
    settings = [channel, keys, instrument, bool(data.get("simulated"))]
    written = json.dumps(settings, sort_keys=True, default=str)
    return hashlib.sha256(written.encode()).hexdigest()[:12]


def standing_checks(text: str, files: Mapping[str, bytes]) -> dict[str, DisplayCheck]:
    """The checks in a valid bench that were made with the settings that it has now."""
    data = parse_toml(text, "bench")
    return {
        name: DisplayCheck.model_validate(keys[KEY])
        for name, keys in data.get("channels", {}).items()
        if KEY in keys and keys[KEY]["settings"] == settings_digest(data, name, files)
    }
