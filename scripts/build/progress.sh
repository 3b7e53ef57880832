# shellcheck shell=bash
# Sourced after common.sh: run a long and talkative command behind one line of progress.

# Count the lines of input that match PATTERN. A terminal's line is redrawn; anywhere else it grows by tenths.
show_progress() { # LABEL PATTERN TOTAL
    local line steps=0 percent=0 shown=0
    while IFS= read -r line; do
        [[ $line =~ $2 ]] || continue
        steps=$((steps + 1))
        (($3 == 0)) || percent=$((steps < $3 ? 100 * steps / $3 : 99))
        if [[ -t 2 ]] && (($3)); then
            printf '\r==> %s: %d%%' "$1" "$percent"
        elif [[ -t 2 ]]; then
            printf '\r==> %s: step %d' "$1" "$steps"
        elif ((steps == 1)); then
            printf '==> %s:' "$1"
        elif ((percent / 10 > shown)); then
            shown=$((percent / 10))
            printf ' %d0%%' "$shown"
        fi
    done >&2
    return $((steps == 0))
}

# All that the command prints goes to LOG, whose end is shown if it fails. A step is a line that matches PATTERN, and
# TOTAL is how many to expect, or 0 if that is not known. A command that takes no step and succeeds shows nothing.
with_progress() { # LABEL LOG PATTERN TOTAL COMMAND...
    local label=$1 log=$2 pattern=$3 total=$4 statuses outcome='done'
    shift 4
    "$@" 2>&1 | tee -- "$log" | LC_ALL=C show_progress "$label" "$pattern" "$total" && statuses=(0 0 0) ||
        statuses=("${PIPESTATUS[@]}")
    ((statuses[0] == 0)) || outcome=failed
    if ((statuses[2] == 0)); then
        [[ ! -t 2 ]] || printf '\r\033[K==> %s:' "$label" >&2
        echo " $outcome" >&2
    fi
    if ((statuses[0])); then
        say "The end of $log:"
        tail -n 40 -- "$log" >&2
    fi
    return "${statuses[0]}"
}
