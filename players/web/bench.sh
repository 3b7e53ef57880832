#!/usr/bin/env bash
# Usage: players/web/bench.sh PENTA_FILE [OTHER_FILE]
# Build the web player and measure it in headless Chromium. With one file: the frames dropped, and the download.
# With two: the time to decode the first on one thread, against native decoding of each.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../scripts/common.sh"

(($# == 1 || $# == 2)) || die "name a Penta file, and perhaps another file to compare with"
for file; do
    [[ -f $file ]] || die "there is no file '$file'"
done
"$root/scripts/install-packages.sh" build web test-web
"$root/scripts/build/build.sh" ffmpeg
"$root/players/web/build.sh" "$build/wasm/dist"
FFMPEG=$build/ffmpeg exec node "$root/players/web/tools/bench.js" "$build/wasm/dist/web" "$@"
