#!/usr/bin/env bash
# Usage: scripts/build/demo.sh [FILE]
# Set everything up, encode FILE or a generated clip with Penta, decode it, and print size, PSNR and speed.

portable=yes
# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
export LC_ALL=C

(($# <= 1)) || die "the demo takes one file"
input=${1-}
[[ -z $input || (-f $input && -r $input) ]] || die "cannot read the file '$input'"

"$root/scripts/install-packages.sh" build
"$root/scripts/build/build.sh"

ffmpeg=("$build/ffmpeg" -nostdin -hide_banner -y)
output=$build/demo/demo.mkv
mkdir -p -- "$build/demo"
[[ ! $input -ef $output ]] || die "'$input' is where the demo writes its result; copy it elsewhere first"

# Every name has "file:" before it, so that FFmpeg takes none for a protocol or an option.
probe() { # FILE ENTRY [OPTION]...
    "$build/ffprobe" -v error -select_streams V:0 -show_entries "$2" -of default=nokey=1:noprint_wrappers=1 \
        "${@:3}" "file:$1"
}

# Run a command, and set seconds to the time that it took.
timed() { # COMMAND...
    local TIMEFORMAT=%R
    { seconds=$({ time "$@" >&3 2>&3; } 2>&1); } 3>&2
}

if [[ -z $input ]]; then
    input=$build/demo/source.y4m
    say "Generating a clip; make demo IN=file uses yours"
    "${ffmpeg[@]}" -v error -f lavfi -i testsrc2=size=640x360:rate=30:duration=2 -pix_fmt yuv420p "file:$input"
fi
[[ -n $(probe "$input" stream=index) ]] || die "FFmpeg finds no video in '$input'"

say "Encoding $input with -c:v penta"
timed "${ffmpeg[@]}" -v warning -stats -i "file:$input" -map 0:V:0 -fps_mode passthrough -enc_time_base filter \
    -c:v penta "file:$output" || die "the encode failed"
encode_seconds=$seconds

say "Decoding"
timed "${ffmpeg[@]}" -v error -xerror -i "file:$output" -enc_time_base demux -f null - || die "the decode failed"
decode_seconds=$seconds

say "Comparing with the source"
format=$(probe "$output" stream=pix_fmt)
# Frames are paired by number, as Matroska rounds their times to milliseconds.
psnr=$("${ffmpeg[@]}" -nostats -i "file:$output" -i "file:$input" -f null - -filter_complex \
    "[0:v]settb=1,setpts=N[coded];[1:V:0]settb=1,setpts=N,format=${format}[source];[coded][source]psnr" 2>&1 |
    sed -n 's/^\[Parsed_psnr.*\] PSNR \(.*\) min:.*/\1/p') || true
[[ -n $psnr ]] || die "the comparison failed"

frames=$(probe "$output" stream=nb_read_packets -count_packets)
printf '\nFile    %s\n' "$output"
printf 'Video   %sx%s %s, %s frames\n' "$(probe "$output" stream=width)" "$(probe "$output" stream=height)" \
    "$format" "$frames"
printf 'PSNR    %s (dB)\n' "$(sed -E 's/:([0-9]+\.[0-9]{2})[0-9]*/ \1/g; s/:inf/ inf/g' <<<"$psnr")"
awk -v bytes="$(wc -c <"$output")" -v seconds="$(probe "$output" format=duration)" -v frames="$frames" \
    -v encode="$encode_seconds" -v decode="$decode_seconds" 'BEGIN {
        rate = seconds + 0 > 0 ? sprintf(", %.0f kbit/s", bytes * 8 / 1000 / seconds) : ""
        printf "Size    %.0f bytes%s\n", bytes, rate
        printf "Encode  %.1f frames/s\n", frames / encode
        printf "Decode  %.1f frames/s\n", frames / decode
    }'
[[ ! -x $build/ffplay ]] || printf 'Play    %q %q\n' "$build/ffplay" "$output"
