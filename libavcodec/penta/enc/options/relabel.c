/*
 * Penta: colour and HDR labels that replace those of the input
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdlib.h>

#include "libavutil/avstring.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/enc/options/relabel.h"

/* The units of SMPTE ST 2086. */
#define CHROMATICITY_UNITS 50000
#define LUMINANCE_UNITS    10000

/** x265 and FFmpeg both number primaries, transfers and matrices as H.273 does, in a byte. */
#define MAX_CODE_POINT 255

/** Today's names are FFmpeg's too. These are the earlier ones. */
static const char *const old_names[][2] = {
    { "undef", "unknown" },         { "smpte-st-2084", "smpte2084" }, { "smpte-st-428", "smpte428" },
    { "smpte-rp-431", "smpte431" }, { "smpte-eg-432", "smpte432" },
};

/** Match text to a pattern in which each # is a number up to max. Spaces count for nothing. */
static int scan_numbers(int *numbers, const char *text, const char *pattern, int max)
{
    for (; *pattern; pattern++) {
        text += strspn(text, " ");
        if (*pattern != '#') {
            if (av_toupper(*text++) != *pattern)
                return AVERROR(EINVAL);
            continue;
        }
        char *end;
        const long long number = strtoll(text, &end, 10);

        if (end == text || number < 0 || number > max)
            return AVERROR(EINVAL);
        *numbers++ = (int)number;
        text = end;
    }
    return text[strspn(text, " ")] ? AVERROR(EINVAL) : 0;
}

static const char *code_point_name(enum PentaLabel label, int code_point)
{
    const char *name = label == PENTA_LABEL_PRIMARIES ? av_color_primaries_name(code_point)
                       : label == PENTA_LABEL_MATRIX  ? av_color_space_name(code_point)
                                                      : av_color_transfer_name(code_point);

    return name && strcmp(name, "reserved") != 0 ? name : NULL;
}

static int parse_code_point(enum PentaLabel label, const char *text)
{
    int number;

    if (!scan_numbers(&number, text, "#", MAX_CODE_POINT))
        return code_point_name(label, number) ? number : AVERROR(EINVAL);
    for (int i = 0; i < FF_ARRAY_ELEMS(old_names); i++) {
        if (!av_strcasecmp(text, old_names[i][0]))
            text = old_names[i][1];
    }
    for (number = 0; number <= MAX_CODE_POINT; number++) {
        const char *name = code_point_name(label, number);

        if (name && !av_strcasecmp(text, name))
            return number;
    }
    return AVERROR(EINVAL);
}

static int parse_range(const char *text)
{
    if (av_match_name(text, "limited,tv,0"))
        return AVCOL_RANGE_MPEG;
    return av_match_name(text, "full,pc,1") ? AVCOL_RANGE_JPEG : AVERROR(EINVAL);
}

static int parse_chroma_location(const char *text)
{
    int type;

    return scan_numbers(&type, text, "#", AVCHROMA_LOC_BOTTOM - AVCHROMA_LOC_LEFT) ? AVERROR(EINVAL)
                                                                                   : AVCHROMA_LOC_LEFT + type;
}

static int parse_display(AVMasteringDisplayMetadata *display, const char *text)
{
    AVMasteringDisplayMetadata parsed = { .has_primaries = 1, .has_luminance = 1 };
    AVRational *const points[] = { parsed.display_primaries[1], parsed.display_primaries[2],
                                   parsed.display_primaries[0], parsed.white_point };
    int numbers[2 * FF_ARRAY_ELEMS(points) + 2];
    const int *number = numbers;

    if (scan_numbers(numbers, text, "G(#,#)B(#,#)R(#,#)WP(#,#)L(#,#)", INT_MAX))
        return AVERROR(EINVAL);
    for (int i = 0; i < 2 * FF_ARRAY_ELEMS(points); i++) {
        if (*number > UINT16_MAX)
            return AVERROR(EINVAL);
        points[i / 2][i % 2] = av_make_q(*number++, CHROMATICITY_UNITS);
    }
    parsed.max_luminance = av_make_q(number[0], LUMINANCE_UNITS);
    parsed.min_luminance = av_make_q(number[1], LUMINANCE_UNITS);
    *display = parsed;
    return 0;
}

static int parse_light(AVContentLightMetadata *light, const char *text)
{
    int numbers[2];

    if (scan_numbers(numbers, text, "#,#", UINT16_MAX))
        return AVERROR(EINVAL);
    *light = (AVContentLightMetadata){ .MaxCLL = numbers[0], .MaxFALL = numbers[1] };
    return 0;
}

int ff_penta_relabel_parse(PentaRelabel *labels, enum PentaLabel label, const char *text)
{
    const int value = label == PENTA_LABEL_MASTERING_DISPLAY ? parse_display(&labels->display, text)
                      : label == PENTA_LABEL_LIGHT_LEVEL     ? parse_light(&labels->light, text)
                      : label == PENTA_LABEL_CHROMA_LOCATION ? parse_chroma_location(text)
                      : label == PENTA_LABEL_RANGE           ? parse_range(text)
                                                             : parse_code_point(label, text);

    if (value < 0)
        return value;
    if (label < FF_ARRAY_ELEMS(labels->values))
        labels->values[label] = value;
    labels->given[label] = 1;
    return 0;
}

static int label_or(const PentaRelabel *labels, enum PentaLabel label, unsigned fallback)
{
    return labels->given[label] ? labels->values[label] : (int)fallback;
}

static int transfer_or(const PentaRelabel *labels, unsigned fallback)
{
    return label_or(labels, PENTA_LABEL_PREFERRED_TRANSFER, label_or(labels, PENTA_LABEL_TRANSFER, fallback));
}

static int set_stream_data(AVCodecContext *avctx, enum AVPacketSideDataType type, const void *data, size_t size)
{
    AVPacketSideData *side =
        av_packet_side_data_new(&avctx->coded_side_data, &avctx->nb_coded_side_data, type, size, 0);

    if (!side)
        return AVERROR(ENOMEM);
    memcpy(side->data, data, size);
    return 0;
}

int ff_penta_relabel_context(const PentaRelabel *labels, AVCodecContext *avctx)
{
    int ret = 0;

    avctx->color_primaries = label_or(labels, PENTA_LABEL_PRIMARIES, avctx->color_primaries);
    avctx->color_trc = transfer_or(labels, avctx->color_trc);
    avctx->colorspace = label_or(labels, PENTA_LABEL_MATRIX, avctx->colorspace);
    avctx->color_range = label_or(labels, PENTA_LABEL_RANGE, avctx->color_range);
    avctx->chroma_sample_location = label_or(labels, PENTA_LABEL_CHROMA_LOCATION, avctx->chroma_sample_location);

    if (labels->given[PENTA_LABEL_MASTERING_DISPLAY])
        ret = set_stream_data(avctx, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, &labels->display, sizeof(labels->display));
    if (ret >= 0 && labels->given[PENTA_LABEL_LIGHT_LEVEL])
        ret = set_stream_data(avctx, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, &labels->light, sizeof(labels->light));
    return ret;
}

static int set_frame_data(AVFrame *frame, enum AVFrameSideDataType type, const void *data, size_t size)
{
    av_frame_remove_side_data(frame, type);

    AVFrameSideData *side = av_frame_new_side_data(frame, type, size);
    if (!side)
        return AVERROR(ENOMEM);
    memcpy(side->data, data, size);
    return 0;
}

int ff_penta_relabel_frame(const PentaRelabel *labels, AVFrame *frame)
{
    int ret = 0;

    frame->color_primaries = label_or(labels, PENTA_LABEL_PRIMARIES, frame->color_primaries);
    frame->color_trc = transfer_or(labels, frame->color_trc);
    frame->colorspace = label_or(labels, PENTA_LABEL_MATRIX, frame->colorspace);
    frame->color_range = label_or(labels, PENTA_LABEL_RANGE, frame->color_range);
    frame->chroma_location = label_or(labels, PENTA_LABEL_CHROMA_LOCATION, frame->chroma_location);

    if (labels->given[PENTA_LABEL_MASTERING_DISPLAY])
        ret =
            set_frame_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, &labels->display, sizeof(labels->display));
    if (ret >= 0 && labels->given[PENTA_LABEL_LIGHT_LEVEL])
        ret = set_frame_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, &labels->light, sizeof(labels->light));
    return ret;
}
