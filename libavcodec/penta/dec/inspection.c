/*
 * Penta: exporting a picture's vectors, blocks and QPs
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/motion_vector.h"
#include "libavutil/video_enc_params.h"

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/dec/inspection.h"

#define MV_SCALE    16
#define MOTION_CELL 8

typedef struct Area {
    int x, y, width, height;
} Area;

/** A picture is walked twice: with no arrays to count, then to fill them. */
typedef struct Listing {
    const PentaFrame *frame;
    AVVideoEncParams *params;
    AVMotionVector *vectors;
    unsigned nb_blocks, nb_vectors;
} Listing;

/** Empty, or of negative size, outside the picture. */
static Area visible_part(const PentaSequence *seq, int x, int y, int width, int height)
{
    return (Area){ x, y, FFMIN(width, seq->width - x), FFMIN(height, seq->height - y) };
}

static void list_vectors(Listing *listing, Area area)
{
    const int x = area.x + area.width / 2, y = area.y + area.height / 2;
    const PentaMotion *motion = penta_motion_at(listing->frame->picture, x, y);

    for (int i = 0; i < 2; i++) {
        const PentaMv mv = motion->mv[i];

        if (motion->ref[i] < 0)
            continue;
        if (listing->vectors) {
            listing->vectors[listing->nb_vectors] = (AVMotionVector){
                .source = -listing->frame->header.ref_distance[motion->ref[i]],
                .w = area.width,
                .h = area.height,
                .src_x = (int16_t)(x + mv.x / MV_SCALE),
                .src_y = (int16_t)(y + mv.y / MV_SCALE),
                .dst_x = (int16_t)x,
                .dst_y = (int16_t)y,
                .motion_x = mv.x,
                .motion_y = mv.y,
                .motion_scale = MV_SCALE,
            };
        }
        listing->nb_vectors++;
    }
}

/* Motion that differs within a block is listed cell by cell. */
static void list_motion(Listing *listing, const PentaBlock *block, Area area)
{
    const int step = block->affine || penta_is_multi(block->mode) ? MOTION_CELL : PENTA_CTU_SIZE;

    for (int y = 0; y < area.height; y += step) {
        for (int x = 0; x < area.width; x += step)
            list_vectors(listing,
                         (Area){ area.x + x, area.y + y, FFMIN(step, area.width - x), FFMIN(step, area.height - y) });
    }
}

static void list_block(Listing *listing, const PentaBlock *block)
{
    const PentaRect rect = block->rect;
    const Area area = visible_part(listing->frame->seq, rect.x, rect.y, penta_width(rect), penta_height(rect));

    if (!(block->tree & PENTA_TREE_LUMA) || area.width <= 0 || area.height <= 0)
        return;
    if (listing->params) {
        AVVideoBlockParams *entry = av_video_enc_params_block(listing->params, listing->nb_blocks);

        entry->src_x = area.x;
        entry->src_y = area.y;
        entry->w = area.width;
        entry->h = area.height;
        entry->delta_qp = block->qp - listing->params->qp;
    }
    listing->nb_blocks++;
    if (penta_has_motion(block->mode))
        list_motion(listing, block, area);
}

static void list_picture(Listing *listing)
{
    const PentaFrame *frame = listing->frame;

    listing->nb_blocks = listing->nb_vectors = 0;
    for (int row = 0; row < frame->ctu_rows; row++) {
        for (int i = 0; i < frame->rows[row].nb_blocks; i++)
            list_block(listing, &frame->rows[row].blocks[i]);
    }
}

int ff_penta_export_inspection(AVFrame *dst, const PentaFrame *frame, int wanted)
{
    Listing listing = { .frame = frame };

    if (!(wanted & (AV_CODEC_EXPORT_DATA_VIDEO_ENC_PARAMS | AV_CODEC_EXPORT_DATA_MVS)))
        return 0;
    list_picture(&listing);

    if (wanted & AV_CODEC_EXPORT_DATA_VIDEO_ENC_PARAMS) {
        /* Penta's QP has H.264's scale and meaning. */
        listing.params = av_video_enc_params_create_side_data(dst, AV_VIDEO_ENC_PARAMS_H264, listing.nb_blocks);
        if (!listing.params)
            return AVERROR(ENOMEM);
        listing.params->qp = frame->header.qp;
        for (int plane = 1; plane < frame->seq->nb_planes; plane++)
            listing.params->delta_qp[plane][0] = listing.params->delta_qp[plane][1] = frame->seq->chroma_qp_offset;
    }
    if (wanted & AV_CODEC_EXPORT_DATA_MVS && listing.nb_vectors) {
        const AVFrameSideData *side =
            av_frame_new_side_data(dst, AV_FRAME_DATA_MOTION_VECTORS, listing.nb_vectors * sizeof(*listing.vectors));
        if (!side)
            return AVERROR(ENOMEM);
        listing.vectors = (AVMotionVector *)side->data;
    }
    list_picture(&listing);
    return 0;
}
