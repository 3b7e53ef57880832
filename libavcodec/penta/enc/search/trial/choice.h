/*
 * Penta: one way to code a block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_CHOICE_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_CHOICE_H

#include <float.h>

#include "libavcodec/penta/enc/search/trial/current_block.h"
#include "libavcodec/penta/recon/inter.h"

#define PENTA_NO_COST DBL_MAX

typedef struct PentaChoice {
    PentaBlock block;
    PentaHypothesis hypotheses[2];
    int luma_mode;
    int overlapped; ///< with motion: luma samples that a neighbour's motion predicts too
    double cost;
    double error[PENTA_MAX_PLANES]; ///< unweighted, with the residual as far as the transform can tell
    int level_bits_q8[PENTA_MAX_PLANES];
    int prediction_bits_q8;
    int16_t levels[PENTA_MAX_PLANES][PENTA_MAX_COEFS];
    PentaSample *samples[PENTA_MAX_PLANES]; ///< packed: the prediction, and at last the reconstruction
} PentaChoice;

/** Copy the planes of a tree from one choice to another, and all else. */
void ff_penta_copy_choice(const PentaCurrentBlock *cur, PentaChoice *dst, const PentaChoice *src, int tree);

/** Copy a packed block of one plane into the picture. */
void ff_penta_place_samples(const PentaCtuContext *ctu, PentaRect rect, int plane, const PentaSample *samples);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_CHOICE_H */
