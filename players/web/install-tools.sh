#!/usr/bin/env bash
# Usage: players/web/install-tools.sh
# Install the npm packages of package-lock.json into players/web/node_modules/, unless they are there.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../../scripts/common.sh"

have npm || die "npm is missing; scripts/install-packages.sh web installs it"
cd -- "$root/players/web"
cmp --silent package-lock.json node_modules/.installed-lock && exit
say "Installing the web player's npm packages"
npm ci --loglevel=error >&2
cp package-lock.json node_modules/.installed-lock
