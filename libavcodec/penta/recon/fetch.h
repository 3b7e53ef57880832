/*
 * Penta: reading a moved block from a reference
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_FETCH_H
#define AVCODEC_PENTA_RECON_FETCH_H

#include "libavcodec/penta/recon/state.h"
#include "libavcodec/penta/tools/interp_filter.h"

/** The largest block that is read at once. */
#define PENTA_TILE 64

/** Past a tile, what the longest filter and a refinement reach. */
#define PENTA_TILE_REACH 8

/** One plane of one reference, and how to interpolate it. */
typedef struct PentaRefPlane {
    const PentaPlane *plane;
    const PentaFilterBank *bank;
    int ref, shift_x, shift_y, depth;
} PentaRefPlane;

/** A part of one plane, no larger than PENTA_TILE. */
typedef struct PentaTile {
    int x, y, w, h;
} PentaTile;

/** Where a prediction goes: rounded to samples, or else at PENTA_PRED_DEPTH bits. */
typedef struct PentaDestination {
    PentaSample *samples;
    int16_t *pred;
    ptrdiff_t stride;
} PentaDestination;

static av_always_inline PentaDestination penta_destination_at(PentaDestination to, int x, int y)
{
    if (to.samples)
        to.samples += y * to.stride + x;
    else
        to.pred += y * to.stride + x;
    return to;
}

static av_always_inline PentaRefPlane penta_ref_plane(const PentaFrame *frame, int ref, int plane)
{
    const PentaFormat *format = &frame->seq->format;
    const int shift_x = penta_shift_x(format, plane);

    return (PentaRefPlane){
        .plane = &frame->refs[ref]->planes[plane],
        .bank = &ff_penta_filter_banks[frame->header.interp_set][shift_x],
        .ref = ref,
        .shift_x = shift_x,
        .shift_y = penta_shift_y(format, plane),
        .depth = format->depth,
    };
}

/** Where a tile lands in a reference, once those rows are final. Beyond the border every position reads alike. */
static av_always_inline const PentaSample *penta_locate(PentaRecon *recon, const PentaRefPlane *from, PentaTile tile,
                                                        PentaMv mv)
{
    const int reach = PENTA_TILE_REACH;
    const int x = av_clip(tile.x + (mv.x >> (4 + from->shift_x)), -tile.w - reach, from->plane->width + reach - 2);
    const int y = av_clip(tile.y + (mv.y >> (4 + from->shift_y)), -tile.h - reach, from->plane->height + reach - 2);

    penta_await_rows(recon, from->ref, (y + tile.h + reach + 1) * (1 << from->shift_y));
    return penta_sample_at(from->plane, x, y);
}

/** The rows of the bank that a vector selects. A bank has 32 where the plane is subsampled horizontally. */
static av_always_inline PentaMv penta_fractions(const PentaRefPlane *from, PentaMv mv)
{
    return (PentaMv){ (int16_t)(mv.x & ((16 << from->shift_x) - 1)),
                      (int16_t)((mv.y & ((16 << from->shift_y) - 1)) << (from->shift_x - from->shift_y)) };
}

static av_always_inline int penta_is_whole(const PentaRefPlane *from, PentaMv mv)
{
    return penta_mv_equal(penta_fractions(from, mv), (PentaMv){ 0, 0 });
}

static av_always_inline void penta_fetch(PentaRecon *recon, int16_t *dst, ptrdiff_t dst_stride,
                                         const PentaRefPlane *from, PentaTile tile, PentaMv mv)
{
    const PentaMv fractions = penta_fractions(from, mv);

    penta_interpolate(&recon->dsp->inter, dst, dst_stride, penta_locate(recon, from, tile, mv), from->plane->stride,
                      tile.w, tile.h, from->bank, fractions.x, fractions.y, from->depth);
}

/** The mean of a tile's two predictions. */
static av_always_inline void penta_fetch_mean(PentaRecon *recon, PentaDestination to, const PentaRefPlane from[2],
                                              PentaTile tile, const PentaMv mv[2])
{
    const PentaDSP *dsp = recon->dsp;
    int16_t *first = recon->tiles[0], *second = recon->tiles[1];

    if (to.samples && penta_is_whole(from, mv[0]) && penta_is_whole(from, mv[1])) {
        dsp->inter.average_samples(to.samples, to.stride, penta_locate(recon, &from[0], tile, mv[0]),
                                   penta_locate(recon, &from[1], tile, mv[1]), from->plane->stride, tile.w, tile.h);
        return;
    }
    penta_fetch(recon, first, tile.w, &from[0], tile, mv[0]);
    penta_fetch(recon, second, tile.w, &from[1], tile, mv[1]);
    if (to.samples) {
        dsp->inter.average(to.samples, to.stride, first, second, tile.w, tile.h, from->depth);
    } else if (to.stride == tile.w) {
        dsp->inter.blend(to.pred, first, second, tile.w * tile.h, 16);
    } else {
        dsp->inter.blend(first, first, second, tile.w * tile.h, 16);
        dsp->pixel.copy((PentaSample *)to.pred, to.stride, (const PentaSample *)first, tile.w, tile.w, tile.h);
    }
}

#endif /* AVCODEC_PENTA_RECON_FETCH_H */
