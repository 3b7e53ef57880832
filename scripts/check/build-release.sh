#!/usr/bin/env bash
# Usage: scripts/check/build-release.sh [--check]
# Build the last release from git history, with its own scripts, and print the path of its ffmpeg.
# With --check, only tell by the exit status whether this checkout has that commit.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

last_release=9dbef3995c0cf47caa95367b82875bae82184cad

# Git is asked only about a repository of this very folder, not about one that it was unpacked in.
require_history() {
    local wanted="the last release is built from commit ${last_release:0:7}" shallow
    [[ -e $root/.git ]] || die "$wanted, but $root is not a git checkout"
    have git || die "$wanted, but git is missing"
    shallow=$(git -C "$root" rev-parse --is-shallow-repository) || die "$wanted, but git cannot read $root"
    git -C "$root" cat-file -e "$last_release^{commit}" 2>/dev/null && return
    [[ $shallow == false ]] || die "$wanted, which this shallow clone lacks; run 'git fetch --unshallow'"
    die "$wanted, which is not in this repository's history"
}

[[ $# == 0 || $* == --check ]] || die "build-release.sh takes only --check"
require_history
(($# == 0)) || exit 0

"$root/configure.sh" --refresh >&2
tree=$build/release-${last_release:0:7}
if [[ ! -d $tree ]]; then
    say "Building the last release, ${last_release:0:7}, in $tree"
    rm -rf -- "$tree.part"
    mkdir -- "$tree.part"
    git -C "$root" archive "$last_release" | tar --extract --no-same-owner --directory="$tree.part"
    mv -- "$tree.part" "$tree"
fi

# The same FFmpeg as this build has, so that only Penta differs.
options=(--minimal --disable-debug --enable-muxer=mpegts --enable-demuxer=mpegts)
mapfile -d '' -O "${#options[@]}" options < <(ffmpeg_source_options)
cd -- "$tree"
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES
export BUILD=build
if ! { ./configure.sh "${options[@]}" && make; } >build.log 2>&1; then
    tail -n 20 build.log >&2
    die "the last release does not build; the log is $tree/build.log"
fi
printf '%s\n' "$tree/build/ffmpeg"
