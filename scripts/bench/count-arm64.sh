#!/usr/bin/env bash
# Usage: scripts/bench/count-arm64.sh FFMPEG_ARGUMENT...
# Count the instructions that the ffmpeg of make test-arm64 executes under qemu-user, with the C kernels and with NEON.
# A count is not a time. Logging is slow, so give it a few small frames.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

(($#)) || die "give ffmpeg's arguments, as in: -threads 1 -i clip.mkv -f null -"
[[ -x $build/arm64/ffmpeg ]] || die "there is no arm64 build; run make test-arm64 first"

# qemu lists each block of instructions as it translates it, and names its address each time that it runs it.
count() { # CPU_FLAGS FFMPEG_ARGUMENT...
    qemu-aarch64 -d in_asm,exec,nochain -D /dev/fd/3 "$build/arm64/ffmpeg" -nostdin -v error -cpuflags "$@" 3>&1 >/dev/null |
        awk -F/ '
            /^Trace/ { runs[$2]++; next }
            /^IN:/ { start = "" }
            /^0x/ {
                if (start == "") {
                    start = substr($0, 3, index($0, ":") - 3)
                    start = substr("0000000000000000", length(start) + 1) start
                    size[start] = 0
                }
                size[start]++
            }
            END { for (block in runs) total += runs[block] * size[block]; printf "%.0f\n", total }'
}

plain=$(count 0 "$@")
neon=$(count armv8+neon "$@")
((neon > 0)) || die "this qemu's log lists no instructions"
awk -v plain="$plain" -v neon="$neon" \
    'BEGIN { printf "C: %.1f million instructions\nNEON: %.1f million, %.2f of C\n", plain / 1e6, neon / 1e6, neon / plain }'
