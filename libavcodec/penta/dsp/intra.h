/*
 * Penta: kernels of intra prediction, with PDPC
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_INTRA_H
#define AVCODEC_PENTA_DSP_INTRA_H

#include "libavcodec/penta/core/types.h"

/*
 * Every kernel writes a packed block whose sides are powers of two from 4 to 64. A line starts at the sample beside
 * the block's first row or column, holds at least w + h + 4 samples, and may be read 32 bytes past either end.
 */

/** Directional prediction from above. The tool turns the lines and the block for the other directions. */
typedef struct PentaAngle {
    int step_q5;    ///< how far the source moves along the main line with each row; -32 to 512
    int smooth;     ///< interpolate with the smoothing taps instead of the cubic ones
    int side_scale; ///< how far the side line reaches into the block, 0 to 2; -1 for not at all
    int side_q9;    ///< how far the source moves along the side line with each column; unused if step_q5 is 0
} PentaAngle;

typedef struct PentaIntraDSP {
    /** Blend of a horizontal and a vertical ramp, drawn towards the lines near them. */
    void (*planar)(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h);

    /** A constant, drawn towards the lines near them. */
    void (*flat)(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h, int value);

    /** main and side hold every sample that the angle reaches; side[-1] is the corner. */
    void (*angular)(PentaSample *dst, const PentaSample *main, const PentaSample *side, int w, int h,
                    const PentaAngle *angle, int depth);

    /** src is w by h, and dst h by w. */
    void (*transpose)(PentaSample *dst, const PentaSample *src, int w, int h);

    /** Reverse each row of src. */
    void (*mirror)(PentaSample *dst, const PentaSample *src, int w, int h);

    /** Fade from dst at the left side to the mirror image of src at the right. */
    void (*fade_to_mirror)(PentaSample *dst, const PentaSample *src, int log2w, int h);

    /** Move count samples, a multiple of 16, towards src by share 64ths, 0 to 63. */
    void (*blend)(PentaSample *dst, const PentaSample *src, int count, int share);

    /** dst[i] = [1 2 1] / 4 of src around i, for count samples rounded up to a multiple of 16. */
    void (*smooth_line)(PentaSample *dst, const PentaSample *src, int count);
} PentaIntraDSP;

/** Four taps in 64ths for each 32nd of a sample: the cubic ones, then the smoothing ones. */
extern const int16_t ff_penta_intra_taps[2][32][4];

void ff_penta_intra_dsp_init(PentaIntraDSP *dsp);
void ff_penta_intra_dsp_init_avx2(PentaIntraDSP *dsp);

/** The share in 64ths that a line has in the sample this far from it. */
static inline int penta_line_share(int distance, int scale)
{
    return 32 >> FFMIN(2 * distance >> scale, 6);
}

static inline int penta_line_scale(int log2w, int log2h)
{
    return (log2w + log2h - 2) >> 2;
}

#endif /* AVCODEC_PENTA_DSP_INTRA_H */
