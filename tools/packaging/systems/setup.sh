# shellcheck shell=bash
# Shared by the scripts that build for a system of this folder, which source it.

# shellcheck source=tools/dev/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../dev/setup.sh"

# choose_system NAME: installs its compiler, and points later builds at its folder, `work`.
choose_system() {
  system=$1
  toolchain=$root/tools/packaging/systems/$system.cmake
  case $system in
    linux | windows | arm | macos) ;;
    *) echo "There is no system '$system'; there are linux, windows, arm and macos." >&2 && exit 2 ;;
  esac
  install_packages build package "$system"
  work=$build/systems/$system
  mkdir -p "$work"
  export TAPEGRAPH_DEPENDENCIES=$work/dependencies CMAKE_GENERATOR=Ninja CMAKE_BUILD_PARALLEL_LEVEL=$jobs
  export PKG_CONFIG_LIBDIR=$TAPEGRAPH_DEPENDENCIES/lib/pkgconfig
  # shellcheck disable=SC2034  # the scripts that source this use it
  system_options=(--toolchain "$toolchain" -DCMAKE_PREFIX_PATH="$TAPEGRAPH_DEPENDENCIES" -DCMAKE_BUILD_TYPE=Release)
  if [[ $system == windows ]]; then
    export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8 WINEDLLOVERRIDES='mscoree,mshtml='
  elif [[ $system == macos ]]; then
    export TAPEGRAPH_ZIG=$work/zig
    [[ -x $TAPEGRAPH_ZIG/ranlib ]] || fetch_zig
  fi
}

fetch_zig() {
  local zig=$TAPEGRAPH_ZIG/ziglang/zig name
  /usr/bin/python3 -m venv "$work/venv"
  "$work/venv/bin/pip" install --quiet --disable-pip-version-check --upgrade --target "$TAPEGRAPH_ZIG" 'ziglang==0.14.1'
  for name in cc c++ ar ranlib; do
    # Zig's linker makes a dylib in place of a bundle. It takes no list of exports, so that option becomes a harmless
    # one, which also takes a path.
    # shellcheck disable=SC2016
    printf '#!/bin/bash\nset -- "${@/#-bundle/-dynamiclib}"\nexec %q %s %s "${@/-exported_symbols_list/-rpath}"\n' "$zig" "$name" "$([[ $name != c* ]] || echo -target aarch64-macos.11.0)" >"$TAPEGRAPH_ZIG/$name"
    chmod +x "$TAPEGRAPH_ZIG/$name"
  done
}

# need_conda FOLDER OPTION...: puts packages of conda-forge there, unless they are.
need_conda() {
  if [[ -d $1/conda-meta ]]; then return; fi
  if ! command -v micromamba >/dev/null; then
    echo "This needs micromamba on the path, to fetch ${*: -1} from conda-forge." >&2
    exit 2
  fi
  micromamba create --quiet --yes --prefix "$1" --channel conda-forge --override-channels "${@:2}" >/dev/null
}

# configure_for_system OPTION...: builds the dependencies, and sets up "$work/build". `python` is then one that has nanobind.
configure_for_system() {
  "$root/tools/packaging/dependencies" "$system" "$([[ " $* " != *TESTS=ON* ]] || echo tests)"
  python=$work/venv/bin/python
  local options=() maker=${PYTHON:-python3}
  if [[ $system == linux || $system == windows ]]; then
    if [[ $("$python" -V 2>&1) != "$("$maker" -V)" ]]; then rm -rf "$work/venv" "$work/build/CMakeCache.txt"; fi
    "$maker" -m venv "$work/venv"
    "$python" -m pip install --quiet --disable-pip-version-check nanobind scikit-build-core wheel
    options=(-DTAPEGRAPH_PYTHON=ON -DPython_EXECUTABLE="$python")
  fi
  if [[ $system == windows ]]; then
    need_conda "$work/python" --platform win-64 pip python=3.11
    options+=(-DTAPEGRAPH_WINDOWS_PYTHON="$work/python")
    [[ -d $WINEPREFIX ]] || wine winecfg -v win10 2>/dev/null
  fi
  [[ -f $work/build/CMakeCache.txt ]] || options+=(-DTAPEGRAPH_TESTS=OFF)
  build=$work/build configure "${system_options[@]}" "${options[@]}" "$@"
}
