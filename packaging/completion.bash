# shellcheck shell=bash
# Completion for qsweep. Commands, options, models and parameters all come from the program's help.

# Each option on a line, with what it calls its value, if it takes one.
_qsweep_options() {
    awk '/^ +-/ {
        for (i = 1; $i ~ /^-/; i++) {
            name = $i
            value = !sub(/,$/, "", name) && !index($0, $i "  ") ? $(++i) : ""
            print name, value
        }
    }' <<<"$1"
}

_qsweep_commands() {
    "$1" --help | awk '/^  [a-z]/ { print $1 }'
}

_qsweep_parameters() {
    "$1" models "$2" | awk '$1 == "metric" { exit }
        listing && /^  [^ ]/ { print $1 "=" }
        $1 == "parameter" { listing = 1 }' | sed 's/<n>=$/1=/'
}

# Prints nothing where a file's name is wanted, which leaves it to the shell.
_qsweep_words() {
    local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} help value
    if ((COMP_CWORD == 1)); then
        _qsweep_commands "$program"
        echo help --help --version
        return
    elif [[ $command == help ]]; then
        _qsweep_commands "$program"
        return
    fi
    help=$("$program" "$command" --help)
    value=$(_qsweep_options "$help" | awk -v option="$previous" '$1 == option { print $2 }')
    if [[ $value == \{* ]]; then
        echo "${value//[\{,\}]/ }"
    elif [[ $value || $previous == = || $current == = ]]; then
        return
    elif [[ $current == -* ]]; then
        _qsweep_options "$help" | awk '/^--/ { print $1 }'
    elif [[ ${help%%$'\n'*} == *MODEL* ]] && ((COMP_CWORD == 2)); then
        "$program" models | awk '{ print $1 }'
    elif [[ ${help%%$'\n'*} == *"MODEL NAME=VALUE"* ]]; then
        _qsweep_parameters "$program" "${COMP_WORDS[2]}"
    fi
}

_qsweep() {
    local words
    words=$(_qsweep_words "${1/#\~/$HOME}" "$2" "$3" 2>/dev/null)
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
    if [[ ${COMPREPLY[0]:-} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
    return 0
}

complete -o default -F _qsweep qsweep
