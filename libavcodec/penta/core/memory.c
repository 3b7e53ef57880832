/*
 * Penta: large buffers
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

/* For madvise(). */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "libavutil/macros.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/core/memory.h"

#define HUGE_PAGE ((size_t)2 << 20)
/** A last huge page that would hold less than this is not asked for. */
#define MIN_HUGE_USE (HUGE_PAGE / 3)

void *ff_penta_alloc_large(void **allocation, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t huge_size = (size + HUGE_PAGE - MIN_HUGE_USE) & ~(HUGE_PAGE - 1);

    if (huge_size) {
        /* What alignment skips is never touched, and so takes no memory. */
        uint8_t *start = *allocation = av_malloc(FFMAX(size, huge_size) + HUGE_PAGE);

        if (!start)
            return NULL;
        start += -(uintptr_t)start & (HUGE_PAGE - 1);
        madvise(start, huge_size, MADV_HUGEPAGE);
        return memset(start, 0, size);
    }
#endif
    return *allocation = av_mallocz(size);
}
