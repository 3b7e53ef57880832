/*
 * Penta: coding a choice's residual on trial, for rate-distortion optimisation (RDO)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/search/trial/rdo.h"

/** What saying that a plane has levels costs over saying that it has none, roughly. */
#define CODED_FLAG_BITS_Q8 256

int ff_penta_rdo_init(PentaRdo *rdo, const PentaDSP *dsp)
{
    rdo->recon = ff_penta_recon_alloc(dsp);
    rdo->arena.samples = av_malloc_array(PENTA_ARENA_SAMPLES, sizeof(*rdo->arena.samples));
    return rdo->recon && rdo->arena.samples ? 0 : AVERROR(ENOMEM);
}

void ff_penta_rdo_uninit(PentaRdo *rdo)
{
    av_freep(&rdo->arena.samples);
    av_freep(&rdo->recon);
}

void ff_penta_rdo_start_ctu(PentaRdo *rdo, const PentaCtuContext *ctu)
{
    rdo->arena.used = PENTA_ARENA_GAP;
    ff_penta_quantiser_reset(&rdo->quantiser, ctu->dsp, &ctu->costs);
}

/** What overhangs the picture is never seen, so it is given no residual. */
static void clear_overhang(int16_t *residual, PentaRect area, int visible_w, int visible_h)
{
    const int w = penta_width(area);

    visible_w = av_clip(visible_w - area.x, 0, w);
    for (int y = 0; y < penta_height(area); y++, residual += w) {
        const int kept = area.y + y < visible_h ? visible_w : 0;
        memset(residual + kept, 0, (w - kept) * sizeof(*residual));
    }
}

int16_t *ff_penta_subtract_choice(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaChoice *choice, int plane,
                                  PentaRect area)
{
    const PentaFormat *format = &cur->ctu->seq->format;
    const ptrdiff_t stride = penta_width(cur->area[plane]);
    int16_t *residual = rdo->residual;

    cur->ctu->dsp->pixel.subtract(residual, cur->source[plane] + area.y * cur->stride[plane] + area.x,
                                  cur->stride[plane], choice->samples[plane] + area.y * stride + area.x, stride,
                                  penta_width(area), penta_height(area));
    if (cur->visible_w * cur->visible_h < penta_area(cur->rect))
        clear_overhang(residual, area, cur->visible_w >> penta_shift_x(format, plane),
                       cur->visible_h >> penta_shift_y(format, plane));
    return residual;
}

/** A lossless block's levels are its residual. */
static void keep_residual(const PentaCurrentBlock *cur, PentaChoice *choice, int plane, const int16_t *residual)
{
    const PentaCtuContext *ctu = cur->ctu;
    const int area = penta_area(cur->area[plane]);
    PentaCoder counter = penta_counter(&ctu->costs);
    int16_t *levels[PENTA_MAX_PLANES];
    int any = 0;

    for (int i = 0; i < area; i++)
        any |= choice->levels[plane][i] = residual[i];
    choice->block.residual.count[plane] = any ? area : 0;
    for (int i = 0; i < PENTA_MAX_PLANES; i++)
        levels[i] = choice->block.residual.count[i] ? choice->levels[i] : NULL;
    if (any)
        ff_penta_code_lossless(&counter, &ctu->seq->format, ctu->lossless, &choice->block, levels, plane);
    choice->level_bits_q8[plane] = (int)counter.bits_q8;
    choice->error[plane] = 0;
}

void ff_penta_try_residual(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *choice, int plane,
                           double prediction_error)
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaSequence *seq = ctu->seq;
    const PentaTransformBlock transform =
        ff_penta_transform_block(seq, &choice->block, plane, cur->sides, choice->luma_mode);
    const PentaLevelClass class = ff_penta_level_class(seq, &choice->block, plane);
    int16_t *residual = ff_penta_subtract_choice(rdo, cur, choice, plane, transform.area);
    const double lambda_q8 = plane ? cur->lambda_q8 / ctu->chroma_weight : cur->lambda_q8;
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);

    if (seq->lossless) {
        keep_residual(cur, choice, plane, residual);
        return;
    }
    if (!transform.untransformed)
        ctu->dsp->transform.forward(coefs, residual, transform.shape, ctu->depth);
    if (transform.rotation)
        ff_penta_secondary_forward(&ctu->dsp->secondary, &transform.secondary, transform.rotation - 1, coefs);

    PentaQuantised result =
        ff_penta_quantise(&rdo->quantiser, choice->levels[plane], transform.untransformed ? residual : coefs,
                          &transform, &class, 256 * lambda_q8, ctu->depth);
    if (result.gain <=
        lambda_q8 * (result.bits_q8 + (choice->block.mode == PENTA_BLOCK_INTRA ? 0 : CODED_FLAG_BITS_Q8)))
        result = (PentaQuantised){ 0 };
    choice->block.residual.count[plane] = result.count;
    choice->level_bits_q8[plane] = result.bits_q8;
    choice->error[plane] = FFMAX(prediction_error - result.gain, 0);
}

void ff_penta_reconstruct_choice(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *choice, int plane)
{
    const int count = choice->block.residual.count[plane];

    if (count && choice->block.mode != PENTA_BLOCK_PALETTE) {
        const PentaTransformBlock transform =
            ff_penta_transform_block(cur->ctu->seq, &choice->block, plane, cur->sides, choice->luma_mode);

        ff_penta_add_residual(rdo->recon, choice->samples[plane], penta_width(cur->area[plane]), &transform,
                              choice->levels[plane], count);
        choice->error[plane] = penta_error(cur, plane, choice->samples[plane]);
    }
}

int ff_penta_keep_trial(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best, int tree)
{
    ff_penta_price_choice(cur, &rdo->trial);
    if (rdo->trial.cost >= best->cost)
        return 0;
    ff_penta_copy_choice(cur, best, &rdo->trial, tree);
    return 1;
}
