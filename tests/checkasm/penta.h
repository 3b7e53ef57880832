/*
 * Penta: what the checkasm tests share
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_CHECKASM_PENTA_H
#define TESTS_CHECKASM_PENTA_H

#include "checkasm.h"

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/enc/dsp.h"

/** Odd, so that rows take every alignment. */
#define STRIDE 177
/** Keeps the first sample of a block aligned to 32 bytes, with more than eight rows before it. */
#define MARGIN     (16 * 96)
#define PLANE_SIZE (128 * STRIDE + 2 * MARGIN)

enum Pattern {
    PATTERN_RANDOM,
    PATTERN_EXTREME,  ///< each value is the least or the greatest
    PATTERN_OPPOSITE, ///< one plane is all greatest and the other all least
    PATTERN_GENTLE,   ///< waves with a little noise, the two planes slightly apart
    NB_PATTERNS
};

/** Planes of PLANE_SIZE values. Each pointer is MARGIN into its plane. */
typedef struct Input {
    int depth;
    enum Pattern pattern;
    const PentaSample *a, *b; ///< samples of the depth
    const int16_t *p, *q;     ///< the pattern over all 16 bits; a gentle one is at the depth of a prediction
} Input;

/** Each pattern at each depth. */
#define NB_INPUTS (3 * NB_PATTERNS)
extern Input penta_inputs[NB_INPUTS];

#define FOR_EACH_INPUT(in) for (const Input *(in) = penta_inputs; (in) < penta_inputs + NB_INPUTS; (in)++)

/** Random, at 10 bits. */
#define BENCH_INPUT (&penta_inputs[NB_PATTERNS + PATTERN_RANDOM])

/** Start output plane 0 or 1 as a copy of the plane around initial, and return the same place in it. */
void *penta_start_output(int index, const void *initial);

int penta_outputs_differ(void);

/**
 * Call both versions of a kernel, each with dst pointing into its own copy of the plane around initial, and compare
 * the whole planes, so that a write outside the block fails too.
 */
#define COMPARE_OUTPUTS(dst, initial, ...)      \
    do {                                        \
        (dst) = penta_start_output(0, initial); \
        call_ref(__VA_ARGS__);                  \
        (dst) = penta_start_output(1, initial); \
        call_new(__VA_ARGS__);                  \
        if (penta_outputs_differ())             \
            fail();                             \
    } while (0)

#define COMPARE_RESULTS(...)                             \
    do {                                                 \
        const uint64_t expected = call_ref(__VA_ARGS__); \
        const uint64_t actual = call_new(__VA_ARGS__);   \
        if (expected != actual)                          \
            fail();                                      \
    } while (0)

/** From min to max, both included. */
static inline int random_in(int min, int max)
{
    return min + (int)(rnd() % (unsigned)(max - min + 1));
}

/** Make the inputs, and run the tests below. */
void penta_check_kernels(const PentaDSP *dsp);

void penta_check_pixel(const PentaPixelDSP *dsp);
void penta_check_inter(const PentaInterDSP *dsp);
void penta_check_adjust(const PentaAdjustDSP *dsp);
void penta_check_intra(const PentaIntraDSP *dsp);
void penta_check_cross(const PentaCrossDSP *dsp);
void penta_check_transform(const PentaTransformDSP *dsp);
void penta_check_secondary(const PentaSecondaryDSP *dsp);
void penta_check_deblock(const PentaDeblockDSP *dsp);
void penta_check_affine(const PentaAffineDSP *dsp);
void penta_check_gradient(const PentaGradientDSP *dsp);
void penta_check_trellis(const PentaTrellisDSP *dsp);
void penta_check_alf(const PentaAlfDSP *dsp);

#endif /* TESTS_CHECKASM_PENTA_H */
