# shellcheck shell=bash
# Completion for tapegraph. The words come from the command itself, so they are never stale.
_tapegraph() {
  local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} words=
  if ((COMP_CWORD == 1)); then
    words=$("$1" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\{1,\}\) .*/\1/p')
  elif [[ $word == -* ]]; then
    words=$("$1" "$command" --help 2>/dev/null | grep -E '^  -' | cut -c1-30 | grep -oE -- '--[a-z-]+')
  elif [[ $command == nodes || ${COMP_WORDS[COMP_CWORD - 1]} == --node ]]; then
    words=$("$1" nodes --json | sed -n 's/^      "type": "\(.*\)",$/\1/p')
  elif ((COMP_CWORD == 2)); then
    words=$("$1" machines --json | sed -n 's/^      "name": "\(.*\)",$/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _tapegraph tapegraph
