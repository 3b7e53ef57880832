#!/usr/bin/env bash
# Set up a build folder: FFmpeg's source in src/, patched and linked to ours, and configured from outside it.
# Each step records its inputs once it has finished, so a second run redoes only what changed or was interrupted.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/scripts/common.sh"

usage() {
    cat <<'END'
Usage: [BUILD=dir] ./configure.sh [OPTION]...

Fetch, patch and configure FFmpeg in build/, or in dir. Then run make, with the same BUILD.

  --ffmpeg-version N    the FFmpeg series: 7.1, which is the default, or 9.0
  --ffmpeg-source PATH  use this FFmpeg tarball or unconfigured tree of either series, which is copied and not changed;
                        otherwise the download cache, Debian's source package and FFmpeg's site are tried in turn
  --minimal             only Penta and what its tests need, for sanitizer and fuzz builds
  --refresh             keep the options of the last run, and redo only what is out of date; make does this
  -h, --help            show this text

Any other option goes to FFmpeg's configure, as in --enable-libopus, --enable-shared or --toolchain=clang-asan.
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

# src/ is overwritten and objects are deleted, so the folder must be one that this script made.
claim_build_folder() {
    [[ -d $state || ! -e $build || (-d $build && -z $(ls -A -- "$build")) ]] ||
        die "$build exists and is not a Penta build folder; choose another BUILD"
    mkdir -p -- "$state"
    lock_build
}

require_tools() {
    local tool
    for tool in make patch rsync tar xz; do
        have "$tool" || die "$tool is missing; scripts/install-packages.sh build installs what the build needs"
    done
}

is_current() { # STEP INPUTS
    [[ -e $state/$1 && $(<"$state/$1") == "$2" ]]
}

source_inputs() {
    {
        (cd -- "$root/patches" && find . -name '*.patch' -exec sha256sum {} + | sort)
        printf '%s\n' "$ffmpeg_version" "$ffmpeg_source"
        # Once unpacked, the source is no longer needed: only a tree, which may be edited, is watched.
        [[ ! -d $ffmpeg_source ]] || find "$ffmpeg_source/" -name .git -prune -o -type f -printf '%P %s %T@\n'
    } | sha256sum
}

# Print 7.1 for a tree of 7.1 or 7.1.5. Any other name comes out whole: 7.1.git is on its way to the next series.
series_of() { # TREE
    sed -E 's/^([0-9]+\.[0-9]+)\.[0-9]+$/\1/' -- "$1/RELEASE"
}

unpack_source() { # FOLDER
    local origin=$ffmpeg_source version series
    [[ -n $origin ]] || origin=$("$root/scripts/build/fetch-ffmpeg.sh" ${ffmpeg_version:+"$ffmpeg_version"})
    say "Unpacking $origin"
    if [[ -d $origin ]]; then
        [[ ! -e $origin/config.h ]] || die "$origin is configured; run 'make distclean' in it first"
        rsync -rlp --exclude=/.git "$origin/" "$1/"
    else
        tar --extract --force-local --no-same-owner --strip-components=1 --file="$origin" --directory="$1" ||
            die "$origin is not a readable tarball"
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
        say "Applying $name"
        patch --directory="$1" --strip=1 --fuzz=0 --force --silent --no-backup-if-mismatch <"$patch" ||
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

# Our folders, by where they appear in FFmpeg's tree.
declare -A links=(
    [libavcodec/penta]=libavcodec/penta
    [tests/checkasm/penta]=tests/checkasm
    [tests/codec]=tests/codec
    [tests/fate/penta]=tests/fate
    [tests/reference]=tests/reference
    [tests/support]=tests/support
    [tests/unit]=tests/unit
)

prepare_source() {
    local staging=$state/staging link keep=()
    rm -rf -- "$staging"
    mkdir -- "$staging"
    unpack_source "$staging"
    apply_patches "$staging"
    for link in "${!links[@]}"; do
        keep+=("--exclude=/$link")
    done
    rm -f -- "$state/source" "$state/configured"
    remove_other_series "$staging"
    # Compared by content, an unchanged file keeps its time and is not compiled again.
    rsync -rlp --checksum --delete "${keep[@]}" "$staging/" "$build/src/"
    rm -rf -- "$staging"
}

link_sources() {
    local link
    for link in "${!links[@]}"; do
        [[ $build/src/$link -ef $root/${links[$link]} ]] || ln -sfnr -- "$root/${links[$link]}" "$build/src/$link"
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
}

configure_ffmpeg() {
    local options_text
    options_text=$(printf '%q\n' "${options[@]}")
    rm -f -- "$state/configured"
    say "Configuring FFmpeg in $build"
    if ! (cd -- "$build" && src/configure "${options[@]}") >"$state/configure.log" 2>&1; then
        tail -n 20 -- "$state/configure.log" >&2
        die "FFmpeg's configure failed; if a package is missing, try scripts/install-packages.sh build"
    fi
    grep '^WARNING' -- "$state/configure.log" >&2 || true
    # FFmpeg's objects do not depend on the compiler's flags.
    if [[ -e $state/compiled-with ]] && ! is_current compiled-with "$options_text"; then
        say "The options changed: removing the old objects"
        find "$build" -type f -name '*.o' -delete
        # The linker would prefer a shared library that is left over to a static one.
        rm -f -- "$build"/lib*/lib*.so*
    fi
    printf '%s\n' "$options_text" >"$state/compiled-with"
}

# Which optional libraries are installed: one that arrives later, as SDL does for ffplay, needs a new configure.
detected_libraries() {
    pkg-config --modversion sdl2 2>/dev/null || true
    pkg-config --modversion zlib 2>/dev/null || true
}

arguments=("$@")
if [[ $# == 1 && $1 == --refresh ]]; then
    arguments=()
    [[ ! -e $state/arguments ]] || mapfile -d '' arguments <"$state/arguments"
    parse_options "${arguments[@]}"
    refresh=yes
else
    parse_options "$@"
    [[ -z $ffmpeg_source || -e $ffmpeg_source ]] || die "--ffmpeg-source: $ffmpeg_source does not exist"
    refresh=''
fi
require_tools
claim_build_folder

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
inputs=$(printf '%q\n' "${options[@]}" && detected_libraries)
if ! is_current configured "$inputs" || [[ ! -e $build/ffbuild/config.mak ]]; then
    configure_ffmpeg
    printf '%s\n' "$inputs" >"$state/configured"
fi
[[ $refresh ]] || say "$build is ready; run make${BUILD:+ with the same BUILD}"
