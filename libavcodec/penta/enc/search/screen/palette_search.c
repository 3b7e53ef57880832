/*
 * Penta: the choice of a palette block's colours
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/screen_syntax.h"
#include "libavcodec/penta/enc/search/screen/palette_search.h"
#include "libavcodec/penta/enc/search/trial/shortlist.h"

/** A block with more colours than this is left to the other modes. */
#define MAX_SHADES 128
#define SLOTS_LOG2 8

/** So is one whose commonest colour has less than one part in this many. */
#define MIN_BACKGROUND_PARTS 6

/** What a colour that the block does not have yet costs: once if it is a recent one, and in each of its samples. */
#define RECENT_COLOUR_BITS 3.0
#define DISTINCT_BITS      2.0

/** One of the source's colours. */
typedef struct Shade {
    uint64_t colour, coded;
    int count;
} Shade;

typedef struct Histogram {
    int count;
    Shade shades[MAX_SHADES];
    int order[MAX_SHADES];            ///< the commonest first
    uint8_t indices[PENTA_MAX_COEFS]; ///< of each visible sample's shade
} Histogram;

/** Returns 0 if the block does not suit a palette. */
static int count_shades(Histogram *histogram, const PentaSequence *seq, const PentaCurrentBlock *cur, int kind)
{
    const int first = penta_colour_first_plane(kind), end = penta_colour_end_plane(kind);
    const int shift = seq->format.depth - seq->source_depth, max = (1 << seq->source_depth) - 1;
    const PentaExtent extent = penta_extent(&seq->format, cur->rect, first);
    uint8_t slots[1 << SLOTS_LOG2] = { 0 }, *index = histogram->indices;

    histogram->count = 0;
    for (int y = 0; y < extent.h; y++) {
        for (int x = 0; x < extent.w; x++) {
            uint64_t colour = 0;

            for (int plane = first; plane < end; plane++) {
                const int sample = (cur->source[plane][y * cur->stride[plane] + x] + (1 << shift >> 1)) >> shift;
                colour |= (uint64_t)FFMIN(sample, max) << shift << 16 * plane;
            }

            uint8_t slot = colour * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SLOTS_LOG2);
            while (slots[slot] && histogram->shades[slots[slot] - 1].colour != colour)
                slot++;
            if (!slots[slot]) {
                if (histogram->count == MAX_SHADES)
                    return 0;
                histogram->shades[histogram->count] = (Shade){ colour };
                slots[slot] = ++histogram->count;
            }
            *index = slots[slot] - 1;
            histogram->shades[*index++].count++;
        }
    }

    float rarities[MAX_SHADES];
    int most = 0;

    for (int n = 0; n < histogram->count; n++) {
        penta_insert_sorted(histogram->order, rarities, n, n, (float)-histogram->shades[n].count);
        most = FFMAX(most, histogram->shades[n].count);
    }
    return kind == PENTA_COLOUR_CHROMA || most * MIN_BACKGROUND_PARTS >= extent.w * extent.h;
}

static int squared_distance(uint64_t a, uint64_t b)
{
    int sum = 0;

    for (int plane = 0; plane < PENTA_MAX_PLANES; plane++) {
        const int difference = penta_colour_sample(a, plane) - penta_colour_sample(b, plane);
        sum += difference * difference;
    }
    return sum;
}

/** From the commonest down, each shade joins a colour that the block has, takes a recent one, or is sent anew. */
static void choose_colours(Histogram *histogram, const PentaRecent *recent, uint64_t background, double lambda,
                           int new_colour_bits)
{
    uint64_t chosen[MAX_SHADES + 1] = { background };
    int nb_chosen = 1;

    for (int n = 0; n < histogram->count; n++) {
        Shade *shade = &histogram->shades[histogram->order[n]];
        const double distinct = n ? lambda * DISTINCT_BITS * shade->count : 0;
        double least = distinct + lambda * new_colour_bits;
        int joins = 0;

        shade->coded = shade->colour;
        for (int i = 0; i < nb_chosen; i++) {
            const double cost = (double)shade->count * squared_distance(shade->colour, chosen[i]);
            if (cost < least) {
                least = cost;
                shade->coded = chosen[i];
                joins = 1;
            }
        }
        for (int rank = 0; rank < recent->count; rank++) {
            const double rate = distinct + lambda * (RECENT_COLOUR_BITS + av_log2(rank + 1));
            if (rate >= least)
                break;

            const double cost = rate + (double)shade->count * squared_distance(shade->colour, recent->values[rank]);
            if (cost < least) {
                least = cost;
                shade->coded = recent->values[rank];
                joins = 0;
            }
        }
        if (!joins)
            chosen[nb_chosen++] = shade->coded;
    }
}

static void paint(PentaRdo *rdo, const PentaCurrentBlock *cur, const Histogram *histogram, int plane)
{
    const PentaExtent extent = penta_extent(&cur->ctu->seq->format, cur->rect, plane);
    const int area = penta_area(cur->area[plane]), w = penta_width(cur->area[plane]);
    const uint8_t *index = histogram->indices;
    PentaChoice *trial = &rdo->trial;

    memset(trial->levels[plane], 0, area * sizeof(int16_t));
    for (int y = 0; y < extent.h; y++)
        for (int x = 0; x < extent.w; x++)
            trial->levels[plane][y * w + x] = (int16_t)penta_colour_sample(histogram->shades[*index++].coded, plane);
    memcpy(trial->samples[plane], trial->levels[plane], area * sizeof(PentaSample));
    trial->block.residual.count[plane] = area;
    trial->error[plane] = penta_error(cur, plane, trial->samples[plane]);
}

/** Returns the cost of the planes of one kind. */
static double try_kind(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaScreenHistory *history, int kind)
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaSequence *seq = ctu->seq;
    const int first = penta_colour_first_plane(kind), end = penta_colour_end_plane(kind);
    const double weight = first ? ctu->chroma_weight : 1;
    PentaChoice *trial = &rdo->trial;
    PentaCoder counter = penta_counter(&ctu->costs);
    PentaPaletteArea area = { kind, cur->rect, { trial->levels[0], trial->levels[1], trial->levels[2] } };
    uint64_t background = history->backgrounds[kind];
    Histogram histogram;
    PentaRecent recent;
    double error = 0;

    if (!count_shades(&histogram, seq, cur, kind))
        return PENTA_NO_COST;
    choose_colours(&histogram, &history->lists[kind], background, 256 * cur->lambda_q8 / weight,
                   (end - first) * seq->source_depth + (int)RECENT_COLOUR_BITS + 1);
    for (int plane = first; plane < end; plane++) {
        paint(rdo, cur, &histogram, plane);
        error += trial->error[plane];
    }
    penta_recent_copy(&recent, &history->lists[kind]);
    ff_penta_code_palette_area(&counter, seq, &recent, &background, &area);
    trial->level_bits_q8[first] = (int)counter.bits_q8;
    return weight * error + cur->lambda_q8 * counter.bits_q8;
}

int ff_penta_try_palette(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaScreenHistory *history, double bound)
{
    const unsigned kinds = ff_penta_colour_kinds(&cur->ctu->seq->format, cur->node->tree);
    PentaChoice *trial = &rdo->trial;

    trial->block = penta_blank_block(cur, PENTA_BLOCK_PALETTE);
    trial->prediction_bits_q8 = penta_prediction_bits(cur, &trial->block);
    memset(trial->error, 0, sizeof(trial->error));
    memset(trial->level_bits_q8, 0, sizeof(trial->level_bits_q8));

    double cost = cur->lambda_q8 * trial->prediction_bits_q8;
    for (int kind = 0; kind < PENTA_NB_COLOUR_KINDS && cost < bound; kind++)
        if (kinds >> kind & 1)
            cost += try_kind(rdo, cur, history, kind);
    return cost < bound;
}
