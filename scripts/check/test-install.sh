#!/usr/bin/env bash
# Usage: scripts/check/test-install.sh [--keep]
# As a new user would, build the source tarball in a fresh Debian root that has only the listed packages; install it,
# and install its Debian package in a second fresh root. Needs root. With --keep, the roots are not removed.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ $# == 0 || $* == --keep ]] || die "unexpected argument '$*'; the only option is --keep"
keep=${1-}
((EUID == 0)) || die "debootstrap and chroot need root"
grep -qx ID=debian /etc/os-release || die "this test takes its release and its mirror from a Debian machine"
have debootstrap || die "debootstrap is missing; apt-get install debootstrap"

suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016 # apt fills in the fields
mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
    awk -v suite="$suite" '($1 == suite || $1 == "stable") && $2 == "main" && !found++ { print $3 }')
[[ $mirror ]] || die "apt has no source for Debian $suite"

name=penta-$(penta_version)
home=/home/newcomer
projects="$home/my projects"
checkout=$projects/$name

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

make_fresh_roots() {
    system=$work/builder
    say "Making a fresh Debian $suite in $work"
    isolated debootstrap --variant=minbase "$suite" "$system" "$mirror" >"$work/debootstrap.log" 2>&1 ||
        die "debootstrap failed: $(tail -n 5 -- "$work/debootstrap.log")"
    cp -- /etc/hosts "$system/etc/"
    apt-config dump | grep -E '^Acquire::(Check-|https?::Proxy)' >"$system/etc/apt/apt.conf.d/50host" || true
    printf 'Dpkg::Use-Pty "0";\nDpkg::Options:: "--force-unsafe-io";\n' >"$system/etc/apt/apt.conf.d/50test"
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$system/usr/sbin/policy-rc.d"
    as_root 'useradd --create-home newcomer && apt-get -qq update'
    cp -a -- "$system" "$work/receiver"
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

# shellcheck disable=SC2016 # here and below, the shell in the root expands the variables
unpack() {
    as_user 'mkdir -p "$1" && tar -xf "/tmp/$2.tar.gz" -C "$1"' "$projects" "$name"
}

# shellcheck disable=SC2016
check_programs() {
    as_user 'cd "$(mktemp -d)"
        ffmpeg-penta -v error -f lavfi -i testsrc2=size=128x72:duration=1 -c:v penta -preset ultrafast clip.mkv
        probe() {
            ffprobe-penta -v error -count_frames -show_entries stream=codec_name,nb_read_frames -of csv=p=0 "$1"
        }
        [[ $(probe clip.mkv) == penta,25 ]]
        SDL_VIDEODRIVER=dummy ffplay-penta -autoexit -an clip.mkv 2>play.log
        grep -q "Video: penta" play.log
        penta-chunks clip.mkv joined.mkv -preset ultrafast
        [[ $(probe joined.mkv) == penta,25 ]]'
}

# shellcheck disable=SC2016
build_from_tarball() {
    say "Building in '$checkout', as a user"
    "$root/scripts/package/dist.sh"
    install -m 644 -- "$root/dist/$name.tar.gz" "$system/tmp/"
    unpack
    as_root '"$1/scripts/install-packages.sh" build' "$checkout" >"$work/packages.log"
    lend_ccache
    as_user 'make -C "$1"' "$checkout" >"$work/build.log"

    say "Making the tarball from itself"
    as_user 'make -C "$1" dist && cmp "$1/dist/$2.tar.gz" "/tmp/$2.tar.gz"' "$checkout" "$name"
}

# Debian's Python makes folders of its own here.
list_prefix() {
    find "$system/usr/local" -name 'python3*' -prune -o -printf '%M %P\n' | sort
}

# shellcheck disable=SC2016
install_and_package() {
    say "Installing as root what the user built"
    list_prefix >"$system/tmp/before"
    as_root 'make -C "$1" install LIBRARIES=1
        [[ -z $(find "$1" ! -user newcomer -o -newer /tmp/before \( -name "*.o" -o -name config.mak \)) ]]' "$checkout"

    say "Making the Debian package, as a user"
    as_root '"$1/scripts/install-packages.sh" deb' "$checkout" >>"$work/packages.log"
    as_user 'make -C "$1" deb' "$checkout"
    cp -- "$system$checkout"/dist/*.deb "$work/receiver/tmp/penta.deb"
}

# shellcheck disable=SC2016
use_without_checkout() {
    say "Using the installation once the checkout is gone"
    as_user 'mv "$1" "$1.gone"' "$projects"
    as_user 'cc /usr/local/share/doc/penta/examples/roundtrip.c -o roundtrip \
        $(pkg-config --cflags --libs libavcodec-penta libavutil-penta) -lm && ./roundtrip'
    as_root 'apt-get -qq install --yes --no-install-recommends python3 parallel' >>"$work/packages.log"
    check_programs

    say "Uninstalling from another checkout"
    unpack
    as_root 'penta-chunks --help >/dev/null
        make -C "$1" uninstall' "$checkout"
    list_prefix | diff -- "$system/tmp/before" -
}

# shellcheck disable=SC2016
use_package() {
    system=$work/receiver
    say "Installing the package with nothing but its Depends"
    as_root 'apt-get -qq install --yes --no-install-recommends /tmp/penta.deb' >>"$work/packages.log"
    check_programs

    say "Installing Debian's ffmpeg beside it"
    as_root 'apt-get -qq install --yes --no-install-recommends ffmpeg' >>"$work/packages.log"
    as_user 'codecs=$(ffmpeg -hide_banner -codecs) && [[ $codecs == *h264* && $codecs != *penta* ]]'
    check_programs

    say "Removing the package"
    as_root '[[ -z $(dpkg --verify penta) ]]
        penta-chunks --help >/dev/null
        dpkg --purge penta
        [[ -z $(find /usr -name penta -o -name "*-penta" -o -name "penta-*") ]]
        ffmpeg -version >/dev/null'
}

finish() {
    if (($?)); then
        say "FAILED at the step above; the roots and the logs are in $work"
    elif [[ $keep ]]; then
        say "Passed; the roots are in $work"
    else
        rm -rf --one-file-system -- "$work"
        say "Passed"
    fi
}

work=$(mktemp -d --tmpdir penta-install.XXXXXX)
trap finish EXIT
umask 022
make_fresh_roots
build_from_tarball
install_and_package
use_without_checkout
use_package
