/*
 * Penta: one thread's position in a picture, and its scratch memory
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_STATE_H
#define AVCODEC_PENTA_RECON_STATE_H

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/core/decoded.h"
#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/dsp/dsp.h"

#define PENTA_HISTORY_SIZE 6

/** Motion that may be affine; if it is not, the gradients are zero. */
typedef struct PentaModel {
    PentaMotion motion;
    PentaGradient gradient[2];
} PentaModel;

/** The motion of the latest blocks in a CTU row. */
typedef struct PentaHistory {
    PentaMotion motion[PENTA_HISTORY_SIZE]; ///< the latest last
    int count;
    PentaModel affine; ///< not affine until a block was
} PentaHistory;

typedef struct PentaRecon {
    const PentaDSP *dsp;
    PentaFrame *frame;
    PentaDecoded decoded[2]; ///< by penta_tree_index()
    PentaHistory history;
    int collocated;            ///< the reference whose motion gives temporal candidates, or -1
    int ready[PENTA_MAX_REFS]; ///< luma rows of each reference that are known to be final

    DECLARE_ALIGNED(32, int16_t, tiles)[2][PENTA_MAX_TX_AREA];
    DECLARE_ALIGNED(32, int16_t, hypotheses)[2][PENTA_CTU_AREA];
    DECLARE_ALIGNED(32, int16_t, second_list)[PENTA_CTU_AREA];
    DECLARE_ALIGNED(32, int16_t, unwarped)[PENTA_CTU_AREA];
    DECLARE_ALIGNED(32, int16_t, coefs)[PENTA_MAX_COEFS]; ///< all zero between blocks
    DECLARE_ALIGNED(32, int16_t, residual)[PENTA_MAX_TX_AREA];
} PentaRecon;

/** dsp must outlive the result, which is freed with av_free(). */
PentaRecon *ff_penta_recon_alloc(const PentaDSP *dsp);

/** Move to a CTU. Column 0 empties the history. */
void ff_penta_recon_start_ctu(PentaRecon *recon, PentaFrame *frame, int col, int row);

/** Wait until a reference is final above this luma row, which may lie outside the picture. */
static inline void penta_await_rows(PentaRecon *recon, int ref, int rows)
{
    if (rows > recon->ready[ref]) {
        const PentaPicture *picture = recon->frame->refs[ref];

        recon->ready[ref] = rows >= picture->format.height ? INT_MAX : FFMAX(rows, 1);
        ff_thread_progress_await(&picture->progress, recon->ready[ref]);
    }
}

/** The motion at a luma position, or NULL if that is not decoded. */
static inline const PentaMotion *penta_decoded_motion(const PentaRecon *recon, int x, int y)
{
    return penta_is_decoded(&recon->decoded[0], x, y) ? penta_motion_at(recon->frame->picture, x, y) : NULL;
}

static inline PentaGradient *penta_gradients_at(const PentaFrame *frame, int x, int y)
{
    return frame->gradients[(y >> 3) * frame->picture->motion_stride + (x >> 3)];
}

/** An affine vector this many samples from where it is mv. */
static inline PentaMv penta_mv_at(PentaMv mv, const PentaGradient *gradient, int dx, int dy)
{
    return penta_mv(mv.x + penta_round_shift(gradient->right.x * dx + gradient->down.x * dy, 8),
                    mv.y + penta_round_shift(gradient->right.y * dx + gradient->down.y * dy, 8));
}

#endif /* AVCODEC_PENTA_RECON_STATE_H */
