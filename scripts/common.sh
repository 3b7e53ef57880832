# shellcheck shell=bash
# Sourced by every script: where things are, and how to report.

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

# Print each argument with a NUL after it, and nothing when there is none.
print_list() {
    (($# == 0)) || printf '%s\0' "$@"
}

# List, as print_list does, the options that give another build the same FFmpeg as this one.
ffmpeg_source_options() {
    [[ ! -e $state/arguments ]] || grep -zE -- '^--ffmpeg-(source|version)=' "$state/arguments" || true
}

# Wait until no other set-up or build uses the build folder, and keep it until this process ends.
lock_build() {
    exec 9>"$state/lock"
    flock --nonblock 9 && return
    say "Waiting for another build in $build"
    flock 9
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
