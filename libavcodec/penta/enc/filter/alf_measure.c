/*
 * Penta: statistics for the adaptive loop filter (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/filter/alf_measure.h"

#define BLOCKS PENTA_ALF_BLOCKS

/** The measured blocks of one plane of a unit: for each class, their places among the terms. */
typedef struct Picks {
    int counts[PENTA_ALF_CLASSES];
    uint8_t blocks[PENTA_ALF_CLASSES][BLOCKS * BLOCKS];
} Picks;

/** How much the unit's error counts: lambda doubles with every three steps of QP. */
static float unit_weight(const PentaPlan *plan, PentaAlfArea area)
{
    float sum = 0;
    int count = 0;

    if (!plan->qp_offsets)
        return 1;
    for (int y = area.y; y < area.y + area.height; y += PENTA_PLAN_SIZE)
        for (int x = area.x; x < area.x + area.width; x += PENTA_PLAN_SIZE, count++)
            sum += plan->qp_offsets[(y >> PENTA_PLAN_LOG2) * plan->cols + (x >> PENTA_PLAN_LOG2)];
    return ff_penta_exp2f(sum / count / -3);
}

/** Returns how many blocks were picked. */
static int gather_terms(const PentaAlfDSP *dsp, PentaAlfTerms *terms, Picks *picks, const PentaAlfInput *in,
                        const PentaPlane *source, PentaAlfArea area, const uint8_t *shapes, int sparsity)
{
    const int skipped = (1 << sparsity) - 1;
    int count = 0;

    for (int y = 0; y < area.height; y += 4) {
        for (int x = 16 * (y / 4 & skipped); x < area.width; x += 16 << sparsity) {
            const PentaSample *wanted = penta_sample_at(source, area.x + x, area.y + y);
            const uint8_t *strip_shapes = shapes ? shapes + y / 4 * BLOCKS + x / 4 : NULL;
            PentaAlfInput strip = *in;

            strip.samples += y * PENTA_ALF_STRIDE + x;
            strip.luma += (y << in->shift_y) * PENTA_ALF_STRIDE + (x << in->shift_x);
            if (shapes)
                dsp->terms_luma(terms + count, &strip, wanted, source->stride, strip_shapes);
            else
                dsp->terms_chroma(terms + count, &strip, wanted, source->stride);
            for (int b = 0; b < 4 && x + 4 * b < area.width; b++) {
                const int class = shapes ? strip_shapes[b] / PENTA_ALF_TURNS : 0;

                picks->blocks[class][picks->counts[class]++] = count++;
            }
        }
    }
    return count;
}

static void sum_class(const PentaAlfDSP *dsp, PentaAlfStats *stats, const PentaAlfTerms *terms, const uint8_t *blocks,
                      int count, float weight)
{
    for (int first = 0; first < count; first += PENTA_ALF_MAX_BATCH) {
        int32_t sums[PENTA_ALF_SUMS];

        dsp->correlate(sums, terms, blocks + first, FFMIN(count - first, PENTA_ALF_MAX_BATCH));
        for (int i = 0; i < PENTA_ALF_SUMS; i++)
            stats->sums[i] = (first ? stats->sums[i] : 0) + sums[i] * weight;
    }
}

void ff_penta_alf_measure_unit(const PentaAlfDSP *dsp, PentaAlfUnitStats *unit, PentaAlfScratch *scratch,
                               const PentaFrame *frame, const PentaPlan *plan, int unit_x, int unit_y, int sparsity)
{
    const PentaFormat *format = &frame->seq->format;
    const float weight = unit_weight(plan, ff_penta_alf_area(format, 0, unit_x, unit_y));
    PentaAlfWindows *windows = &scratch->windows[0][0];

    unit->sparsity = sparsity;
    for (int p = 0; p < format->nb_planes; p++) {
        const PentaAlfArea area = ff_penta_alf_area(format, p, unit_x, unit_y);
        const PentaAlfInput in = ff_penta_alf_input(windows, frame, p);
        PentaAlfStats *stats = unit->stats + penta_alf_first_stats(p);
        uint8_t shapes[BLOCKS * BLOCKS];
        Picks picks;

        ff_penta_alf_load(dsp, windows, NULL, frame, p, area);
        if (!p)
            dsp->classify(shapes, in.samples, area.height);
        memset(picks.counts, 0, sizeof(picks.counts));

        const int count =
            gather_terms(dsp, scratch->terms, &picks, &in, &plan->source->planes[p], area, p ? NULL : shapes, sparsity);
        const float scale = weight * (float)(area.width * area.height) / (16.0f * count);

        unit->present[p] = 0;
        for (int c = 0; c < penta_alf_class_count(p); c++) {
            sum_class(dsp, &stats[c], scratch->terms, picks.blocks[c], picks.counts[c], scale);
            unit->present[p] |= (uint32_t)(picks.counts[c] > 0) << c;
        }
    }
}
