/*
 * Penta: pictures in GStreamer's terms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mastering_display_metadata.h"

#include "players/common/picture.h"
#include "players/gstreamer/caps.h"

typedef struct Format {
    enum AVPixelFormat decoded, layout;
    const char *name;
} Format;

// clang-format off
#define SAME(format, name) { AV_PIX_FMT_##format, AV_PIX_FMT_##format, name }
#define WIDER(format, layout, name) { AV_PIX_FMT_##format, AV_PIX_FMT_##layout, name }
#define NATIVE(name) AV_NE(name "BE", name "LE")

/* The first row whose name this GStreamer knows is used: 1.24 added some of those with alpha. */
static const Format formats[] = {
    SAME(YUV420P,  "I420"), SAME(YUV420P10,  NATIVE("I420_10")), SAME(YUV420P12,  NATIVE("I420_12")),
    SAME(YUV422P,  "Y42B"), SAME(YUV422P10,  NATIVE("I422_10")), SAME(YUV422P12,  NATIVE("I422_12")),
    SAME(YUV444P,  "Y444"), SAME(YUV444P10,  NATIVE("Y444_10")), SAME(YUV444P12,  NATIVE("Y444_12")),
    SAME(GBRP,     "GBR"),  SAME(GBRP10,     NATIVE("GBR_10")),  SAME(GBRP12,     NATIVE("GBR_12")),
    SAME(YUVA420P, "A420"), SAME(YUVA420P10, NATIVE("A420_10")),
    SAME(YUVA422P, "A422"), SAME(YUVA422P10, NATIVE("A422_10")), SAME(YUVA422P12, NATIVE("A422_12")),
    SAME(YUVA444P, "A444"), SAME(YUVA444P10, NATIVE("A444_10")), SAME(YUVA444P12, NATIVE("A444_12")),
    SAME(GBRAP,    "GBRA"), SAME(GBRAP10,    NATIVE("GBRA_10")), SAME(GBRAP12,    NATIVE("GBRA_12")),
    SAME(GRAY8,    "GRAY8"),
    WIDER(GRAY10,     GRAY16,     NATIVE("GRAY16_")),
    WIDER(GRAY12,     GRAY16,     NATIVE("GRAY16_")),
    WIDER(YUVA422P,   YUVA422P10, NATIVE("A422_10")),
    WIDER(YUVA444P,   YUVA444P10, NATIVE("A444_10")),
    WIDER(YUVA422P12, AYUV64,     "AYUV64"),
    WIDER(YUVA444P12, AYUV64,     "AYUV64"),
};
// clang-format on

static const Format *find_format(enum AVPixelFormat decoded)
{
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (formats[i].decoded == decoded && gst_video_format_from_string(formats[i].name) != GST_VIDEO_FORMAT_UNKNOWN)
            return &formats[i];
    }
    return NULL;
}

GstCaps *gst_penta_source_caps(void)
{
    GstCaps *caps = gst_caps_new_empty();

    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        const GstVideoFormat format = gst_video_format_from_string(formats[i].name);

        if (find_format(formats[i].decoded) == &formats[i])
            caps = gst_caps_merge(caps, gst_video_make_raw_caps(&format, 1));
    }
    return gst_caps_simplify(caps);
}

/* In each of GStreamer's colour enumerations, 0 is unknown. */
static int first_known(int stream, int container, int fallback)
{
    return stream ? stream : container ? container : fallback;
}

static GstVideoColorRange range_of(const AVFrame *frame)
{
    if (frame->color_range == AVCOL_RANGE_UNSPECIFIED)
        return GST_VIDEO_COLOR_RANGE_UNKNOWN;
    return frame->color_range == AVCOL_RANGE_JPEG ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
}

/** info holds GStreamer's guess from the format and the size. */
static void describe_colour(GstVideoInfo *info, const AVFrame *frame, const GstCaps *input)
{
    const char *label = gst_structure_get_string(gst_caps_get_structure(input, 0), "colorimetry");
    const GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso(frame->colorspace);
    GstVideoColorimetry *colour = &info->colorimetry, container = { 0 };

    if (label)
        gst_video_colorimetry_from_string(&container, label);
    colour->range = first_known(range_of(frame), container.range, colour->range);
    colour->primaries =
        first_known(gst_video_color_primaries_from_iso(frame->color_primaries), container.primaries, colour->primaries);
    colour->transfer =
        first_known(gst_video_transfer_function_from_iso(frame->color_trc), container.transfer, colour->transfer);

    /* GStreamer rejects the whole label if the matrix is at odds with the format. */
    const GstVideoColorMatrix stated = first_known(matrix, container.matrix, colour->matrix);
    if (GST_VIDEO_INFO_IS_YUV(info) && stated != GST_VIDEO_COLOR_MATRIX_RGB)
        colour->matrix = stated;
}

static void describe_chroma_site(GstVideoInfo *info, const AVFrame *frame)
{
    static const GstVideoChromaSite sites[AVCHROMA_LOC_NB] = {
        [AVCHROMA_LOC_LEFT] = GST_VIDEO_CHROMA_SITE_H_COSITED,
        [AVCHROMA_LOC_CENTER] = GST_VIDEO_CHROMA_SITE_NONE,
        [AVCHROMA_LOC_TOPLEFT] = GST_VIDEO_CHROMA_SITE_COSITED,
        [AVCHROMA_LOC_TOP] = GST_VIDEO_CHROMA_SITE_V_COSITED,
    };

    if (GST_VIDEO_INFO_IS_YUV(info) && frame->chroma_location < AVCHROMA_LOC_NB && sites[frame->chroma_location])
        info->chroma_site = sites[frame->chroma_location];
}

static void describe_geometry(GstVideoInfo *info, const AVFrame *frame, AVRational rate, const GstVideoInfo *input)
{
    const AVRational aspect = player_aspect_ratio(frame, (AVRational){ input->par_n, input->par_d });

    info->par_n = aspect.num;
    info->par_d = aspect.den;
    if (input->fps_n > 0)
        rate = (AVRational){ input->fps_n, input->fps_d };
    if (rate.num > 0 && rate.den > 0) {
        info->fps_n = rate.num;
        info->fps_d = rate.den;
    }
    if (frame->flags & AV_FRAME_FLAG_INTERLACED) {
        info->interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
        GST_VIDEO_INFO_FIELD_ORDER(info) = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST
                                               ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                               : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
    }
    GST_VIDEO_INFO_MULTIVIEW_MODE(info) = GST_VIDEO_INFO_MULTIVIEW_MODE(input);
    GST_VIDEO_INFO_MULTIVIEW_FLAGS(info) = GST_VIDEO_INFO_MULTIVIEW_FLAGS(input);
}

static void add_hdr(GstCaps *caps, const AVFrame *frame)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    PlayerDisplay display;

    if (player_mastering_display(&display, frame)) {
        GstVideoMasteringDisplayInfo info = {
            .white_point = { display.white_point[0], display.white_point[1] },
            .max_display_mastering_luminance = display.max_luminance,
            .min_display_mastering_luminance = display.min_luminance,
        };

        for (int i = 0; i < 3; i++) {
            info.display_primaries[i].x = display.primaries[i][0];
            info.display_primaries[i].y = display.primaries[i][1];
        }
        gst_video_mastering_display_info_add_to_caps(&info, caps);
    }
    if (side) {
        const AVContentLightMetadata *light = (const AVContentLightMetadata *)side->data;
        const GstVideoContentLightLevel level = { light->MaxCLL, light->MaxFALL };

        gst_video_content_light_level_add_to_caps(&level, caps);
    }
}

GstCaps *gst_penta_frame_caps(const AVFrame *frame, AVRational rate, const GstVideoCodecState *input,
                              enum AVPixelFormat *layout)
{
    const Format *format = find_format(frame->format);
    GstVideoInfo info;

    if (!format ||
        !gst_video_info_set_format(&info, gst_video_format_from_string(format->name), frame->width, frame->height))
        return NULL;
    *layout = format->layout;
    describe_colour(&info, frame, input->caps);
    describe_chroma_site(&info, frame);
    describe_geometry(&info, frame, rate, &input->info);

    GstCaps *caps = gst_video_info_to_caps(&info);
    add_hdr(caps, frame);
    return caps;
}
