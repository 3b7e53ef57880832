/*
 * Penta: what the search's predictors know of a node
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/prune/features.h"

/** A quantity summed over each quarter of a block's height, and over each quarter of its width. */
typedef struct Profile {
    float strips[2][4];
} Profile;

static float imbalance(float a, float b, float floor)
{
    return (a - b) / (a + b + floor);
}

/** For each direction: how unlike its halves are, and how unlike its middle and its ends. */
static float *describe_profile(float *features, const Profile *profile, float floor)
{
    for (int axis = 0; axis < 2; axis++) {
        const float *s = profile->strips[axis];

        *features++ = 2 * fabsf(imbalance(s[0] + s[1], s[2] + s[3], floor));
        *features++ = 2 * imbalance(s[1] + s[2], s[0] + s[3], floor);
        *features++ = 2 * fabsf(imbalance(s[0], s[3], floor));
    }
    return features;
}

static void profile_error(Profile *profile, const PentaSearch *search, const PentaSite *site, const PentaSample *pred)
{
    const int w = penta_width(site->rect), h = penta_height(site->rect);
    const ptrdiff_t stride = site->stride[0];
    uint32_t cells[64];

    if (FFMAX(w, h) <= PENTA_MAX_TX_SIZE) {
        search->dsp->pixel.sad_grid(cells, site->source[0], stride, pred, w, h);
    } else {
        for (int i = 0; i < 64; i++) {
            const ptrdiff_t x = (i & 7) * w / 8, y = (i >> 3) * h / 8;

            cells[i] =
                search->dsp->pixel.sad(site->source[0] + y * stride + x, stride, pred + y * w + x, w, w / 8, h / 8);
        }
    }
    for (int y = 0; y < 4; y++) {
        for (int x = 0; x < 4; x++) {
            const uint32_t *cell = &cells[16 * y + 2 * x];
            const float sad = (float)(int)(cell[0] + cell[1] + cell[8] + cell[9]);

            profile->strips[0][y] += sad * sad;
            profile->strips[1][x] += sad * sad;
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

/** Seven features of the source's gradients, and their energy's profile if that is wanted. */
static float *describe_gradients(float *features, Profile *profile, const PentaSearch *search, const PentaSite *site)
{
    const PentaRect rect = site->rect;
    const int log2_cols = FFMIN(rect.log2w - 2, profile ? 2 : 1), log2_rows = FFMIN(rect.log2h - 2, profile ? 2 : 1);
    const float lambda = (float)site->lambda_q8 * 256 * 4 / (float)(1 << 2 * (search->depth - 8));
    PentaTensor halves[2][2] = { 0 }, all = { 0 };

    for (int y = 0; y < 1 << log2_rows; y++) {
        for (int x = 0; x < 1 << log2_cols; x++) {
            const PentaRect part = { rect.x + (x << rect.log2w >> log2_cols), rect.y + (y << rect.log2h >> log2_rows),
                                     rect.log2w - log2_cols, rect.log2h - log2_rows };
            const PentaTensor t = ff_penta_tensor(search, part);

            add_tensor(&all, t);
            add_tensor(&halves[0][2 * y >> log2_rows], t);
            add_tensor(&halves[1][2 * x >> log2_cols], t);
            for (int i = 0; profile && i < 4; i++) {
                profile->strips[0][i] += i >> (2 - log2_rows) == y ? t.xx + t.yy : 0;
                profile->strips[1][i] += i >> (2 - log2_cols) == x ? t.xx + t.yy : 0;
            }
        }
    }
    *features++ = penta_compress((all.xx + all.yy) / lambda);
    *features++ = imbalance(all.xx, all.yy, lambda);
    *features++ = 2 * fabsf(all.xy) / (all.xx + all.yy + lambda);
    for (int axis = 0; axis < 2; axis++) {
        const PentaTensor *half = halves[axis];

        *features++ = log2_rows * !axis + log2_cols * axis ? turn_between(half[0], half[1], lambda) : 0;
        *features++ = fabsf(imbalance(half[0].xx + half[0].yy, half[1].xx + half[1].yy, lambda));
    }
    return features;
}

/** How much smaller than the block its neighbours are: above it, and beside it. */
static float *describe_neighbours(float *features, const PentaSearch *search, const PentaSite *site)
{
    const PentaFrame *frame = search->frame;
    const PentaRect rect = site->rect;
    const int tree = penta_tree_index(&frame->header, site->node->tree);
    const int sides = penta_decoded_sides(&search->recon->decoded[tree], rect);
    const int side_x = sides & PENTA_SIDE_LEFT ? rect.x - 1 : rect.x + penta_width(rect);
    const PentaCell *cells = frame->cells[tree];

    *features++ = rect.y
                      ? (float)(rect.log2w -
                                (cells[penta_cell_index(frame, rect.x + site->visible_w / 2, rect.y - 1)].size & 15)) /
                            2
                      : 0;
    *features++ =
        sides
            ? (float)(rect.log2h - (cells[penta_cell_index(frame, side_x, rect.y + site->visible_h / 2)].size >> 4)) / 2
            : 0;
    *features++ = (float)site->around.nb_skip / 2;
    *features++ = (float)site->around.nb_intra / 2;
    return features;
}

void ff_penta_block_features(float features[PENTA_NB_FEATURES], const PentaSearch *search, const PentaSite *site,
                             const PentaChoice *best)
{
    const PentaBlock *block = &best->block;
    const PentaNode *node = site->node;
    const int inter = penta_has_motion(block->mode);
    const float to_bits = 1 / (256 * (float)site->lambda_q8), cost = (float)best->cost * to_bits;
    const float error = (float)(best->error[0] + best->error[1] + best->error[2]) * to_bits;
    const float to_picture_bits = 1 / (float)search->analysis->lambda;
    Profile profile = { 0 };

    *features++ = (float)(site->rect.log2w - 4) / 2;
    *features++ = (float)(site->rect.log2h - 4) / 2;
    *features++ = (float)node->depth / 2;
    *features++ = node->depth > 0;
    *features++ = (float)(site->visible_w * site->visible_h < penta_area(site->rect));
    *features++ = (float)(site->qp - 30) / 10;
    *features++ = (float)av_log2(FFABS(search->frame->header.ref_distance[0])) / 4;
    *features++ = penta_compress(cost);
    *features++ = penta_compress(FFMAX(cost - error, 0));
    *features++ = penta_compress(64 * error / (float)(site->visible_w * site->visible_h));
    *features++ = penta_compress((float)penta_level_count(&block->residual));
    *features++ = penta_compress((float)best->prediction_bits_q8 / 256) * 2;
    *features++ = (float)!penta_level_count(&block->residual);
    *features++ = (float)(inter ? block->mode == PENTA_BLOCK_EXPLICIT : best->luma_mode < 2);
    *features++ = (float)(inter ? !!block->affine : -1);
    *features++ = (float)penta_is_multi(block->mode);
    /* Against its share of the parent's cost, and against what is left for it before its split has lost. */
    *features++ = site->share > 0 ? 4 * imbalance(cost, (float)site->share * to_picture_bits, 4) : 0;
    *features++ = imbalance(cost, (float)FFMIN(site->bound, 1e20) * to_picture_bits, 4);
    *features++ = 2 * site->parent_gain;

    features = describe_neighbours(features, search, site);
    features = describe_gradients(features, inter ? NULL : &profile, search, site);
    if (inter)
        profile_error(&profile, search, site, best->samples[0]);
    describe_profile(features, &profile, 1);
}
