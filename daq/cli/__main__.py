"""Run the `pumpbench` command with `python -m daq.cli`."""

import sys

from daq.cli import main

if __name__ == "__main__":
    sys.exit(main())
