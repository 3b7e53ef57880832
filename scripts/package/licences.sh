#!/usr/bin/env bash
# Usage: scripts/package/licences.sh FOLDER
# Put in FOLDER the terms of the build as it is configured: the licence texts that apply, and the file "copyright",
# which says what the programs are made of and which licence results.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/build/libraries.sh
source "$root/scripts/build/libraries.sh"

(($# == 1)) || die "licences.sh takes one folder"
[[ -e $state/configured ]] || die "$build is not configured; run make"

licence_texts() {
    echo COPYING.LGPLv2.1
    ! configured GPL || echo COPYING.GPLv2
    # Version 3 of the LGPL is a supplement to that of the GPL.
    ! configured VERSION3 || printf '%s\n' COPYING.LGPLv3 COPYING.GPLv3
}

# One to a line, whether the user named it, we did, or FFmpeg found it.
outside_libraries() {
    local name
    for name in $(sed -n '/^External libraries.*:$/,/^$/{/:/!p}' "$state/configure.log" | xargs -n 1 | LC_ALL=C sort); do
        printf '  %-18s %s\n' "$name" "$(awk -v name="$name" '$1 == name' <<<"$library_table" | cut -d ' ' -f 4-)"
    done | sed 's/ *$//'
}

write_copyright() {
    local licence libraries
    licence=$(sed -n 's/^#define FFMPEG_LICENSE "\(.*\)"/\1/p' "$build/config.h")
    [[ $licence != *nonfree* ]] || say "This build is $licence: keep it to yourself"
    cat <<END
This is Penta $(penta_version), built into FFmpeg $(<"$build/src/RELEASE").

Penta is under the GNU Lesser General Public License, version 2.1 or later
(LGPL-2.1-or-later): see the file LICENSE. Third parties hold patents on tools
that it uses, and that licence grants none of them.

FFmpeg is copyright the FFmpeg developers, and its source is at
https://ffmpeg.org/. Its terms, with those of the parts that others wrote,
are in the folder ffmpeg. It is in part the work of the Independent JPEG Group.

With the options of this build, the programs and libraries as a whole are:
$licence.
END
    libraries=$(outside_libraries)
    [[ -z $libraries ]] ||
        printf '\nThey use these outside libraries and interfaces, each under its own terms:\n\n%s\n' "$libraries"
    ! configured LIBFREETYPE || printf '\nThey are based in part on the work of the FreeType Team, https://freetype.org/.\n'
}

mkdir -p -- "$1/ffmpeg"
cp -- "$root/LICENSE" "$1"
for name in LICENSE.md $(licence_texts); do
    cp -- "$build/src/$name" "$1/ffmpeg"
done
write_copyright >"$1/copyright"
