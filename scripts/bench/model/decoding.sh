#!/usr/bin/env bash
# Usage: [SIZE=1920x1080] [FRAMES=129] [CORES="2 4 8 16"] scripts/bench/model/decoding.sh [FILE [OPTION VALUE]...]
# Model the decoder's speed-up on many cores: it really runs, on simulated cores that do not compete for memory.
# A Penta file is decoded as it is. Any other, or a test pattern, is first encoded with the options.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../common.sh"
export LC_ALL=C

input=${1-}
size=${SIZE:-1920x1080}
frames=${FRAMES:-129}
read -ra cores <<<"${CORES:-2 4 8 16}"
[[ -z $input || (-f $input && -r $input) ]] || die "cannot read the file '$input'"
for count in "$frames" "${cores[@]}"; do
    [[ $count =~ ^[1-9][0-9]*$ ]] || die "FRAMES and CORES take positive numbers, not '$count'"
done

"$root/scripts/install-packages.sh" build
"$root/scripts/build/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/bench/model/model.mak \
    ffmpeg ffprobe model/decoding >&2

work=$(mktemp -d -- "$build/model/run.XXXXXX")
trap 'rm -rf -- "$work"' EXIT
source=(-f lavfi -i testsrc2=size=1920x1080)
codec=''
if [[ $input ]]; then
    source=(-i "file:$input")
    codec=$("$build/ffprobe" -v error -select_streams V:0 -show_entries stream=codec_name -of csv=p=0 "file:$input")
fi
if [[ $codec != penta* ]]; then
    options=()
    for ((i = 2; i < $#; i += 2)); do
        options+=("-${!i}" "${*:i+1:1}")
    done
    say "Encoding $frames frames at $size"
    input=$work/clip.mkv
    "$build/ffmpeg" -nostdin -v error "${source[@]}" -map 0:V:0 -frames:v "$frames" -fps_mode passthrough -s "$size" \
        -c:v penta "${options[@]}" "file:$input" || die "FFmpeg cannot encode that"
fi

simulate() { # THREADS [OPTION VALUE]...
    "$build/model/decoding" "file:$input" threads "$@"
}

alone=$(simulate 1)
printf '| Cores | Modelled speed-up | Of a seek | With low_delay | Of a seek |\n|--:|--:|--:|--:|--:|\n'
for count in "${cores[@]}"; do
    usual=$(simulate "$count")
    low_delay=$(simulate "$count" flags low_delay)
    awk '{ printf "| %d | %.1fx | %.1fx | %.1fx | %.1fx |\n", $1, $2 / $4, $3 / $5, $2 / $6, $3 / $7 }' \
        <<<"$count $alone $usual $low_delay"
done
