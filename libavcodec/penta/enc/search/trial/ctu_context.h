/*
 * Penta: what every search may read about the CTU that it is in
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_CTU_CONTEXT_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_CTU_CONTEXT_H

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/bitstream/block_syntax.h"
#include "libavcodec/penta/bitstream/lossless_syntax.h"
#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/common/plan.h"

/** Quad splits from 128 to 4, binary ones that trim an overhang, and the rest. */
#define PENTA_MAX_TREE_DEPTH 12

/** Filled in as each CTU starts. The searches only read it. */
typedef struct PentaCtuContext {
    const PentaConfig *config;
    const PentaPreset *preset;
    const PentaSequence *seq;
    const PentaDSP *dsp;
    int depth; ///< of samples

    /* The picture. */
    const PentaFrame *frame;
    const PentaPlan *plan;
    PentaTreeRules rules;
    float qp;
    double lambda;
    double chroma_weight;
    float time_price_q8;  ///< the bits that a nanosecond of a decoder's time counts as
    const float *weights; ///< of error in each square of the plan; valid if that has QP offsets

    /* The CTU. */
    const PentaDecoded *decoded;  ///< by penta_tree_index(); it follows the tree search
    PentaLosslessState *lossless; ///< as the CTU found it; counting bits leaves it alone
    PentaCosts costs;
    DECLARE_ALIGNED(32, PentaGradients, gradients);
} PentaCtuContext;

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_CTU_CONTEXT_H */
