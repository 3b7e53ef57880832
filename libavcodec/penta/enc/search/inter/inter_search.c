/*
 * Penta: the choice of a block's inter prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/inter/inter_search.h"
#include "libavcodec/penta/recon/affine_candidates.h"
#include "libavcodec/penta/recon/candidates.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

/** Half a block gets the residual to itself only if it has this share of the error. */
#define PART_SHARE 0.6

/** A candidate's chroma residual is coded only if its luma is within this factor of the best's. */
#define CHROMA_CHANCE 1.02

#define MAX_OFFSET_TRIES 16

float ff_penta_offer(PentaInterSearch *inter, const int16_t *pred)
{
    const PentaSearch *search = inter->search;
    PentaSite *site = inter->site;
    PentaCandidate *candidate = penta_spare(inter);
    int i = inter->nb_candidates;

    search->dsp->inter.round(candidate->luma, penta_width(site->rect), pred, penta_width(site->rect),
                             penta_height(site->rect), search->depth);
    candidate->coded = 0;
    candidate->bits_q8 = penta_prediction_bits(search, site, &candidate->block);
    candidate->estimate = penta_estimate(search, site, candidate->luma, candidate->bits_q8);
    for (; i > 0 && candidate->estimate < inter->shortlist[i - 1]->estimate; i--)
        inter->shortlist[i] = inter->shortlist[i - 1];
    inter->shortlist[i] = candidate;
    inter->nb_candidates = FFMIN(inter->nb_candidates + 1, search->preset->inter_codings);
    site->best_estimate = inter->shortlist[0]->estimate;
    return candidate->estimate;
}

float ff_penta_offer_model(PentaInterSearch *inter, const PentaBlock *block, const PentaModel *model)
{
    PentaCandidate *candidate = penta_spare(inter);

    candidate->block = *block;
    ff_penta_hypothesis_init(&candidate->hypothesis, inter->search->frame, block->rect, model, 0);
    ff_penta_predict_hypothesis(inter->search->recon, inter->pred, block->rect, 0, &candidate->hypothesis);
    return ff_penta_offer(inter, inter->pred);
}

static void offer_merges(PentaInterSearch *inter)
{
    PentaSearch *search = inter->search;
    const PentaRect rect = inter->site->rect;

    inter->nb_merged = FFMIN(search->preset->merge_tries, search->frame->seq->nb_merge);
    ff_penta_merge_candidates(search->recon, rect, inter->motions, FFMAX(inter->nb_merged, PENTA_NB_PREDICTOR_SOURCES));
    for (int i = 0; i < inter->nb_merged; i++) {
        PentaMerged *merged = &inter->merged[i];

        ff_penta_hypothesis_init(&merged->hypothesis, search->frame, rect, &(PentaModel){ .motion = inter->motions[i] },
                                 1);
        merged->pred[0] = penta_take(search, penta_area(rect));
        merged->pred[1] = merged->pred[2] = NULL;
        ff_penta_predict_hypothesis(search->recon, merged->pred[0], rect, 0, &merged->hypothesis);
        penta_spare(inter)->block = penta_blank_block(inter->site, PENTA_BLOCK_SKIP);
        penta_spare(inter)->block.merge.index = i;
        merged->estimate = ff_penta_offer(inter, merged->pred[0]);
    }
}

static void offer_affine_merges(PentaInterSearch *inter)
{
    const int count = inter->search->preset->affine_tries;
    PentaBlock block = penta_blank_block(inter->site, PENTA_BLOCK_SKIP);

    if (!count)
        return;
    ff_penta_affine_candidates(inter->search->recon, block.rect, inter->models, FFMAX(count, PENTA_NB_PREDICTORS));
    block.affine = 1;
    for (; block.merge.index < count; block.merge.index++)
        ff_penta_offer_model(inter, &block, &inter->models[block.merge.index]);
}

/** How far a motion is from the vectors that the search found, as the squared error that this adds. */
static float departure(const PentaInterSearch *inter, const PentaMotion *motion)
{
    const PentaTensor *tensor = &inter->tensor;
    float sum = 0;

    for (int list = 0; list < 2; list++) {
        if (motion->ref[list] < 0)
            continue;

        const PentaVector *found = &inter->vectors[motion->ref[list]];
        if (found->estimate == FLT_MAX)
            continue;

        const float dx = (float)(motion->mv[list].x - found->mv.x), dy = (float)(motion->mv[list].y - found->mv.y);
        sum += tensor->xx * dx * dx + 2 * tensor->xy * dx * dy + tensor->yy * dy * dy;
    }
    return sum;
}

/** Only the offsets that bring a candidate nearest to the vectors that the search found are predicted. */
static void offer_offsets(PentaInterSearch *inter)
{
    const PentaHeader *header = &inter->search->frame->header;
    const int wanted = inter->search->preset->offset_tries;
    struct {
        float departure;
        int index, offset;
    } nearest[MAX_OFFSET_TRIES + 1];
    int count = 0;

    for (int index = 0; index < PENTA_NB_OFFSET_BASES; index++) {
        const float unmoved = departure(inter, &inter->motions[index]);

        for (int direction = 0; direction < PENTA_NB_OFFSET_DIRECTIONS; direction++) {
            float previous = unmoved;

            for (int distance = 0; distance < PENTA_NB_OFFSET_DISTANCES; distance++) {
                const int offset = 1 + distance * PENTA_NB_OFFSET_DIRECTIONS + direction;
                const PentaMotion motion = ff_penta_offset_motion(header, inter->motions[index], offset);
                const float value = departure(inter, &motion);
                int i = count;

                if (value >= previous && distance)
                    break;
                previous = value;
                for (; i > 0 && value < nearest[i - 1].departure; i--)
                    nearest[i] = nearest[i - 1];
                nearest[i].departure = value;
                nearest[i].index = index;
                nearest[i].offset = offset;
                count = FFMIN(count + 1, wanted);
            }
        }
    }
    for (int i = 0; i < count; i++) {
        const PentaModel model = { .motion = ff_penta_offset_motion(header, inter->motions[nearest[i].index],
                                                                    nearest[i].offset) };
        PentaBlock block = penta_blank_block(inter->site, PENTA_BLOCK_SKIP);

        block.merge.index = nearest[i].index;
        block.merge.offset = nearest[i].offset;
        ff_penta_offer_model(inter, &block, &model);
    }
}

static const int16_t *merged_chroma(PentaInterSearch *inter, int index, int plane)
{
    PentaMerged *merged = &inter->merged[index];

    if (!merged->pred[plane]) {
        merged->pred[plane] = penta_take(inter->search, penta_area(inter->site->area[plane]));
        ff_penta_predict_hypothesis(inter->search->recon, merged->pred[plane], inter->site->rect, plane,
                                    &merged->hypothesis);
    }
    return merged->pred[plane];
}

/** Make the trial a candidate's prediction of every plane, with no residual. */
static void load_candidate(PentaInterSearch *inter, PentaCandidate *candidate)
{
    PentaSearch *search = inter->search;
    const PentaSite *site = inter->site;
    const PentaFormat *format = &search->frame->seq->format;
    const PentaBlock *block = &candidate->block;
    const int is_merged = block->mode != PENTA_BLOCK_EXPLICIT && !block->affine && !block->merge.offset;
    PentaChoice *trial = &search->trial;

    trial->block = *block;
    trial->prediction_bits_q8 = candidate->bits_q8;
    trial->samples[0] = candidate->luma;
    trial->error[1] = trial->error[2] = 0;
    trial->hypotheses[0] = is_merged ? inter->merged[block->merge.index].hypothesis : candidate->hypothesis;
    if (penta_is_multi(block->mode))
        trial->hypotheses[1] = inter->merged[block->merge.second].hypothesis;

    for (int plane = 1; plane < format->nb_planes; plane++) {
        const PentaRect area = site->area[plane];
        const int16_t *pred = is_merged ? merged_chroma(inter, block->merge.index, plane) : inter->pred;

        if (!is_merged)
            ff_penta_predict_hypothesis(search->recon, inter->pred, site->rect, plane, &candidate->hypothesis);
        if (penta_is_multi(block->mode)) {
            ff_penta_combine_hypotheses(&search->dsp->inter, inter->pred, pred,
                                        merged_chroma(inter, block->merge.second, plane), block->merge.shape,
                                        block->merge.ramp_width, site->rect.log2w, site->rect.log2h, format->shift_x,
                                        format->shift_y);
            pred = inter->pred;
        }
        search->dsp->inter.round(trial->samples[plane], penta_width(area), pred, penta_width(area), penta_height(area),
                                 search->depth);
    }
    for (int plane = 0; plane < format->nb_planes; plane++) {
        ff_penta_overlap_apply(search->recon, &inter->overlap, trial->samples[plane], penta_width(site->area[plane]),
                               plane, &trial->hypotheses[0].model);
        trial->error[plane] = penta_error(search, site, plane, trial->samples[plane]);
    }
}

/** Price the trial, in the mode that goes with having a residual or not, and keep it if it is the best. */
static int keep_if_better(PentaSearch *search, const PentaSite *site, PentaChoice *best)
{
    PentaChoice *trial = &search->trial;
    PentaBlock *block = &trial->block;

    if (penta_is_skip(block->mode) && penta_level_count(&block->residual)) {
        block->mode = block->mode == PENTA_BLOCK_SKIP ? PENTA_BLOCK_MERGE : PENTA_BLOCK_MULTI_MERGE;
        trial->prediction_bits_q8 = penta_prediction_bits(search, site, block);
    }
    ff_penta_price_choice(search, site, trial);
    if (trial->cost >= best->cost)
        return 0;
    ff_penta_copy_choice(site, best, trial, block->tree);
    return 1;
}

static double luma_cost(const PentaSite *site, const PentaChoice *choice)
{
    return choice->error[0] + site->lambda_q8 * (choice->prediction_bits_q8 +
                                                 (choice->block.residual.count[0] ? choice->level_bits_q8[0] : 0));
}

/** Returns whether the candidate became the best. errors gets those of its prediction. */
static int code_candidate(PentaInterSearch *inter, PentaCandidate *candidate, PentaChoice *best,
                          double errors[PENTA_MAX_PLANES])
{
    PentaSearch *search = inter->search;
    const PentaSite *site = inter->site;
    PentaChoice *trial = &search->trial;

    candidate->coded = 1;
    load_candidate(inter, candidate);
    memcpy(errors, trial->error, sizeof(trial->error));

    const int won = keep_if_better(search, site, best);
    if (!penta_may_have_residual(search->frame->seq, site->rect))
        return won;
    ff_penta_try_residual(search, site, trial, 0, errors[0]);
    if (!won && luma_cost(site, trial) > luma_cost(site, best) * CHROMA_CHANCE)
        return 0;
    for (int plane = 1; plane < search->frame->seq->nb_planes; plane++)
        ff_penta_try_residual(search, site, trial, plane, errors[plane]);
    return (penta_level_count(&trial->block.residual) && keep_if_better(search, site, best)) || won;
}

static void code_shortlist(PentaInterSearch *inter, int count, PentaChoice *best)
{
    const float limit = inter->shortlist[0]->estimate * inter->search->preset->inter_margin;

    for (int i = 0; i < FFMIN(inter->nb_candidates, count) && inter->shortlist[i]->estimate <= limit; i++) {
        double errors[PENTA_MAX_PLANES];

        if (!inter->shortlist[i]->coded && code_candidate(inter, inter->shortlist[i], best, errors))
            memcpy(inter->errors, errors, sizeof(errors));
    }
}

static void restart_from(PentaSearch *search, const PentaSite *site, const PentaChoice *best)
{
    memcpy(search->trial.samples, best->samples, sizeof(best->samples));
    ff_penta_copy_choice(site, &search->trial, best, best->block.tree);
}

static void try_luma_transform(PentaSearch *search, const PentaSite *site, PentaChoice *best, int transform,
                               double error)
{
    PentaChoice *trial = &search->trial;

    restart_from(search, site, best);
    trial->block.residual.transform = transform;
    ff_penta_try_residual(search, site, trial, 0, error);
    if (trial->block.residual.count[0] > (transform != PENTA_TRANSFORM_SKIP))
        keep_if_better(search, site, best);
}

static void try_parts(PentaSearch *search, const PentaSite *site, PentaChoice *best,
                      const double errors[PENTA_MAX_PLANES])
{
    const unsigned allowed = ff_penta_allowed_parts(search->frame->seq, &best->block);
    const int w = penta_width(site->rect), h = penta_height(site->rect);
    PentaChoice *trial = &search->trial;

    if (site->visible_w * site->visible_h < w * h)
        return;
    for (int first = PENTA_PART_LEFT; first < PENTA_NB_PARTS; first += 2) {
        if (!(allowed >> first & 1))
            continue;

        const double error =
            (double)search->dsp->pixel.sse(site->source[0], site->stride[0], best->samples[0], w,
                                           w >> (first == PENTA_PART_LEFT), h >> (first == PENTA_PART_TOP));
        if (FFMAX(error, errors[0] - error) <= PART_SHARE * errors[0])
            continue;
        restart_from(search, site, best);
        trial->block.residual = (PentaResidual){ .part = first + (2 * error < errors[0]) };
        for (int plane = 0; plane < search->frame->seq->nb_planes; plane++) {
            trial->error[plane] = errors[plane];
            if (!plane || best->block.residual.count[plane])
                ff_penta_try_residual(search, site, trial, plane, errors[plane]);
        }
        if (penta_level_count(&trial->block.residual))
            keep_if_better(search, site, best);
    }
}

/** Other ways to code the residual of the best prediction, whose errors are given. */
static void vary_residual(PentaSearch *search, const PentaSite *site, PentaChoice *best,
                          const double errors[PENTA_MAX_PLANES])
{
    const PentaBlock *block = &best->block;

    if (!penta_may_have_residual(search->frame->seq, site->rect))
        return;
    if (penta_may_skip_transform(search->frame, block))
        try_luma_transform(search, site, best, PENTA_TRANSFORM_SKIP, errors[0]);
    if (block->residual.count[0] > 2 && penta_may_choose_transform(search->frame->seq, block))
        for (int i = 0; i < search->preset->inter_transforms; i++)
            try_luma_transform(search, site, best, PENTA_TRANSFORM_FIRST_EXTRA + i, errors[0]);
    try_parts(search, site, best, errors);
}

void ff_penta_search_merges(PentaSearch *search, PentaSite *site, PentaChoice *best)
{
    const PentaSequence *seq = search->frame->seq;
    const int area = penta_area(site->rect);
    PentaInterSearch *inter = search->inter;

    inter->search = search;
    inter->site = site;
    inter->pred = penta_take(search, area);
    inter->nb_candidates = 0;
    for (int i = 0; i <= search->preset->inter_codings; i++) {
        inter->shortlist[i] = &inter->storage[i];
        inter->storage[i].luma = penta_take(search, area);
    }
    for (int plane = 1; plane < seq->nb_planes; plane++)
        search->trial.samples[plane] = penta_take(search, penta_area(site->area[plane]));

    ff_penta_overlap_start(search->recon, &inter->overlap, site->rect);
    offer_merges(inter);
    if (penta_may_be_affine(seq, site->rect))
        offer_affine_merges(inter);
    code_shortlist(inter, 1, best);
}

void ff_penta_search_vectors(PentaSearch *search, PentaSite *site, PentaChoice *best)
{
    const PentaPreset *preset = search->preset;
    const PentaSequence *seq = search->frame->seq;
    PentaInterSearch *inter = search->inter;

    if (penta_may_be_multi(seq, site->rect) && preset->multi_tries)
        ff_penta_offer_pairs(inter);
    inter->tensor = ff_penta_tensor(search, site->rect);
    ff_penta_offer_vectors(inter);
    if (penta_has_tool(seq, PENTA_TOOL_MERGE_OFFSET) && preset->offset_tries)
        offer_offsets(inter);
    if (penta_may_code_affine(seq, site->rect) && preset->affine_tries && preset->affine_steps)
        ff_penta_offer_affine(inter);
    code_shortlist(inter, preset->inter_codings, best);
    vary_residual(search, site, best, inter->errors);
}
