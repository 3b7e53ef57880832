/*
 * Penta: cross-component prediction by least squares (CCCM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/tools/cross_regression.h"

#define THICKNESS 4
#define MARGIN    (THICKNESS + 1)
#define STRIDE    (PENTA_MAX_TX_SIZE + 16)

#define NB_ROWS (PENTA_NB_FEATURES + 2)

/** The position features change by 1 << POSITION_LOG2 across a block. */
#define POSITION_LOG2 6

/** Added to the diagonal of the normal equations, so that a feature that hardly varies gets no weight. */
#define LEVEL_RIDGE    1024
#define DETAIL_RIDGE   16384
#define KINK_RIDGE     16384
#define POSITION_RIDGE 32768

#define FACTOR_SHIFT 20

/** In target samples from the block's top left. */
typedef struct Area {
    int x, y, w, h;
} Area;

typedef struct Regression {
    const PentaCrossDSP *dsp;
    const PentaCrossBlock *block;
    int mean; ///< of the source in the lines
    DECLARE_ALIGNED(32, PentaFeatureRow, rows)[NB_ROWS];
    PentaSample source[MARGIN + PENTA_MAX_TX_SIZE + 1][STRIDE]; ///< down-filtered, at the features' depth
} Regression;

static PentaSample *source_at(Regression *regression, int x, int y)
{
    return &regression->source[MARGIN + y][MARGIN + x];
}

/** Rows are multiples of four samples, which makes one move of each four. */
static void copy_rows(void *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, Area area)
{
    for (int x = 0; x < area.w; x += 4)
        for (int y = 0; y < area.h; y++)
            memcpy((PentaSample *)dst + y * dst_stride + x, src + y * src_stride + x, 4 * sizeof(*src));
}

static void pad_area(Regression *regression, Area area, const PentaSample *packed)
{
    PentaSample *dst = source_at(regression, area.x, area.y);
    const Area row = { .w = area.w, .h = 1 };

    copy_rows(source_at(regression, area.x, area.y - 1), 0, packed, 0, row);
    for (int y = 0; y < area.h; y++, dst += STRIDE, packed += area.w) {
        dst[-1] = packed[0];
        dst[area.w] = packed[area.w - 1];
    }
    copy_rows(dst, 0, packed - area.w, 0, row);
}

/** Lay out the lines and, last of the areas, the block. Each repeats its edges except where another adjoins it. */
static void load_source(Regression *regression, const Area *areas, int nb_lines, const PentaSample *down_filtered)
{
    const PentaCrossBlock *block = regression->block;
    const int shift = penta_feature_shift(block->depth);
    PentaSample lines[PENTA_MAX_FEATURE_SAMPLES];
    const PentaSample *packed[4];
    int count = 0, sum = 0;

    for (int i = 0; i < nb_lines; i++) {
        const Area area = areas[i];
        const PentaSample *src = block->source + area.y * (block->source_stride << block->shift_y) +
                                 (ptrdiff_t)area.x * (1 << block->shift_x);

        regression->dsp->down_filter[block->shift_x](lines + count, src, block->source_stride, area.w, area.h,
                                                     block->shift_y, area.y < 0 && block->corner);
        packed[i] = lines + count;
        count += area.w * area.h;
    }
    packed[nb_lines] = down_filtered;
    for (int i = 0; i < count; i++)
        sum += lines[i];
    regression->mean = sum / FFMAX(count, 1) >> shift;

    /* The shift below also passes over cells that no area covers. */
    if (shift)
        memset(regression->source, 0, (MARGIN + areas[nb_lines].h + 1) * sizeof(regression->source[0]));
    for (int i = 0; i <= nb_lines; i++)
        pad_area(regression, areas[i], packed[i]);
    for (int i = 0; i <= nb_lines; i++)
        copy_rows(source_at(regression, areas[i].x, areas[i].y), STRIDE, packed[i], areas[i].w, areas[i]);
    for (int y = 0; shift && y <= MARGIN + areas[nb_lines].h; y++)
        for (int x = 0; x < areas[nb_lines].w + 2 * MARGIN; x++)
            regression->source[y][x] >>= shift;
}

static void take_features(Regression *regression, int first, Area area)
{
    const int step_x = 1 << POSITION_LOG2 >> regression->block->log2w;
    const int step_y = 1 << POSITION_LOG2 >> regression->block->log2h;
    const PentaFeatureArea features = { source_at(regression, area.x, area.y),
                                        STRIDE,
                                        area.w,
                                        area.h,
                                        regression->mean,
                                        area.x * step_x,
                                        area.y * step_y,
                                        step_x,
                                        step_y };

    regression->dsp->features(regression->rows, first, &features);
}

/**
 * Gaussian elimination; equations[j][k] is the sum of row j times feature k, and only j >= k is used. The limits are
 * met only where rounding has ruined the result anyway, and keep every product within 64 bits.
 */
static void solve(int16_t taps[2][PENTA_NB_FEATURES], int32_t equations[NB_ROWS][PENTA_NB_FEATURES])
{
    int32_t factors[NB_ROWS][PENTA_NB_FEATURES];

    for (int k = 0; k < PENTA_NB_FEATURES; k++) {
        const int pivot = FFMAX(equations[k][k], 1);

        for (int j = k + 1; j < NB_ROWS; j++) {
            const int64_t factor =
                av_clip64(equations[j][k] * (INT64_C(1) << FACTOR_SHIFT) / pivot, -(1 << 28), 1 << 28);

            factors[j][k] = (int32_t)factor;
            for (int i = k + 1; i <= FFMIN(j, PENTA_NB_FEATURES - 1); i++)
                equations[j][i] = av_clipl_int32(equations[j][i] - (factor * equations[i][k] >> FACTOR_SHIFT));
        }
    }
    for (int plane = 0; plane < 2; plane++) {
        for (int k = PENTA_NB_FEATURES - 1; k >= 0; k--) {
            int64_t sum =
                factors[PENTA_NB_FEATURES + plane][k] * (INT64_C(1) << PENTA_TAP_SHIFT) + (1 << (FACTOR_SHIFT - 1));

            for (int j = k + 1; j < PENTA_NB_FEATURES; j++)
                sum -= (int64_t)factors[j][k] * taps[plane][j];
            taps[plane][k] = av_clip_int16((int)(sum >> FACTOR_SHIFT));
        }
    }
}

static void fit(Regression *regression, int16_t taps[2][PENTA_NB_FEATURES], int count)
{
    static const uint32_t ridges[PENTA_NB_FEATURES] = {
        0, LEVEL_RIDGE, KINK_RIDGE, DETAIL_RIDGE, DETAIL_RIDGE, DETAIL_RIDGE, POSITION_RIDGE, POSITION_RIDGE
    };
    int32_t equations[NB_ROWS][PENTA_NB_FEATURES];

    for (int j = 0; j < NB_ROWS; j++)
        regression->dsp->correlate(equations[j], regression->rows, regression->rows[j], count);
    for (int k = 0; k < PENTA_NB_FEATURES; k++)
        equations[k][k] += (int32_t)ridges[k];
    solve(taps, equations);
}

void ff_penta_cross_regress(const PentaCrossDSP *dsp, PentaSample *const dst[2], const PentaSample *down_filtered,
                            const PentaCrossBlock *block, const PentaSample *const targets[2], ptrdiff_t target_stride)
{
    const int w = 1 << block->log2w, h = 1 << block->log2h, shift = penta_feature_shift(block->depth);
    Regression regression;
    Area areas[4];
    int16_t taps[2][PENTA_NB_FEATURES];
    int bases[2], nb_lines = 0, count = 0;

    /* A line that is cut short keeps a length that is a power of two. */
    if (block->top)
        areas[nb_lines++] = (Area){ 0, -THICKNESS, FFMIN(1 << av_log2(block->top), w), THICKNESS };
    if (block->left)
        areas[nb_lines++] = (Area){ -THICKNESS, 0, THICKNESS, FFMIN(1 << av_log2(block->left), h) };
    if (block->right)
        areas[nb_lines++] = (Area){ w, 0, THICKNESS, FFMIN(1 << av_log2(block->right), h) };
    areas[nb_lines] = (Area){ 0, 0, w, h };
    regression.dsp = dsp;
    regression.block = block;
    load_source(&regression, areas, nb_lines, down_filtered);

    for (const Area *area = areas; area < areas + nb_lines; area++) {
        take_features(&regression, count, *area);
        for (int plane = 0; plane < 2; plane++)
            copy_rows(regression.rows[PENTA_NB_FEATURES + plane] + count, area->w,
                      targets[plane] + area->y * target_stride + area->x, target_stride, *area);
        count += area->w * area->h;
    }
    for (int plane = 0; plane < 2; plane++) {
        int16_t *row = regression.rows[PENTA_NB_FEATURES + plane];

        bases[plane] = count ? row[0] : 1 << (block->depth - 1);
        for (int i = 0; i < count; i++)
            row[i] = (int16_t)((row[i] >> shift) - (bases[plane] >> shift));
    }
    fit(&regression, taps, count);

    const int rows = FFMIN(h, 256 / w);
    for (ptrdiff_t y = 0; y < h; y += rows) {
        take_features(&regression, 0, (Area){ 0, (int)y, w, rows });
        for (int plane = 0; plane < 2; plane++)
            dsp->combine(dst[plane] + y * w, regression.rows, w * rows, taps[plane], bases[plane], block->depth);
    }
}
