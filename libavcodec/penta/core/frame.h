/*
 * Penta: the state of one picture while it is coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_FRAME_H
#define AVCODEC_PENTA_CORE_FRAME_H

#include "libavcodec/penta/core/block.h"
#include "libavcodec/penta/core/picture.h"

/** What the syntax of later blocks may know of a 4x4 of luma. */
typedef struct PentaCell {
    uint8_t size;  ///< log2 of its block's width, plus 16 times that of the height
    uint8_t flags; ///< enum PentaCellFlag
} PentaCell;

enum PentaCellFlag {
    PENTA_CELL_INTRA = 1 << 0,
    PENTA_CELL_SKIP = 1 << 1,
    PENTA_CELL_MULTI = 1 << 2,
    PENTA_CELL_AFFINE = 1 << 3,
    PENTA_CELL_EXPLICIT = 1 << 4,
};

/** What deblocking needs to know of 4x4 samples of one plane, if they lie along a side of their transform block. */
typedef struct PentaEdgeCell {
    uint8_t flags;
    int8_t qp;
} PentaEdgeCell;

/** The sides of cells in one CTU that may be filtered. */
typedef struct PentaEdgeMasks {
    uint32_t left[PENTA_CTU_SIZE / 4]; ///< for each column of cells, a bit for each row
    uint32_t top[PENTA_CTU_SIZE / 4];  ///< for each row, a bit for each column
} PentaEdgeMasks;

/** Maps cover whole CTUs. Index 0 is for luma, and 1 for chroma where it has a tree, or a grid, of its own. */
typedef struct PentaFrame {
    const PentaSequence *seq;
    PentaHeader header;
    PentaPicture *picture;              ///< being reconstructed; not owned
    PentaPicture *refs[PENTA_MAX_REFS]; ///< in the order of header.ref_distance; not owned

    int ctu_cols, ctu_rows;
    PentaCodeList *rows; ///< one for each CTU row

    ptrdiff_t cell_stride;
    PentaCell *cells[2];
    uint8_t *intra_modes; ///< the luma mode of each cell of an intra block
    PentaEdgeCell *edges[2];
    PentaEdgeMasks *edge_masks[2]; ///< in raster order
    PentaGradient (*gradients)[2]; ///< laid out as the picture's motion, and valid where that is affine

    void *maps; ///< the allocation that holds them all
    PentaAlfParams alf;
} PentaFrame;

/** Allocate a zeroed frame's maps. seq must outlive it. After a failure it still needs ff_penta_frame_uninit(). */
int ff_penta_frame_init(PentaFrame *frame, const PentaSequence *seq);

void ff_penta_frame_uninit(PentaFrame *frame);

/** Once header, picture and refs are set: empty the code lists, and note in the picture what later ones ask of it. */
void ff_penta_frame_start(PentaFrame *frame);

/** Record a block in the cell map. */
void ff_penta_frame_mark(PentaFrame *frame, const PentaBlock *block);

static inline ptrdiff_t penta_cell_index(const PentaFrame *frame, int x, int y)
{
    return (y >> 2) * frame->cell_stride + (x >> 2);
}

#endif /* AVCODEC_PENTA_CORE_FRAME_H */
