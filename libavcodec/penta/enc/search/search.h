/*
 * Penta: what the parts of the search share
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_SEARCH_H

#include <float.h>

#include "libavutil/avassert.h"

#include "libavcodec/penta/bitstream/block_syntax.h"
#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/enc/search/analysis.h"
#include "libavcodec/penta/enc/search/trial/quantise.h"
#include "libavcodec/penta/recon/derived.h"
#include "libavcodec/penta/recon/inter.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"

/*
 * A cost is squared error at the coded depth plus lambda times bits. Error is weighted by how much its place in the
 * picture matters. Within one block the weight is taken as constant and folded into lambda.
 * An estimate is the cheaper measure that ranks predictions: SATD plus the root of lambda times bits.
 */

#define PENTA_NO_COST DBL_MAX

/** What a CTU takes over from the one to its left. */
typedef struct PentaRowState {
    PentaContexts contexts;
    PentaContexts for_next_row; ///< as they were after the second CTU
    PentaHistory history;
    PentaRowCursor cursor;
    PentaPictureStats stats;
} PentaRowState;

struct PentaAnalysis {
    const PentaConfig *config;
    const PentaDSP *dsp;
    PentaFrame *frame;
    const PentaPlan *plan;
    float qp;
    double lambda;
    double chroma_weight;
    float *weights; ///< of error in each square of the plan; valid if that has QP offsets
    PentaRowState *rows;
};

/** One way to code a block. */
typedef struct PentaChoice {
    PentaBlock block;
    PentaHypothesis hypotheses[2];
    int luma_mode;
    double cost;
    double error[PENTA_MAX_PLANES]; ///< unweighted, with the residual as far as the transform can tell
    int level_bits_q8[PENTA_MAX_PLANES];
    int prediction_bits_q8;
    int16_t levels[PENTA_MAX_PLANES][PENTA_MAX_COEFS];
    PentaSample *samples[PENTA_MAX_PLANES]; ///< packed: the prediction, and at last the reconstruction
} PentaChoice;

/** The block whose modes are being tried. */
typedef struct PentaSite {
    const PentaNode *node;
    PentaSurroundings around;
    PentaRect rect;
    int sides;
    int qp;
    double lambda_q8; ///< for 1/256 of a bit
    float root_lambda_q8;
    double weight;
    const PentaSample *source[PENTA_MAX_PLANES];
    ptrdiff_t stride[PENTA_MAX_PLANES];
    PentaRect area[PENTA_MAX_PLANES];
    int visible_w, visible_h; ///< in luma
    float best_estimate;      ///< of any inter prediction

    /* Costs at the picture's lambda, from the nodes above. */
    double bound;      ///< beyond which the split that made this node has lost
    double share;      ///< of the parent's cost unsplit, by area; 0 if there is none
    float parent_gain; ///< the part of that cost which an earlier split saves
} PentaSite;

/** The picture's state under a node, put aside while other splits are tried. */
typedef struct PentaSnapshot {
    PentaHistory history;
    uint8_t *bytes;
} PentaSnapshot;

/** The main edge in a 4x4 cell of the source. */
typedef struct PentaCellEdge {
    uint16_t orientation;
    uint16_t votes; ///< 0 until the cell is measured
} PentaCellEdge;

/** Quad splits from 128 to 4, binary ones that trim an overhang, and the rest. */
#define PENTA_MAX_TREE_DEPTH 12

/**
 * Working blocks of the largest size that fit the arena. A whole CTU at 4:4:4 takes the most: 3 for each merge
 * candidate, 2 for each reference, 6 for each round of bi-prediction, 1 for each inter coding, and 11 more.
 */
#define PENTA_ARENA_BLOCKS 128

/** Samples left free on either side of each block. */
#define PENTA_ARENA_GAP 32

typedef struct PentaScreenSearch PentaScreenSearch;

/** The screen tools' history is put aside as a node found it, and as its best split left it. */
enum PentaScreenSave {
    PENTA_SCREEN_AT_START,
    PENTA_SCREEN_AT_BEST,
    PENTA_NB_SCREEN_SAVES
};

struct PentaSearch {
    const PentaConfig *config;
    const PentaPreset *preset;
    const PentaDSP *dsp;
    const PentaAnalysis *analysis;
    PentaFrame *frame;
    PentaRecon *recon;
    PentaTreeRules rules;
    int depth; ///< of samples

    PentaCosts costs;
    PentaQuantiser quantiser;
    PentaScreenSearch *screen;    ///< NULL until a picture has screen content
    PentaLosslessState *lossless; ///< as the CTU found it
    PentaCodeList stack;          ///< the decisions so far, then those of the splits being tried
    DECLARE_ALIGNED(32, PentaGradients, gradients);
    PentaCellEdge edges[PENTA_CTU_CELLS * PENTA_CTU_CELLS];

    /** The latest vector found to each reference, for each 8x8 of the CTU; valid where the cell's bit is set. */
    PentaMv found[PENTA_CTU_AREA / 64][PENTA_MAX_REFS];
    uint8_t has_found[PENTA_CTU_AREA / 64];

    /** By kind and the bit lengths of the components; 0 until it is needed. */
    uint16_t mvd_bits_q8[PENTA_NB_MVD_KINDS][16][16];
    int16_t boundary_masks[PENTA_NB_BOUNDARIES][64];

    PentaChoice unsplit[PENTA_MAX_TREE_DEPTH];
    PentaSnapshot snapshots[PENTA_MAX_TREE_DEPTH];
    struct PentaInterSearch *inter;
    PentaChoice trial; ///< the one being coded
    PentaChoice rival; ///< the best intra choice, while there is an inter one

    /** Handed out in order, and packed closely so that a small block's buffers stay in the cache. */
    int16_t *arena;
    size_t arena_used;
};

static inline int penta_found_cell(int x, int y)
{
    return y % PENTA_CTU_SIZE / 8 * (PENTA_CTU_SIZE / 8) + x % PENTA_CTU_SIZE / 8;
}

/** Room for a packed block, until arena_used is wound back. */
static inline void *penta_take(PentaSearch *search, int area)
{
    int16_t *block = search->arena + search->arena_used;

    search->arena_used += area + PENTA_ARENA_GAP;
    av_assert1(search->arena_used <= (size_t)PENTA_ARENA_BLOCKS * PENTA_CTU_AREA);
    return block;
}

static inline float penta_estimate(const PentaSearch *search, const PentaSite *site, const PentaSample *luma,
                                   int bits_q8)
{
    const uint32_t satd = search->dsp->pixel.satd(site->source[0], site->stride[0], luma, penta_width(site->rect),
                                                  site->visible_w, site->visible_h, search->depth);
    return (float)satd + site->root_lambda_q8 * (float)bits_q8;
}

/** The squared error of a packed block over the visible part of a plane. */
static inline double penta_error(const PentaSearch *search, const PentaSite *site, int plane,
                                 const PentaSample *samples)
{
    const PentaFormat *format = &search->frame->seq->format;

    return (double)search->dsp->pixel.sse(
        site->source[plane], site->stride[plane], samples, penta_width(site->area[plane]),
        site->visible_w >> penta_shift_x(format, plane), site->visible_h >> penta_shift_y(format, plane));
}

static inline int penta_prediction_bits(const PentaSearch *search, const PentaSite *site, PentaBlock *block)
{
    PentaCoder counter = penta_counter(&search->costs);

    ff_penta_code_prediction(&counter, search->frame, site->node, &site->around, block);
    return (int)counter.bits_q8;
}

/** A block of this site with nothing decided. */
static inline PentaBlock penta_blank_block(const PentaSite *site, int mode)
{
    PentaBlock block;

    memset(&block, 0, sizeof(block));
    block.rect = site->rect;
    block.tree = site->node->tree;
    block.mode = mode;
    block.qp = (int8_t)site->qp;
    return block;
}

/** Sums of the products of the source's gradients over a rectangle of the CTU. */
typedef struct PentaTensor {
    float xx, xy, yy;
} PentaTensor;

PentaTensor ff_penta_tensor(const PentaSearch *search, PentaRect rect);

/** The strongest directions in the source under a rectangle of the CTU. */
PentaDirections ff_penta_source_directions(PentaSearch *search, PentaRect rect);

/** Decide a node and all below it, and leave the result in the picture and on the stack. */
void ff_penta_search_tree(PentaSearch *search, const PentaNode *root);

/** Find the best way to code a node unsplit. The site comes with its node, surroundings and costs from above. */
void ff_penta_search_block(PentaSearch *search, PentaSite *site, PentaChoice *best);

/** Reconstruct that choice in its samples, and return its cost at the picture's lambda. */
double ff_penta_finish_block(PentaSearch *search, const PentaSite *site, PentaChoice *best);

/** The stages of that search, in order. Each replaces best if it finds a lower cost. */
void ff_penta_search_merges(PentaSearch *search, PentaSite *site, PentaChoice *best);
void ff_penta_search_vectors(PentaSearch *search, PentaSite *site, PentaChoice *best);
void ff_penta_search_intra(PentaSearch *search, const PentaSite *site, PentaChoice *best);
void ff_penta_search_screen(PentaSearch *search, PentaSite *site, PentaChoice *best);

void ff_penta_screen_start_ctu(PentaSearch *search, const PentaScreenHistory *history);

/** Take in the copy or palette block that was just put on the stack. */
void ff_penta_screen_commit(PentaSearch *search);

/** Put aside, or bring back, the screen tools' history. save is an enum PentaScreenSave. */
void ff_penta_screen_exchange(PentaSearch *search, int level, int save, int restore);

/** What ff_penta_try_residual() does with the packed residual of a lossless block. */
void ff_penta_keep_residual(PentaSearch *search, const PentaSite *site, PentaChoice *choice, int plane,
                            const int16_t *residual);

/** The result's luma, if it has any, is in the picture. Leaves its chroma reconstructed. */
void ff_penta_search_chroma(PentaSearch *search, const PentaSite *site, PentaChoice *result);

/** The packed residual of an area of one plane against choice->samples, in the reconstruction's scratch memory. */
int16_t *ff_penta_subtract_choice(PentaSearch *search, const PentaSite *site, const PentaChoice *choice, int plane,
                                  PentaRect area);

/** Quantise one plane's residual against choice->samples as its block says, and set its count, error and bits. */
void ff_penta_try_residual(PentaSearch *search, const PentaSite *site, PentaChoice *choice, int plane,
                           double prediction_error);

/** Work out choice->cost from its errors and bits. */
void ff_penta_price_choice(const PentaSearch *search, const PentaSite *site, PentaChoice *choice);

/** Copy the planes of a tree from one choice to another, and all else. */
void ff_penta_copy_choice(const PentaSite *site, PentaChoice *dst, const PentaChoice *src, int tree);

/** Add one plane's residual to its prediction. */
void ff_penta_reconstruct_choice(PentaSearch *search, const PentaSite *site, PentaChoice *choice, int plane);

/** Copy a packed block of one plane into the picture. */
void ff_penta_place_samples(const PentaSearch *search, PentaRect rect, int plane, const PentaSample *samples);

#endif /* AVCODEC_PENTA_ENC_SEARCH_SEARCH_H */
