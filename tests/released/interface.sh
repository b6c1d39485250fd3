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

# make_inputs: repeats input.flac, so that a render holds a cycle of wow, and copies the machines of
# graphs/ to where their parts are not beside them.
make_inputs() {
  sox -D input.flac stereo.flac repeat 7 vol 0.5
  sox -D stereo.flac mono.flac remix 1
  sox -D stereo.flac eight.flac remix 1 2 2 1 1v0.5 2v0.5 2v-0.5 1v0.25
  sox -D input.flac long.flac remix 1 repeat 13 vol 0.5
  mkdir alone
  cp graphs/*.yaml alone
}

# record_commands PREFIX FOLDER: keeps what each line of commands.txt prints.
record_commands() {
  local name code command status
  grep -v '^#' commands.txt | while read -r name _ code command; do
    status=0
    eval "$command --json" </dev/null >printed || status=$?
    ((status == code))
    sed -e "s|$1|PREFIX|" -e "s|$PWD|.|" printed | jq -c . >"$2/$name.json"
  done
}
