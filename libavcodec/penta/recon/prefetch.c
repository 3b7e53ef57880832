/*
 * Penta: fetching samples into the cache before they are needed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/prefetch.h"

/** Of the samples in a cache line. */
#define LINE_LOG2 5

/** Blocks narrower than a line share its rows out between them. */
static av_always_inline void prefetch_area(const PentaPlane *plane, PentaRect area, int dx, int dy)
{
    const int step = 1 << FFMAX(LINE_LOG2 - area.log2w, 0), first = area.x >> area.log2w & (step - 1);
    const int left = FFMAX(area.x + dx, 0), right = FFMIN(area.x + dx + penta_width(area), plane->width);
    const int bottom = FFMIN(area.y + dy + penta_height(area), plane->height);

    for (int y = FFMAX(area.y + dy, 0) + first; y < bottom; y += step)
        for (int x = left; x < right; x += 1 << LINE_LOG2)
            __builtin_prefetch(penta_sample_at(plane, x, y), 0, 2);
}

void ff_penta_prefetch_block(const PentaFrame *frame, PentaRect rect, int plane, const PentaMotion *motion)
{
    const PentaFormat *format = &frame->seq->format;
    const PentaRect area = penta_plane_rect(format, rect, plane);
    const int shift_x = penta_shift_x(format, plane), shift_y = penta_shift_y(format, plane);
    const int ahead = 1 << (PENTA_CTU_LOG2 - shift_x);

    prefetch_area(&frame->picture->planes[plane], area, ahead, 0);
    for (int list = 0; list < 2; list++)
        if (motion->ref[list] >= 0)
            prefetch_area(&frame->refs[motion->ref[list]]->planes[plane], area,
                          ahead + (motion->mv[list].x >> (4 + shift_x)), motion->mv[list].y >> (4 + shift_y));
}
