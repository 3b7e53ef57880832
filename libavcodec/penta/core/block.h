/*
 * Penta: a coded block, as the bitstream describes it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_BLOCK_H
#define AVCODEC_PENTA_CORE_BLOCK_H

#include "libavcodec/penta/core/params.h"

/** The planes that a node of the coding tree covers. */
enum PentaTree {
    PENTA_TREE_LUMA = 1 << 0,
    PENTA_TREE_CHROMA = 1 << 1,
    PENTA_TREE_BOTH = PENTA_TREE_LUMA | PENTA_TREE_CHROMA,
};

enum PentaBlockMode {
    PENTA_BLOCK_INTRA,
    PENTA_BLOCK_SKIP,
    PENTA_BLOCK_MULTI_SKIP,
    PENTA_BLOCK_MERGE,
    PENTA_BLOCK_MULTI_MERGE,
    PENTA_BLOCK_EXPLICIT,
    PENTA_BLOCK_COPY,    ///< predicted from elsewhere in the same picture
    PENTA_BLOCK_PALETTE, ///< its levels are its samples, in raster order
};

/** Luma modes are coded by their rank: a few likely ones, a second tier, then the rest in order. */
#define PENTA_NB_LIKELY_MODES 6
#define PENTA_NB_LISTED_MODES 22

typedef struct PentaIntraSyntax {
    uint8_t rank;
    uint8_t derived;  ///< the luma mode follows from the neighbouring samples, and rank is unused
    uint8_t chroma;   ///< enum PentaChromaMode
    uint8_t low_pass; ///< a cross-component prediction that follows a line is smoothed
    uint8_t blend;    ///< a fitted one is averaged with that of the luma mode; the format's low_pass codes both
} PentaIntraSyntax;

#define PENTA_NB_OFFSET_BASES      2
#define PENTA_NB_OFFSET_DISTANCES  6
#define PENTA_NB_OFFSET_DIRECTIONS 4
#define PENTA_NB_AFFINE_MERGE      5

typedef struct PentaMergeSyntax {
    uint8_t index;
    uint8_t offset;     ///< single modes: 0, or 1 + distance * PENTA_NB_OFFSET_DIRECTIONS + direction
    uint8_t second;     ///< multi modes: the other candidate
    uint8_t shape;      ///< multi modes: how the two are combined
    uint8_t ramp_width; ///< multi modes with regions: how wide the ramp between them is
} PentaMergeSyntax;

#define PENTA_NB_PREDICTORS      2
#define PENTA_MAX_CONTROL_POINTS 3

typedef struct PentaExplicitSyntax {
    PentaMv mvd[2][PENTA_MAX_CONTROL_POINTS];
    int8_t ref[2]; ///< as in PentaMotion, as are weight and flags
    int8_t weight;
    uint8_t flags;
    uint8_t predictor[2];
    uint8_t mirror; ///< the second vector's difference is the opposite of the first's
} PentaExplicitSyntax;

enum PentaTransformChoice {
    PENTA_TRANSFORM_DEFAULT,
    PENTA_TRANSFORM_FIRST_EXTRA,
    PENTA_TRANSFORM_SKIP = PENTA_TRANSFORM_FIRST_EXTRA + 4,
};

/** The part of an inter block that has a residual. */
enum PentaPart {
    PENTA_PART_WHOLE,
    PENTA_PART_LEFT,
    PENTA_PART_RIGHT,
    PENTA_PART_TOP,
    PENTA_PART_BOTTOM,
    PENTA_NB_PARTS
};

#define PENTA_NB_SECONDARY 3

#define PENTA_NB_COUPLINGS 4

static inline int penta_coupling_eighths(int coupling)
{
    static const int8_t eighths[PENTA_NB_COUPLINGS] = { 0, -3, -7, 4 };
    return eighths[coupling];
}

typedef struct PentaResidual {
    uint16_t count[PENTA_MAX_PLANES]; ///< levels in scan order, up to the last that is not zero
    uint8_t transform;                ///< enum PentaTransformChoice, for luma
    uint8_t part;                     ///< enum PentaPart
    uint8_t secondary;                ///< 0, or 1 + the index of a secondary transform for luma
    uint8_t coupling; ///< an intra block adds so much of Cb's residual to Cr; see penta_coupling_eighths()
} PentaResidual;

typedef struct PentaBlock {
    PentaRect rect;
    uint8_t tree;   ///< enum PentaTree
    uint8_t mode;   ///< enum PentaBlockMode
    uint8_t affine; ///< merge modes: nonzero to merge from the sub-block list; explicit: 0, or 2 or 3 control points
    int8_t qp;      ///< of a block without residual: that of the last one in its CTU row that had one
    PentaResidual residual;
    union {
        PentaIntraSyntax intra;
        PentaMergeSyntax merge;
        PentaExplicitSyntax explicit;
        PentaMv vector; ///< of a copy, in whole luma samples
    };
} PentaBlock;

static inline int penta_is_skip(int mode)
{
    return mode == PENTA_BLOCK_SKIP || mode == PENTA_BLOCK_MULTI_SKIP;
}

static inline int penta_is_multi(int mode)
{
    return mode == PENTA_BLOCK_MULTI_SKIP || mode == PENTA_BLOCK_MULTI_MERGE;
}

static inline int penta_is_screen(int mode)
{
    return mode >= PENTA_BLOCK_COPY;
}

static inline int penta_has_motion(int mode)
{
    return mode != PENTA_BLOCK_INTRA && !penta_is_screen(mode);
}

static inline int penta_level_count(const PentaResidual *residual)
{
    return residual->count[0] + residual->count[1] + residual->count[2];
}

static inline int penta_first_plane(int tree)
{
    return tree & PENTA_TREE_LUMA ? 0 : 1;
}

/** One past the last plane of a tree. */
static inline int penta_end_plane(int tree)
{
    return tree & PENTA_TREE_CHROMA ? PENTA_MAX_PLANES : 1;
}

/** 1 for the chroma tree of a keyframe, which has neighbours of its own; otherwise 0. */
static inline int penta_tree_index(const PentaHeader *header, int tree)
{
    return tree == PENTA_TREE_CHROMA && header->type == PENTA_PICTURE_I && !header->shared_tree;
}

/** The first and last column and row of the QP groups that a block touches, 16 bits each. */
static inline uint64_t penta_qp_groups(const PentaSequence *seq, PentaRect rect)
{
    const int shift = seq->qp_group_log2;
    const uint64_t cols = rect.x >> shift | (rect.x + penta_width(rect) - 1) >> shift << 16;
    const uint64_t rows = rect.y >> shift | (rect.y + penta_height(rect) - 1) >> shift << 16;

    return cols | rows << 32;
}

static inline PentaRect penta_part_rect(PentaRect rect, int part)
{
    if (part == PENTA_PART_LEFT || part == PENTA_PART_RIGHT)
        rect.log2w--;
    else if (part != PENTA_PART_WHOLE)
        rect.log2h--;
    rect.x += part == PENTA_PART_RIGHT ? penta_width(rect) : 0;
    rect.y += part == PENTA_PART_BOTTOM ? penta_height(rect) : 0;
    return rect;
}

/**
 * Everything that a run of CTUs codes, in coding order. A level is a signed multiple of the quantiser's step; a block's
 * levels follow those of the block before it, plane by plane.
 */
typedef struct PentaCodeList {
    uint8_t *splits; ///< one for each node of the tree, parents first
    PentaBlock *blocks;
    int16_t *levels;
    int nb_splits, nb_blocks, nb_levels;
    unsigned splits_bytes, blocks_bytes, levels_bytes;
} PentaCodeList;

/** Make room for this many more CTUs, whatever they code. */
int ff_penta_code_list_reserve(PentaCodeList *list, int nb_ctus);

void ff_penta_code_list_free(PentaCodeList *list);

static inline void penta_code_list_clear(PentaCodeList *list)
{
    list->nb_splits = list->nb_blocks = list->nb_levels = 0;
}

#endif /* AVCODEC_PENTA_CORE_BLOCK_H */
