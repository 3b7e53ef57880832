#!/usr/bin/env bash
# Set up a build folder: FFmpeg's source in src/, patched and linked to ours, and configured from outside it.
# Each step records its inputs once it has finished, so a second run redoes only what changed or was interrupted.

portable=yes
# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/scripts/common.sh"
# shellcheck source=scripts/build/libraries.sh
source "$root/scripts/build/libraries.sh"

usage() {
    cat <<'END'
Usage: [BUILD=dir] ./configure.sh [OPTION]...

Fetch, patch and configure FFmpeg in build/, or in dir. Then run make, with the same BUILD.

  --ffmpeg-version N    the FFmpeg series: 7.1, which is the default, or 9.0
  --ffmpeg-source PATH  use this FFmpeg tarball or unconfigured tree of either series, which is copied and not changed;
                        otherwise the download cache, Debian's source package and FFmpeg's site are tried in turn
  --enable-gpl          add x264, x265 and the GPL filters, such as cropdetect; the programs are then GPL, not LGPL
  --minimal             only Penta and what its tests need, for sanitizer and fuzz builds
  --refresh             keep the options of the last run, and redo only what is out of date; make does this
  -h, --help            show this text

Any other option goes to FFmpeg's configure, as in --enable-libvorbis, --enable-shared or --toolchain=clang-asan.

dav1d, Opus, LAME, libvpx, libass, FreeType, zimg, libxml2 and GnuTLS are used where they are found. An option such as
--disable-libvpx leaves out one of them, and --disable-autodetect all.
END
}

minimal_options=(
    --disable-everything --disable-autodetect --disable-network
    "--enable-encoder=penta,rawvideo,wrapped_avframe,pcm_s16le"
    "--enable-decoder=penta,rawvideo,wrapped_avframe,pcm_s16le"
    --enable-parser=penta
    "--enable-muxer=matroska,mp4,mov,nut,avi,yuv4mpegpipe,rawvideo,framecrc,framemd5,md5,null"
    "--enable-demuxer=matroska,mov,nut,yuv4mpegpipe,rawvideo"
    "--enable-protocol=file,pipe"
    --enable-indev=lavfi
    "--enable-filter=testsrc2,scale,crop,format,psnr,setpts,settb"
)

supported="Penta supports FFmpeg 7.1 and 9.0"

is_supported() { # SERIES
    [[ $1 == 7.1 || $1 == 9.0 ]]
}

parse_options() {
    ffmpeg_version='' ffmpeg_source='' minimal='' passed=()
    while (($#)); do
        case $1 in
        -h | --help) usage && exit ;;
        --minimal) minimal=yes ;;
        --refresh) die "--refresh takes no other options" ;;
        --ffmpeg-version | --ffmpeg-source)
            set -- "$1=${2-}" "${@:3}"
            continue
            ;;
        --ffmpeg-version=*)
            ffmpeg_version=${1#*=}
            is_supported "$ffmpeg_version" ||
                die "--ffmpeg-version: '$ffmpeg_version' is not a supported series; $supported"
            ;;
        --ffmpeg-source=*)
            ffmpeg_source=${1#*=}
            [[ -n $ffmpeg_source ]] || die "--ffmpeg-source needs the path of a tarball or a tree"
            [[ $ffmpeg_source == /* ]] || ffmpeg_source=$PWD/$ffmpeg_source
            ;;
        --*) passed+=("$1") ;;
        *) die "unexpected argument '$1'; see ./configure.sh --help" ;;
        esac
        shift
    done
}

require_tools() {
    local tool tools=(make patch rsync tar)
    # Unlike GNU's, the tar of macOS reads xz by itself.
    [[ $(tar --version 2>&1) == bsdtar* ]] || tools+=(xz)
    for tool in "${tools[@]}"; do
        have "$tool" || die "$tool is missing; scripts/install-packages.sh build installs what the build needs"
    done
    have flock || have perl || die "flock is missing, and so is perl, which could stand in; flock is part of util-linux"
    have sha256sum || have shasum || die "sha256sum is missing, and so is shasum; sha256sum is part of GNU coreutils"
}

is_current() { # STEP INPUTS
    [[ -e $state/$1 && $(<"$state/$1") == "$2" ]]
}

source_inputs() {
    {
        (cd -- "$root/patches" && find . -name '*.patch' -exec cksum {} + | sort)
        printf '%s\n' "$ffmpeg_version" "$ffmpeg_source"
        # Once unpacked, the source is no longer needed: only a tree, which may be edited, is watched.
        [[ ! -d $ffmpeg_source ]] || find "$ffmpeg_source/" -name .git -prune -o -type f -exec cksum {} +
    } | sha256
}

# Print 7.1 for a tree of 7.1 or 7.1.5. Any other name comes out whole: 7.1.git is on its way to the next series.
series_of() { # TREE
    sed -E 's/^([0-9]+\.[0-9]+)\.[0-9]+$/\1/' "$1/RELEASE"
}

unpack_source() { # FOLDER
    local origin=$ffmpeg_source version series
    [[ -n $origin ]] || origin=$("$root/scripts/build/fetch-ffmpeg.sh" ${ffmpeg_version:+"$ffmpeg_version"})
    say "Unpacking and patching $origin"
    if [[ -d $origin ]]; then
        [[ ! -e $origin/config.h ]] || die "$origin is configured; run 'make distclean' in it first"
        rsync -rlp --exclude=/.git "$origin/" "$1/"
    else
        tar --no-same-owner --strip-components=1 -x -f "$origin" -C "$1" || die "$origin is not a readable tarball"
    fi
    [[ -f $1/RELEASE && -f $1/libavcodec/codec_id.h ]] || die "$origin is not FFmpeg's source"
    version=$(<"$1/RELEASE")
    series=$(series_of "$1")
    [[ $version != *.git ]] || die "$origin is a development version of FFmpeg; $supported: check out a release branch"
    is_supported "$series" || die "$origin is FFmpeg $version; $supported"
    [[ ${ffmpeg_version:-$series} == "$series" ]] ||
        die "$origin is FFmpeg $version, but --ffmpeg-version asks for $ffmpeg_version"
}

# No fuzz: a hunk has few lines of context, so as to fit both series, and would otherwise land anywhere.
apply_patches() { # TREE
    local patch name
    for patch in "$root"/patches/*.patch "$root/patches/$(series_of "$1")"/*.patch; do
        name=${patch#"$root/patches/"}
        patch -d "$1" -p 1 -F 0 -f -s --no-backup-if-mismatch <"$patch" ||
            die "$name does not apply to this copy of FFmpeg $(<"$1/RELEASE")"
    done
}

# What FFmpeg generated, and its lists of dependencies, mean nothing to another series.
remove_other_series() { # NEW_TREE
    [[ -e $build/src/RELEASE && $(series_of "$build/src") != "$(series_of "$1")" ]] || return 0
    say "The FFmpeg series changed: removing the old build"
    rm -rf -- "$build"/{libav*,libsw*,libpostproc,compat,ffbuild,fftools,tests,tools} "$build"/ff{mpeg,probe,play}{,_g}
    rm -f -- "$state/compiled-with"
}

# Where each of our folders appears in FFmpeg's tree, and the folder.
links=(
    libavcodec/penta:libavcodec/penta
    tests/checkasm/penta:tests/checkasm
    tests/codec:tests/codec
    tests/fate/penta:tests/fate
    tests/reference:tests/reference
    tests/support:tests/support
    tests/unit:tests/unit
)

prepare_source() {
    local staging=$state/staging link keep=()
    rm -rf -- "$staging"
    mkdir -- "$staging"
    unpack_source "$staging"
    apply_patches "$staging"
    for link in "${links[@]}"; do
        keep+=("--exclude=/${link%:*}")
    done
    rm -f -- "$state/source" "$state/configured"
    remove_other_series "$staging"
    # Compared by content, an unchanged file keeps its time and is not compiled again.
    rsync -rlp --checksum --delete "${keep[@]}" "$staging/" "$build/src/"
    rm -rf -- "$staging"
}

link_sources() {
    local link place folder
    for link in "${links[@]}"; do
        place=$build/src/${link%:*} folder=$root/${link#*:}
        [[ $place -ef $folder ]] || link_relative "$folder" "$place"
    done
}

choose_ffmpeg_options() {
    options=(--disable-doc)
    # Naming a compiler here would override the one that the user's options imply.
    if have ccache && have gcc && [[ ! " ${passed[*]}" =~ \ --(cc|toolchain|cross-prefix)= ]]; then
        options+=("--cc=ccache gcc")
    fi
    if [[ $minimal ]]; then
        options+=("${minimal_options[@]}")
    else
        # Penta's own objects keep their debug information; the rest of FFmpeg's would slow every link.
        options+=(--disable-debug)
    fi
    options+=("${passed[@]}")
    options_text=$(printf '%q\n' "${options[@]}")
    libraries=$(survey_libraries "${options[@]}")
    found=$(awk 'NF > 2' <<<"$libraries")
}

# FFmpeg finds these by itself, but one that arrives later, as SDL does for ffplay, needs a new configure too.
autodetected_libraries() {
    pkg-config --modversion sdl2 2>/dev/null || true
    pkg-config --modversion zlib 2>/dev/null || true
}

# Run FFmpeg's configure with the libraries that were found. It may refuse one, as too old or as not for this compiler.
# The user never asked for that one, so the build goes on without it.
run_ffmpeg_configure() {
    local log=$state/configure.log usable=$found name module enable refused
    while true; do
        enable=() refused=''
        while read -r name _; do
            enable+=(${name:+"--enable-$name"})
        done <<<"$usable"
        (cd -- "$build" && src/configure "${options[@]}" "${enable[@]}") >"$log" 2>&1 && return
        while read -r name module _; do
            ! grep -qE "^(ERROR: ($name|$module) |$name enabled but)" "$log" || refused=$name
        done <<<"$usable"
        [[ $refused ]] || return 1
        say "Leaving out $refused, which FFmpeg cannot use: $(grep -m 1 -E "^(ERROR:|$refused) " "$log")"
        usable=$(awk -v refused="$refused" '$1 != refused' <<<"$usable")
    done
}

# All assembly depends on config.asm, and ccache does not cover it. So the file keeps its time when no assembly mentions
# what changed in it, as when a library arrives.
spare_assembly() { # OLD_CONFIG_ASM
    local changed
    [[ -e $1 && -e $build/config.asm ]] || return 0
    changed=$(sort "$1" "$build/config.asm" | uniq -u | cut -d ' ' -f 2)
    [[ -z $changed || $(find "$build/src" -name '*.asm' -exec grep -lwF -- "$changed" {} +) ]] ||
        touch -r "$1" -- "$build/config.asm"
}

# FFmpeg's objects depend neither on the compiler's flags nor on the system's headers.
outdate_objects() {
    if [[ -e $state/compiled-with ]] && ! is_current compiled-with "$options_text"; then
        say "The options changed: removing the old objects"
        find "$build" -type f -name '*.o' -delete
        # The linker would prefer a shared library that is left over to a static one.
        rm -f -- "$build"/lib*/lib*.{so*,dylib,dll.a}
    fi
    printf '%s\n' "$options_text" >"$state/compiled-with"
    [[ -z $found ]] || is_current libraries "$found" || touch -- "$build/config.h"
    printf '%s\n' "$found" >"$state/libraries"
}

configure_ffmpeg() {
    local absent
    rm -f -- "$state/configured" "$state/config.asm"
    [[ ! -e $build/config.asm ]] || cp -p -- "$build/config.asm" "$state/"
    say "Configuring FFmpeg in $build"
    if ! run_ffmpeg_configure; then
        tail -n 20 -- "$state/configure.log" >&2
        die "FFmpeg's configure failed; if a package is missing, try scripts/install-packages.sh build"
    fi
    grep '^WARNING' "$state/configure.log" >&2 || true
    absent=$(awk 'NF == 2 { printf " %s", $1 }' <<<"$libraries")
    [[ -z $absent ]] || say "Not found, and so left out:$absent; scripts/install-packages.sh build installs them"
    spare_assembly "$state/config.asm"
    outdate_objects
}

if [[ $# == 1 && $1 == --refresh ]]; then
    arguments=()
    if [[ -e $state/arguments ]]; then
        while IFS= read -r -d '' argument; do
            arguments+=("$argument")
        done <"$state/arguments"
    fi
    parse_options "${arguments[@]}"
    refresh=yes
else
    parse_options "$@"
    [[ -z $ffmpeg_source || -e $ffmpeg_source ]] || die "--ffmpeg-source: $ffmpeg_source does not exist"
    refresh=''
fi
require_tools
claim_build_folder
lock_build

if [[ ! $refresh ]]; then
    # Recorded first, so that make resumes an interrupted run with the same options.
    print_list ${ffmpeg_version:+"--ffmpeg-version=$ffmpeg_version"} \
        ${ffmpeg_source:+"--ffmpeg-source=$ffmpeg_source"} ${minimal:+--minimal} "${passed[@]}" >"$state/arguments"
    # A named tarball may have been replaced since the last run.
    [[ -z $ffmpeg_source ]] || rm -f -- "$state/source"
fi

inputs=$(source_inputs)
if ! is_current source "$inputs" || [[ ! -e $build/src/configure ]]; then
    prepare_source
    printf '%s\n' "$inputs" >"$state/source"
fi
link_sources

choose_ffmpeg_options
inputs=$(printf '%s\n' "$options_text" ${found:+"$found"} && autodetected_libraries)
if ! is_current configured "$inputs" || [[ ! -e $build/ffbuild/config.mak ]]; then
    configure_ffmpeg
    printf '%s\n' "$inputs" >"$state/configured"
fi
[[ $refresh ]] || say "$build is ready; run make${BUILD:+ with the same BUILD}"
