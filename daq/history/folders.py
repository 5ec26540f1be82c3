"""Finding the lab's files in its folders, within limits."""

import os
from collections import deque
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

#: Names looked at in one folder and all that is under it. A whole disk is no lab folder.
MOST_NAMES = 50_000


class LabFolder(NamedTuple):
    """A folder that holds runs or benches. Its subfolders count only if it is `deep`."""

    path: Path
    deep: bool = False


class FoundFiles(NamedTuple):
    """`files` are the latest first. `unread` and `cut_short` are folders not wholly searched."""

    files: dict[Path, os.stat_result]
    unread: list[Path]
    cut_short: list[Path]


def find_files(
    folders: Iterable[LabFolder], suffixes: Collection[str], also: Iterable[Path] = ()
) -> FoundFiles:
    """The files with these suffixes, and those named `also`. Links to folders are not followed."""
    found = FoundFiles({}, [], [])
    paths = list(also)
    for folder in folders:
        paths += _search(folder, tuple(suffixes), found)
    files: dict[str, tuple[Path, os.stat_result]] = {}
    for path in dict.fromkeys(paths):
        try:
            if path.is_file():
                files.setdefault(os.path.normcase(os.path.realpath(path)), (path, path.stat()))
        except (OSError, ValueError):
            continue
    found.files.update(sorted(files.values(), key=lambda file: -file[1].st_mtime))
    return found


def _search(folder: LabFolder, suffixes: tuple[str, ...], found: FoundFiles) -> list[Path]:
    paths, waiting, seen = list[Path](), deque([folder.path]), 0
    while waiting:
        place = waiting.popleft()
        try:
            with os.scandir(place) as entries:
                for entry in entries:
                    if (seen := seen + 1) > MOST_NAMES:
                        found.cut_short.append(folder.path)
                        return paths
                    if entry.name.startswith("."):
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        if folder.deep:
                            waiting.append(Path(entry.path))
                    elif entry.name.lower().endswith(suffixes):
                        paths.append(Path(entry.path))
        except (OSError, ValueError):
            found.unread.append(place)
    return paths
