/*
 * Penta: pictures in GStreamer's terms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_PLAYERS_GSTREAMER_CAPS_H
#define PENTA_PLAYERS_GSTREAMER_CAPS_H

#include <gst/video/video.h>

#include "libavutil/frame.h"

/** The raw formats that the decoder can give in the running version of GStreamer. */
GstCaps *gst_penta_source_caps(void);

/**
 * New caps for a frame, or NULL if its format is unknown. What the stream leaves unsaid is taken from the demuxer.
 *
 * @param rate    the stream's frame rate, or 0
 * @param layout  set to the layout of the caps' format, for player_copy_picture()
 */
GstCaps *gst_penta_frame_caps(const AVFrame *frame, AVRational rate, const GstVideoCodecState *input,
                              enum AVPixelFormat *layout);

#endif /* PENTA_PLAYERS_GSTREAMER_CAPS_H */
