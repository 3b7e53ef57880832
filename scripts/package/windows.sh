#!/usr/bin/env bash
# Usage: scripts/package/windows.sh [CONFIGURE_OPTION]...
# Cross-compile for 64-bit Windows in the folder "windows" of the build folder, write a zip of the programs, the manual
# and the licences to dist/, and print its path. The options go to configure.sh.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"

triplet=x86_64-w64-mingw32
cross=$build/windows
name=penta-$(penta_version)-windows-x86_64

# Linked statically, the programs need no DLL but those of Windows. Each outside part is named, so that the zip does not
# depend on what else this machine has.
compile() { # CONFIGURE_OPTION...
    local cc=$triplet-gcc options
    ! have ccache || cc="ccache $cc"
    options=(--enable-cross-compile --target-os=mingw32 --arch=x86_64 "--cross-prefix=$triplet-" "--cc=$cc"
        --pkg-config=pkg-config --extra-ldflags=-static --disable-ffplay --disable-autodetect
        --enable-{w32threads,zlib,schannel,d3d11va,dxva2})
    mapfile -d '' -O "${#options[@]}" options < <(ffmpeg_source_options)
    export PKG_CONFIG_LIBDIR=/usr/$triplet/lib/pkgconfig PKG_CONFIG_PATH=''
    BUILD=$cross "$root/configure.sh" "${options[@]}" "$@"
    BUILD=$cross "$root/scripts/build/build.sh" --progress ffmpeg.exe ffprobe.exe
}

# zlib and MinGW's run-time library are inside the programs, so their terms go with them.
copy_linked_terms() { # FOLDER
    local part terms
    for part in zlib:libz-mingw-w64 mingw-w64:mingw-w64-common; do
        terms=/usr/share/doc/${part#*:}/copyright
        if [[ -e $terms ]]; then
            cp -- "$terms" "$1/${part%:*}.txt"
        else
            say "There is no $terms: add the licence of ${part%:*} before you pass the zip on"
        fi
    done
}

for tool in "$triplet-gcc" zip; do
    have "$tool" || die "$tool is missing; scripts/install-packages.sh windows installs it"
done
# A folder inside the build folder must not keep configure.sh from taking that for its own.
claim_build_folder
compile "$@" >&2

work=$(mktemp -d)
trap 'rm -rf -- "$work"' EXIT
umask 022
mkdir -- "$work/$name"
for program in ffmpeg ffprobe; do
    cp -- "$cross/$program.exe" "$work/$name/$program-penta.exe"
done
cp -R -- "$root"/{README.md,docs} "$work/$name"
BUILD=$cross "$root/scripts/package/licences.sh" "$work/$name/licences"
copy_linked_terms "$work/$name/licences"

(cd -- "$work" && zip -qrX "$name.zip" "$name")
mkdir -p -- "$root/dist"
mv -f -- "$work/$name.zip" "$root/dist/"
say "Wrote $root/dist/$name.zip"
printf '%s\n' "$root/dist/$name.zip"
