/*
 * Penta: training the contexts' initial states
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef SCRIPTS_TRAIN_CONTEXTS_H
#define SCRIPTS_TRAIN_CONTEXTS_H

#include <stdio.h>

#include "libavcodec/penta/bitstream/initial_states.h"

/** A syntax element, and its contexts first to end - 1. */
typedef struct Element {
    const char *name;
    int first, end;
} Element;

#define ELEMENT_INDEX(name, count) ELEMENT_##name,
enum {
    PENTA_CONTEXT_LIST(ELEMENT_INDEX) NB_ELEMENTS
};

extern const Element elements[NB_ELEMENTS];

/** A chain is the pictures that hand their contexts on through one slot. A keyframe is a chain of its own. */
typedef struct Picture {
    int stream;
    int picture_class, position; ///< which initial chance a fresh start takes
    int head;                    ///< the index of the first picture of its chain
    int turn;                    ///< how many pictures of the chain come before it
} Picture;

/** The bins of one context in one picture: never none. */
typedef struct Run {
    int picture;
    unsigned start, count;
} Run;

/** All that was coded in one context. Runs are ordered by chain, and within it by turn. */
typedef struct Trace {
    uint8_t *bins; ///< eight to a byte, the first lowest
    unsigned nb_bins, capacity;
    Run *runs;
    int nb_runs;
} Trace;

/** Starts zeroed. */
typedef struct Corpus {
    Trace traces[PENTA_NB_CONTEXTS];
    Picture *pictures;
    double *stream_bits;
    int nb_pictures, nb_streams;
    double coded_bits; ///< of all bins that have a context, at the chances that the codec itself gave them
} Corpus;

static inline int trace_bin(const Trace *trace, unsigned index)
{
    return trace->bins[index >> 3] >> (index & 7) & 1;
}

/** Takes one packet, padded as FFmpeg pads it. */
typedef int (*PacketSink)(void *opaque, const uint8_t *data, int size);

/** The input layer: pass a file's Penta packets to sink, in coding order. Stops at the first error, and returns it. */
int read_packets(const char *path, PacketSink sink, void *opaque);

/** Parse a stream, which must have been written with the initial states that this program is linked with. */
int corpus_add(Corpus *corpus, const char *path);

void corpus_uninit(Corpus *corpus);

/** What a bin costs, by the top bits of its own chance in 1/65536. */
#define COST_SHIFT 3
typedef struct CostTable {
    float bits[65536 >> COST_SHIFT];
} CostTable;

void cost_table_init(CostTable *costs);

static inline float bin_cost(const CostTable *costs, const PentaContext *context, int bin)
{
    const unsigned chance = penta_context_chance(context);

    return costs->bits[(bin ? chance : 65536 - chance) >> COST_SHIFT];
}

/** As ff_penta_contexts_init(), for one context and any initial state. */
PentaContext start_context(const PentaInitialState *initial, const Picture *picture);

/** As ff_penta_contexts_inherit(), for one context. */
static inline void inherit_context(PentaContext *context)
{
    context->estimate[0] = (context->estimate[0] + context->estimate[1]) >> 1;
}

typedef struct Length {
    double bits;
    double share; ///< of a stream's size, as a mean over the streams
} Length;

/** The adaptive code length of a trace. Past limit bins of a chain, the rest of it is extrapolated. */
Length trace_length(const Corpus *corpus, const CostTable *costs, const Trace *trace, const PentaInitialState *initial,
                    unsigned limit);

void fit_states(PentaInitialState states[PENTA_NB_CONTEXTS], const Corpus *corpus, const CostTable *costs);

#endif /* SCRIPTS_TRAIN_CONTEXTS_H */
