/*
 * Penta: the adaptive binary arithmetic coder (CABAC with two rates)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_RANGE_CODER_H
#define AVCODEC_PENTA_BITSTREAM_RANGE_CODER_H

#include <stddef.h>
#include <stdint.h>

#include "libavutil/attributes.h"
#include "libavutil/intmath.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/macros.h"

/** Two estimates, in 1/32768, of the chance that a bin is 1. They adapt at different rates, and their mean is used. */
typedef struct PentaContext {
    uint16_t estimate[2];
    uint8_t rate[2]; ///< each step moves an estimate by 2^-rate of the way; 2 to 9
} PentaContext;

/** An estimate starts at least this far from 0 and 32768. */
#define PENTA_MIN_ESTIMATE 32

#define PENTA_EVEN_CHANCE 32768

/** The chance of a 1, in 1/65536. */
static av_always_inline unsigned penta_context_chance(const PentaContext *context)
{
    return context->estimate[0] + context->estimate[1];
}

static av_always_inline void penta_context_adapt(PentaContext *context, int bin)
{
    /* The targets stop short of the ends, so that neither symbol's share of the range can vanish. */
    for (int i = 0; i < 2; i++) {
        const int target = bin ? 32768 - 8 : 7 + (1 << context->rate[i]);
        context->estimate[i] += (target - context->estimate[i]) >> context->rate[i];
    }
}

/** Between symbols the range has 16 bits, the highest set. A 1 takes its lower part. */
typedef struct PentaRangeDecoder {
    uint64_t value; ///< the code less the bottom of the range; the range's 16 bits line up with the top 16
    unsigned range;
    int spare; ///< valid bits in value below those 16
    const uint8_t *data;
    size_t size, position; ///< position passes size as zeros are read beyond the end
} PentaRangeDecoder;

void ff_penta_range_decoder_init(PentaRangeDecoder *decoder, const uint8_t *data, size_t size);

/** Whether more was read than any encoder would have left out. */
int ff_penta_range_decoder_overran(const PentaRangeDecoder *decoder);

/** Whether the data is exactly what an encoder writes for these symbols. */
int ff_penta_range_decoder_finished(const PentaRangeDecoder *decoder);

static av_always_inline void penta_range_refill(PentaRangeDecoder *decoder)
{
    uint64_t word = 0;

    if (decoder->position + 4 <= decoder->size) {
        word = AV_RB32(decoder->data + decoder->position);
    } else {
        for (size_t i = decoder->position; i < decoder->position + 4; i++)
            word = word << 8 | (i < decoder->size ? decoder->data[i] : 0);
    }
    decoder->position += 4;
    decoder->value |= word << (16 - decoder->spare);
    decoder->spare += 32;
}

static av_always_inline int penta_range_decode(PentaRangeDecoder *decoder, unsigned chance)
{
    const unsigned split = decoder->range * chance >> 16;
    const uint64_t scaled = (uint64_t)split << 48;
    const int bin = decoder->value < scaled;
    const unsigned range = bin ? split : decoder->range - split;
    const int shift = (int)ff_clz(range) - 16;

    decoder->value = (bin ? decoder->value : decoder->value - scaled) << shift;
    decoder->range = range << shift;
    decoder->spare -= shift;
    if (decoder->spare < 0)
        penta_range_refill(decoder);
    return bin;
}

static av_always_inline int penta_range_decode_bin(PentaRangeDecoder *decoder, PentaContext *context)
{
    const int bin = penta_range_decode(decoder, penta_context_chance(context));

    penta_context_adapt(context, bin);
    return bin;
}

/**
 * count bins with even chances, 0 to 24. The first leaves the range even, so each of the others halves it exactly:
 * together they are the digits of a division, inverted because a 1 takes the lower part.
 */
static av_always_inline unsigned penta_range_decode_bits(PentaRangeDecoder *decoder, int count)
{
    unsigned bits = count ? penta_range_decode(decoder, PENTA_EVEN_CHANCE) : 0;

    for (count--; count > 0;) {
        if (!decoder->spare)
            penta_range_refill(decoder);

        const int part = FFMIN(count, decoder->spare);
        const uint64_t unit = (uint64_t)decoder->range << (48 - part), digits = decoder->value / unit;

        decoder->value = (decoder->value - digits * unit) << part;
        decoder->spare -= part;
        bits = bits << part | (~(unsigned)digits & ((1u << part) - 1));
        count -= part;
    }
    return bits;
}

typedef struct PentaRangeEncoder {
    uint64_t low; ///< the bottom of the range: 16 + pending bits, and a carry above them
    unsigned range;
    int pending;
    uint8_t *data; ///< grows as needed; the owner frees it with av_free()
    unsigned capacity;
    size_t size;
    int error;
} PentaRangeEncoder;

/** Start a stream. The encoder is zeroed, or keeps the buffer of its last one. */
void ff_penta_range_encoder_start(PentaRangeEncoder *encoder);

void ff_penta_range_encode(PentaRangeEncoder *encoder, unsigned chance, int bin);

/** End the stream, leaving it in data and size. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_range_encoder_finish(PentaRangeEncoder *encoder);

#endif /* AVCODEC_PENTA_BITSTREAM_RANGE_CODER_H */
