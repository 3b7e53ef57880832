/*
 * Penta: intra prediction from three sides, with wide angles (WAIP) and PDPC
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_INTRA_REFERENCE_H
#define AVCODEC_PENTA_TOOLS_INTRA_REFERENCE_H

#include "libavcodec/penta/core/block.h"
#include "libavcodec/penta/dsp/intra.h"

/** After planar and DC come 64 orientations, which wrap around: the one after the last is the first. */
enum PentaIntraMode {
    PENTA_INTRA_PLANAR,
    PENTA_INTRA_DC,
    PENTA_INTRA_RISING = 2, ///< the diagonal from bottom left to top right
    PENTA_INTRA_HORIZONTAL = 18,
    PENTA_INTRA_FALLING = 34,
    PENTA_INTRA_VERTICAL = 50,
    PENTA_NB_INTRA_MODES = 66
};

#define PENTA_NB_ORIENTATIONS 64

/** The tangents of the orientations from an axis to a diagonal, in 32nds. */
extern const uint8_t ff_penta_tangents_q5[17];

/** How a block's chroma is predicted. The fixed modes parse without the luma mode. */
enum PentaChromaMode {
    PENTA_CHROMA_AS_LUMA,
    PENTA_CHROMA_PLANAR,
    PENTA_CHROMA_VERTICAL,
    PENTA_CHROMA_HORIZONTAL,
    PENTA_CHROMA_DC,
    PENTA_CHROMA_CROSS_BOTH, ///< this and the next two: from luma, in the order of enum PentaCrossLines
    PENTA_CHROMA_CROSS_TOP,
    PENTA_CHROMA_CROSS_SIDE,
    PENTA_CHROMA_CROSS_CB,     ///< Cb as luma, and Cr from Cb
    PENTA_CHROMA_CROSS_FITTED, ///< both from luma, by least squares
    PENTA_NB_CHROMA_MODES
};

/** Bit n of a line covers its samples 4n to 4n+3. */
typedef struct PentaIntraAvailable {
    uint64_t top, left, right;
    int corner;
} PentaIntraAvailable;

/** Index of a line's sample 0. Before it is the corner, and room for the part of another line that is projected. */
#define PENTA_LINE_ORIGIN 80
#define PENTA_LINE_SIZE   (PENTA_LINE_ORIGIN + 2 * PENTA_MAX_TX_SIZE + 48)

typedef PentaSample PentaLine[PENTA_LINE_SIZE];

/** The top line and one side line as seen from that side: the view from the right is a mirror image. */
typedef struct PentaIntraView {
    PentaLine top, side;
} PentaIntraView;

typedef struct PentaIntraReference {
    PentaIntraView views[2]; ///< from the left and, if that line exists, from the right
    int log2w, log2h, depth;
    int sides;  ///< enum PentaSide: the side lines of which any sample is available
    int smooth; ///< large blocks may smooth the lines
} PentaIntraReference;

/**
 * Fill the reference lines of a block, w + h samples each.
 *
 * @param block the block's top left sample in its plane
 */
void ff_penta_intra_reference(PentaIntraReference *reference, const PentaSample *block, ptrdiff_t stride, int log2w,
                              int log2h, const PentaIntraAvailable *available, int depth, int smooth);

/** Predict a packed block. The part of each line before its corner is scratch. */
void ff_penta_intra_predict(const PentaIntraDSP *dsp, PentaSample *dst, PentaIntraReference *reference, int mode);

/**
 * Rank luma modes: planar, the neighbours' modes, those near them, common ones, then all others in order.
 *
 * @param count at least so many are ranked
 */
void ff_penta_rank_intra_modes(uint8_t ranked[PENTA_NB_INTRA_MODES], int count, const uint8_t *neighbours,
                               int nb_neighbours);

/** The direction of a chroma mode that is not predicted from luma. A fixed mode equal to luma's gives the diagonal. */
int ff_penta_chroma_direction(int chroma_mode, int luma_mode);

/** The orientation this many steps on. */
static inline int penta_turn_mode(int mode, int steps)
{
    return PENTA_INTRA_RISING + ((mode - PENTA_INTRA_RISING + steps) & (PENTA_NB_ORIENTATIONS - 1));
}

/** The mode that gives the mirror image. */
static inline int penta_mirror_mode(int mode)
{
    return mode < PENTA_INTRA_RISING ? mode : penta_turn_mode(mode, 2 * (PENTA_INTRA_VERTICAL - mode));
}

#endif /* AVCODEC_PENTA_TOOLS_INTRA_REFERENCE_H */
