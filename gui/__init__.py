"""The operator's window."""

__all__ = ["main"]


def main() -> int:
    """`pumpbench-gui [FILE] [--demo]`."""
    from gui.shell.launch import launch

    return launch()
