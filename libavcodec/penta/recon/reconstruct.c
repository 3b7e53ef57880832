/*
 * Penta: from a picture's code lists to its samples
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/deblock.h"
#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/recon/motion.h"
#include "libavcodec/penta/recon/overlap.h"
#include "libavcodec/penta/recon/prefetch.h"
#include "libavcodec/penta/recon/reconstruct.h"
#include "libavcodec/penta/recon/residual.h"
#include "libavcodec/penta/recon/screen.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

static PentaSample *block_samples(const PentaFrame *frame, PentaRect area, int plane)
{
    return penta_sample_at(&frame->picture->planes[plane], area.x, area.y);
}

/** Returns the levels after this plane's. */
static const int16_t *finish_plane(PentaRecon *recon, const PentaBlock *block, int plane, int sides,
                                   const int16_t *levels)
{
    const PentaFrame *frame = recon->frame;
    const int count = block->residual.count[plane];

    if (count) {
        const int luma_mode = block->residual.secondary ? ff_penta_central_mode(frame, block->rect) : 0;
        const PentaTransformBlock transform = ff_penta_transform_block(frame->seq, block, plane, sides, luma_mode);
        ff_penta_add_residual(recon,
                              block_samples(frame, penta_plane_rect(&frame->seq->format, block->rect, plane), plane),
                              frame->picture->planes[plane].stride, &transform, levels, count);
    }
    return levels + count;
}

static void reconstruct_intra(PentaRecon *recon, const PentaBlock *block, const int16_t *levels)
{
    const PentaFrame *frame = recon->frame;
    const int sides = penta_decoded_sides(&recon->decoded[0], block->rect);
    PentaSample *const preds[2] = { (PentaSample *)recon->hypotheses[0], (PentaSample *)recon->hypotheses[1] };
    PentaChromaInputs chroma;

    for (int plane = penta_first_plane(block->tree); plane < penta_end_plane(block->tree); plane++) {
        const PentaRect area = penta_plane_rect(&frame->seq->format, block->rect, plane);
        PentaSample *pred = preds[plane == 2];

        if (plane == 1)
            ff_penta_chroma_inputs_init(&chroma, recon, block, ff_penta_central_mode(frame, block->rect), preds);
        if (plane) {
            ff_penta_predict_chroma(&chroma, pred, &block->intra, plane);
        } else {
            const PentaIntraAvailable available = ff_penta_intra_available(recon, block, 0);

            ff_penta_store_intra(recon, block->rect, ff_penta_predict_luma(recon, pred, block, &available));
        }
        if (plane == 2 && block->residual.coupling)
            ff_penta_couple_residual(recon, pred, area, block->residual.coupling);
        recon->dsp->pixel.copy(block_samples(frame, area, plane), frame->picture->planes[plane].stride, pred,
                               penta_width(area), penta_width(area), penta_height(area));
        levels = finish_plane(recon, block, plane, sides, levels);
    }
}

static void render_pair(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, const PentaBlock *block, int plane,
                        PentaHypothesis hypotheses[2])
{
    const PentaFormat *format = &recon->frame->seq->format;
    const PentaRect rect = block->rect, area = penta_plane_rect(format, rect, plane);
    int16_t *pred = recon->hypotheses[0];

    for (int i = 0; i < 2; i++)
        ff_penta_predict_hypothesis(recon, recon->hypotheses[i], rect, plane, &hypotheses[i]);
    ff_penta_combine_hypotheses(&recon->dsp->inter, pred, pred, recon->hypotheses[1], block->merge.shape,
                                block->merge.ramp_width, rect.log2w, rect.log2h, penta_shift_x(format, plane),
                                penta_shift_y(format, plane));
    recon->dsp->inter.round(dst, stride, pred, penta_width(area), penta_height(area), format->depth);
}

static void reconstruct_inter(PentaRecon *recon, const PentaBlock *block, const int16_t *levels)
{
    const PentaFrame *frame = recon->frame;
    const PentaFormat *format = &frame->seq->format;
    const PentaRect rect = block->rect;
    PentaHypothesis hypotheses[2];
    PentaOverlap overlap;

    ff_penta_overlap_start(recon, &overlap, rect);
    ff_penta_resolve_motion(recon, block, hypotheses);
    for (int plane = 0; plane < format->nb_planes; plane++) {
        PentaSample *dst = block_samples(frame, penta_plane_rect(format, rect, plane), plane);
        const ptrdiff_t stride = frame->picture->planes[plane].stride;

        if (penta_is_multi(block->mode))
            render_pair(recon, dst, stride, block, plane, hypotheses);
        else
            ff_penta_render_hypothesis(recon, dst, stride, rect, plane, &hypotheses[0]);
        ff_penta_overlap_apply(recon, &overlap, dst, stride, plane, &hypotheses[0].model);
        levels = finish_plane(recon, block, plane, 0, levels);
    }
    ff_penta_store_motion(recon, block, hypotheses);
}

void ff_penta_reconstruct_ctu(PentaRecon *recon, PentaFrame *frame, PentaRowPosition *position, int row)
{
    const PentaCodeList *list = &frame->rows[row];
    const PentaBlock *block = list->blocks + position->block, *end = list->blocks + list->nb_blocks;
    const int16_t *levels = list->levels + position->level;

    recon->history = position->history;
    ff_penta_recon_start_ctu(recon, frame, position->col, row);
    if (frame->header.nb_refs)
        ff_penta_prefetch_motion(frame, recon->collocated < 0 ? NULL : frame->refs[recon->collocated], position->col,
                                 row);
    for (; block < end && block->rect.x >> PENTA_CTU_LOG2 == position->col; block++) {
        if (block->mode == PENTA_BLOCK_INTRA)
            reconstruct_intra(recon, block, levels);
        else if (penta_is_screen(block->mode))
            ff_penta_reconstruct_screen_block(recon, block, levels);
        else
            reconstruct_inter(recon, block, levels);
        levels += penta_level_count(&block->residual);
        penta_decoded_add(&recon->decoded[penta_tree_index(&frame->header, block->tree)], block->rect);
    }
    position->history = recon->history;
    position->block = (int)(block - list->blocks);
    position->level = (int)(levels - list->levels);
    position->col++;
}
