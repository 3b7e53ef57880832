# shellcheck shell=bash
# Sourced by every script: where things are, and how to report.
#
# The scripts that a plain build runs set portable=yes first. They, and what they use of this file, keep to what macOS
# has: bash 3.2 and BSD tools. Every other script needs bash 4.4 and GNU tools, and stops here without them.

set -euo pipefail

root=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)

# A relative BUILD counts from the top of the repository.
build=${BUILD:-build}
[[ $build == /* ]] || build=$root/$build
state=$build/.penta

penta_version() {
    cat -- "$root/VERSION"
}

say() {
    printf '==> %s\n' "$*" >&2
}

die() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

have() {
    command -v -- "$1" >/dev/null
}

require_gnu_system() {
    local tool
    ((bash_version >= 404)) || die "${0##*/} needs bash 4.4 or later, and this is $BASH_VERSION; put a newer one on the PATH"
    for tool in "flock util-linux" "nproc GNU coreutils"; do
        have "${tool%% *}" || die "${0##*/} needs ${tool%% *}, which is missing; it is part of ${tool#* }"
    done
}

bash_version=$((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1]))
[[ ${portable-} == yes ]] || require_gnu_system
# Until 4.4, an empty array counted as unset.
((bash_version >= 404)) || set +u

count_processors() {
    nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null ||
        die "nproc is missing, so the number of processors is not known; give it as JOBS=n"
}

# Print the SHA-256 of the standard input.
sha256() {
    if have sha256sum; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

# Make a symbolic link that still holds when the repository is moved or copied with its build folder.
link_relative() { # TARGET LINK
    local folder up=''
    folder=$(cd -- "$(dirname -- "$2")" && pwd -P)
    until [[ $1 == "${folder%/}"/* ]]; do
        folder=$(dirname -- "$folder") up+=../
    done
    ln -sfn -- "$up${1#"${folder%/}"/}" "$2"
}

# Print each argument with a NUL after it, and nothing when there is none.
print_list() {
    (($# == 0)) || printf '%s\0' "$@"
}

# Whether FFmpeg's configure turned this on, as GPL or LIBOPUS.
configured() { # FEATURE
    grep -qx "CONFIG_$1=yes" "$build/ffbuild/config.mak"
}

# List, as print_list does, the options that give another build the same FFmpeg as this one.
ffmpeg_source_options() {
    [[ ! -e $state/arguments ]] || grep -zE -- '^--ffmpeg-(source|version)=' "$state/arguments" || true
}

# Its src/ is overwritten and its objects are deleted, so the build folder must be one that these scripts made.
claim_build_folder() {
    [[ -d $state || ! -e $build || (-d $build && -z $(ls -A -- "$build")) ]] ||
        die "$build exists and is not a Penta build folder; choose another BUILD"
    mkdir -p -- "$state"
}

# Lock the file that is open as descriptor 9. The lock stays with the descriptor after the locking program has ended.
take_lock() { # [--nonblock]
    if have flock; then
        flock "$@" 9
    else
        perl -MFcntl=:flock -e 'exit !flock(STDIN, LOCK_EX | (@ARGV ? LOCK_NB : 0))' -- "$@" <&9
    fi
}

# Wait until no other set-up or build uses the build folder, and keep it until this process ends.
lock_build() {
    exec 9<>"$state/lock"
    take_lock --nonblock && return
    say "Waiting for another build in $build"
    take_lock
}

# These decide which tools and libraries a build finds, and sudo changes or drops them.
build_variables=(PATH HOME XDG_CACHE_HOME CCACHE_DIR PKG_CONFIG_PATH PKG_CONFIG_LIBDIR LD_LIBRARY_PATH)

record_build_variables() {
    local name
    for name in "${build_variables[@]}"; do
        print_list ${!name:+"$name=${!name}"}
    done >"$state/environment"
}

# When root works in a user's build folder, start this script again as that user and with the variables of the last
# build, so that nothing is configured anew and no file there becomes root's.
become_builder() { # SCRIPT_ARGUMENT...
    local uid gid account switch variables=("PATH=$PATH")
    ((EUID == 0)) || return 0
    if [[ -e $build ]]; then
        read -r uid gid < <(stat --dereference --format='%u %g' -- "$build")
    else
        read -r uid gid < <(stat --format='%u %g' -- "$root")
        [[ $uid == "${SUDO_UID-}" ]] || return 0
    fi
    ((uid != 0)) || return 0
    if account=$(getent passwd "$uid"); then
        switch=(setpriv --reuid="$uid" --regid="$(cut -d: -f4 <<<"$account")" --init-groups)
        variables+=("HOME=$(cut -d: -f6 <<<"$account")")
    else
        switch=(setpriv --reuid="$uid" --regid="$gid" --clear-groups)
    fi
    [[ ! -s $state/environment ]] || mapfile -d '' variables < <("${switch[@]}" cat -- "$state/environment")
    exec "${switch[@]}" env --unset=TMPDIR "${build_variables[@]/#/--unset=}" "${variables[@]}" bash -- "$0" "$@"
}
