/*
 * Penta: what the searches for inter predictions share
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_STATE_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_STATE_H

#include "libavcodec/penta/enc/search/inter/mvd_cost.h"
#include "libavcodec/penta/enc/search/trial/rdo.h"
#include "libavcodec/penta/enc/search/trial/shortlist.h"
#include "libavcodec/penta/enc/search/trial/tensor.h"
#include "libavcodec/penta/recon/overlap.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

#define PENTA_MAX_INTER_CODINGS 8

/** A prediction whose residual may be coded. Merge modes are held as their skip forms. */
typedef struct PentaCandidate {
    PentaBlock block;
    PentaHypothesis hypothesis; ///< unless the block's are merge candidates as they stand
    PentaSample *luma;
    float estimate;
    int bits_q8;
    int coded;
} PentaCandidate;

/** A merge candidate's prediction, kept for the pairs that use it. */
typedef struct PentaMergeCandidate {
    PentaHypothesis hypothesis;
    int16_t *pred[PENTA_MAX_PLANES]; ///< chroma is NULL until it is needed
    float estimate;
} PentaMergeCandidate;

/** The best vector to one reference, alone. */
typedef struct PentaVector {
    PentaMv mv, mvd;
    int predictor;
    int bits_q8;
    float estimate; ///< FLT_MAX if the reference was not searched
    int16_t *pred;
} PentaVector;

/** The latest vector found to each reference, for each 8x8 of the CTU. Later searches start from them. */
typedef struct PentaFoundVectors {
    PentaMv mvs[PENTA_CTU_AREA / 64][PENTA_MAX_REFS];
    uint8_t refs[PENTA_CTU_AREA / 64]; ///< a bit for each reference that has one
} PentaFoundVectors;

static inline int penta_found_cell(int x, int y)
{
    return y % PENTA_CTU_SIZE / 8 * (PENTA_CTU_SIZE / 8) + x % PENTA_CTU_SIZE / 8;
}

typedef struct PentaInterSearch {
    const PentaCtuContext *ctu;
    PentaRdo *rdo;
    int16_t boundary_masks[PENTA_NB_BOUNDARIES][64];

    /* For one CTU. */
    PentaFoundVectors found;
    PentaMvdCosts mvd_costs;

    /* For one block. */
    PentaCurrentBlock *cur;
    PentaTensor tensor;
    PentaOverlap overlap;
    PentaMotion motions[PENTA_MAX_MERGE];
    PentaMergeCandidate merged[PENTA_MAX_MERGE];
    int nb_merged;
    PentaModel models[PENTA_NB_AFFINE_MERGE];
    PentaVector vectors[PENTA_MAX_REFS];
    int best_refs[2];                ///< the best of each list, which differ if they can
    double errors[PENTA_MAX_PLANES]; ///< of the best choice's prediction
    int16_t *pred;                   ///< scratch, the size of the block's luma
    PentaSample *rounded;            ///< likewise, for a prediction as samples

    PentaCandidate candidates[PENTA_MAX_INTER_CODINGS + 1];
    PentaShortlist shortlist; ///< of places in candidates; the one after the last is spare
} PentaInterSearch;

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_STATE_H */
