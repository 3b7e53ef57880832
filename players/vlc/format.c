/*
 * Penta: pictures in VLC's terms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "players/vlc/format.h"

#include "libavutil/mastering_display_metadata.h"

#include "players/common/picture.h"

typedef struct Chroma {
    enum AVPixelFormat decoded, layout;
    vlc_fourcc_t fourcc;
} Chroma;

// clang-format off
#define SAME(format, fourcc) { AV_PIX_FMT_##format, AV_PIX_FMT_##format, fourcc }
#define WIDER(format, layout, fourcc) { AV_PIX_FMT_##format, AV_PIX_FMT_##layout, fourcc }
#define NATIVE(name) AV_NE(VLC_CODEC_##name##B, VLC_CODEC_##name##L)

/* Grey gets neutral chroma, since VLC's own grey formats know no limited range. */
static const Chroma chromas[] = {
    SAME(YUV420P, VLC_CODEC_I420), SAME(YUV420P10, NATIVE(I420_10)), SAME(YUV420P12, NATIVE(I420_12)),
    SAME(YUV422P, VLC_CODEC_I422), SAME(YUV422P10, NATIVE(I422_10)), SAME(YUV422P12, NATIVE(I422_12)),
    SAME(YUV444P, VLC_CODEC_I444), SAME(YUV444P10, NATIVE(I444_10)), SAME(YUV444P12, NATIVE(I444_12)),
    SAME(GBRP,       VLC_CODEC_GBR_PLANAR),
    SAME(GBRP10,     NATIVE(GBR_PLANAR_10)),
    SAME(YUVA420P,   VLC_CODEC_YUV420A),
    SAME(YUVA422P,   VLC_CODEC_YUV422A),
    SAME(YUVA444P,   VLC_CODEC_YUVA),
    SAME(YUVA444P10, NATIVE(YUVA_444_10)),
    SAME(YUVA444P12, NATIVE(YUVA_444_12)),
    WIDER(GRAY8,      YUV420P,    VLC_CODEC_I420),
    WIDER(GRAY10,     YUV420P10,  NATIVE(I420_10)),
    WIDER(GRAY12,     YUV420P12,  NATIVE(I420_12)),
    WIDER(GBRP12,     GBRP16,     NATIVE(GBR_PLANAR_16)),
    WIDER(YUVA420P10, YUVA444P10, NATIVE(YUVA_444_10)),
    WIDER(YUVA422P10, YUVA444P10, NATIVE(YUVA_444_10)),
    WIDER(YUVA422P12, YUVA444P12, NATIVE(YUVA_444_12)),
    WIDER(GBRAP,      RGBA,       VLC_CODEC_RGBA),
    WIDER(GBRAP10,    RGBA64,     VLC_CODEC_RGBA64),
    WIDER(GBRAP12,    RGBA64,     VLC_CODEC_RGBA64),
};
// clang-format on

/* In these four, 0 is unknown. */
static const uint8_t primaries[AVCOL_PRI_NB] = {
    [AVCOL_PRI_BT709] = COLOR_PRIMARIES_BT709,         [AVCOL_PRI_BT470M] = COLOR_PRIMARIES_BT470_M,
    [AVCOL_PRI_BT470BG] = COLOR_PRIMARIES_BT470_BG,    [AVCOL_PRI_SMPTE170M] = COLOR_PRIMARIES_SMTPE_170,
    [AVCOL_PRI_SMPTE240M] = COLOR_PRIMARIES_SMTPE_240, [AVCOL_PRI_BT2020] = COLOR_PRIMARIES_BT2020,
    [AVCOL_PRI_SMPTE431] = COLOR_PRIMARIES_DCI_P3,     [AVCOL_PRI_SMPTE432] = COLOR_PRIMARIES_DCI_P3,
};

static const uint8_t transfers[AVCOL_TRC_NB] = {
    [AVCOL_TRC_BT709] = TRANSFER_FUNC_BT709,         [AVCOL_TRC_GAMMA22] = TRANSFER_FUNC_BT470_M,
    [AVCOL_TRC_GAMMA28] = TRANSFER_FUNC_BT470_BG,    [AVCOL_TRC_SMPTE170M] = TRANSFER_FUNC_SMPTE_170,
    [AVCOL_TRC_SMPTE240M] = TRANSFER_FUNC_SMPTE_240, [AVCOL_TRC_LINEAR] = TRANSFER_FUNC_LINEAR,
    [AVCOL_TRC_IEC61966_2_1] = TRANSFER_FUNC_SRGB,   [AVCOL_TRC_BT2020_10] = TRANSFER_FUNC_BT2020,
    [AVCOL_TRC_BT2020_12] = TRANSFER_FUNC_BT2020,    [AVCOL_TRC_SMPTE2084] = TRANSFER_FUNC_SMPTE_ST2084,
    [AVCOL_TRC_ARIB_STD_B67] = TRANSFER_FUNC_HLG,
};

static const uint8_t matrices[AVCOL_SPC_NB] = {
    [AVCOL_SPC_BT709] = COLOR_SPACE_BT709,         [AVCOL_SPC_BT470BG] = COLOR_SPACE_BT601,
    [AVCOL_SPC_SMPTE170M] = COLOR_SPACE_SMPTE_170, [AVCOL_SPC_SMPTE240M] = COLOR_SPACE_SMPTE_240,
    [AVCOL_SPC_BT2020_NCL] = COLOR_SPACE_BT2020,   [AVCOL_SPC_BT2020_CL] = COLOR_SPACE_BT2020,
};

static const uint8_t chroma_locations[AVCHROMA_LOC_NB] = {
    [AVCHROMA_LOC_LEFT] = CHROMA_LOCATION_LEFT,
    [AVCHROMA_LOC_CENTER] = CHROMA_LOCATION_CENTER,
    [AVCHROMA_LOC_TOPLEFT] = CHROMA_LOCATION_TOP_LEFT,
    [AVCHROMA_LOC_TOP] = CHROMA_LOCATION_TOP_CENTER,
    [AVCHROMA_LOC_BOTTOMLEFT] = CHROMA_LOCATION_BOTTOM_LEFT,
    [AVCHROMA_LOC_BOTTOM] = CHROMA_LOCATION_BOTTOM_CENTER,
};

static int translate(const uint8_t *table, size_t size, size_t value, int fallback)
{
    return value < size && table[value] ? table[value] : fallback;
}

static void describe_colour(video_format_t *format, const AVFrame *frame)
{
    format->primaries = translate(primaries, sizeof(primaries), frame->color_primaries, format->primaries);
    format->transfer = translate(transfers, sizeof(transfers), frame->color_trc, format->transfer);
    format->space = translate(matrices, sizeof(matrices), frame->colorspace, format->space);
    format->chroma_location =
        translate(chroma_locations, sizeof(chroma_locations), frame->chroma_location, format->chroma_location);
    if (frame->color_range != AVCOL_RANGE_UNSPECIFIED)
        format->b_color_range_full = frame->color_range == AVCOL_RANGE_JPEG;
}

static void describe_hdr(video_format_t *format, const AVFrame *frame)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    PlayerDisplay display;

    if (player_mastering_display(&display, frame)) {
        /* VLC's order is green, blue, red. */
        for (int i = 0; i < 3; i++)
            memcpy(&format->mastering.primaries[2 * i], display.primaries[(i + 1) % 3], sizeof(display.primaries[0]));
        memcpy(format->mastering.white_point, display.white_point, sizeof(display.white_point));
        format->mastering.min_luminance = display.min_luminance;
        format->mastering.max_luminance = display.max_luminance;
    }
    if (side) {
        const AVContentLightMetadata *light = (const AVContentLightMetadata *)side->data;

        format->lighting.MaxCLL = light->MaxCLL;
        format->lighting.MaxFALL = light->MaxFALL;
    }
}

/* VLC's converters take the range from the chroma alone. */
static vlc_fourcc_t full_range_chroma(vlc_fourcc_t chroma)
{
    switch (chroma) {
    case VLC_CODEC_I420:
        return VLC_CODEC_J420;
    case VLC_CODEC_I422:
        return VLC_CODEC_J422;
    case VLC_CODEC_I444:
        return VLC_CODEC_J444;
    default:
        return chroma;
    }
}

static const Chroma *find_chroma(enum AVPixelFormat decoded)
{
    for (size_t i = 0; i < ARRAY_SIZE(chromas); i++) {
        if (chromas[i].decoded == decoded)
            return &chromas[i];
    }
    return NULL;
}

enum AVPixelFormat penta_vlc_describe(video_format_t *format, const AVFrame *frame, AVRational rate,
                                      const video_format_t *container)
{
    const AVRational aspect = player_aspect_ratio(frame, (AVRational){ container->i_sar_num, container->i_sar_den });
    const Chroma *chroma = find_chroma(frame->format);

    if (!chroma)
        return AV_PIX_FMT_NONE;
    *format = *container;
    format->p_palette = NULL;
    describe_colour(format, frame);
    describe_hdr(format, frame);
    /* VLC rounds the size of chroma planes down. */
    video_format_Setup(format, format->b_color_range_full ? full_range_chroma(chroma->fourcc) : chroma->fourcc,
                       FFALIGN(frame->width, 2), FFALIGN(frame->height, 2), frame->width, frame->height, aspect.num,
                       aspect.den);
    if ((!format->i_frame_rate || !format->i_frame_rate_base) && rate.num > 0 && rate.den > 0) {
        format->i_frame_rate = rate.num;
        format->i_frame_rate_base = rate.den;
    }
    return chroma->layout;
}
