/*
 * Penta: block copy (IBC) and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/core/screen.h"
#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/recon/residual.h"
#include "libavcodec/penta/recon/screen.h"

static void fetch(const PentaRecon *recon, PentaSample *dst, ptrdiff_t dst_stride, const PentaBlock *block, int plane)
{
    const PentaFormat *format = &recon->frame->seq->format;
    const PentaPlane *samples = &recon->frame->picture->planes[plane];
    const PentaExtent extent = penta_extent(format, block->rect, plane);
    const int shift_x = penta_shift_x(format, plane), shift_y = penta_shift_y(format, plane);
    const int x0 = block->rect.x + block->vector.x, y0 = block->rect.y + block->vector.y;
    const PentaSample *src = penta_sample_at(samples, x0 >> shift_x, y0 >> shift_y);
    const ptrdiff_t right = x0 & shift_x, down = (y0 & shift_y) * samples->stride;

    for (int y = 0; y < extent.h; y++, dst += dst_stride, src += samples->stride) {
        if (!right && !down)
            memcpy(dst, src, extent.w * sizeof(*dst));
        for (int x = 0; (right || down) && x < extent.w; x++)
            dst[x] = (src[x] + src[x + right] + src[x + down] + src[x + right + down] + 2) >> 2;
    }
}

static int visible_area(const PentaFormat *format, PentaRect rect)
{
    const PentaExtent extent = penta_extent(format, rect, 0);

    return extent.w * extent.h;
}

/** Whether chroma can follow a luma block, though none of its own is decoded within whole. */
static int leads_chroma(const PentaBlock *piece, PentaRect whole)
{
    if (piece->mode != PENTA_BLOCK_COPY)
        return 0;

    const int x = piece->rect.x + piece->vector.x - whole.x, y = piece->rect.y + piece->vector.y - whole.y;
    return x <= -penta_width(piece->rect) || x >= penta_width(whole) || y <= -penta_height(piece->rect) ||
           y >= penta_height(whole);
}

static void follow_luma(PentaRecon *recon, PentaSample *dst, const PentaBlock *block, int plane,
                        const PentaBlock *earlier)
{
    const PentaFormat *format = &recon->frame->seq->format;
    const PentaRect area = penta_plane_rect(format, block->rect, plane);
    const PentaBlock *first = earlier;
    int has_gap = penta_area(block->rect) > visible_area(format, block->rect);

    for (int left = visible_area(format, block->rect); left > 0; left -= visible_area(format, first->rect))
        has_gap |= !leads_chroma(--first, block->rect);
    if (has_gap) {
        const PentaBlock intra = { block->rect, block->tree, PENTA_BLOCK_INTRA };
        PentaChromaInputs inputs;

        ff_penta_chroma_inputs_init(&inputs, recon, &intra, PENTA_INTRA_DC, (PentaSample *const[2]){ dst, dst });
        ff_penta_predict_chroma(&inputs, dst, &intra.intra, plane);
    }
    for (const PentaBlock *piece = first; piece < earlier; piece++) {
        const PentaRect part = penta_plane_rect(format, piece->rect, plane);

        if (leads_chroma(piece, block->rect))
            fetch(recon, dst + ((part.y - area.y) << area.log2w) + part.x - area.x, penta_width(area), piece, plane);
    }
}

void ff_penta_predict_copy(PentaRecon *recon, PentaSample *dst, const PentaBlock *block, int plane,
                           const PentaBlock *earlier)
{
    const PentaFormat *format = &recon->frame->seq->format;
    const PentaRect area = penta_plane_rect(format, block->rect, plane);

    if (block->tree == PENTA_TREE_CHROMA) {
        follow_luma(recon, dst, block, plane, earlier);
        return;
    }
    if (penta_area(block->rect) > visible_area(format, block->rect))
        memset(dst, 0, penta_area(area) * sizeof(*dst));
    fetch(recon, dst, penta_width(area), block, plane);
}

void ff_penta_store_screen_block(PentaRecon *recon, const PentaBlock *block)
{
    if (block->tree & PENTA_TREE_LUMA)
        ff_penta_store_intra(recon, block->rect, PENTA_INTRA_DC);
}

void ff_penta_reconstruct_screen_block(PentaRecon *recon, const PentaBlock *block, const int16_t *levels)
{
    const PentaFrame *frame = recon->frame;
    const int copies = block->mode == PENTA_BLOCK_COPY;
    PentaSample *pred = (PentaSample *)recon->hypotheses[0];

    for (int plane = penta_first_plane(block->tree); plane < penta_end_plane(block->tree); plane++) {
        const PentaPlane *samples = &frame->picture->planes[plane];
        const PentaRect area = penta_plane_rect(&frame->seq->format, block->rect, plane);
        const int count = block->residual.count[plane];
        PentaSample *dst = penta_sample_at(samples, area.x, area.y);

        if (copies)
            ff_penta_predict_copy(recon, pred, block, plane, block);
        recon->dsp->pixel.copy(dst, samples->stride, copies ? pred : (const PentaSample *)levels, penta_width(area),
                               penta_width(area), penta_height(area));
        if (copies && count) {
            const PentaTransformBlock transform = ff_penta_transform_block(frame->seq, block, plane, 0, 0);
            ff_penta_add_residual(recon, dst, samples->stride, &transform, levels, count);
        }
        levels += count;
    }
    ff_penta_store_screen_block(recon, block);
}
