/*
 * Penta: the residual of a lossless block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/lossless_syntax.h"
#include "libavcodec/penta/core/screen.h"

/** Zeros around a block, for the neighbours that lie outside it. */
#define MARGIN 2
#define STRIDE ((ptrdiff_t)MARGIN + PENTA_MAX_COEF_SIZE + 2)
#define ORIGIN (MARGIN * STRIDE + MARGIN)
#define PADDED ((MARGIN + PENTA_MAX_COEF_SIZE) * STRIDE)

#define NB_OWN_TAPS     8
#define NB_EARLIER_TAPS 4

/** Inputs are within 1 << 13 and weights within 1 << 13 once reduced to Q12, so sixteen products fit. */
#define WEIGHT_BITS 17

/** A step of training removes 2^-LEARNING_LOG2 of the error. Inputs count as having this much more energy. */
#define LEARNING_LOG2 6
#define ENERGY_FLOOR  32

#define MEAN_ERROR_LOG2 4
#define MAX_PREFIX      12

/** A residual in which this many sixteenths are zero is drawn, not filmed, and is not predicted. */
#define SPARSE_SIXTEENTHS 10

typedef struct Plane {
    PentaCoder *coder;
    PentaLosslessFilter *filter;
    int context, limit, nb_earlier, mean_error_q8;
    int16_t levels[PENTA_MAX_PLANES][PADDED]; ///< this plane's, then the earlier ones', the nearest first
    int16_t errors[PADDED];
} Plane;

void ff_penta_lossless_start(PentaLosslessState *state, const PentaSequence *seq)
{
    static const int32_t own_q16[3][3] = { { 52000, 26000 }, { 52000, -26000 }, { 56000, 0, -30000 } };

    for (int intra = 0; intra < 2; intra++) {
        for (int plane = 0; plane < PENTA_MAX_PLANES; plane++) {
            PentaLosslessFilter *filter = &state->filters[intra][plane];

            *filter = (PentaLosslessFilter){ .mean_error_q8 = 2 << seq->format.depth };
            for (int place = 0; place < 3; place++) {
                memcpy(filter->weights_q16[place], own_q16[place], sizeof(own_q16[place]));
                filter->weights_q16[place][0] *= 1 + (place < 2);
                filter->weights_q16[place][NB_OWN_TAPS] = seq->rgb ? 56000 : 0;
            }
        }
    }
}

/** Differences train far faster than the levels themselves, which are much alike. Returns how many there are. */
static av_always_inline int gather_inputs(int inputs[PENTA_NB_LOSSLESS_TAPS], const Plane *plane, ptrdiff_t index)
{
    const int16_t *at = &plane->levels[0][index];
    int mean = (at[-1] + at[-STRIDE]) / 2, count = NB_OWN_TAPS;

    inputs[0] = mean;
    inputs[1] = at[-1] - at[-STRIDE];
    inputs[2] = at[-1 - STRIDE] - mean;
    inputs[3] = at[1 - STRIDE] - at[-STRIDE];
    inputs[4] = at[-2] - at[-1];
    inputs[5] = at[-2 * STRIDE] - at[-STRIDE];
    inputs[6] = at[-2 - STRIDE] - at[-1 - STRIDE];
    inputs[7] = at[-1 - 2 * STRIDE] - at[-1 - STRIDE];
    for (int i = 1; i <= plane->nb_earlier; i++, count += NB_EARLIER_TAPS) {
        at = &plane->levels[i][index];
        mean = (at[-1] + at[-STRIDE]) / 2;
        inputs[count] = at[0] - mean;
        inputs[count + 1] = at[-1] - at[-STRIDE];
        inputs[count + 2] = at[-1 - STRIDE] - mean;
        inputs[count + 3] = at[1 - STRIDE] - at[-STRIDE];
    }
    return count;
}

/** Normalised least mean squares. */
static av_always_inline void train(int32_t *weights_q16, const int *inputs, int count, int error_q4)
{
    int energy = ENERGY_FLOOR;

    for (int i = 0; i < count; i++)
        energy += inputs[i] * inputs[i];

    const int gain_q12 = (int)av_clip64((int64_t)error_q4 * (1 << (24 - LEARNING_LOG2)) / energy, -(1 << 17), 1 << 17);
    for (int i = 0; i < count; i++)
        weights_q16[i] = av_clip_intp2(weights_q16[i] + ((gain_q12 * inputs[i] + 2048) >> 12), WEIGHT_BITS);
}

/** A Rice code whose order, and the contexts of whose prefix, follow from the errors around. */
static av_always_inline int code_error(Plane *plane, ptrdiff_t index, int error)
{
    PentaCoder *coder = plane->coder;
    int16_t *at = &plane->errors[index];
    const int activity = 2 * (at[-1] + at[-STRIDE]) + at[-1 - STRIDE] + at[1 - STRIDE] + at[-2] + at[-2 * STRIDE] +
                         (plane->mean_error_q8 >> 6) + 2;
    const int octave = av_log2(activity), order = FFMAX(octave - 3, 0);
    const int half_octaves = 2 * (octave - 1) + (activity >> (octave - 1) & 1);
    const int class = FFMIN(half_octaves, PENTA_NB_ERROR_CLASSES - 2 + (half_octaves & 1));
    int folded = 2 * FFABS(error) - (error > 0);
    int prefix = penta_code_unary(coder, plane->context + class * PENTA_NB_ERROR_BINS, PENTA_NB_ERROR_BINS,
                                  folded >> order, MAX_PREFIX);

    if (prefix < MAX_PREFIX)
        folded = (prefix << order) + (order ? (int)ff_penta_code_bits(coder, av_zero_extend(folded, order), order) : 0);
    else
        folded = (prefix << order) + ff_penta_code_golomb(coder, folded - (prefix << order), order + 3);

    *at = (int16_t)FFMIN((folded + 1) >> 1, 2 * plane->limit);
    plane->mean_error_q8 += (256 * *at - plane->mean_error_q8) >> MEAN_ERROR_LOG2;
    return folded & 1 ? (folded + 1) >> 1 : -(folded >> 1);
}

static av_always_inline int code_predicted(Plane *plane, int32_t *weights_q16, ptrdiff_t index, int level)
{
    int inputs[PENTA_NB_LOSSLESS_TAPS], sum_q12 = 0;
    const int count = gather_inputs(inputs, plane, index);

    for (int i = 0; i < count; i++)
        sum_q12 += (weights_q16[i] >> 4) * inputs[i];

    /* The shorter code goes to the side on which the prediction's fraction lies. */
    const int predicted_q4 = av_clip(sum_q12 >> 8, -16 * plane->limit, 16 * plane->limit);
    const int predicted = (predicted_q4 + 8) >> 4, side = predicted_q4 < 16 * predicted ? -1 : 1;

    level = predicted + side * code_error(plane, index, side * (level - predicted));
    if (penta_coder_mode(plane->coder) != PENTA_CODER_COUNT)
        train(weights_q16, inputs, count, 16 * level - predicted_q4);
    return level;
}

static void pad(int16_t *padded, const int16_t *levels, int w, int h)
{
    memset(padded, 0, (MARGIN + h) * STRIDE * sizeof(*padded));
    for (ptrdiff_t y = 0; levels && y < h; y++)
        memcpy(padded + ORIGIN + y * STRIDE, levels + y * w, w * sizeof(*levels));
}

static int is_sparse(const int16_t *levels, int area, PentaExtent extent)
{
    int nb_zeros = extent.w * extent.h;

    for (int i = 0; i < area; i++)
        nb_zeros -= levels[i] != 0;
    return 16 * nb_zeros >= SPARSE_SIXTEENTHS * extent.w * extent.h;
}

static void code_plane(Plane *plane, PentaExtent extent, int sparse)
{
    const int16_t outside = (int16_t)((plane->mean_error_q8 + 128) >> 8);

    for (int i = 0; i < (MARGIN + extent.h) * STRIDE; i++)
        plane->errors[i] = outside;
    for (int y = 0; y < extent.h; y++) {
        for (int x = 0; x < extent.w; x++) {
            const ptrdiff_t index = ORIGIN + y * STRIDE + x;
            int level = plane->levels[0][index];

            level = sparse ? code_error(plane, index, level)
                           : code_predicted(plane, plane->filter->weights_q16[y ? 1 + !!x : 0], index, level);
            plane->coder->invalid |= FFABS(level) > plane->limit;
            plane->levels[0][index] = (int16_t)av_clip(level, -plane->limit, plane->limit);
        }
    }
}

void ff_penta_code_lossless(PentaCoder *coder, const PentaFormat *format, PentaLosslessState *state,
                            const PentaBlock *block, int16_t *const levels[PENTA_MAX_PLANES], int plane)
{
    const PentaRect rect = penta_plane_rect(format, block->rect, plane);
    const PentaExtent extent = penta_extent(format, block->rect, plane);
    const int reads = penta_coder_mode(coder) == PENTA_CODER_READ, w = penta_width(rect), h = penta_height(rect);
    const int sparse =
        penta_code_bin(coder, PENTA_CTX_SPARSE + !!plane, !reads && is_sparse(levels[plane], w * h, extent));
    Plane work;

    work.coder = coder;
    work.filter = &state->filters[block->mode == PENTA_BLOCK_INTRA][plane];
    work.context = PENTA_CTX_ERROR + (sparse ? 2 : !!plane) * PENTA_NB_ERROR_CLASSES * PENTA_NB_ERROR_BINS;
    work.limit = (1 << format->depth) - 1;
    work.nb_earlier = format->shift_x || format->shift_y ? plane == 2 : plane;
    work.mean_error_q8 = sparse ? 0 : work.filter->mean_error_q8;
    for (int i = 0; i <= work.nb_earlier; i++)
        pad(work.levels[i], reads && !i ? NULL : levels[plane - i], w, h);

    code_plane(&work, extent, sparse);
    if (!sparse && penta_coder_mode(coder) != PENTA_CODER_COUNT)
        work.filter->mean_error_q8 = work.mean_error_q8;
    for (ptrdiff_t y = 0; reads && y < h; y++)
        memcpy(levels[plane] + y * w, &work.levels[0][ORIGIN + y * STRIDE], w * sizeof(int16_t));
}
