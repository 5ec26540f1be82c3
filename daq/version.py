"""The release's number. The build reads it from here; `analysis` and `drivers` repeat it."""

VERSION = "0.2.0"
SOFTWARE = f"pumpbench {VERSION}"
