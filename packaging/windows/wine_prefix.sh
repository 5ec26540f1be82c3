# shellcheck shell=bash
# A Wine that resembles Windows 10 enough for Python and Qt. wine.sh and try.sh source this file.
# Every workaround for Wine is here; none is in the product or its installer.

export WINEDEBUG=${WINEDEBUG:--all} LC_ALL=C.UTF-8
# No Mono or Gecko download, no menu entries, no crash dialog. Wine 8 aborts in Python's WMI query
# (wbemprox). The last three libraries come from make_system32.
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe,winedbg.exe,wbemprox=;ucrtbase,cfgmgr32,mscms=n,b"

need_wine() {
  need_machine
  need_packages wine wine64 binutils fonts-liberation
}

# forward NAME: a DLL with no code, from lines of "function = library.function".
forward() {
  { echo "LIBRARY $1"; echo EXPORTS; cat; } >"$1.def"
  ld -m i386pep --shared --entry 0 -o "$1.dll" "$1.def"
}

# The libraries that Windows 10 has and Wine 8 lacks.
make_system32() (
  local nothing=kernel32.IsDebuggerPresent icu # answers 0
  mkdir "$1" && cd "$1"
  conda "$1/conda" win-64 ucrt icu
  # Wine's C runtime lacks functions that NumPy calls.
  mv conda/ucrtbase.dll .
  # Rust's wheels, such as pydantic.
  echo "ProcessPrng = advapi32.SystemFunction036" | forward bcryptprimitives
  # pyserial's list of ports.
  printf '%s\n' "CM_Get_Parent = setupapi.CM_Get_Parent" "CM_MapCrToWin32Err = $nothing" \
    "CM_Get_Device_IDW = setupapi.CM_Get_Device_IDW" | forward cfgmgr32
  # Qt's colour profiles, and its text codecs. conda-forge's ICU adds its version to every name.
  printf "%s = $nothing\n" OpenColorProfileW CloseColorProfile GetColorProfileFromHandle \
    WcsCreateIccProfile | forward mscms
  icu=$(basename conda/Library/bin/icuuc[0-9]*.dll | tr -dc 0-9)
  mv conda/Library/bin/icu{uc,dt}"$icu".dll .
  objdump -p "icuuc$icu.dll" |
    sed -nE "s/.* ((ucnv|UCNV)_\w+)_$icu\$/\1 = icuuc$icu.\1_$icu/p" | forward icuuc
  rm -r conda ./*.def
)

# make_prefix FOLDER: a new Windows, with nothing installed in it.
make_prefix() {
  local system32
  system32=$(stage system32)
  # One at a time: of two made in the same second, one has been seen to fail.
  WINEPREFIX=$1 DISPLAY='' flock --close "$cache/new-prefix.lock" wine winecfg -v win10
  WINEPREFIX=$1 wineserver --wait
  cp --remove-destination "$system32"/*.dll "$1/drive_c/windows/system32"
  cp /usr/share/fonts/truetype/liberation/LiberationSans-*.ttf "$1/drive_c/windows/Fonts"
}

# adapt_pyserial SITE_PACKAGES: Wine reports a read's time-out as error 1460, Windows as success.
adapt_pyserial() {
  sed -i 's/!= win32.ERROR_OPERATION_ABORTED:/not in (win32.ERROR_OPERATION_ABORTED, 1460):/' \
    "$1/serial/serialwin32.py"
}

# Start Wine's services apart, or they would keep the caller's pipes open.
start_wine() {
  wine cmd /c exit </dev/null &>/dev/null
  # Keep off this machine's own serial ports.
  find "$WINEPREFIX/dosdevices" -lname '/dev/tty*' -delete
}

# in_wine COMMAND...: under Wine 8, Python cannot start with a file as its input or output.
in_wine() {
  if [[ -f /dev/stdin ]]; then
    in_wine "$@" < <(cat)
  elif [[ -f /dev/stdout || -f /dev/stderr ]]; then
    { wine "$@" 2>&1 >&3 3>&- | cat >&2; } 3>&1 | cat
  else
    wine "$@"
  fi
}
