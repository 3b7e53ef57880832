#!/usr/bin/env bash
# Usage: scripts/install-packages.sh GROUP...
# Install what is missing from these groups of Debian packages. No package is ever removed.

portable=yes
# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/common.sh"
# shellcheck source=scripts/build/libraries.sh
source "$root/scripts/build/libraries.sh"
# shellcheck source=scripts/build/progress.sh
source "$root/scripts/build/progress.sh"

player_headers='libgstreamer-plugins-base1.0-dev libvlccore-dev'

# A group's name, then its packages; a group may have several lines. LLVM is in the release's own version.
groups="
build     gcc libc6-dev make nasm pkgconf patch patchelf rsync xz-utils curl ca-certificates
build     zlib1g-dev libsdl2-dev $(library_packages | xargs)
test      check python3 parallel openssh-client libnss-wrapper
lint      clang-format clang-tidy shellcheck flake8 mypy python3-numpy npm $player_headers
ci        ccache clang-format-19
bench     python3 x264 x265 svt-av1 dav1d
deb       dpkg-dev
sanitize  clang libclang-rt-dev llvm g++
players   $player_headers
test-players  python3 python3-gi gir1.2-gst-plugins-base-1.0 vlc-bin vlc-plugin-base
test-players  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-libav
wasm      emscripten
web       emscripten npm
test-web  chromium
arm64     gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
windows   gcc-mingw-w64-x86-64-win32 libz-mingw-w64-dev zip
wine      wine wine64 unzip
"

is_installed() { # PACKAGE
    local status
    # On some releases pkgconf would take the place of pkg-config, which serves as well.
    [[ $1 != pkgconf ]] || ! have pkg-config || return 0
    # Node's own packages bring npm, and conflict with Debian's.
    [[ $1 != npm ]] || ! have npm || return 0
    # shellcheck disable=SC2016 # dpkg fills in the field
    status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null || true)
    grep -qx installed <<<"$status"
}

# shellcheck disable=SC2317 # called through with_progress
install_missing() {
    # After an interrupted installation, apt refuses to work until dpkg has finished it.
    "${as_root[@]}" dpkg --force-confold --configure --pending || true
    # One unreachable third-party source fails the update, but need not stop the installation.
    "${as_root[@]}" apt-get -qq update || true
    "${as_root[@]}" apt-get -q -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 -o Dpkg::Options::=--force-confold \
        install --yes --no-remove --no-install-recommends "${missing[@]}"
} </dev/null

names=$(awk 'NF && !seen[$1]++ { print $1 }' <<<"$groups" | xargs)
(($#)) || die "name at least one of the groups: $names"
wanted=()
for group; do
    count=${#wanted[@]}
    while read -ra row; do
        [[ ${row[0]-} != "$group" ]] || wanted+=("${row[@]:1}")
    done <<<"$groups"
    ((${#wanted[@]} > count)) || die "unknown group '$group'; the groups are: $names"
done

if ! have dpkg-query || ! have apt-get; then
    say "This system has no apt; assuming that it has the equivalents of: ${wanted[*]}"
    exit
fi

missing=()
for package in "${wanted[@]}"; do
    [[ " ${missing[*]} " == *" $package "* ]] || is_installed "$package" || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive LC_ALL=C)
if [[ $(id -u) != 0 ]]; then
    say "Root is needed to install: ${missing[*]}"
    if ! have sudo || ! { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }; then
        die "run this as root, then try again:
    apt-get update && apt-get install --no-remove --no-install-recommends ${missing[*]}"
    fi
    as_root=(sudo "${as_root[@]}")
fi

say "Installing ${missing[*]}"
log=$(mktemp "${TMPDIR:-/tmp}/penta-packages.XXXXXX")
with_progress "Running apt" "$log" '^(Get:|Unpacking |Setting up )' 0 install_missing ||
    die "apt could not install ${missing[*]}"
# apt keeps a log of its own.
rm -f -- "$log"
