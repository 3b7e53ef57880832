#!/usr/bin/env bash
# Usage: scripts/vectors/add.sh
# Make the streams of generate.c that tests/vectors lacks, and the checksums of any stream that has none.
# Nothing that exists is changed. Then report how much of the decoder the streams reach.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/check/instrument.sh
source "$root/scripts/check/instrument.sh"
# shellcheck source=tests/fate/commands.sh
source "$root/tests/fate/commands.sh"

ffmpeg() {
    "$build/ffmpeg" -nostdin -v error "$@"
}

"$root/scripts/install-packages.sh" build test sanitize
"$root/scripts/build/build.sh" --file=Makefile --file=src/libavcodec/penta/../../scripts/vectors/vectors.mak \
    ffmpeg vectors/generate
cd -- "$root/tests/vectors"
"$build/vectors/generate"
for container in mp4 mov nut ts; do
    [[ -e container.$container ]] || ffmpeg -i yuv420p.mkv -frames:v 9 -c copy -bitexact "container.$container"
done
for stream in *.{mkv,mp4,mov,nut,ts}; do
    [[ ! -e $stream.md5 ]] || continue
    checksums=$(penta_vector_checksums "$stream")
    printf '%s\n' "$checksums" >"$stream.md5"
    say "Added $stream"
done

build_instrumented coverage tests/codec/test_vectors
cd -- "$build/coverage"
start_coverage
CK_FORK=no CK_RUN_CASE=decoding tests/codec/test_vectors
report_coverage 0 tests/codec/test_vectors
