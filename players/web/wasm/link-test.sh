#!/usr/bin/env bash
# Usage: link-test.sh NM SYMBOL_LIST ARGUMENT...
# Stands in for the linker in the hundred tests of FFmpeg's configure, for each of which emcc would take over a second.
# A test passes if all that its object needs is in the list of the C library's symbols.

set -euo pipefail
nm=$1 symbols=$2 output='' object=''
shift 2
while (($#)); do
    case $1 in
    -o) output=$2 && shift ;;
    *.o) object=$1 ;;
    -lm) ;;
    -l*) exit 1 ;;
    esac
    shift
done
[[ $output && $object ]] || exit 1

needed=$("$nm" --undefined-only --just-symbol-name "$object")
if [[ $needed ]] && grep --invert-match --line-regexp --fixed-strings --file="$symbols" <<<"$needed"; then
    exit 1
fi
cp -- "$object" "$output"
