#!/usr/bin/env bash
# Usage: scripts/build/build.sh [TARGET | VARIABLE=value]...
# Bring the build folder's set-up up to date, then run FFmpeg's make in it.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

jobs=${JOBS:-$(nproc)}
[[ $jobs =~ ^[1-9][0-9]*$ ]] || die "JOBS must be a positive number, not '$jobs'"

"$root/configure.sh" --refresh
lock_build
[[ -e $build/libavcodec/libavcodec.a || $# -gt 0 ]] ||
    say "Building FFmpeg with Penta; the first time takes some minutes"

record_build_variables
ln -sfnr -- "$root/chunks/penta-chunks" "$build/penta-chunks"

# The programs report both versions. FFmpeg would not notice that ours has changed.
extra_version=$(sed -n 's/^EXTRA_VERSION=\(..*\)/\1-/p' "$build/ffbuild/config.mak")penta-$(penta_version)
grep -qsF -- "-$extra_version\"" "$build/libavutil/ffversion.h" || rm -f -- "$build/.version"

# An outer make would pass on its command line, and FFmpeg's make would expand the file names in it.
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES DESTDIR
# FFmpeg would take the commit of a repository around its tree for its own version.
export GIT_CEILING_DIRECTORIES=$build
exec make --no-print-directory --directory="$build" --jobs="$jobs" --keep-going EXTRA_VERSION="$extra_version" "$@"
