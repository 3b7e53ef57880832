/*
 * Penta: how much each square of each picture matters: MB-tree (CU-tree, TPL) and adaptive quantisation (AQ)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/intfloat.h"
#include "libavutil/mem_internal.h"

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/lookahead/motion_field.h"
#include "libavcodec/penta/enc/lookahead/propagation.h"
#include "libavcodec/penta/enc/lookahead/screen_preview.h"

#define SIZE PENTA_PLAN_SIZE
#define AREA (SIZE * SIZE)

/**
 * The QP of a picture that nothing refers to, over the rate factor: where all are keyframes, and what is added as the
 * reach of a reference grows to a whole pyramid, and references take over the quality. Chosen so that a rate
 * factor gives about x265's quality.
 */
#define LONE_QP_OFFSET 3.0f
#define LEAF_QP_OFFSET 10.0f

/** The squared step doubles every so many QP. */
#define QP_PER_DOUBLING 3

/** The threshold at QP 12 and 8 bits. It follows the squared step. */
#define THRESHOLD_SCALE 0.8f

/** QP for each doubling of a square's weight over its picture's. Theory says 3, but a change of QP costs bits. */
#define SQUARE_STRENGTH 2.4f

/** Each of two references passes on this share of its error. */
#define BI_SHARE 0.46f

/** What remains of a residual's energy at half the distance. */
#define NEARER_ENERGY 0.6f

/** The mean of two references also averages out their own errors, which the source does not show: 1 part in this. */
#define BI_BONUS_PARTS 8

/** A reference spends bits on half of a frequency whose energy in the source is this many thresholds. */
#define HALF_CODED_ENERGY 2

/** Added to both sides of a ratio of sums, so that a black square has one. */
#define TINY_SUM 1e-3f

/** Partial sums; a fixed number lets the compiler vectorise without changing the result. */
#define LANES 8

/** The weight at which anchors are compared. */
#define ANCHOR_WEIGHT 4.0f

/** A picture whose squares' offsets stay within this, as a root mean square, has none. */
#define MIN_QP_SPREAD 0.5f

/** Alpha's QP follows this share of its weight, as an outline passes on less than it seems to, from a finer leaf. */
#define ALPHA_CASCADE   0.6f
#define ALPHA_QP_OFFSET (-3.5f)

/** The weight of a flat square of alpha, where an edge has 1. */
#define FLAT_WEIGHT 0.001f

/** Without propagation: QP for each layer of a pyramid, and of its anchor and of a keyframe. */
#define LAYER_QP_STEP            1.5f
#define FIXED_KEYFRAME_QP_OFFSET (-3.0f)

static const struct {
    float masking; ///< error in a square weighs as its variance, plus a floor, to the power of minus this
    float cascade; ///< how far a picture's QP follows its weight; the eye minds uneven quality more than a mean does
    float bridge;  ///< the share of a keyframe's inherited weight that the picture before it gets
} aims[] = {
    [PENTA_TUNE_VISUAL] = { 0.25f, 0.85f, 0.6f },
    [PENTA_TUNE_PSNR] = { 0, 1, 0 },
    [PENTA_TUNE_SSIM] = { 0.45f, 1, 0 },
};

/** At 8 bits. */
#define VARIANCE_FLOOR 12.0f

/** The further references reach, the more of the quality a leaf inherits. */
static float leaf_qp_offset(const PentaConfig *config, float reach)
{
    const float share = ff_penta_log2f(reach) / PENTA_MAX_LAYER;

    return LONE_QP_OFFSET + LEAF_QP_OFFSET * share * aims[config->tune].cascade;
}

float ff_penta_error_threshold(const PentaConfig *config, float rate_factor, float reach)
{
    return THRESHOLD_SCALE * ff_penta_exp2f((rate_factor + leaf_qp_offset(config, reach) - 12) / QP_PER_DOUBLING +
                                            (float)(2 * (config->seq.format.depth - 8)));
}

typedef struct Measurer {
    const PentaDSP *dsp;
    const PentaPreview *const *refs;
    int depth;
    float threshold;
    float usual_weight; ///< of a picture this far from its references: the root of the distance
} Measurer;

/** From a coefficient's square to thresholds. The transform scales samples to 15 bits, and divides by the side. */
static float energy_scale(const Measurer *m)
{
    return AREA / ff_penta_exp2f((float)(2 * (15 - m->depth))) * m->usual_weight / m->threshold;
}

static void spectrum(const Measurer *m, int16_t *coefs, const PentaSample *block, ptrdiff_t stride,
                     const PentaSample *pred, ptrdiff_t pred_stride)
{
    LOCAL_ALIGNED_32(int16_t, residual, [AREA]);

    m->dsp->pixel.subtract(residual, block, stride, pred, pred_stride, SIZE, SIZE);
    m->dsp->transform.forward(coefs, residual, (PentaTransformShape){ PENTA_PLAN_LOG2, PENTA_PLAN_LOG2 }, m->depth);
}

/**
 * The one residual energy that passes back as much as the residual's frequencies do together.
 *
 * In thresholds, a frequency with energy r in the residual passes back 1 / (r + 1). It counts as far as the reference
 * spends bits on it, which rises from 0 to 1 with its energy s in the source. The mean p of what is passed, weighted
 * so, is what a single energy of 1 / p - 1 would pass.
 */
static float residual_energy(const Measurer *m, const PentaSample *block, ptrdiff_t stride, const PentaSample *pred)
{
    static const PentaSample black[SIZE] = { 0 };
    const float scale = energy_scale(m);
    LOCAL_ALIGNED_32(int16_t, source, [AREA]);
    LOCAL_ALIGNED_32(int16_t, residual, [AREA]);
    float counted[LANES] = { 0 }, passed[LANES] = { 0 }, all_counted = 0, all_passed = 0;

    spectrum(m, source, block, stride, black, 0);
    spectrum(m, residual, block, stride, pred, SIZE);
    for (int row = 0; row < AREA; row += LANES) {
        for (int i = 0; i < LANES; i++) {
            const float s = scale * (float)source[row + i] * (float)source[row + i];
            const float r = scale * (float)residual[row + i] * (float)residual[row + i];
            const float share = s / ((s + HALF_CODED_ENERGY) * (r + 1));

            counted[i] += share * (r + 1);
            passed[i] += share;
        }
    }
    for (int i = 0; i < LANES; i++) {
        all_counted += counted[i];
        all_passed += passed[i];
    }
    return ((all_counted + TINY_SUM) / (all_passed + TINY_SUM) - 1) * m->threshold / m->usual_weight;
}

/** Returns the SATD of the best prediction. */
static uint32_t measure_inter(const Measurer *m, PentaPreview *preview, int i, int x, int y)
{
    const PentaPlane *plane = &preview->scales[0]->planes[0];
    const PentaSample *block = penta_sample_at(plane, x, y);
    LOCAL_ALIGNED_32(PentaSample, preds, [3], [AREA]);
    uint32_t least = UINT32_MAX;
    int best = 0;

    for (int way = 0; way < (m->refs[1] ? 3 : 1); way++) {
        if (way < 2)
            ff_penta_preview_predict(m->dsp, preds[way], m->refs[way]->scales[0], 0, x, y, SIZE, SIZE,
                                     preview->fields[way][i]);
        else
            m->dsp->inter.blend((int16_t *)preds[2], (int16_t *)preds[0], (int16_t *)preds[1], AREA, 16);

        const uint32_t satd = m->dsp->pixel.satd(block, plane->stride, preds[way], SIZE, SIZE, SIZE, m->depth);
        if (satd - (way == 2) * satd / BI_BONUS_PARTS <= least) {
            least = satd;
            best = way;
        }
    }
    preview->squares[i].later_share = best == 2 ? 0.5f : (float)best;
    preview->squares[i].residual_energy = residual_energy(m, block, plane->stride, preds[best]);
    preview->noise += (float)m->dsp->pixel.sad(block, plane->stride, preds[best], SIZE, SIZE, SIZE);
    return least;
}

/** The mean variance of the four 8x8 quarters, at the samples' depth. */
static float variance_of(const PentaDSP *dsp, const PentaSample *block, ptrdiff_t stride)
{
    static const PentaSample black[SIZE] = { 0 };
    float sum = (float)dsp->pixel.sse(block, stride, black, 0, SIZE, SIZE);

    for (int i = 0; i < 4; i++) {
        const float total = (float)dsp->pixel.sad(block + (i >> 1) * 8 * stride + (i & 1) * 8, stride, black, 0, 8, 8);
        sum -= total * total / 64;
    }
    return FFMAX(sum / AREA, 0);
}

/** Adaptive quantisation (AQ): texture masks error, so a square weighs by its variance over the geometric mean. */
static void weigh_contrast(const PentaDSP *dsp, PentaPreview *preview, float masking)
{
    const PentaPlane *plane = &preview->scales[0]->planes[0];
    const float floor = VARIANCE_FLOOR * ff_penta_exp2f((float)(2 * (preview->scales[0]->format.depth - 8)));
    const int count = preview->cols * preview->rows;
    float mean = 0;

    for (int i = 0; masking > 0 && i < count; i++) {
        const PentaSample *block = penta_sample_at(plane, i % preview->cols * SIZE, i / preview->cols * SIZE);
        preview->squares[i].own_weight = ff_penta_log2f(variance_of(dsp, block, plane->stride) + floor);
        mean += preview->squares[i].own_weight / (float)count;
    }
    for (int i = 0; i < count; i++)
        preview->squares[i].own_weight =
            masking > 0 ? ff_penta_exp2f(masking * (mean - preview->squares[i].own_weight)) : 1;
}

/** Alpha is mostly flat, and all its bits and errors are in the rest. */
static void weigh_edges(const PentaDSP *dsp, PentaPreview *preview)
{
    const PentaPlane *plane = &preview->scales[0]->planes[0];
    const float floor = VARIANCE_FLOOR * (float)(1 << 2 * (preview->scales[0]->format.depth - 8));

    for (int i = 0; i < preview->cols * preview->rows; i++) {
        const PentaSample *block = penta_sample_at(plane, i % preview->cols * SIZE, i / preview->cols * SIZE);
        const float variance = variance_of(dsp, block, plane->stride);

        preview->squares[i].own_weight = FLAT_WEIGHT + variance / (variance + floor);
    }
}

void ff_penta_measure_preview(const PentaDSP *dsp, const PentaConfig *config, PentaPreview *preview,
                              const PentaPreview *const refs[2], float threshold)
{
    const PentaPlane *plane = &preview->scales[0]->planes[0];
    const int depth = config->seq.format.depth, count = preview->cols * preview->rows;
    const Measurer m = { dsp, refs, depth, threshold,
                         sqrtf((float)FFMAX(preview->tier.place - preview->tier.before, 1)) };
    const float to_8_bits = 1.0f / (float)(1 << (depth - 8));

    if (config->is_alpha)
        weigh_edges(dsp, preview);
    else
        weigh_contrast(dsp, preview, config->constant_qp ? 0 : aims[config->tune].masking);
    if (penta_is_inferred(config, preview))
        return;
    for (int side = 0; side < 2 && refs[side]; side++)
        ff_penta_find_motion(dsp, preview->fields[side], preview->coarse, preview, refs[side], 0);
    ff_penta_preview_screen(dsp, config, preview, refs);

    preview->cost = 0;
    preview->texture = preview->noise = 0;
    for (int i = 0; i < count; i++) {
        const int x = i % preview->cols * SIZE, y = i / preview->cols * SIZE;
        const PentaSample *block = penta_sample_at(plane, x, y);
        /* Intra prediction is taken to be the row above, repeated. */
        const uint32_t intra = dsp->pixel.satd(block, plane->stride, block - plane->stride, 0, SIZE, SIZE, depth);
        const uint32_t inter = refs[0] ? measure_inter(&m, preview, i, x, y) : intra;

        preview->cost += FFMIN(intra, inter) >> (depth - 8);
        preview->texture += (float)dsp->pixel.sse(block, plane->stride, block + 1, plane->stride, SIZE, SIZE);
    }
    preview->texture *= to_8_bits * to_8_bits / AREA / (float)count;
    preview->noise *= to_8_bits / AREA / (float)count;
}

void ff_penta_measure_opaque(PentaPreview *preview)
{
    for (int i = 0; i < preview->cols * preview->rows; i++)
        preview->squares[i] = (PentaSquare){ .own_weight = FLAT_WEIGHT, .residual_energy = INFINITY };
}

void ff_penta_infer_preview(PentaPreview *preview, const PentaPreview *const refs[2])
{
    const int side = refs[1]->tier.layer > refs[0]->tier.layer;
    const PentaPreview *parent = refs[side];
    const int span = (int)(parent->index - refs[!side]->index);

    for (int i = 0; i < preview->cols * preview->rows; i++) {
        for (int to = 0; to < 2; to++)
            preview->fields[to][i] =
                penta_mv_scale(parent->fields[!side][i], (int)(preview->index - refs[to]->index), span);
        preview->squares[i].residual_energy = NEARER_ENERGY * parent->squares[i].residual_energy;
        preview->squares[i].later_share = 0.5f;
    }
    /* These two measure amplitudes. */
    preview->cost = (int64_t)(sqrtf(NEARER_ENERGY) * (float)parent->cost);
    preview->noise = sqrtf(NEARER_ENERGY) * parent->noise;
    preview->texture = parent->texture;
    preview->screen = parent->screen;
    preview->mostly_drawn = parent->mostly_drawn;
}

/**
 * The rate plus distortion of a Gaussian residual: log2(1 + energy in thresholds), summed over its frequencies, in
 * 128ths. The bits of a float, less those of 1, are nearly its logarithm times 1 << 23.
 */
static float coding_cost(const Measurer *m, const PentaSample *block, ptrdiff_t stride, const PentaSample *pred,
                         ptrdiff_t pred_stride)
{
    const float scale = energy_scale(m);
    LOCAL_ALIGNED_32(int16_t, coefs, [AREA]);
    int sum = 0;

    spectrum(m, coefs, block, stride, pred, pred_stride);
    for (int i = 0; i < AREA; i++)
        sum += (int)(av_float2int(1 + scale * (float)coefs[i] * (float)coefs[i]) - av_float2int(1)) >> 16;
    return (float)sum;
}

float ff_penta_anchor_cost(const PentaDSP *dsp, const PentaPreview *preview, const PentaPreview *const refs[2],
                           const PentaMv *const fields[2], float threshold)
{
    const PentaPlane *plane = &preview->scales[0]->planes[0];
    const Measurer m = { dsp, refs, preview->scales[0]->format.depth, threshold, ANCHOR_WEIGHT };
    LOCAL_ALIGNED_32(PentaSample, preds, [2], [AREA]);
    double total = 0;

    for (int i = 0; i < preview->cols * preview->rows; i++) {
        const int x = i % preview->cols * SIZE, y = i / preview->cols * SIZE;
        const PentaSample *block = penta_sample_at(plane, x, y);
        float least = coding_cost(&m, block, plane->stride, block - plane->stride, 0);

        for (int side = 0; side < 2 && refs[side]; side++) {
            ff_penta_preview_predict(dsp, preds[side], refs[side]->scales[0], 0, x, y, SIZE, SIZE, fields[side][i]);
            least = fminf(least, coding_cost(&m, block, plane->stride, preds[side], SIZE));
        }
        if (refs[1]) {
            dsp->inter.blend((int16_t *)preds[0], (int16_t *)preds[0], (int16_t *)preds[1], AREA, 16);
            least = fminf(least, coding_cost(&m, block, plane->stride, preds[0], SIZE));
        }
        total += least;
    }
    return (float)total;
}

/** Share an amount among the four squares under a displaced one. */
static void pass_back(PentaPreview *ref, int col, int row, PentaMv mv, float amount)
{
    const int x = col * SIZE + penta_round_shift(mv.x, 4), y = row * SIZE + penta_round_shift(mv.y, 4);

    for (int i = 0; i < 4; i++) {
        const int to_col = (x >> PENTA_PLAN_LOG2) + (i & 1), to_row = (y >> PENTA_PLAN_LOG2) + (i >> 1);
        const int covered = (SIZE - FFABS(x - to_col * SIZE)) * (SIZE - FFABS(y - to_row * SIZE));

        if (to_col >= 0 && to_col < ref->cols && to_row >= 0 && to_row < ref->rows)
            ref->squares[to_row * ref->cols + to_col].weight += amount * (float)covered / AREA;
    }
}

void ff_penta_propagate(const PentaPreview *preview, PentaPreview *const refs[2], float threshold)
{
    for (int row = 0, i = 0; row < preview->rows; row++) {
        for (int col = 0; col < preview->cols; col++, i++) {
            const PentaSquare *square = &preview->squares[i];
            /* The heir's weight if its prediction is perfect, and less the more of it the heir codes anew. */
            float amount = 1 / (1 / square->weight + square->residual_energy / threshold);

            if (square->later_share > 0 && square->later_share < 1)
                amount *= BI_SHARE;
            if (square->later_share < 1)
                pass_back(refs[0], col, row, preview->fields[0][i], amount);
            if (square->later_share > 0)
                pass_back(refs[1], col, row, preview->fields[1][i], amount);
        }
    }
}

void ff_penta_bridge_keyframe(const PentaConfig *config, PentaPreview *before, const PentaPreview *keyframe)
{
    for (int i = 0; i < before->cols * before->rows; i++)
        before->squares[i].weight +=
            aims[config->tune].bridge * (keyframe->squares[i].weight - keyframe->squares[i].own_weight);
}

/** The mean over an alpha picture's edges of log2 of how many times their own weight they have. */
static float mean_inheritance(const PentaPreview *preview)
{
    float sum = 0, total = 0;

    for (int i = 0; i < preview->cols * preview->rows; i++) {
        const PentaSquare *square = &preview->squares[i];

        sum += square->own_weight * ff_penta_log2f(square->weight / square->own_weight);
        total += square->own_weight;
    }
    return sum / total;
}

/** The mean of log2 of the weights, which is returned, moves the picture's QP; what a square has over it moves its own.
 */
static float plan_squares(PentaPlan *plan, float *qp_offsets, const PentaConfig *config, const PentaPreview *preview)
{
    const int count = preview->cols * preview->rows;
    float mean = 0, spread = 0;

    for (int i = 0; i < count; i++) {
        qp_offsets[i] =
            ff_penta_log2f(config->propagation ? preview->squares[i].weight : preview->squares[i].own_weight);
        mean += qp_offsets[i] / (float)count;
    }
    for (int i = 0; i < count; i++) {
        qp_offsets[i] = SQUARE_STRENGTH * (mean - qp_offsets[i]);
        spread += qp_offsets[i] * qp_offsets[i] / (float)count;
    }
    plan->qp_offsets = spread > MIN_QP_SPREAD * MIN_QP_SPREAD ? qp_offsets : NULL;
    return mean;
}

void ff_penta_plan_qp(PentaPlan *plan, float *qp_offsets, const PentaConfig *config, const PentaPreview *preview,
                      float reach)
{
    /* Along a thin edge, a change of QP costs more than it gains. */
    const float mean =
        config->is_alpha ? ALPHA_CASCADE * mean_inheritance(preview) : plan_squares(plan, qp_offsets, config, preview);

    if (config->propagation) {
        plan->qp_offset = leaf_qp_offset(config, reach) - QP_PER_DOUBLING * aims[config->tune].cascade * mean;
        plan->qp_offset += config->is_alpha ? ALPHA_QP_OFFSET : 0;
        return;
    }
    plan->qp_offset = config->constant_qp ? 0 : LONE_QP_OFFSET;
    if (preview->keyframe && config->keyint_max > 1)
        plan->qp_offset += FIXED_KEYFRAME_QP_OFFSET;
    else if (plan->layer)
        plan->qp_offset += 1 + LAYER_QP_STEP * (float)plan->layer;
}
