/*
 * Penta: planes with borders, and reference pictures
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_PICTURE_H
#define AVCODEC_PENTA_CORE_PICTURE_H

#include "libavcodec/threadprogress.h"

#include "libavcodec/penta/core/alf_params.h"
#include "libavcodec/penta/core/compat.h"
#include "libavcodec/penta/core/params.h"

/**
 * Samples around every plane. A prediction is made in tiles of at most 64 with filters of at most 12 taps, so
 * clamping a tile's position into this border equals extending the picture without end.
 */
#define PENTA_BORDER 80

/** Samples around a picture from ff_penta_lean_pool_alloc(). */
#define PENTA_LEAN_BORDER 48

/**
 * One plane. Memory reaches PENTA_BORDER samples past each side, and to the end of the last CTU, so a block that
 * overhangs the picture is written whole. Rows start on 32 bytes, and a vector load may pass any row's end.
 */
typedef struct PentaPlane {
    PentaSample *data;
    ptrdiff_t stride;  ///< in samples, as are all strides
    int width, height; ///< of the coded area
} PentaPlane;

/** A decoded picture, or a source picture in the encoder: a RefStruct object from ff_penta_picture_pool_alloc(). */
typedef struct PentaPicture {
    PentaFormat format;
    PentaPlane planes[PENTA_MAX_PLANES];

    PentaMotion *motion; ///< one entry for each 8x8, over whole CTUs
    ptrdiff_t motion_stride;
    int order;
    int nb_refs;
    int ref_distance[PENTA_MAX_REFS];
    PentaAlfSets alf; ///< the loop filters that a picture which refers to this one may reuse

    /**
     * Luma rows that are final, with their side borders and motion; INT_MAX once the bottom border is too.
     * Waiting returns at once unless the pool was made for frame threads.
     */
    ThreadProgress progress;

    void *allocation;
    int border;
} PentaPicture;

/** Take pictures from the pool with ff_refstruct_pool_get(). Their samples are whatever the last user left. */
FFRefStructPool *ff_penta_picture_pool_alloc(const PentaFormat *format, int frame_threads);

/** The same for pictures that are never coded: they have a narrower border, no padding to whole CTUs and no motion. */
FFRefStructPool *ff_penta_lean_pool_alloc(const PentaFormat *format);

/**
 * Fill the side borders of luma rows start to end - 1, and of the chroma beside them, from the edge of the coded area.
 * Rows that include the first or the last fill the top or bottom border too.
 */
void ff_penta_picture_extend(PentaPicture *picture, int start, int end);

static inline PentaSample *penta_sample_at(const PentaPlane *plane, int x, int y)
{
    return plane->data + y * plane->stride + x;
}

static inline PentaMotion *penta_motion_at(const PentaPicture *picture, int x, int y)
{
    return picture->motion + (y >> 3) * picture->motion_stride + (x >> 3);
}

static inline int penta_ctu_count(int samples)
{
    return (samples + PENTA_CTU_SIZE - 1) >> PENTA_CTU_LOG2;
}

#endif /* AVCODEC_PENTA_CORE_PICTURE_H */
