/*
 * Penta: from a residual to levels, by trellis-coded quantisation (TCQ), which does the work of RDOQ
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/search/trial/quantise.h"

/** No level ends at a coefficient of fewer steps than this. The first level is at two. */
#define MIN_LAST_STEPS 1.2f

/** A sum of neighbours that stands for each priced class. */
static const uint8_t typical_sums[PENTA_PRICED_CLASSES] = { 0, 1, 2, 3, 4, 5, 8, 16 };

void ff_penta_quantiser_reset(PentaQuantiser *quantiser, const PentaDSP *dsp, const PentaCosts *costs)
{
    quantiser->dsp = dsp;
    quantiser->costs = costs;
    quantiser->priced_zones = 0;
    memset(quantiser->nb_priced_diagonals, 0, sizeof(quantiser->nb_priced_diagonals));
}

static const PentaZonePrices *zone_prices(PentaQuantiser *quantiser, int zone)
{
    PentaZonePrices *prices = &quantiser->zones[zone];

    if (quantiser->priced_zones >> zone & 1)
        return prices;
    quantiser->priced_zones |= 1u << zone;
    for (int level = 0; level < PENTA_PRICED_LEVELS; level++) {
        /* What follows the last context is the same code in all but the busiest class, so it is priced once. */
        const int base = FFMIN(level, PENTA_LAST_CONTEXT_LEVEL);
        const int tail = level == base ? 0 : 256 + (int)(400 * ff_penta_log2f((float)(level - base)));

        for (int q = 0; q < 2; q++)
            for (int n = 0; n < PENTA_PRICED_CLASSES; n++)
                prices->level[level][q][n] =
                    tail ? prices->level[base][q][n] + tail - (n == PENTA_PRICED_CLASSES - 1) * tail / 3
                         : (int)ff_penta_level_bits_q8(quantiser->costs, zone, q, typical_sums[n], level, 0);
        prices->last_level[level] = (int)ff_penta_level_bits_q8(quantiser->costs, zone, 0, 0, base, 1) + tail;
    }
    return prices;
}

static const PentaDiagonalPrices *diagonal_prices(PentaQuantiser *quantiser, const PentaLevelClass *class, int count)
{
    const PentaScan *scan = class->scan;
    const int shape = (scan->log2w - 2) * (PENTA_MAX_COEF_LOG2 - 1) + scan->log2h - 2;
    PentaDiagonalPrices *prices = quantiser->diagonals[class->plane_class][shape];
    uint8_t *nb_priced = &quantiser->nb_priced_diagonals[class->plane_class][shape];

    for (int d = *nb_priced; scan->starts[d] < count; *nb_priced = ++d) {
        const int length = scan->starts[d + 1] - scan->starts[d];
        const int places[3] = { 0, length / 2, length - 1 };
        PentaCoder diagonal = penta_counter(quantiser->costs);

        ff_penta_code_last_diagonal(&diagonal, class, d);
        prices[d].zone = zone_prices(quantiser, ff_penta_level_zone(class, d));
        for (int i = 0; i < 3; i++) {
            PentaCoder place = diagonal;
            ff_penta_code_last_place(&place, class, length, places[i]);
            prices[d].last[i] = (int)place.bits_q8;
        }
    }
    return prices;
}

PentaQuantised ff_penta_quantise(PentaQuantiser *quantiser, int16_t *levels, const int16_t *coefs,
                                 const PentaTransformBlock *transform, const PentaLevelClass *class, double lambda,
                                 int depth)
{
    const PentaTrellisDSP *dsp = &quantiser->dsp->trellis;
    const float step = (float)transform->step_q12 / 4096;
    const int extent = dsp->extent(coefs, class->scan, (int)(step * MIN_LAST_STEPS));
    PentaQuantised result = { 0 };

    if (!extent)
        return result;

    const double unit = transform->untransformed ? 1 : (double)penta_area(transform->area) / (1 << 2 * (15 - depth));
    const double step_error = unit * step * step;
    const PentaTrellis trellis = { class->scan, diagonal_prices(quantiser, class, extent), 256 / step,
                                   (int)av_clipd(256 * step_error / lambda, 16, 4095) };
    PentaScanned scanned;
    int64_t gain_q8;
    int cost;

    dsp->gather(&scanned, coefs, extent, &trellis);
    result.count = dsp->search(levels, &cost, scanned.steps_q8, extent, &trellis);
    if (!result.count)
        return result;
    result.bits_q8 = cost + dsp->settle(levels, &gain_q8, &scanned, result.count, trellis.weight);
    result.gain = (double)gain_q8 * step_error / 256;
    return result;
}
