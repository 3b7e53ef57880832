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

static void note_origin(PentaOrigin *origin, const AVCodecContext *avctx, const PentaSequence *seq)
{
    const AVRational unknown = { 0, 1 };

    origin->is_known = 1;
    origin->first = *seq;
    origin->added = (PentaSequence){
        .primaries = seq->primaries == AVCOL_PRI_UNSPECIFIED ? avctx->color_primaries : AVCOL_PRI_UNSPECIFIED,
        .transfer = seq->transfer == AVCOL_TRC_UNSPECIFIED ? avctx->color_trc : AVCOL_TRC_UNSPECIFIED,
        .matrix = seq->matrix == AVCOL_SPC_UNSPECIFIED ? avctx->colorspace : AVCOL_SPC_UNSPECIFIED,
        .range = seq->range ? AVCOL_RANGE_UNSPECIFIED : avctx->color_range,
        .chroma_location = seq->chroma_location ? AVCHROMA_LOC_UNSPECIFIED : avctx->chroma_sample_location,
        .field_order = seq->field_order ? AV_FIELD_UNKNOWN : avctx->field_order,
        .aspect_ratio = seq->aspect_ratio.num ? unknown : avctx->sample_aspect_ratio,
        .frame_rate = seq->frame_rate.num ? unknown : avctx->framerate,
    };
}

static void describe_colour(AVCodecContext *avctx, const PentaSequence *seq, const PentaSequence *added)
{
    const enum AVColorPrimaries primaries = seq->primaries == AVCOL_PRI_UNSPECIFIED ? added->primaries : seq->primaries;
    const enum AVColorTransferCharacteristic transfer =
        seq->transfer == AVCOL_TRC_UNSPECIFIED ? added->transfer : seq->transfer;
    const enum AVColorSpace matrix = seq->matrix == AVCOL_SPC_UNSPECIFIED ? added->matrix : seq->matrix;

    avctx->color_primaries = av_color_primaries_name(primaries) ? primaries : AVCOL_PRI_UNSPECIFIED;
    avctx->color_trc = av_color_transfer_name(transfer) ? transfer : AVCOL_TRC_UNSPECIFIED;
    avctx->colorspace = av_color_space_name(matrix) ? matrix : AVCOL_SPC_UNSPECIFIED;
    avctx->color_range = seq->range ? seq->range : added->range;
    avctx->chroma_sample_location = seq->chroma_location ? seq->chroma_location : added->chroma_location;
}

int ff_penta_describe_sequence(AVCodecContext *avctx, const PentaSequence *seq, PentaOrigin *origin)
{
    const PentaSequence *added = &origin->added;
    const int ret = ff_set_dimensions(avctx, seq->width, seq->height);

    if (ret < 0)
        return ret;
    if (!origin->is_known)
        note_origin(origin, avctx, seq);

    avctx->pix_fmt = ff_penta_sequence_pix_fmt(seq);
    if (seq->has_alpha)
        PENTA_SET_PREMULTIPLIED(avctx, seq->premultiplied);
    avctx->bits_per_raw_sample = seq->source_depth;
    avctx->profile = ff_penta_sequence_profile(seq);
    avctx->has_b_frames = seq->reorder_depth;
    PENTA_SET_PROPERTY(avctx, LOSSLESS, seq->lossless);
    describe_colour(avctx, seq, added);
    avctx->field_order = seq->field_order ? seq->field_order : added->field_order;
    avctx->framerate = seq->frame_rate.num ? seq->frame_rate : added->frame_rate;
    avctx->sample_aspect_ratio = added->aspect_ratio;
    /* An impossible ratio gets a warning and counts as unknown. */
    if (seq->aspect_ratio.num)
        ff_set_sar(avctx, seq->aspect_ratio);
    return 0;
}

int ff_penta_has_other_colours(const PentaSequence *seq, const PentaOrigin *origin)
{
    return seq->primaries != origin->first.primaries || seq->transfer != origin->first.transfer;
}

void ff_penta_describe_frame(AVFrame *frame, const PentaSequence *seq, const PentaHeader *header)
{
    frame->pict_type = ff_penta_av_picture_type(header->type);
    if (header->type == PENTA_PICTURE_I)
        frame->flags |= AV_FRAME_FLAG_KEY;
    if (seq->lossless)
        frame->flags |= PENTA_FRAME_FLAG_LOSSLESS;
    if (seq->field_order > AV_FIELD_PROGRESSIVE)
        frame->flags |= AV_FRAME_FLAG_INTERLACED;
    if (seq->field_order == AV_FIELD_TT || seq->field_order == AV_FIELD_TB)
        frame->flags |= AV_FRAME_FLAG_TOP_FIELD_FIRST;
}
