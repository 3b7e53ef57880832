/*
 * Penta: from a block's syntax to its motion, and from there to the picture's
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/affine_candidates.h"
#include "libavcodec/penta/recon/candidates.h"
#include "libavcodec/penta/recon/motion.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

static void resolve_explicit_affine(PentaRecon *recon, const PentaBlock *block, PentaModel *model)
{
    const PentaHeader *header = &recon->frame->header;
    const PentaExplicitSyntax *syntax = &block->explicit;
    PentaModel candidates[PENTA_NB_PREDICTORS];

    ff_penta_affine_candidates(recon, block->rect, candidates, 1 + FFMAX(syntax->predictor[0], syntax->predictor[1]));
    for (int list = 0; list < 2; list++) {
        PentaGradient gradient;
        PentaMv mv;

        if (syntax->ref[list] < 0)
            continue;
        ff_penta_affine_predictor(&mv, &gradient, header, &candidates[syntax->predictor[list]], list,
                                  syntax->ref[list]);
        model->motion.mv[list] = ff_penta_explicit_mv(header, mv, syntax->mvd[list][0]);
        model->gradient[list] = ff_penta_explicit_gradient(gradient, block->rect, syntax->mvd[list], block->affine);
    }
    model->motion.flags |= PENTA_MOTION_AFFINE;
}

static void resolve_explicit(PentaRecon *recon, const PentaBlock *block, PentaMotion *motion)
{
    const PentaHeader *header = &recon->frame->header;
    const PentaExplicitSyntax *syntax = &block->explicit;
    PentaMotion candidates[PENTA_NB_PREDICTOR_SOURCES];
    PentaMv chosen[2] = { 0 };

    ff_penta_merge_candidates(recon, block->rect, candidates, PENTA_NB_PREDICTOR_SOURCES);
    for (int list = 0; list < 2; list++) {
        PentaMv predictors[PENTA_NB_PREDICTORS];

        if (syntax->ref[list] < 0)
            continue;
        ff_penta_mv_predictors(predictors, header, candidates, list, syntax->ref[list]);
        chosen[list] = predictors[syntax->predictor[list]];
        motion->mv[list] = list && syntax->mirror ? penta_mirrored_mv(motion->mv[0], chosen[0], chosen[1])
                                                  : ff_penta_explicit_mv(header, chosen[list], syntax->mvd[list][0]);
    }
}

void ff_penta_resolve_motion(PentaRecon *recon, const PentaBlock *block, PentaHypothesis hypotheses[2])
{
    const PentaFrame *frame = recon->frame;
    const PentaMergeSyntax *merge = &block->merge;
    PentaModel model = { 0 };
    int merged = 0;

    if (block->mode == PENTA_BLOCK_EXPLICIT) {
        const PentaExplicitSyntax *syntax = &block->explicit;

        model.motion = (PentaMotion){ .ref = { syntax->ref[0], syntax->ref[1] },
                                      .weight = syntax->weight,
                                      .flags = syntax->flags };
        if (block->affine)
            resolve_explicit_affine(recon, block, &model);
        else
            resolve_explicit(recon, block, &model.motion);
    } else if (block->affine) {
        PentaModel candidates[PENTA_NB_AFFINE_MERGE];

        ff_penta_affine_candidates(recon, block->rect, candidates, merge->index + 1);
        model = candidates[merge->index];
    } else {
        PentaMotion candidates[PENTA_MAX_MERGE];

        ff_penta_merge_candidates(recon, block->rect, candidates, FFMAX(merge->index, merge->second) + 1);
        if (penta_is_multi(block->mode)) {
            model.motion = candidates[merge->second];
            ff_penta_hypothesis_init(&hypotheses[1], frame, block->rect, &model, 1);
        }
        merged = !merge->offset;
        model.motion = merged ? candidates[merge->index]
                              : ff_penta_offset_motion(&frame->header, candidates[merge->index], merge->offset);
    }
    ff_penta_hypothesis_init(&hypotheses[0], frame, block->rect, &model, merged);
}

/** The motion of the 8x8 at this place in a block. */
static PentaMotion motion_of_cell(const PentaHypothesis *hypothesis, PentaRect rect, int x, int y)
{
    PentaMotion motion = hypothesis->model.motion;

    if (hypothesis->refine) {
        const PentaMv offset = hypothesis->offsets[(y >> 4 << FFMAX(rect.log2w - 4, 0)) + (x >> 4)];

        motion.mv[0] = penta_mv(motion.mv[0].x + offset.x, motion.mv[0].y + offset.y);
        motion.mv[1] = penta_mv(motion.mv[1].x - offset.x, motion.mv[1].y - offset.y);
    } else if (motion.flags & PENTA_MOTION_AFFINE) {
        for (int list = 0; list < 2; list++)
            motion.mv[list] = penta_mv_at(motion.mv[list], &hypothesis->model.gradient[list],
                                          x + 4 - penta_width(rect) / 2, y + 4 - penta_height(rect) / 2);
    }
    return motion;
}

static void fill_motion(const PentaPicture *picture, PentaRect rect, PentaMotion motion)
{
    const int cols = (rect.x + penta_width(rect) + 7) / 8 - rect.x / 8;
    const int rows = (rect.y + penta_height(rect) + 7) / 8 - rect.y / 8;
    PentaMotion *row = penta_motion_at(picture, rect.x, rect.y);

    for (int y = 0; y < rows; y++, row += picture->motion_stride)
        for (int x = 0; x < cols; x++)
            row[x] = motion;
}

/** As fill_motion(), for sides of 8 or 16 and without a loop. */
static inline void fill_square(const PentaPicture *picture, int x, int y, PentaRect size, PentaMotion motion)
{
    PentaMotion *first = penta_motion_at(picture, x, y);
    const ptrdiff_t right = size.log2w - 3, down = (size.log2h - 3) * picture->motion_stride;

    first[0] = first[right] = first[down] = first[down + right] = motion;
}

void ff_penta_store_motion(PentaRecon *recon, const PentaBlock *block, const PentaHypothesis hypotheses[2])
{
    const PentaFrame *frame = recon->frame;
    const PentaRect rect = block->rect;
    const int regions = penta_is_multi(block->mode) && block->merge.shape >= PENTA_SHAPE_REGIONS;
    PentaRamp ramp = { 0 };

    if (!penta_is_multi(block->mode))
        ff_penta_remember_motion(&recon->history, &hypotheses[0].model);
    if (!regions && !block->affine && !hypotheses[0].refine) {
        fill_motion(frame->picture, rect, hypotheses[0].model.motion);
        return;
    }

    if (!regions && !block->affine) {
        const PentaRect square = { 0, 0, FFMIN(rect.log2w, 4), FFMIN(rect.log2h, 4) };

        for (int y = 0; y < penta_height(rect); y += PENTA_REFINE_SIZE)
            for (int x = 0; x < penta_width(rect); x += PENTA_REFINE_SIZE)
                fill_square(frame->picture, rect.x + x, rect.y + y, square, motion_of_cell(hypotheses, rect, x, y));
        return;
    }

    if (regions)
        ramp = ff_penta_region_ramp(block->merge.shape, 0, rect.log2w, rect.log2h, 0, 0);
    for (int y = 0; y < penta_height(rect); y += 8) {
        PentaMotion *row = penta_motion_at(frame->picture, rect.x, rect.y + y);

        for (int x = 0; x < penta_width(rect); x += 8)
            *row++ = motion_of_cell(&hypotheses[regions && penta_second_dominates(&ramp, x + 4, y + 4)], rect, x, y);
        for (int x = 0; block->affine && x < penta_width(rect); x += 8)
            memcpy(penta_gradients_at(frame, rect.x + x, rect.y + y), hypotheses[0].model.gradient,
                   2 * sizeof(PentaGradient));
    }
}

void ff_penta_store_no_motion(PentaRecon *recon, PentaRect rect)
{
    if (recon->frame->header.type != PENTA_PICTURE_I)
        fill_motion(recon->frame->picture, rect, PENTA_NO_MOTION);
}
