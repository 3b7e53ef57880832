/*
 * Penta: what a decoder tells FFmpeg about the stream and its frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/pixdesc.h"

#include "libavcodec/decode.h"

#include "libavcodec/penta/core/compat.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/properties.h"

static void describe_colour(AVCodecContext *avctx, const PentaSequence *seq, const PentaSequence *previous)
{
    if (seq->range != previous->range)
        avctx->color_range = seq->range;
    if (seq->primaries != previous->primaries)
        avctx->color_primaries = av_color_primaries_name(seq->primaries) ? seq->primaries : AVCOL_PRI_UNSPECIFIED;
    if (seq->transfer != previous->transfer)
        avctx->color_trc = av_color_transfer_name(seq->transfer) ? seq->transfer : AVCOL_TRC_UNSPECIFIED;
    if (seq->matrix != previous->matrix)
        avctx->colorspace = av_color_space_name(seq->matrix) ? seq->matrix : AVCOL_SPC_UNSPECIFIED;
    if (seq->chroma_location != previous->chroma_location)
        avctx->chroma_sample_location = seq->chroma_location;
}

int ff_penta_describe_sequence(AVCodecContext *avctx, const PentaSequence *seq, const PentaSequence *previous)
{
    static const PentaSequence unstated = {
        .primaries = AVCOL_PRI_UNSPECIFIED,
        .transfer = AVCOL_TRC_UNSPECIFIED,
        .matrix = AVCOL_SPC_UNSPECIFIED,
    };
    const int ret = ff_set_dimensions(avctx, seq->width, seq->height);

    if (ret < 0)
        return ret;
    if (!previous)
        previous = &unstated;

    avctx->pix_fmt = ff_penta_sequence_pix_fmt(seq);
    avctx->bits_per_raw_sample = seq->source_depth;
    avctx->profile = ff_penta_sequence_profile(seq);
    avctx->has_b_frames = seq->reorder_depth;
    PENTA_SET_PROPERTY(avctx, LOSSLESS, seq->lossless);
    describe_colour(avctx, seq, previous);
    if (seq->field_order != previous->field_order)
        avctx->field_order = seq->field_order;
    /* An impossible ratio gets a warning and counts as unknown. */
    if (seq->aspect_ratio.num || previous->aspect_ratio.num)
        ff_set_sar(avctx, seq->aspect_ratio);
    if (seq->frame_rate.num || previous->frame_rate.num)
        avctx->framerate = seq->frame_rate;
    return 0;
}

void ff_penta_keep_metadata(void *log, PentaLastingMetadata *lasting, const PentaMetadata *metadata)
{
    const PentaExtension *display = &metadata->extensions[PENTA_EXTENSION_MASTERING_DISPLAY];
    const PentaExtension *light = &metadata->extensions[PENTA_EXTENSION_LIGHT_LEVEL];

    lasting->has_display = ff_penta_mastering_display_read(&lasting->display, display) >= 0;
    lasting->has_light = ff_penta_light_level_read(&lasting->light, light) >= 0;
    if ((display->size && !lasting->has_display) || (light->size && !lasting->has_light))
        av_log(log, AV_LOG_WARNING, "Ignoring HDR metadata that is cut short\n");
}

/** FFmpeg decides whether this or the container's side data of the same type wins. */
static int attach(AVCodecContext *avctx, AVFrame *frame, enum AVFrameSideDataType type, const void *data, size_t size)
{
    AVFrameSideData *side;
    const int ret = ff_frame_new_side_data(avctx, frame, type, size, &side);

    if (side)
        memcpy(side->data, data, size);
    return ret;
}

static int attach_hdr10_plus(AVCodecContext *avctx, AVFrame *frame, const PentaExtension *extension)
{
    AVDynamicHDRPlus hdr10_plus = { 0 };

    if (av_dynamic_hdr_plus_from_t35(&hdr10_plus, extension->data, extension->size) < 0) {
        av_log(avctx, AV_LOG_WARNING, "Ignoring damaged HDR10+ metadata\n");
        return 0;
    }
    return attach(avctx, frame, AV_FRAME_DATA_DYNAMIC_HDR_PLUS, &hdr10_plus, sizeof(hdr10_plus));
}

int ff_penta_describe_frame(AVCodecContext *avctx, AVFrame *frame, const PentaSequence *seq, const PentaHeader *header,
                            const PentaLastingMetadata *lasting, const PentaMetadata *metadata)
{
    const PentaExtension *hdr10_plus = &metadata->extensions[PENTA_EXTENSION_HDR10_PLUS];
    const PentaExtension *captions = &metadata->extensions[PENTA_EXTENSION_CAPTIONS];
    int ret = 0;

    frame->pict_type = ff_penta_av_picture_type(header->type);
    if (header->type == PENTA_PICTURE_I)
        frame->flags |= AV_FRAME_FLAG_KEY;
    if (seq->lossless)
        frame->flags |= PENTA_FRAME_FLAG_LOSSLESS;
    if (seq->field_order > AV_FIELD_PROGRESSIVE)
        frame->flags |= AV_FRAME_FLAG_INTERLACED;
    if (seq->field_order == AV_FIELD_TT || seq->field_order == AV_FIELD_TB)
        frame->flags |= AV_FRAME_FLAG_TOP_FIELD_FIRST;

    if (lasting->has_display)
        ret =
            attach(avctx, frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, &lasting->display, sizeof(lasting->display));
    if (ret >= 0 && lasting->has_light)
        ret = attach(avctx, frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, &lasting->light, sizeof(lasting->light));
    if (ret >= 0 && hdr10_plus->size)
        ret = attach_hdr10_plus(avctx, frame, hdr10_plus);
    if (ret >= 0 && captions->size) {
        PENTA_SET_PROPERTY(avctx, CLOSED_CAPTIONS, 1);
        ret = attach(avctx, frame, AV_FRAME_DATA_A53_CC, captions->data, captions->size);
    }
    return ret;
}
