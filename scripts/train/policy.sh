#!/usr/bin/env bash
# Usage: scripts/train/policy.sh FOLDER [OUTPUT]
# Fit the networks that prune the search to every clip in a folder, and rewrite the encoder's table, or OUTPUT.
# The format does not change. Needs python3-numpy, and about 50 MB of temporary space for each clip.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ -d ${1-} ]] || die "'${1-}' is not a folder; give one that holds video clips"
output=${2:-$root/libavcodec/penta/enc/search/prune/network_weights.c}

"$root/scripts/build/build.sh"
"$root/scripts/build/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/train/policy.mak train/ffmpeg
work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT

# Trying every split is slow, so each clip gives a crop of one pyramid, and one more keyframe, at qualities of their own.
count=0
for clip in "$1"/*; do
    for frames in 33 1; do
        count=$((count + 1))
        "$build/train/ffmpeg" -nostdin -v error -i "file:$clip" -an -frames:v "$frames" -pix_fmt yuv420p \
            -vf "crop='min(iw,256)':'min(ih,256)'" -c:v penta -threads 1 -preset slow -tune psnr -penta-params screen=0 \
            -crf $((count * 7 % 17 + (frames > 1 ? 22 : 12))) -f null - >"$work/$count.records"
    done
done
"$root/scripts/train/policy.py" "$work"/*.records >"$work/table"
cat -- "$work/table" >"$output"
say "Wrote $output; run make format"
