/*
 * Penta: overlapped block motion compensation (OBMC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_OVERLAP_H
#define AVCODEC_PENTA_RECON_OVERLAP_H

#include "libavutil/intmath.h"

#include "libavcodec/penta/recon/inter.h"

/** A stretch of one side of a block along which the neighbours move alike. */
typedef struct PentaOverlapRun {
    PentaRect rect; ///< the strip of the block that their motion also predicts
    PentaMotion motion;
    int side; ///< 0 for the top, or enum PentaSide
    int is_predicted;
    PentaSample *samples[PENTA_MAX_PLANES];
} PentaOverlapRun;

/** What a block's neighbours would predict along its edges. Strips are predicted when they are first needed. */
typedef struct PentaOverlap {
    PentaRect rect;
    int nb_runs;
    PentaOverlapRun runs[3 * PENTA_CTU_SIZE / 8];
    PentaSample *next;
    PentaSample storage[3 * PENTA_MAX_PLANES * PENTA_CTU_SIZE * PENTA_MAX_OVERLAP + 16];
} PentaOverlap;

void ff_penta_overlap_start(const PentaRecon *recon, PentaOverlap *overlap, PentaRect rect);

/**
 * Soften the edges of one plane of a block's prediction where its neighbours move otherwise than it does.
 *
 * @return the samples blended
 */
int ff_penta_overlap_apply(PentaRecon *recon, PentaOverlap *overlap, PentaSample *dst, ptrdiff_t stride, int plane,
                           const PentaModel *model);

#endif /* AVCODEC_PENTA_RECON_OVERLAP_H */
