/*
 * Penta: tiered motion-vector precision (progressive MV resolution, PMVR)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_MV_PRECISION_H
#define AVCODEC_PENTA_TOOLS_MV_PRECISION_H

#include "libavcodec/penta/core/types.h"

/*
 * Each inter picture has one mode, which says what vectors are legal for a given predictor. Vectors and predictors
 * here are in eighths of a sample. Whole- and half-sample vectors are legal in every mode, whatever the predictor.
 */

/** A tiered mode (m1, m2) has 1/8 steps within m1 eighths of the predictor, 1/4 steps out to m2, and 1/2 beyond. */
enum PentaMvPrecision {
    PENTA_MV_HALF,
    PENTA_MV_TIERS_0_4,
    PENTA_MV_TIERS_0_8,
    PENTA_MV_QUARTER,
    PENTA_MV_TIERS_2_4,
    PENTA_MV_TIERS_2_8,
    PENTA_MV_TIERS_4_8,
    PENTA_MV_EIGHTH,
    PENTA_NB_MV_PRECISIONS,
};

int ff_penta_mv_is_tiered(int mode);

/** The difference that codes a legal vector. The vector lies at most INT16_MAX from its predictor. */
PentaMv ff_penta_mv_encode(int mode, PentaMv mv_q3, PentaMv predictor_q3);

/** The vector that a difference stands for. Any input is valid, and the result saturates. */
PentaMv ff_penta_mv_decode(int mode, PentaMv mvd, PentaMv predictor_q3);

/** The nearest legal vector; of two that are as near, one on the predictor's side. */
PentaMv ff_penta_mv_snap(int mode, PentaMv mv_q3, PentaMv predictor_q3);

typedef unsigned (*PentaMvCostFn)(void *opaque, PentaMv mv_q3);

/**
 * Improve a legal vector by its half-, then quarter-, then eighth-sample neighbours. Only legal ones are costed.
 *
 * Each stage tries the four axial neighbours, then all four diagonal ones if diagonals is set, or else the one between
 * the better horizontal and the better vertical neighbour. *best_cost is the start's on entry and the result's after.
 */
PentaMv ff_penta_mv_refine(int mode, PentaMv start_q3, PentaMv predictor_q3, int diagonals, PentaMvCostFn cost,
                           void *opaque, unsigned *best_cost);

/** What the choice of a picture's mode rests on. Sample values count at 8 bits. */
typedef struct PentaMvStats {
    int qp, width;
    float motion;     ///< the area-weighted mean of |mvd x| + |mvd y| in earlier pictures, in samples
    float texture;    ///< the mean squared difference of adjacent samples
    float noise;      ///< the mean absolute prediction error
    int histogram[4]; ///< earlier differences up to 1/4, then 1/2, then 1 sample, then beyond; may be all 0
} PentaMvStats;

/** @return an enum PentaMvPrecision */
int ff_penta_mv_choose(const PentaMvStats *stats);

#endif /* AVCODEC_PENTA_TOOLS_MV_PRECISION_H */
