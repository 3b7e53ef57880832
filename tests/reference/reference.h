/*
 * Penta, second decoder: what its callers see
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_REFERENCE_REFERENCE_H
#define TESTS_REFERENCE_REFERENCE_H

#include <stdint.h>

/*
 * This decoder exists to check docs/format/. It follows that text page by page and in its names, shares no code with
 * libavcodec/penta/, and makes no attempt at speed. Change it only to follow the text.
 *
 * A function that returns int gives 0, AVERROR_INVALIDDATA for an invalid packet, AVERROR_PATCHWELCOME for a reserved
 * value, or AVERROR(ENOMEM).
 */

typedef struct SpecRatio {
    int num, den; ///< both 0 if unknown
} SpecRatio;

typedef struct SpecSequence {
    int width, height, layout, source_depth, lossless;
    uint64_t tools; ///< flag i is bit i
    int nb_merge, chroma_qp_offset, qp_group_log2, reorder_depth;
    int primaries, transfer, matrix, range, chroma_location, field_order;
    SpecRatio aspect_ratio, frame_rate;
    int alpha, premultiplied;
    int nb_planes, shift_x, shift_y, coded_width, coded_height, depth;
} SpecSequence;

#define SPEC_NO_SLOT (-1)

typedef struct SpecHeader {
    int keyframe, extended, order, slot, context_slot;
    int nb_refs, nb_past, nb_later, ref_distance[8];
    int qp, block_qp, split_depth, screen, shared_tree, interp_set, mv_precision, alf;
} SpecHeader;

/** What carries over from one header to the next. It starts zeroed. */
typedef struct SpecHistory {
    int has_keyframe, anchor;
    SpecSequence seq;
    SpecHeader by_context_slot[8]; ///< nb_refs is 0 where there is none
    SpecHeader latest_in_slot;
} SpecHistory;

typedef struct SpecBytes {
    const uint8_t *data; ///< NULL if absent
    int size;
} SpecBytes;

enum {
    SPEC_CHECKSUM,
    SPEC_MASTERING,
    SPEC_LIGHT_LEVEL,
    SPEC_HDR10_PLUS,
    SPEC_CAPTIONS,
    SPEC_AMBIENT,
    SPEC_DOLBY_VISION,
    SPEC_TIMECODES,
    SPEC_GOP_TIMECODE,
    SPEC_ACTIVE_FORMAT,
    SPEC_STEREO,
    SPEC_USER_DATA,
    SPEC_NB_EXTENSIONS
};

typedef struct SpecPacket {
    SpecHeader header;
    int header_bits; ///< before the padding
    SpecBytes extensions[SPEC_NB_EXTENSIONS], alpha, payload;
} SpecPacket;

/** Read all that precedes the payload. The history changes only on success. */
int spec_read_packet(SpecHistory *history, SpecPacket *packet, const uint8_t *data, int size);

/** Whether an extension has no part that is ignored. HDR10+ and Dolby Vision follow other texts, and always pass. */
int spec_side_data_is_valid(int type, SpecBytes bytes);

/** Read a container's configuration record. */
int spec_read_record(SpecSequence *seq, const uint8_t *data, int size);

/** The three tables that the text gives by reference. */
typedef struct SpecTables SpecTables;

/** Read them from the source files under this folder. Returns NULL on failure; av_free() frees the result. */
SpecTables *spec_read_tables(const char *folder);

typedef struct SpecPlane {
    int width, height;
    uint16_t *samples; ///< rows of width
} SpecPlane;

typedef struct SpecOutput {
    const char *format; ///< FFmpeg's name for it, without the byte order
    int nb_planes;
    SpecPlane planes[4];
    int wrong_checksum, follows_gap; ///< the two signs of damage in limits.md
} SpecOutput;

/** The picture lasts only as long as the call. */
typedef void SpecShow(void *opaque, const SpecOutput *picture);

typedef struct SpecDecoder SpecDecoder;

/** Returns NULL without memory. The tables must outlive the decoder. */
SpecDecoder *spec_open(const SpecTables *tables, SpecShow *show, void *opaque);

/** Decode a packet, and show the pictures that it lets out. After an error, only a keyframe may follow. */
int spec_decode(SpecDecoder *d, const uint8_t *data, int size);

typedef struct SpecEnding {
    int64_t doublings;
    int value;
} SpecEnding;

/** Where the range decoder stood after the latest payload, valid or not. */
SpecEnding spec_ending(const SpecDecoder *d);

/** Show the pictures that still wait. */
int spec_drain(SpecDecoder *d);

void spec_close(SpecDecoder *d);

#endif /* TESTS_REFERENCE_REFERENCE_H */
