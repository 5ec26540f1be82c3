"""The release's number. The build reads it from here."""

VERSION = "0.1.0"
SOFTWARE = f"pumpbench {VERSION}"
