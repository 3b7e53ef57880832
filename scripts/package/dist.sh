#!/usr/bin/env bash
# Usage: scripts/package/dist.sh [FOLDER]
# Write the source tarball to FOLDER, or to dist/. Its bytes depend only on the tracked files and the last commit's
# time. It has both in the file MANIFEST, the time on the first line, so that it can be made again from itself.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

(($# <= 1)) || die "dist.sh takes one folder"
become_builder "$@"
output=$(realpath --canonicalize-missing -- "${1:-$root/dist}")
name=penta-$(penta_version)
cd -- "$root"

work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT

# Git is asked only about a repository of this very folder, not about one that it was unpacked in.
if [[ -e .git ]]; then
    have git || die "git is missing, and only git knows which files are tracked"
    time=$(git log -1 --no-show-signature --format=%ct)
    git ls-files -z -- ':!MANIFEST' | tr '\0' '\n' | LC_ALL=C sort -u >"$work/files"
    [[ -z $(git --no-optional-locks status --porcelain --untracked-files=no) ]] ||
        say "The tarball includes changes that are not committed"
elif [[ -f MANIFEST ]]; then
    time=$(head -n 1 MANIFEST)
    tail -n +2 MANIFEST >"$work/files"
else
    die "$root is neither a git checkout nor an unpacked tarball, so its source files are not known"
fi
time=${SOURCE_DATE_EPOCH:-$time}
[[ $time =~ ^[0-9]+$ ]] || die "the time of the tarball must be a number of seconds, not '$time'"

mkdir -- "$work/$name"
xargs --delimiter='\n' cp --parents --no-dereference --preserve=mode --target-directory="$work/$name" -- \
    <"$work/files" || die "a tracked file is missing or cannot be read"
{ echo "$time" && cat -- "$work/files"; } >"$work/$name/MANIFEST"

unset TAR_OPTIONS GZIP
tar --create --directory="$work" --format=gnu --sort=name --mtime="@$time" --owner=0 --group=0 --numeric-owner \
    --mode=a=rX,u+w,a-s "$name" | gzip -9 --no-name >"$work/$name.tar.gz"
mkdir -p -- "$output"
mv -f -- "$work/$name.tar.gz" "$output/"
say "Wrote $output/$name.tar.gz"
