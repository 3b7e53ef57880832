#!/usr/bin/env bash
# Usage: scripts/check/test-mpv.sh [--keep | FOLDER]
# In a fresh Debian 13, whose FFmpeg is of Penta's series, build the players from the source tarball, test them in that
# release's mpv, GStreamer and VLC, and play a film with the Debian package. Needs root. With --keep the root is not
# removed. With the FOLDER of a run that was kept or failed, the test goes on there.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

[[ $# == 0 || $* == --keep || ($# == 1 && -d $1/trixie) ]] ||
    die "unexpected argument '$*'; give --keep or the folder of an earlier run"
keep=${1-}
# shellcheck source=scripts/check/fresh-root.sh
source "$root/scripts/check/fresh-root.sh"

name=penta-$(penta_version)
checkout=$home/$name

# Compared by content, a file that an earlier run compiled keeps its time.
# shellcheck disable=SC2016 # here and below, the shell in the root expands the variables
copy_source() {
    "$root/scripts/package/dist.sh"
    install -m 644 -- "$root/dist/$name.tar.gz" "$system/tmp/"
    as_root 'rm -rf "/tmp/$1" && tar -xf "/tmp/$1.tar.gz" -C /tmp
        "/tmp/$1/scripts/install-packages.sh" build players test-players deb
        apt-get -qq install --yes --no-install-recommends mpv ffmpeg' "$name" >"$work/packages.log"
    as_user 'rsync -rlp --checksum --delete --exclude=/build "/tmp/$1/" "$2/"' "$name" "$checkout"
}

# The programs only make the tests' clips here, so a minimal build will do. With the players' flags, ccache shares it.
# shellcheck disable=SC2016
build_and_test() {
    say "Building and testing the players, as a user"
    as_user 'cd "$1"
        export CCACHE_NOHASHDIR=1
        ./configure.sh --minimal --disable-debug --enable-pic
        make players
        [[ -e build/players/run/series ]]
        make test-players' "$checkout"
}

# shellcheck disable=SC2016
use_package() {
    say "Playing with the Debian package, and with nothing set in the environment"
    as_user 'make -C "$1" deb' "$checkout"
    as_root 'apt-get -qq install --yes --reinstall --no-install-recommends "$1"/dist/*.deb' "$checkout" \
        >>"$work/packages.log"
    as_user 'cd "$(mktemp -d)"
        ffmpeg-penta -v error -f lavfi -i testsrc2=size=320x180:duration=2 -c:v penta -preset ultrafast silent.mkv
        penta-run ffmpeg -v error -i silent.mkv -f lavfi -i sine=duration=2 -c:v copy -c:a aac film.mkv
        penta-run mpv --vo=null --ao=null --quiet film.mkv | tee mpv.log
        grep -q "^VO: .* 320x180" mpv.log
        grep -q "^AO: " mpv.log
        grep -q "End of file" mpv.log
        gst-launch-1.0 -v playbin "uri=file://$PWD/film.mkv" video-sink=fakesink audio-sink=fakesink >gstreamer.log
        grep -q "pentadec.*video/x-raw" gstreamer.log
        vlc -vv --intf=dummy --no-dbus --vout=dummy --aout=dummy --play-and-exit film.mkv 2>vlc.log
        grep -q "using video decoder module \"penta\"" vlc.log
        [[ $(ffmpeg -hide_banner -codecs) != *penta* ]]'
    as_root 'dpkg --purge penta && [[ -z $(find /usr -name "*penta" -o -name "penta-*" -o -name "lib*penta*.so") ]]'
}

umask 022
if [[ -d $keep ]]; then
    work=$(realpath -- "$keep")
else
    work=$(mktemp -d --tmpdir penta-mpv.XXXXXX)
fi
trap 'finish "$keep"' EXIT
system=$work/trixie
if [[ ! -d $system ]]; then
    make_fresh_root trixie
    lend_ccache
fi
copy_source
build_and_test
use_package
