/*
 * Penta: merge lists, and blocks that combine two of their candidates (MHP; in two regions, GPM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/tools/multi_hypothesis.h"

#define MAX_ADJACENT     4
#define NB_DISTANT_RINGS 2

/** Candidates whose vectors are closer than this, in sixteenths, count as the same. */
#define MIN_DIFFERENCE 2

typedef struct Builder {
    PentaMotion *list;
    int count, wanted;
} Builder;

static int is_repeat(const PentaMotion *a, const PentaMotion *b)
{
    return a->ref[0] == b->ref[0] && a->ref[1] == b->ref[1] && penta_mv_distance(a->mv[0], b->mv[0]) < MIN_DIFFERENCE &&
           penta_mv_distance(a->mv[1], b->mv[1]) < MIN_DIFFERENCE;
}

/** Returns whether the list is now long enough. */
static int offer(Builder *builder, const PentaMotion *motion)
{
    if (!motion || !penta_is_inter(motion))
        return 0;
    for (int i = 0; i < builder->count; i++)
        if (is_repeat(&builder->list[i], motion))
            return 0;
    builder->list[builder->count] = *motion;
    builder->list[builder->count++].flags &= ~PENTA_MOTION_AFFINE;
    return builder->count == builder->wanted;
}

/** A position relative to the block as if its decoded side were the left. */
static const PentaMotion *neighbour(const PentaMergeSources *sources, PentaRect rect, int x, int y)
{
    if (sources->sides == PENTA_SIDE_RIGHT)
        x = penta_width(rect) - 1 - x;
    return sources->spatial(sources->opaque, rect.x + x, rect.y + y);
}

static int add_adjacent(Builder *builder, const PentaMergeSources *sources, PentaRect rect)
{
    const int w = penta_width(rect), h = penta_height(rect);
    const int positions[][2] = { { w - 1, -1 }, { -1, h - 1 }, { w, h - 1 }, { w, -1 }, { -1, h }, { -1, -1 } };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(positions) && builder->count < MAX_ADJACENT; i++)
        if (offer(builder, neighbour(sources, rect, positions[i][0], positions[i][1])))
            return 1;
    return 0;
}

static int add_distant(Builder *builder, const PentaMergeSources *sources, PentaRect rect)
{
    const int w = penta_width(rect), h = penta_height(rect);

    for (int ring = 1; ring <= NB_DISTANT_RINGS; ring++) {
        const int dx = ring * FFMIN(w, 32), dy = ring * FFMIN(h, 32);
        const int positions[][2] = {
            { -1 - dx, h / 2 }, { w / 2, -1 - dy }, { w + dx, -1 - dy }, { -1 - dx, -1 - dy }
        };

        for (size_t i = 0; i < FF_ARRAY_ELEMS(positions); i++)
            if (offer(builder, neighbour(sources, rect, positions[i][0], positions[i][1])))
                return 1;
    }
    return 0;
}

static int add_history(Builder *builder, const PentaMergeSources *sources)
{
    for (int i = sources->nb_history - 1; i >= 0; i--)
        if (offer(builder, &sources->history[i]))
            return 1;
    return 0;
}

/** The mean of the first two, on the first one's references. */
static int add_mean(Builder *builder, const PentaHeader *header)
{
    if (builder->count < 2)
        return 0;

    const PentaMotion *other = &builder->list[1];
    PentaMotion mean = builder->list[0];

    for (int i = 0; i < 2; i++) {
        if (other->ref[i] < 0)
            continue;
        if (mean.ref[i] < 0) {
            mean.ref[i] = other->ref[i];
            mean.mv[i] = other->mv[i];
        } else {
            const PentaMv mv =
                penta_mv_scale(other->mv[i], header->ref_distance[mean.ref[i]], header->ref_distance[other->ref[i]]);
            mean.mv[i] = penta_mv(penta_round_shift(mean.mv[i].x + mv.x, 1), penta_round_shift(mean.mv[i].y + mv.y, 1));
        }
    }
    mean.flags = 0;
    return offer(builder, &mean);
}

/** One candidate's first vector with another's second. */
static int add_combined(Builder *builder, int nb_seeds)
{
    for (int i = 0; i < nb_seeds; i++) {
        for (int j = 0; j < nb_seeds; j++) {
            const PentaMotion *a = &builder->list[i], *b = &builder->list[j];
            const PentaMotion pair = { { a->mv[0], b->mv[1] }, { a->ref[0], b->ref[1] }, 0, 0 };
            const int same = pair.ref[0] == pair.ref[1] && penta_mv_equal(pair.mv[0], pair.mv[1]);

            if (i != j && penta_is_bi(&pair) && !same && offer(builder, &pair))
                return 1;
        }
    }
    return 0;
}

/** A single vector, with itself stretched to the nearest other reference of the other list. */
static int add_scaled(Builder *builder, int nb_seeds, const PentaHeader *header)
{
    for (int i = 0; i < nb_seeds && header->nb_refs > 1; i++) {
        PentaMotion pair = builder->list[i];
        const int used = pair.ref[0] < 0;
        int ref = penta_list_start(header, !used);

        if (penta_is_bi(&pair))
            continue;
        ref += ref == pair.ref[used] && ref + 1 < header->nb_refs;
        pair.ref[!used] = (int8_t)ref;
        pair.mv[!used] = penta_mv_scale(pair.mv[used], header->ref_distance[ref], header->ref_distance[pair.ref[used]]);
        pair.flags = 0;
        if (offer(builder, &pair))
            return 1;
    }
    return 0;
}

static void add_zeros(Builder *builder, const PentaHeader *header)
{
    const int second = penta_list_start(header, 1);
    const PentaMotion nearest = { .ref = { 0, (int8_t)(second ? second : -1) } };

    if (offer(builder, &nearest))
        return;
    for (int ref = 0; ref < header->nb_refs; ref++) {
        PentaMotion single = PENTA_NO_MOTION;
        single.ref[second && ref >= second] = (int8_t)ref;
        if (offer(builder, &single))
            return;
    }
    while (builder->count < builder->wanted)
        builder->list[builder->count++] = nearest;
}

void ff_penta_merge_list(PentaMotion *list, int count, const PentaMergeSources *sources, PentaRect rect)
{
    Builder builder = { .list = list, .wanted = count };

    if (add_adjacent(&builder, sources, rect))
        return;

    const PentaMotion temporal = sources->temporal(sources->opaque, rect);
    if (offer(&builder, &temporal) || add_mean(&builder, sources->header) || add_distant(&builder, sources, rect) ||
        add_history(&builder, sources))
        return;

    const int nb_seeds = FFMIN(builder.count, 3);
    if (!add_scaled(&builder, nb_seeds, sources->header) && !add_combined(&builder, nb_seeds))
        add_zeros(&builder, sources->header);
}

/** The normals of the boundaries in the unit square. */
static const int8_t normals[PENTA_NB_BOUNDARY_ANGLES][2] = {
    { 4, 0 }, { 4, 1 },  { 4, 2 },  { 4, 4 },  { 2, 4 },  { 1, 4 },
    { 0, 4 }, { -1, 4 }, { -2, 4 }, { -4, 4 }, { -4, 2 }, { -4, 1 },
};

/** Distance of each boundary from the centre, in 64ths of the way to the farthest corner. */
static const int8_t offsets_q6[PENTA_NB_BOUNDARY_OFFSETS] = { -38, -18, 0, 18, 38 };

/** log2 of the ramp's width in luma samples; twice as wide in blocks of 32 and more. */
static const uint8_t ramp_log2[PENTA_NB_RAMP_WIDTHS] = { 2, 0, 4 };

#define SECOND_WEIGHT_WHEN_FAVOURED 10

PentaRamp ff_penta_region_ramp(int shape, int ramp_width, int log2w, int log2h, int shift_x, int shift_y)
{
    const int boundary = (shape - PENTA_SHAPE_REGIONS) >> 1, sign = shape & 1 ? -1 : 1;
    const int8_t *normal = normals[boundary / PENTA_NB_BOUNDARY_OFFSETS];
    const int w = 1 << log2w, h = 1 << log2h;

    /* The normal in samples, at a length of about 64: the larger part plus 3/8 of the smaller is near the hypotenuse.
     */
    const int nx = normal[0] * h, ny = normal[1] * w;
    const int length = FFMAX(FFABS(nx), ny) + 3 * FFMIN(FFABS(nx), ny) / 8;
    const int dx = sign * 64 * nx / length, dy = sign * 64 * ny / length;
    const int offset = sign * offsets_q6[boundary % PENTA_NB_BOUNDARY_OFFSETS] * (FFABS(dx) * w + FFABS(dy) * h) / 128;
    const int shift = 1 + ramp_log2[ramp_width] + (FFMIN(log2w, log2h) >= 5);

    return (PentaRamp){
        .start = (dx * ((1 << shift_x) - w) + dy * ((1 << shift_y) - h)) / 2 - offset + (33 << shift) / 2,
        .dx = dx * (1 << shift_x),
        .dy = dy * (1 << shift_y),
        .shift = shift,
    };
}

void ff_penta_combine_hypotheses(const PentaInterDSP *dsp, int16_t *dst, const int16_t *first, const int16_t *second,
                                 int shape, int ramp_width, int log2w, int log2h, int shift_x, int shift_y)
{
    const int w = 1 << (log2w - shift_x), h = 1 << (log2h - shift_y);

    if (shape < PENTA_SHAPE_REGIONS) {
        dsp->blend(dst, first, second, w * h, shape == PENTA_SHAPE_EQUAL ? 16 : SECOND_WEIGHT_WHEN_FAVOURED);
    } else {
        const PentaRamp ramp = ff_penta_region_ramp(shape, ramp_width, log2w, log2h, shift_x, shift_y);
        dsp->blend_ramp(dst, first, second, w, h, &ramp);
    }
}
