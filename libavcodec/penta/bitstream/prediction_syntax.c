/*
 * Penta: the syntax of a block's prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/block_syntax.h"
#include "libavcodec/penta/bitstream/screen_syntax.h"
#include "libavcodec/penta/tools/intra_reference.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

#define MAX_MVD_CLASS         14
#define NB_MVD_CLASS_CONTEXTS 6

const int8_t ff_penta_weights[PENTA_NB_WEIGHTS] = { 0, -1, 1, -2, 2 };

static int code_rank(PentaCoder *coder, int rank)
{
    if (penta_code_bin(coder, PENTA_CTX_INTRA_LIKELY, rank < PENTA_NB_LIKELY_MODES))
        return penta_code_unary(coder, PENTA_CTX_INTRA_RANK, 5, rank, PENTA_NB_LIKELY_MODES - 1);
    if (penta_code_bin(coder, PENTA_CTX_INTRA_LISTED, rank < PENTA_NB_LISTED_MODES))
        return PENTA_NB_LIKELY_MODES + ff_penta_code_uniform(coder, rank - PENTA_NB_LIKELY_MODES,
                                                             PENTA_NB_LISTED_MODES - PENTA_NB_LIKELY_MODES);
    return PENTA_NB_LISTED_MODES +
           ff_penta_code_uniform(coder, rank - PENTA_NB_LISTED_MODES, PENTA_NB_INTRA_MODES - PENTA_NB_LISTED_MODES);
}

void ff_penta_code_luma_mode(PentaCoder *coder, const PentaSequence *seq, PentaRect rect, PentaIntraSyntax *intra)
{
    const int log2_area = rect.log2w + rect.log2h;

    if (penta_has_tool(seq, PENTA_TOOL_DERIVED_INTRA))
        intra->derived =
            penta_code_bin(coder, PENTA_CTX_INTRA_DERIVED + (log2_area > 5) + (log2_area > 7), intra->derived);
    if (!intra->derived)
        intra->rank = code_rank(coder, intra->rank);
}

static void code_chroma_mode(PentaCoder *coder, const PentaSequence *seq, int log2_area, PentaIntraSyntax *intra)
{
    const int mode = intra->chroma;

    if (penta_code_bin(coder, PENTA_CTX_CHROMA_AS_LUMA, mode == PENTA_CHROMA_AS_LUMA))
        return;
    if (penta_has_tool(seq, PENTA_TOOL_CROSS_COMPONENT) &&
        penta_code_bin(coder, PENTA_CTX_CHROMA_CROSS, mode >= PENTA_CHROMA_CROSS_BOTH)) {
        const int fitted = penta_code_bin(coder, PENTA_CTX_CHROMA_MODEL + 3 + (log2_area > 7) + (log2_area > 9),
                                          mode == PENTA_CHROMA_CROSS_FITTED);

        intra->chroma = fitted ? PENTA_CHROMA_CROSS_FITTED
                               : PENTA_CHROMA_CROSS_BOTH +
                                     penta_code_unary(coder, PENTA_CTX_CHROMA_MODEL, 3, mode - PENTA_CHROMA_CROSS_BOTH,
                                                      PENTA_CHROMA_CROSS_CB - PENTA_CHROMA_CROSS_BOTH);
        if (fitted)
            intra->blend = penta_code_bin(coder, PENTA_CTX_CHROMA_LOW_PASS + 1, intra->blend);
        else
            intra->low_pass = penta_code_bin(coder, PENTA_CTX_CHROMA_LOW_PASS, intra->low_pass);
    } else {
        intra->chroma =
            PENTA_CHROMA_PLANAR + penta_code_unary(coder, PENTA_CTX_CHROMA_FIXED, 3, mode - PENTA_CHROMA_PLANAR,
                                                   PENTA_CHROMA_DC - PENTA_CHROMA_PLANAR);
    }
}

static void code_intra(PentaCoder *coder, const PentaSequence *seq, PentaBlock *block)
{
    if (block->tree & PENTA_TREE_LUMA)
        ff_penta_code_luma_mode(coder, seq, block->rect, &block->intra);
    if (block->tree & PENTA_TREE_CHROMA)
        code_chroma_mode(coder, seq, block->rect.log2w + block->rect.log2h, &block->intra);
}

static void code_motionless(PentaCoder *coder, const PentaFrame *frame, const PentaNode *node, PentaBlock *block)
{
    if (frame->header.screen)
        block->mode = ff_penta_code_screen_mode(coder, frame, node, block->mode);
    if (block->mode == PENTA_BLOCK_INTRA)
        code_intra(coder, frame->seq, block);
}

/** The pair is a first index, then the second as a difference from it unless it is the implied one. */
static void code_multi(PentaCoder *coder, int nb_merge, PentaMergeSyntax *merge)
{
    const int regions = penta_code_bin(coder, PENTA_CTX_MULTI_REGIONS, merge->shape >= PENTA_SHAPE_REGIONS);

    merge->index = penta_code_unary(coder, PENTA_CTX_MULTI_FIRST, 5, merge->index, nb_merge - 2);

    const int implied = penta_implied_second(merge->index);
    merge->second = implied + penta_code_unary(coder, PENTA_CTX_MULTI_SECOND + 4 * regions, 4, merge->second - implied,
                                               nb_merge - 1 - implied);
    if (!regions) {
        merge->shape = penta_code_bin(coder, PENTA_CTX_MULTI_WEIGHT, merge->shape);
        return;
    }

    const int boundary = ff_penta_code_uniform(coder, (merge->shape - PENTA_SHAPE_REGIONS) >> 1, PENTA_NB_BOUNDARIES);
    merge->shape = PENTA_SHAPE_REGIONS + 2 * boundary + penta_code_bin(coder, PENTA_CTX_MULTI_SWAP, merge->shape & 1);
    merge->ramp_width = penta_code_unary(coder, PENTA_CTX_MULTI_RAMP, 2, merge->ramp_width, PENTA_NB_RAMP_WIDTHS - 1);
}

static void code_offset(PentaCoder *coder, PentaMergeSyntax *merge)
{
    const int offset = FFMAX(merge->offset - 1, 0);

    merge->index = penta_code_bin(coder, PENTA_CTX_OFFSET_BASE, merge->index);

    const int distance = penta_code_unary(coder, PENTA_CTX_OFFSET_DISTANCE, 5, offset / PENTA_NB_OFFSET_DIRECTIONS,
                                          PENTA_NB_OFFSET_DISTANCES - 1);
    const int direction = ff_penta_code_uniform(coder, offset % PENTA_NB_OFFSET_DIRECTIONS, PENTA_NB_OFFSET_DIRECTIONS);
    merge->offset = 1 + distance * PENTA_NB_OFFSET_DIRECTIONS + direction;
}

static void code_merge(PentaCoder *coder, const PentaSequence *seq, const PentaSurroundings *around, PentaBlock *block,
                       int skip)
{
    PentaMergeSyntax *merge = &block->merge;
    const int multi = penta_is_multi(block->mode);

    block->mode = skip ? PENTA_BLOCK_SKIP : PENTA_BLOCK_MERGE;
    if (penta_may_be_affine(seq, block->rect))
        block->affine = penta_code_bin(coder, PENTA_CTX_MERGE_AFFINE + 3 * skip + around->nb_affine, block->affine);
    if (block->affine) {
        merge->index = penta_code_unary(coder, PENTA_CTX_AFFINE_INDEX, 3, merge->index, PENTA_NB_AFFINE_MERGE - 1);
    } else if (penta_may_be_multi(seq, block->rect) &&
               penta_code_bin(coder, PENTA_CTX_MULTI + 2 * skip + !!around->nb_multi, multi)) {
        block->mode = skip ? PENTA_BLOCK_MULTI_SKIP : PENTA_BLOCK_MULTI_MERGE;
        code_multi(coder, seq->nb_merge, merge);
    } else if (penta_has_tool(seq, PENTA_TOOL_MERGE_OFFSET) &&
               penta_code_bin(coder, PENTA_CTX_OFFSET + skip, merge->offset)) {
        code_offset(coder, merge);
    } else {
        merge->index = penta_code_unary(coder, PENTA_CTX_MERGE_INDEX + 5 * skip, 5, merge->index, seq->nb_merge - 1);
    }
}

/** A value other than zero: the place of its highest bit, the bits below that, and its sign. */
static int16_t code_mvd_component(PentaCoder *coder, int context, int value)
{
    const int magnitude = FFABS(value);
    const int class = penta_code_unary(coder, context, NB_MVD_CLASS_CONTEXTS, av_log2(magnitude), MAX_MVD_CLASS);
    const int result = (1 << class) + (int)ff_penta_code_bits(coder, av_zero_extend(magnitude, class), class);

    return (int16_t)(ff_penta_code_bits(coder, value < 0, 1) ? -result : result);
}

PentaMv ff_penta_code_mvd(PentaCoder *coder, int kind, PentaMv mvd)
{
    const int has_x = penta_code_bin(coder, PENTA_CTX_MVD_ZERO + 3 * kind, mvd.x);
    const int has_y = penta_code_bin(coder, PENTA_CTX_MVD_ZERO + 3 * kind + 1 + has_x, mvd.y);
    const int context = PENTA_CTX_MVD_CLASS + 2 * NB_MVD_CLASS_CONTEXTS * kind;

    if (has_x)
        mvd.x = code_mvd_component(coder, context, mvd.x);
    if (has_y)
        mvd.y = code_mvd_component(coder, context + NB_MVD_CLASS_CONTEXTS * (FFABS(mvd.x) > 3), mvd.y);
    return mvd;
}

static void code_references(PentaCoder *coder, const PentaFrame *frame, PentaBlock *block)
{
    const PentaHeader *header = &frame->header;
    PentaExplicitSyntax *explicit = &block->explicit;
    const int size = FFMIN((block->rect.log2w + block->rect.log2h - 5) / 2, 3);
    const int bi = penta_code_bin(coder, PENTA_CTX_BI + size, explicit->ref[0] >= 0 && explicit->ref[1] >= 0);
    int only = 0;

    if (bi && !block->affine && penta_may_mirror(frame))
        explicit->mirror = penta_code_bin(coder, PENTA_CTX_MIRROR, explicit->mirror);
    if (!bi && penta_list_start(header, 1))
        only = penta_code_bin(coder, PENTA_CTX_LIST, explicit->ref[0] < 0);
    for (int list = 0; list < 2; list++) {
        const int start = penta_list_start(header, list),
                  last = explicit->mirror ? 0 : penta_list_size(header, list) - 1;

        explicit->ref[list] = (int8_t)(bi || list == only ? start + penta_code_unary(coder, PENTA_CTX_REF + 3 * list, 3,
                                                                                     explicit->ref[list] - start, last)
                                                          : -1);
    }
}

static void code_motion_options(PentaCoder *coder, const PentaSequence *seq, PentaBlock *block)
{
    PentaExplicitSyntax *explicit = &block->explicit;
    const int bi = explicit->ref[0] >= 0 && explicit->ref[1] >= 0;

    if (bi && penta_may_weigh(seq, block->rect)) {
        int index = 0;
        while (ff_penta_weights[index] != explicit->weight)
            index++;
        explicit->weight = ff_penta_weights[penta_code_unary(coder, PENTA_CTX_WEIGHT, 3, index, PENTA_NB_WEIGHTS - 1)];
    }
    if (!block->affine && penta_has_tool(seq, PENTA_TOOL_ILLUMINATION))
        explicit->flags |= PENTA_MOTION_ILLUMINATE *
                           penta_code_bin(coder, PENTA_CTX_ILLUMINATE + bi, explicit->flags & PENTA_MOTION_ILLUMINATE);
}

static void code_explicit(PentaCoder *coder, const PentaFrame *frame, const PentaSurroundings *around,
                          PentaBlock *block)
{
    const PentaSequence *seq = frame->seq;
    PentaExplicitSyntax *explicit = &block->explicit;

    block->mode = PENTA_BLOCK_EXPLICIT;
    if (penta_may_code_affine(seq, block->rect) &&
        penta_code_bin(coder, PENTA_CTX_AFFINE + around->nb_affine, block->affine))
        block->affine = 2 + penta_code_bin(coder, PENTA_CTX_AFFINE_POINTS, block->affine == 3);
    code_references(coder, frame, block);

    const int kind = block->affine ? PENTA_MVD_CENTRE : PENTA_MVD_FINE;
    for (int list = 0; list < 2; list++) {
        if (explicit->ref[list] < 0)
            continue;
        explicit->predictor[list] =
            penta_code_bin(coder, PENTA_CTX_PREDICTOR + !!block->affine, explicit->predictor[list]);
        if (!list || !explicit->mirror)
            explicit->mvd[list][0] = ff_penta_code_mvd(coder, kind, explicit->mvd[list][0]);
        for (int point = 1; point < block->affine; point++)
            explicit->mvd[list][point] = ff_penta_code_mvd(coder, PENTA_MVD_GRADIENT, explicit->mvd[list][point]);
    }
    code_motion_options(coder, seq, block);
}

void ff_penta_code_prediction(PentaCoder *coder, const PentaFrame *frame, const PentaNode *node,
                              const PentaSurroundings *around, PentaBlock *block)
{
    const PentaSequence *seq = frame->seq;
    const int log2_area = node->rect.log2w + node->rect.log2h, size = (log2_area > 7) + (log2_area > 10);

    if (frame->header.type == PENTA_PICTURE_I || node->small) {
        code_motionless(coder, frame, node, block);
    } else if (penta_code_bin(coder, PENTA_CTX_SKIP + 3 * size + around->nb_skip, penta_is_skip(block->mode))) {
        code_merge(coder, seq, around, block, 1);
    } else if (node->rect.log2w <= PENTA_MAX_TX_LOG2 &&
               penta_code_bin(coder, PENTA_CTX_INTRA + around->nb_intra, !penta_has_motion(block->mode))) {
        code_motionless(coder, frame, node, block);
    } else if (penta_may_have_residual(seq, node->rect) &&
               penta_code_bin(coder, PENTA_CTX_MERGE + around->nb_explicit, block->mode != PENTA_BLOCK_EXPLICIT)) {
        code_merge(coder, seq, around, block, 0);
    } else {
        code_explicit(coder, frame, around, block);
    }
}
