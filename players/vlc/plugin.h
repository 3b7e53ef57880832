/*
 * Penta: the modules of the VLC plugin
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_PLAYERS_VLC_PLUGIN_H
#define PENTA_PLAYERS_VLC_PLUGIN_H

#define MODULE_STRING "penta"

#include <vlc_common.h>

#define PENTA_FOURCC         VLC_FOURCC('P', 'N', 'T', 'A')
#define PENTA_THREADS_OPTION "penta-threads"

/** A "video decoder" for PENTA_FOURCC. */
int penta_vlc_open_decoder(vlc_object_t *object);
void penta_vlc_close_decoder(vlc_object_t *object);

/** A "demux" for Matroska files that have a Penta track. */
int penta_vlc_open_matroska(vlc_object_t *object);
void penta_vlc_close_matroska(vlc_object_t *object);

#endif /* PENTA_PLAYERS_VLC_PLUGIN_H */
