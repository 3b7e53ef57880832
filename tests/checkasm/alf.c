/*
 * Penta: checkasm tests of the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

#define NB_BLOCKS (PENTA_ALF_BLOCKS * PENTA_ALF_BLOCKS)

typedef struct Windows {
    DECLARE_ALIGNED(32, int16_t, own)[PENTA_ALF_WINDOW_SIZE];
    DECLARE_ALIGNED(32, int16_t, luma)[PENTA_ALF_WINDOW_SIZE];
} Windows;

/** format is 0 for 4:4:4, 1 for 4:2:2 and 2 for 4:2:0. */
static PentaAlfInput make_input(Windows *windows, const Input *in, int format)
{
    for (int i = 0; i < PENTA_ALF_WINDOW_SIZE; i++) {
        windows->own[i] = in->a[i] << (PENTA_ALF_DEPTH - in->depth);
        windows->luma[i] = in->b[i] << (PENTA_ALF_DEPTH - in->depth);
    }
    return (PentaAlfInput){ .samples = windows->own + PENTA_ALF_ORIGIN,
                            .luma = windows->luma + PENTA_ALF_ORIGIN,
                            .shift_x = format > 0,
                            .shift_y = format > 1,
                            .clip = random_in(0, (1 << PENTA_ALF_DEPTH) - 1) >> random_in(0, 8),
                            .depth = in->depth };
}

static void make_shapes(uint8_t *shapes, int count)
{
    for (int i = 0; i < count; i++)
        shapes[i] = random_in(0, PENTA_ALF_SHAPES - 1);
}

/** Large coefficients make sums wrap; small ones leave results that are not all clipped. */
static void make_coefs(int16_t coefs[PENTA_ALF_TAPS], int shift)
{
    for (int t = 0; t < PENTA_ALF_TAPS; t++)
        coefs[t] = av_clip_int16(random_in(-40000, 40000)) >> shift;
}

static void check_load(const PentaAlfDSP *dsp)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const PentaSample *, ptrdiff_t, int, int, int);

    if (!check_func(dsp->load, "penta_alf_load"))
        return;
    FOR_EACH_INPUT (in)
        for (int w = 16; w <= PENTA_ALF_UNIT; w += 16)
            COMPARE_OUTPUTS(dst, in->p, dst + PENTA_ALF_MARGIN, in->a, STRIDE, w, 67 - w, in->depth);
    bench_new(dst + PENTA_ALF_MARGIN, BENCH_INPUT->a, STRIDE, PENTA_ALF_UNIT, PENTA_ALF_UNIT, 10);
}

static void check_classify(const PentaAlfDSP *dsp)
{
    uint8_t *shapes = penta_start_output(0, BENCH_INPUT->p);
    Windows windows;
    declare_func(void, uint8_t *, const int16_t *, int);

    if (!check_func(dsp->classify, "penta_alf_classify"))
        return;
    FOR_EACH_INPUT (in)
        for (int run = 0; run < 16; run++) {
            /* Stripes of every direction and contrast, mixed with more and more of the input, reach all the shapes. */
            const int step_x = run & 1, step_y = !step_x + (run & 2), contrast = (1 << PENTA_ALF_DEPTH) - 1;
            const PentaAlfInput input = make_input(&windows, in, 0);

            for (int i = 0; run && i < PENTA_ALF_WINDOW_SIZE; i++) {
                const int x = i % PENTA_ALF_STRIDE, y = i / PENTA_ALF_STRIDE;
                const int phase = run & 4 ? (run & 2 ? x + y : x - y) >> 1 : x * step_x + y * step_y;

                windows.own[i] = ((phase & 1) * contrast >> x / 8) / 2 + (windows.own[i] >> (1 + y / 6));
            }
            COMPARE_OUTPUTS(shapes, in->p, shapes, input.samples, PENTA_ALF_UNIT - 8 * FFMAX(run - 8, 0));
        }
    bench_new(shapes, windows.own + PENTA_ALF_ORIGIN, PENTA_ALF_UNIT);
}

static void check_filter_luma(const PentaAlfDSP *dsp)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    int16_t coefs[PENTA_ALF_SHAPES][PENTA_ALF_TAPS];
    uint8_t shapes[NB_BLOCKS];
    Windows windows;
    PentaAlfInput input;
    declare_func(void, PentaSample *, ptrdiff_t, const PentaAlfInput *, int, int, const uint8_t *,
                 const int16_t(*)[PENTA_ALF_TAPS]);

    if (!check_func(dsp->filter_luma, "penta_alf_filter_luma"))
        return;
    FOR_EACH_INPUT (in)
        for (int w = 16; w <= PENTA_ALF_UNIT; w += 16) {
            const int h = 4 * random_in(1, PENTA_ALF_BLOCKS);

            input = make_input(&windows, in, 0);
            make_shapes(shapes, NB_BLOCKS);
            for (int shape = 0; shape < PENTA_ALF_SHAPES; shape++)
                make_coefs(coefs[shape], shape % 7);
            COMPARE_OUTPUTS(dst, in->p, dst, STRIDE, &input, w, h, shapes, coefs);
        }
    bench_new(dst, STRIDE, &input, PENTA_ALF_UNIT, PENTA_ALF_UNIT, shapes, coefs);
}

static void check_filter_chroma(const PentaAlfDSP *dsp, int format, const char *name)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    const int width = PENTA_ALF_UNIT >> (format > 0), height = PENTA_ALF_UNIT >> (format > 1);
    int16_t coefs[PENTA_ALF_TAPS];
    Windows windows;
    PentaAlfInput input;
    declare_func(void, PentaSample *, ptrdiff_t, const PentaAlfInput *, int, int, const int16_t *);

    if (!check_func(dsp->filter_chroma, "penta_alf_filter_chroma_%s", name))
        return;
    FOR_EACH_INPUT (in)
        for (int shift = 0; shift < 8; shift += 2) {
            const int w = 16 * random_in(1, width / 16), h = 4 * random_in(1, height / 4);

            input = make_input(&windows, in, format);
            make_coefs(coefs, shift);
            COMPARE_OUTPUTS(dst, in->p, dst, STRIDE, &input, w, h, coefs);
        }
    bench_new(dst, STRIDE, &input, width, height, coefs);
}

static void check_terms_luma(const PentaAlfDSP *dsp)
{
    PentaAlfTerms *terms = penta_start_output(0, BENCH_INPUT->p);
    uint8_t shapes[4];
    Windows windows;
    PentaAlfInput input;
    declare_func(void, PentaAlfTerms *, const PentaAlfInput *, const PentaSample *, ptrdiff_t, const uint8_t *);

    if (!check_func(dsp->terms_luma, "penta_alf_terms_luma"))
        return;
    FOR_EACH_INPUT (in)
        for (int run = 0; run < 4; run++) {
            input = make_input(&windows, in, 0);
            make_shapes(shapes, 4);
            COMPARE_OUTPUTS(terms, in->p, terms, &input, in->b + run, STRIDE, shapes);
        }
    bench_new(terms, &input, BENCH_INPUT->b, STRIDE, shapes);
}

static void check_terms_chroma(const PentaAlfDSP *dsp, int format, const char *name)
{
    PentaAlfTerms *terms = penta_start_output(0, BENCH_INPUT->p);
    Windows windows;
    PentaAlfInput input;
    declare_func(void, PentaAlfTerms *, const PentaAlfInput *, const PentaSample *, ptrdiff_t);

    if (!check_func(dsp->terms_chroma, "penta_alf_terms_chroma_%s", name))
        return;
    FOR_EACH_INPUT (in)
        for (int run = 0; run < 4; run++) {
            input = make_input(&windows, in, format);
            COMPARE_OUTPUTS(terms, in->p, terms, &input, in->b + run, STRIDE);
        }
    bench_new(terms, &input, BENCH_INPUT->b, STRIDE);
}

static void check_correlate(const PentaAlfDSP *dsp)
{
    const int limit = 2 << PENTA_ALF_TERM_DEPTH;
    int32_t *sums = penta_start_output(0, BENCH_INPUT->p);
    DECLARE_ALIGNED(32, PentaAlfTerms, terms)[PENTA_ALF_MAX_BATCH];
    uint8_t picks[PENTA_ALF_MAX_BATCH];
    declare_func(void, int32_t *, const PentaAlfTerms *, const uint8_t *, int);

    if (!check_func(dsp->correlate, "penta_alf_correlate"))
        return;
    FOR_EACH_INPUT (in)
        for (int count = 1; count <= PENTA_ALF_MAX_BATCH; count += 5) {
            const int16_t *value = in->q;

            for (int b = 0; b < PENTA_ALF_MAX_BATCH; b++) {
                picks[b] = random_in(0, PENTA_ALF_MAX_BATCH - 1);
                for (int t = 0; t <= PENTA_ALF_TAPS; t++)
                    for (int i = 0; i < 16; i++)
                        terms[b][t][i] = *value++ * limit / -INT16_MIN;
            }
            COMPARE_OUTPUTS(sums, in->p, sums, terms, picks, count);
        }
    bench_new(sums, terms, picks, PENTA_ALF_MAX_BATCH);
}

void penta_check_alf(const PentaAlfDSP *dsp)
{
    static const char *const formats[] = { "444", "422", "420" };

    check_load(dsp);
    check_classify(dsp);
    check_filter_luma(dsp);
    check_terms_luma(dsp);
    for (int format = 0; format < FF_ARRAY_ELEMS(formats); format++) {
        check_filter_chroma(dsp, format, formats[format]);
        check_terms_chroma(dsp, format, formats[format]);
    }
    check_correlate(dsp);
    report("alf");
}
