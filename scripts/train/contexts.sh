#!/usr/bin/env bash
# Usage: scripts/train/contexts.sh FOLDER [OUTPUT]
# Train the contexts' initial states on every file in a folder, and write the table to OUTPUT or the build folder.
# The codec's own table is part of the format: only the rows of a new tool may be copied into it.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ -d ${1-} ]] || die "'${1-}' is not a folder; use make train-contexts STREAMS=folder"
output=${2:-$build/train/initial_states.c}

shopt -s nullglob
streams=()
for file in "$1"/*; do
    [[ ! -f $file ]] || streams+=("$file")
done
((${#streams[@]})) || die "there is no file in '$1'"

"$root/scripts/build/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/train/contexts.mak train/contexts
table=$("$build/train/contexts" "${streams[@]}")
printf '%s\n' "$table" >"$output"
say "Wrote $output"
