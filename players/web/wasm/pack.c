/*
 * Penta in a browser: pictures in the layouts that a VideoFrame takes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>
#include <string.h>

#include "libavutil/common.h"
#include "libavutil/csp.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "players/web/wasm/pack.h"

#define ALPHA_PLANE 3
#define GAIN_BITS   20
#define GAIN_HALF   (1 << (GAIN_BITS - 1))

/** Each of red, green and blue is a weighted sum of the three planes, less their offsets. */
typedef struct Conversion {
    int offset[3];
    int gain[3][3];
    int alpha_gain;
} Conversion;

static const uint8_t *row_of(const AVFrame *frame, int plane, int y)
{
    return frame->data[plane] + y * (ptrdiff_t)frame->linesize[plane];
}

static uint8_t *reserve(PackBuffer *buffer, size_t size)
{
    av_fast_malloc(&buffer->data, &buffer->size, size);
    return buffer->data;
}

static void narrow_row(uint8_t *restrict dst, const uint16_t *restrict src, int width, int shift)
{
    for (int x = 0; x < width; x++)
        dst[x] = FFMIN((src[x] + (1 << (shift - 1))) >> shift, UINT8_MAX);
}

static void fill_neutral(uint8_t *dst, int count, int depth)
{
    if (depth == 8) {
        memset(dst, 128, count);
        return;
    }
    for (int i = 0; i < count; i++)
        ((uint16_t *)dst)[i] = 1 << (depth - 1);
}

uint8_t *pack_planes(PackBuffer *buffer, const AVFrame *frame, int depth)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    const int bytes = depth > 8 ? 2 : 1;
    uint8_t *dst = reserve(buffer, (size_t)frame->width * frame->height * FFMAX(desc->nb_components, 3) * bytes);

    if (!dst)
        return NULL;
    for (int p = 0; p < desc->nb_components; p++) {
        const int chroma = p && p != ALPHA_PLANE;
        const int width = AV_CEIL_RSHIFT(frame->width, chroma ? desc->log2_chroma_w : 0);
        const int height = AV_CEIL_RSHIFT(frame->height, chroma ? desc->log2_chroma_h : 0);

        for (int y = 0; y < height; y++, dst += width * bytes) {
            if (depth == desc->comp[0].depth)
                memcpy(dst, row_of(frame, p, y), width * bytes);
            else
                narrow_row(dst, (const uint16_t *)row_of(frame, p, y), width, desc->comp[0].depth - depth);
        }
    }
    if (desc->nb_components == 1)
        fill_neutral(dst, 2 * AV_CEIL_RSHIFT(frame->width, 1) * AV_CEIL_RSHIFT(frame->height, 1), depth);
    return buffer->data;
}

/** The weights for samples scaled to [0, 1], or to [-0.5, 0.5] if they are differences. */
static void choose_weights(double weights[3][3], enum AVColorSpace matrix)
{
    static const double gbr[3][3] = { { 0, 0, 1 }, { 1, 0, 0 }, { 0, 1, 0 } };
    static const double ycgco[3][3] = { { 1, -1, 1 }, { 1, 1, 0 }, { 1, -1, -1 } };
    const AVLumaCoefficients *luma = av_csp_luma_coeffs_from_avcsp(matrix);

    if (matrix == AVCOL_SPC_RGB || matrix == AVCOL_SPC_YCGCO) {
        memcpy(weights, matrix == AVCOL_SPC_RGB ? gbr : ycgco, sizeof(gbr));
        return;
    }
    if (!luma)
        luma = av_csp_luma_coeffs_from_avcsp(AVCOL_SPC_BT709);

    const double r = av_q2d(luma->cr), g = av_q2d(luma->cg), b = av_q2d(luma->cb);
    const double ycbcr[3][3] = {
        { 1, 0, 2 * (1 - r) },
        { 1, -2 * (1 - b) * b / g, -2 * (1 - r) * r / g },
        { 1, 2 * (1 - b), 0 },
    };
    memcpy(weights, ycbcr, sizeof(ycbcr));
}

static Conversion make_conversion(enum AVColorSpace matrix, int full_range, int depth)
{
    Conversion conversion = { .alpha_gain = (UINT8_MAX << GAIN_BITS) / ((1 << depth) - 1) };
    double weights[3][3];

    choose_weights(weights, matrix);
    for (int p = 0; p < 3; p++) {
        const int difference = p && matrix != AVCOL_SPC_RGB;
        const int span = full_range ? (1 << depth) - 1 : (difference ? 224 : 219) << (depth - 8);

        conversion.offset[p] = (difference ? 128 : full_range ? 0 : 16) << (depth - 8);
        for (int c = 0; c < 3; c++)
            conversion.gain[c][p] = lrint(weights[c][p] * (UINT8_MAX << GAIN_BITS) / span);
    }
    return conversion;
}

/** One row of a plane at the picture's full width, or a constant if the format has no such plane. */
static void load_row(int *restrict dst, const AVFrame *frame, const AVPixFmtDescriptor *desc, int plane, int y)
{
    const int depth = desc->comp[0].depth, width = frame->width;
    const int chroma = plane && plane != ALPHA_PLANE;
    const int shift_x = chroma ? desc->log2_chroma_w : 0;

    if (plane >= desc->nb_components) {
        for (int x = 0; x < width; x++)
            dst[x] = chroma ? 1 << (depth - 1) : (1 << depth) - 1;
        return;
    }

    const uint8_t *src = row_of(frame, plane, chroma ? y >> desc->log2_chroma_h : y);
    for (int x = 0; x < width; x++)
        dst[x] = depth > 8 ? ((const uint16_t *)src)[x >> shift_x] : src[x >> shift_x];
}

static void convert_row(uint32_t *restrict dst, const int *restrict planes, int width, Conversion conversion)
{
    for (int x = 0; x < width; x++) {
        uint32_t pixel = (uint32_t)((planes[ALPHA_PLANE * width + x] * conversion.alpha_gain + GAIN_HALF) >> GAIN_BITS)
                         << 24;

        for (int c = 0; c < 3; c++) {
            int sum = GAIN_HALF;

            for (int p = 0; p < 3; p++)
                sum += conversion.gain[c][p] * (planes[p * width + x] - conversion.offset[p]);
            pixel |= FFMIN(FFMAX(sum >> GAIN_BITS, 0), UINT8_MAX) << (8 * c);
        }
        dst[x] = pixel;
    }
}

uint8_t *pack_rgba(PackBuffer *buffer, const AVFrame *frame, enum AVColorSpace matrix, int full_range)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    const int depth = desc->comp[0].depth, width = frame->width;
    const Conversion conversion = make_conversion(matrix, full_range, depth);
    /* After the picture there is room for one row of each plane. */
    uint32_t *pixels = (uint32_t *)reserve(buffer, sizeof(*pixels) * width * (frame->height + 4));

    if (!pixels)
        return NULL;

    int *planes = (int *)pixels + width * frame->height;
    for (int y = 0; y < frame->height; y++) {
        for (int p = 0; p < 4; p++)
            load_row(planes + p * width, frame, desc, p, y);
        convert_row(pixels + y * width, planes, width, conversion);
    }
    return buffer->data;
}
