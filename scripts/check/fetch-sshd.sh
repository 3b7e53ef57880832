#!/usr/bin/env bash
# Print the path of an sshd for the tests: the system's, or else one unpacked from Debian's packages into the cache.
# Installing the package would start a server and enable it for every boot.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

PATH=$PATH:/usr/sbin command -v sshd && exit

unpacked=${XDG_CACHE_HOME:-$HOME/.cache}/penta/sshd
if [[ ! -x $unpacked/usr/sbin/sshd ]]; then
    have apt-get || die "the tests need OpenSSH's sshd"
    say "Unpacking sshd into $unpacked"
    mkdir -p -- "${unpacked%/*}"
    work=$(mktemp -d "$unpacked.XXXXXX")
    trap 'rm -rf -- "$work"' EXIT
    cd -- "$work"
    # With lists of its own, apt needs no root and is never out of date.
    mkdir -p lists/partial cache
    apt=(apt-get -qq -o Dir::State::lists="$work/lists" -o Dir::Cache="$work/cache" -o Acquire::Languages=none
        -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update >&2 || true
    mapfile -t libraries < <("${apt[@]}" --simulate --no-install-recommends install openssh-server |
        awk '$1 == "Inst" && $2 ~ /^lib/ && $3 !~ /^\[/ { print $2 }')
    "${apt[@]}" download openssh-server "${libraries[@]}" >&2 || die "apt could not fetch openssh-server"
    for package in *.deb; do
        dpkg-deb --extract "./$package" files
    done
    mv --no-target-directory -- files "$unpacked" || [[ -x $unpacked/usr/sbin/sshd ]]
fi
printf '%s\n' "$unpacked/usr/sbin/sshd"
