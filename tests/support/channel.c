/*
 * Penta: a writer of syntax, and a reader of what it wrote
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "tests/support/channel.h"
#include "tests/support/expect.h"

PentaContexts penta_test_contexts(void)
{
    PentaContexts contexts;

    ff_penta_contexts_init(&contexts, &(PentaHeader){ .type = PENTA_PICTURE_I, .qp = 30 });
    return contexts;
}

void penta_test_write(PentaTestChannel *channel, PentaContexts initial)
{
    *channel = (PentaTestChannel){
        .coder = { .mode = PENTA_CODER_WRITE, .contexts = &channel->contexts, .encoder = &channel->encoder },
        .initial = initial,
        .contexts = initial,
    };
    ff_penta_range_encoder_start(&channel->encoder);
}

void penta_test_read(PentaTestChannel *channel)
{
    EXPECT(ff_penta_range_encoder_finish(&channel->encoder) == 0, "the writer failed");
    ff_penta_range_decoder_init(&channel->decoder, channel->encoder.data, channel->encoder.size);
    channel->contexts = channel->initial;
    channel->coder =
        (PentaCoder){ .mode = PENTA_CODER_READ, .contexts = &channel->contexts, .decoder = &channel->decoder };
}

void penta_test_close(PentaTestChannel *channel)
{
    EXPECT(!channel->coder.invalid, "the reader met a forbidden value");
    EXPECT(ff_penta_range_decoder_finished(&channel->decoder), "the reader did not end where the writer did");
    av_freep(&channel->encoder.data);
}

static void code_prediction(PentaCoder *coder, const PentaFrame *frame, PentaBlock *block)
{
    const PentaNode node = { .rect = block->rect, .tree = block->tree };

    ff_penta_code_prediction(coder, frame, &node, &(PentaSurroundings){ 0 }, block);
}

void penta_test_send_prediction(const PentaFrame *frame, PentaBlock block)
{
    PentaBlock written = block, read = { .rect = block.rect, .tree = block.tree };
    PentaTestChannel channel;

    penta_test_write(&channel, penta_test_contexts());
    code_prediction(&channel.coder, frame, &written);
    penta_test_read(&channel);
    code_prediction(&channel.coder, frame, &read);
    penta_test_close(&channel);

    EXPECT(read.mode == block.mode && read.affine == block.affine, "mode %d came back as %d", block.mode, read.mode);
    /* The largest member of the union covers the others. */
    const size_t size = offsetof(PentaExplicitSyntax, mirror) + sizeof(block.explicit.mirror);
    EXPECT(!memcmp((const uint8_t *)&read.explicit, (const uint8_t *)&block.explicit, size),
           "the syntax of mode %d changed", block.mode);
}

int penta_test_prediction_bins(const PentaFrame *frame, PentaBlock block)
{
    PentaCosts costs;
    PentaCoder counter = penta_counter(&costs);

    for (int i = 0; i < PENTA_NB_CONTEXTS; i++)
        costs.bits_q8[i][0] = costs.bits_q8[i][1] = 1 << 8;
    code_prediction(&counter, frame, &block);
    return (int)(counter.bits_q8 >> 8);
}
