/*
 * Penta: the syntax of splits and blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_BLOCK_SYNTAX_H
#define AVCODEC_PENTA_BITSTREAM_BLOCK_SYNTAX_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/core/decoded.h"
#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/tools/coding_order.h"

/** What the contexts of a node take from the cells above it and on its decoded sides. Counts stop at 2. */
typedef struct PentaSurroundings {
    uint8_t nb_intra, nb_skip, nb_multi, nb_affine, nb_explicit;
    uint8_t narrower; ///< 1 if the block above is narrower than the node
    uint8_t shorter;  ///< 1 if a block beside it is less high
} PentaSurroundings;

PentaSurroundings ff_penta_surroundings(const PentaFrame *frame, const PentaDecoded *decoded, const PentaNode *node);

/** enum PentaSplit, with PENTA_SPLIT_REVERSED if the children's order is. */
int ff_penta_code_split(PentaCoder *coder, const PentaTreeRules *rules, const PentaNode *node,
                        const PentaSurroundings *around, int split);

/** A block's mode and all that predicts it. */
void ff_penta_code_prediction(PentaCoder *coder, const PentaFrame *frame, const PentaNode *node,
                              const PentaSurroundings *around, PentaBlock *block);

/** An intra block's luma mode; a part of ff_penta_code_prediction(). */
void ff_penta_code_luma_mode(PentaCoder *coder, const PentaSequence *seq, PentaRect rect, PentaIntraSyntax *intra);

/** A vector difference; a part of ff_penta_code_prediction(). */
enum PentaMvdKind {
    PENTA_MVD_FINE,
    PENTA_MVD_CENTRE,
    PENTA_MVD_GRADIENT,
    PENTA_NB_MVD_KINDS
};
PentaMv ff_penta_code_mvd(PentaCoder *coder, int kind, PentaMv mvd);

/** Which planes have a residual, and where. A reader sets the count of each that does to 1. */
void ff_penta_code_residual_flags(PentaCoder *coder, const PentaFrame *frame, PentaBlock *block);

/** Which transform luma takes, once its count of levels is known. */
void ff_penta_code_transform(PentaCoder *coder, const PentaFrame *frame, PentaBlock *block);

int ff_penta_code_qp_delta(PentaCoder *coder, int delta);

#define PENTA_NB_WEIGHTS 5

/** PentaMotion.weight, likeliest first. */
extern const int8_t ff_penta_weights[PENTA_NB_WEIGHTS];

static inline int penta_may_be_affine(const PentaSequence *seq, PentaRect rect)
{
    return penta_has_tool(seq, PENTA_TOOL_AFFINE) && rect.log2w + rect.log2h >= 7;
}

static inline int penta_may_code_affine(const PentaSequence *seq, PentaRect rect)
{
    return penta_has_tool(seq, PENTA_TOOL_AFFINE) && FFMIN(rect.log2w, rect.log2h) >= 4;
}

static inline int penta_may_be_multi(const PentaSequence *seq, PentaRect rect)
{
    return penta_has_tool(seq, PENTA_TOOL_MULTI_HYPOTHESIS) && rect.log2w <= PENTA_MAX_TX_LOG2;
}

static inline int penta_may_weigh(const PentaSequence *seq, PentaRect rect)
{
    return penta_has_tool(seq, PENTA_TOOL_BI_WEIGHTS) && rect.log2w + rect.log2h >= 8;
}

static inline int penta_may_mirror(const PentaFrame *frame)
{
    return penta_has_tool(frame->seq, PENTA_TOOL_MIRROR_MV) && frame->header.type == PENTA_PICTURE_B;
}

/** Without a transform every sample needs its level, so a lossless residual stops where the levels do. */
static inline int penta_may_have_residual(const PentaSequence *seq, PentaRect rect)
{
    return FFMAX(rect.log2w, rect.log2h) <= (seq->lossless ? PENTA_MAX_COEF_LOG2 : PENTA_MAX_TX_LOG2);
}

/** A bit for each enum PentaPart that an inter block may choose. */
unsigned ff_penta_allowed_parts(const PentaSequence *seq, const PentaBlock *block);

static inline int penta_may_skip_transform(const PentaFrame *frame, const PentaBlock *block)
{
    return frame->header.screen && penta_has_tool(frame->seq, PENTA_TOOL_TRANSFORM_SKIP) && !block->residual.part &&
           FFMAX(block->rect.log2w, block->rect.log2h) <= PENTA_MAX_COEF_LOG2;
}

/** Provided that Cb has levels. */
static inline int penta_may_couple(const PentaSequence *seq, const PentaBlock *block)
{
    return penta_has_tool(seq, PENTA_TOOL_CROSS_COMPONENT) && block->mode == PENTA_BLOCK_INTRA && !seq->lossless;
}

/** Whether luma may take a secondary transform. */
static inline int penta_may_rotate(const PentaSequence *seq, const PentaBlock *block)
{
    return penta_has_tool(seq, PENTA_TOOL_SECONDARY_TRANSFORM) && block->mode == PENTA_BLOCK_INTRA;
}

/** Provided that luma has more than one level. */
static inline int penta_may_choose_transform(const PentaSequence *seq, const PentaBlock *block)
{
    return penta_has_tool(seq, PENTA_TOOL_MULTI_TRANSFORM) && !block->residual.part &&
           FFMAX(block->rect.log2w, block->rect.log2h) <= PENTA_MAX_COEF_LOG2;
}

#endif /* AVCODEC_PENTA_BITSTREAM_BLOCK_SYNTAX_H */
