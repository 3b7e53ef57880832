/*
 * Penta: what the pruning networks know of a node
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/prune/features.h"
#include "libavcodec/penta/enc/search/trial/tensor.h"
#include "libavcodec/penta/tools/intra_reference.h"

/** Features are centred on these, so that they lie about 0. */
#define USUAL_LOG2_SIDE 4
#define USUAL_QP        30

/** What a feature is divided by, so that it is of the order of 1. */
#define LOG2_SIDE_UNIT     2
#define DEPTH_UNIT         2
#define QP_UNIT            10
#define LOG2_DISTANCE_UNIT 4
#define NEIGHBOURS_UNIT    2

/** And what those that tend to be small are multiplied by. */
#define PREDICTION_BITS_SCALE 2
#define OVER_SHARE_SCALE      4
#define PARENT_GAIN_SCALE     2
#define PROFILE_SCALE         2

/** Error is given for this many samples. */
#define DENSITY_AREA 64

/** Costs of about this many bits, and strips of about this energy, are too small to tell apart. */
#define COST_FLOOR_BITS 4
#define PROFILE_FLOOR   1

/** Stands for no bound, and fits a float. */
#define MAX_BOUND 1e20

enum Axis {
    DOWN,
    ACROSS
};

/** A quantity summed over each quarter of a block's height, and over each quarter of its width. */
typedef struct Profile {
    float strips[2][4]; ///< by enum Axis
} Profile;

/** From -1 to 1, and near 0 while both are below the floor. */
static float imbalance(float a, float b, float floor)
{
    return (a - b) / (a + b + floor);
}

static void describe_strips(float *halves, float *middle, float *ends, const float s[4])
{
    *halves = PROFILE_SCALE * fabsf(imbalance(s[0] + s[1], s[2] + s[3], PROFILE_FLOOR));
    *middle = PROFILE_SCALE * imbalance(s[1] + s[2], s[0] + s[3], PROFILE_FLOOR);
    *ends = PROFILE_SCALE * fabsf(imbalance(s[0], s[3], PROFILE_FLOOR));
}

static void profile_error(Profile *profile, const PentaCurrentBlock *cur, const PentaSample *pred)
{
    const int w = penta_width(cur->rect), h = penta_height(cur->rect);
    const ptrdiff_t stride = cur->stride[0];
    uint32_t cells[64];

    if (FFMAX(w, h) <= PENTA_MAX_TX_SIZE) {
        cur->ctu->dsp->pixel.sad_grid(cells, cur->source[0], stride, pred, w, h);
    } else {
        for (int i = 0; i < 64; i++) {
            const ptrdiff_t x = (i & 7) * w / 8, y = (i >> 3) * h / 8;

            cells[i] =
                cur->ctu->dsp->pixel.sad(cur->source[0] + y * stride + x, stride, pred + y * w + x, w, w / 8, h / 8);
        }
    }
    for (int y = 0; y < 4; y++) {
        for (int x = 0; x < 4; x++) {
            const uint32_t *cell = &cells[16 * y + 2 * x];
            const float sad = (float)(int)(cell[0] + cell[1] + cell[8] + cell[9]);

            profile->strips[DOWN][y] += sad * sad;
            profile->strips[ACROSS][x] += sad * sad;
        }
    }
}

static void add_tensor(PentaTensor *sum, PentaTensor t)
{
    *sum = (PentaTensor){ sum->xx + t.xx, sum->xy + t.xy, sum->yy + t.yy };
}

/** How far the dominant directions of two areas differ. */
static float turn_between(PentaTensor a, PentaTensor b, float floor)
{
    const float scale_a = 1 / (a.xx + a.yy + floor), scale_b = 1 / (b.xx + b.yy + floor);

    return fabsf((a.xx - a.yy) * scale_a - (b.xx - b.yy) * scale_b) + 2 * fabsf(a.xy * scale_a - b.xy * scale_b);
}

static float contrast_between(PentaTensor a, PentaTensor b, float floor)
{
    return fabsf(imbalance(a.xx + a.yy, b.xx + b.yy, floor));
}

/** The source's gradients, and their energy's profile if that is wanted. */
static void describe_gradients(float *features, Profile *profile, const PentaCurrentBlock *cur)
{
    const PentaRect rect = cur->rect;
    const int log2_cols = FFMIN(rect.log2w - 2, profile ? 2 : 1), log2_rows = FFMIN(rect.log2h - 2, profile ? 2 : 1);
    /* The energy that stands for one bit: gradients are twice the slope, at 8 bits. */
    const float lambda = (float)cur->lambda_q8 * 256 * 4 / (float)(1 << 2 * (cur->ctu->depth - 8));
    PentaTensor halves[2][2] = { 0 }, all = { 0 };

    for (int y = 0; y < 1 << log2_rows; y++) {
        for (int x = 0; x < 1 << log2_cols; x++) {
            const PentaRect part = { rect.x + (x << rect.log2w >> log2_cols), rect.y + (y << rect.log2h >> log2_rows),
                                     rect.log2w - log2_cols, rect.log2h - log2_rows };
            const PentaTensor t = ff_penta_tensor(&cur->ctu->gradients, part);

            add_tensor(&all, t);
            add_tensor(&halves[DOWN][2 * y >> log2_rows], t);
            add_tensor(&halves[ACROSS][2 * x >> log2_cols], t);
            for (int i = 0; profile && i < 4; i++) {
                profile->strips[DOWN][i] += i >> (2 - log2_rows) == y ? t.xx + t.yy : 0;
                profile->strips[ACROSS][i] += i >> (2 - log2_cols) == x ? t.xx + t.yy : 0;
            }
        }
    }
    features[PENTA_NODE_GRADIENT_ENERGY] = penta_log_scale((all.xx + all.yy) / lambda);
    features[PENTA_NODE_UPRIGHT_EDGES] = imbalance(all.xx, all.yy, lambda);
    features[PENTA_NODE_DIAGONAL_EDGES] = 2 * fabsf(all.xy) / (all.xx + all.yy + lambda);
    features[PENTA_NODE_TURN_DOWN] = log2_rows ? turn_between(halves[DOWN][0], halves[DOWN][1], lambda) : 0;
    features[PENTA_NODE_CONTRAST_DOWN] = contrast_between(halves[DOWN][0], halves[DOWN][1], lambda);
    features[PENTA_NODE_TURN_ACROSS] = log2_cols ? turn_between(halves[ACROSS][0], halves[ACROSS][1], lambda) : 0;
    features[PENTA_NODE_CONTRAST_ACROSS] = contrast_between(halves[ACROSS][0], halves[ACROSS][1], lambda);
}

static void describe_neighbours(float *features, const PentaCurrentBlock *cur)
{
    const PentaFrame *frame = cur->ctu->frame;
    const PentaRect rect = cur->rect;
    const int tree = penta_tree_index(&frame->header, cur->node->tree);
    const int sides = penta_decoded_sides(&cur->ctu->decoded[tree], rect);
    const int side_x = sides & PENTA_SIDE_LEFT ? rect.x - 1 : rect.x + penta_width(rect);
    const PentaCell *cells = frame->cells[tree];

    /* A cell's size has log2 of its block's width in the low four bits, and of its height above them. */
    const int log2w_above =
        rect.y ? cells[penta_cell_index(frame, rect.x + cur->visible_w / 2, rect.y - 1)].size & 15 : rect.log2w;
    const int log2h_beside =
        sides ? cells[penta_cell_index(frame, side_x, rect.y + cur->visible_h / 2)].size >> 4 : rect.log2h;

    features[PENTA_NODE_NARROWER_ABOVE] = (float)(rect.log2w - log2w_above) / LOG2_SIDE_UNIT;
    features[PENTA_NODE_LOWER_BESIDE] = (float)(rect.log2h - log2h_beside) / LOG2_SIDE_UNIT;
    features[PENTA_NODE_SKIP_NEIGHBOURS] = (float)cur->around.nb_skip / NEIGHBOURS_UNIT;
    features[PENTA_NODE_INTRA_NEIGHBOURS] = (float)cur->around.nb_intra / NEIGHBOURS_UNIT;
}

static void describe_node(float *features, const PentaCurrentBlock *cur)
{
    const int ref_distance = FFABS(cur->ctu->frame->header.ref_distance[0]);

    features[PENTA_NODE_WIDTH] = (float)(cur->rect.log2w - USUAL_LOG2_SIDE) / LOG2_SIDE_UNIT;
    features[PENTA_NODE_HEIGHT] = (float)(cur->rect.log2h - USUAL_LOG2_SIDE) / LOG2_SIDE_UNIT;
    features[PENTA_NODE_DEPTH] = (float)cur->node->depth / DEPTH_UNIT;
    features[PENTA_NODE_HAS_DEPTH] = cur->node->depth > 0;
    features[PENTA_NODE_OVERHANGS] = (float)(cur->visible_w * cur->visible_h < penta_area(cur->rect));
    features[PENTA_NODE_QP] = (float)(cur->qp - USUAL_QP) / QP_UNIT;
    features[PENTA_NODE_REF_DISTANCE] = (float)av_log2(ref_distance) / LOG2_DISTANCE_UNIT;
}

/** Costs and errors are given in bits, so that they mean the same at any QP and depth. */
static void describe_costs(float *features, const PentaCurrentBlock *cur, const PentaChoice *best)
{
    const float to_bits = 1 / (256 * (float)cur->lambda_q8), cost = (float)best->cost * to_bits;
    const float error = (float)(best->error[0] + best->error[1] + best->error[2]) * to_bits;
    const float to_picture_bits = 1 / (float)cur->ctu->lambda;
    const float share = (float)cur->parent_share * to_picture_bits;
    const float bound = (float)FFMIN(cur->bound, MAX_BOUND) * to_picture_bits;

    features[PENTA_NODE_COST] = penta_log_scale(cost);
    features[PENTA_NODE_RATE] = penta_log_scale(FFMAX(cost - error, 0));
    features[PENTA_NODE_ERROR_DENSITY] =
        penta_log_scale(DENSITY_AREA * error / (float)(cur->visible_w * cur->visible_h));
    features[PENTA_NODE_OVER_SHARE] =
        cur->parent_share > 0 ? OVER_SHARE_SCALE * imbalance(cost, share, COST_FLOOR_BITS) : 0;
    features[PENTA_NODE_OVER_BOUND] = imbalance(cost, bound, COST_FLOOR_BITS);
    features[PENTA_NODE_PARENT_GAIN] = PARENT_GAIN_SCALE * cur->parent_gain;
}

static void describe_mode(float *features, const PentaChoice *best)
{
    const PentaBlock *block = &best->block;
    const int inter = penta_has_motion(block->mode);

    features[PENTA_NODE_LEVELS] = penta_log_scale((float)penta_level_count(&block->residual));
    features[PENTA_NODE_PREDICTION_BITS] =
        PREDICTION_BITS_SCALE * penta_log_scale((float)best->prediction_bits_q8 / 256);
    features[PENTA_NODE_NO_RESIDUAL] = (float)!penta_level_count(&block->residual);
    features[PENTA_NODE_EXPLICIT_OR_FLAT] =
        (float)(inter ? block->mode == PENTA_BLOCK_EXPLICIT : best->luma_mode < PENTA_INTRA_RISING);
    features[PENTA_NODE_AFFINE] = (float)(inter ? !!block->affine : -1);
    features[PENTA_NODE_MULTI] = (float)penta_is_multi(block->mode);
}

void ff_penta_block_features(float features[PENTA_NB_NODE_FEATURES], const PentaCurrentBlock *cur,
                             const PentaChoice *best)
{
    const int inter = penta_has_motion(best->block.mode);
    Profile profile = { 0 };

    describe_node(features, cur);
    describe_costs(features, cur, best);
    describe_mode(features, best);
    describe_neighbours(features, cur);
    describe_gradients(features, inter ? NULL : &profile, cur);
    if (inter)
        profile_error(&profile, cur, best->samples[0]);
    describe_strips(&features[PENTA_NODE_HALVES_DOWN], &features[PENTA_NODE_MIDDLE_DOWN],
                    &features[PENTA_NODE_ENDS_DOWN], profile.strips[DOWN]);
    describe_strips(&features[PENTA_NODE_HALVES_ACROSS], &features[PENTA_NODE_MIDDLE_ACROSS],
                    &features[PENTA_NODE_ENDS_ACROSS], profile.strips[ACROSS]);
}
