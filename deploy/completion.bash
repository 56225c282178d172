# shellcheck shell=bash
# Completes commands, options, sweep keys and their choices. It reads them from the program's own
# help, so it never falls behind.

# The words that are listed as "A, B or C" under an entry of the help on standard input.
_wavesweep_choices() {
    grep -A1 -e "^  $1 " | sed -n '2{s/;.*//; s/ (.*//; s/ or FILE.py//; /^ *\(a\|text\|numbers\)\( \|$\)/d; s/,\| or / /g; p}'
}

# Only a built-in model is asked for its keys, since asking a file would run it.
_wavesweep_keys() {
    local model=link
    [[ $COMP_LINE =~ model=([a-z0-9]+)( |$) ]] && model=${BASH_REMATCH[1]}
    "$1" models "$model" 2>/dev/null
    "$1" models | sed -n '/^keys/,$p'
}

_wavesweep_words() {
    local program=$1 command=${COMP_WORDS[1]} word=$2 before=$3
    local first_words='s/^  \([a-z][a-z0-9_-]*\) .*/\1/p'
    if ((COMP_CWORD == 1)); then
        "$program" --help | sed -n "$first_words"
    elif [[ $command == models || $word == model=* ]]; then
        "$program" models | sed -n "/^keys/q; $first_words"
    elif [[ $word == -* ]]; then
        "$program" "$command" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\) .*/\1/p'
    elif [[ $before == --* ]]; then
        "$program" "$command" --help 2>/dev/null | _wavesweep_choices "$before"
    elif [[ $command =~ ^(run|submit|replay|calibrate)$ && $word == *=* ]]; then
        _wavesweep_keys "$program" | _wavesweep_choices "${word%%=*}"
    elif [[ $command =~ ^(run|submit|replay|calibrate)$ ]]; then
        _wavesweep_keys "$program" | sed -n "${first_words%/p}=/p"
    fi
}

_wavesweep() {
    local line=${COMP_LINE:0:COMP_POINT} # bash splits its own words at '='
    local word=${line##* }
    mapfile -t COMPREPLY < <(compgen -W "$(_wavesweep_words "$1" "$word" "$3")" -- "${word##*=}")
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$word")
    fi
    return 0
}

complete -o default -F _wavesweep wavesweep
