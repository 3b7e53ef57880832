/*
 * Penta: from levels to a residual, with a choice of transforms (MTS) or in half a block (SBT)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/residual.h"

/** The longest side that an intra block transforms with a sine by default. */
#define MAX_DEFAULT_SINE_LOG2 4

/** 2^(sixths / 6) in Q12. */
static int step_q12(int sixths)
{
    static const uint16_t steps_q12[6] = { 4096, 4598, 5161, 5793, 6502, 7298 };
    const int octaves = (sixths + 60) / 6 - 10, step = steps_q12[(sixths + 60) % 6];

    return octaves < 0 ? step >> -octaves : step << octaves;
}

static int sine_if(int condition, int flipped)
{
    return !condition ? PENTA_DCT2 : flipped ? PENTA_DST7_FLIPPED : PENTA_DST7;
}

/* An intra residual grows with the distance from the reference lines. */
PentaTransformShape ff_penta_intra_shape(int log2w, int log2h, int choice, int sides)
{
    const int short_x = log2w <= MAX_DEFAULT_SINE_LOG2 && (sides == PENTA_SIDE_LEFT || sides == PENTA_SIDE_RIGHT);
    const int short_y = log2h <= MAX_DEFAULT_SINE_LOG2;
    const int from_right = sides == PENTA_SIDE_RIGHT;

    if (choice == PENTA_TRANSFORM_SKIP - 1)
        return (PentaTransformShape){ log2w, log2h, sine_if(1, !from_right), PENTA_DST7_FLIPPED };
    return (PentaTransformShape){ log2w, log2h, sine_if(short_x ^ (choice == 1 || choice == 2), from_right),
                                  sine_if(short_y ^ (choice == 1 || choice == 3), 0) };
}

/** Where half a block has a residual, that grows towards the block's edge. */
static void choose_inter_bases(PentaTransformShape *shape, int choice, int part)
{
    if (part && FFMAX(shape->log2w, shape->log2h) <= PENTA_MAX_COEF_LOG2) {
        shape->basis_x = sine_if(1, part == PENTA_PART_LEFT);
        shape->basis_y = sine_if(1, part == PENTA_PART_TOP);
    } else if (choice) {
        shape->basis_x = sine_if(1, (choice - 1) & 1);
        shape->basis_y = sine_if(1, (choice - 1) & 2);
    }
}

PentaTransformBlock ff_penta_transform_block(const PentaSequence *seq, const PentaBlock *block, int plane, int sides,
                                             int luma_mode)
{
    const PentaResidual *residual = &block->residual;
    const PentaRect whole = { 0, 0, block->rect.log2w, block->rect.log2h };
    const PentaRect area = penta_plane_rect(&seq->format, penta_part_rect(whole, residual->part), plane);
    const int qp = av_clip(block->qp + (plane ? seq->chroma_qp_offset : 0), PENTA_MIN_QP, PENTA_MAX_QP);
    PentaTransformBlock transform = {
        .area = area,
        .shape = { area.log2w, area.log2h, PENTA_DCT2, PENTA_DCT2 },
        .scan = ff_penta_scan(area.log2w, area.log2h),
        .untransformed = seq->lossless || (!plane && residual->transform == PENTA_TRANSFORM_SKIP),
    };

    /* Each of the two dependent quantisers has the step that the QP names, and they interleave at half of it. */
    if (transform.untransformed) {
        transform.step_q12 = step_q12(qp - 10 + 6 * (seq->format.depth - 8));
        return transform;
    }
    transform.step_q12 = step_q12(qp + 32 - 3 * (area.log2w + area.log2h));
    if (plane)
        return transform;
    transform.rotation = residual->secondary;
    if (transform.rotation)
        transform.secondary = ff_penta_secondary(area.log2w, area.log2h, luma_mode, sides);
    else if (block->mode == PENTA_BLOCK_INTRA)
        transform.shape = ff_penta_intra_shape(area.log2w, area.log2h, residual->transform, sides);
    else
        choose_inter_bases(&transform.shape, residual->transform, residual->part);
    return transform;
}

static inline int16_t dequantise(int steps, int step_q12)
{
    return (int16_t)av_clip64(((int64_t)steps * step_q12 + 2048 - (steps < 0)) >> 12, INT16_MIN, INT16_MAX);
}

void ff_penta_add_residual(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, const PentaTransformBlock *transform,
                           const int16_t *levels, int count)
{
    const PentaScan *scan = transform->scan;
    const int depth = recon->frame->seq->format.depth, column_mask = (1 << scan->log2w) - 1;
    const int16_t *residual = recon->coefs;
    int last_x = 0, last_position = 0;

    if (recon->frame->seq->lossless) {
        recon->dsp->pixel.add(dst, stride, levels, penta_width(transform->area), penta_height(transform->area), depth);
        return;
    }
    for (int i = 0; i < count; i++) {
        const int position = levels[i] ? scan->positions[i] : 0;

        recon->coefs[scan->positions[i]] = dequantise(levels[i], transform->step_q12);
        last_x = FFMAX(last_x, position & column_mask);
        last_position = FFMAX(last_position, position);
    }
    if (transform->rotation) {
        const int corner_x = scan->log2w > 2 ? 7 : 3, corner_y = scan->log2h > 2 ? 7 : 3;

        ff_penta_secondary_inverse(&recon->dsp->secondary, &transform->secondary, transform->rotation - 1, recon->coefs,
                                   count);
        last_x = FFMAX(last_x, corner_x);
        last_position = FFMAX(last_position, (corner_y << scan->log2w) + corner_x);
    }
    if (!transform->untransformed) {
        recon->dsp->transform.inverse(recon->residual, recon->coefs, transform->shape, last_x + 1,
                                      (last_position >> scan->log2w) + 1, depth);
        residual = recon->residual;
    }
    recon->dsp->pixel.add(dst + transform->area.y * stride + transform->area.x, stride, residual,
                          penta_width(transform->area), penta_height(transform->area), depth);
    memset(recon->coefs, 0, (last_position + 1) * sizeof(*recon->coefs));
}

void ff_penta_couple_residual(PentaRecon *recon, PentaSample *dst, PentaRect area, int coupling)
{
    const int eighths = penta_coupling_eighths(coupling), count = penta_area(area);

    for (int i = 0; i < count; i++)
        recon->residual[i] = (int16_t)((recon->residual[i] * eighths + 4) >> 3);
    recon->dsp->pixel.add(dst, penta_width(area), recon->residual, penta_width(area), penta_height(area),
                          recon->frame->seq->format.depth);
}
