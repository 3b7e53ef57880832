/*
 * Penta: multi-hypothesis merge: two candidates, blended or each with a region of the block (GPM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/offer.h"
#include "libavcodec/penta/enc/search/inter/pair_search.h"

/** Pairs are drawn from this many of the best candidates. */
#define MAX_MEMBERS 6

/** What a boundary and a second index cost, at least. */
#define REGION_BITS_Q8 (7 * 256)

/** Another width of ramp is tried if the usual one comes within this factor of the best estimate. */
#define RAMP_MARGIN 1.02f

_Static_assert(PENTA_MAX_MERGE <= PENTA_MAX_SHORTLIST, "a shortlist ranks all merge candidates");

void ff_penta_boundary_masks_init(int16_t masks[][64])
{
    for (int boundary = 0; boundary < PENTA_NB_BOUNDARIES; boundary++) {
        /* Of a 16x16 block whose samples are taken two by two. */
        const PentaRamp ramp = ff_penta_region_ramp(PENTA_SHAPE_REGIONS + 2 * boundary, 0, 4, 4, 1, 1);

        for (int cell = 0; cell < 64; cell++)
            masks[boundary][cell] =
                (int16_t)av_clip((ramp.start + cell % 8 * ramp.dx + cell / 8 * ramp.dy) >> ramp.shift, 0, 32);
    }
}

static float offer_pair(PentaInterSearch *inter, int first, int second, int shape, int ramp_width)
{
    const PentaRect rect = inter->cur->rect;
    PentaBlock *block = &penta_spare_candidate(inter)->block;

    *block = penta_blank_block(inter->cur, PENTA_BLOCK_MULTI_SKIP);
    block->merge = (PentaMergeSyntax){ .index = first, .second = second, .shape = shape, .ramp_width = ramp_width };
    ff_penta_combine_hypotheses(&inter->ctu->dsp->inter, inter->pred, inter->merged[first].pred[0],
                                inter->merged[second].pred[0], shape, ramp_width, rect.log2w, rect.log2h, 0, 0);
    return ff_penta_offer_spare(inter, inter->pred);
}

/** The best candidate with each of the next best. */
static void offer_blends(PentaInterSearch *inter, const int *members, int nb_members)
{
    for (int i = 1; i < FFMIN(nb_members, inter->ctu->preset->multi_tries + 1); i++) {
        const int first = FFMIN(members[0], members[i]), second = FFMAX(members[0], members[i]);
        const float estimate = offer_pair(inter, first, second, PENTA_SHAPE_EQUAL, 0);

        if (first == members[0] && estimate < inter->merged[second].estimate)
            offer_pair(inter, first, second, PENTA_SHAPE_FAVOUR_FIRST, 0);
    }
}

/** The shape under which the two candidates' cells add up to the least SAD. */
static int best_regions(const PentaInterSearch *inter, const uint32_t first[64], const uint32_t second[64])
{
    int16_t change[64];
    int total = 0, best = INT_MAX, shape = PENTA_SHAPE_REGIONS;

    for (int cell = 0; cell < 64; cell++) {
        change[cell] = av_clip_int16((int)second[cell] - (int)first[cell]);
        total += 32 * change[cell];
    }
    for (int boundary = 0; boundary < PENTA_NB_BOUNDARIES; boundary++) {
        int sum = 0;

        for (int cell = 0; cell < 64; cell++)
            sum += change[cell] * inter->boundary_masks[boundary][cell];
        if (FFMIN(sum, total - sum) < best) {
            best = FFMIN(sum, total - sum);
            shape = PENTA_SHAPE_REGIONS + 2 * boundary + (best != sum);
        }
    }
    return shape;
}

static int sum_of_minima(const uint32_t a[64], const uint32_t b[64])
{
    int sum = 0;

    for (int cell = 0; cell < 64; cell++)
        sum += FFMIN((int)a[cell], (int)b[cell]);
    return sum;
}

static void offer_regions(PentaInterSearch *inter, const int *members, int nb_members)
{
    const PentaCtuContext *ctu = inter->ctu;
    const PentaCurrentBlock *cur = inter->cur;
    const int w = penta_width(cur->rect), h = penta_height(cur->rect);
    uint32_t cells[PENTA_MAX_MERGE][64];
    PentaShortlist pairs = { .capacity = ctu->preset->multi_tries };
    int best_single = INT_MAX;

    for (int i = 0; i < nb_members; i++) {
        PentaSample *luma = inter->rounded;
        const int index = members[i];

        ctu->dsp->inter.round(luma, w, inter->merged[index].pred[0], w, h, ctu->depth);
        ctu->dsp->pixel.sad_grid(cells[index], cur->source[0], cur->stride[0], luma, w, h);
        best_single = FFMIN(best_single, sum_of_minima(cells[index], cells[index]));
        for (int j = 0; j < i; j++) {
            const int first = FFMIN(index, members[j]), second = FFMAX(index, members[j]);
            /* The SAD if each cell could take the better of the two, and a bit for each step of the second index. */
            const int bound =
                sum_of_minima(cells[first], cells[second]) + (int)(cur->root_lambda_q8 * 256 * (float)second);

            penta_shortlist_add(&pairs, first * PENTA_MAX_MERGE + second, (float)bound);
        }
    }
    for (int i = 0; i < pairs.count; i++) {
        const int first = pairs.items[i] / PENTA_MAX_MERGE, second = pairs.items[i] % PENTA_MAX_MERGE;

        if (pairs.estimates[i] + cur->root_lambda_q8 * REGION_BITS_Q8 >= (float)best_single)
            break;

        const int shape = best_regions(inter, cells[first], cells[second]);
        if (offer_pair(inter, first, second, shape, 0) <= cur->best_estimate * RAMP_MARGIN)
            for (int ramp_width = 1; ramp_width < PENTA_NB_RAMP_WIDTHS; ramp_width++)
                offer_pair(inter, first, second, shape, ramp_width);
    }
}

void ff_penta_offer_pairs(PentaInterSearch *inter)
{
    PentaShortlist members = { .capacity = PENTA_MAX_MERGE };

    for (int i = 0; i < inter->nb_merged; i++)
        penta_shortlist_add(&members, i, inter->merged[i].estimate);
    offer_blends(inter, members.items, members.count);
    offer_regions(inter, members.items, FFMIN(members.count, MAX_MEMBERS));
}
