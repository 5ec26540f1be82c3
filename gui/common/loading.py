"""Importing slow modules on a background thread."""

import importlib
import threading

# Two threads importing one package at once can each see the other's half-made modules.
_lock = threading.Lock()


def load(*modules: str) -> None:
    with _lock:
        for name in modules:
            importlib.import_module(name)
