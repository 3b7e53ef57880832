#!/usr/bin/env bash
# Usage: scripts/train/contexts.sh FOLDER [OUTPUT]
# Train the contexts' initial states on every file in a folder, and rewrite the codec's table, or OUTPUT.
# The streams must come from the codec as it is now: a new table changes the format.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ -d ${1-} ]] || die "'${1-}' is not a folder; use make train-contexts STREAMS=folder"
output=${2:-$root/libavcodec/penta/bitstream/initial_states.c}

shopt -s nullglob
streams=()
for file in "$1"/*; do
    [[ ! -f $file ]] || streams+=("$file")
done
((${#streams[@]})) || die "there is no file in '$1'"

"$root/scripts/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/train/contexts.mak train/contexts
table=$("$build/train/contexts" "${streams[@]}")
printf '%s\n' "$table" >"$output"
say "Wrote $output"
