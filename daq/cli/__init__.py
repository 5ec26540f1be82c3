"""The `pumpbench` command."""

from daq.cli.app import main

__all__ = ["main"]
