/*
 * Penta: collecting each context's bins from streams
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/bitstream/payload.h"

#include "scripts/train/contexts.h"

#define KEY_SLOT PENTA_NB_CONTEXT_SLOTS

typedef struct Slot {
    PentaContexts contexts;
    int head, length; ///< of its chain
} Slot;

typedef struct Reader {
    Corpus *corpus;
    CostTable costs;
    PentaSequence seq;
    PentaHeaderHistory history;
    PentaFrame frame;
    PentaPicture picture; ///< without samples
    Slot slots[KEY_SLOT + 1];
    PentaContexts replayed;
    unsigned starts[PENTA_NB_CONTEXTS]; ///< of the current picture in each trace
    double bits;
    int error;
} Reader;

static void observe(void *opaque, int context, int bin)
{
    Reader *reader = opaque;
    Trace *trace = &reader->corpus->traces[context];
    const unsigned byte = trace->nb_bins >> 3, bit = trace->nb_bins & 7;

    if (!bit) {
        uint8_t *bins = trace->nb_bins < INT_MAX ? av_fast_realloc(trace->bins, &trace->capacity, byte + 1) : NULL;
        if (!bins) {
            reader->error = AVERROR(ENOMEM);
            return;
        }
        trace->bins = bins;
        bins[byte] = 0;
    }
    trace->bins[byte] |= bin << bit;
    trace->nb_bins++;
    reader->corpus->coded_bits += bin_cost(&reader->costs, &reader->replayed.state[context], bin);
}

/** Add a run after the others of its chain. */
static int insert_run(Trace *trace, const Picture *pictures, Run run)
{
    if (!av_dynarray2_add((void **)&trace->runs, &trace->nb_runs, sizeof(run), NULL))
        return AVERROR(ENOMEM);

    int i = trace->nb_runs - 1;
    for (; i > 0 && pictures[trace->runs[i - 1].picture].head > pictures[run.picture].head; i--)
        trace->runs[i] = trace->runs[i - 1];
    trace->runs[i] = run;
    return 0;
}

static int record_picture(Reader *reader, const Picture *picture)
{
    Corpus *corpus = reader->corpus;
    PentaCoder coder = {
        .mode = PENTA_CODER_ADAPT, .contexts = &reader->replayed, .observe = observe, .opaque = reader
    };

    if (!av_dynarray2_add((void **)&corpus->pictures, &corpus->nb_pictures, sizeof(*picture), (const uint8_t *)picture))
        return AVERROR(ENOMEM);
    for (int i = 0; i < PENTA_NB_CONTEXTS; i++)
        reader->starts[i] = corpus->traces[i].nb_bins;
    ff_penta_replay_payload(&coder, &reader->frame);
    for (int i = 0; i < PENTA_NB_CONTEXTS && !reader->error; i++) {
        const Run run = { corpus->nb_pictures - 1, reader->starts[i], corpus->traces[i].nb_bins - reader->starts[i] };
        if (run.count)
            reader->error = insert_run(&corpus->traces[i], corpus->pictures, run);
    }
    return reader->error;
}

static int restart(Reader *reader)
{
    for (int i = 0; i <= KEY_SLOT; i++)
        reader->slots[i].length = 0;
    ff_penta_frame_uninit(&reader->frame);
    reader->frame.picture = &reader->picture;
    return ff_penta_frame_init(&reader->frame, &reader->seq);
}

static int take_packet(void *opaque, const uint8_t *data, int size)
{
    Reader *reader = opaque;
    const int key = ff_penta_packet_is_key(data, size);
    PentaPacket packet;
    PentaMetadata metadata;

    if (!key && !reader->frame.seq) {
        av_log(NULL, AV_LOG_ERROR, "The stream does not start with a keyframe\n");
        return AVERROR_INVALIDDATA;
    }
    int ret = ff_penta_packet_read(NULL, &packet, &metadata, &reader->history, &reader->seq, data, size);
    if (ret >= 0 && key)
        ret = restart(reader);
    if (ret < 0)
        return ret;

    const PentaHeader *header = &packet.header;
    Slot *slot = &reader->slots[key ? KEY_SLOT : header->context_slot];
    if (slot->length) {
        ff_penta_contexts_inherit(&slot->contexts);
    } else {
        ff_penta_contexts_init(&slot->contexts, header);
        slot->head = reader->corpus->nb_pictures;
    }
    reader->replayed = slot->contexts;
    reader->frame.header = *header;
    ff_penta_frame_start(&reader->frame);
    ret = ff_penta_read_payload(&reader->frame, &slot->contexts, packet.payload, packet.payload_size, NULL, NULL);
    if (ret == AVERROR_INVALIDDATA)
        av_log(NULL, AV_LOG_ERROR, "A picture is damaged, or was written with other syntax or initial states\n");
    if (ret < 0)
        return ret;

    reader->bits += 8.0 * size;
    return record_picture(reader, &(Picture){ reader->corpus->nb_streams, penta_picture_class(header),
                                              penta_initial_position(header), slot->head, slot->length++ });
}

int corpus_add(Corpus *corpus, const char *path)
{
    Reader *reader = av_mallocz(sizeof(*reader));

    if (!reader)
        return AVERROR(ENOMEM);
    reader->corpus = corpus;
    cost_table_init(&reader->costs);

    int ret = read_packets(path, take_packet, reader);
    if (ret >= 0 && !reader->frame.seq) {
        av_log(NULL, AV_LOG_ERROR, "The file holds no Penta picture\n");
        ret = AVERROR_INVALIDDATA;
    }
    if (ret >= 0 && !av_dynarray2_add((void **)&corpus->stream_bits, &corpus->nb_streams, sizeof(reader->bits),
                                      (const uint8_t *)&reader->bits))
        ret = AVERROR(ENOMEM);
    ff_penta_frame_uninit(&reader->frame);
    av_free(reader);
    return ret;
}

void corpus_uninit(Corpus *corpus)
{
    for (int i = 0; i < PENTA_NB_CONTEXTS; i++) {
        av_free(corpus->traces[i].bins);
        av_free(corpus->traces[i].runs);
    }
    av_free(corpus->pictures);
    av_free(corpus->stream_bits);
}
