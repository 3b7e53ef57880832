/*
 * Penta: the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/intreadwrite.h"

#include "libavcodec/penta/recon/deblock.h"

/** Vectors this far apart, in sixteenths, leave an edge. */
#define MOTION_THRESHOLD 8

/** Stands for the QP of a block whose edges are meant, and so left alone. */
#define SHARP_QP INT8_MIN

/** The largest step that is smoothed, as a share of the quantiser's; and the scale of the limit on curvature. */
#define STEP_SHARE_Q6 7
#define ROUGHNESS_Q2  4

#define CODED_ANYWHERE (7 * PENTA_EDGE_CODED)

/** One plane, or the two chroma planes together, as a grid of 4x4 cells. */
typedef struct Grid {
    const PentaDeblockDSP *dsp;
    const PentaFrame *frame;
    PentaEdgeCell *cells;
    ptrdiff_t stride;
    int first_plane, nb_planes;
    int cols, rows; ///< in the coded area
    int shift_x, shift_y;
    int qp_offset;
} Grid;

static Grid grid_of(const PentaDeblockDSP *dsp, const PentaFrame *frame, int chroma)
{
    const PentaFormat *format = &frame->seq->format;
    const int shift_x = penta_shift_x(format, chroma), shift_y = penta_shift_y(format, chroma);

    return (Grid){
        .dsp = dsp,
        .frame = frame,
        .cells = frame->edges[chroma],
        .stride = frame->cell_stride,
        .first_plane = chroma,
        .nb_planes = 1 + chroma,
        .cols = format->width >> shift_x >> 2,
        .rows = format->height >> shift_y >> 2,
        .shift_x = shift_x,
        .shift_y = shift_y,
        .qp_offset = chroma * frame->seq->chroma_qp_offset,
    };
}

/** No filter looks at what overhangs the coded area, in which the block has room for this many cells. */
static int reach_into(int log2_side, int room)
{
    return log2_side < 3 ? 1 : log2_side == 3 || room < 2 ? 3 : 7;
}

static void mark_area(const Grid *grid, PentaRect rect, int flags, int qp)
{
    const int log2w = rect.log2w - grid->shift_x, log2h = rect.log2h - grid->shift_y;
    const int left = rect.x >> grid->shift_x >> 2, top = rect.y >> grid->shift_y >> 2;
    const PentaEdgeCell inner = { flags,
                                  (int8_t)qp,
                                  { reach_into(log2w, grid->cols - left), reach_into(log2h, grid->rows - top) } };
    PentaEdgeCell *row = grid->cells + top * grid->stride + left;
    const int cols = 1 << log2w >> 2, rows = 1 << log2h >> 2;
    const uint32_t word = AV_RN32(&inner);

    for (int y = 0; y < rows; y++) {
        PentaEdgeCell *cells = row + y * grid->stride;

        for (int x = 0; x < cols; x++)
            AV_WN32(&cells[x], word);
        cells->flags |= PENTA_EDGE_LEFT;
    }
    for (int x = 0; x < cols; x++)
        row[x].flags |= PENTA_EDGE_TOP;
}

static void mark_block(const Grid *grid, const PentaBlock *block)
{
    const int part = block->residual.part;
    int flags = block->mode == PENTA_BLOCK_INTRA ? PENTA_EDGE_INTRA : 0;

    if (penta_is_screen(block->mode) || block->residual.transform == PENTA_TRANSFORM_SKIP) {
        mark_area(grid, block->rect, 0, SHARP_QP);
        return;
    }
    if (part)
        mark_area(grid, penta_part_rect(block->rect, ((part - 1) ^ 1) + 1), flags, block->qp);
    for (int plane = grid->first_plane; plane < grid->first_plane + grid->nb_planes; plane++)
        flags |= block->residual.count[plane] ? PENTA_EDGE_CODED << plane : 0;
    mark_area(grid, penta_part_rect(block->rect, part), flags, block->qp);
}

static int vectors_differ(const PentaMotion *a, const PentaMotion *b, int crossed)
{
    for (int list = 0; list < 2; list++)
        if (a->ref[list] != b->ref[list ^ crossed] ||
            penta_mv_distance(a->mv[list], b->mv[list ^ crossed]) >= MOTION_THRESHOLD)
            return 1;
    return 0;
}

static int motion_differs(const Grid *grid, int col, int row, int horizontal)
{
    const int x = col << 2, y = row << 2;
    const PentaMotion *a = penta_motion_at(grid->frame->picture, x, y);
    const PentaMotion *b = penta_motion_at(grid->frame->picture, x - !horizontal, y - horizontal);

    return vectors_differ(a, b, 0) && vectors_differ(a, b, 1);
}

/** Both limits grow with the quantiser's step: they are what its error can explain. */
static PentaEdge edge_limits(int qp, int intra, int depth)
{
    static const uint8_t steps_q6[6] = { 64, 72, 81, 91, 102, 114 };
    const int step_qp = FFMAX(qp + 2 * intra, 0);
    const int max_step = (steps_q6[step_qp % 6] * STEP_SHARE_Q6 << step_qp / 6 << (depth - 8)) >> 12;
    const int roughness = FFMAX(qp - 10, 2 * qp - 38) * ROUGHNESS_Q2 * (1 << (depth - 8)) / 4;

    return (PentaEdge){ FFMIN(max_step, 1023), max_step ? FFMAX(roughness, 0) : 0 };
}

/** Filter the edge before four cells in a row, or in a column if the edge is vertical. */
static av_always_inline void filter_run(const Grid *grid, int col, int row, int horizontal)
{
    const PentaFrame *frame = grid->frame;
    const int depth = frame->seq->format.depth;
    const int length = FFMIN(horizontal ? grid->cols - col : grid->rows - row, 4);
    const PentaEdgeCell *after = grid->cells + row * grid->stride + col;
    PentaEdge edges[2][4] = { 0 };
    int used = 0;

    for (int i = 0; i < length; i++, after += horizontal ? 1 : grid->stride) {
        if (!(after->flags & (horizontal ? PENTA_EDGE_TOP : PENTA_EDGE_LEFT)))
            continue;

        const PentaEdgeCell *before = after - (horizontal ? grid->stride : 1);
        if (before->qp == SHARP_QP || after->qp == SHARP_QP)
            continue;

        const int flags = before->flags | after->flags, intra = !!(flags & PENTA_EDGE_INTRA);
        int planes =
            intra ? (1 << grid->nb_planes) - 1 : (flags & CODED_ANYWHERE) / PENTA_EDGE_CODED >> grid->first_plane;

        if (!planes && !grid->first_plane)
            planes = motion_differs(grid, col + i * horizontal, row + i * !horizontal, horizontal);
        if (!planes)
            continue;

        PentaEdge edge = edge_limits(((before->qp + after->qp + 1) >> 1) + grid->qp_offset, intra, depth);
        edge.reach[0] = before->reach[horizontal];
        edge.reach[1] = after->reach[horizontal];
        for (int p = 0; p < 2; p++)
            if (planes >> p & 1)
                edges[p][i] = edge;
        used |= planes;
    }
    for (int p = 0; p < 2; p++) {
        const PentaPlane *plane = &frame->picture->planes[grid->first_plane + p];
        if (used >> p & 1)
            grid->dsp->filter[horizontal](penta_sample_at(plane, 4 * col, 4 * row), plane->stride, edges[p], depth);
    }
}

static void filter_grid(const Grid *grid, int ctu_row)
{
    const int height = PENTA_CTU_SIZE >> grid->shift_y >> 2;
    const int delay = PENTA_DEBLOCK_DELAY >> grid->shift_y >> 2, start = FFMAX(ctu_row * height - delay, 0);
    const int end = ctu_row + 1 < grid->frame->ctu_rows ? (ctu_row + 1) * height - delay : grid->rows;
    const ptrdiff_t stride = grid->stride;

    for (int row = start; row < end; row += 4) {
        const PentaEdgeCell *cell = grid->cells + row * stride + 1;

        for (int col = 1; col < grid->cols; col++, cell++)
            if ((cell[0].flags | cell[stride].flags | cell[2 * stride].flags | cell[3 * stride].flags) &
                PENTA_EDGE_LEFT)
                filter_run(grid, col, row, 0);
    }
    for (int row = FFMAX(start, 1); row < end; row++) {
        const PentaEdgeCell *cell = grid->cells + row * stride;

        for (int col = 0; col < grid->cols; col += 4, cell += 4)
            if ((cell[0].flags | cell[1].flags | cell[2].flags | cell[3].flags) & PENTA_EDGE_TOP)
                filter_run(grid, col, row, 1);
    }
}

void ff_penta_deblock_row(const PentaDeblockDSP *dsp, PentaFrame *frame, int row)
{
    const PentaCodeList *list = &frame->rows[row];

    if (!penta_has_tool(frame->seq, PENTA_TOOL_DEBLOCK))
        return;
    for (int chroma = 0; chroma < FFMIN(frame->seq->nb_planes, 2); chroma++) {
        const Grid grid = grid_of(dsp, frame, chroma);

        for (int i = 0; i < list->nb_blocks; i++)
            if (list->blocks[i].tree & PENTA_TREE_LUMA << chroma)
                mark_block(&grid, &list->blocks[i]);
        filter_grid(&grid, row);
    }
}
