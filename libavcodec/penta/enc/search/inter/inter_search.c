/*
 * Penta: the choice of a block's inter prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/search/inter/affine_search.h"
#include "libavcodec/penta/enc/search/inter/explicit_search.h"
#include "libavcodec/penta/enc/search/inter/inter_search.h"
#include "libavcodec/penta/enc/search/inter/merge_search.h"
#include "libavcodec/penta/enc/search/inter/offer.h"
#include "libavcodec/penta/enc/search/inter/pair_search.h"
#include "libavcodec/penta/enc/search/inter/residual_search.h"

/** A candidate's chroma residual is coded only if its luma is within this factor of the best's. */
#define CHROMA_MARGIN 1.02

PentaInterSearch *ff_penta_inter_search_alloc(const PentaCtuContext *ctu, PentaRdo *rdo)
{
    PentaInterSearch *inter = av_mallocz(sizeof(*inter));

    if (!inter)
        return NULL;
    inter->ctu = ctu;
    inter->rdo = rdo;
    ff_penta_boundary_masks_init(inter->boundary_masks);
    return inter;
}

void ff_penta_inter_start_ctu(PentaInterSearch *inter)
{
    penta_mvd_costs_reset(&inter->mvd_costs, &inter->ctu->costs);
    memset(inter->found.refs, 0, sizeof(inter->found.refs));
}

static const int16_t *merged_chroma(PentaInterSearch *inter, int index, int plane)
{
    PentaMergeCandidate *merged = &inter->merged[index];

    if (!merged->pred[plane]) {
        merged->pred[plane] = penta_arena_take(&inter->rdo->arena, penta_area(inter->cur->area[plane]));
        ff_penta_predict_hypothesis(inter->rdo->recon, merged->pred[plane], inter->cur->rect, plane,
                                    &merged->hypothesis);
    }
    return merged->pred[plane];
}

/** Make the trial a candidate's prediction of every plane, with no residual. */
static void load_candidate(PentaInterSearch *inter, PentaCandidate *candidate)
{
    const PentaCtuContext *ctu = inter->ctu;
    PentaRdo *rdo = inter->rdo;
    const PentaCurrentBlock *cur = inter->cur;
    const PentaFormat *format = &ctu->seq->format;
    const PentaBlock *block = &candidate->block;
    const int is_merged = block->mode != PENTA_BLOCK_EXPLICIT && !block->affine && !block->merge.offset;
    PentaChoice *trial = &rdo->trial;

    trial->block = *block;
    trial->prediction_bits_q8 = candidate->bits_q8;
    trial->samples[0] = candidate->luma;
    trial->error[1] = trial->error[2] = 0;
    trial->hypotheses[0] = is_merged ? inter->merged[block->merge.index].hypothesis : candidate->hypothesis;
    if (penta_is_multi(block->mode))
        trial->hypotheses[1] = inter->merged[block->merge.second].hypothesis;

    for (int plane = 1; plane < format->nb_planes; plane++) {
        const PentaRect area = cur->area[plane];
        const int16_t *pred = is_merged ? merged_chroma(inter, block->merge.index, plane) : inter->pred;

        if (!is_merged)
            ff_penta_predict_hypothesis(rdo->recon, inter->pred, cur->rect, plane, &candidate->hypothesis);
        if (penta_is_multi(block->mode)) {
            ff_penta_combine_hypotheses(&ctu->dsp->inter, inter->pred, pred,
                                        merged_chroma(inter, block->merge.second, plane), block->merge.shape,
                                        block->merge.ramp_width, cur->rect.log2w, cur->rect.log2h, format->shift_x,
                                        format->shift_y);
            pred = inter->pred;
        }
        ctu->dsp->inter.round(trial->samples[plane], penta_width(area), pred, penta_width(area), penta_height(area),
                              ctu->depth);
    }
    for (int plane = 0; plane < format->nb_planes; plane++) {
        const int overlapped =
            ff_penta_overlap_apply(rdo->recon, &inter->overlap, trial->samples[plane], penta_width(cur->area[plane]),
                                   plane, &trial->hypotheses[0].model);

        trial->overlapped = plane ? trial->overlapped : overlapped;
        trial->error[plane] = penta_error(cur, plane, trial->samples[plane]);
    }
}

static double luma_cost(const PentaCurrentBlock *cur, const PentaChoice *choice)
{
    return choice->error[0] + cur->lambda_q8 * (choice->prediction_bits_q8 +
                                                (choice->block.residual.count[0] ? choice->level_bits_q8[0] : 0));
}

/** Returns whether the candidate became the best. errors gets those of its prediction. */
static int code_candidate(PentaInterSearch *inter, PentaCandidate *candidate, PentaChoice *best,
                          double errors[PENTA_MAX_PLANES])
{
    PentaRdo *rdo = inter->rdo;
    const PentaCurrentBlock *cur = inter->cur;
    PentaChoice *trial = &rdo->trial;

    candidate->coded = 1;
    load_candidate(inter, candidate);
    memcpy(errors, trial->error, sizeof(trial->error));

    const int won = ff_penta_keep_inter_trial(rdo, cur, best);
    if (!penta_may_have_residual(inter->ctu->seq, cur->rect))
        return won;
    ff_penta_try_residual(rdo, cur, trial, 0, errors[0]);
    if (!won && luma_cost(cur, trial) > luma_cost(cur, best) * CHROMA_MARGIN)
        return 0;
    for (int plane = 1; plane < inter->ctu->seq->nb_planes; plane++)
        ff_penta_try_residual(rdo, cur, trial, plane, errors[plane]);
    return (penta_level_count(&trial->block.residual) && ff_penta_keep_inter_trial(rdo, cur, best)) || won;
}

static void code_shortlist(PentaInterSearch *inter, int count, PentaChoice *best)
{
    const PentaShortlist *list = &inter->shortlist;
    const float limit = list->estimates[0] * inter->ctu->preset->inter_margin;

    for (int i = 0; i < FFMIN(list->count, count) && list->estimates[i] <= limit; i++) {
        PentaCandidate *candidate = penta_candidate(inter, i);
        double errors[PENTA_MAX_PLANES];

        if (!candidate->coded && code_candidate(inter, candidate, best, errors))
            memcpy(inter->errors, errors, sizeof(errors));
    }
}

void ff_penta_search_merges(PentaInterSearch *inter, PentaCurrentBlock *cur, PentaChoice *best)
{
    const PentaSequence *seq = cur->ctu->seq;
    PentaRdo *rdo = inter->rdo;

    inter->cur = cur;
    inter->pred = penta_arena_take(&rdo->arena, penta_area(cur->rect));
    inter->rounded = penta_arena_take(&rdo->arena, penta_area(cur->rect));
    ff_penta_clear_offers(inter);
    for (int plane = 1; plane < seq->nb_planes; plane++)
        rdo->trial.samples[plane] = penta_arena_take(&rdo->arena, penta_area(cur->area[plane]));

    ff_penta_overlap_start(rdo->recon, &inter->overlap, cur->rect);
    ff_penta_offer_merges(inter);
    if (penta_may_be_affine(seq, cur->rect))
        ff_penta_offer_affine_merges(inter);
    code_shortlist(inter, 1, best);
}

void ff_penta_search_vectors(PentaInterSearch *inter, const PentaCurrentBlock *cur, PentaChoice *best)
{
    const PentaPreset *preset = cur->ctu->preset;
    const PentaSequence *seq = cur->ctu->seq;

    if (penta_may_be_multi(seq, cur->rect) && preset->multi_tries)
        ff_penta_offer_pairs(inter);
    inter->tensor = ff_penta_tensor(&cur->ctu->gradients, cur->rect);
    ff_penta_offer_vectors(inter);
    if (penta_has_tool(seq, PENTA_TOOL_MERGE_OFFSET) && preset->offset_tries)
        ff_penta_offer_offsets(inter);
    if (penta_may_code_affine(seq, cur->rect) && preset->affine_tries && preset->affine_steps)
        ff_penta_offer_affine(inter);
    code_shortlist(inter, preset->inter_codings, best);
    ff_penta_vary_residual(inter->rdo, cur, best, inter->errors);
}
