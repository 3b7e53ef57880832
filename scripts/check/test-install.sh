#!/usr/bin/env bash
# Usage: scripts/check/test-install.sh [--keep]
# As a new user would, build the source tarball in a fresh Debian root that has only the listed packages; install it,
# and install its Debian package in a second fresh root. Needs root. With --keep, the roots are not removed.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ $# == 0 || $* == --keep ]] || die "unexpected argument '$*'; the only option is --keep"
keep=${1-}
# shellcheck source=scripts/check/fresh-root.sh
source "$root/scripts/check/fresh-root.sh"

name=penta-$(penta_version)
projects="$home/my projects"
checkout=$projects/$name

make_fresh_roots() {
    system=$work/builder
    make_fresh_root "$own_suite"
    cp -a -- "$system" "$work/receiver"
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

work=$(mktemp -d --tmpdir penta-install.XXXXXX)
trap 'finish "$keep"' EXIT
umask 022
make_fresh_roots
build_from_tarball
install_and_package
use_without_checkout
use_package
