/*
 * Penta: the lookahead's motion search
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/enc/lookahead/motion_field.h"
#include "libavcodec/penta/tools/interp_filter.h"

/** Below the full scale, motion is found for blocks of this size. */
#define BLOCK 8

/** The coarsest scale is searched in full, this far. */
#define COARSEST_RANGE 6

#define MAX_STEPS 8

/** How far a match may lie outside the picture. */
#define REACH (PENTA_BORDER / 2)
_Static_assert(REACH <= PENTA_LEAN_BORDER, "The reduced scales must hold every match");

/** SAD at 10 bits for each sample that a vector strays from its neighbour's, up to a limit. */
#define STRAY_COST 12
#define MAX_STRAY  8

/** How far, in sixteenths, the vectors lie that a fraction is refined from. */
#define SHARPEN_STEP 3

typedef struct Matcher {
    const PentaDSP *dsp;
    const PentaSample *block, *origin;
    ptrdiff_t stride;
    int size;
    PentaMv low, high, expected, best;
    unsigned best_cost;
} Matcher;

void ff_penta_halve(PentaPicture *half, const PentaPicture *whole)
{
    const PentaPlane *from = &whole->planes[0], *to = &half->planes[0];

    for (int y = 0; y < to->height; y++) {
        const PentaSample *restrict upper = penta_sample_at(from, 0, 2 * y), *restrict lower = upper + from->stride;
        PentaSample *restrict row = penta_sample_at(to, 0, y);

        for (ptrdiff_t x = 0; x < to->width; x++)
            row[x] = (PentaSample)(upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >> 2;
    }
    ff_penta_picture_extend(half, 0, to->height);
}

static Matcher matcher_at(const PentaDSP *dsp, const PentaPicture *from, const PentaPicture *to, int x, int y, int size)
{
    const PentaPlane *plane = &to->planes[0];
    const int reach = REACH, max = INT16_MAX / 16 - 2;

    return (
        Matcher){ dsp,
                  penta_sample_at(&from->planes[0], x, y),
                  penta_sample_at(plane, x, y),
                  plane->stride,
                  size,
                  penta_mv(FFMAX(-x - reach, -max), FFMAX(-y - reach, -max)),
                  penta_mv(FFMIN(plane->width + reach - size - x, max), FFMIN(plane->height + reach - size - y, max)),
                  .best_cost = UINT_MAX };
}

static void try_mv(Matcher *m, int x, int y)
{
    const PentaMv mv = penta_mv(av_clip(x, m->low.x, m->high.x), av_clip(y, m->low.y, m->high.y));

    if (m->best_cost != UINT_MAX && penta_mv_equal(mv, m->best))
        return;

    const int stray = FFABS(mv.x - m->expected.x) + FFABS(mv.y - m->expected.y);
    const unsigned cost =
        m->dsp->pixel.sad(m->block, m->stride, m->origin + mv.y * m->stride + mv.x, m->stride, m->size, m->size) +
        STRAY_COST * FFMIN(stray, MAX_STRAY);
    if (cost < m->best_cost) {
        m->best = mv;
        m->best_cost = cost;
    }
}

static void descend(Matcher *m)
{
    for (int step = 0; step < MAX_STEPS; step++) {
        const PentaMv centre = m->best;

        try_mv(m, centre.x - 1, centre.y);
        try_mv(m, centre.x + 1, centre.y);
        try_mv(m, centre.x, centre.y - 1);
        try_mv(m, centre.x, centre.y + 1);
        if (penta_mv_equal(centre, m->best))
            break;
    }
}

/** Whole-sample motion at one scale. parent is that of the next coarser one, or NULL. Returns the summed cost. */
static int64_t search_scale(const PentaDSP *dsp, PentaMv *field, const PentaMv *parent, const PentaPicture *from,
                            const PentaPicture *to)
{
    const int cols = from->format.width / BLOCK, rows = from->format.height / BLOCK;
    const int parent_cols = (cols + 1) / 2, parent_rows = (rows + 1) / 2;
    int64_t total = 0;

    for (int row = 0; row < rows; row++) {
        for (int col = 0; col < cols; col++, field++) {
            Matcher m = matcher_at(dsp, from, to, col * BLOCK, row * BLOCK, BLOCK);

            m.expected = col ? field[-1] : row ? field[-cols] : penta_mv(0, 0);
            try_mv(&m, m.expected.x, m.expected.y);
            if (row)
                try_mv(&m, field[-cols].x, field[-cols].y);
            try_mv(&m, 0, 0);
            for (int i = 0; parent && i < 3; i++) {
                const int x = av_clip(col / 2 + (i == 1) * (col & 1 ? 1 : -1), 0, parent_cols - 1);
                const int y = av_clip(row / 2 + (i == 2) * (row & 1 ? 1 : -1), 0, parent_rows - 1);
                try_mv(&m, 2 * parent[y * parent_cols + x].x, 2 * parent[y * parent_cols + x].y);
            }
            for (int y = -COARSEST_RANGE; !parent && y <= COARSEST_RANGE; y++)
                for (int x = -COARSEST_RANGE; x <= COARSEST_RANGE; x++)
                    try_mv(&m, x, y);
            descend(&m);
            *field = m.best;
            total += m.best_cost;
        }
    }
    return total;
}

/** Search down to one scale. Returns its field, which is in the scratch. */
static const PentaMv *search_down_to(const PentaDSP *dsp, PentaMv *scratch, const PentaPreview *from,
                                     const PentaPreview *to, int last_scale, int64_t *cost)
{
    const PentaMv *parent = NULL;

    for (int scale = from->nb_scales - 1; scale >= last_scale; scale--) {
        PentaMv *field = scratch + (scale & 1) * penta_motion_scratch(from->cols, from->rows) / 2;

        *cost = search_scale(dsp, field, parent, from->scales[scale], to->scales[scale]);
        parent = field;
    }
    return parent;
}

/** Where the parabola through three errors, step apart, is lowest. */
static int vertex(uint64_t before, uint64_t middle, uint64_t after, int step)
{
    const int64_t curvature = (int64_t)(before + after - 2 * middle), slope = (int64_t)(before - after);

    return curvature > 0 ? (int)av_clip64(ROUNDED_DIV(slope * step, 2 * curvature), -step, step) : 0;
}

static PentaMv add_fraction(const Matcher *m)
{
    const PentaSample *centre = m->origin + m->best.y * m->stride + m->best.x;
    const ptrdiff_t offsets[5] = { 0, -1, 1, -m->stride, m->stride };
    uint64_t errors[5];

    for (int i = 0; i < 5; i++)
        errors[i] = m->dsp->pixel.sse(m->block, m->stride, centre + offsets[i], m->stride, m->size, m->size);
    if (16 * errors[0] < FFMIN(errors[1] + errors[2], errors[3] + errors[4]) / 64)
        return penta_mv(16 * m->best.x, 16 * m->best.y);
    return penta_mv(16 * m->best.x + vertex(errors[1], errors[0], errors[2], 16),
                    16 * m->best.y + vertex(errors[3], errors[0], errors[4], 16));
}

void ff_penta_preview_predict(const PentaDSP *dsp, PentaSample *dst, const PentaPicture *picture, int plane, int x,
                              int y, int w, int h, PentaMv mv)
{
    const PentaPlane *samples = &picture->planes[plane];
    const int shift_x = penta_shift_x(&picture->format, plane), shift_y = penta_shift_y(&picture->format, plane);
    LOCAL_ALIGNED_32(int16_t, pred, [PENTA_PLAN_SIZE * PENTA_PLAN_SIZE]);

    x = av_clip(x + (mv.x >> (4 + shift_x)), -PENTA_BORDER / 2, samples->width);
    y = av_clip(y + (mv.y >> (4 + shift_y)), -PENTA_BORDER / 2, samples->height);
    penta_interpolate(&dsp->inter, pred, w, penta_sample_at(samples, x, y), samples->stride, w, h,
                      &ff_penta_filter_banks[PENTA_INTERP_DEFAULT][shift_x], mv.x & ((16 << shift_x) - 1),
                      (mv.y & ((16 << shift_y) - 1)) << (shift_x - shift_y), picture->format.depth);
    dsp->inter.round(dst, w, pred, w, h, picture->format.depth);
}

static uint64_t error_of(const PentaDSP *dsp, const PentaPicture *from, const PentaPicture *to, int x, int y, int size,
                         PentaMv mv)
{
    LOCAL_ALIGNED_32(PentaSample, pred, [PENTA_PLAN_SIZE * PENTA_PLAN_SIZE]);

    ff_penta_preview_predict(dsp, pred, to, 0, x, y, size, size, mv);
    return dsp->pixel.sse(penta_sample_at(&from->planes[0], x, y), from->planes[0].stride, pred, size, size, size);
}

uint64_t ff_penta_sharpen_mv(const PentaDSP *dsp, const PentaPicture *from, const PentaPicture *to, int x, int y,
                             int size, PentaMv *mv)
{
    static const int8_t steps[5][2] = { { 0, 0 }, { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } };
    uint64_t errors[6];
    PentaMv tried[6];
    int best = 0;

    for (int i = 0; i < 6; i++) {
        tried[i] = i < 5 ? penta_mv(mv->x + SHARPEN_STEP * steps[i][0], mv->y + SHARPEN_STEP * steps[i][1])
                         : penta_mv(mv->x + vertex(errors[1], errors[0], errors[2], SHARPEN_STEP),
                                    mv->y + vertex(errors[3], errors[0], errors[4], SHARPEN_STEP));
        errors[i] = error_of(dsp, from, to, x, y, size, tried[i]);
        best = errors[i] < errors[best] ? i : best;
    }
    *mv = tried[best];
    return errors[best];
}

void ff_penta_find_motion(const PentaDSP *dsp, PentaMv *field, PentaMv *scratch, const PentaPreview *from,
                          const PentaPreview *to, int precise)
{
    int64_t cost;
    const PentaMv *half = search_down_to(dsp, scratch, from, to, 1, &cost);

    for (int row = 0; row < from->rows; row++) {
        for (int col = 0; col < from->cols; col++, field++, half++) {
            const int x = col * PENTA_PLAN_SIZE, y = row * PENTA_PLAN_SIZE;
            Matcher m = matcher_at(dsp, from->scales[0], to->scales[0], x, y, PENTA_PLAN_SIZE);

            m.expected = penta_mv(2 * half->x, 2 * half->y);
            try_mv(&m, m.expected.x, m.expected.y);
            if (col)
                try_mv(&m, penta_round_shift(field[-1].x, 4), penta_round_shift(field[-1].y, 4));
            if (row)
                try_mv(&m, penta_round_shift(field[-from->cols].x, 4), penta_round_shift(field[-from->cols].y, 4));
            descend(&m);
            *field = add_fraction(&m);
            if (precise)
                ff_penta_sharpen_mv(dsp, from->scales[0], to->scales[0], x, y, PENTA_PLAN_SIZE, field);
        }
    }
}

float ff_penta_measure_change(const PentaDSP *dsp, const PentaPreview *preview, const PentaPreview *previous)
{
    const int scale = 2, depth = preview->scales[0]->format.depth;
    const PentaPlane *plane = &preview->scales[scale]->planes[0], *before = &previous->scales[scale]->planes[0];
    int64_t sad, inter_total = 0, intra_total = 1;
    const PentaMv *field = search_down_to(dsp, preview->coarse, preview, previous, scale, &sad);

    for (int y = 0; y < plane->height; y += BLOCK) {
        for (int x = 0; x < plane->width; x += BLOCK, field++) {
            const PentaSample *block = penta_sample_at(plane, x, y);
            const PentaSample *match = penta_sample_at(before, x + field->x, y + field->y);
            /* Against the row above, repeated; with a floor, as flat areas cost next to nothing either way. */
            const uint32_t intra = dsp->pixel.satd(block, plane->stride, block - plane->stride, 0, BLOCK, BLOCK, depth);
            const uint32_t inter = dsp->pixel.satd(block, plane->stride, match, plane->stride, BLOCK, BLOCK, depth);

            inter_total += FFMIN(inter, intra);
            intra_total += intra + (BLOCK * BLOCK << depth >> 9);
        }
    }
    return (float)inter_total / (float)intra_total;
}
