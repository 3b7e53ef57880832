/*
 * Penta in a browser: pictures in the layouts that a VideoFrame takes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_WEB_PACK_H
#define PENTA_WEB_PACK_H

#include "libavutil/frame.h"

/** Grows as needed. Both functions return its data, or NULL if memory ran out. */
typedef struct PackBuffer {
    uint8_t *data;
    unsigned size;
} PackBuffer;

/** The planes one after another without padding, at the frame's own depth or at 8 bits. Grey becomes 4:2:0. */
uint8_t *pack_planes(PackBuffer *buffer, const AVFrame *frame, int depth);

/** Interleaved 8-bit RGBA, for what a browser would refuse or miscolour as planes. */
uint8_t *pack_rgba(PackBuffer *buffer, const AVFrame *frame, enum AVColorSpace matrix, int full_range);

#endif /* PENTA_WEB_PACK_H */
