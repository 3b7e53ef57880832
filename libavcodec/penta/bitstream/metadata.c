/*
 * Penta: side data that travels with a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/bytestream.h"

#include "libavcodec/penta/bitstream/metadata.h"

/* The units of SMPTE ST 2086. */
#define CHROMATICITY_UNITS 50000
#define LUMINANCE_UNITS    10000

enum {
    HAS_PRIMARIES = 1 << 0,
    HAS_LUMINANCE = 1 << 1
};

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

static void write_mastering_display(uint8_t *dst, const AVMasteringDisplayMetadata *display)
{
    bytestream_put_byte(&dst,
                        (display->has_primaries ? HAS_PRIMARIES : 0) | (display->has_luminance ? HAS_LUMINANCE : 0));
    for (int i = 0; i < 3; i++)
        write_chromaticity(&dst, display->display_primaries[i]);
    write_chromaticity(&dst, display->white_point);
    bytestream_put_be32(&dst, to_units(display->min_luminance, LUMINANCE_UNITS, INT_MAX));
    bytestream_put_be32(&dst, to_units(display->max_luminance, LUMINANCE_UNITS, INT_MAX));
}

int ff_penta_mastering_display_read(AVMasteringDisplayMetadata *display, const PentaExtension *extension)
{
    const uint8_t *src = extension->data;

    if (extension->size < PENTA_MASTERING_DISPLAY_BYTES)
        return AVERROR_INVALIDDATA;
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

static void write_light_level(uint8_t *dst, const AVContentLightMetadata *light)
{
    AV_WB16(dst, FFMIN(light->MaxCLL, UINT16_MAX));
    AV_WB16(dst + 2, FFMIN(light->MaxFALL, UINT16_MAX));
}

int ff_penta_light_level_read(AVContentLightMetadata *light, const PentaExtension *extension)
{
    if (extension->size < PENTA_LIGHT_LEVEL_BYTES)
        return AVERROR_INVALIDDATA;
    light->MaxCLL = AV_RB16(extension->data);
    light->MaxFALL = AV_RB16(extension->data + 2);
    return 0;
}

static const AVFrameSideData *find(const AVFrame *properties, enum AVFrameSideDataType type)
{
    return properties ? av_frame_get_side_data(properties, type) : NULL;
}

static const void *find_lasting(const AVCodecContext *avctx, const AVFrame *properties, enum AVFrameSideDataType type)
{
    const AVFrameSideData *side = find(properties, type);

    if (!side)
        side = av_frame_side_data_get(avctx->decoded_side_data, avctx->nb_decoded_side_data, type);
    return side ? side->data : NULL;
}

size_t ff_penta_metadata_bound(const AVFrame *properties)
{
    const AVFrameSideData *captions = find(properties, AV_FRAME_DATA_A53_CC);

    return sizeof(PentaMetadataBuffer) + (captions ? captions->size : 0);
}

int ff_penta_metadata_collect(AVCodecContext *avctx, PentaMetadata *metadata, PentaMetadataBuffer *buffer,
                              const AVFrame *properties, int keyframe)
{
    const AVMasteringDisplayMetadata *display =
        find_lasting(avctx, properties, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
    const AVContentLightMetadata *light = find_lasting(avctx, properties, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    const AVFrameSideData *hdr10_plus = find(properties, AV_FRAME_DATA_DYNAMIC_HDR_PLUS);
    const AVFrameSideData *captions = find(properties, AV_FRAME_DATA_A53_CC);
    PentaExtension *extensions = metadata->extensions;

    if (keyframe && display) {
        write_mastering_display(buffer->mastering_display, display);
        extensions[PENTA_EXTENSION_MASTERING_DISPLAY] =
            (PentaExtension){ buffer->mastering_display, sizeof(buffer->mastering_display) };
    }
    if (keyframe && light) {
        write_light_level(buffer->light_level, light);
        extensions[PENTA_EXTENSION_LIGHT_LEVEL] = (PentaExtension){ buffer->light_level, sizeof(buffer->light_level) };
    }
    if (hdr10_plus) {
        uint8_t *data = buffer->hdr10_plus;
        size_t size = sizeof(buffer->hdr10_plus);
        const int ret = av_dynamic_hdr_plus_to_t35((const AVDynamicHDRPlus *)hdr10_plus->data, &data, &size);

        if (ret < 0) {
            av_log(avctx, AV_LOG_ERROR, "A frame's HDR10+ metadata cannot be coded\n");
            return ret;
        }
        extensions[PENTA_EXTENSION_HDR10_PLUS] = (PentaExtension){ data, size };
    }
    if (captions)
        extensions[PENTA_EXTENSION_CAPTIONS] = (PentaExtension){ captions->data, captions->size };
    return 0;
}
