"""Add a folder to the user's PATH, or remove it: `user_path.py add|remove FOLDER`.

The installer calls this because its own strings end at 1024 characters, and would cut a long PATH.
"""

import sys
import winreg


def main(action: str, folder: str) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, kind = "", winreg.REG_EXPAND_SZ
        entries = path.split(";") if path else []
        entries = [entry for entry in entries if entry.casefold() != folder.casefold()]
        if action == "add":
            entries.append(folder)
        if entries:
            winreg.SetValueEx(key, "Path", 0, kind, ";".join(entries))
        elif path:
            winreg.DeleteValue(key, "Path")


if __name__ == "__main__":
    main(*sys.argv[1:])
