/*
 * Penta: coding a choice's residual on trial, for rate-distortion optimisation (RDO)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_RDO_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_RDO_H

#include "libavcodec/penta/enc/search/trial/arena.h"
#include "libavcodec/penta/enc/search/trial/cost.h"
#include "libavcodec/penta/enc/search/trial/quantise.h"

/** What one thread's searches take turns to use. None of them may count on it from one turn to the next. */
typedef struct PentaRdo {
    PentaRecon *recon;
    PentaArena arena;
    PentaChoice trial; ///< the choice being coded
    PentaQuantiser quantiser;
    DECLARE_ALIGNED(32, int16_t, residual)[PENTA_MAX_TX_AREA];
} PentaRdo;

/** rdo starts zeroed, and needs ff_penta_rdo_uninit() even after a failure. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_rdo_init(PentaRdo *rdo, const PentaDSP *dsp);
void ff_penta_rdo_uninit(PentaRdo *rdo);

/** Empty the arena, and take up a CTU's costs. */
void ff_penta_rdo_start_ctu(PentaRdo *rdo, const PentaCtuContext *ctu);

/** The packed residual of an area of one plane against choice->samples, in rdo->residual. */
int16_t *ff_penta_subtract_choice(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaChoice *choice, int plane,
                                  PentaRect area);

/** Quantise one plane's residual against choice->samples as its block says, and set its count, error and bits. */
void ff_penta_try_residual(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *choice, int plane,
                           double prediction_error);

/** Add one plane's residual to its prediction. */
void ff_penta_reconstruct_choice(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *choice, int plane);

/** Price the trial, and copy the planes of a tree from it if it costs less than best. Returns whether it did. */
int ff_penta_keep_trial(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best, int tree);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_RDO_H */
