/*
 * Penta: the choice of an inter block's transform (MTS), and of the half that has a residual (SBT)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/residual_search.h"

/** Half a block gets the residual to itself only if it has this share of the error. */
#define PART_SHARE 0.6

int ff_penta_keep_inter_trial(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best)
{
    PentaChoice *trial = &rdo->trial;
    PentaBlock *block = &trial->block;

    if (penta_is_skip(block->mode) && penta_level_count(&block->residual)) {
        block->mode = block->mode == PENTA_BLOCK_SKIP ? PENTA_BLOCK_MERGE : PENTA_BLOCK_MULTI_MERGE;
        trial->prediction_bits_q8 = penta_prediction_bits(cur, block);
    }
    return ff_penta_keep_trial(rdo, cur, best, block->tree);
}

static void restart_from(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaChoice *best)
{
    memcpy(rdo->trial.samples, best->samples, sizeof(best->samples));
    ff_penta_copy_choice(cur, &rdo->trial, best, best->block.tree);
}

static void try_luma_transform(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best, int transform,
                               double error)
{
    PentaChoice *trial = &rdo->trial;

    restart_from(rdo, cur, best);
    trial->block.residual.transform = transform;
    ff_penta_try_residual(rdo, cur, trial, 0, error);
    if (trial->block.residual.count[0] > (transform != PENTA_TRANSFORM_SKIP))
        ff_penta_keep_inter_trial(rdo, cur, best);
}

static void try_parts(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best,
                      const double errors[PENTA_MAX_PLANES])
{
    const PentaCtuContext *ctu = cur->ctu;
    const unsigned allowed = ff_penta_allowed_parts(ctu->seq, &best->block);
    const int w = penta_width(cur->rect), h = penta_height(cur->rect);
    PentaChoice *trial = &rdo->trial;

    if (cur->visible_w * cur->visible_h < w * h)
        return;
    for (int first = PENTA_PART_LEFT; first < PENTA_NB_PARTS; first += 2) {
        if (!(allowed >> first & 1))
            continue;

        const double error =
            (double)ctu->dsp->pixel.sse(cur->source[0], cur->stride[0], best->samples[0], w,
                                        w >> (first == PENTA_PART_LEFT), h >> (first == PENTA_PART_TOP));
        if (FFMAX(error, errors[0] - error) <= PART_SHARE * errors[0])
            continue;
        restart_from(rdo, cur, best);
        trial->block.residual = (PentaResidual){ .part = first + (2 * error < errors[0]) };
        for (int plane = 0; plane < ctu->seq->nb_planes; plane++) {
            trial->error[plane] = errors[plane];
            if (!plane || best->block.residual.count[plane])
                ff_penta_try_residual(rdo, cur, trial, plane, errors[plane]);
        }
        if (penta_level_count(&trial->block.residual))
            ff_penta_keep_inter_trial(rdo, cur, best);
    }
}

void ff_penta_vary_residual(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best,
                            const double errors[PENTA_MAX_PLANES])
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaBlock *block = &best->block;

    if (!penta_may_have_residual(ctu->seq, cur->rect))
        return;
    if (penta_may_skip_transform(ctu->frame, block))
        try_luma_transform(rdo, cur, best, PENTA_TRANSFORM_SKIP, errors[0]);
    if (block->residual.count[0] > 2 && penta_may_choose_transform(ctu->seq, block))
        for (int i = 0; i < ctu->preset->inter_transforms; i++)
            try_luma_transform(rdo, cur, best, PENTA_TRANSFORM_FIRST_EXTRA + i, errors[0]);
    try_parts(rdo, cur, best, errors);
}
