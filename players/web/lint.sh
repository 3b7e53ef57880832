#!/usr/bin/env bash
# Usage: players/web/lint.sh [--format]
# Check the web player's formatting, types and rules. With --format, format it instead.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../scripts/common.sh"

"$root/players/web/install-tools.sh"
cd -- "$root/players/web"
PATH=$PWD/node_modules/.bin:$PATH
formatted=(src test tools wasm/host.js eslint.config.js)

[[ ${1-} != --format ]] || exec prettier --log-level=warn --write "${formatted[@]}"
status=0
prettier --log-level=warn --check "${formatted[@]}" || status=1
tsc || status=1
eslint --max-warnings=0 . || status=1
exit "$status"
