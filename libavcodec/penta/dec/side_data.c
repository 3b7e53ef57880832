/*
 * Penta: the side data of decoded frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"
#include "libavutil/timecode.h"

#include "libavcodec/decode.h"

#include "libavcodec/penta/bitstream/rpu.h"
#include "libavcodec/penta/core/compat.h"
#include "libavcodec/penta/dec/side_data.h"

/* The samples are sound all the same, so this is no error. */
static int ignore_damaged(void *log, enum AVFrameSideDataType type)
{
    av_log(log, AV_LOG_WARNING, "Ignoring damaged side data: %s\n", av_frame_side_data_name(type));
    return 0;
}

void ff_penta_keep_metadata(void *log, PentaLastingMetadata *lasting, const PentaMetadata *metadata)
{
    for (int i = 0; i < PENTA_NB_LASTING_KINDS; i++) {
        const PentaSideKind *kind = &ff_penta_side_kinds[i];
        const PentaExtension *extension = &metadata->extensions[kind->extension];
        struct PentaLastingValue *kept = &lasting->values[i];
        PentaSideValue value;

        kept->size = 0;
        if (ff_penta_side_read(kind, &value, extension) >= 0) {
            kept->size = (int)kind->min_bytes;
            kept->was_stated = 1;
            memcpy(kept->data, extension->data, kept->size);
        } else if (extension->size) {
            ignore_damaged(log, kind->type);
        }
    }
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

/** The container may know more than the packing, such as the distance between the cameras. */
static AVStereo3D container_stereo(const AVFrame *frame)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_STEREO3D);

    if (side && side->size >= sizeof(AVStereo3D))
        return *(const AVStereo3D *)side->data;
    return (AVStereo3D){ .horizontal_disparity_adjustment = { 0, 1 }, .horizontal_field_of_view = { 0, 1 } };
}

/** As other decoders do, for filters such as drawtext. */
static int spell_timecode(AVCodecContext *avctx, AVFrame *frame, const PentaSideKind *kind, const PentaSideValue *value)
{
    char text[AV_TIMECODE_STR_SIZE];

    if (kind->extension == PENTA_EXTENSION_TIMECODES)
        av_timecode_make_smpte_tc_string2(text, avctx->framerate, value->timecodes[1], 0, 0);
    else if (kind->extension == PENTA_EXTENSION_GOP_TIMECODE)
        av_timecode_make_mpeg_tc_string(text, (uint32_t)value->gop_timecode);
    else
        return 0;
    return av_dict_set(&frame->metadata, "timecode", text, AV_DICT_DONT_OVERWRITE);
}

static int attach_value(AVCodecContext *avctx, AVFrame *frame, const PentaSideKind *kind,
                        const PentaExtension *extension)
{
    PentaSideValue value;

    memset(&value, 0, kind->value_size);
    if (kind->extension == PENTA_EXTENSION_STEREO)
        value.stereo = container_stereo(frame);
    if (ff_penta_side_read(kind, &value, extension) < 0)
        return ignore_damaged(avctx, kind->type);

    const int ret = attach(avctx, frame, kind->type, &value, kind->value_size);
    return ret < 0 ? ret : spell_timecode(avctx, frame, kind, &value);
}

static int attach_dolby_vision(AVCodecContext *avctx, AVFrame *frame, const PentaExtension *rpu)
{
    AVDOVIMetadata *metadata;
    const int size = ff_penta_rpu_parse(&metadata, rpu->data, rpu->size);

    if (size < 0)
        return size == AVERROR(ENOMEM) ? size : ignore_damaged(avctx, AV_FRAME_DATA_DOVI_RPU_BUFFER);

    int ret = attach(avctx, frame, AV_FRAME_DATA_DOVI_RPU_BUFFER, rpu->data, rpu->size);
    if (ret >= 0)
        ret = attach(avctx, frame, AV_FRAME_DATA_DOVI_METADATA, metadata, size);
    av_free(metadata);
    return ret;
}

static int attach_extension(AVCodecContext *avctx, AVFrame *frame, const PentaSideKind *kind,
                            const PentaExtension *extension)
{
    if (!extension->size)
        return 0;
    if (kind->value_size)
        return attach_value(avctx, frame, kind, extension);
    if (kind->extension == PENTA_EXTENSION_DOLBY_VISION)
        return attach_dolby_vision(avctx, frame, extension);
    if (kind->extension == PENTA_EXTENSION_CAPTIONS)
        PENTA_SET_PROPERTY(avctx, CLOSED_CAPTIONS, 1);
    return attach(avctx, frame, kind->type, extension->data, extension->size);
}

static int attach_user_data(AVCodecContext *avctx, AVFrame *frame, PentaExtension list)
{
    while (list.size) {
        PentaExtension message;

        if (ff_penta_user_data_next(&message, &list) < 0)
            return ignore_damaged(avctx, AV_FRAME_DATA_SEI_UNREGISTERED);

        const AVFrameSideData *side = av_frame_new_side_data(frame, AV_FRAME_DATA_SEI_UNREGISTERED, message.size);
        if (!side)
            return AVERROR(ENOMEM);
        memcpy(side->data, message.data, message.size);
    }
    return 0;
}

int ff_penta_attach_side_data(AVCodecContext *avctx, AVFrame *frame, const PentaLastingMetadata *lasting,
                              const PentaMetadata *metadata, int other_colours)
{
    for (int i = 0; i < PENTA_NB_SIDE_KINDS; i++) {
        const PentaSideKind *kind = &ff_penta_side_kinds[i];
        PentaExtension extension = metadata->extensions[kind->extension];

        if (i < PENTA_NB_LASTING_KINDS) {
            const struct PentaLastingValue *kept = &lasting->values[i];

            extension = (PentaExtension){ kept->data, kept->size };
            if (other_colours || (kept->was_stated && !kept->size))
                av_frame_remove_side_data(frame, kind->type);
        }

        const int ret = attach_extension(avctx, frame, kind, &extension);
        if (ret < 0)
            return ret;
    }
    return attach_user_data(avctx, frame, metadata->extensions[PENTA_EXTENSION_USER_DATA]);
}
