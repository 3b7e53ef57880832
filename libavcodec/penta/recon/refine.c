/*
 * Penta: refining the two vectors of a luma block (DMVR), and correcting their mean by optical flow (BDOF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/refine.h"

/** The least mismatch per sample at which two predictions are refined, and then corrected by their flow. */
#define REFINE_MISMATCH 3
#define FLOW_MISMATCH   2

#define SIZE             PENTA_REFINE_SIZE
#define SQUARES_PER_SIDE (PENTA_TILE / SIZE)

/** How a square is predicted. */
typedef struct Square {
    PentaMv offset;
    int flow;
} Square;

typedef struct Block {
    PentaRefPlane from[2];
    const PentaMotion *motion;
    PentaRect rect;
    int w, h; ///< of a square
    PentaMv *offsets;
    int flow;
} Block;

/** Where a parabola through three costs has its minimum, in sixteenths; the middle cost is the least. */
static int parabola_minimum(uint32_t before, uint32_t middle, uint32_t after)
{
    const int curvature = (int)(before + after - 2 * middle);
    return curvature ? 8 * ((int)before - (int)after) / curvature : 0;
}

/** The centre wins a tie, and then the first. With its index below each cost, no comparison waits for a load. */
static int cheapest_offset(const uint32_t costs[PENTA_REFINE_SPAN * PENTA_REFINE_SPAN])
{
    const int count = PENTA_REFINE_SPAN * PENTA_REFINE_SPAN;
    uint32_t least = UINT32_MAX;

    for (int i = 0; i < count; i++)
        least = FFMIN(least, costs[i] << 5 | i);
    return least >> 5 < costs[count / 2] ? (int)(least & 31) : count / 2;
}

/** Returns the mismatch that remains between the two predictions of a luma square. */
static uint32_t refine_square(PentaRecon *recon, PentaMv *offset, const PentaRefPlane from[2],
                              const PentaMotion *motion, PentaTile square)
{
    const int centre = PENTA_REFINE_SPAN * PENTA_REFINE_SPAN / 2;
    uint32_t costs[PENTA_REFINE_SPAN * PENTA_REFINE_SPAN];
    const PentaSample *src[2];
    PentaMv fraction[2];

    for (int list = 0; list < 2; list++) {
        src[list] = penta_locate(recon, &from[list], square, motion->mv[list]);
        fraction[list] = penta_mv(motion->mv[list].x & 15, motion->mv[list].y & 15);
    }
    *offset = penta_mv(0, 0);
    if (!recon->dsp->inter.refine_costs(costs, src, from[0].plane->stride, fraction, square.w, square.h,
                                        REFINE_MISMATCH * square.w * square.h, from[0].depth))
        return costs[centre];

    costs[centre] -= costs[centre] >> 2;

    const int best = cheapest_offset(costs);
    const int dx = best % PENTA_REFINE_SPAN - PENTA_REFINE_RANGE, dy = best / PENTA_REFINE_SPAN - PENTA_REFINE_RANGE;
    *offset = penta_mv(16 * dx, 16 * dy);
    if (FFABS(dx) < PENTA_REFINE_RANGE && FFABS(dy) < PENTA_REFINE_RANGE)
        *offset = penta_mv(
            16 * dx + parabola_minimum(costs[best - 1], costs[best], costs[best + 1]),
            16 * dy + parabola_minimum(costs[best - PENTA_REFINE_SPAN], costs[best], costs[best + PENTA_REFINE_SPAN]));
    return costs[best];
}

static int is_alike(Square a, Square b)
{
    return penta_mv_equal(a.offset, b.offset) && a.flow == b.flow;
}

static Square examine_square(PentaRecon *recon, const Block *block, int x, int y)
{
    Square square = { .flow = block->flow };

    if (block->offsets) {
        const PentaTile tile = { x, y, block->w, block->h };
        const int col = (x - block->rect.x) / SIZE, row = (y - block->rect.y) / SIZE;

        square.flow &= refine_square(recon, &square.offset, block->from, block->motion, tile) >=
                       (unsigned)(FLOW_MISMATCH * block->w * block->h);
        block->offsets[(row << FFMAX(block->rect.log2w - 4, 0)) + col] = square.offset;
    }
    return square;
}

/** Squares that are alike. With optical flow, they are one column. */
static void predict_run(PentaRecon *recon, PentaDestination to, const Block *block, PentaTile run, Square square)
{
    const PentaInterDSP *dsp = &recon->dsp->inter;
    const PentaMv *mv = block->motion->mv, offset = square.offset;
    const PentaMv moved[2] = { penta_mv(mv[0].x + offset.x, mv[0].y + offset.y),
                               penta_mv(mv[1].x - offset.x, mv[1].y - offset.y) };
    LOCAL_ALIGNED_32(int16_t, corrected, [SIZE * SIZE]);

    to = penta_destination_at(to, run.x - block->rect.x, run.y - block->rect.y);
    if (!square.flow) {
        penta_fetch_mean(recon, to, block->from, run, moved);
        return;
    }
    for (int list = 0; list < 2; list++)
        penta_fetch(recon, recon->tiles[list], run.w, &block->from[list], run, moved[list]);
    for (int y = 0; y < run.h; y += block->h, to = penta_destination_at(to, 0, block->h)) {
        const int16_t *first = recon->tiles[0] + y * run.w, *second = recon->tiles[1] + y * run.w;

        if (to.samples) {
            dsp->optical_flow(corrected, run.w, first, second, run.w, block->h);
            dsp->round(to.samples, to.stride, corrected, run.w, block->h, block->from->depth);
        } else {
            dsp->optical_flow(to.pred, to.stride, first, second, run.w, block->h);
        }
    }
}

/* Interpolation filters rows above and below what it predicts, so squares that are alike are predicted together. */
static void predict_tile(PentaRecon *recon, PentaDestination to, const Block *block, PentaTile tile)
{
    const int cols = (tile.w + SIZE - 1) / SIZE, rows = (tile.h + SIZE - 1) / SIZE;
    Square squares[SQUARES_PER_SIDE][SQUARES_PER_SIDE] = { 0 };
    int uniform = 1;

    for (int row = 0; row < rows; row++) {
        for (int col = 0; col < cols; col++) {
            squares[row][col] = examine_square(recon, block, tile.x + col * SIZE, tile.y + row * SIZE);
            uniform &= is_alike(squares[row][col], squares[0][0]);
        }
    }
    if (uniform && !squares[0][0].flow) {
        predict_run(recon, to, block, tile, squares[0][0]);
        return;
    }
    for (int col = 0; col < cols; col++) {
        for (int top = 0, end = 1; top < rows; top = end++) {
            while (end < rows && is_alike(squares[end][col], squares[top][col]))
                end++;
            predict_run(recon, to, block,
                        (PentaTile){ tile.x + col * SIZE, tile.y + top * SIZE, block->w, (end - top) * block->h },
                        squares[top][col]);
        }
    }
}

void ff_penta_predict_squares(PentaRecon *recon, PentaDestination to, PentaRect rect, const PentaMotion *motion,
                              PentaMv *offsets, int flow)
{
    const int w = penta_width(rect), h = penta_height(rect);
    const Block block = {
        .from = { penta_ref_plane(recon->frame, motion->ref[0], 0), penta_ref_plane(recon->frame, motion->ref[1], 0) },
        .motion = motion,
        .rect = rect,
        .w = FFMIN(w, SIZE),
        .h = FFMIN(h, SIZE),
        .offsets = offsets,
        .flow = flow,
    };

    for (int y = 0; y < h; y += PENTA_TILE)
        for (int x = 0; x < w; x += PENTA_TILE)
            predict_tile(recon, to, &block,
                         (PentaTile){ rect.x + x, rect.y + y, FFMIN(w, PENTA_TILE), FFMIN(h, PENTA_TILE) });
}
