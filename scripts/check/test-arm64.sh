#!/usr/bin/env bash
# Usage: scripts/check/test-arm64.sh
# Cross-compile a minimal build for arm64, and check under qemu-user that it agrees with the native one.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

"$root/scripts/install-packages.sh" build arm64
"$root/scripts/build/build.sh" ffmpeg tests/data/vsynth1.yuv tests/data/vsynth2.yuv

# The same FFmpeg as the native build has. Static linking spares qemu a sysroot.
cross=$build/arm64
options=(--minimal --enable-cross-compile --cross-prefix=aarch64-linux-gnu- --arch=aarch64 --target-os=linux
    --disable-debug --extra-ldflags=-static)
mapfile -d '' -O "${#options[@]}" options < <(ffmpeg_source_options)
BUILD=$cross "$root/configure.sh" "${options[@]}"
BUILD=$cross "$root/scripts/build/build.sh" ffmpeg checkasm

work=$cross/streams
mkdir -p -- "$work"
cd -- "$work"

native() {
    "$build/ffmpeg" -nostdin -y -v error -xerror "$@"
}

emulated() {
    qemu-aarch64 "$cross/ffmpeg" -nostdin -y -v error -xerror "$@"
}

checksums() { # PROGRAM FILE [OPTION]...
    "$1" -threads 2 -err_detect crccheck+explode -i "$2" -fps_mode passthrough "${@:3}" -f framemd5 - | grep '^0,'
}

same_checksums() { # NATIVE_FILE EMULATED_FILE [OPTION]...
    local expected actual
    expected=$(checksums native "$1" "${@:3}") && actual=$(checksums emulated "$2" "${@:3}") &&
        [[ $actual == "$expected" ]]
}

passed=0 failed=0
check() { # NAME COMMAND...
    if "${@:2}"; then
        echo "ok      $1"
        passed=$((passed + 1))
    else
        echo "FAILED: $1"
        failed=$((failed + 1))
    fi
}

# With hash=1 each decoder also compares its pictures with the encoder's.
decodes_alike() { # NAME CLIP FILTERS FRAMES [ENCODER_OPTION]...
    native -f rawvideo -s 352x288 -i "file:$build/tests/data/$2.yuv" -vf "$3" -frames:v "$4" -c:v rawvideo "$1.nut" &&
        encode native "$1" "${@:5}" && same_checksums "$1.native.mkv" "$1.native.mkv"
}

encode() { # PROGRAM NAME [ENCODER_OPTION]...
    "$1" -i "$2.nut" -c:v penta -threads 2 -penta-params hash=1 "${@:3}" "$2.$1.mkv"
}

round_trip() { # NAME [ENCODER_OPTION]...
    encode emulated "$@" && same_checksums "$1.emulated.mkv" "$1.emulated.mkv" &&
        same_checksums "$1.native.mkv" "$1.emulated.mkv" -c copy
}

is_frozen() { # FILE
    emulated -i "file:$1" -noautoscale -fps_mode passthrough -f framemd5 - | awk '!/^#/ { print $NF }' |
        cmp --silent - <(awk '{ print $NF }' "$1.md5")
}

# checkasm also succeeds when it finds nothing to compare.
neon_equals_c() {
    qemu-aarch64 "$cross/tests/checkasm/checkasm" --test=penta 2>&1 | tee checkasm.log && grep -q '^NEON:' checkasm.log
}

check "NEON kernels" neon_equals_c

for stream in "$root"/tests/vectors/*.mkv; do
    check "frozen ${stream##*/}" is_frozen "$stream"
done

# These follow tests/fate/penta.mak, and add the other chroma formats and depths.
while read -ra row; do
    check "decode ${row[0]}" decodes_alike "${row[@]}"
done <<'END'
8bit           vsynth2  crop=208:144                           20  -crf 23 -g 17
10bit          vsynth2  crop=208:144,scale,format=yuv420p10le  20  -crf 23 -g 17
odd-size       vsynth2  scale=131:67                           20  -crf 23 -g 17
1x1            vsynth2  scale=1:1                              20  -crf 23 -g 17
noise          vsynth1  crop=208:144                           20  -crf 23 -g 17
cif            vsynth2  null                                   20  -crf 23 -g 17
qp             vsynth2  crop=208:144                           20  -qp 27
intra-only     vsynth2  crop=208:144                            3  -crf 23 -g 1
no-b-pictures  vsynth2  crop=208:144                           20  -crf 23 -bf 0
ultrafast      vsynth2  crop=208:144                           20  -crf 23 -preset ultrafast
slow           vsynth2  crop=208:144                            9  -crf 23 -preset slow
422-12bit      vsynth2  scale=131:67,format=yuv422p12le         9  -crf 23
rgb            vsynth2  scale=131:67,format=gbrp                9  -crf 23
grey           vsynth2  scale=131:67,format=gray                9  -crf 23
lossless       vsynth1  scale=131:67                            5  -penta-params hash=1:lossless=1
END
check "encode odd-size to the same bytes" round_trip odd-size -crf 23 -g 17

echo "$passed passed, $failed failed"
((failed == 0))
