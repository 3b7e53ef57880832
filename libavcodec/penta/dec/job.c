/*
 * Penta: what decoding one picture takes and gives
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dec/job.h"

void ff_penta_decode_job_uninit(PentaDecodeJob *job)
{
    for (int i = 0; i < PENTA_MAX_REFS; i++)
        ff_penta_slot_replace(&job->refs[i], &(PentaSlot){ 0 });
    ff_refstruct_unref(&job->predecessor);
    ff_refstruct_unref(&job->previous);
    ff_refstruct_unref(&job->picture);
    ff_refstruct_unref(&job->result);
}
