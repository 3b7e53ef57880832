/*
 * Penta: transform-derived interpolation filters (DCT-IF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_INTERP_FILTER_H
#define AVCODEC_PENTA_TOOLS_INTERP_FILTER_H

#include "libavcodec/penta/dsp/inter.h"

enum PentaInterpSet {
    PENTA_INTERP_DEFAULT, ///< 8 luma taps and 4 chroma taps
    PENTA_INTERP_SHARP,   ///< 12 and 8, flat to a higher frequency
    PENTA_INTERP_SMOOTH,  ///< 4 and 4, a mild low-pass
    PENTA_NB_INTERP_SETS,
};

/** The name that options use, or NULL if there is no such set. */
const char *ff_penta_interp_name(int set);

/** A filter in 64ths for each fraction of a sample: 16 rows, or 32 for a subsampled plane. Row 0 is the identity. */
typedef struct PentaFilterBank {
    int tap_count;        ///< enum PentaTapCount
    int16_t taps[32][12]; ///< each row as PentaInterpolateFn takes it
} PentaFilterBank;

/**
 * Indexed by the set, then by whether the plane is subsampled horizontally: chroma in 4:4:4 takes luma's filters.
 * scripts/interp_filters.py derives the rows.
 */
extern const PentaFilterBank ff_penta_filter_banks[PENTA_NB_INTERP_SETS][2];

/**
 * Predict a block at PENTA_PRED_DEPTH bits, to be rounded once its hypotheses are combined.
 *
 * src points to the whole-sample position, and the fractions are rows of the bank. Sizes are PentaInterpolateFn's.
 */
static inline void penta_interpolate(const PentaInterDSP *dsp, int16_t *dst, ptrdiff_t dst_stride,
                                     const PentaSample *src, ptrdiff_t src_stride, int w, int h,
                                     const PentaFilterBank *bank, int fraction_x, int fraction_y, int depth)
{
    PentaInterpolateFn *const kernel = dsp->interpolate[bank->tap_count][fraction_y != 0][fraction_x != 0];

    kernel(dst, dst_stride, src, src_stride, w, h, bank->taps[fraction_x], bank->taps[fraction_y], depth);
}

#endif /* AVCODEC_PENTA_TOOLS_INTERP_FILTER_H */
