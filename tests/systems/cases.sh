# shellcheck shell=bash
# Shared by the scripts here, which source it.

# shellcheck source=tools/packaging/systems/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/packaging/systems/setup.sh"

# run_cases SKIPPED COMMAND...: runs each case of a test program in a process of its own, but those that the file
# SKIPPED names. CASES may be a pattern that picks some.
run_cases() {
  local skipped=$1 logs=$work/cases stale
  rm -rf "$logs"
  mkdir "$logs"
  { "${@:2}" --list-test-names-only || true; } | tr -d '\r' | sed -E 's/^"(.*)"$/\1/' >"$logs/all"
  [[ -s $logs/all ]] || { echo "The test program does not start." >&2 && return 1; }
  grep -vE '^(#|$)' "$skipped" >"$logs/skipped" || true
  stale=$(grep -vxFf "$logs/all" "$logs/skipped" || true)
  [[ -z $stale ]] || { printf 'There is no such case to skip:\n%s\n' "$stale" >&2 && return 1; }
  # shellcheck disable=SC2016
  grep -vxFf "$logs/skipped" "$logs/all" | grep -E -- "${CASES-}" | tee "$logs/run" | logs=$logs xargs -d '\n' -P "$jobs" -I '{}' bash -c '
    log=$logs/$(md5sum <<<"$0" | cut -c -8)
    if timeout "${PATIENCE-1800}" "$@" "$(sed "s/[][,\\]/\\\\&/g" <<<"$0")" >"$log" 2>&1 </dev/null && grep -q "^All tests passed" "$log"; then
      rm "$log"
      echo "$SECONDS $0" >>"$logs/passed"
    else
      echo "FAIL: $0 ($log)" | tee -a "$logs/failed"
    fi' '{}' "${@:2}"
  echo "$(wc -l <"$logs/passed") of $(wc -l <"$logs/run") cases passed, and $(wc -l <"$logs/skipped") were skipped."
  [[ ! -e $logs/failed ]]
}
