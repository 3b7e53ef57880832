/*
 * Penta: where the 128-bit kernels are built, and where they run
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_CPU_H
#define AVCODEC_PENTA_DSP_V128_CPU_H

#include "config.h"

#include "libavutil/cpu.h"

#if ARCH_X86_64 || (ARCH_AARCH64 && HAVE_NEON && !HAVE_BIGENDIAN) || defined(__wasm_simd128__)
#define PENTA_HAVE_V128 1
#else
#define PENTA_HAVE_V128 0
#endif

static inline int penta_can_run_v128(void)
{
#if ARCH_X86_64
    return av_get_cpu_flags() & AV_CPU_FLAG_SSE4;
#elif ARCH_AARCH64
    return av_get_cpu_flags() & AV_CPU_FLAG_NEON;
#else
    /* A WebAssembly module with vector instructions loads only where they run. */
    return PENTA_HAVE_V128;
#endif
}

#endif /* AVCODEC_PENTA_DSP_V128_CPU_H */
