/*
 * Penta: following changes of aspect ratio, colour and field order
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/pixdesc.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/labels.h"

/**
 * Broadcast video and DVDs can switch between progressive and interlaced at every frame. After a burst of this many
 * changes of field order, one is followed in this many frames.
 */
#define FIELD_BURST    8
#define FIELD_INTERVAL 100

typedef struct Change {
    int64_t pts;
    PentaSequence seq;
} Change;

static PentaLabels valid_labels(PentaLabels labels)
{
    const AVRational ratio = labels.aspect_ratio;

    if (!av_color_range_name(labels.range))
        labels.range = AVCOL_RANGE_UNSPECIFIED;
    if (labels.primaries <= 0 || labels.primaries > UINT8_MAX)
        labels.primaries = AVCOL_PRI_UNSPECIFIED;
    if (labels.transfer <= 0 || labels.transfer > UINT8_MAX)
        labels.transfer = AVCOL_TRC_UNSPECIFIED;
    if (labels.matrix <= 0 || labels.matrix > UINT8_MAX)
        labels.matrix = AVCOL_SPC_UNSPECIFIED;
    if (!av_chroma_location_name(labels.chroma_location))
        labels.chroma_location = AVCHROMA_LOC_UNSPECIFIED;
    if ((unsigned)labels.field_order > AV_FIELD_BT)
        labels.field_order = AV_FIELD_UNKNOWN;
    labels.aspect_ratio = (AVRational){ 0, 1 };
    if (ratio.num > 0 && ratio.den > 0)
        av_reduce(&labels.aspect_ratio.num, &labels.aspect_ratio.den, ratio.num, ratio.den, INT_MAX);
    return labels;
}

static PentaLabels context_labels(const AVCodecContext *avctx)
{
    return valid_labels((PentaLabels){ avctx->color_range, avctx->color_primaries, avctx->color_trc, avctx->colorspace,
                                       avctx->chroma_sample_location, avctx->field_order, avctx->sample_aspect_ratio });
}

static PentaLabels frame_labels(const AVFrame *frame)
{
    const int interlaced = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST ? AV_FIELD_TB : AV_FIELD_BT;

    return valid_labels((PentaLabels){
        frame->color_range, frame->color_primaries, frame->color_trc, frame->colorspace, frame->chroma_location,
        frame->flags & AV_FRAME_FLAG_INTERLACED ? interlaced : AV_FIELD_PROGRESSIVE, frame->sample_aspect_ratio });
}

static PentaLabels sequence_labels(const PentaSequence *seq)
{
    return (PentaLabels){ seq->range,           seq->primaries,   seq->transfer,    seq->matrix,
                          seq->chroma_location, seq->field_order, seq->aspect_ratio };
}

static void set_labels(PentaSequence *seq, const PentaLabels *labels)
{
    seq->range = labels->range;
    seq->primaries = labels->primaries;
    seq->transfer = labels->transfer;
    seq->matrix = labels->matrix;
    seq->chroma_location = labels->chroma_location;
    seq->field_order = labels->field_order;
    seq->aspect_ratio = labels->aspect_ratio;
}

int ff_penta_labelling_init(PentaLabelling *labelling, const PentaSequence *seq, const AVCodecContext *avctx)
{
    *labelling = (PentaLabelling){
        .of_context = context_labels(avctx),
        .wanted = sequence_labels(seq),
        .has_fixed_range = avctx->pix_fmt != ff_penta_sequence_pix_fmt(seq),
        .taken = *seq,
        .changes = av_fifo_alloc2(1, sizeof(Change), AV_FIFO_FLAG_AUTO_GROW),
        .written = *seq,
    };
    return labelling->changes ? 0 : AVERROR(ENOMEM);
}

void ff_penta_labelling_uninit(PentaLabelling *labelling)
{
    av_fifo_freep2(&labelling->changes);
}

/** What a player does with a field order. */
static int field_meaning(int order)
{
    return order <= AV_FIELD_PROGRESSIVE                  ? AV_FIELD_PROGRESSIVE
           : order == AV_FIELD_TT || order == AV_FIELD_TB ? AV_FIELD_TB
                                                          : AV_FIELD_BT;
}

/** Take over the labels that differ between was and now. */
static void follow(PentaLabels *wanted, const PentaLabels *was, const PentaLabels *now)
{
    if (now->range != was->range)
        wanted->range = now->range;
    if (now->primaries != was->primaries)
        wanted->primaries = now->primaries;
    if (now->transfer != was->transfer)
        wanted->transfer = now->transfer;
    if (now->matrix != was->matrix)
        wanted->matrix = now->matrix;
    if (now->chroma_location != was->chroma_location)
        wanted->chroma_location = now->chroma_location;
    if (now->field_order != was->field_order && field_meaning(now->field_order) != field_meaning(wanted->field_order))
        wanted->field_order = now->field_order;
    if (now->aspect_ratio.num && av_cmp_q(now->aspect_ratio, was->aspect_ratio))
        wanted->aspect_ratio = now->aspect_ratio;
}

/** The first frame fills in only what the context leaves unstated, so the rest must not look like a change. */
static PentaLabels before_first(const PentaLabels *stated, const PentaLabels *first)
{
    const PentaLabels unstated = valid_labels((PentaLabels){ 0 });

    return (PentaLabels){
        stated->range == unstated.range ? stated->range : first->range,
        stated->primaries == unstated.primaries ? stated->primaries : first->primaries,
        stated->transfer == unstated.transfer ? stated->transfer : first->transfer,
        stated->matrix == unstated.matrix ? stated->matrix : first->matrix,
        stated->chroma_location == unstated.chroma_location ? stated->chroma_location : first->chroma_location,
        stated->field_order == unstated.field_order ? stated->field_order : first->field_order,
        stated->aspect_ratio.num ? first->aspect_ratio : stated->aspect_ratio,
    };
}

static void update_wanted(PentaLabelling *labelling, const AVFrame *frame, const AVCodecContext *avctx)
{
    const PentaLabels of_context = context_labels(avctx), of_frame = frame_labels(frame);
    PentaLabels *wanted = &labelling->wanted;
    PentaLabels was = labelling->has_frames ? labelling->of_frame : before_first(wanted, &of_frame);

    /* A ratio that differs from the frames' own is the user's, as from ffmpeg's -aspect, and stays. */
    if (was.aspect_ratio.num && av_cmp_q(was.aspect_ratio, wanted->aspect_ratio))
        was.aspect_ratio = of_frame.aspect_ratio;
    follow(wanted, &was, &of_frame);
    follow(wanted, &labelling->of_context, &of_context);
    if (labelling->has_fixed_range)
        wanted->range = AVCOL_RANGE_JPEG;
    if (labelling->taken.rgb)
        wanted->matrix = AVCOL_SPC_RGB;

    labelling->of_context = of_context;
    labelling->of_frame = of_frame;
    labelling->has_frames = 1;
}

static int next_field_order(PentaLabelling *labelling, void *log_context)
{
    const int current = labelling->taken.field_order;

    labelling->field_debt = FFMAX(labelling->field_debt - 1, 0);
    if (field_meaning(labelling->wanted.field_order) == field_meaning(current))
        return current;
    if (labelling->field_debt > (FIELD_BURST - 1) * FIELD_INTERVAL) {
        if (!labelling->warned)
            av_log(log_context, AV_LOG_WARNING,
                   "The field order keeps changing, and each change takes a keyframe; some frames keep the order of "
                   "those before them. The setfield filter gives all frames one order\n");
        labelling->warned = 1;
        return current;
    }
    labelling->field_debt += FIELD_INTERVAL;
    return labelling->wanted.field_order;
}

int ff_penta_labelling_add(PentaLabelling *labelling, AVFrame *frame, AVCodecContext *avctx)
{
    const PentaLabels current = sequence_labels(&labelling->taken);

    update_wanted(labelling, frame, avctx);

    PentaLabels next = labelling->wanted;
    next.field_order = next_field_order(labelling, avctx);
    if (!memcmp(&next, &current, sizeof(next)))
        return 0;
    frame->pict_type = AV_PICTURE_TYPE_I;
    set_labels(&labelling->taken, &next);
    return av_fifo_write(labelling->changes, &(Change){ frame->pts, labelling->taken }, 1);
}

/* Keyframes are closed, so no picture from before a change is coded after it. */
const PentaSequence *ff_penta_labelling_at(PentaLabelling *labelling, int64_t pts)
{
    Change change;

    if (av_fifo_peek(labelling->changes, &change, 1, 0) >= 0 && change.pts <= pts) {
        labelling->written = change.seq;
        av_fifo_drain2(labelling->changes, 1);
    }
    return &labelling->written;
}
