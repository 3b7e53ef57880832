#!/usr/bin/env bash
# Usage: scripts/build/build.sh [--progress] [TARGET | VARIABLE=value]...
# Bring the build folder's set-up up to date, then run FFmpeg's make in it. With --progress or no argument, and unless
# V is set, make's output goes to build.log in that folder, and one line shows how far it is.

portable=yes
# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/build/progress.sh
source "$root/scripts/build/progress.sh"

jobs=${JOBS:-$(count_processors)}
[[ $jobs =~ ^[1-9][0-9]*$ ]] || die "JOBS must be a positive number, not '$jobs'"
progress=''
(($#)) || progress=yes
[[ ${1-} != --progress ]] || { progress=yes && shift; }

"$root/configure.sh" --refresh
lock_build
record_build_variables
link_relative "$root/chunks/penta-chunks" "$build/penta-chunks"

# The programs report both versions. FFmpeg would not notice that ours has changed.
extra_version=$(sed -n 's/^EXTRA_VERSION=\(..*\)/\1-/p' "$build/ffbuild/config.mak")penta-$(penta_version)
grep -qsF -- "-$extra_version\"" "$build/libavutil/ffversion.h" || rm -f -- "$build/.version"

# An outer make would pass on its command line, and FFmpeg's make would expand the file names in it.
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES DESTDIR
# FFmpeg would take the commit of a repository around its tree for its own version.
export GIT_CEILING_DIRECTORIES=$build
make=(make --no-print-directory --directory="$build" --jobs="$jobs" EXTRA_VERSION="$extra_version" "$@")
[[ $progress && -z ${V-} ]] || exec "${make[@]}" --keep-going

# Counting the steps takes as long as a small build, so it is done only when FFmpeg itself is to be compiled.
steps='(CC|X86ASM|AS|AR|LD)' total=0
if [[ ! $build/libavutil/cpu.o -nt $build/config.h ]]; then
    say "Compiling FFmpeg with Penta, which takes some minutes; the log is $build/build.log"
    total=$("${make[@]}" --dry-run 2>/dev/null | grep -cE "^printf \"$steps\\\\t" || true)
fi
with_progress Building "$build/build.log" "^$steps"$'\t' "$total" "${make[@]}" || die "the build failed"
# FFmpeg's own warnings are nothing that a user or a developer of Penta can act on.
grep -E 'penta/[^ ]*: warning: ' "$build/build.log" >&2 || true
