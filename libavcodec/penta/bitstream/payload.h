/*
 * Penta: the arithmetic-coded part of a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_PAYLOAD_H
#define AVCODEC_PENTA_BITSTREAM_PAYLOAD_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/bitstream/lossless_syntax.h"
#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/core/screen.h"

/** Where the next CTU starts in its row's code list, and what it inherits. */
typedef struct PentaRowCursor {
    int split, block, level;
    int qp;
    uint64_t qp_groups;
    PentaScreenHistory screen;   ///< only in a picture with screen content
    PentaLosslessState lossless; ///< only in a lossless sequence
} PentaRowCursor;

/** The state in which a CTU row starts. */
void ff_penta_cursor_reset(PentaRowCursor *cursor, const PentaFrame *frame);

/**
 * Pass one CTU through a coder. Column 0 resets the cursor. Whatever the coder, each block without a residual is given
 * the QP that a reader gives it. Unless it reads, the cell maps must already hold the CTU.
 */
void ff_penta_code_ctu(PentaCoder *coder, PentaFrame *frame, PentaRowCursor *cursor, int col, int row);

/**
 * Parse a whole payload into frame->alf and frame->rows, which ff_penta_frame_start() has emptied. No sample or vector
 * of any picture is needed, and no reference is looked at.
 *
 * @param contexts the starting state; left holding the final one
 * @param row_done if not NULL, called after each CTU row: its code list and cells are final, and safe to reconstruct
 * @return 0, AVERROR(ENOMEM), or AVERROR_INVALIDDATA if the payload is cut short, too long or breaks a limit
 */
int ff_penta_read_payload(PentaFrame *frame, PentaContexts *contexts, const uint8_t *data, size_t size,
                          void (*row_done)(void *opaque), void *opaque);

/** Write what ff_penta_read_payload() reads, leaving it in the encoder's buffer. */
int ff_penta_write_payload(PentaFrame *frame, PentaContexts *contexts, PentaRangeEncoder *encoder);

/** Pass a whole payload through any coder that does not read. */
void ff_penta_replay_payload(PentaCoder *coder, PentaFrame *frame);

#endif /* AVCODEC_PENTA_BITSTREAM_PAYLOAD_H */
