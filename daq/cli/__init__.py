"""The `pumpbench` command."""

from daq.cli.app import main as main
