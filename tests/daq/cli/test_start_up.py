"""Help is shown without the slow libraries."""

import subprocess
import sys


def test_a_commands_help_waits_for_no_slow_library():
    slow = {"numpy", "scipy", "pandas", "h5py", "matplotlib", "pydantic"}
    code = "import sys; from daq.cli import main; main(['analyze', '--help']); "
    code += f"print({slow} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"set()"
