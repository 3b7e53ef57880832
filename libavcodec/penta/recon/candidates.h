/*
 * Penta: motion that a block can take from others (merge, AMVP, TMVP, HMVP, MMVD, SMVD)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_CANDIDATES_H
#define AVCODEC_PENTA_RECON_CANDIDATES_H

#include "libavcodec/penta/recon/state.h"

/** Vector predictors are drawn from so many merge candidates. */
#define PENTA_NB_PREDICTOR_SOURCES 4

void ff_penta_merge_candidates(PentaRecon *recon, PentaRect rect, PentaMotion *list, int count);

/** A merge candidate moved by PentaMergeSyntax.offset, which is not 0. */
PentaMotion ff_penta_offset_motion(const PentaHeader *header, PentaMotion motion, int offset);

/** The predictors of a vector to one reference, from the first PENTA_NB_PREDICTOR_SOURCES merge candidates. */
void ff_penta_mv_predictors(PentaMv predictors[PENTA_NB_PREDICTORS], const PentaHeader *header,
                            const PentaMotion *candidates, int list, int ref);

/** The vector that a difference stands for. */
PentaMv ff_penta_explicit_mv(const PentaHeader *header, PentaMv predictor, PentaMv mvd);

/** The second vector of a block that mirrors the first one's departure from its predictor. */
static inline PentaMv penta_mirrored_mv(PentaMv first, PentaMv first_predictor, PentaMv second_predictor)
{
    return penta_mv(second_predictor.x + first_predictor.x - first.x, second_predictor.y + first_predictor.y - first.y);
}

static inline PentaMv penta_to_eighths(PentaMv mv)
{
    return penta_mv(penta_round_shift(mv.x, 1), penta_round_shift(mv.y, 1));
}

/**
 * The vector of the collocated picture that passes nearest a position of this one.
 *
 * @return the picture distance that the vector spans, or 0 if there is none
 */
int ff_penta_collocated_mv(PentaRecon *recon, int x, int y, PentaMv *mv);

void ff_penta_remember_motion(PentaHistory *history, const PentaModel *model);

#endif /* AVCODEC_PENTA_RECON_CANDIDATES_H */
