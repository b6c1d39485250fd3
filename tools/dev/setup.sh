# shellcheck shell=bash
# Sourced by the scripts that build, test and pack.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$root/build
# shellcheck disable=SC2034  # the scripts that source this use it
jobs=$(getconf _NPROCESSORS_ONLN)

# update_apt [COMMAND]: also sets `apt_as_root`. COMMAND is what to ask of a user who has no sudo.
update_apt() {
  local as_root=(env DEBIAN_FRONTEND=noninteractive) tries=60 said
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: ${1:-apt-get update}" >&2
      exit 1
    fi
    as_root=(sudo "${as_root[@]}")
  fi
  # Another apt may be running. The timeout does not cover the lock that an update takes.
  apt_as_root=("${as_root[@]}" apt-get -o DPkg::Lock::Timeout=600)
  until said=$(LC_ALL=C "${apt_as_root[@]}" update -qq 2>&1); do
    if [[ $said != *"Could not get lock"* ]] || ((--tries == 0)); then echo "$said" >&2 && exit 1; fi
    sleep 10
  done
}

# install_packages GROUP...: installs what is missing of those groups of tools/dev/packages.txt.
install_packages() {
  local wanted=() missing=() group package
  while read -r group package; do
    if [[ $group == node ]] && command -v npm >/dev/null; then continue; fi
    if [[ " $* " == *" $group "* ]]; then wanted+=("$package"); fi
  done <"$root/tools/dev/packages.txt"

  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. If the build fails, install your system's form of these packages:" >&2
    echo "  ${wanted[*]}" >&2
    return
  fi
  for package in "${wanted[@]}"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if ((${#missing[@]} == 0)); then return; fi

  update_apt "apt-get install ${missing[*]}"
  echo "Installing ${missing[*]}" >&2
  "${apt_as_root[@]}" install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# configure OPTION...: sets up build/, with Ninja if it is new and Ninja is there.
configure() {
  local options=("$@")
  if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then options+=(-G Ninja); fi
  cmake -S "$root" -B "$build" --log-level=WARNING "${options[@]}" >/dev/null
}

# make_venv: gives build/venv the packages of tools/dev/requirements.txt.
make_venv() {
  local python=/usr/bin/python3 list=$root/tools/dev/requirements.txt
  if cmp -s "$list" "$build/venv/requirements.txt"; then return; fi
  [[ -x $python ]] || python=python3
  "$python" -m venv "$build/venv"
  "$build/venv/bin/pip" install --quiet --disable-pip-version-check -r "$list"
  cp "$list" "$build/venv/requirements.txt"
}
