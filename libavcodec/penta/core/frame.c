/*
 * Penta: the state of one picture while it is coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/core/memory.h"
#include "libavcodec/penta/core/scan.h"

/** Returns the next so many bytes of memory, which may be NULL if only their count is wanted. */
static void *carve(uint8_t *memory, size_t *used, size_t bytes)
{
    const size_t start = *used;

    *used += FFALIGN(bytes, 64);
    return memory ? memory + start : NULL;
}

/** Returns the bytes that the maps take. */
static size_t place_maps(PentaFrame *frame, uint8_t *memory)
{
    const size_t nb_ctus = (size_t)frame->ctu_cols * frame->ctu_rows, nb_cells = nb_ctus * (PENTA_CTU_AREA / 16);
    size_t used = 0;

    frame->intra_modes = carve(memory, &used, nb_cells);
    frame->gradients = carve(memory, &used, nb_cells / 4 * sizeof(*frame->gradients));
    for (int i = 0; i < 2; i++) {
        const size_t nb_edge_cells = nb_cells >> penta_shift_y(&frame->seq->format, i);

        frame->cells[i] = carve(memory, &used, nb_cells * sizeof(PentaCell));
        frame->edges[i] = carve(memory, &used, nb_edge_cells * sizeof(PentaEdgeCell));
        frame->edge_masks[i] = carve(memory, &used, nb_ctus * sizeof(PentaEdgeMasks));
    }
    return used;
}

int ff_penta_frame_init(PentaFrame *frame, const PentaSequence *seq)
{
    ff_penta_scan_init();
    frame->seq = seq;
    frame->ctu_cols = penta_ctu_count(seq->format.width);
    frame->ctu_rows = penta_ctu_count(seq->format.height);
    frame->cell_stride = (ptrdiff_t)frame->ctu_cols * (PENTA_CTU_SIZE / 4);
    frame->rows = av_calloc(frame->ctu_rows, sizeof(*frame->rows));

    uint8_t *memory = ff_penta_alloc_large(&frame->maps, place_maps(frame, NULL));
    if (!frame->rows || !memory)
        return AVERROR(ENOMEM);
    place_maps(frame, memory);
    return ff_penta_alf_params_init(&frame->alf, seq->format.width, seq->format.height);
}

void ff_penta_frame_uninit(PentaFrame *frame)
{
    for (int row = 0; frame->rows && row < frame->ctu_rows; row++)
        ff_penta_code_list_free(&frame->rows[row]);
    av_free(frame->rows);
    av_free(frame->maps);
    ff_penta_alf_params_uninit(&frame->alf);
    memset(frame, 0, sizeof(*frame));
}

void ff_penta_frame_start(PentaFrame *frame)
{
    PentaPicture *picture = frame->picture;

    for (int row = 0; row < frame->ctu_rows; row++)
        penta_code_list_clear(&frame->rows[row]);
    picture->order = frame->header.order;
    picture->nb_refs = frame->header.nb_refs;
    memcpy(picture->ref_distance, frame->header.ref_distance, sizeof(picture->ref_distance));
}

void ff_penta_frame_mark(PentaFrame *frame, const PentaBlock *block)
{
    static const uint8_t mode_flags[] = {
        [PENTA_BLOCK_INTRA] = PENTA_CELL_INTRA,
        [PENTA_BLOCK_SKIP] = PENTA_CELL_SKIP,
        [PENTA_BLOCK_MULTI_SKIP] = PENTA_CELL_SKIP | PENTA_CELL_MULTI,
        [PENTA_BLOCK_MULTI_MERGE] = PENTA_CELL_MULTI,
        [PENTA_BLOCK_EXPLICIT] = PENTA_CELL_EXPLICIT,
        [PENTA_BLOCK_COPY] = PENTA_CELL_INTRA,
        [PENTA_BLOCK_PALETTE] = PENTA_CELL_INTRA,
    };
    const PentaRect rect = block->rect;
    const PentaCell cell = { rect.log2w | rect.log2h << 4,
                             mode_flags[block->mode] | (block->affine ? PENTA_CELL_AFFINE : 0) };
    const ptrdiff_t stride = frame->cell_stride;
    const int w4 = penta_width(rect) / 4, h4 = penta_height(rect) / 4;
    PentaCell *row = frame->cells[block->tree == PENTA_TREE_CHROMA] + penta_cell_index(frame, rect.x, rect.y);

    /* Other blocks only ever look at the cells along the sides and the bottom. */
    for (int y = 1; y < h4; y++, row += stride)
        row[0] = row[w4 - 1] = cell;
    for (int x = 0; x < w4; x++)
        row[x] = cell;
}
