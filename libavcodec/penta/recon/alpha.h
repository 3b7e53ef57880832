/*
 * Penta: what only alpha pictures have: snapping to clear and opaque, and pictures that are not coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_ALPHA_H
#define AVCODEC_PENTA_RECON_ALPHA_H

#include "libavcodec/penta/bitstream/range_coder.h"
#include "libavcodec/penta/core/picture.h"

/*
 * A transform leaves ripples beside every edge, which would show through where alpha should be fully clear or fully
 * opaque. Snapping is a last loop filter that moves chosen samples to those ends of the range. The choice is cheap
 * only given the decoded samples, so unlike the payload it is parsed after reconstruction.
 */

#define PENTA_SNAP_TILE 16

/** A higher pull makes it likely that samples further from an end snap to it. */
#define PENTA_PULL_BITS 5
#define PENTA_MAX_PULL  ((1 << PENTA_PULL_BITS) - 1)

enum PentaSnapBin {
    PENTA_SNAP_TOUCHED,  ///< of a tile: any of its samples may snap
    PENTA_SNAP_CROSSING, ///< of a touched tile: also to the further end
    PENTA_SNAP_FAR,      ///< of a sample
    PENTA_SNAP_NEAR,
};

/** One description of the syntax serves all who pass through it. */
typedef struct PentaSnapCoder {
    /** Code a bin about the tile or the sample at x and y, and return it. The chance of a 1 is in 1/65536. */
    int (*code)(struct PentaSnapCoder *coder, unsigned chance, enum PentaSnapBin bin, int x, int y);
} PentaSnapCoder;

/** A sample as it is output, at the source's depth. */
static inline int penta_alpha_level(const PentaSequence *seq, int sample)
{
    return seq->format.depth == seq->source_depth ? sample : FFMIN((sample + 2) >> 2, 255);
}

/** The end of the range that a sample is nearer to: 0 for clear, 1 for opaque. */
static inline int penta_alpha_side(const PentaSequence *seq, int sample)
{
    return penta_alpha_level(seq, sample) >> (seq->source_depth - 1);
}

/** Pass a picture's visible area through a coder, and snap the samples that it says to. pulls are by side. */
void ff_penta_code_snaps(PentaSnapCoder *coder, const PentaPlane *plane, const PentaSequence *seq, const int pulls[2]);

/** Snap a picture as the data says. Returns 0, or AVERROR_INVALIDDATA if the data does not fit the picture. */
int ff_penta_read_snaps(const PentaPlane *plane, const PentaSequence *seq, const uint8_t *data, size_t size);

/** Make the picture that stands for a packet without alpha, all but its borders. */
void ff_penta_make_opaque(PentaPicture *picture, const PentaHeader *header);

#endif /* AVCODEC_PENTA_RECON_ALPHA_H */
