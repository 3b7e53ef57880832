/*
 * Penta: affine motion that a block can take from others (affine merge and AMVP)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_AFFINE_CANDIDATES_H
#define AVCODEC_PENTA_RECON_AFFINE_CANDIDATES_H

#include "libavcodec/penta/recon/state.h"

/**
 * The first count affine merge candidates: models that neighbours have, one fitted to the neighbours' vectors, one
 * fitted to the collocated picture's, and the latest model's gradient on the merge candidates.
 */
void ff_penta_affine_candidates(PentaRecon *recon, PentaRect rect, PentaModel *list, int count);

/** Predictor n of an explicit affine vector is affine merge candidate n, stretched to the vector's reference. */
void ff_penta_affine_predictor(PentaMv *mv, PentaGradient *gradient, const PentaHeader *header,
                               const PentaModel *candidate, int list, int ref);

/** log2 of the unit of a gradient difference along a side: a quarter of a sample from end to end. */
static inline int penta_gradient_shift(int log2_side)
{
    return 10 - log2_side;
}

/** Apply the coded differences to a predicted gradient. With two points the change is a zoom and a turn. */
PentaGradient ff_penta_explicit_gradient(PentaGradient predictor, PentaRect rect, const PentaMv *mvd, int nb_points);

#endif /* AVCODEC_PENTA_RECON_AFFINE_CANDIDATES_H */
