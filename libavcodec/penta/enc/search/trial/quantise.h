/*
 * Penta: from a residual to levels, by trellis-coded quantisation (TCQ), which does the work of RDOQ
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_QUANTISE_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_QUANTISE_H

#include "libavcodec/penta/bitstream/levels.h"
#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/recon/residual.h"

#define PENTA_NB_SCANS ((PENTA_MAX_COEF_LOG2 - 1) * (PENTA_MAX_COEF_LOG2 - 1))

/** The prices of levels under one set of costs, worked out as they are first needed. */
typedef struct PentaQuantiser {
    const PentaDSP *dsp;
    const PentaCosts *costs;
    DECLARE_ALIGNED(32, PentaZonePrices, zones)[PENTA_NB_ZONES];
    unsigned priced_zones;
    PentaDiagonalPrices diagonals[PENTA_NB_PLANE_CLASSES][PENTA_NB_SCANS][2 * PENTA_MAX_COEF_SIZE];
    uint8_t nb_priced_diagonals[PENTA_NB_PLANE_CLASSES][PENTA_NB_SCANS];
} PentaQuantiser;

typedef struct PentaQuantised {
    int count;
    int bits_q8; ///< of the count and the levels
    double gain; ///< the squared error, in samples, that the levels remove
} PentaQuantised;

/** Forget all prices. costs must stay as they are until the next call. */
void ff_penta_quantiser_reset(PentaQuantiser *quantiser, const PentaDSP *dsp, const PentaCosts *costs);

/**
 * Choose the levels with the least distortion plus lambda times bits.
 *
 * @param coefs  the transformed residual, or the residual itself if the block is not transformed
 * @param lambda squared error for one bit
 */
PentaQuantised ff_penta_quantise(PentaQuantiser *quantiser, int16_t *levels, const int16_t *coefs,
                                 const PentaTransformBlock *transform, const PentaLevelClass *class, double lambda,
                                 int depth);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_QUANTISE_H */
