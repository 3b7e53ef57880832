/*
 * Penta: one thread's position in a picture, and its scratch memory
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/recon/secondary.h"
#include "libavcodec/penta/recon/state.h"

PentaRecon *ff_penta_recon_alloc(const PentaDSP *dsp)
{
    PentaRecon *recon = av_mallocz(sizeof(*recon));

    ff_penta_secondary_init();
    if (recon)
        recon->dsp = dsp;
    return recon;
}

/** Of the nearest reference on each side, the one whose own references are nearest: its vectors are the best guide. */
static int choose_collocated(PentaRecon *recon)
{
    const PentaFrame *frame = recon->frame;
    int best = -1;

    for (int list = 0; list < 2 && frame->header.nb_refs; list++) {
        const int ref = penta_list_start(&frame->header, list);
        const PentaPicture *picture = frame->refs[ref];

        penta_await_rows(recon, ref, 1);
        if (picture->nb_refs &&
            (best < 0 || FFABS(picture->ref_distance[0]) < FFABS(frame->refs[best]->ref_distance[0])))
            best = ref;
    }
    return best;
}

void ff_penta_recon_start_ctu(PentaRecon *recon, PentaFrame *frame, int col, int row)
{
    recon->frame = frame;
    penta_decoded_start(&recon->decoded[0], &frame->seq->format, col, row);
    recon->decoded[1] = recon->decoded[0];
    for (int ref = 0; ref < frame->header.nb_refs; ref++)
        recon->ready[ref] = INT_MIN;
    recon->collocated = choose_collocated(recon);
    if (!col)
        recon->history = (PentaHistory){ .affine.motion = PENTA_NO_MOTION };
}
