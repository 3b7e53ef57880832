/*
 * Penta: side data that travels with a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_METADATA_H
#define AVCODEC_PENTA_BITSTREAM_METADATA_H

#include "libavutil/frame.h"
#include "libavutil/hdr_dynamic_metadata.h"
#include "libavutil/mastering_display_metadata.h"

#include "libavcodec/avcodec.h"

/** What may follow a packet's header. A decoder skips the types that it does not know. */
enum PentaExtensionType {
    PENTA_EXTENSION_CHECKSUM,
    PENTA_EXTENSION_MASTERING_DISPLAY, ///< in keyframes; holds until the next one
    PENTA_EXTENSION_LIGHT_LEVEL,       ///< in keyframes; holds until the next one
    PENTA_EXTENSION_HDR10_PLUS,        ///< the ITU-T T.35 message that follows its application identifier
    PENTA_EXTENSION_CAPTIONS,          ///< the cc_data triplets of ATSC A/53
    PENTA_NB_EXTENSION_TYPES
};

#define PENTA_MASTERING_DISPLAY_BYTES 25
#define PENTA_LIGHT_LEVEL_BYTES       4

typedef struct PentaExtension {
    const uint8_t *data; ///< not owned
    size_t size;         ///< 0 if the packet has none of this type
} PentaExtension;

/** A packet's extensions, as coded. */
typedef struct PentaMetadata {
    PentaExtension extensions[PENTA_NB_EXTENSION_TYPES];
} PentaMetadata;

/** Holds the extensions that are not plain copies of side data. */
typedef struct PentaMetadataBuffer {
    uint8_t mastering_display[PENTA_MASTERING_DISPLAY_BYTES];
    uint8_t light_level[PENTA_LIGHT_LEVEL_BYTES];
    uint8_t hdr10_plus[AV_HDR_PLUS_MAX_PAYLOAD_SIZE];
} PentaMetadataBuffer;

/** The most bytes that ff_penta_metadata_collect() finds in all. */
size_t ff_penta_metadata_bound(const AVFrame *properties);

/**
 * Point a zeroed metadata at the coded form of a frame's side data, in buffer or in the frame. properties may be NULL.
 *
 * @return 0, or an error after a message
 */
int ff_penta_metadata_collect(AVCodecContext *avctx, PentaMetadata *metadata, PentaMetadataBuffer *buffer,
                              const AVFrame *properties, int keyframe);

/* These return 0, or AVERROR_INVALIDDATA if the extension is too short. */

int ff_penta_mastering_display_read(AVMasteringDisplayMetadata *display, const PentaExtension *extension);
int ff_penta_light_level_read(AVContentLightMetadata *light, const PentaExtension *extension);

#endif /* AVCODEC_PENTA_BITSTREAM_METADATA_H */
