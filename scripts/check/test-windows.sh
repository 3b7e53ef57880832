#!/usr/bin/env bash
# Usage: scripts/check/test-windows.sh [CONFIGURE_OPTION]...
# Make the zip for Windows, and check under Wine that its programs agree with the native ones. The last line is the
# count of tests.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

"$root/scripts/install-packages.sh" build windows wine
"$root/scripts/build/build.sh" --progress ffmpeg
zip=$("$root/scripts/package/windows.sh" "$@")

cross=$build/windows
work=$cross/test
rm -rf -- "$work"
mkdir -- "$work"
cd -- "$work"
unzip -q -- "$zip"
programs=$work/$(basename -- "$zip" .zip)
cp -- "$root"/tests/vectors/*.md5 .

# A Windows of our own, with no screen and none of the parts that Wine would offer to download. Its server stays up
# between the tests, as starting it takes longer than most of them.
export WINEPREFIX=$cross/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
unset DISPLAY WAYLAND_DISPLAY WINEPATH
mkdir -p -- "$WINEPREFIX"
trap 'wineserver --kill || true' EXIT
wineserver --persistent
wine wineboot --init >wineboot.log 2>&1 || die "Wine does not start: $(tail -n 5 wineboot.log)"

linux() {
    "$build/ffmpeg" -nostdin -y -v error -xerror "$@" </dev/null
}

windows() {
    wine "$programs/ffmpeg-penta.exe" -nostdin -y -v error -xerror "$@" </dev/null
}

# Windows has these itself; Wine has some others too, such as zlib1.dll.
needs_only_windows() { # PROGRAM
    local own='(advapi32|avicap32|bcrypt|crypt32|gdi32|kernel32|msvcrt|ncrypt|ole32|oleaut32|psapi|secur32|shell32'
    own+='|shlwapi|ucrtbase|user32|ws2_32|api-ms-win-.*)\.dll'
    x86_64-w64-mingw32-objdump --private-headers "$programs/$1" | sed -n 's/^\tDLL Name: //p' >imports &&
        [[ -s imports ]] && ! grep -vixE "$own" imports
}

# See the codec's Makefile. Without AVX-512, or with a lucky stack, running the code would not show the fault.
has_vector_code_without_aligned_moves() {
    find "$cross/libavcodec/penta" -name '*.o' -exec x86_64-w64-mingw32-objdump -d --no-show-raw-insn {} + >code.txt &&
        grep -q %ymm code.txt && grep -q %zmm code.txt &&
        ! grep -m 5 -E 'vmov(dqa|ap[sd]).*(\(.*%[yz]mm|%[yz]mm.*\()' code.txt
}

decodes_frozen() { # NAME [DECODER_OPTION]...
    cp -- "$root/tests/vectors/$1" . &&
        windows "${@:2}" -err_detect crccheck+explode -i "$1" -noautoscale -fps_mode passthrough -enc_time_base 1/1000 \
            -f framemd5 - | awk -F ', *' '!/^#/ { print $3, $5, $6 }' | cmp - "$1.md5"
}

encode() { # SYSTEM NAME [ENCODER_OPTION]...
    "$1" -i "$2.nut" -c:v penta "${@:3}" -bitexact "$2.$1.mkv"
}

# Windows has more threads than Linux, which must not matter either.
encodes_alike() { # NAME FILTERS [ENCODER_OPTION]...
    linux -f lavfi -i "testsrc2=size=208x144:duration=0.8,$2" -c:v rawvideo "$1.nut" &&
        encode linux "$1" "${@:3}" -threads 1 && encode windows "$1" "${@:3}" -threads 3 &&
        cmp "$1.linux.mkv" "$1.windows.mkv"
}

passes_alike() {
    encodes_alike passes null -preset veryfast -b:v 150k -pass 1 -passlogfile first &&
        encode linux passes -preset veryfast -b:v 150k -pass 1 -passlogfile 'from Linux' &&
        cmp first-0.log 'from Linux-0.log' && mv first-0.log 'première 試験-0.log' &&
        encodes_alike passes null -preset veryfast -b:v 150k -pass 2 -passlogfile 'première 試験'
}

probes() {
    cp -- "$root/tests/vectors/container.mp4" 'é 試.mp4' &&
        wine "$programs/ffprobe-penta.exe" -v error -show_entries stream=codec_name -of csv=p=0 'é 試.mp4' </dev/null |
        grep -q '^penta'
}

failures=() count=0
expect() { # NAME COMMAND...
    count=$((count + 1))
    "${@:2}" || { failures+=("$1") && echo "FAILED: $1"; }
}

# Wine reads file names by the locale.
export LC_ALL=C.UTF-8
for program in ffmpeg-penta.exe ffprobe-penta.exe; do
    expect "$program needs no other DLL" needs_only_windows "$program"
done
for file in LICENSE copyright ffmpeg/COPYING.LGPLv2.1 zlib.txt mingw-w64.txt; do
    expect "the zip has $file" test -s "$programs/licences/$file"
done
expect "threads" grep -qx '#define HAVE_W32THREADS 1' "$cross/config.h"
expect "vector code" has_vector_code_without_aligned_moves
expect "ffprobe" probes

say "Decoding the frozen streams"
for checksums in *.md5; do
    expect "frozen ${checksums%.md5}" decodes_frozen "${checksums%.md5}" -threads 3
done
expect "frozen all-tools.mkv without AVX-512" decodes_frozen all-tools.mkv -cpuflags -avx512-avx512icl

say "Encoding"
while read -ra row; do
    expect "encode ${row[0]}" encodes_alike "${row[@]}"
done <<'END'
medium      null
no-avx512   null                             -cpuflags -avx512-avx512icl
plain-c     scale=131:67                     -cpuflags 0 -preset veryfast
ultrafast   scale=640:360                    -preset ultrafast
slow        scale=131:67,format=yuv422p10le  -preset slow -frames:v 9
lossless    scale=131:67,format=gbrp         -penta-params lossless=1 -frames:v 5
average     null                             -preset veryfast -b:v 150k
buffer      null                             -preset veryfast -b:v 100k -maxrate 100k -bufsize 50k -tune zerolatency
END
expect "encode in two passes" passes_alike

echo "$((count - ${#failures[@]})) passed, ${#failures[@]} failed"
((${#failures[@]} == 0))
