# bash completion for gpunames. Commands and options come from its --help.
_gpunames() {
    local word=${COMP_WORDS[COMP_CWORD]} choices= i
    COMPREPLY=()
    for ((i = 2; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i]} == -- ]] || continue
        ((i + 1 == COMP_CWORD)) && mapfile -t COMPREPLY < <(compgen -c -- "$word")
        return 0
    done
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    --format) choices="chrome sqlite csv" ;;
    --state) choices="live leaked destroyed unknown" ;;
    --severity) choices="verbose info warning error" ;;
    --fail-on)
        mapfile -t COMPREPLY < <(compgen -P "${word%"${word##*,}"}" \
            -W "leaks live errors unnamed growth refused" -- "${word##*,}")
        return 0
        ;;
    --by) choices="name kind caller" ;;
    --at) choices="peak end" ;;
    *)
        if ((COMP_CWORD == 1)); then
            choices=$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
        elif [[ $word == -* ]]; then
            choices=$("$1" help "${COMP_WORDS[1]}" 2>/dev/null |
                sed -n 's/^  .\{0,4\}\(--[a-z-]*\).*/\1/p')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _gpunames gpunames
