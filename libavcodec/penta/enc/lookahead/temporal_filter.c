/*
 * Penta: motion-compensated temporal filtering (MCTF) of the source
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/enc/lookahead/temporal_filter.h"

#define SIZE PENTA_PLAN_SIZE
#define AREA (SIZE * SIZE)

/** The weight of an adjacent picture that matches well, where the picture itself has 1 and is fully inherited. */
#define STRENGTH 2.0f

/** It halves at this distance in pictures, at this inherited weight, and at this block error in thresholds. */
#define HALVING_DISTANCE 3.0f
#define HALVING_WEIGHT   4.0f
#define HALVING_ERROR    0.1f

/** A sample whose squared difference is this many thresholds does not count. */
#define SAMPLE_CUTOFF 8.0f

#define CHROMA_STRENGTH 1.0f

/** Weighted sums over the neighbours, of their difference from the picture and of 1. */
typedef struct Sums {
    float difference[AREA], weight[AREA];
} Sums;

static PentaMv *field_of(const PentaTemporalFilter *filter, int neighbour)
{
    return filter->scratch + 2 * penta_motion_scratch(filter->centre->cols, filter->centre->rows) * neighbour;
}

static void find_motion(void *opaque, int neighbour)
{
    const PentaTemporalFilter *filter = opaque;
    PentaMv *field = field_of(filter, neighbour);

    ff_penta_find_motion(filter->dsp, field, field + penta_motion_scratch(filter->centre->cols, filter->centre->rows),
                         filter->centre, filter->neighbours[neighbour], 1);
}

static void accumulate(Sums *restrict sums, const int16_t *restrict differences, int count, float weight, float cutoff)
{
    for (int i = 0; i < count; i++) {
        const float difference = differences[i], closeness = 1 - difference * difference * (1 / cutoff);
        const float positive = closeness + fabsf(closeness), share = weight / 4 * positive * positive;

        sums->difference[i] += share * difference;
        sums->weight[i] += share;
    }
}

static void filter_plane(const PentaTemporalFilter *filter, int col, int row, int plane, float *weights)
{
    const PentaDSP *dsp = filter->dsp;
    const PentaPicture *source = filter->centre->scales[0];
    const PentaRect area = penta_plane_rect(
        &source->format, (PentaRect){ col * SIZE, row * SIZE, PENTA_PLAN_LOG2, PENTA_PLAN_LOG2 }, plane);
    const PentaSample *block = penta_sample_at(&source->planes[plane], area.x, area.y);
    PentaSample *dst = penta_sample_at(&filter->dst->planes[plane], area.x, area.y);
    const ptrdiff_t stride = source->planes[plane].stride;
    const int w = penta_width(area), h = penta_height(area);
    LOCAL_ALIGNED_32(PentaSample, pred, [AREA]);
    LOCAL_ALIGNED_32(int16_t, differences, [AREA]);
    Sums sums = { 0 };

    for (int n = 0; n < filter->nb_neighbours; n++) {
        ff_penta_preview_predict(dsp, pred, filter->neighbours[n]->scales[0], plane, area.x, area.y, w, h,
                                 field_of(filter, n)[row * filter->centre->cols + col]);
        if (!plane)
            weights[n] /=
                1 + (float)dsp->pixel.sse(block, stride, pred, w, w, h) / (AREA * HALVING_ERROR * filter->threshold);
        dsp->pixel.subtract(differences, pred, w, block, stride, w, h);
        accumulate(&sums, differences, w * h, plane ? CHROMA_STRENGTH * weights[n] : weights[n],
                   SAMPLE_CUTOFF * filter->threshold);
    }
    /* The offset makes truncation round. */
    for (int i = 0; i < w * h; i++)
        differences[i] = (int16_t)((int)(sums.difference[i] / (1 + sums.weight[i]) + 8192.5f) - 8192);
    dsp->pixel.copy(dst, stride, block, stride, w, h);
    dsp->pixel.add(dst, stride, differences, w, h, source->format.depth);
}

static void filter_row(void *opaque, int row)
{
    const PentaTemporalFilter *filter = opaque;
    const PentaPreview *centre = filter->centre;

    for (int col = 0; col < centre->cols; col++) {
        const PentaSquare *square = &centre->squares[row * centre->cols + col];
        const float inherited = square->weight / square->own_weight - 1;
        float weights[2 * PENTA_MAX_FILTER_RADIUS];

        for (int n = 0; n < filter->nb_neighbours; n++) {
            const float distance = (float)FFABS(filter->neighbours[n]->index - centre->index);
            weights[n] =
                STRENGTH * inherited / (inherited + HALVING_WEIGHT) / (1 + (distance - 1) / (HALVING_DISTANCE - 1));
        }
        for (int plane = 0; plane < filter->dst->format.nb_planes; plane++)
            filter_plane(filter, col, row, plane, weights);
    }
}

void ff_penta_temporal_filter(PentaTemporalFilter *filter, PentaTasks *tasks)
{
    ff_penta_tasks_for(tasks, filter->nb_neighbours, find_motion, filter);
    ff_penta_tasks_for(tasks, filter->centre->rows, filter_row, filter);
    ff_penta_picture_extend(filter->dst, 0, filter->dst->format.height);
}
