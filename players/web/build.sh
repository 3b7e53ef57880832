#!/usr/bin/env bash
# Usage: players/web/build.sh [FOLDER]
# Write the player for a static server to web/, and its npm package beside that, in FOLDER or in dist/.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../scripts/common.sh"

(($# <= 1)) || die "build.sh takes one folder"
output=$(realpath --canonicalize-missing -- "${1:-$root/dist}")
package=$build/wasm/package

"$root/players/web/install-tools.sh"
"$root/players/web/wasm/build.sh"

cd -- "$root/players/web"
rm -rf -- "$package"
node tools/package.js "$build/wasm" "$package" "$(penta_version)"
npx --no-install tsc --project tsconfig.types.json --outDir "$package/types"

mkdir -p -- "$output/web"
rsync --recursive --delete --exclude={/types,/package.json,/README.md} "$package/" "$output/web/"
tarball=$(cd -- "$package" && npm pack --loglevel=error --update-notifier=false --pack-destination="$output")
say "Wrote $output/web/ and $output/$tarball"
