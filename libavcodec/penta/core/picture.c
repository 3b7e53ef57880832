/*
 * Penta: planes with borders, and reference pictures
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/core/picture.h"

/** Room for vector loads before the first sample and after the last. */
#define GUARD_SAMPLES 64

typedef struct PoolSettings {
    PentaFormat format;
    int frame_threads;
} PoolSettings;

static int padded_size(int luma_size, int shift)
{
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
    for (int p = 0; p < format->nb_planes; p++) {
        const int sx = penta_shift_x(format, p), sy = penta_shift_y(format, p);
        PentaPlane *plane = &picture->planes[p];

        plane->width = format->width >> sx;
        plane->height = format->height >> sy;
        /* An odd count of cache lines spreads a column of samples over all cache sets. */
        plane->stride = FFALIGN(padded_size(format->width, sx), 32) | 32;
        origin[p] = total + (size_t)(PENTA_BORDER * plane->stride + PENTA_BORDER);
        total += (size_t)plane->stride * padded_size(format->height, sy);
    }

    const size_t motion_rows = (size_t)penta_ctu_count(format->height) * (PENTA_CTU_SIZE / 8);
    picture->motion_stride = (ptrdiff_t)penta_ctu_count(format->width) * (PENTA_CTU_SIZE / 8);
    picture->motion = av_malloc_array(motion_rows * picture->motion_stride, sizeof(*picture->motion));
    picture->buffer = av_calloc(total + GUARD_SAMPLES, sizeof(*picture->buffer));
    if (!picture->motion || !picture->buffer)
        return AVERROR(ENOMEM);
    for (int p = 0; p < format->nb_planes; p++)
        picture->planes[p].data = picture->buffer + origin[p];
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
    av_free(picture->motion);
    av_free(picture->buffer);
}

static void free_settings(FFRefStructOpaque opaque)
{
    av_free(opaque.nc);
}

FFRefStructPool *ff_penta_picture_pool_alloc(const PentaFormat *format, int frame_threads)
{
    PoolSettings *settings = av_malloc(sizeof(*settings));
    if (!settings)
        return NULL;
    *settings = (PoolSettings){ *format, frame_threads };

    FFRefStructPool *pool = ff_refstruct_pool_alloc_ext(sizeof(PentaPicture), FF_REFSTRUCT_POOL_FLAG_FREE_ON_INIT_ERROR,
                                                        settings, init_picture, reset_picture, free_picture,
                                                        free_settings);
    if (!pool)
        av_free(settings);
    return pool;
}

static void extend_plane(const PentaPlane *plane, int start, int end)
{
    const size_t row_bytes = (plane->width + 2 * PENTA_BORDER) * sizeof(PentaSample);

    for (int y = start; y < end; y++) {
        PentaSample *left = penta_sample_at(plane, -PENTA_BORDER, y), *right = penta_sample_at(plane, plane->width, y);
        const PentaSample first = left[PENTA_BORDER], last = right[-1];

        for (int x = 0; x < PENTA_BORDER; x++)
            left[x] = first;
        for (int x = 0; x < PENTA_BORDER; x++)
            right[x] = last;
    }
    for (int y = 1; start == 0 && y <= PENTA_BORDER; y++)
        memcpy(penta_sample_at(plane, -PENTA_BORDER, -y), penta_sample_at(plane, -PENTA_BORDER, 0), row_bytes);
    for (int y = 0; end == plane->height && y < PENTA_BORDER; y++)
        memcpy(penta_sample_at(plane, -PENTA_BORDER, end + y), penta_sample_at(plane, -PENTA_BORDER, end - 1),
               row_bytes);
}

void ff_penta_picture_extend(PentaPicture *picture, int start, int end)
{
    for (int p = 0; p < picture->format.nb_planes; p++) {
        const int sy = penta_shift_y(&picture->format, p);
        extend_plane(&picture->planes[p], start >> sy, end >> sy);
    }
}
