/*
 * Penta: pictures in VLC's terms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_PLAYERS_VLC_FORMAT_H
#define PENTA_PLAYERS_VLC_FORMAT_H

#include "players/vlc/plugin.h"

#include <vlc_es.h>

#include "libavutil/frame.h"

/**
 * Describe a frame. What the stream leaves unsaid is taken from the demuxer's format, as is the orientation.
 *
 * @param rate  the stream's frame rate, or 0
 * @return the layout of the chosen chroma, for player_copy_picture(), or AV_PIX_FMT_NONE if there is none
 */
enum AVPixelFormat penta_vlc_describe(video_format_t *format, const AVFrame *frame, AVRational rate,
                                      const video_format_t *container);

#endif /* PENTA_PLAYERS_VLC_FORMAT_H */
