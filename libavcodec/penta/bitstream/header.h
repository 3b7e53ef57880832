/*
 * Penta: the sequence and picture headers
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_HEADER_H
#define AVCODEC_PENTA_BITSTREAM_HEADER_H

#include "libavcodec/penta/core/params.h"

/** The context slot of every picture that nothing refers to, keyframes apart. */
#define PENTA_NONREF_CONTEXT_SLOT (PENTA_NB_CONTEXT_SLOTS - 1)

/** A keyframe, of whatever version, starts with two zero bits, and no other packet does. */
#define PENTA_INTER_MASK 0xC0

#define PENTA_MAX_REORDER_DEPTH 15
#define PENTA_MAX_ORDER         (1 << 30)

/** The most that a sequence header and a picture header take together, as this version writes them. */
#define PENTA_MAX_HEADER_BYTES 128

/** What a picture header is coded against: the headers since the last keyframe. */
typedef struct PentaHeaderHistory {
    uint32_t tools;        ///< of the sequence
    int anchor;            ///< order of the last picture's first reference
    unsigned filled;       ///< bit n: by_context[n] is set
    PentaHeader reference; ///< of the keyframe, or of the last picture that took a slot
    PentaHeader by_context[PENTA_NB_CONTEXT_SLOTS];
} PentaHeaderHistory;

struct PentaBits;

/* These read into zeroed structures, or write from filled ones, and leave their faults in bits. */

void ff_penta_code_sequence(struct PentaBits *bits, PentaSequence *seq);

/**
 * All that a packet holds before its padding. Only a keyframe touches seq.
 *
 * @param extended whether extensions follow the padding
 */
void ff_penta_code_header(struct PentaBits *bits, PentaHeader *header, int *extended, PentaSequence *seq,
                          const PentaHeaderHistory *history);

/** Read only as far as the picture's type, which needs no history. A keyframe sets seq. */
enum PentaPictureType ff_penta_read_picture_type(struct PentaBits *bits, PentaSequence *seq);

/** Note a header as ff_penta_code_header() left it. Only a keyframe needs seq. */
void ff_penta_header_history_add(PentaHeaderHistory *history, const PentaSequence *seq, const PentaHeader *header);

#endif /* AVCODEC_PENTA_BITSTREAM_HEADER_H */
