/*
 * Penta: the secondary transform of intra luma (LFNST)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_SECONDARY_H
#define AVCODEC_PENTA_RECON_SECONDARY_H

#include "libavcodec/penta/core/block.h"
#include "libavcodec/penta/dsp/secondary.h"

/*
 * What is left after a directional prediction has that direction, which a separable transform spreads over many
 * coefficients. A trained rotation of the lowest DCT coefficients gathers it again; the others stay as they are.
 */

/** Which coefficients are rotated. */
enum PentaSecondarySet {
    PENTA_SECONDARY_SMALL,  ///< all 16 of a 4x4 block
    PENTA_SECONDARY_NARROW, ///< the lowest 4 by 8 of any other block with a side of 4
    PENTA_SECONDARY_LARGE,  ///< 48 of the lowest 8 by 8
    PENTA_NB_SECONDARY_SETS
};

/** Planar and DC, then nine directions. Mirroring and transposition give the others. */
#define PENTA_NB_SECONDARY_CLASSES 10

extern const int8_t ff_penta_secondary_16[PENTA_NB_SECONDARY_CLASSES][PENTA_NB_SECONDARY][16 * 16];
extern const int8_t ff_penta_secondary_32[PENTA_NB_SECONDARY_CLASSES][PENTA_NB_SECONDARY][32 * 32];
extern const int8_t ff_penta_secondary_48[PENTA_NB_SECONDARY_CLASSES][PENTA_NB_SECONDARY][48 * 48];

/** The rotations that are open to one block. Both lists of positions run through the diagonals in order. */
typedef struct PentaSecondary {
    const uint8_t *inputs;  ///< the positions of the DCT coefficients, in the order of a matrix's columns
    const uint8_t *outputs; ///< the same positions in scan order, which is that of its rows
    uint8_t set, class;
    uint8_t size;
    uint8_t mirrored; ///< coefficients in odd columns change sign
} PentaSecondary;

static inline int penta_secondary_set(int log2w, int log2h)
{
    return (log2w > 2) + (log2h > 2);
}

/** sides are those that were decoded before the block. */
PentaSecondary ff_penta_secondary(int log2w, int log2h, int luma_mode, int sides);

/** index is below PENTA_NB_SECONDARY. */
const int8_t *ff_penta_secondary_matrix(const PentaSecondary *secondary, int index);

/** Collect the vector that a matrix is applied to. */
void ff_penta_secondary_gather(const PentaSecondary *secondary, int16_t *vector, const int16_t *coefs);

/** Rotate a block's DCT coefficients in place. */
void ff_penta_secondary_forward(const PentaSecondaryDSP *dsp, const PentaSecondary *secondary, int index,
                                int16_t *coefs);

/** Undo that. Only the first count coefficients in scan order, at least one, may be other than zero. */
void ff_penta_secondary_inverse(const PentaSecondaryDSP *dsp, const PentaSecondary *secondary, int index,
                                int16_t *coefs, int count);

/** Build the lists of positions. Safe to call again, and from any thread. */
void ff_penta_secondary_init(void);

#endif /* AVCODEC_PENTA_RECON_SECONDARY_H */
