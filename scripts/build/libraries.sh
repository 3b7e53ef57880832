# shellcheck shell=bash
# Sourced after common.sh: the outside libraries that set-up installs, and that configure.sh enables where it finds them.

# FFmpeg's name for it, pkg-config's, the Debian package, and its licence. --enable-gpl adds those under the GPL.
library_table='libdav1d dav1d libdav1d-dev BSD-2-Clause
libopus opus libopus-dev BSD-3-Clause
libmp3lame lame libmp3lame-dev LGPL-2.0-or-later
libvpx vpx libvpx-dev BSD-3-Clause
libass libass libass-dev ISC
libfreetype freetype2 libfreetype-dev FTL OR GPL-2.0-or-later
libharfbuzz harfbuzz libharfbuzz-dev MIT
libfontconfig fontconfig libfontconfig-dev HPND-sell-variant
libfribidi fribidi libfribidi-dev LGPL-2.1-or-later
libzimg zimg libzimg-dev WTFPL
libxml2 libxml-2.0 libxml2-dev MIT
gnutls gnutls libgnutls28-dev LGPL-2.1-or-later
libx264 x264 libx264-dev GPL-2.0-or-later
libx265 x265 libx265-dev GPL-2.0-or-later'

library_packages() {
    cut -d ' ' -f 3 <<<"$library_table"
}

# Print the library's version, or fail if it is not installed.
library_version() { # MODULE
    pkg-config --modversion "$1" 2>/dev/null && return
    # LAME has a pkg-config file only where a distribution has added one.
    [[ $1 == lame ]] && cc -E - <<<'#include <lame/lame.h>' >/dev/null 2>&1 && echo unknown
}

# Whether to look at all. This machine's shared libraries are of no use to a build for another system or to a static
# one, and a user who starts from nothing names each part.
wants_libraries() { # FFMPEG_OPTION...
    local option autodetect=yes
    for option; do
        case $option in
        --enable-autodetect) autodetect=yes ;;
        --disable-autodetect) autodetect='' ;;
        --disable-everything | --disable-all | --enable-cross-compile | --cross-prefix=* | --sysroot=*) return 1 ;;
        --extra-ld*flags=*) [[ ! " ${option#*=} " =~ \ --?static(-pie)?\  ]] || return 1 ;;
        esac
    done
    [[ $autodetect ]]
}

# Whether the options leave this library to us, and allow it.
is_left_to_us() { # NAME LICENCE FFMPEG_OPTION...
    local name=$1 licence=$2 option gpl=''
    shift 2
    for option; do
        case $option in
        "--enable-$name" | "--disable-$name") return 1 ;;
        --enable-gpl) gpl=yes ;;
        --disable-gpl) gpl='' ;;
        # FFmpeg takes one TLS library.
        --disable-network | --enable-openssl | --enable-mbedtls | --enable-libtls | --enable-schannel | \
            --enable-securetransport) [[ $name != gnutls ]] || return 1 ;;
        esac
    done
    [[ $gpl || $licence != GPL* ]]
}

# Print "NAME MODULE VERSION" for each library that these options leave to us, with no version if it is not installed.
survey_libraries() { # FFMPEG_OPTION...
    local name module licence
    wants_libraries "$@" || return 0
    while read -r name module _ licence; do
        ! is_left_to_us "$name" "$licence" "$@" || echo "$name $module $(library_version "$module" || true)"
    done <<<"$library_table"
}
