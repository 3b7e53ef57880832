/*
 * Penta: kernels of the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ALF_H
#define AVCODEC_PENTA_DSP_ALF_H

#include "libavcodec/penta/core/types.h"

typedef struct PentaAlfDSP {
    /** Copy one line into a window. */
    void (*load)(int16_t *dst, const PentaSample *src, int width, int depth);
} PentaAlfDSP;

#endif /* AVCODEC_PENTA_DSP_ALF_H */
