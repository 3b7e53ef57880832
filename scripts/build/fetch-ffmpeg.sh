#!/usr/bin/env bash
# Usage: scripts/build/fetch-ffmpeg.sh [SERIES]
# Print the path of a verified FFmpeg tarball: from the download cache, from Debian's source package, or from
# FFmpeg's release site, whichever has it first.

portable=yes
# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

series=${1-7.1}
case $series in
7.1)
    release=7.1.5
    release_sha256=de668509caf9e35e3cd162473441fdb29538c6d96ed080292b3cf9e6fc5d558f
    debian_suite=trixie
    ;;
9.0)
    release=9.0.2
    release_sha256=8c3850283eb25fa026482078a04051e0be17347b09ef81a0849bec15a96e002e
    debian_suite=sid
    ;;
*) die "no release of FFmpeg '$series' is known; ./configure.sh --help lists the supported series" ;;
esac

cache=${XDG_CACHE_HOME:-$HOME/.cache}/penta

matches() { # FILE SHA256
    [[ -f $1 && $(sha256 <"$1") == "$2" ]]
}

# The cache holds each tarball with the checksum that it was accepted by; our own release answers only to ours.
keep() { # FILE VERSION SHA256
    local sha256=$3 kept=$cache/ffmpeg-$2.tar.xz
    [[ $2 != "$release" ]] || sha256=$release_sha256
    if ! matches "$1" "$sha256"; then
        [[ ! -e $1 ]] || say "The download does not match its checksum"
        return 1
    fi
    echo "$sha256" >"$kept.sha256" && mv -- "$1" "$kept" && printf '%s\n' "$kept"
}

from_cache() {
    local file sha256
    for file in "$cache/ffmpeg-$series".*.tar.xz; do
        [[ -f $file ]] || continue
        sha256=$release_sha256
        [[ $file == "$cache/ffmpeg-$release.tar.xz" ]] || sha256=$(cat -- "$file.sha256" 2>/dev/null)
        if matches "$file" "$sha256"; then
            say "Using $file"
            printf '%s\n' "$file"
            return
        fi
        say "Ignoring $file, which does not match its checksum"
    done
    return 1
}

# The addresses from which this machine takes the packages of its own Debian release.
debian_mirrors() {
    local codename
    have apt-get && grep -qx ID=debian /etc/os-release || return 0
    codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    # shellcheck disable=SC2016 # apt fills in the fields
    apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
        awk -v codename="$codename" '
            ($1 == codename || $1 ~ /^(oldstable|stable|testing|unstable|sid)$/) && $2 == "main" && !seen[$3]++ {
                print $3
            }'
}

# apt with a source list and state of its own, which leaves the system's alone and needs no root.
private_apt() {
    (cd -- "$work" && apt-get -qq -o Dir::Etc::sourcelist="$work/sources.list" -o Dir::Etc::sourceparts=- \
        -o Dir::State::lists="$work/lists" -o Dir::Cache="$work/cache" -o Acquire::Languages=none \
        -o APT::Sandbox::User="$(id -un)" "$@")
}

from_debian_mirror() { # ADDRESS
    local name sha256 version
    say "Fetching FFmpeg $series from Debian's source package"
    mkdir -p -- "$work/lists/partial" "$work/cache"
    echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $1 $debian_suite main" \
        >"$work/sources.list"
    private_apt update >&2 || return
    read -r _ name _ sha256 < <(private_apt source --print-uris ffmpeg | grep -F '.orig.tar.xz ') || return
    version=${name#ffmpeg_}
    version=${version%.orig.tar.xz}
    [[ $version == "$series".* ]] || return
    # apt may fail over the package's other files although the tarball arrived, so only the tarball is judged.
    private_apt source --download-only --tar-only ffmpeg >&2 || true
    keep "$work/$name" "$version" "${sha256#SHA256:}"
}

# The suite may be signed by a key that is newer than this machine, or hold a later series by now. Our own release
# needs no index, as its checksum vouches for it.
from_debian_pool() { # ADDRESS
    say "Fetching FFmpeg $release from Debian's pool"
    /usr/lib/apt/apt-helper -qq -o APT::Sandbox::User="$(id -un)" download-file \
        "${1%/}/pool/main/f/ffmpeg/ffmpeg_$release.orig.tar.xz" "$work/pool.tar.xz" >&2 &&
        keep "$work/pool.tar.xz" "$release" "$release_sha256"
}

from_debian() {
    local mirror
    while read -r mirror; do
        { from_debian_mirror "$mirror" || from_debian_pool "$mirror"; } </dev/null && return
    done < <(debian_mirrors)
    return 1
}

from_release_site() {
    say "Fetching FFmpeg $release from FFmpeg's release site"
    curl --fail --silent --show-error --location --connect-timeout 30 --output "$work/release.tar.xz" \
        "https://ffmpeg.org/releases/ffmpeg-$release.tar.xz" &&
        keep "$work/release.tar.xz" "$release" "$release_sha256"
}

from_cache && exit

mkdir -p -- "$cache"
work=$(mktemp -d "$cache/download.XXXXXX")
trap 'rm -rf -- "$work"' EXIT

from_debian || from_release_site ||
    die "cannot fetch FFmpeg $series; get ffmpeg-$release.tar.xz and run ./configure.sh --ffmpeg-source FILE"
