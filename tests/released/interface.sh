# shellcheck shell=bash
# Reads an installation's interface, a fact a line. `freeze` and the tests share it.

list_flags() {
  local command
  tapegraph --help | grep -oE '^  -[-a-z,]+' | tr ', ' '\n' | grep .
  for command in "$@"; do
    tapegraph "$command" --help | grep -oE '^  -[-a-z,]+' | tr ', ' '\n' | sed -n "s/^-/$command -/p"
  done
}

list_ports() {
  local machine
  for machine in "$@"; do
    tapegraph export "$machine" -o "$machine.lv2" >/dev/null
    sed -nE -e 's/^<(urn:.*)>$/\1/p' -e 's/.*lv2:index ([0-9]+) ; lv2:symbol "([^"]*)".*/\1 \2/p' \
      -e 's/.*lv2:default ([^ ]+).*/= \1/p' "$machine.lv2/plugin.ttl" |
      awk '/^urn/ { uri = $1; next } /^=/ { print port, $0; next } { print port = uri " " $0 }'
  done
}

list_paths() { (cd "$1" && find . ! -type d ! -path './share/doc/*' ! -name '*.so.0.*' ! -name '*-release.cmake' | sort); }

list_latencies() {
  local machine rate
  for machine in "$@"; do
    for rate in 44100 48000 96000; do
      echo "$machine $rate $(tapegraph check "$machine" --rate $rate | grep -oE 'latency [0-9]+')"
    done
  done
}

on_null_device() {
  echo 'pcm.default { type null }' >alsa.conf
  ALSA_CONFIG_PATH=$PWD/alsa.conf JACK_DEFAULT_SERVER=tapegraph-none-$$ "$@"
}

# as_floats FILE: the first channel, for program.cpp.
as_floats() { sox "$1" -t f32 - remix 1; }
