"""What bench and plan files share: TOML, quantities, and errors that name the key."""

from daq.config.fields import Measures, Section, refuse
from daq.config.reading import ConfigError, KeyPath, parse_toml, read_limited, read_text, validate

__all__ = [
    "ConfigError",
    "KeyPath",
    "Measures",
    "Section",
    "parse_toml",
    "read_limited",
    "read_text",
    "refuse",
    "validate",
]
