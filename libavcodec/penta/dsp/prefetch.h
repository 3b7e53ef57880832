/*
 * Penta: fetching samples into the cache before they are needed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_PREFETCH_H
#define AVCODEC_PENTA_DSP_PREFETCH_H

#include "libavcodec/penta/core/types.h"

/**
 * Ask for the same row one CTU to the right. A CTU spans too many rows for the processor to see that coming. Kernels
 * that read or write a picture do this row by row, so that memory works while they compute; it changes nothing but
 * time.
 */
static av_always_inline void penta_prefetch_ahead(const void *samples)
{
    /* The address may lie past the buffer, where no pointer may. */
    const uintptr_t ahead = (uintptr_t)samples + PENTA_CTU_SIZE * sizeof(PentaSample);

    __builtin_prefetch((const void *)ahead, 0, 2); // NOLINT(performance-no-int-to-ptr)
}

static av_always_inline void penta_prefetch_two_ahead(const void *samples, ptrdiff_t stride)
{
    penta_prefetch_ahead(samples);
    penta_prefetch_ahead((const PentaSample *)samples + stride);
}

#endif /* AVCODEC_PENTA_DSP_PREFETCH_H */
