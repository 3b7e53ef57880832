/*
 * Penta: a picture's look, the film grain and dither that it gets on output
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_LOOK_H
#define AVCODEC_PENTA_CORE_LOOK_H

#include "libavutil/film_grain_params.h"

#include "libavcodec/penta/core/params.h"

#define PENTA_GRAIN_UNIT_LOG2 5
/** The strength that leaves a model as it is. */
#define PENTA_GRAIN_UNIT         (1 << PENTA_GRAIN_UNIT_LOG2)
#define PENTA_MAX_GRAIN_STRENGTH 127
#define PENTA_GRAIN_PHASES       (1 << 15)

/**
 * Zeroed, it is plain rounding and no grain. Only a sequence with has_look can have any other.
 *
 * The packet writer sends what differs from a reference's look. The same look as the nearest earlier reference's costs
 * nothing; another strength, or another reference's look, 3 or 4 bytes; new curves or a new filter, their own size.
 */
typedef struct PentaLook {
    int dither;   ///< where 10 bits are output as 8
    int strength; ///< multiplies the curves: 0, for no grain, to PENTA_MAX_GRAIN_STRENGTH
    int phase;    ///< with the order, it gives the seed. The encoder's job sets it: a plan need not

    /**
     * AV1's model, with the meanings and ranges that FFmpeg gives its fields. It is read only if strength is not 0.
     *
     * - Luma has 1 to 14 points. Chroma has chroma_scaling_from_luma, or 1 to 10 points in both planes, or neither.
     *   A plane that is to stay clean beside the others takes one point with a scaling of 0. Values rise strictly.
     * - uv_mult and uv_mult_luma are -128 to 127, with 64 for one. To index by luma, set 0 and 64, and no uv_offset.
     * - Each chroma filter ends in the weight of the luma grain, at index 2 * lag * (lag + 1).
     * - In steps of 8-bit video, at any depth, the grain's standard deviation is
     *   (32 >> grain_scale_shift) * the filter's gain * scaling / (1 << scaling_shift).
     *   Filtered noise is clipped at 128, so keep the first two factors under about 45 together.
     * - In RGB, G counts as luma. Alpha gets no grain, so premultiplied colours should have none.
     */
    AVFilmGrainAOMParams grain;
} PentaLook;

static inline int penta_has_grain(const PentaLook *look)
{
    return look->strength && look->grain.num_y_points;
}

#endif /* AVCODEC_PENTA_CORE_LOOK_H */
