/*
 * Penta: the syntax of a block's residual, short of its levels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/block_syntax.h"

#define QP_DELTA_PREFIX 8

unsigned ff_penta_allowed_parts(const PentaSequence *seq, const PentaBlock *block)
{
    /* Halving must leave four chroma samples. */
    const int wide = block->rect.log2w - seq->shift_x > 2, high = block->rect.log2h - seq->shift_y > 2;

    if (!penta_has_motion(block->mode) || !penta_has_tool(seq, PENTA_TOOL_PARTIAL_TRANSFORM))
        return 1 << PENTA_PART_WHOLE;
    return 1 << PENTA_PART_WHOLE | wide * (3 << PENTA_PART_LEFT) | high * (3 << PENTA_PART_TOP);
}

static int code_part(PentaCoder *coder, unsigned allowed, PentaRect rect, int part)
{
    const int log2_area = rect.log2w + rect.log2h;
    int stacked = !(allowed >> PENTA_PART_LEFT & 1);

    if (allowed == 1 << PENTA_PART_WHOLE ||
        !penta_code_bin(coder, PENTA_CTX_PART + (log2_area > 7) + (log2_area > 9), part))
        return PENTA_PART_WHOLE;
    if (!stacked && allowed >> PENTA_PART_TOP & 1)
        stacked = penta_code_bin(coder, PENTA_CTX_PART_SIDE + (rect.log2w >= rect.log2h) + (rect.log2w > rect.log2h),
                                 part >= PENTA_PART_TOP);
    return PENTA_PART_LEFT + 2 * stacked + penta_code_bin(coder, PENTA_CTX_PART_SIDE + 3 + stacked, !(part & 1));
}

/** Returns the flag, and keeps a count that is already known. */
static int code_coded(PentaCoder *coder, int context, uint16_t *count)
{
    const int coded = penta_code_bin(coder, context, *count);

    *count = FFMAX(*count, coded);
    return coded;
}

void ff_penta_code_residual_flags(PentaCoder *coder, const PentaFrame *frame, PentaBlock *block)
{
    PentaResidual *residual = &block->residual;
    const int intra = block->mode == PENTA_BLOCK_INTRA, log2_area = block->rect.log2w + block->rect.log2h;
    const int size = (log2_area > 7) + (log2_area > 9);
    int chroma = 0;

    if (penta_is_skip(block->mode) || block->mode == PENTA_BLOCK_PALETTE ||
        !penta_may_have_residual(frame->seq, block->rect))
        return;
    if (block->mode == PENTA_BLOCK_COPY &&
        !penta_code_bin(coder, PENTA_CTX_COPY_RESIDUAL + !!size, penta_level_count(residual)))
        return;
    if (block->mode == PENTA_BLOCK_EXPLICIT &&
        !penta_code_bin(coder, PENTA_CTX_RESIDUAL + size, penta_level_count(residual)))
        return;
    residual->part = code_part(coder, ff_penta_allowed_parts(frame->seq, block), block->rect, residual->part);

    if (block->tree & PENTA_TREE_CHROMA) {
        chroma = code_coded(coder, PENTA_CTX_CODED_CB + 3 * intra + size, &residual->count[1]);
        if (chroma && penta_may_couple(frame->seq, block))
            residual->coupling =
                penta_code_unary(coder, PENTA_CTX_COUPLING, 3, residual->coupling, PENTA_NB_COUPLINGS - 1);
        chroma |=
            code_coded(coder, PENTA_CTX_CODED_CR + 2 * intra + chroma + !!residual->coupling, &residual->count[2]);
    }
    if (!(block->tree & PENTA_TREE_LUMA))
        return;
    if (intra || chroma)
        code_coded(coder, PENTA_CTX_CODED_LUMA + (intra ? 1 + (log2_area > 5) + (log2_area > 7) : 0),
                   &residual->count[0]);
    else
        residual->count[0] = FFMAX(residual->count[0], 1);
    if (residual->count[0] && penta_may_skip_transform(frame, block) &&
        penta_code_bin(coder, PENTA_CTX_TRANSFORM_SKIP + intra, residual->transform == PENTA_TRANSFORM_SKIP))
        residual->transform = PENTA_TRANSFORM_SKIP;
}

/** A rotation moves levels to the front, so their count says much about it. */
static int code_secondary(PentaCoder *coder, PentaRect rect, int count, int secondary)
{
    const int set = (rect.log2w > 2) + (rect.log2h > 2),
              length = (count > 1) + (count > 6 + 6 * set) + (count > 12 + 20 * set);

    if (!penta_code_bin(coder, PENTA_CTX_SECONDARY + 4 * set + length, secondary))
        return 0;
    return 1 + penta_code_unary(coder, PENTA_CTX_SECONDARY_INDEX + 2 * set, 2, secondary - 1, PENTA_NB_SECONDARY - 1);
}

void ff_penta_code_transform(PentaCoder *coder, const PentaFrame *frame, PentaBlock *block)
{
    PentaResidual *residual = &block->residual;
    const int intra = block->mode == PENTA_BLOCK_INTRA;

    if (!residual->count[0] || block->mode == PENTA_BLOCK_PALETTE || residual->transform == PENTA_TRANSFORM_SKIP)
        return;
    if (penta_may_rotate(frame->seq, block))
        residual->secondary = code_secondary(coder, block->rect, residual->count[0], residual->secondary);
    if (residual->count[0] > 1 && !residual->secondary && penta_may_choose_transform(frame->seq, block))
        residual->transform =
            penta_code_unary(coder, PENTA_CTX_TRANSFORM + 4 * intra, 4, residual->transform, PENTA_TRANSFORM_SKIP - 1);
}

int ff_penta_code_qp_delta(PentaCoder *coder, int delta)
{
    int magnitude = penta_code_unary(coder, PENTA_CTX_QP_DELTA, 4, FFABS(delta), QP_DELTA_PREFIX);

    if (magnitude == QP_DELTA_PREFIX)
        magnitude += ff_penta_code_golomb(coder, FFABS(delta) - QP_DELTA_PREFIX, 1);
    return magnitude && ff_penta_code_bits(coder, delta < 0, 1) ? -magnitude : magnitude;
}
