/*
 * Penta: planes with borders, and reference pictures
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/core/memory.h"
#include "libavcodec/penta/core/picture.h"

/** Room for vector loads before the first sample and after the last. */
#define GUARD_SAMPLES 64

typedef struct PoolSettings {
    PentaFormat format;
    int frame_threads;
    int is_lean;
} PoolSettings;

static int padded_size(const PoolSettings *settings, int luma_size, int shift)
{
    if (settings->is_lean)
        return (luma_size >> shift) + 2 * PENTA_LEAN_BORDER;

    const int whole_ctus = penta_ctu_count(luma_size) * PENTA_CTU_SIZE;
    return PENTA_BORDER + FFMAX((luma_size >> shift) + PENTA_BORDER, whole_ctus >> shift);
}

static int init_picture(FFRefStructOpaque opaque, void *object)
{
    const PoolSettings *settings = opaque.c;
    const PentaFormat *format = &settings->format;
    PentaPicture *picture = object;
    size_t origin[PENTA_MAX_PLANES] = { 0 }, total = GUARD_SAMPLES;

    picture->format = *format;
    picture->border = settings->is_lean ? PENTA_LEAN_BORDER : PENTA_BORDER;
    for (int p = 0; p < format->nb_planes; p++) {
        const int sx = penta_shift_x(format, p), sy = penta_shift_y(format, p);
        PentaPlane *plane = &picture->planes[p];

        plane->width = format->width >> sx;
        plane->height = format->height >> sy;
        /* An odd count of cache lines spreads a column of samples over all cache sets. */
        plane->stride = FFALIGN(padded_size(settings, format->width, sx), 32) | 32;
        origin[p] = total + (size_t)(picture->border * plane->stride + picture->border);
        total += (size_t)plane->stride * padded_size(settings, format->height, sy);
    }

    const size_t motion_rows = (size_t)penta_ctu_count(format->height) * (PENTA_CTU_SIZE / 8);
    picture->motion_stride = (ptrdiff_t)penta_ctu_count(format->width) * (PENTA_CTU_SIZE / 8);
    const size_t sample_bytes = (total + GUARD_SAMPLES) * sizeof(PentaSample);
    const size_t motion_bytes = settings->is_lean ? 0 : motion_rows * picture->motion_stride * sizeof(PentaMotion);
    uint8_t *memory = ff_penta_alloc_large(&picture->allocation, sample_bytes + motion_bytes);

    if (!memory)
        return AVERROR(ENOMEM);
    picture->motion = settings->is_lean ? NULL : (PentaMotion *)(memory + sample_bytes);
    for (int p = 0; p < format->nb_planes; p++)
        picture->planes[p].data = (PentaSample *)memory + origin[p];
    return ff_thread_progress_init(&picture->progress, settings->frame_threads);
}

static void reset_picture(FFRefStructOpaque opaque, void *object)
{
    PentaPicture *picture = object;

    ff_thread_progress_reset(&picture->progress);
}

static void free_picture(FFRefStructOpaque opaque, void *object)
{
    PentaPicture *picture = object;

    ff_thread_progress_destroy(&picture->progress);
    av_free(picture->allocation);
}

static void free_settings(FFRefStructOpaque opaque)
{
    av_free(opaque.nc);
}

static FFRefStructPool *alloc_pool(PoolSettings wanted)
{
    PoolSettings *settings = av_memdup(&wanted, sizeof(wanted));
    if (!settings)
        return NULL;

    FFRefStructPool *pool =
        ff_refstruct_pool_alloc_ext(sizeof(PentaPicture), FF_REFSTRUCT_POOL_FLAG_FREE_ON_INIT_ERROR, settings,
                                    init_picture, reset_picture, free_picture, free_settings);
    if (!pool)
        av_free(settings);
    return pool;
}

FFRefStructPool *ff_penta_picture_pool_alloc(const PentaFormat *format, int frame_threads)
{
    return alloc_pool((PoolSettings){ *format, frame_threads });
}

FFRefStructPool *ff_penta_lean_pool_alloc(const PentaFormat *format)
{
    return alloc_pool((PoolSettings){ *format, .is_lean = 1 });
}

static av_always_inline void extend_plane(const PentaPlane *plane, int border, int start, int end)
{
    const size_t row_bytes = (plane->width + 2 * border) * sizeof(PentaSample);

    for (int y = start; y < end; y++) {
        PentaSample *left = penta_sample_at(plane, -border, y), *right = penta_sample_at(plane, plane->width, y);
        const PentaSample first = left[border], last = right[-1];

        for (int x = 0; x < border; x++)
            left[x] = first;
        for (int x = 0; x < border; x++)
            right[x] = last;
    }
    for (int y = 1; start == 0 && y <= border; y++)
        memcpy(penta_sample_at(plane, -border, -y), penta_sample_at(plane, -border, 0), row_bytes);
    for (int y = 0; end == plane->height && y < border; y++)
        memcpy(penta_sample_at(plane, -border, end + y), penta_sample_at(plane, -border, end - 1), row_bytes);
}

void ff_penta_picture_extend(PentaPicture *picture, int start, int end)
{
    for (int p = 0; p < picture->format.nb_planes; p++) {
        const int sy = penta_shift_y(&picture->format, p);

        /* With a constant border, the short loops are unrolled. */
        if (picture->border == PENTA_BORDER)
            extend_plane(&picture->planes[p], PENTA_BORDER, start >> sy, end >> sy);
        else
            extend_plane(&picture->planes[p], PENTA_LEAN_BORDER, start >> sy, end >> sy);
    }
}
