/*
 * Penta: explicit vectors (AMVP): alone, in pairs, weighted (BCW), mirrored (SMVD) and illuminated (LIC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/explicit_search.h"
#include "libavcodec/penta/enc/search/inter/offer.h"
#include "libavcodec/penta/enc/search/inter/vector_search.h"
#include "libavcodec/penta/recon/candidates.h"

/** Pairs are searched only if one vector alone comes within this factor of the best estimate. */
#define BI_MARGIN 1.5f

/** Unequal weights, and a change of brightness, are tried on what comes within these factors of it. */
#define WEIGHT_MARGIN       1.05f
#define ILLUMINATION_MARGIN 1.2f

/** An explicit block and the motion that it stands for. */
typedef struct Explicit {
    PentaBlock block;
    PentaModel model;
    float estimate;
} Explicit;

static Explicit blank_explicit(const PentaInterSearch *inter)
{
    Explicit result = { penta_blank_block(inter->cur, PENTA_BLOCK_EXPLICIT), { .motion = PENTA_NO_MOTION }, FLT_MAX };

    result.block.explicit.ref[0] = result.block.explicit.ref[1] = -1;
    return result;
}

static void set_vector(Explicit *result, int list, int ref, const PentaVector *vector)
{
    PentaExplicitSyntax *syntax = &result->block.explicit;

    syntax->ref[list] = result->model.motion.ref[list] = (int8_t)ref;
    syntax->mvd[list][0] = vector->mvd;
    syntax->predictor[list] = vector->predictor;
    result->model.motion.mv[list] = vector->mv;
}

/** Offer a block whose luma prediction is known. */
static float offer_predicted(PentaInterSearch *inter, const Explicit *result, const int16_t *pred)
{
    PentaCandidate *candidate = penta_spare_candidate(inter);

    candidate->block = result->block;
    ff_penta_hypothesis_init(&candidate->hypothesis, inter->ctu->frame, result->block.rect, &result->model, 0);
    return ff_penta_offer_spare(inter, pred);
}

static void remember(PentaFoundVectors *found, PentaRect rect, int ref, PentaMv mv)
{
    for (int y = rect.y; y < rect.y + penta_height(rect); y += 8) {
        for (int x = rect.x; x < rect.x + penta_width(rect); x += 8) {
            found->mvs[penta_found_cell(x, y)][ref] = mv;
            found->refs[penta_found_cell(x, y)] |= 1 << ref;
        }
    }
}

static Explicit search_singles(PentaInterSearch *inter)
{
    const PentaHeader *header = &inter->ctu->frame->header;
    const int second_start = penta_list_start(header, 1);
    const float ref_bit = inter->cur->root_lambda_q8 * 256;
    int *best = inter->best_refs;
    Explicit result = blank_explicit(inter);

    best[0] = 0;
    best[1] = second_start ? second_start : header->nb_refs > 1;
    for (int ref = 0; ref < header->nb_refs; ref++) {
        const int list = second_start && ref >= second_start;
        const PentaVectorSearch vs = ff_penta_vector_search(inter, list, ref);
        PentaVector *vector = &inter->vectors[ref];

        *vector = ff_penta_refine_vector(&vs, ff_penta_search_whole_samples(&vs));
        vector->estimate += ref_bit * (float)(2 * (ref - penta_list_start(header, list)));
        remember(&inter->found, inter->cur->rect, ref, vector->mv);
        if (vector->estimate < inter->vectors[best[list]].estimate) {
            if (!second_start)
                best[1] = best[0];
            best[list] = ref;
        } else if (!second_start && ref > 1 && vector->estimate < inter->vectors[best[1]].estimate) {
            best[1] = ref;
        }
    }

    const int list = second_start && inter->vectors[best[1]].estimate < inter->vectors[best[0]].estimate;
    set_vector(&result, list, best[list], &inter->vectors[best[list]]);
    result.estimate = offer_predicted(inter, &result, inter->vectors[best[list]].pred);
    return result;
}

static void try_weights(PentaInterSearch *inter, Explicit *result, const PentaVector pair[2])
{
    /* Lean towards each side in turn, and further only while that pays. */
    for (int sign = -1; sign <= 1 && !result->model.motion.weight; sign += 2) {
        for (int weight = sign; FFABS(weight) <= 2; weight += sign) {
            Explicit weighted = *result;

            weighted.block.explicit.weight = weighted.model.motion.weight = (int8_t)weight;
            inter->ctu->dsp->inter.blend(inter->pred, pair[0].pred, pair[1].pred, penta_area(inter->cur->rect),
                                         16 + 4 * weight);
            weighted.estimate = offer_predicted(inter, &weighted, inter->pred);
            if (weighted.estimate >= result->estimate)
                break;
            *result = weighted;
        }
    }
}

/** The better vector stays while the other is refined against it; then they change places. */
static Explicit search_pair(PentaInterSearch *inter)
{
    const PentaCtuContext *ctu = inter->ctu;
    const PentaRect rect = inter->cur->rect;
    const int *refs = inter->best_refs;
    PentaVector pair[2] = { inter->vectors[refs[0]], inter->vectors[refs[1]] };
    Explicit result = blank_explicit(inter);
    int list = pair[1].estimate >= pair[0].estimate || !penta_list_start(&ctu->frame->header, 1);

    for (int round = 0; round < ctu->preset->bi_rounds; round++, list = !list) {
        PentaVectorSearch vs = ff_penta_vector_search(inter, list, refs[list]);

        vs.target = ff_penta_complement_target(inter, pair[!list].pred);
        pair[list] = ff_penta_refine_vector(&vs, ctu->preset->vector_polish ? ff_penta_search_whole_samples(&vs)
                                                                            : pair[list].mv);
    }
    for (list = 0; list < 2; list++)
        set_vector(&result, list, refs[list], &pair[list]);
    if (ff_penta_uses_optical_flow(ctu->frame, rect, &result.model.motion)) {
        result.estimate = ff_penta_offer_model(inter, &result.block, &result.model);
    } else {
        ctu->dsp->inter.blend(inter->pred, pair[0].pred, pair[1].pred, penta_area(rect), 16);
        result.estimate = offer_predicted(inter, &result, inter->pred);
    }
    if (penta_may_weigh(ctu->seq, rect) && result.estimate < inter->cur->best_estimate * WEIGHT_MARGIN)
        try_weights(inter, &result, pair);
    return result;
}

/** One difference for both vectors: the mean of what each wants, or what the better one wants. */
static Explicit search_mirrored(PentaInterSearch *inter)
{
    const int second = penta_list_start(&inter->ctu->frame->header, 1);
    const PentaVectorSearch vs[2] = { ff_penta_vector_search(inter, 0, 0), ff_penta_vector_search(inter, 1, second) };
    const PentaVector *found[2] = { &inter->vectors[0], &inter->vectors[second] };
    Explicit best = blank_explicit(inter);
    int predictors[2] = { 0, 0 }, least = INT_MAX;

    for (int i = 0; i < PENTA_NB_PREDICTORS * PENTA_NB_PREDICTORS; i++) {
        const PentaMv from[2] = { vs[0].predictors[i & 1], vs[1].predictors[i >> 1] };
        const int miss = 4 * penta_mv_distance(penta_mirrored_mv(found[0]->mv, from[0], from[1]), found[1]->mv) +
                         penta_mv_distance(found[0]->mv, from[0]);
        if (miss < least) {
            least = miss;
            predictors[0] = i & 1;
            predictors[1] = i >> 1;
        }
    }

    const PentaMv from[2] = { vs[0].predictors[predictors[0]], vs[1].predictors[predictors[1]] };
    const PentaMv wanted[2] = { found[0]->mv, penta_mirrored_mv(found[1]->mv, from[1], from[0]) };
    const PentaMv tries[2] = { penta_mv((wanted[0].x + wanted[1].x) / 2, (wanted[0].y + wanted[1].y) / 2),
                               wanted[found[1]->estimate < found[0]->estimate] };
    PentaVectorSearch fixed = vs[0];

    fixed.predictors[0] = fixed.predictors[1] = from[0];
    for (int i = 0; i < 1 + (penta_mv_distance(tries[0], tries[1]) >= 8); i++) {
        PentaVector vector = ff_penta_nearest_vector(&fixed, tries[i]);
        Explicit result = blank_explicit(inter);

        vector.predictor = predictors[0];
        set_vector(&result, 0, 0, &vector);
        set_vector(&result, 1, second,
                   &(PentaVector){ penta_mirrored_mv(vector.mv, from[0], from[1]), .predictor = predictors[1] });
        result.block.explicit.mirror = 1;
        result.estimate = ff_penta_offer_model(inter, &result.block, &result.model);
        if (result.estimate < best.estimate)
            best = result;
    }
    return best;
}

static void keep_better(Explicit *best, Explicit other)
{
    if (other.estimate < best->estimate)
        *best = other;
}

void ff_penta_offer_vectors(PentaInterSearch *inter)
{
    const PentaCtuContext *ctu = inter->ctu;
    Explicit best = search_singles(inter);

    if (best.estimate < inter->cur->best_estimate * BI_MARGIN) {
        if (ctu->preset->bi_rounds)
            keep_better(&best, search_pair(inter));
        if (penta_may_mirror(ctu->frame))
            keep_better(&best, search_mirrored(inter));
    }
    if (penta_has_tool(ctu->seq, PENTA_TOOL_ILLUMINATION) &&
        best.estimate < inter->cur->best_estimate * ILLUMINATION_MARGIN) {
        best.block.explicit.flags = best.model.motion.flags = PENTA_MOTION_ILLUMINATE;
        ff_penta_offer_model(inter, &best.block, &best.model);
    }
}
