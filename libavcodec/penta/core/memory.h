/*
 * Penta: large buffers
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_MEMORY_H
#define AVCODEC_PENTA_CORE_MEMORY_H

#include <stddef.h>

/**
 * Allocate zeroed memory, aligned as by av_malloc(), in huge pages where the system has them on request. A picture's
 * rows each lie in a page of their own otherwise, so that a block overflows the TLB, and the first touch of every page
 * is a fault.
 *
 * @param allocation gets what to pass to av_free()
 * @return the memory, or NULL
 */
void *ff_penta_alloc_large(void **allocation, size_t size);

#endif /* AVCODEC_PENTA_CORE_MEMORY_H */
