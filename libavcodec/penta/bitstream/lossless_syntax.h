/*
 * Penta: the residual of a lossless block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_LOSSLESS_SYNTAX_H
#define AVCODEC_PENTA_BITSTREAM_LOSSLESS_SYNTAX_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/core/block.h"

/*
 * A lossless residual has one level for each sample, in raster order. Each is predicted from the levels to its left
 * and above, and from those of the earlier planes of the same size, by a linear filter that both ends train as they go.
 * That stands in for sample-wise prediction and for a colour transform, and needs no sample of the picture.
 */

#define PENTA_NB_LOSSLESS_TAPS 16

typedef struct PentaLosslessFilter {
    int32_t weights_q16[3][PENTA_NB_LOSSLESS_TAPS]; ///< for a block's first row, its first column and the rest
    int mean_error_q8;
} PentaLosslessFilter;

/** Starts afresh in each CTU row. */
typedef struct PentaLosslessState {
    PentaLosslessFilter filters[2][PENTA_MAX_PLANES]; ///< for other blocks, and for intra ones
} PentaLosslessState;

void ff_penta_lossless_start(PentaLosslessState *state, const PentaSequence *seq);

/**
 * One plane's levels. A counter leaves the state as it is. What overhangs the picture is not coded, and is zero.
 *
 * @param levels of each plane up to this one, or NULL for an earlier plane that has none
 */
void ff_penta_code_lossless(PentaCoder *coder, const PentaFormat *format, PentaLosslessState *state,
                            const PentaBlock *block, int16_t *const levels[PENTA_MAX_PLANES], int plane);

#endif /* AVCODEC_PENTA_BITSTREAM_LOSSLESS_SYNTAX_H */
