#!/usr/bin/env bash
# Usage: [LIBRARIES=1] scripts/package/stage.sh PREFIX
# Build, gather what an installation in PREFIX consists of in a new folder, and print that folder's path.
# The caller removes the folder. Every name in it has "penta" in its path, so none is a name of the system's FFmpeg.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/package/players.sh
source "$root/scripts/package/players.sh"

(($# == 1)) || die "stage.sh takes the prefix; use make install or make deb"
prefix=$1
libraries=${LIBRARIES:-0}
[[ $libraries == [01] ]] || die "LIBRARIES must be 0 or 1, not '$libraries'"
become_builder "$@"

copy_folder() { # FOLDER DESTINATION
    rsync --recursive --copy-links --exclude='.*' --exclude='*~' --exclude=__pycache__ -- "$1/" "$2/"
}

# FFmpeg's rules know its libraries and headers. They expand paths as make and shell text, so they get relative ones.
run_ffmpeg_install() { # TARGET...
    local to=${stage#"$build/"}
    "$root/scripts/build/build.sh" "$@" LIBDIR="$to/lib/penta" SHLIBDIR="$to/lib/penta" INCDIR="$to/include/penta" \
        PKGCONFIGDIR="$to/lib/penta/pkgconfig" >/dev/null
}

stage_programs() {
    local program
    for program in ffmpeg ffprobe ffplay; do
        # A program may be left over from other options, so its file proves nothing.
        if configured "${program^^}"; then
            install -D -- "$build/$program" "$stage/bin/$program-penta"
        elif [[ $program == ffplay ]]; then
            say "Leaving out ffplay-penta: this build has no ffplay, which needs SDL 2 and is not part of --minimal"
        else
            say "Leaving out $program-penta: this build has no $program"
        fi
    done
    install -D -- "$root/chunks/penta-chunks" "$stage/bin/penta-chunks"
    copy_folder "$root/chunks/penta_chunks" "$stage/lib/penta/penta_chunks"
}

stage_documents() {
    local to=$stage/share/doc/penta
    "$root/scripts/package/licences.sh" "$to"
    cp -- "$root/README.md" "$to"
    copy_folder "$root/docs" "$to/docs"
    mkdir -- "$to/examples"
    cp -- "$root"/examples/*.c "$to/examples"
}

# The system's FFmpeg may have the same sonames. Unlike RUNPATH, an RPATH is searched before LD_LIBRARY_PATH.
set_search_path() { # FILE FOLDER
    local path=$2 entry entries
    IFS=: read -ra entries <<<"$(patchelf --print-rpath "$1")"
    for entry in "${entries[@]}"; do
        # Folders that the user's options named stay; those of the build do not.
        [[ $entry != /* || $entry/ == "$build"/* ]] || path+=:$entry
    done
    patchelf --remove-rpath "$1"
    patchelf --force-rpath --set-rpath "$path" "$1"
}

# shellcheck disable=SC2016 # the loader fills in $ORIGIN
link_to_own_libraries() {
    local file
    for file in "$stage"/bin/ff*; do
        set_search_path "$file" '$ORIGIN/../lib/penta'
    done
    for file in "$stage"/lib/penta/*.so.*; do
        [[ -L $file ]] || set_search_path "$file" '$ORIGIN'
    done
}

# Each library is described twice: under FFmpeg's name in a folder that is searched only on request, and with -penta.
# shellcheck disable=SC2016 # pkg-config fills in the variables
rewrite_pkgconfig() {
    local file name fields
    mkdir -- "$stage/lib/pkgconfig"
    for file in "$stage"/lib/penta/pkgconfig/*.pc; do
        name=$(basename -- "$file" .pc)
        fields=$(sed -n '/^Name:/,$p' "$file")
        ! configured SHARED || fields=${fields/'-L${libdir}'/'-L${libdir} -Wl,-rpath,${libdir}'}
        {
            printf 'prefix=%s\n' "$prefix" | sed 's/[][:space:]"'\''\\#{]/\\&/g'
            printf '%s\n' 'libdir=${prefix}/lib/penta' 'includedir=${prefix}/include/penta' '' "$fields"
        } >"$file"
        sed '/^Requires/s/ >= /-penta&/g; /^Name:/s/$/-penta/' "$file" >"$stage/lib/pkgconfig/$name-penta.pc"
    done
}

"$root/scripts/build/build.sh" >&2
mapfile -t players < <(built_players)
((${#players[@]} == 0)) || "$root/players/build.sh" "${players[@]}" >&2
! configured SHARED || have patchelf ||
    die "a shared build needs patchelf to be installed; scripts/install-packages.sh build has it"

shopt -s nullglob
stage=$(mktemp -d "$state/stage.XXXXXX")
trap 'rm -rf -- "$stage"' EXIT
mkdir -p -- "$stage/lib/penta"

if ((libraries)); then
    run_ffmpeg_install install-libs install-headers
    rewrite_pkgconfig
elif configured SHARED; then
    run_ffmpeg_install install-libs
    rm -f -- "$stage"/lib/penta/*.{a,so}
fi
lock_build
stage_programs
stage_players "$stage" "$prefix"
stage_documents
! configured SHARED || link_to_own_libraries

find "$stage" -type d -exec chmod a=rx,u+w,g-s {} + -o -type f -exec chmod 644 {} +
chmod 755 -- "$stage"/bin/*
trap - EXIT
printf '%s\n' "$stage"
