#!/usr/bin/env bash
# Build pumpbench-VERSION-setup.exe and pumpbench-VERSION-portable.zip from this checkout, in OUT.
#
# Needs x86-64 Debian, python3 with venv, and micromamba; it installs its other tools. Wine is not
# used. WINDOWS_QUICK=1 does not compress, for a trial. WINDOWS_CACHE is as for wine.sh.
set -euo pipefail
[[ $# = 1 && $1 != -* ]] || { echo "usage: $0 OUT" >&2; exit 2; }
source "$(dirname "$0")/tools.sh"
export LC_ALL=C.UTF-8

largest_installer=150000000
python_name=python${python_version/./}

# A Linux Python of the bundled version, since bytecode is tied to the version.
make_builder() {
  conda "$1" linux-64 "python=$python_version" pip
  "$1/bin/python" -m pip install --quiet --root-user-action ignore \
    --constraint "$root/constraints.txt" markdown-it-py pefile
}

# compile APP FOLDER...: the bytecode is checked by hash, because zip files round times.
compile() {
  "$builder" -m compileall -q -j 0 --invalidation-mode checked-hash -s "$1" "${@:2}"
}

# Python, the dependencies and their licences: all that does not change with pumpbench's code.
make_runtime() {
  local python=$1/python
  local site=$python/Lib/site-packages
  conda "$python" win-64 "python=$python_version" vc14_runtime
  mv "$python"/Library/bin/{ffi-*,libbz2,libcrypto-*,libexpat,liblzma,libssl-*,sqlite3}.dll \
    "$python/DLLs"
  # The universal C runtime (ucrtbase, api-ms-*) is part of Windows 10.
  rm -rf "${python:?}"/{lib,bin,etc,share,include,libs,Library,Scripts,Tools} "$site" \
    "$python"/{ucrtbase,api-ms-*,vcamp*,vccorlib*}.dll "$python"/DLLs/_{tkinter,test,ctypes_test}* \
    "$python"/Lib/{test,idlelib,tkinter,turtledemo,ensurepip,lib2to3,venv}
  windows_wheels "$site" -r pyproject.toml
  "$builder" "$here/licences.py" "$python" "$1/licences"

  find "$python" \( -name tests -o -name __pycache__ -o -name '*.pdb' -o -name '*.pyi' \
    -o -name '*.lib' \) -prune -exec rm -rf {} +
  rm -rf "$python/conda-meta" "${site:?}"/{bin,.lock} "$site/chemicals/Identifiers"
  (
    cd "$site/PySide6"
    rm -rf qml include lib doc glue metatypes resources scripts typesystems ./*.exe opengl32sw.dll \
      {Qt,Qt6}{Quick,Qml,Designer,Labs,Lottie,Help,Sql}* pyside6qml* \
      plugins/{qml*,designer,sqldrivers,platforminputcontexts,vectorimageformats} \
      plugins/imageformats/q{pdf,tiff,webp,icns,tga,wbmp}.dll
    find translations -type f ! -name 'qtbase_*' -delete
  )
  # This file keeps out any other Python on the PC, with its variables and registry keys.
  printf '%s\r\n' DLLs Lib 'Lib\site-packages' 'import site' >"$python/$python_name._pth"
  compile "$1" "$python/Lib"
}

# The project goes in as its own wheel, so pyproject.toml alone decides what is in it.
add_project() {
  "$(stage uv)/bin/uv" build --quiet --python "$builder" --wheel --out-dir "$work/wheel" "$root"
  windows_wheels "$work/project" --no-deps --no-cache "$work"/wheel/*.whl
  rm -rf "$work"/project/{bin,.lock} "$work"/project/*.dist-info/{direct_url,uv_*}.json
  compile "$work/project" "$work/project"
  cp -r "$work"/project/* "$app/python/Lib/site-packages"
  cp "$here/user_path.py" "$app/python"
  "$builder" "$here/manual.py" "$root" "$app/manual"
}

add_launchers() {
  local size
  for size in 16 24 32 48 64 256; do
    rsvg-convert --width $size --height $size --output "$work/$size.png" "$root/gui/common/icon.svg"
  done
  icotool --create --output "$work/pumpbench.ico" "$work"/{16,24,32,48,64}.png --raw "$work/256.png"
  x86_64-w64-mingw32-windres -I "$work" -I "$here" -DVERSION="\\\"$version\\\"" \
    -DVERSION_NUMBERS="${numbers//./,}" "$here/launcher.rc" "$work/resources.o"
  # The stack is as large as python.exe's.
  local gcc=(x86_64-w64-mingw32-gcc -Os -s -Wall -Werror -municode "-Wl,--stack,4000000"
    -DPYTHON_DLL="\"$python_name.dll\"" "$here/launcher.c" "$work/resources.o")
  "${gcc[@]}" -DMODULE='"daq.cli"' -o "$app/pumpbench.exe"
  "${gcc[@]}" -DMODULE='"gui"' -DWINDOW -mwindows -o "$app/pumpbench-gui.exe"
}

build_installer() {
  find "$app" -mindepth 1 -depth \( -type d -printf 'RMDir "%P"\n' -o -printf 'Delete "%P"\n' \) |
    sed 's|\$|$$|g; s|/|\\|g; s|"|"$INSTDIR\\|' >"$work/remove_files.nsh"
  makensis -V2 -WX -INPUTCHARSET UTF8 -DVERSION="$version" -DVERSION_NUMBERS="$numbers" \
    -DCOMPRESSOR="$compressor" -DWORK="$work" -DOUT="$work/$name-setup.exe" \
    -DPYTHON_DLL="$python_name.dll" -DSIZE_KB="$(du -sk --apparent-size "$app" | cut -f1)" \
    -DLONGEST_NAME="$(find "$app" -printf '%P\n' | wc -L)" "$here/installer.nsi"
  [[ ${WINDOWS_QUICK-} || $(stat -c %s "$work/$name-setup.exe") -le $largest_installer ]] ||
    fail "the installer is larger than $largest_installer bytes."
}

need_machine
need_packages nsis gcc-mingw-w64-x86-64-win32 librsvg2-bin icoutils zip
mkdir -p "$1"
out=$(realpath "$1")
version=$(python3 -c 'import runpy, sys; print(runpy.run_path(sys.argv[1])["VERSION"])' \
  "$root/daq/version.py")
# Windows wants exactly four numbers.
numbers=$(echo "$(grep -oE '^[0-9]+(\.[0-9]+)*' <<<"$version").0.0.0" | cut -d. -f1-4)
name=pumpbench-$version
compressor=lzma zip_level=9
[[ ! ${WINDOWS_QUICK-} ]] || compressor=none zip_level=0

builder=$(stage builder)/bin/python
runtime=$(stage runtime "$(requirements; declare -f compile; cat "$here/licences.py")")
work=$(mktemp -d "$cache/build.XXXXXX")
trap 'rm -rf "$work"' EXIT
app=$work/pumpbench
cp -al "$runtime" "$app"
add_project
add_launchers
"$builder" "$here/check_libraries.py" "$app"

echo "Compressing; this takes a few minutes." >&2
build_installer
(cd "$work" && zip -qr -$zip_level "$name-portable.zip" pumpbench)
for file in "$name-setup.exe" "$name-portable.zip"; do
  mv "$work/$file" "$out"
  echo "$out/$file: $(($(stat -c %s "$out/$file") / 10 ** 6)) MB"
done
