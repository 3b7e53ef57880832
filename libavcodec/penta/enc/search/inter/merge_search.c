/*
 * Penta: merge candidates: plain, affine, and with an offset (MMVD)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/merge_search.h"
#include "libavcodec/penta/enc/search/inter/offer.h"
#include "libavcodec/penta/recon/affine_candidates.h"
#include "libavcodec/penta/recon/candidates.h"

/** The values of PentaMergeSyntax.offset. */
#define NB_OFFSETS (1 + PENTA_NB_OFFSET_DISTANCES * PENTA_NB_OFFSET_DIRECTIONS)

void ff_penta_offer_merges(PentaInterSearch *inter)
{
    const PentaCtuContext *ctu = inter->ctu;
    PentaRdo *rdo = inter->rdo;
    const PentaRect rect = inter->cur->rect;

    inter->nb_merged = FFMIN(ctu->preset->merge_tries, ctu->seq->nb_merge);
    ff_penta_merge_candidates(rdo->recon, rect, inter->motions, FFMAX(inter->nb_merged, PENTA_NB_PREDICTOR_SOURCES));
    for (int i = 0; i < inter->nb_merged; i++) {
        PentaMergeCandidate *merged = &inter->merged[i];

        ff_penta_hypothesis_init(&merged->hypothesis, ctu->frame, rect, &(PentaModel){ .motion = inter->motions[i] },
                                 1);
        merged->pred[0] = penta_arena_take(&rdo->arena, penta_area(rect));
        merged->pred[1] = merged->pred[2] = NULL;
        ff_penta_predict_hypothesis(rdo->recon, merged->pred[0], rect, 0, &merged->hypothesis);
        penta_spare_candidate(inter)->block = penta_blank_block(inter->cur, PENTA_BLOCK_SKIP);
        penta_spare_candidate(inter)->block.merge.index = i;
        merged->estimate = ff_penta_offer_spare(inter, merged->pred[0]);
    }
}

void ff_penta_offer_affine_merges(PentaInterSearch *inter)
{
    const int count = inter->ctu->preset->affine_tries;
    PentaBlock block = penta_blank_block(inter->cur, PENTA_BLOCK_SKIP);

    if (!count)
        return;
    ff_penta_affine_candidates(inter->rdo->recon, block.rect, inter->models, FFMAX(count, PENTA_NB_PREDICTORS));
    block.affine = 1;
    for (; block.merge.index < count; block.merge.index++)
        ff_penta_offer_model(inter, &block, &inter->models[block.merge.index]);
}

/** How far a motion is from the vectors that the search found, as the squared error that this adds. */
static float mismatch(const PentaInterSearch *inter, const PentaMotion *motion)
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
void ff_penta_offer_offsets(PentaInterSearch *inter)
{
    const PentaHeader *header = &inter->ctu->frame->header;
    PentaShortlist nearest = { .capacity = inter->ctu->preset->offset_tries };

    for (int index = 0; index < PENTA_NB_OFFSET_BASES; index++) {
        const float unmoved = mismatch(inter, &inter->motions[index]);

        for (int direction = 0; direction < PENTA_NB_OFFSET_DIRECTIONS; direction++) {
            float previous = unmoved;

            for (int distance = 0; distance < PENTA_NB_OFFSET_DISTANCES; distance++) {
                const int offset = 1 + distance * PENTA_NB_OFFSET_DIRECTIONS + direction;
                const PentaMotion motion = ff_penta_offset_motion(header, inter->motions[index], offset);
                const float value = mismatch(inter, &motion);

                if (value >= previous && distance)
                    break;
                previous = value;
                penta_shortlist_add(&nearest, index * NB_OFFSETS + offset, value);
            }
        }
    }
    for (int i = 0; i < nearest.count; i++) {
        const int index = nearest.items[i] / NB_OFFSETS, offset = nearest.items[i] % NB_OFFSETS;
        const PentaModel model = { .motion = ff_penta_offset_motion(header, inter->motions[index], offset) };
        PentaBlock block = penta_blank_block(inter->cur, PENTA_BLOCK_SKIP);

        block.merge.index = index;
        block.merge.offset = offset;
        ff_penta_offer_model(inter, &block, &model);
    }
}
