#!/usr/bin/env bash
# Usage: scripts/train/secondary.sh FOLDER [OUTPUT]
# Train the secondary transforms on every picture in a folder, and write the table to OUTPUT or the build folder.
# The codec's own table is part of the format. The blocks are those that the present encoder chooses with it.
# Needs python3-numpy. The codec's table comes from 58 photographs in the Debian packages mate-backgrounds,
# opencv-doc and python3-skimage, with the records of successive runs taken together.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ -d ${1-} ]] || die "'${1-}' is not a folder; give one that holds photographs"
output=${2:-$build/train/secondary_matrices.c}

"$root/scripts/build/build.sh"
"$root/scripts/build/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/train/secondary.mak train/residuals
work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT

# Each picture is coded in three poses, each at its own quality. Scaling down hides the artefacts of a JPEG.
fit=scale=512:384:force_original_aspect_ratio=increase:flags=lanczos,crop=512:384
for pose in 13:null 18:transpose 24:hflip,rotate=0.1; do
    for picture in "$1"/*; do
        "$build/ffmpeg" -nostdin -v error -i "file:$picture" -frames 1 -vf "${pose#*:},$fit" -pix_fmt gray -f rawvideo -
    done | "$build/train/residuals" "${pose%%:*}" >>"$work/records"
done
"$root/scripts/train/secondary.py" "$work/records" >"$work/table"
cat -- "$work/table" >"$output"
say "Wrote $output"
