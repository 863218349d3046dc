#compdef gpunames
# Commands and options come from its --help.

local -a choices
local end=${words[(i)--]}
if ((end < CURRENT)); then
    shift $end words
    ((CURRENT -= end))
    _normal
    return
fi
case ${words[CURRENT - 1]} in
--format) choices=(chrome sqlite csv) ;;
--state) choices=(live leaked destroyed unknown) ;;
--severity) choices=(verbose info warning error) ;;
--fail-on)
    compset -P '*,'
    choices=(leaks live errors unnamed growth refused)
    ;;
--by) choices=(name kind caller) ;;
--at) choices=(peak end) ;;
*)
    if ((CURRENT == 2)); then
        choices=(${(f)"$(${~words[1]} --help | sed -n 's/^  \([a-z]*\)  */\1:/p')"})
    elif [[ ${words[CURRENT]} == -* ]]; then
        choices=(${(f)"$(${~words[1]} help ${words[2]} 2>/dev/null |
            sed -n 's/^  .\{0,4\}\(--[a-z-]*\) [A-Z]* */\1:/p')"})
    fi
    ;;
esac
if (($#choices)); then
    _describe gpunames choices
else
    _files
fi
