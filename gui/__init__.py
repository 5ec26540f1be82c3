"""The operator's window."""

from daq.version import VERSION

__version__ = VERSION
__all__ = ["main"]


def main() -> int:
    """Open the window, as `pumpbench-gui [FILE] [--demo]` does.

    Returns:
        The exit code.
    """
    from daq.log import start_logging
    from gui.failure import report_failure

    start_logging()
    try:
        from gui.shell.launch import launch

        return launch()
    except Exception as error:
        report_failure(error)
        return 1
