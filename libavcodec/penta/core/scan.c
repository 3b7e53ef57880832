/*
 * Penta: the order of a transform block's levels, and the states of dependent quantisation (TCQ)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/thread.h"

#include "libavcodec/penta/core/scan.h"

#define NB_SIZES     (PENTA_MAX_COEF_LOG2 - 1)
#define SUM_OF_SIZES (2 * PENTA_MAX_COEF_SIZE - 4)

/* Written once, by build_scans(). */
static uint16_t positions[SUM_OF_SIZES * SUM_OF_SIZES];
static uint16_t starts[NB_SIZES][NB_SIZES][2 * PENTA_MAX_COEF_SIZE];
static PentaScan scans[NB_SIZES][NB_SIZES];

static av_cold void build_scans(void)
{
    uint16_t *next = positions;

    for (int i = 0; i < NB_SIZES; i++) {
        for (int j = 0; j < NB_SIZES; j++) {
            const int w = 4 << i, h = 4 << j;
            int count = 0;

            scans[i][j] = (PentaScan){ 2 + i, 2 + j, next, starts[i][j] };
            for (int d = 0; d < w + h - 1; d++) {
                for (int y = penta_diagonal_top(&scans[i][j], d); y <= FFMIN(d, h - 1); y++)
                    next[count++] = y * w + d - y;
                starts[i][j][d + 1] = count;
            }
            next += count;
        }
    }
}

av_cold void ff_penta_scan_init(void)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_scans);
}

const PentaScan *ff_penta_scan(int log2w, int log2h)
{
    return &scans[FFMIN(log2w, PENTA_MAX_COEF_LOG2) - 2][FFMIN(log2h, PENTA_MAX_COEF_LOG2) - 2];
}
