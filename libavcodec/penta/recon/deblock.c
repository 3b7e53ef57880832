/*
 * Penta: the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/intmath.h"

#include "libavcodec/penta/recon/deblock.h"

/** Vectors this far apart, in sixteenths, leave an edge. */
#define MOTION_THRESHOLD 8

/** Stands for the QP of a block whose edges are meant, and so left alone. */
#define SHARP_QP INT8_MIN

/** The largest step that is smoothed, as a share of the quantiser's; and the scale of the limit on curvature. */
#define STEP_SHARE_Q6 7
#define ROUGHNESS_Q2  4

/** Of a chroma plane, with its offset. */
#define LOWEST_QP  (PENTA_MIN_QP - 12)
#define HIGHEST_QP (PENTA_MAX_QP + 12)

/** PentaEdgeCell.flags. Above them, two bits for the reach from a side and two for that from the top or bottom. */
enum {
    CELL_CODED = 1 << 0, ///< and the next bit for the second chroma plane
    CELL_INTRA = 1 << 2,
    CELL_ANY = 3 * CELL_CODED | CELL_INTRA,
    REACH_SHIFT = 4,
};

/** One plane, or the two chroma planes together, as a grid of 4x4 cells. */
typedef struct Grid {
    const PentaDeblockDSP *dsp;
    const PentaFrame *frame;
    PentaEdgeCell *cells;
    PentaEdgeMasks *masks;
    ptrdiff_t stride;
    int first_plane, nb_planes;
    int cols, rows; ///< in the coded area
    int shift_x, shift_y;
    int ctu_log2w, ctu_log2h; ///< in cells
    int qp_offset;
    PentaEdge limits[2][HIGHEST_QP - LOWEST_QP + 1]; ///< by whether a side is intra, then by QP
} Grid;

/** Both limits grow with the quantiser's step: they are what its error can explain. */
static PentaEdge edge_limits(int qp, int intra, int depth)
{
    static const uint8_t steps_q6[6] = { 64, 72, 81, 91, 102, 114 };
    const int step_qp = FFMAX(qp + 2 * intra, 0);
    const int max_step = (steps_q6[step_qp % 6] * STEP_SHARE_Q6 << step_qp / 6 << (depth - 8)) >> 12;
    const int roughness = FFMAX(qp - 10, 2 * qp - 38) * ROUGHNESS_Q2 * (1 << (depth - 8)) / 4;

    return (PentaEdge){ FFMIN(max_step, 1023), max_step ? FFMAX(roughness, 0) : 0 };
}

static void init_grid(Grid *grid, const PentaDeblockDSP *dsp, const PentaFrame *frame, int chroma)
{
    const PentaFormat *format = &frame->seq->format;

    grid->dsp = dsp;
    grid->frame = frame;
    grid->cells = frame->edges[chroma];
    grid->masks = frame->edge_masks[chroma];
    grid->stride = frame->cell_stride;
    grid->first_plane = chroma;
    grid->nb_planes = 1 + chroma;
    grid->shift_x = penta_shift_x(format, chroma);
    grid->shift_y = penta_shift_y(format, chroma);
    grid->cols = format->width >> grid->shift_x >> 2;
    grid->rows = format->height >> grid->shift_y >> 2;
    grid->ctu_log2w = PENTA_CTU_LOG2 - 2 - grid->shift_x;
    grid->ctu_log2h = PENTA_CTU_LOG2 - 2 - grid->shift_y;
    grid->qp_offset = chroma * frame->seq->chroma_qp_offset;
    for (int intra = 0; intra < 2; intra++)
        for (int qp = LOWEST_QP; qp <= HIGHEST_QP; qp++)
            grid->limits[intra][qp - LOWEST_QP] = edge_limits(qp, intra, format->depth);
}

/** The masks of the CTU that holds a cell. */
static PentaEdgeMasks *masks_at(const Grid *grid, int col, int row)
{
    return &grid->masks[(row >> grid->ctu_log2h) * grid->frame->ctu_cols + (col >> grid->ctu_log2w)];
}

static uint32_t bit_run(int first, int count)
{
    return UINT32_MAX >> (32 - count) << first;
}

/** Mark the left side of so many cells down from this one. */
static void mark_left(const Grid *grid, int col, int row, int count)
{
    if (col < grid->cols)
        masks_at(grid, col, row)->left[av_zero_extend(col, grid->ctu_log2w)] |=
            bit_run(av_zero_extend(row, grid->ctu_log2h), count);
}

static void mark_top(const Grid *grid, int col, int row, int count)
{
    if (row < grid->rows)
        masks_at(grid, col, row)->top[av_zero_extend(row, grid->ctu_log2h)] |=
            bit_run(av_zero_extend(col, grid->ctu_log2w), count);
}

/**
 * A filter changes at most (2 << result) - 1 samples of a transform block. None looks at what overhangs the coded area,
 * in which the block has room for this many cells.
 */
static int reach_into(int log2_side, int room)
{
    return log2_side < 3 ? 0 : log2_side == 3 || room < 2 ? 1 : 2;
}

/** Only the cells along the sides are written: no other is ever beside an edge. */
static void mark_area(const Grid *grid, PentaRect rect, int flags, int qp)
{
    const int log2w = rect.log2w - grid->shift_x, log2h = rect.log2h - grid->shift_y;
    const int left = rect.x >> grid->shift_x >> 2, top = rect.y >> grid->shift_y >> 2;
    const int cols = FFMIN(1 << log2w >> 2, grid->cols - left), rows = FFMIN(1 << log2h >> 2, grid->rows - top);
    const int reach = reach_into(log2w, cols) | reach_into(log2h, rows) << 2;
    const PentaEdgeCell cell = { flags | reach << REACH_SHIFT, (int8_t)qp };
    const ptrdiff_t stride = grid->stride;

    if (cols <= 0 || rows <= 0)
        return;

    PentaEdgeCell *first = grid->cells + top * stride + left, *last = first + (rows - 1) * stride;
    for (int x = 0; x < cols; x++)
        first[x] = last[x] = cell;
    for (PentaEdgeCell *row = first + stride; row < last; row += stride)
        row[0] = row[cols - 1] = cell;

    /* Motion can make an edge of any side in luma. In chroma only a residual or intra prediction does. */
    if (grid->first_plane && !flags)
        return;
    if (left)
        mark_left(grid, left, top, rows);
    if (top)
        mark_top(grid, left, top, cols);
    if (grid->first_plane) {
        mark_left(grid, left + cols, top, rows);
        mark_top(grid, left, top + rows, cols);
    }
}

static void mark_block(const Grid *grid, const PentaBlock *block)
{
    const int part = block->residual.part;
    int flags = block->mode == PENTA_BLOCK_INTRA ? CELL_INTRA : 0;

    if (penta_is_screen(block->mode) || block->residual.transform == PENTA_TRANSFORM_SKIP) {
        mark_area(grid, block->rect, 0, SHARP_QP);
        return;
    }
    if (part)
        mark_area(grid, penta_part_rect(block->rect, ((part - 1) ^ 1) + 1), flags, block->qp);
    for (int plane = grid->first_plane; plane < grid->first_plane + grid->nb_planes; plane++)
        flags |= block->residual.count[plane] ? CELL_CODED << (plane - grid->first_plane) : 0;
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

static av_always_inline int motion_differs(const Grid *grid, int col, int row, int horizontal)
{
    const int x = col << 2, y = row << 2;
    const PentaMotion *a = penta_motion_at(grid->frame->picture, x, y);
    const PentaMotion *b = penta_motion_at(grid->frame->picture, x - !horizontal, y - horizontal);

    return !penta_motion_equal(a, b) && vectors_differ(a, b, 0) && vectors_differ(a, b, 1);
}

static av_always_inline int reach_of(PentaEdgeCell cell, int horizontal)
{
    return (2 << (cell.flags >> (REACH_SHIFT + 2 * horizontal) & 3)) - 1;
}

/** Filter the edge before those of four cells that have a bit in marked: in a row, or a column if it is vertical. */
static av_always_inline void filter_run(const Grid *grid, int col, int row, unsigned marked, int horizontal)
{
    const PentaFrame *frame = grid->frame;
    const ptrdiff_t along = horizontal ? 1 : grid->stride, across = horizontal ? grid->stride : 1;
    const PentaEdgeCell *cells = grid->cells + row * grid->stride + col;
    PentaEdge edges[2][4] = { 0 };
    int used = 0, moved[2] = { -1, -1 }; /* two cells share their motion */

    for (; marked; marked &= marked - 1) {
        const int i = ff_ctz((int)marked);
        const PentaEdgeCell after = cells[i * along], before = cells[i * along - across];
        const int flags = (before.flags | after.flags) & CELL_ANY, intra = !!(flags & CELL_INTRA);
        int planes = intra ? (1 << grid->nb_planes) - 1 : flags;

        if (!planes) {
            if (moved[i >> 1] < 0)
                moved[i >> 1] = motion_differs(grid, col + i * horizontal, row + i * !horizontal, horizontal);
            planes = moved[i >> 1];
        }
        if (!planes || before.qp == SHARP_QP || after.qp == SHARP_QP)
            continue;

        PentaEdge edge = grid->limits[intra][((before.qp + after.qp + 1) >> 1) + grid->qp_offset - LOWEST_QP];
        edge.reach[0] = reach_of(before, horizontal);
        edge.reach[1] = reach_of(after, horizontal);
        for (int p = 0; p < 2; p++)
            if (planes >> p & 1)
                edges[p][i] = edge;
        used |= edge.roughness ? planes : 0;
    }
    for (int p = 0; p < 2; p++) {
        const PentaPlane *plane = &frame->picture->planes[grid->first_plane + p];

        if (used >> p & 1)
            grid->dsp->filter[horizontal](penta_sample_at(plane, 4 * col, 4 * row), plane->stride, edges[p],
                                          frame->seq->format.depth);
    }
}

/** Take the marked runs along one line of edges, whose first cell has bit 0. */
static av_always_inline void filter_line(const Grid *grid, int col, int row, uint64_t marked, int horizontal)
{
    while (marked) {
        const int first = ff_ctzll((int64_t)marked) & ~3;

        filter_run(grid, col + first * horizontal, row + first * !horizontal, marked >> first & 15, horizontal);
        marked &= ~(UINT64_C(15) << first);
    }
}

/** The vertical edges of one CTU column in rows start to end - 1, which lie in one CTU row or two. */
static void filter_vertical_edges(const Grid *grid, int left, int start, int end)
{
    const PentaEdgeMasks *upper = masks_at(grid, left, start), *lower = masks_at(grid, left, end - 1);
    const int skipped = av_zero_extend(start, grid->ctu_log2h);

    for (int i = 0; i < 1 << grid->ctu_log2w; i++) {
        const uint64_t both = upper->left[i] | (uint64_t)lower->left[i] << (1 << grid->ctu_log2h);

        filter_line(grid, left + i, start, both >> skipped & ((UINT64_C(1) << (end - start)) - 1), 0);
    }
}

static void filter_horizontal_edges(const Grid *grid, int left, int start, int end)
{
    for (int row = start; row < end; row++)
        filter_line(grid, left, row, masks_at(grid, left, row)->top[av_zero_extend(row, grid->ctu_log2h)], 1);
}

/* Horizontal edges follow the vertical ones by a CTU, which keeps the samples in the cache. */
static void filter_grid(const Grid *grid, int ctu_row)
{
    const int width = 1 << grid->ctu_log2w, height = 1 << grid->ctu_log2h;
    const int delay = PENTA_DEBLOCK_DELAY >> grid->shift_y >> 2, start = FFMAX(ctu_row * height - delay, 0);
    const int end = ctu_row + 1 < grid->frame->ctu_rows ? (ctu_row + 1) * height - delay : grid->rows;

    filter_vertical_edges(grid, 0, start, end);
    for (int left = 0; left < grid->cols; left += width) {
        if (left + width < grid->cols)
            filter_vertical_edges(grid, left + width, start, end);
        filter_horizontal_edges(grid, left, start, end);
    }
}

void ff_penta_deblock_row(const PentaDeblockDSP *dsp, PentaFrame *frame, int row)
{
    const PentaCodeList *list = &frame->rows[row];
    Grid grid;

    if (!penta_has_tool(frame->seq, PENTA_TOOL_DEBLOCK))
        return;
    for (int chroma = 0; chroma < FFMIN(frame->seq->nb_planes, 2); chroma++) {
        init_grid(&grid, dsp, frame, chroma);
        if (!row)
            memset(grid.masks, 0, sizeof(*grid.masks) * frame->ctu_cols * frame->ctu_rows);
        /* Clearing the row's cells brings them into the cache far faster than the blocks' scattered writes would. */
        memset(grid.cells + (row * grid.stride << grid.ctu_log2h), 0,
               sizeof(*grid.cells) * grid.stride << grid.ctu_log2h);
        for (int i = 0; i < list->nb_blocks; i++)
            if (list->blocks[i].tree & PENTA_TREE_LUMA << chroma)
                mark_block(&grid, &list->blocks[i]);
        filter_grid(&grid, row);
    }
}
