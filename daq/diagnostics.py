"""A zip file of what it takes to mend a fault from afar. Nothing is sent anywhere."""

import platform
import zipfile
from importlib.metadata import distributions
from pathlib import Path

from daq.files import file_error, whole_file
from daq.log import log_path
from daq.version import SOFTWARE
from drivers.links import list_ports


def window_wire_log() -> Path:
    """Where the window keeps its wire log."""
    return log_path().with_name("wire.log")


def save_diagnostics(
    path: Path,
    bench_text: str | None = None,
    wire_log: Path | None = None,
    *,
    force: bool = False,
) -> list[str]:
    """Zip the versions, the logs and the bench, and return the names of what went in.

    `wire_log` is by default the window's, if there is one.
    """
    contents = {"versions.txt": _versions().encode()}
    if bench_text is not None:
        contents["bench.toml"] = bench_text.encode(errors="replace")
    errors = log_path()
    logs = {each.name: each for each in (errors, errors.with_suffix(".log.1"))}
    for name, file in (logs | {"wire.log": wire_log or window_wire_log()}).items():
        try:
            contents[name] = file.read_bytes()
        except OSError as error:
            if file == wire_log or not isinstance(error, FileNotFoundError):
                raise file_error(file, error) from error
    with (
        whole_file(path, force=force) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name, data in contents.items():
            archive.writestr(name, data)
    return list(contents)


def _versions() -> str:
    ports = [f"{port.device} {port.identity or ''} {port.description}" for port in list_ports()]
    packages = sorted({f"{each.name} {each.version}" for each in distributions()}, key=str.lower)
    system = [SOFTWARE, f"Python {platform.python_version()}", platform.platform()]
    return "\n".join([*system, "", "Ports:", *ports, "", "Packages:", *packages, ""])
