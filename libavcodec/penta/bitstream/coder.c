/*
 * Penta: one description of the syntax for reading, writing and counting
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/coder.h"

#define MAX_GOLOMB_ORDER 17

#if !PENTA_READER
int ff_penta_code_adaptive(PentaCoder *coder, int context, int bin)
{
    PentaContext *state = &coder->contexts->state[context];

    if (penta_coder_mode(coder) == PENTA_CODER_READ)
        bin = penta_range_decode(coder->decoder, penta_context_chance(state));
    else if (penta_coder_mode(coder) == PENTA_CODER_WRITE)
        ff_penta_range_encode(coder->encoder, penta_context_chance(state), bin);
    else if (coder->observe)
        coder->observe(coder->opaque, context, bin);
    penta_context_adapt(state, bin);
    return bin;
}
#endif

unsigned ff_penta_code_bits(PentaCoder *coder, unsigned value, int count)
{
    if (penta_coder_mode(coder) == PENTA_CODER_READ) {
        value = penta_range_decode_bits(coder->decoder, count);
    } else if (penta_coder_mode(coder) == PENTA_CODER_WRITE) {
        while (count--)
            ff_penta_range_encode(coder->encoder, PENTA_EVEN_CHANCE, (int)(value >> count & 1));
    } else {
        coder->bits_q8 += count << 8;
    }
    return value;
}

int ff_penta_code_uniform(PentaCoder *coder, int value, int count)
{
    const int bits = av_log2(count), nb_short = (2 << bits) - count;
    const int head = (int)ff_penta_code_bits(coder, value < nb_short ? value : (value + nb_short) >> 1, bits);

    if (head < nb_short)
        return head;
    return 2 * head + (int)ff_penta_code_bits(coder, (value + nb_short) & 1, 1) - nb_short;
}

int ff_penta_code_golomb(PentaCoder *coder, int value, int order)
{
    int base = 0;

    while (order < MAX_GOLOMB_ORDER && ff_penta_code_bits(coder, value >= base + (1 << order), 1))
        base += 1 << order++;
    return base + (int)ff_penta_code_bits(coder, value - base, order);
}
