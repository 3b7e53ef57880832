#!/usr/bin/env bash
# Usage: [PREFIX=dir] [DESTDIR=dir] [LIBRARIES=1] scripts/package/install.sh [--uninstall]
# Install Penta, replacing an earlier installation, or remove it. The installation holds the list of what was put
# there, so removing it needs no build. Each line of the list is a path from PREFIX; a folder's ends in a slash.

# shellcheck source=scripts/common.sh
source "$(dirname -- "$0")/../common.sh"
# shellcheck source=scripts/package/players.sh
source "$root/scripts/package/players.sh"

list=lib/penta/installed-files

# Not every shell expands the tilde in "make PREFIX=~/dir". Like BUILD, a relative path counts from the repository.
absolute() { # PATH
    case $1 in
    \~ | \~/*) printf '%s\n' "$HOME${1:1}" ;;
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$root/$1" ;;
    esac
}

choose_target() {
    prefix=${PREFIX-}
    [[ $prefix || ! -r $state/arguments ]] ||
        prefix=$(sed -zn 's/^--prefix=//p' "$state/arguments" | tail -zn 1 | tr -d '\0')
    prefix=${prefix:-/usr/local}
    [[ $prefix${DESTDIR-} != *$'\n'* ]] || die "PREFIX and DESTDIR may not hold a line break"
    [[ -z ${DESTDIR-} || $prefix == [/~]* ]] || die "with DESTDIR, PREFIX must be an absolute path, not '$prefix'"
    prefix=$(realpath --canonicalize-missing --no-symlinks -- "$(absolute "$prefix")")
    destination=${DESTDIR:+$(absolute "$DESTDIR")}
    target=$(realpath --canonicalize-missing -- "$destination$prefix")
}

require_writable() { # FOLDER...
    local folder
    for folder; do
        while [[ $folder && ! -e $folder ]]; do
            folder=${folder%/*}
        done
        [[ -d $folder/ ]] || die "$folder is not a folder"
        [[ -w $folder/ ]] || die "cannot write to $folder/; use sudo, or another PREFIX such as ~/.local"
    done
}

# Set old_files and old_folders, the latter with each folder before those inside it.
read_list() {
    local entry
    old_files=() old_folders=()
    [[ -e $target/$list ]] || return 0
    while IFS= read -r entry; do
        if [[ $entry == */ ]]; then
            old_folders+=("$entry")
        elif [[ $entry == *penta* && $entry != /* && /$entry != */../* ]]; then
            old_files+=("$entry")
        else
            die "$target/$list is damaged: '$entry' is no file of Penta's"
        fi
    done <"$target/$list"
}

# A folder that has since been given other files stays.
remove_empty_old_folders() {
    local i folder
    for ((i = ${#old_folders[@]} - 1; i >= 0; i--)); do
        folder=$(realpath --canonicalize-missing --no-symlinks -- "$target/${old_folders[i]}")
        rmdir -- "$folder" 2>/dev/null || true
    done
}

refuse_foreign_files() {
    local file
    local -A ours=()
    for file in "${old_files[@]}"; do
        ours[$file]=yes
    done
    for file in "${files[@]}"; do
        [[ ${ours[$file]-} || (! -e $target/$file && ! -L $target/$file) ]] ||
            die "$target/$file exists and is not from make install; remove it or its package, or choose another PREFIX"
    done
}

# Create the folders that are missing, and set made to those and to the ones that an earlier installation made.
make_folders() {
    local folder=$target entry=./
    made=()
    until [[ -e $folder ]]; do
        made=("$entry" "${made[@]}")
        folder=$(dirname -- "$folder") entry+=../
    done
    for folder in "${old_folders[@]}"; do
        [[ ! -d $target/$folder ]] || made+=("$folder")
    done
    for folder in "${folders[@]}"; do
        [[ -d $target/$folder ]] || made+=("$folder")
    done
    mkdir -p -- "${folders[@]/#/"$target/"}"
}

advise() {
    [[ $target/bin/../lib -ef $target/lib ]] ||
        say "$target/bin is a link elsewhere, so penta-chunks and a shared build will not find $target/lib/penta"
    [[ -z ${DESTDIR-} ]] || return 0
    [[ :$PATH: == *":$prefix/bin:"* ]] || say "To run the programs by name, have $prefix/bin on your PATH"
    { have python3 && have parallel; } || say "penta-chunks needs python3 and GNU parallel, and one is missing here"
}

install_penta() {
    local file programs
    require_writable "$target"/{bin,lib/penta,share/doc/penta}
    # An update keeps the libraries unless it is told otherwise.
    [[ ${LIBRARIES-} || " ${old_files[*]}" != *" include/"* ]] || export LIBRARIES=1
    stage=$("$root/scripts/package/stage.sh" "$prefix")
    trap 'rm -rf -- "$stage"' EXIT
    mapfile -t files < <(find "$stage" ! -type d -printf '%P\n' | LC_ALL=C sort)
    mapfile -t folders < <(find "$stage" -mindepth 1 -type d -printf '%P/\n' | LC_ALL=C sort)
    for file in "${files[@]}"; do
        require_writable "$target/${file%/*}"
    done
    refuse_foreign_files

    umask 022
    remove_outside_links "$target" "$prefix" "$destination"
    rm -f -- "${old_files[@]/#/"$target/"}"
    remove_empty_old_folders
    make_folders
    # Written first, so that an interrupted installation can be repeated or removed.
    printf '%s\n' "${made[@]}" "${files[@]}" >"$target/$list"
    (cd -- "$stage" && cp --parents --no-dereference --target-directory="$target" -- "${files[@]}")
    make_outside_links "$target" "$prefix" "$destination"

    programs=("$stage"/bin/*)
    say "Installed Penta $(penta_version) in $target: ${programs[*]##*/}"
    [[ ${LIBRARIES-} != 1 ]] || say "The libraries are known to pkg-config as libavcodec-penta and so on"
    advise
}

uninstall_penta() {
    if [[ ! -e $target/$list ]]; then
        [[ ! -e $target/bin/ffmpeg-penta ]] ||
            die "the Penta in $target is not from make install; if it is the package, use apt-get remove penta"
        say "Nothing to remove: Penta is not installed in $target. Give the PREFIX and DESTDIR that make install had"
        return
    fi
    require_writable "$target"/{bin,lib/penta}
    remove_outside_links "$target" "$prefix" "$destination"
    rm -f -- "${old_files[@]/#/"$target/"}" "$target/$list"
    remove_empty_old_folders
    say "Removed Penta from $target"
}

[[ $# == 0 || $* == --uninstall ]] || die "unexpected argument '$*'; use make install or make uninstall"
choose_target
read_list
if (($#)); then
    uninstall_penta
else
    install_penta
fi
