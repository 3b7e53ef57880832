/*
 * Penta: the choice of two merge candidates and how to combine them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/inter_search.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

/** Pairs are drawn from this many of the best candidates. */
#define MAX_MEMBERS 6

/** What a boundary and a second index cost, at least. */
#define REGION_BITS_Q8 (7 * 256)

/** Another width of ramp is tried if the usual one comes within this factor of the best estimate. */
#define RAMP_MARGIN 1.02f

typedef struct Pair {
    int first, second;
    int bound; ///< the SAD if each cell could take the better of the two
} Pair;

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
    const PentaRect rect = inter->site->rect;
    PentaBlock *block = &penta_spare(inter)->block;

    *block = penta_blank_block(inter->site, PENTA_BLOCK_MULTI_SKIP);
    block->merge = (PentaMergeSyntax){ .index = first, .second = second, .shape = shape, .ramp_width = ramp_width };
    ff_penta_combine_hypotheses(&inter->search->dsp->inter, inter->pred, inter->merged[first].pred[0],
                                inter->merged[second].pred[0], shape, ramp_width, rect.log2w, rect.log2h, 0, 0);
    return ff_penta_offer(inter, inter->pred);
}

/** The best candidate with each of the next best. */
static void offer_blends(PentaInterSearch *inter, const int *members, int nb_members)
{
    for (int i = 1; i < FFMIN(nb_members, inter->search->preset->multi_tries + 1); i++) {
        const int first = FFMIN(members[0], members[i]), second = FFMAX(members[0], members[i]);
        const float estimate = offer_pair(inter, first, second, PENTA_SHAPE_EQUAL, 0);

        if (first == members[0] && estimate < inter->merged[second].estimate)
            offer_pair(inter, first, second, PENTA_SHAPE_FAVOUR_FIRST, 0);
    }
}

/** The shape under which the two candidates' cells add up to the least SAD. */
static int best_regions(const PentaSearch *search, const uint32_t first[64], const uint32_t second[64])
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
            sum += change[cell] * search->boundary_masks[boundary][cell];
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
    const PentaSearch *search = inter->search;
    const PentaSite *site = inter->site;
    const int w = penta_width(site->rect), h = penta_height(site->rect);
    uint32_t cells[PENTA_MAX_MERGE][64];
    Pair pairs[MAX_MEMBERS * MAX_MEMBERS / 2];
    int nb_pairs = 0, best_single = INT_MAX;

    for (int i = 0; i < nb_members; i++) {
        PentaSample *luma = penta_spare(inter)->luma;
        const int index = members[i];

        search->dsp->inter.round(luma, w, inter->merged[index].pred[0], w, h, search->depth);
        search->dsp->pixel.sad_grid(cells[index], site->source[0], site->stride[0], luma, w, h);
        best_single = FFMIN(best_single, sum_of_minima(cells[index], cells[index]));
        for (int j = 0; j < i; j++) {
            Pair pair = { FFMIN(index, members[j]), FFMAX(index, members[j]),
                          sum_of_minima(cells[index], cells[members[j]]) };
            int place = nb_pairs++;

            pair.bound += (int)(site->root_lambda_q8 * 256 * (float)pair.second);
            for (; place > 0 && pair.bound < pairs[place - 1].bound; place--)
                pairs[place] = pairs[place - 1];
            pairs[place] = pair;
        }
    }
    for (int i = 0; i < FFMIN(nb_pairs, search->preset->multi_tries); i++) {
        const Pair pair = pairs[i];

        if ((float)pair.bound + site->root_lambda_q8 * REGION_BITS_Q8 >= (float)best_single)
            break;

        const int shape = best_regions(search, cells[pair.first], cells[pair.second]);
        if (offer_pair(inter, pair.first, pair.second, shape, 0) <= site->best_estimate * RAMP_MARGIN)
            for (int ramp_width = 1; ramp_width < PENTA_NB_RAMP_WIDTHS; ramp_width++)
                offer_pair(inter, pair.first, pair.second, shape, ramp_width);
    }
}

void ff_penta_offer_pairs(PentaInterSearch *inter)
{
    int members[PENTA_MAX_MERGE];

    for (int i = 0; i < inter->nb_merged; i++) {
        int place = i;

        for (; place > 0 && inter->merged[i].estimate < inter->merged[members[place - 1]].estimate; place--)
            members[place] = members[place - 1];
        members[place] = i;
    }
    offer_blends(inter, members, inter->nb_merged);
    offer_regions(inter, members, FFMIN(inter->nb_merged, MAX_MEMBERS));
}
