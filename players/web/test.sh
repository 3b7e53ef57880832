#!/usr/bin/env bash
# Usage: players/web/test.sh [PATTERN]
# Build the web player, and test it in headless Chromium: all tests, or those whose names match.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../scripts/common.sh"

"$root/scripts/build/build.sh" ffmpeg
"$root/players/web/build.sh" "$build/wasm/dist"
FFMPEG=$build/ffmpeg exec node "$root/players/web/test/run.js" "$build/wasm/dist/web" "$@"
