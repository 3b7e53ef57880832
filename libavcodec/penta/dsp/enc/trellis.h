/*
 * Penta: the search for the levels of a transform block (trellis-coded quantisation, TCQ)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_TRELLIS_H
#define AVCODEC_PENTA_DSP_ENC_TRELLIS_H

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/core/scan.h"

/*
 * A Viterbi search over the states of dependent quantisation. Each path keeps its own neighbour contexts: a level's
 * neighbours all lie on the two diagonals before its own, so they are worked out once for each diagonal and state.
 * Costs are in 256ths of a bit, and relative to coding nothing. A price fits 16 bits.
 */

/** Larger magnitudes are priced as the largest. */
#define PENTA_PRICED_LEVELS  16
#define PENTA_PRICED_CLASSES 8

/** The priced class of each sum of neighbours; the last serves larger sums. */
extern const uint8_t ff_penta_priced_classes[16];

typedef struct PentaZonePrices {
    int32_t level[PENTA_PRICED_LEVELS][2][PENTA_PRICED_CLASSES]; ///< by magnitude, quantiser and class
    int32_t last_level[PENTA_PRICED_LEVELS];
} PentaZonePrices;

typedef struct PentaDiagonalPrices {
    const PentaZonePrices *zone;
    int32_t last[3]; ///< of ending at the diagonal's first place, inside it, and at its final place
} PentaDiagonalPrices;

typedef struct PentaTrellis {
    const PentaScan *scan;
    const PentaDiagonalPrices *diagonals;
    float scale; ///< from a coefficient to 256ths of a step
    int weight;  ///< the cost of an error of one step, 16 to 4095
} PentaTrellis;

/** Coefficients in scan order. Kernels work on sixteen at a time, so entries up to a multiple of that must be set. */
typedef struct PentaScanned {
    DECLARE_ALIGNED(64, int32_t, coefs)[PENTA_MAX_COEFS];
    int32_t steps_q8[PENTA_MAX_COEFS]; ///< their magnitudes, 0 to PENTA_MAX_STEPS_Q8
} PentaScanned;

typedef struct PentaTrellisDSP {
    /** The count of coefficients in scan order up to the last whose magnitude exceeds the threshold. */
    int (*extent)(const int16_t *coefs, const PentaScan *scan, int threshold);

    /** Put count coefficients, rounded up to a multiple of 16, in scan order. */
    void (*gather)(PentaScanned *scanned, const int16_t *coefs, int count, const PentaTrellis *trellis);

    /**
     * Choose magnitudes for the first count coefficients in scan order, as multiples of the step.
     *
     * @param steps_q8 as in PentaScanned
     * @param cost     of the result; negative, or else the result is 0
     * @return the count up to the last that is not zero
     */
    int (*search)(int16_t *levels, int *cost, const int32_t *steps_q8, int count, const PentaTrellis *trellis);

    /**
     * Give the count levels that search chose their signs, and clear the rest up to a multiple of 16.
     *
     * @param gain_q8 gets the squared error, in steps, that they remove
     * @return what to add to the search's cost to leave only bits
     */
    int (*settle)(int16_t *levels, int64_t *gain_q8, const PentaScanned *scanned, int count, int weight);
} PentaTrellisDSP;

void ff_penta_trellis_dsp_init(PentaTrellisDSP *dsp);
void ff_penta_trellis_dsp_init_avx2(PentaTrellisDSP *dsp);
void ff_penta_trellis_dsp_init_avx512(PentaTrellisDSP *dsp);

int ff_penta_trellis_search_avx2(int16_t *levels, int *cost, const int32_t *steps_q8, int count,
                                 const PentaTrellis *trellis);

/** What each doubling of a level beyond the priced ones is taken to cost. */
#define PENTA_DOUBLING_BITS_Q8 384

#define PENTA_MAX_STEPS_Q8 ((2 * PENTA_MAX_LEVEL - 4) << 8)

/** Beyond this a coefficient is coded whatever it costs, so the gain need not grow and overflow. */
#define PENTA_DECISIVE_STEPS_Q8 4096

#define PENTA_UNREACHED (1 << 28)

/** In a path's record of one coefficient: the state before it, its magnitude above that, and whether the path began. */
#define PENTA_RECORD_SHIFT  3
#define PENTA_RECORD_BEGINS INT32_MIN

static inline int penta_level_steps(int magnitude, int quantiser)
{
    return magnitude ? 2 * magnitude - quantiser : 0;
}

/** What coding a coefficient as so many steps changes in distortion. */
static inline int penta_distortion_change(int steps_q8, int steps, int weight)
{
    const int error = steps_q8 - 256 * steps, whole = FFMIN(steps_q8, PENTA_DECISIVE_STEPS_Q8);
    return ((error * error >> 6) - (whole * whole >> 6)) * weight >> 10;
}

/** The magnitude with which a path would begin at a coefficient. */
static inline int penta_first_magnitude(int steps_q8)
{
    return FFMAX((steps_q8 + 208) >> 9, 1);
}

/** Follow the cheapest path through the records, which are in scan order. Arguments and result are those of search. */
int ff_penta_trellis_trace(int16_t *levels, int *cost, const int32_t costs[PENTA_NB_QUANT_STATES],
                           const int32_t (*records)[PENTA_NB_QUANT_STATES]);

#endif /* AVCODEC_PENTA_DSP_ENC_TRELLIS_H */
