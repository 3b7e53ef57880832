/*
 * Penta: checkasm tests of the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

#define NB_TRIALS 100

/** Each side of each edge is a slope with its own noise, so that ramps of every length are chosen. */
static void make_sides(PentaSample *dst, ptrdiff_t across, ptrdiff_t along, const Input *in)
{
    const int max = (1 << in->depth) - 1;

    for (int edge = 0; edge < 4; edge++) {
        const int level = in->a[rnd() & 255], jump = max >> random_in(0, 7);

        for (int side = 0; side < 2; side++) {
            const int start = level + random_in(-jump, jump), slope = random_in(-2, 2), noise = max >> random_in(2, 12);

            for (int line = 4 * edge; line < 4 * edge + 4; line++)
                for (int i = 0; i < 8; i++)
                    dst[line * along + (side ? i : -1 - i) * across] =
                        av_clip(start + i * slope + random_in(-noise, noise), 0, max);
        }
    }
}

static PentaEdge random_edge(int max_reach)
{
    const int longest = av_log2(max_reach);

    if (rnd() % 8 == 0)
        return (PentaEdge){ 0 };
    return (PentaEdge){ random_in(0, 4095) >> random_in(0, 8) | (rnd() % 8 ? 0 : 4095),
                        random_in(0, 8191) >> random_in(0, 8) | (rnd() % 8 ? 0 : 8191),
                        { (2 << random_in(0, longest)) - 1, (2 << random_in(0, longest)) - 1 } };
}

static void check_filter(const PentaDeblockDSP *dsp, int horizontal, int max_reach)
{
    static PentaSample plane[PLANE_SIZE];
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    PentaEdge edges[4];
    declare_func(void, PentaSample *, ptrdiff_t, const PentaEdge *, int);

    if (!check_func(dsp->filter[horizontal], "penta_deblock_%s_%d", horizontal ? "horizontal" : "vertical", max_reach))
        return;
    FOR_EACH_INPUT (in) {
        memcpy(plane, in->a - MARGIN, sizeof(plane));
        for (int trial = 0; trial < NB_TRIALS; trial++) {
            for (int i = 0; i < 4; i++)
                edges[i] = random_edge(max_reach);
            /* The first trials run on the pattern itself. */
            if (trial >= NB_TRIALS / 10)
                make_sides(plane + MARGIN, horizontal ? STRIDE : 1, horizontal ? 1 : STRIDE, in);
            COMPARE_OUTPUTS(dst, plane + MARGIN, dst, STRIDE, edges, in->depth);
        }
    }
    for (int i = 0; i < 4; i++)
        edges[i] = (PentaEdge){ 1, 8191, { max_reach, max_reach } };
    bench_new(dst, 144, edges, 12);
}

void penta_check_deblock(const PentaDeblockDSP *dsp)
{
    for (int horizontal = 0; horizontal < 2; horizontal++) {
        check_filter(dsp, horizontal, 3);
        check_filter(dsp, horizontal, 7);
    }
    report("deblock");
}
