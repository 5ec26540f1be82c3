"""Check that each DLL that a bundled binary needs is bundled or is part of Windows 10.

Usage: `check_libraries.py FOLDER`. Running under Wine cannot show this: Wine has its own copies of
libraries that a new Windows PC lacks, such as the C++ runtime.
"""

import re
import sys
from pathlib import Path

import pefile

WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|authz|bcrypt|bcryptprimitives|cabinet|comctl32|comdlg32|crypt32|d2d1"
    r"|d3d9|d3d11|d3d12|dbghelp|dnsapi|dwmapi|dwrite|dxgi|gdi32|icu|icuin|icuuc|imagehlp|imm32"
    r"|iphlpapi|kernel32|mpr|mscms|msi|msvcrt|ncrypt|netapi32|ntdll|ole32|oleaut32|opengl32|propsys"
    r"|psapi|rpcrt4|secur32|setupapi|shell32|shlwapi|uiautomationcore|user32|userenv|uxtheme"
    r"|d3dcompiler_47|version|winhttp|winmm|winspool|ws2_32|wtsapi32)\.(dll|drv)"
)


def needed_by(binary: Path) -> set[str]:
    with pefile.PE(binary, fast_load=True) as image:
        imports = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        image.parse_data_directories([imports], import_dllnames_only=True)
        return {each.dll.decode().lower() for each in getattr(image, "DIRECTORY_ENTRY_IMPORT", [])}


def missing_libraries(folder: Path) -> list[str]:
    binaries = [path for path in folder.rglob("*") if path.suffix in (".dll", ".exe", ".pyd")]
    bundled = {path.name.lower() for path in binaries}
    return [
        f"{binary.relative_to(folder)} needs {name}, which is not bundled"
        for binary in binaries
        for name in sorted(needed_by(binary) - bundled)
        if not WINDOWS.fullmatch(name)
    ]


if __name__ == "__main__":
    sys.exit("\n".join(missing_libraries(Path(sys.argv[1]))) or None)
