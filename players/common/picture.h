/*
 * Penta: handing a decoded picture to a player
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_PLAYERS_COMMON_PICTURE_H
#define PENTA_PLAYERS_COMMON_PICTURE_H

#include "libavutil/frame.h"

/** A player's buffer, of the frame's size, with the layout of one of FFmpeg's native-endian formats. */
typedef struct PlayerPicture {
    enum AVPixelFormat format;
    uint8_t *data[4];
    int stride[4]; ///< in bytes
} PlayerPicture;

/** A mastering display in the units of SMPTE ST 2086, which players use. What is unknown is 0. */
typedef struct PlayerDisplay {
    uint16_t primaries[3][2];              ///< x and y of red, green and blue, in 1/50000
    uint16_t white_point[2];               ///< likewise
    uint32_t min_luminance, max_luminance; ///< in 1/10000 cd/m²
} PlayerDisplay;

/**
 * Copy a frame without loss. For the formats that a player lacks, the picture may have more bits, finer chroma, packed
 * components, or chroma where the frame is grey. The frame's samples are then the high bits of the picture's.
 */
void player_copy_picture(const PlayerPicture *picture, const AVFrame *frame);

/** Returns whether the frame has a mastering display. */
int player_mastering_display(PlayerDisplay *display, const AVFrame *frame);

/** The shape of a pixel, never unknown. A container's wins unless it is square, which demuxers say for unknown too. */
AVRational player_aspect_ratio(const AVFrame *frame, AVRational container);

#endif /* PENTA_PLAYERS_COMMON_PICTURE_H */
