# Builds, tests and packs on each system. Windows' packages are made on Linux, and then tried on Windows itself.
name: systems
on: [push, pull_request]
permissions:
  contents: read

jobs:
  on-debian:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        include:
          - {name: linux-checks, runner: ubuntu-24.04, run: .ci/run}
          - {name: linux, runner: ubuntu-24.04, run: tests/systems/linux}
          - {name: linux-arm, runner: ubuntu-24.04-arm, run: tests/systems/linux}
          - {name: windows, runner: ubuntu-24.04, run: tests/systems/windows cases package}
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - if: matrix.name == 'windows'
        uses: mamba-org/setup-micromamba@v2
      - run: ${{ matrix.run }}
      - if: matrix.name != 'linux-checks'
        uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: build/systems/*/packages/*

  on-windows:
    needs: on-debian
    if: ${{ !cancelled() }}
    runs-on: windows-latest
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: windows
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Run every machine's suite
        run: |
          python -m zipfile --extract windows/packages/*.zip .
          mv tapegraph-*-windows-* unpacked
          unpacked/bin/tapegraph.exe test tests/suites/*.yaml -o results
      - name: Try the wheel and the VST3
        env:
          TAPEGRAPH_VST3: ${{ github.workspace }}/unpacked/plug-ins/VST3
        run: |
          python -m pip install windows/packages/*.whl pedalboard pytest
          python -m pytest -q tests/systems/test_wheel.py tests/plugins/test_pedalboard.py

  on-macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/checkout@v4
        with:
          repository: DISTRHO/DPF
          path: dpf
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build
        run: |
          brew bundle --file tools/packaging/Brewfile
          cmake -B build -G Ninja -DTAPEGRAPH_TESTS=OFF -DCMAKE_INCLUDE_PATH="$PWD/dpf/distrho/src"
          cmake --build build
      - name: Run every machine's suite
        run: build/bin/tapegraph test tests/suites/*.yaml -o results
      - name: Pack, and try the wheel and the VST3
        run: |
          cmake --install build --prefix tapegraph
          mkdir packages
          tar -czf packages/tapegraph-macos-arm64.tar.gz tapegraph
          mv tapegraph installed
          CMAKE_INCLUDE_PATH="$PWD/dpf/distrho/src" python -m pip wheel --no-deps --wheel-dir packages .
          python -m pip install packages/*.whl pedalboard pytest
          TAPEGRAPH_VST3="$PWD/installed/lib/vst3" python -m pytest -q tests/systems/test_wheel.py tests/plugins/test_pedalboard.py
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: packages
