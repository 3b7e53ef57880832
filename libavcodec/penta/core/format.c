/*
 * Penta: between FFmpeg's description of video and the codec's own
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavutil/crc.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/core/format.h"

#define DEPTH_OF_8_BIT_VIDEO 10

/* A yuvj format comes after its plain twin, which a search by layout therefore finds first. */
const enum AVPixelFormat ff_penta_pix_fmts[] = {
    AV_PIX_FMT_YUV420P,   AV_PIX_FMT_YUV420P10,  AV_PIX_FMT_YUV420P12,  AV_PIX_FMT_YUV422P,    AV_PIX_FMT_YUV422P10,
    AV_PIX_FMT_YUV422P12, AV_PIX_FMT_YUV444P,    AV_PIX_FMT_YUV444P10,  AV_PIX_FMT_YUV444P12,  AV_PIX_FMT_GRAY8,
    AV_PIX_FMT_GRAY10,    AV_PIX_FMT_GRAY12,     AV_PIX_FMT_GBRP,       AV_PIX_FMT_GBRP10,     AV_PIX_FMT_GBRP12,
    AV_PIX_FMT_YUVA420P,  AV_PIX_FMT_YUVA420P10, AV_PIX_FMT_YUVA422P,   AV_PIX_FMT_YUVA422P10, AV_PIX_FMT_YUVA422P12,
    AV_PIX_FMT_YUVA444P,  AV_PIX_FMT_YUVA444P10, AV_PIX_FMT_YUVA444P12, AV_PIX_FMT_GBRAP,      AV_PIX_FMT_GBRAP10,
    AV_PIX_FMT_GBRAP12,   AV_PIX_FMT_YUVJ420P,   AV_PIX_FMT_YUVJ422P,   AV_PIX_FMT_YUVJ444P,   AV_PIX_FMT_NONE,
};

enum PentaProfile ff_penta_sequence_profile(const PentaSequence *seq)
{
    if (seq->source_depth > 10)
        return PENTA_PROFILE_HIGH_12;
    return seq->nb_planes == 1 || seq->shift_y ? PENTA_PROFILE_MAIN : PENTA_PROFILE_HIGH;
}

enum AVPictureType ff_penta_av_picture_type(enum PentaPictureType type)
{
    static const enum AVPictureType types[] = {
        [PENTA_PICTURE_I] = AV_PICTURE_TYPE_I,
        [PENTA_PICTURE_P] = AV_PICTURE_TYPE_P,
        [PENTA_PICTURE_B] = AV_PICTURE_TYPE_B,
    };
    return types[type];
}

static void set_layout(PentaSequence *seq, enum AVPixelFormat pix_fmt)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(pix_fmt);

    seq->source_depth = desc->comp[0].depth;
    seq->has_alpha = !!(desc->flags & AV_PIX_FMT_FLAG_ALPHA);
    seq->nb_planes = desc->nb_components - seq->has_alpha;
    seq->shift_x = desc->log2_chroma_w;
    seq->shift_y = desc->log2_chroma_h;
    seq->rgb = !!(desc->flags & AV_PIX_FMT_FLAG_RGB);
}

enum AVPixelFormat ff_penta_sequence_pix_fmt(const PentaSequence *seq)
{
    for (const enum AVPixelFormat *pix_fmt = ff_penta_pix_fmts; *pix_fmt != AV_PIX_FMT_NONE; pix_fmt++) {
        PentaSequence other;

        set_layout(&other, *pix_fmt);
        if (other.source_depth == seq->source_depth && other.nb_planes == seq->nb_planes &&
            other.shift_x == seq->shift_x && other.shift_y == seq->shift_y && other.rgb == seq->rgb &&
            other.has_alpha == seq->has_alpha)
            return *pix_fmt;
    }
    return AV_PIX_FMT_NONE;
}

void ff_penta_sequence_derive(PentaSequence *seq)
{
    seq->format = (PentaFormat){
        .width = FFALIGN(seq->width, 8),
        .height = FFALIGN(seq->height, 8),
        .depth = seq->source_depth == 8 && !seq->lossless ? DEPTH_OF_8_BIT_VIDEO : seq->source_depth,
        .nb_planes = seq->nb_planes,
        .shift_x = seq->shift_x,
        .shift_y = seq->shift_y,
    };
}

PentaSequence ff_penta_alpha_sequence(const PentaSequence *seq)
{
    PentaSequence alpha = *seq;

    alpha.nb_planes = 1;
    alpha.shift_x = alpha.shift_y = alpha.rgb = alpha.has_alpha = alpha.premultiplied = 0;
    ff_penta_sequence_derive(&alpha);
    return alpha;
}

#if CONFIG_PENTA_ENCODER
static AVRational reduced_or_unknown(AVRational ratio)
{
    AVRational reduced = { 0, 1 };

    if (ratio.num > 0 && ratio.den > 0)
        av_reduce(&reduced.num, &reduced.den, ratio.num, ratio.den, INT_MAX);
    return reduced;
}

int ff_penta_sequence_from_context(PentaSequence *seq, AVCodecContext *avctx)
{
    const enum AVPixelFormat *pix_fmt = ff_penta_pix_fmts;

    while (*pix_fmt != AV_PIX_FMT_NONE && *pix_fmt != avctx->pix_fmt)
        pix_fmt++;
    if (*pix_fmt == AV_PIX_FMT_NONE) {
        const char *name = av_get_pix_fmt_name(avctx->pix_fmt);
        av_log(avctx, AV_LOG_ERROR, "The pixel format %s is not supported\n", name ? name : "none");
        return AVERROR(EINVAL);
    }
    if (FFMIN(avctx->width, avctx->height) < 1 || FFMAX(avctx->width, avctx->height) > PENTA_MAX_DIMENSION) {
        av_log(avctx, AV_LOG_ERROR, "The size %dx%d is not supported: a side is 1 to %d samples\n", avctx->width,
               avctx->height, PENTA_MAX_DIMENSION);
        return AVERROR(EINVAL);
    }

    set_layout(seq, *pix_fmt);
    const int is_yuvj = ff_penta_sequence_pix_fmt(seq) != *pix_fmt;
    seq->width = avctx->width;
    seq->height = avctx->height;
    seq->range = is_yuvj ? AVCOL_RANGE_JPEG : avctx->color_range;
    seq->primaries = avctx->color_primaries;
    seq->transfer = avctx->color_trc;
    seq->matrix = seq->rgb ? AVCOL_SPC_RGB : avctx->colorspace;
    seq->chroma_location = avctx->chroma_sample_location;
    seq->field_order = avctx->field_order;
    seq->aspect_ratio = reduced_or_unknown(avctx->sample_aspect_ratio);
    seq->frame_rate = reduced_or_unknown(avctx->framerate);
    seq->premultiplied = seq->has_alpha && PENTA_IS_PREMULTIPLIED(avctx);
    ff_penta_sequence_derive(seq);
    return 0;
}
#endif

static void export_row(uint8_t *restrict dst, const PentaSample *restrict src, int count, const PentaSequence *seq,
                       PentaNarrowFunc narrow)
{
    if (seq->source_depth > 8) {
        memcpy(dst, src, count * sizeof(*src));
    } else if (seq->format.depth > 8) {
        narrow(dst, src, count);
    } else {
        for (int x = 0; x < count; x++)
            dst[x] = (uint8_t)src[x];
    }
}

void ff_penta_export_rows(AVFrame *dst, const PentaSequence *seq, const PentaPicture *picture, int start, int end,
                          PentaNarrowFunc narrow)
{
    for (int p = 0; p < seq->nb_planes; p++) {
        const int sy = penta_shift_y(&seq->format, p);
        const int width = AV_CEIL_RSHIFT(seq->width, penta_shift_x(&seq->format, p));
        const int bottom = AV_CEIL_RSHIFT(FFMIN(end, seq->height), sy);

        for (int y = start >> sy; y < bottom; y++)
            export_row(dst->data[p] + (ptrdiff_t)y * dst->linesize[p], penta_sample_at(&picture->planes[p], 0, y),
                       width, seq, narrow);
    }
}

void ff_penta_export_alpha(AVFrame *dst, const PentaSequence *seq, const PentaPicture *picture, PentaNarrowFunc narrow)
{
    AVFrame grey = { .data = { dst->data[PENTA_ALPHA_PLANE] }, .linesize = { dst->linesize[PENTA_ALPHA_PLANE] } };

    ff_penta_export_rows(&grey, seq, picture, 0, seq->height, narrow);
}

uint32_t ff_penta_picture_checksum(const PentaPicture *picture)
{
    const AVCRC *table = av_crc_get_table(AV_CRC_32_IEEE_LE);
    uint32_t crc = UINT32_MAX;
    uint8_t bytes[2 * PENTA_CTU_SIZE];

    for (int p = 0; p < picture->format.nb_planes; p++) {
        const PentaPlane *plane = &picture->planes[p];

        for (int y = 0; y < plane->height; y++) {
            for (int x = 0; x < plane->width; x += PENTA_CTU_SIZE) {
                const PentaSample *src = penta_sample_at(plane, x, y);
                const int count = FFMIN(plane->width - x, PENTA_CTU_SIZE);

                for (int i = 0; i < count; i++)
                    AV_WL16(bytes + 2 * i, src[i]);
                crc = av_crc(table, crc, bytes, 2 * count);
            }
        }
    }
    return ~crc;
}
