#!/usr/bin/env bash
# Usage: players/build.sh [gstreamer | vlc | run]...
# Build these into players/ in the build folder. Without a name, build all that this system can use.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../scripts/common.sh"

declare -A plugins=([gstreamer]=libgstpenta.so [vlc]=libpenta_plugin.so)
declare -A needs=([gstreamer]='gstreamer-video-1.0 >= 1.20' [vlc]='vlc-plugin >= 3, vlc-plugin < 4')

libraries_only=(--disable-programs --disable-avdevice --disable-avfilter --disable-swscale --disable-debug)

# Another build of this one's FFmpeg, in a folder inside it.
configure_inner() { # NAME OPTION...
    local options=("${@:2}")
    mapfile -d '' -O "${#options[@]}" options < <(ffmpeg_source_options)
    BUILD=$build/$1 "$root/configure.sh" "${options[@]}"
}

# A player that is running keeps the old file, which writing into it would destroy.
deliver() { # FILE PART
    mkdir -p -- "$build/players/$2"
    cp --no-dereference --remove-destination -- "$1" "$build/players/$2/"
}

build_plugin() { # PART
    local target=players/$1/${plugins[$1]}
    pkg-config --exists "${needs[$1]}" ||
        die "the $1 plugin needs the headers of ${needs[$1]}; scripts/install-packages.sh players installs them"
    BUILD=$build/players-decoder "$root/scripts/build/build.sh" --progress \
        --file=Makefile --file=src/libavcodec/penta/../../players/players.mak "$target"
    deliver "$build/players-decoder/$target" "$1"
}

build_plugins() { # PART...
    local part
    configure_inner players-decoder "${libraries_only[@]}" --disable-{everything,autodetect,network} \
        --disable-{avformat,swresample} --enable-decoder=penta --enable-pic
    for part; do
        build_plugin "$part"
    done
}

# Only these two libraries know codecs. The others stay the system's, with its filters and hardware devices.
build_libraries() {
    local name file
    configure_inner players-shared "${libraries_only[@]}" --enable-shared --disable-static
    BUILD=$build/players-shared "$root/scripts/build/build.sh"
    rm -rf -- "$build/players/run"
    for name in avcodec avformat; do
        file=$(realpath -- "$build/players-shared/lib$name/lib$name.so")
        deliver "$file" run
        strip --strip-debug -- "$build/players/run/${file##*/}"
    done
    deliver "$root/players/run/mpv.conf" run
    libavcodec_series "$build/players-shared/src" >"$build/players/run/series"
}

# Print the major and minor version of libavcodec, which each series of FFmpeg has to itself.
libavcodec_series() { # TREE
    sed -n 's/^#define LIBAVCODEC_VERSION_M[AI][JN]OR *//p' "$1"/libavcodec/version{_major,}.h | paste -sd.
}

# The libraries take as long as FFmpeg itself, so they are made unasked only where they can be used.
system_can_use_libraries() {
    local series file
    series=$(libavcodec_series "$build/src")
    file=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p | awk -v name="libavcodec.so.${series%.*}" '$1 == name { print $NF }')
    [[ $file && $(xargs -d '\n' realpath -- <<<"$file") == *"/libavcodec.so.$series."* ]]
}

choose_parts() {
    local part
    for part in gstreamer vlc; do
        if pkg-config --exists "${needs[$part]}"; then
            parts+=("$part")
        else
            say "Leaving out the $part plugin: it needs the headers of ${needs[$part]}"
        fi
    done
    if system_can_use_libraries; then
        parts+=(run)
    else
        say "Leaving out the libraries of penta-run: the system has no libavcodec of FFmpeg $(<"$build/src/RELEASE")'s series"
    fi
    ((${#parts[@]})) || die "there is no player to build for; scripts/install-packages.sh players installs the headers"
}

parts=("$@")
for part in "${parts[@]}"; do
    [[ $part =~ ^(gstreamer|vlc|run)$ ]] || die "there is no player '$part'; choose from: gstreamer vlc run"
done
become_builder "$@"
"$root/configure.sh" --refresh
(($#)) || choose_parts

mapfile -t wanted_plugins < <(printf '%s\n' "${parts[@]}" | grep -vx run)
((${#wanted_plugins[@]} == 0)) || build_plugins "${wanted_plugins[@]}"
[[ " ${parts[*]} " != *" run "* ]] || build_libraries
cp --remove-destination -- "$root/players/run/penta-run" "$build/"
say "Built in $build/players: ${parts[*]}"
