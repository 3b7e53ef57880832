#!/usr/bin/env bash
# Usage: scripts/bench/model/model.sh [FILE [OPTION VALUE]...]
# Model the encoder's speed-up on many cores: time every task of one real encode of FILE, or of a generated clip, then
# run the real scheduler and lookahead on a simulated machine with those times. The options are the encoder's, without
# their dash. SIZE, FRAMES and CORES in the environment replace the defaults below.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../common.sh"
export LC_ALL=C

input=${1-}
size=${SIZE:-1920x1080}
frames=${FRAMES:-257}
read -ra cores <<<"${CORES:-2 4 8 16 32 64}"
[[ -z $input || (-f $input && -r $input) ]] || die "cannot read the file '$input'"
[[ $size =~ ^[1-9][0-9]*x[1-9][0-9]*$ ]] || die "SIZE must be like 1920x1080, not '$size'"
for count in "$frames" "${cores[@]}"; do
    [[ $count =~ ^[1-9][0-9]*$ ]] || die "FRAMES and CORES take positive numbers, not '$count'"
done

"$root/scripts/install-packages.sh" build
"$root/scripts/build/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/bench/model/model.mak \
    ffmpeg model/schedule >&2

work=$(mktemp -d -- "$build/model/run.XXXXXX")
trap 'rm -rf -- "$work"' EXIT
source=(-f lavfi -i "testsrc2=size=$size")
[[ -z $input ]] || source=(-i "file:$input")
"$build/ffmpeg" -nostdin -v error "${source[@]}" -map 0:V:0 -frames:v "$frames" -fps_mode passthrough -s "$size" \
    -pix_fmt yuv420p -f rawvideo "file:$work/clip" || die "FFmpeg cannot read video from '$input'"

options=("${@:2}")
simulate() { # MODE THREADS
    "$build/model/schedule" "$1" "$work/times" "$size" "$frames" "${options[@]}" threads "$2" <"$work/clip"
}

print_row() { # CORES SECONDS
    awk -v cores="$1" -v seconds="$2" -v alone="$alone" -v frames="$frames" \
        'BEGIN { printf "| %d | %.2f | %.1f | %.2fx |\n", cores, seconds, frames / seconds, alone / seconds }'
}

say "Timing the tasks of $frames frames at $size on one core"
alone=$(simulate record 1)
printf '| Cores | Seconds | Frames/s | Modelled speed-up |\n|--:|--:|--:|--:|\n'
print_row 1 "$alone"
for count in "${cores[@]}"; do
    seconds=$(simulate replay "$count")
    print_row "$count" "$seconds"
done
