/*
 * Penta: motion-compensated temporal filtering (MCTF) of the source
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_TEMPORAL_FILTER_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_TEMPORAL_FILTER_H

#include "libavcodec/penta/enc/common/tasks.h"
#include "libavcodec/penta/enc/lookahead/motion_field.h"

#define PENTA_MAX_FILTER_RADIUS 8

/** One picture's filtering. */
typedef struct PentaTemporalFilter {
    const PentaDSP *dsp;
    PentaPicture *dst;
    const PentaPreview *centre;
    const PentaPreview *neighbours[2 * PENTA_MAX_FILTER_RADIUS];
    int nb_neighbours;
    float threshold;  ///< from ff_penta_error_threshold()
    PentaMv *scratch; ///< penta_filter_scratch() entries
} PentaTemporalFilter;

static inline size_t penta_filter_scratch(int cols, int rows)
{
    return 4 * PENTA_MAX_FILTER_RADIUS * penta_motion_scratch(cols, rows);
}

/**
 * Average a picture with its neighbours as far as they agree with it. What only this picture has, noise above all,
 * would cost bits here and be of no use to the pictures that are predicted from it.
 */
void ff_penta_temporal_filter(PentaTemporalFilter *filter, PentaTasks *tasks);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_TEMPORAL_FILTER_H */
