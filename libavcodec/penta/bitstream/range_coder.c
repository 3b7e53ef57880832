/*
 * Penta: the adaptive binary arithmetic coder (CABAC with two rates)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavutil/error.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/range_coder.h"

#define FULL_RANGE 0xFFFF

/*
 * A stream ends with the first multiple of 2^15 inside the final range, less its trailing zeros: one bit for each
 * doubling of the range, one more, and zeros up to a whole byte.
 */
#define END_MASK 0x7FFF

void ff_penta_range_decoder_init(PentaRangeDecoder *decoder, const uint8_t *data, size_t size)
{
    *decoder = (PentaRangeDecoder){ .range = FULL_RANGE, .spare = -16, .data = data, .size = size };
    penta_range_refill(decoder);
}

static size_t count_doublings(const PentaRangeDecoder *decoder)
{
    return 8 * decoder->position - 16 - decoder->spare;
}

int ff_penta_range_decoder_overran(const PentaRangeDecoder *decoder)
{
    return count_doublings(decoder) / 8 >= decoder->size;
}

int ff_penta_range_decoder_finished(const PentaRangeDecoder *decoder)
{
    const size_t doublings = count_doublings(decoder);
    const uint8_t *data = decoder->data;

    if (doublings / 8 + 1 != decoder->size || (decoder->size > 1 && AV_RB16(data) == FULL_RANGE))
        return 0;
    return decoder->value >> 48 <= END_MASK && !(data[decoder->size - 1] & 0x7F >> doublings % 8);
}

#if CONFIG_PENTA_ENCODER
void ff_penta_range_encoder_start(PentaRangeEncoder *encoder)
{
    *encoder = (PentaRangeEncoder){ .range = FULL_RANGE, .data = encoder->data, .capacity = encoder->capacity };
}

static void put_bytes(PentaRangeEncoder *encoder)
{
    uint8_t *data = encoder->error ? NULL : av_fast_realloc(encoder->data, &encoder->capacity, encoder->size + 8);

    if (!data) {
        encoder->error = AVERROR(ENOMEM);
        encoder->low = encoder->pending = 0;
        return;
    }
    encoder->data = data;
    if (encoder->low >> (16 + encoder->pending)) {
        size_t i = encoder->size;
        while (i > 0 && !++data[--i])
            ;
    }
    while (encoder->pending >= 8) {
        encoder->pending -= 8;
        data[encoder->size++] = (uint8_t)(encoder->low >> (16 + encoder->pending));
    }
    encoder->low &= (UINT64_C(1) << (16 + encoder->pending)) - 1;
}

void ff_penta_range_encode(PentaRangeEncoder *encoder, unsigned chance, int bin)
{
    const unsigned split = encoder->range * chance >> 16;
    const unsigned range = bin ? split : encoder->range - split;
    const int shift = (int)ff_clz(range) - 16;

    encoder->low = (encoder->low + (bin ? 0 : split)) << shift;
    encoder->range = range << shift;
    encoder->pending += shift;
    if (encoder->pending >= 24)
        put_bytes(encoder);
}

int ff_penta_range_encoder_finish(PentaRangeEncoder *encoder)
{
    const int shift = 8 - encoder->pending % 8;

    encoder->low = ((encoder->low + END_MASK) & ~(uint64_t)END_MASK) << shift;
    encoder->pending += shift;
    put_bytes(encoder);
    return encoder->error;
}
#endif
