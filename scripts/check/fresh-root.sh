# shellcheck shell=bash
# Sourced by the tests that work in a fresh Debian root. They set work to a folder of their own, and system to the root.

((EUID == 0)) || die "debootstrap and chroot need root"
grep -qx ID=debian /etc/os-release || die "this test takes its mirror from a Debian machine"
have debootstrap || die "debootstrap is missing; apt-get install debootstrap"

own_suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016 # apt fills in the fields
mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
    awk -v suite="$own_suite" '($1 == suite || $1 == "stable") && $2 == "main" && !found++ { print $3 }')
[[ $mirror ]] || die "apt has no source for Debian $own_suite"

work='' system=''
home=/home/newcomer

# What is mounted lives in a namespace that ends with the command, so a root is always safe to remove.
isolated() {
    unshare --mount --pid --fork --kill-child -- "$@"
}

# Run a line of shell in the root named by $system. Its arguments are $1 and so on.
as_root() { # SCRIPT [ARGUMENT]...
    # shellcheck disable=SC2016
    isolated chroot "$system" env --ignore-environment HOME=/root PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
        DEBIAN_FRONTEND=noninteractive ${JOBS:+"JOBS=$JOBS"} sh -ec '
            mount -t proc proc /proc
            exec bash -e -o pipefail -c "$@"' sh "$1" bash "${@:2}" </dev/null
}

as_user() { # SCRIPT [ARGUMENT]...
    as_root 'exec runuser -u newcomer -- env -C /home/newcomer bash -e -o pipefail -c "$@"' "$1" bash "${@:2}"
}

make_fresh_root() { # SUITE
    say "Making a fresh Debian $1 in $work"
    isolated debootstrap --variant=minbase "$1" "$system" "$mirror" >"$work/debootstrap.log" 2>&1 ||
        die "debootstrap failed: $(tail -n 5 -- "$work/debootstrap.log")"
    cp -- /etc/hosts "$system/etc/"
    apt-config dump | grep -E '^Acquire::(Check-|https?::Proxy)' >"$system/etc/apt/apt.conf.d/50host" || true
    printf 'Dpkg::Use-Pty "0";\nDpkg::Options:: "--force-unsafe-io";\n' >"$system/etc/apt/apt.conf.d/50test"
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$system/usr/sbin/policy-rc.d"
    as_root 'useradd --create-home newcomer && apt-get -qq update'
}

# ccache only saves time. It gets a copy of this machine's cache, which the test therefore cannot spoil.
lend_ccache() {
    local cache
    have ccache && cache=$(ccache --get-config cache_dir) && [[ -d $cache ]] || return 0
    as_root 'apt-get -qq install --yes --no-install-recommends ccache' >/dev/null
    mkdir -- "$system$home/.cache"
    cp -a -- "$cache" "$system$home/.cache/ccache"
    as_root "chown -R newcomer: $home/.cache"
}

# For the EXIT trap.
finish() { # KEEP
    if (($?)); then
        say "FAILED at the step above; the roots and the logs are in $work"
    elif [[ $1 ]]; then
        say "Passed; the roots are in $work"
    else
        rm -rf --one-file-system -- "$work"
        say "Passed"
    fi
}
