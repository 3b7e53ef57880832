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

/** A chroma block, for prediction from luma or from the first chroma plane as they are in the picture. */
PentaCrossBlock ff_penta_cross_block(const PentaFrame *frame, PentaRect rect, int source_plane,
                                     const PentaIntraAvailable *available);

/** The down-filtered source of a cross-component block. Past the picture, its edge repeats. */
void ff_penta_cross_samples(const PentaRecon *recon, PentaSample *dst, PentaRect rect, const PentaCrossBlock *cross);

/** Predict both chroma planes by least squares, from the result of ff_penta_cross_samples(). */
void ff_penta_predict_fitted(const PentaRecon *recon, PentaSample *const dst[2], PentaRect rect,
                             const PentaCrossBlock *cross, const PentaSample *down_filtered);

/** The share in 64ths that the luma mode's prediction has when it is blended with a fitted one. */
#define PENTA_FITTED_BLEND 32

/**
 * Predict one chroma plane, packed, into chroma[plane - 1]. The planes before it are reconstructed in the picture.
 * The call for Cb may leave work in chroma[1] for the call for Cr.
 */
void ff_penta_predict_chroma(const PentaRecon *recon, PentaSample *const chroma[2], const PentaBlock *block, int plane,
                             const PentaIntraAvailable *available, int luma_mode);

#endif /* AVCODEC_PENTA_RECON_INTRA_H */
