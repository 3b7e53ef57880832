/*
 * Penta: intra prediction in a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_INTRA_H
#define AVCODEC_PENTA_RECON_INTRA_H

#include "libavcodec/penta/recon/derived.h"
#include "libavcodec/penta/recon/state.h"
#include "libavcodec/penta/tools/cross_component.h"
#include "libavcodec/penta/tools/intra_reference.h"

/** Which samples around one plane of a block it may predict from. */
PentaIntraAvailable ff_penta_intra_available(const PentaRecon *recon, const PentaBlock *block, int plane);

void ff_penta_intra_lines(const PentaRecon *recon, PentaIntraReference *reference, PentaRect rect, int plane,
                          const PentaIntraAvailable *available);

/** The directions in the luma around a block; none unless the sequence derives them. */
PentaDirections ff_penta_luma_directions(const PentaRecon *recon, PentaRect rect, const PentaIntraAvailable *available);

/** At least the first count luma modes of a block, by rank. */
void ff_penta_luma_modes(const PentaRecon *recon, PentaRect rect, const PentaDirections *directions,
                         uint8_t ranked[PENTA_NB_INTRA_MODES], int count);

/** Predict a block's luma, packed, and return its mode. */
int ff_penta_predict_luma(const PentaRecon *recon, PentaSample *dst, const PentaBlock *block,
                          const PentaIntraAvailable *available);

/** Record a block's luma mode, and that it has no motion. */
void ff_penta_store_intra(PentaRecon *recon, PentaRect rect, int mode);

/** The luma mode that a chroma block follows: the one stored at its centre. */
int ff_penta_central_mode(const PentaFrame *frame, PentaRect rect);

/** A down-filtered block, and the room beyond it that the kernels need. */
#define PENTA_CROSS_SOURCE_SIZE (PENTA_MAX_TX_AREA + 16)

/** What a block's chroma is predicted from. Each part is prepared when a mode first needs it, and kept for others. */
typedef struct PentaChromaInputs {
    const PentaRecon *recon;
    PentaRect rect;
    PentaIntraAvailable available;
    int luma_mode;
    int has_lines[2], has_luma, has_fitted;
    PentaIntraReference lines[2];
    PentaCrossBlock from_luma;
    PentaSample *fitted[2];
    DECLARE_ALIGNED(32, PentaSample, luma)[PENTA_CROSS_SOURCE_SIZE]; ///< down-filtered
} PentaChromaInputs;

/**
 * @param fitted room for both planes' fitted predictions. A caller that predicts each plane only once may give the
 *               buffers that it predicts into.
 */
void ff_penta_chroma_inputs_init(PentaChromaInputs *inputs, const PentaRecon *recon, const PentaBlock *block,
                                 int luma_mode, PentaSample *const fitted[2]);

/** Predict one chroma plane, packed. The planes that the mode reads are reconstructed in the picture. */
void ff_penta_predict_chroma(PentaChromaInputs *inputs, PentaSample *dst, const PentaIntraSyntax *syntax, int plane);

#endif /* AVCODEC_PENTA_RECON_INTRA_H */
