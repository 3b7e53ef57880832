/*
 * Penta: a writer of syntax, and a reader of what it wrote
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_CHANNEL_H
#define TESTS_SUPPORT_CHANNEL_H

#include "libavcodec/penta/bitstream/block_syntax.h"

typedef struct PentaTestChannel {
    PentaCoder coder;
    PentaContexts initial, contexts;
    PentaRangeEncoder encoder;
    PentaRangeDecoder decoder;
} PentaTestChannel;

/** The contexts at the start of a picture of middling quality. */
PentaContexts penta_test_contexts(void);

/** Make the channel's coder a writer. */
void penta_test_write(PentaTestChannel *channel, PentaContexts initial);

/** End the stream, and make the channel's coder its reader. */
void penta_test_read(PentaTestChannel *channel);

/** Free the stream. The test fails unless the reader took all of it and found it valid. */
void penta_test_close(PentaTestChannel *channel);

/** The test fails unless the block's prediction reads back the same. Its union must have been zeroed. */
void penta_test_send_prediction(const PentaFrame *frame, PentaBlock block);

/** The bins of a block's prediction, with or without a context. */
int penta_test_prediction_bins(const PentaFrame *frame, PentaBlock block);

#endif /* TESTS_SUPPORT_CHANNEL_H */
