/*
 * Penta: side data that travels with a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavutil/mem.h"

#include "libavcodec/bytestream.h"

#include "libavcodec/penta/bitstream/metadata.h"

/* The units of SMPTE ST 2086, which ITU-T H.274 also uses for ambient light. */
#define CHROMATICITY_UNITS 50000
#define LUMINANCE_UNITS    10000

#define MASTERING_DISPLAY_BYTES 25
#define LIGHT_LEVEL_BYTES       4
#define AMBIENT_BYTES           8
#define TIMECODE_BYTES          4
#define STEREO_BYTES            2
#define MESSAGE_SIZE_BYTES      4

#define MAX_TIMECODES     3
#define GOP_TIMECODE_BITS 25
#define MAX_ACTIVE_FORMAT 15

static_assert(MASTERING_DISPLAY_BYTES <= PENTA_MAX_LASTING_BYTES, "the decoder keeps what lasts");
static_assert(AV_STEREO3D_COLUMNS == 7 && AV_STEREO3D_VIEW_UNSPEC == 3, "FFmpeg's numbers are the format's");

enum {
    HAS_PRIMARIES = 1 << 0,
    HAS_LUMINANCE = 1 << 1
};

/* A writer returns the size that it wrote, and a reader 0; either is negative for a value that is not valid. */

static uint32_t to_units(AVRational value, int units, uint32_t max)
{
    return value.den > 0 ? (uint32_t)av_clip64(av_rescale(value.num, units, value.den), 0, max) : 0;
}

static void write_chromaticity(uint8_t **dst, const AVRational point[2])
{
    for (int i = 0; i < 2; i++)
        bytestream_put_be16(dst, to_units(point[i], CHROMATICITY_UNITS, UINT16_MAX));
}

static void read_chromaticity(const uint8_t **src, AVRational point[2])
{
    for (int i = 0; i < 2; i++)
        point[i] = av_make_q((int)bytestream_get_be16(src), CHROMATICITY_UNITS);
}

static AVRational read_luminance(const uint8_t **src)
{
    const uint32_t units = bytestream_get_be32(src);
    return av_make_q((int)FFMIN(units, INT_MAX), LUMINANCE_UNITS);
}

static int write_mastering_display(uint8_t *dst, const void *value)
{
    const AVMasteringDisplayMetadata *display = value;

    bytestream_put_byte(&dst,
                        (display->has_primaries ? HAS_PRIMARIES : 0) | (display->has_luminance ? HAS_LUMINANCE : 0));
    for (int i = 0; i < 3; i++)
        write_chromaticity(&dst, display->display_primaries[i]);
    write_chromaticity(&dst, display->white_point);
    bytestream_put_be32(&dst, to_units(display->min_luminance, LUMINANCE_UNITS, INT_MAX));
    bytestream_put_be32(&dst, to_units(display->max_luminance, LUMINANCE_UNITS, INT_MAX));
    return MASTERING_DISPLAY_BYTES;
}

static int read_mastering_display(PentaSideValue *value, const uint8_t *src, size_t size)
{
    AVMasteringDisplayMetadata *display = &value->display;
    const unsigned flags = bytestream_get_byte(&src);

    display->has_primaries = !!(flags & HAS_PRIMARIES);
    display->has_luminance = !!(flags & HAS_LUMINANCE);
    for (int i = 0; i < 3; i++)
        read_chromaticity(&src, display->display_primaries[i]);
    read_chromaticity(&src, display->white_point);
    display->min_luminance = read_luminance(&src);
    display->max_luminance = read_luminance(&src);
    return 0;
}

static int write_light_level(uint8_t *dst, const void *value)
{
    const AVContentLightMetadata *light = value;

    AV_WB16(dst, FFMIN(light->MaxCLL, UINT16_MAX));
    AV_WB16(dst + 2, FFMIN(light->MaxFALL, UINT16_MAX));
    return LIGHT_LEVEL_BYTES;
}

static int read_light_level(PentaSideValue *value, const uint8_t *src, size_t size)
{
    value->light.MaxCLL = AV_RB16(src);
    value->light.MaxFALL = AV_RB16(src + 2);
    return 0;
}

static int write_ambient(uint8_t *dst, const void *value)
{
    const AVAmbientViewingEnvironment *ambient = value;

    bytestream_put_be32(&dst, to_units(ambient->ambient_illuminance, LUMINANCE_UNITS, INT_MAX));
    bytestream_put_be16(&dst, to_units(ambient->ambient_light_x, CHROMATICITY_UNITS, CHROMATICITY_UNITS));
    bytestream_put_be16(&dst, to_units(ambient->ambient_light_y, CHROMATICITY_UNITS, CHROMATICITY_UNITS));
    return AMBIENT_BYTES;
}

static int read_ambient(PentaSideValue *value, const uint8_t *src, size_t size)
{
    AVRational point[2];

    value->ambient.ambient_illuminance = read_luminance(&src);
    read_chromaticity(&src, point);
    value->ambient.ambient_light_x = point[0];
    value->ambient.ambient_light_y = point[1];
    return FFMAX(point[0].num, point[1].num) > CHROMATICITY_UNITS ? -1 : 0;
}

static int write_hdr10_plus(uint8_t *dst, const void *value)
{
    size_t size = PENTA_MAX_VALUE_BYTES;

    return av_dynamic_hdr_plus_to_t35(value, &dst, &size) < 0 ? -1 : (int)size;
}

static int read_hdr10_plus(PentaSideValue *value, const uint8_t *src, size_t size)
{
    return av_dynamic_hdr_plus_from_t35(&value->hdr10_plus, src, size);
}

static int write_timecodes(uint8_t *dst, const void *value)
{
    const uint32_t *words = value, count = words[0];

    if (!count || count > MAX_TIMECODES)
        return count ? -1 : 0;
    bytestream_put_byte(&dst, count);
    for (unsigned i = 1; i <= count; i++)
        bytestream_put_be32(&dst, words[i]);
    return 1 + (int)count * TIMECODE_BYTES;
}

static int read_timecodes(PentaSideValue *value, const uint8_t *src, size_t size)
{
    const unsigned count = bytestream_get_byte(&src);

    if (!count || count > MAX_TIMECODES || size < 1 + count * TIMECODE_BYTES)
        return -1;
    value->timecodes[0] = count;
    for (unsigned i = 1; i <= count; i++)
        value->timecodes[i] = bytestream_get_be32(&src);
    return 0;
}

static int write_gop_timecode(uint8_t *dst, const void *value)
{
    const int64_t timecode = *(const int64_t *)value;

    AV_WB32(dst, (uint32_t)timecode);
    return timecode >> GOP_TIMECODE_BITS ? -1 : TIMECODE_BYTES;
}

static int read_gop_timecode(PentaSideValue *value, const uint8_t *src, size_t size)
{
    value->gop_timecode = AV_RB32(src);
    return value->gop_timecode >> GOP_TIMECODE_BITS ? -1 : 0;
}

static int write_active_format(uint8_t *dst, const void *value)
{
    *dst = *(const uint8_t *)value;
    return *dst > MAX_ACTIVE_FORMAT ? -1 : 1;
}

static int read_active_format(PentaSideValue *value, const uint8_t *src, size_t size)
{
    value->active_format = *src;
    return *src > MAX_ACTIVE_FORMAT ? -1 : 0;
}

static int write_stereo(uint8_t *dst, const void *value)
{
    const AVStereo3D *stereo = value;

    if (stereo->type == AV_STEREO3D_UNSPEC)
        return 0;
    if ((unsigned)stereo->type > AV_STEREO3D_COLUMNS || (unsigned)stereo->view > AV_STEREO3D_VIEW_UNSPEC)
        return -1;
    dst[0] = stereo->type;
    dst[1] = stereo->view << 1 | !!(stereo->flags & AV_STEREO3D_FLAG_INVERT);
    return STEREO_BYTES;
}

static int read_stereo(PentaSideValue *value, const uint8_t *src, size_t size)
{
    if (src[0] > AV_STEREO3D_COLUMNS || src[1] >> 1 > AV_STEREO3D_VIEW_UNSPEC)
        return -1;
    value->stereo.type = src[0];
    value->stereo.view = src[1] >> 1;
    value->stereo.flags = src[1] & 1 ? AV_STEREO3D_FLAG_INVERT : 0;
    return 0;
}

#define VALUE(member, min_bytes, name) sizeof(((PentaSideValue *)0)->member), min_bytes, write_##name, read_##name

const PentaSideKind ff_penta_side_kinds[PENTA_NB_SIDE_KINDS] = {
    { PENTA_EXTENSION_MASTERING_DISPLAY, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA,
      VALUE(display, MASTERING_DISPLAY_BYTES, mastering_display) },
    { PENTA_EXTENSION_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, VALUE(light, LIGHT_LEVEL_BYTES, light_level) },
    { PENTA_EXTENSION_AMBIENT, AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT, VALUE(ambient, AMBIENT_BYTES, ambient) },
    { PENTA_EXTENSION_HDR10_PLUS, AV_FRAME_DATA_DYNAMIC_HDR_PLUS, VALUE(hdr10_plus, 1, hdr10_plus) },
    { PENTA_EXTENSION_CAPTIONS, AV_FRAME_DATA_A53_CC },
    { PENTA_EXTENSION_DOLBY_VISION, AV_FRAME_DATA_DOVI_RPU_BUFFER },
    { PENTA_EXTENSION_TIMECODES, AV_FRAME_DATA_S12M_TIMECODE, VALUE(timecodes, 1, timecodes) },
    { PENTA_EXTENSION_GOP_TIMECODE, AV_FRAME_DATA_GOP_TIMECODE, VALUE(gop_timecode, TIMECODE_BYTES, gop_timecode) },
    { PENTA_EXTENSION_ACTIVE_FORMAT, AV_FRAME_DATA_AFD, VALUE(active_format, 1, active_format) },
    { PENTA_EXTENSION_STEREO, AV_FRAME_DATA_STEREO3D, VALUE(stereo, STEREO_BYTES, stereo) },
};

int ff_penta_side_write(const PentaSideKind *kind, PentaExtension *extension, uint8_t buffer[PENTA_MAX_VALUE_BYTES],
                        const AVFrameSideData *side)
{
    if (!kind->value_size) {
        *extension = (PentaExtension){ side->data, side->size };
        return 0;
    }

    const int size = side->size < kind->value_size ? -1 : kind->write(buffer, side->data);
    *extension = (PentaExtension){ buffer, FFMAX(size, 0) };
    return size < 0 ? AVERROR(EINVAL) : 0;
}

int ff_penta_side_read(const PentaSideKind *kind, PentaSideValue *value, const PentaExtension *extension)
{
    if (extension->size < kind->min_bytes || kind->read(value, extension->data, extension->size) < 0)
        return AVERROR_INVALIDDATA;
    return 0;
}

int ff_penta_user_data_next(PentaExtension *message, PentaExtension *list)
{
    const size_t size = list->size < MESSAGE_SIZE_BYTES ? 0 : AV_RB32(list->data);

    if (size < PENTA_UUID_BYTES || size > list->size - MESSAGE_SIZE_BYTES)
        return AVERROR_INVALIDDATA;
    *message = (PentaExtension){ list->data + MESSAGE_SIZE_BYTES, size };
    *list = (PentaExtension){ message->data + size, list->size - MESSAGE_SIZE_BYTES - size };
    return 0;
}

#if CONFIG_PENTA_ENCODER
/** Returns the list's size. dst is NULL to learn that. */
static size_t write_user_data(uint8_t *dst, const AVFrame *frame)
{
    size_t size = 0;

    for (int i = 0; i < frame->nb_side_data; i++) {
        const AVFrameSideData *side = frame->side_data[i];

        if (side->type != AV_FRAME_DATA_SEI_UNREGISTERED || side->size < PENTA_UUID_BYTES)
            continue;
        if (dst) {
            AV_WB32(dst + size, (uint32_t)side->size);
            memcpy(dst + size + MESSAGE_SIZE_BYTES, side->data, side->size);
        }
        size += MESSAGE_SIZE_BYTES + side->size;
    }
    return size;
}

size_t ff_penta_metadata_bound(const AVFrame *properties)
{
    size_t bound = properties ? write_user_data(NULL, properties) : 0;

    for (int i = 0; properties && i < PENTA_NB_SIDE_KINDS; i++) {
        const PentaSideKind *kind = &ff_penta_side_kinds[i];
        const AVFrameSideData *side = av_frame_get_side_data(properties, kind->type);

        if (side)
            bound += kind->value_size ? PENTA_MAX_VALUE_BYTES : side->size;
    }
    return bound;
}

int ff_penta_metadata_collect(void *log, PentaMetadata *metadata, PentaMetadataBuffer *buffer,
                              const AVFrame *properties, int keyframe)
{
    buffer->user_data = NULL;
    if (!properties)
        return 0;

    for (int i = keyframe ? 0 : PENTA_NB_LASTING_KINDS; i < PENTA_NB_SIDE_KINDS; i++) {
        const PentaSideKind *kind = &ff_penta_side_kinds[i];
        const AVFrameSideData *side = av_frame_get_side_data(properties, kind->type);

        if (side && ff_penta_side_write(kind, &metadata->extensions[kind->extension], buffer->values[i], side) < 0) {
            av_log(log, AV_LOG_ERROR, "A frame's side data cannot be coded: %s\n", av_frame_side_data_name(kind->type));
            return AVERROR(EINVAL);
        }
    }

    const size_t size = write_user_data(NULL, properties);
    if (!size)
        return 0;
    buffer->user_data = av_malloc(size);
    if (!buffer->user_data)
        return AVERROR(ENOMEM);
    write_user_data(buffer->user_data, properties);
    metadata->extensions[PENTA_EXTENSION_USER_DATA] = (PentaExtension){ buffer->user_data, size };
    return 0;
}
#endif
