# shellcheck shell=bash disable=SC2154 # root and build are common.sh's
# Sourced by stage.sh and install.sh: the players' part of an installation.
#
# The files lie in lib/penta/players. Links to the plugins go where their players look. Neither player looks in
# /usr/local, so that prefix alone gets links outside itself; the file outside_links names them for make uninstall.

installed_players=lib/penta/players
outside_links=$installed_players/links
declare -A plugin_path_variables=([gstreamer]=GST_PLUGIN_PATH [vlc]=VLC_PLUGIN_PATH)

# The parts that make players has built.
built_players() {
    local part
    for part in gstreamer vlc run; do
        [[ ! -d $build/players/$part ]] || echo "$part"
    done
}

# Print the folder in which the player finds a plugin of an installation in PREFIX, or nothing if there is none.
plugin_folder() { # PART PREFIX
    local folder
    case $1 in
    gstreamer) folder=$(pkg-config --variable=pluginsdir gstreamer-1.0) ;;
    vlc) folder=$(pkg-config --variable=pluginsdir vlc-plugin)/codec ;;
    esac
    if [[ $folder == "$2"/* || $2 == /usr/local ]]; then
        printf '%s\n' "$folder"
    elif [[ $1 == gstreamer && $2 == */.local ]]; then
        printf '%s\n' "$2/share/gstreamer-1.0/plugins"
    fi
}

stage_plugin_link() { # STAGE PREFIX PART
    local folder plugin=("$1/$installed_players/$3"/*.so)
    folder=$(plugin_folder "$3" "$2")
    if [[ $folder == "$2"/* ]]; then
        mkdir -p -- "$1/${folder#"$2"/}"
        ln --symbolic --relative -- "${plugin[0]}" "$1/${folder#"$2"/}/"
    elif [[ $folder ]]; then
        printf '%s %s\n' "$3" "$folder/${plugin[0]##*/}" >>"$1/$outside_links"
    else
        say "For the $3 plugin to be found, set ${plugin_path_variables[$3]}=$2/$installed_players/$3"
    fi
}

stage_players() { # STAGE PREFIX
    local part
    install -D -- "$root/players/run/penta-run" "$1/bin/penta-run"
    [[ $(built_players) ]] || say "Leaving out the plugins for GStreamer and VLC: make players has not built them"
    for part in $(built_players); do
        mkdir -p -- "$1/$installed_players"
        cp --recursive -- "$build/players/$part" "$1/$installed_players/"
        [[ $part == run ]] || stage_plugin_link "$1" "$2" "$part"
    done
}

# A machine without the player has no such folder, and then gets none.
make_outside_links() { # TARGET PREFIX DESTDIR
    local part link
    [[ -e $1/$outside_links ]] || return 0
    while read -r part link; do
        [[ -z $3 ]] || mkdir -p -- "$3${link%/*}"
        ln -s -- "$2/$installed_players/$part/${link##*/}" "$3$link" 2>/dev/null ||
            say "Cannot make the link $3$link, by which the $part plugin is found; see docs/playing.md"
    done <"$1/$outside_links"
}

# Whatever else has come to have a link's name, such as the package's file, stays.
remove_outside_links() { # TARGET PREFIX DESTDIR
    local part link
    [[ -e $1/$outside_links ]] || return 0
    while read -r part link; do
        [[ $(readlink -- "$3$link") != "$2/$installed_players/$part/${link##*/}" ]] || rm -- "$3$link"
    done <"$1/$outside_links"
}
