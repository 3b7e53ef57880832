/*
 * Penta: side data that travels with a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_METADATA_H
#define AVCODEC_PENTA_BITSTREAM_METADATA_H

#include "libavutil/ambient_viewing_environment.h"
#include "libavutil/frame.h"
#include "libavutil/hdr_dynamic_metadata.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/stereo3d.h"

/** What may follow a packet's header. A decoder skips the types that it does not know. */
enum PentaExtensionType {
    PENTA_EXTENSION_CHECKSUM,
    PENTA_EXTENSION_MASTERING_DISPLAY,
    PENTA_EXTENSION_LIGHT_LEVEL,
    PENTA_EXTENSION_HDR10_PLUS, ///< the ITU-T T.35 message that follows its application identifier
    PENTA_EXTENSION_CAPTIONS,   ///< the cc_data triplets of ATSC A/53
    PENTA_EXTENSION_AMBIENT,
    PENTA_EXTENSION_DOLBY_VISION, ///< an RPU that depends on no other
    PENTA_EXTENSION_TIMECODES,
    PENTA_EXTENSION_GOP_TIMECODE,
    PENTA_EXTENSION_ACTIVE_FORMAT,
    PENTA_EXTENSION_STEREO,
    PENTA_EXTENSION_USER_DATA, ///< messages, each after its size
    PENTA_NB_EXTENSION_TYPES
};

typedef struct PentaExtension {
    const uint8_t *data; ///< not owned
    size_t size;         ///< 0 if the packet has none of this type
} PentaExtension;

/** A packet's extensions, as coded. */
typedef struct PentaMetadata {
    PentaExtension extensions[PENTA_NB_EXTENSION_TYPES];
} PentaMetadata;

/** Any side data that is not coded as a plain copy. */
typedef union PentaSideValue {
    AVMasteringDisplayMetadata display;
    AVContentLightMetadata light;
    AVAmbientViewingEnvironment ambient;
    AVDynamicHDRPlus hdr10_plus;
    uint32_t timecodes[4]; ///< their number, then up to three
    int64_t gop_timecode;
    uint8_t active_format;
    AVStereo3D stereo;
} PentaSideValue;

/** How one type of FFmpeg's side data is coded. Use the functions below, which check the sizes. */
typedef struct PentaSideKind {
    enum PentaExtensionType extension;
    enum AVFrameSideDataType type;
    size_t value_size; ///< 0 for a plain copy, which needs none of the rest
    size_t min_bytes;
    int (*write)(uint8_t *dst, const void *value);
    int (*read)(PentaSideValue *value, const uint8_t *src, size_t size);
} PentaSideKind;

#define PENTA_NB_SIDE_KINDS 10
/** This many come first, count only in a keyframe, and hold until the next one. */
#define PENTA_NB_LASTING_KINDS 3

/** All but user data, of which a frame may have several. */
extern const PentaSideKind ff_penta_side_kinds[PENTA_NB_SIDE_KINDS];

#define PENTA_MAX_LASTING_BYTES 25
#define PENTA_MAX_VALUE_BYTES   AV_HDR_PLUS_MAX_PAYLOAD_SIZE

/** A message of user data starts with a UUID. */
#define PENTA_UUID_BYTES 16

/**
 * Point an extension at the coded form of side data, in buffer or in the side data. It stays empty if that says
 * nothing.
 *
 * @return 0, or AVERROR(EINVAL) if the side data is malformed
 */
int ff_penta_side_write(const PentaSideKind *kind, PentaExtension *extension, uint8_t buffer[PENTA_MAX_VALUE_BYTES],
                        const AVFrameSideData *side);

/** For a kind with a value_size. Sets only what is coded. Returns 0 or AVERROR_INVALIDDATA. */
int ff_penta_side_read(const PentaSideKind *kind, PentaSideValue *value, const PentaExtension *extension);

/** Move the first message out of a list of user data. Returns 0 or AVERROR_INVALIDDATA. */
int ff_penta_user_data_next(PentaExtension *message, PentaExtension *list);

/** Holds the extensions that are not plain copies of side data. */
typedef struct PentaMetadataBuffer {
    uint8_t values[PENTA_NB_SIDE_KINDS][PENTA_MAX_VALUE_BYTES];
    uint8_t *user_data; ///< NULL, or for the caller to av_free()
} PentaMetadataBuffer;

/** The most bytes that ff_penta_metadata_collect() finds in all. */
size_t ff_penta_metadata_bound(const AVFrame *properties);

/**
 * Point a zeroed metadata at the coded form of a frame's side data, in buffer or in the frame. properties may be NULL.
 *
 * @return 0, AVERROR(ENOMEM), or after a message AVERROR(EINVAL); an error leaves nothing to free
 */
int ff_penta_metadata_collect(void *log, PentaMetadata *metadata, PentaMetadataBuffer *buffer,
                              const AVFrame *properties, int keyframe);

#endif /* AVCODEC_PENTA_BITSTREAM_METADATA_H */
