"""What bench and plan files share: TOML, quantities, and errors that name the key."""

from daq.config.fields import Measures as Measures, Section as Section, refuse as refuse
from daq.config.reading import (
    ConfigError as ConfigError,
    KeyPath as KeyPath,
    decode_toml as decode_toml,
    parse_toml as parse_toml,
    read_limited as read_limited,
    read_text as read_text,
    refuse_empty as refuse_empty,
    validate as validate,
)
