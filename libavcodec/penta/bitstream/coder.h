/*
 * Penta: one description of the syntax for reading, writing and counting
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_CODER_H
#define AVCODEC_PENTA_BITSTREAM_CODER_H

#include "libavcodec/penta/bitstream/contexts.h"
#include "libavcodec/penta/bitstream/range_coder.h"

/*
 * Each syntax element is one function of the form value = code(coder, value). A reader ignores the value that it is
 * given and returns what it read; every other coder returns the value unchanged. Syntax is read into zeroed
 * structures, and whatever it computes from a value that is still to be read must be harmless.
 */

#ifndef PENTA_READER
#define PENTA_READER 0 ///< see reader.h
#endif

enum PentaCoderMode {
    PENTA_CODER_COUNT, ///< add up bits from fixed costs
    PENTA_CODER_READ,
    PENTA_CODER_WRITE,
    PENTA_CODER_ADAPT, ///< adapt the contexts as a writer would, and write nothing
};

typedef struct PentaCoder {
    enum PentaCoderMode mode;
    unsigned bits_q8;        ///< when counting
    const PentaCosts *costs; ///< when counting
    PentaContexts *contexts; ///< in all other modes
    PentaRangeDecoder *decoder;
    PentaRangeEncoder *encoder;
    int invalid; ///< a reader met a value that the format forbids

    /** When adapting, if set: told of every bin that has a context. */
    void (*observe)(void *opaque, int context, int bin);
    void *opaque;
} PentaCoder;

static av_always_inline enum PentaCoderMode penta_coder_mode(const PentaCoder *coder)
{
    return PENTA_READER ? PENTA_CODER_READ : coder->mode;
}

/** The part of penta_code_bin() that is not worth inlining. */
int ff_penta_code_adaptive(PentaCoder *coder, int context, int bin);

/** count bins with even chances, the highest bit first; count is 0 to 24. */
unsigned ff_penta_code_bits(PentaCoder *coder, unsigned value, int count);

/** A value below count with even chances, in a truncated binary code. */
int ff_penta_code_uniform(PentaCoder *coder, int value, int count);

/** An exponential Golomb code of the given order. A reader's result is below 1 << 18. */
int ff_penta_code_golomb(PentaCoder *coder, int value, int order);

/** Any value other than 0 is coded as 1. */
static av_always_inline int penta_code_bin(PentaCoder *coder, int context, int value)
{
    if (PENTA_READER)
        return penta_range_decode_bin(coder->decoder, &coder->contexts->state[context]);
    if (coder->mode != PENTA_CODER_COUNT)
        return ff_penta_code_adaptive(coder, context, !!value);
    coder->bits_q8 += coder->costs->bits_q8[context][!!value];
    return !!value;
}

/** A value from 0 to max in a truncated unary code. Bin i uses context + i, and the last context serves the rest. */
static inline int penta_code_unary(PentaCoder *coder, int context, int nb_contexts, int value, int max)
{
    int i = 0;

    while (i < max && penta_code_bin(coder, context + (i < nb_contexts ? i : nb_contexts - 1), value > i))
        i++;
    return i;
}

static inline PentaCoder penta_counter(const PentaCosts *costs)
{
    return (PentaCoder){ .mode = PENTA_CODER_COUNT, .costs = costs };
}

#endif /* AVCODEC_PENTA_BITSTREAM_CODER_H */
