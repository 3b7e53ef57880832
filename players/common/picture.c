/*
 * Penta: handing a decoded picture to a player
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/imgutils.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/pixdesc.h"

#include "players/common/picture.h"

#define ALPHA              3
#define CHROMATICITY_UNITS 50000
#define LUMINANCE_UNITS    10000

/** Where the samples of one component lie. */
typedef struct Component {
    uint8_t *data;
    ptrdiff_t stride;
    int step, depth;
    int shift_x, shift_y;
} Component;

static Component find_component(const AVPixFmtDescriptor *format, uint8_t *const data[], const int stride[], int index)
{
    const AVComponentDescriptor *place = &format->comp[index];
    const int is_chroma = index == 1 || index == 2;

    return (Component){
        .data = data[place->plane] + place->offset,
        .stride = stride[place->plane],
        .step = place->step,
        .depth = place->depth,
        .shift_x = is_chroma ? format->log2_chroma_w : 0,
        .shift_y = is_chroma ? format->log2_chroma_h : 0,
    };
}

static void put_sample(const Component *to, int x, int y, unsigned value)
{
    uint8_t *sample = to->data + y * to->stride + x * to->step;

    if (to->depth > 8)
        *(uint16_t *)sample = value;
    else
        *sample = value;
}

static unsigned get_sample(const Component *from, int x, int y)
{
    const uint8_t *sample = from->data + y * from->stride + x * from->step;

    return from->depth > 8 ? *(const uint16_t *)sample : *sample;
}

static void fill_neutral(const Component *to, int width, int height)
{
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            put_sample(to, x, y, 1 << (to->depth - 1));
}

/* Video levels scale by a shift. A full scale must end at all ones, so there the high bits are repeated below. */
static void widen(const Component *to, const Component *from, int width, int height, int full_scale)
{
    const int extra_bits = to->depth - from->depth;
    const int repeat_shift = full_scale ? from->depth - extra_bits : from->depth;
    const int shift_x = from->shift_x - to->shift_x, shift_y = from->shift_y - to->shift_y;

    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const unsigned value = get_sample(from, x >> shift_x, y >> shift_y);

            put_sample(to, x, y, value << extra_bits | value >> repeat_shift);
        }
    }
}

static int is_same_layout(const Component *a, const Component *b)
{
    return a->step == b->step && a->depth == b->depth && a->shift_x == b->shift_x && a->shift_y == b->shift_y;
}

void player_copy_picture(const PlayerPicture *picture, const AVFrame *frame)
{
    const AVPixFmtDescriptor *target = av_pix_fmt_desc_get(picture->format);
    const AVPixFmtDescriptor *source = av_pix_fmt_desc_get(frame->format);
    const int is_rgb = source->flags & AV_PIX_FMT_FLAG_RGB;

    for (int i = 0; i < target->nb_components; i++) {
        const Component to = find_component(target, picture->data, picture->stride, i);
        const int width = AV_CEIL_RSHIFT(frame->width, to.shift_x), height = AV_CEIL_RSHIFT(frame->height, to.shift_y);

        if (i >= source->nb_components) {
            fill_neutral(&to, width, height);
            continue;
        }
        const Component from = find_component(source, frame->data, frame->linesize, i);
        if (is_same_layout(&to, &from))
            av_image_copy_plane(to.data, to.stride, from.data, from.stride, width * to.step, height);
        else
            widen(&to, &from, width, height, is_rgb || i == ALPHA || (!i && frame->color_range == AVCOL_RANGE_JPEG));
    }
}

static uint32_t in_units(AVRational value, int units)
{
    return value.den ? av_rescale(value.num, units, value.den) : 0;
}

int player_mastering_display(PlayerDisplay *display, const AVFrame *frame)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);

    *display = (PlayerDisplay){ 0 };
    if (!side)
        return 0;
    const AVMasteringDisplayMetadata *metadata = (const AVMasteringDisplayMetadata *)side->data;
    for (int axis = 0; axis < 2 && metadata->has_primaries; axis++) {
        for (int colour = 0; colour < 3; colour++)
            display->primaries[colour][axis] = in_units(metadata->display_primaries[colour][axis], CHROMATICITY_UNITS);
        display->white_point[axis] = in_units(metadata->white_point[axis], CHROMATICITY_UNITS);
    }
    if (metadata->has_luminance) {
        display->min_luminance = in_units(metadata->min_luminance, LUMINANCE_UNITS);
        display->max_luminance = in_units(metadata->max_luminance, LUMINANCE_UNITS);
    }
    return 1;
}

AVRational player_aspect_ratio(const AVFrame *frame, AVRational container)
{
    if (container.num > 0 && container.den > 0 && container.num != container.den)
        return container;
    return frame->sample_aspect_ratio.num > 0 ? frame->sample_aspect_ratio : (AVRational){ 1, 1 };
}
