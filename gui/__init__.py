"""The operator's window."""

__all__ = ["main"]


def main() -> int:
    """`pumpbench-gui [FILE] [--demo]`."""
    from daq.log import start_logging
    from gui.failure import report_failure

    start_logging()
    try:
        from gui.shell.launch import launch

        return launch()
    except Exception as error:
        report_failure(error)
        return 1
