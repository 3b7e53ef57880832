/*
 * Penta: the candidates of an inter block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_INTER_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_INTER_SEARCH_H

#include "libavcodec/penta/enc/search/search.h"
#include "libavcodec/penta/recon/overlap.h"

#define PENTA_MAX_INTER_CODINGS 8

/** A prediction that may be worth coding. Merge modes are held as their skip forms. */
typedef struct PentaCandidate {
    PentaBlock block;
    PentaHypothesis hypothesis; ///< unless the block's are merge candidates as they stand
    PentaSample *luma;
    float estimate;
    int bits_q8;
    int coded;
} PentaCandidate;

/** A merge candidate's prediction, kept for the pairs that use it. */
typedef struct PentaMerged {
    PentaHypothesis hypothesis;
    int16_t *pred[PENTA_MAX_PLANES]; ///< chroma is NULL until it is needed
    float estimate;
} PentaMerged;

/** The best vector to one reference, alone. */
typedef struct PentaVector {
    PentaMv mv, mvd;
    int predictor;
    int bits_q8;
    float estimate; ///< FLT_MAX if the reference was not searched
    int16_t *pred;
} PentaVector;

typedef struct PentaInterSearch {
    PentaSearch *search;
    PentaSite *site;
    PentaTensor tensor;
    PentaOverlap overlap;
    PentaMotion motions[PENTA_MAX_MERGE];
    PentaMerged merged[PENTA_MAX_MERGE];
    int nb_merged;
    PentaModel models[PENTA_NB_AFFINE_MERGE];
    PentaVector vectors[PENTA_MAX_REFS];
    int best_refs[2];                ///< the best of each list, which differ if they can
    double errors[PENTA_MAX_PLANES]; ///< of the best choice's prediction
    int16_t *pred;                   ///< scratch, the size of the block's luma

    /** In order of their estimates. The one after the last is spare. */
    PentaCandidate *shortlist[PENTA_MAX_INTER_CODINGS + 1];
    int nb_candidates;
    PentaCandidate storage[PENTA_MAX_INTER_CODINGS + 1];
} PentaInterSearch;

/** The candidate to fill in before ff_penta_offer(). */
static inline PentaCandidate *penta_spare(const PentaInterSearch *inter)
{
    return inter->shortlist[inter->nb_candidates];
}

/** Estimate the spare candidate, whose luma prediction is pred, and shortlist it if it is good enough. */
float ff_penta_offer(PentaInterSearch *inter, const int16_t *pred);

/** Predict a block with one hypothesis, and offer it. */
float ff_penta_offer_model(PentaInterSearch *inter, const PentaBlock *block, const PentaModel *model);

/** Pairs of the merge candidates that have been predicted. */
void ff_penta_offer_pairs(PentaInterSearch *inter);

/** Explicit vectors. Fills inter->vectors and inter->best_refs. */
void ff_penta_offer_vectors(PentaInterSearch *inter);

/** Explicit affine motion, starting from inter->vectors. */
void ff_penta_offer_affine(PentaInterSearch *inter);

/** Each region's share of each of 8 by 8 cells, for the search of boundaries. */
void ff_penta_boundary_masks_init(int16_t masks[][64]);

/** What a prediction should match: the block, or what complements another prediction of it. */
typedef struct PentaTarget {
    const PentaSample *samples;
    ptrdiff_t stride;
    float scale; ///< from its error to the block's
} PentaTarget;

/** The target for a second prediction, to be averaged with other. It is held in the arena. */
PentaTarget ff_penta_complement_target(const PentaInterSearch *inter, const int16_t *other);

/** The block whose error the gradient kernels measure. */
PentaErrorBlock ff_penta_error_block(const PentaInterSearch *inter, const PentaTarget *target, const PentaSample *pred);

/** The SATD of a prediction against a target, in the block's terms. rounded gets the prediction's samples. */
float ff_penta_target_satd(const PentaInterSearch *inter, const PentaTarget *target, PentaSample *rounded,
                           const int16_t *pred);

static inline int penta_mvd_bits(PentaSearch *search, int kind, PentaMv mvd)
{
    uint16_t *bits_q8 = &search->mvd_bits_q8[kind][av_log2(2 * FFABS(mvd.x)) & 15][av_log2(2 * FFABS(mvd.y)) & 15];

    if (!*bits_q8) {
        PentaCoder counter = penta_counter(&search->costs);
        ff_penta_code_mvd(&counter, kind, mvd);
        *bits_q8 = counter.bits_q8 + 1;
    }
    return *bits_q8;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_INTER_SEARCH_H */
