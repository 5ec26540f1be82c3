# shellcheck shell=bash
# The tools and the cache that wine.sh, build.sh and try.sh share. They source this file.

here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
root=$(realpath "$here/../..")
python_version=${WINDOWS_PYTHON:-3.12}
cache=$(realpath -m "${WINDOWS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pumpbench-windows}")
cache=$cache/$python_version
shopt -s inherit_errexit

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

need_machine() {
  [[ $(uname -sm) = "Linux x86_64" ]] && command -v apt-get >/dev/null ||
    fail "this needs Debian or Ubuntu on x86-64."
  command -v micromamba >/dev/null ||
    fail "micromamba is not on the PATH. It fetches Python for Windows from conda-forge." \
      "Install it (see 'Micromamba Installation' in mamba's manual) and run this again."
  mkdir -p "$cache"
}

have_packages() {
  local states
  states=$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>/dev/null) &&
    ! grep -qvx installed <<<"$states"
}

# need_packages NAME...: install those of Debian's packages that are absent.
need_packages() {
  have_packages "$@" && return
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600
    -o Acquire::Retries=3)
  if [[ $EUID != 0 ]]; then
    apt=(sudo "${apt[@]}")
    [[ -t 2 ]] || sudo --non-interactive true 2>/dev/null ||
      fail "as root, first run: apt-get install $*"
  fi
  echo "Installing $*" >&2
  { "${apt[@]}" update && "${apt[@]}" install --yes --no-install-recommends "$@"; } \
    </dev/null >/dev/null || fail "apt-get could not install $*"
}

# stage NAME INPUTS: print the folder that the function make_NAME filled.
# It is made anew only when that function or the text INPUTS changes. Each variant has its own
# folder, so that two checkouts can share the cache; one unused for a month is deleted.
stage() {
  local digest folder
  digest=$({ declare -f "make_$1"; echo "${2-}"; } | sha256sum)
  folder=$cache/$1-${digest:0:12}
  (
    flock 9
    if [[ ! -f $folder.ready ]]; then
      echo "Preparing $folder, once." >&2
      rm -rf "$folder"
      "make_$1" "$folder" 9>&- </dev/null >&2
    fi
    touch "$folder.ready"
    find "$cache" -maxdepth 1 -name "$1-*.ready" -mtime +30 | while read -r old; do
      rm -rf "$old" "${old%.ready}"
    done
  ) 9>"$cache/$1.lock"
  echo "$folder"
}

# conda FOLDER PLATFORM PACKAGE...
conda() {
  micromamba create --yes --quiet --prefix "$1" --platform "$2" \
    --override-channels --channel conda-forge "${@:3}"
}

make_uv() {
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check uv
}

# windows_wheels FOLDER REQUIREMENT...: unlike pip, uv obeys the Windows-only markers.
windows_wheels() {
  local uv
  uv=$(stage uv)
  (cd "$root" && "$uv/bin/uv" pip install --quiet --python "$uv/bin/python" --link-mode copy \
    --python-platform x86_64-pc-windows-msvc --python-version "$python_version" \
    --only-binary :all: --constraint constraints.txt --target "$@")
}

# What decides which wheels are installed.
requirements() {
  sed -n '/^dependencies = /,/^\[project.scripts\]/p' "$root/pyproject.toml"
  cat "$root/constraints.txt"
}
