# shellcheck shell=bash
# Sourced by every script: where things are, and how to report.

set -euo pipefail

root=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)

# A relative BUILD counts from the top of the repository.
build=${BUILD:-build}
[[ $build == /* ]] || build=$root/$build
state=$build/.penta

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

# Wait until no other set-up or build uses the build folder, and keep it until this process ends.
lock_build() {
    exec 9>"$state/lock"
    flock --nonblock 9 && return
    say "Waiting for another build in $build"
    flock 9
}
