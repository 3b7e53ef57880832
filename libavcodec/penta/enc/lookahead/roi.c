/*
 * Penta: regions of interest (ROI)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/log.h"

#include "libavcodec/penta/enc/lookahead/roi.h"

/** The QP that an offset of 1 stands for, as with FFmpeg's other encoders. */
#define OFFSET_RANGE 51

static int first_square(int position, int nb_squares)
{
    return av_clip(position, 0, nb_squares << PENTA_PLAN_LOG2) >> PENTA_PLAN_LOG2;
}

static int end_square(int position, int nb_squares)
{
    return AV_CEIL_RSHIFT(av_clip(position, 0, nb_squares << PENTA_PLAN_LOG2), PENTA_PLAN_LOG2);
}

static void paint_region(float *map, const PentaPlan *plan, const AVRegionOfInterest *region)
{
    const float offset = OFFSET_RANGE * av_clipf((float)av_q2d(region->qoffset), -1, 1);

    if (region->top >= region->bottom || region->left >= region->right)
        return;
    for (int row = first_square(region->top, plan->rows); row < end_square(region->bottom, plan->rows); row++) {
        for (int col = first_square(region->left, plan->cols); col < end_square(region->right, plan->cols); col++)
            map[row * plan->cols + col] = offset;
    }
}

static int refuse(void *log_context, const char *field)
{
    av_log(log_context, AV_LOG_ERROR, "A region of interest has an invalid %s\n", field);
    return AVERROR(EINVAL);
}

/** The region at an offset. The first one's self_size is the distance between them. */
static AVRegionOfInterest region_at(const AVFrameSideData *regions, size_t offset)
{
    AVRegionOfInterest region = { 0 };

    memcpy(&region, regions->data + offset, FFMIN(sizeof(region), regions->size - offset));
    return region;
}

int ff_penta_roi_check(const AVFrame *frame, void *log_context)
{
    const AVFrameSideData *regions = av_frame_get_side_data(frame, AV_FRAME_DATA_REGIONS_OF_INTEREST);

    if (!regions || !regions->size)
        return 0;
    const size_t stride = region_at(regions, 0).self_size;
    if (stride < sizeof(AVRegionOfInterest) || regions->size % stride)
        return refuse(log_context, "self_size");
    for (size_t offset = 0; offset < regions->size; offset += stride) {
        if (!region_at(regions, offset).qoffset.den)
            return refuse(log_context, "qoffset");
    }
    return 0;
}

int ff_penta_roi_apply(PentaPlan *plan)
{
    const AVFrameSideData *regions = av_frame_get_side_data(plan->properties, AV_FRAME_DATA_REGIONS_OF_INTEREST);
    const int count = plan->cols * plan->rows;

    if (!regions || !regions->size)
        return 0;
    const size_t stride = region_at(regions, 0).self_size;

    /* The properties have no samples, so their first buffer is free to keep the map for as long as the plan lives. */
    plan->properties->buf[0] = av_buffer_allocz(count * sizeof(float));
    if (!plan->properties->buf[0])
        return AVERROR(ENOMEM);
    float *map = (float *)plan->properties->buf[0]->data;

    for (size_t end = regions->size; end; end -= stride) {
        const AVRegionOfInterest region = region_at(regions, end - stride);

        paint_region(map, plan, &region);
    }
    for (int i = 0; plan->qp_offsets && i < count; i++)
        map[i] += plan->qp_offsets[i];
    plan->qp_offsets = map;
    return 0;
}
