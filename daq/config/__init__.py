"""What bench and plan files share: TOML, quantities, and errors that name the key."""

from daq.config.fields import Measures, Section, refuse
from daq.config.reading import (
    ConfigError,
    KeyPath,
    decode_toml,
    parse_toml,
    read_limited,
    read_text,
    validate,
)

__all__ = [
    "ConfigError",
    "KeyPath",
    "Measures",
    "Section",
    "decode_toml",
    "parse_toml",
    "read_limited",
    "read_text",
    "refuse",
    "validate",
]
