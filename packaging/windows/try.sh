#!/usr/bin/env bash
# Install INSTALLER in a new Wine, use it as a technician would, upgrade it and uninstall it.
# The first step that fails ends the trial, with exit code 1.
#
# The upgrade is to NEWER_INSTALLER, or else to the same one. Needs what wine.sh needs.
# WINDOWS_KEEP names a folder to keep the demo's report and a picture of the window in.
set -euo pipefail
[[ $# = [12] && -f $1 && -f ${2:-$1} ]] ||
  { echo "usage: $0 INSTALLER [NEWER_INSTALLER]" >&2; exit 2; }
source "$(dirname "$0")/tools.sh"
source "$here/wine_prefix.sh"
installer=$(realpath "$1") newer=$(realpath "${2:-$1}")
keep=${WINDOWS_KEEP:+$(realpath -m "$WINDOWS_KEEP")}

step() {
  current=$1
  echo "== $1 (at $SECONDS s)"
}

# expect COMMAND...: fail unless it succeeds.
expect() {
  "$@" || fail "this did not succeed: $*"
}

# eventually COMMAND...: fail unless it succeeds within five minutes.
eventually() {
  local deadline=$((SECONDS + 300))
  until "$@"; do
    ((SECONDS < deadline)) || fail "waited in vain for: $*"
    sleep 0.5
  done
}

absent() { [[ ! -e $1 ]]; }
ended() { ! kill -0 "$1" 2>/dev/null; }
refused() { ! "$@"; }

# The command is found as in a new terminal: by the PATH that the installer set.
pumpbench() {
  timeout 600 wine cmd /c pumpbench "$@" </dev/null 2>&1 | tee "$work/output" | tail -n 4
}

registry() { wine reg query "$@" </dev/null 2>/dev/null; }
registered() { registry 'HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\pumpbench' >/dev/null; }
user_path() { registry 'HKCU\Environment' /v Path; }
silently() { timeout 900 wine "$1" /S </dev/null &>/dev/null; }

# A checksum of each file of the user's, wherever they put it.
user_files() {
  find "$lab" "$local_data/pumpbench" "${strays[@]}" -type f -exec sha256sum {} + | sort
}

same_user_files() { [[ $(user_files) = "$1" ]]; }

clean_up() {
  local status=$?
  wineserver --kill 2>/dev/null && wineserver --wait # this trial's own Wine only
  # shellcheck disable=SC2046
  kill $(jobs -p) 2>/dev/null || true
  rm -rf "$work"
  ((status == 0)) || { echo "FAILED: $current" >&2; exit 1; }
}

set_up() {
  step "A new Windows, whose user has a space and an accent in their name"
  Xvfb -displayfd 3 -nolisten tcp -screen 0 1366x768x24 -fbdir "$work" 3>"$work/display" 2>/dev/null &
  eventually test -s "$work/display"
  DISPLAY=:$(<"$work/display")
  export DISPLAY USER="João Silva" HOME=$work/home
  unset "${!PYTHON@}" "${!PUMPBENCH@}" "${!QT_@}" "${!XDG_@}" WINEPATH
  mkdir "$HOME"
  make_prefix "$WINEPREFIX" </dev/null
  wineserver --persistent
  start_wine
  profile=$WINEPREFIX/drive_c/users/$USER
  local_data=$profile/AppData/Local
  app=$local_data/Programs/pumpbench
  menu="$profile/AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
  lab="$profile/Documents/Ensaios de bombas – sucção"
  mkdir -p "$lab" "$local_data/pumpbench" && cd "$lab"
}

try_installing() {
  step "Install"
  expect silently "$installer"
  expect registered
  for file in "$menu"/pumpbench{," manual"}.lnk "$app"/{manual/index.html,licences/README.txt}; do
    expect test -s "$file"
  done
  program_files=$(find "$app" -type f | sort)
}

try_demo() {
  step "Run the demo to its PDF, in a folder with spaces and accents"
  expect pumpbench demo --out "demonstração nº 1" --language pt
  expect pdftotext "demonstração nº 1/report.pdf" "$work/report.txt"
  expect grep -qi "vazão" "$work/report.txt"
  expect pumpbench export "demonstração nº 1\\run.h5" --out "relatório.xlsx"
  expect test -s "relatório.xlsx"
  [[ ! $keep ]] || cp "demonstração nº 1/report.pdf" "$keep"
}

# The main window is wider than any message box.
window_is_open() {
  local window
  window=$(xdotool search --onlyvisible --name pumpbench 2>/dev/null | head -n 1) &&
    [[ $(xdotool getwindowgeometry --shell "$window" | sed -n 's/^WIDTH=//p') -gt 900 ]]
}

# journal_exceeds BYTES FOLDER
journal_exceeds() { [[ $(find "$2" -name '*.journal' -size "+$1c") ]]; }

try_window() {
  step "Open the window from the Start menu, and close it"
  wine start /wait /unix "$menu/pumpbench.lnk" </dev/null &>/dev/null &
  eventually window_is_open
  expect refused silently "$newer"
  # This asks, as the close button does, and reaches only this trial's Wine.
  expect wine taskkill /im pumpbench-gui.exe </dev/null >/dev/null
  eventually refused window_is_open
  eventually ended $!

  step "Watch the demo in the window"
  wine "$app/pumpbench-gui.exe" --demo </dev/null &>/dev/null &
  eventually window_is_open
  eventually journal_exceeds 20000 "$local_data"
  [[ ! $keep ]] || xwdtopnm -quiet "$work/Xvfb_screen0" | pnmtopng >"$keep/window.png"
  kill -KILL $!
  wait $! 2>/dev/null || true
  expect refused grep -rs Traceback "$local_data/pumpbench" --include '*.log'
}

try_recording() {
  step "Record from COM9, kill the program, and recover the run"
  adapt_pyserial "$app/python/Lib/site-packages"
  python3 "$here/counting_meter.py" "$WINEPREFIX/dosdevices/com9" &
  eventually test -e "$WINEPREFIX/dosdevices/com9"
  cat >bancada.toml <<'END'
[instruments.meter]
driver = "serial_line"
port = "COM9"
pattern = "Q={flow} m3/h"
unit = "m3/h"

[channels.flow]
source = "meter.flow"
END
  mkfifo "$work/keyboard" # stays open, and nothing is typed
  wine "$app/pumpbench.exe" record bancada.toml --out "gravação.h5" \
    <>"$work/keyboard" > >(cat) 2>&1 &
  local recorder=$!
  eventually journal_exceeds 5000 "$lab"
  kill -KILL "$recorder"
  wait "$recorder" 2>/dev/null || true
  expect test -s "gravação.h5.journal"
  expect pumpbench recover "gravação.h5" --language en
  expect grep -q recovered "$work/output"
  expect absent "gravação.h5.journal"
  wine "$app/python/python.exe" - "gravação.h5" 2>&1 < <(cat <<'END'
import sys, daq, numpy
with daq.open_run(sys.argv[1]) as run:
    flow = run.series("flow").value * 3600
flow = flow[numpy.isfinite(flow)]
print(len(flow), "readings, from", flow[0].round(), "to", flow[-1].round(), "m3/h")
sys.exit(0 if len(flow) >= 20 and numpy.allclose(numpy.diff(flow), 1) else "some are missing")
END
  ) | cat
  # Nothing was compiled or written among the program's files.
  expect diff <(find "$app" -type f | sort) <(echo "$program_files")
}

try_upgrading() {
  step "Upgrade, keeping runs, benches and preferences"
  echo '{"language": "pt", "theme": "dark"}' >"$local_data/pumpbench/window.json"
  strays=("$app/ensaio.h5" "$app/python/Lib/site-packages/daq/examples/demo/bancada.toml")
  cp "gravação.h5" "${strays[0]}"
  cp bancada.toml "${strays[1]}"
  # A PATH longer than an installer's own strings can hold.
  wine reg add 'HKCU\Environment' /v Path /t REG_EXPAND_SZ /f \
    /d "$(printf 'C:\\other program %d;' {1..70})%USERPROFILE%\\bin" </dev/null >/dev/null
  path_before=$(user_path)
  kept=$(user_files)
  expect silently "$newer"
  expect same_user_files "$kept"
  expect refused grep -q 1460 "$app/python/Lib/site-packages/serial/serialwin32.py"
  expect test "$(user_path | grep -aoi 'Programs.pumpbench' | wc -l)" = 1
  wine "$app/pumpbench.exe" recover "gravação.h5" </dev/null >/dev/null 2>&1
}

try_uninstalling() {
  step "Uninstall, keeping them too"
  kept=$(user_files)
  expect silently "$app/uninstall-pumpbench.exe" # returns at once, and works from a copy
  eventually refused registered
  expect same_user_files "$kept"
  expect diff <(find "$app" -type f | sort) <(printf '%s\n' "${strays[@]}" | sort)
  expect test -z "$(find "$menu" -name 'pumpbench*')"
  expect test "$(user_path)" = "$path_before"
}

need_wine
need_packages xvfb xdotool poppler-utils netpbm
stage system32 >/dev/null
[[ ! $keep ]] || mkdir -p "$keep"
work=$(mktemp -d) current=starting
export WINEPREFIX=$work/wine
trap clean_up EXIT
set -E
trap '((BASH_SUBSHELL)) || echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR

set_up
try_installing
try_demo
try_window
try_recording
try_upgrading
try_uninstalling
echo "Every step passed under $(wine --version 2>/dev/null), in $SECONDS s. Wine is not Windows."
