/*
 * Penta: what the plugin offers to VLC 3
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "players/vlc/plugin.h"

#include <vlc_plugin.h>

#include "players/common/decoder.h"

#define DECODER_PRIORITY 100
/* Just above that of VLC's own Matroska demuxer. */
#define MATROSKA_PRIORITY 51

// clang-format off
vlc_module_begin()
    set_shortname("Penta")
    set_description("Penta video decoder")
    set_help("Version " PENTA_VERSION)
    set_category(CAT_INPUT)
    set_subcategory(SUBCAT_INPUT_VCODEC)
    set_capability("video decoder", DECODER_PRIORITY)
    set_callbacks(penta_vlc_open_decoder, penta_vlc_close_decoder)
    add_integer_with_range(PENTA_THREADS_OPTION, 0, 0, PLAYER_MAX_THREADS, "Threads",
                           "The number of decoding threads, or 0 to suit the machine.", true)

    add_submodule()
        set_description("Matroska with Penta video")
        set_capability("demux", MATROSKA_PRIORITY)
        set_callbacks(penta_vlc_open_matroska, penta_vlc_close_matroska)
        /* VLC first tries the modules that a file's extension names. */
        add_shortcut("mkv")
vlc_module_end()
    // clang-format on
