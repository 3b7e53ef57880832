/*
 * Penta, second decoder: entropy.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static int payload_bit(const SpecDecoder *d, int64_t i)
{
    return i / 8 < d->payload.size ? d->payload.data[i / 8] >> (7 - i % 8) & 1 : 0;
}

static void initial_state(SpecDecoder *d)
{
    const SpecHeader *h = &d->header;
    int kind = h->keyframe ? 0 : h->ref_distance[0] >= 4 ? 1 : 2;
    int t = clip(h->qp - 16, 0, 32);

    for (int i = 0; i < NB_CONTEXTS; i++) {
        const InitialState *s = &d->tables->initial_states[i];
        Context *c = &d->contexts[i];

        if (!h->keyframe && d->context_slot_filled[h->context_slot]) {
            *c = d->context_slots[h->context_slot][i];
            c->estimate[0] = (c->estimate[0] + c->estimate[1]) >> 1;
        } else {
            c->estimate[0] = c->estimate[1] = 4 * ((128 + s->low[kind]) * (32 - t) + (128 + s->high[kind]) * t) + 64;
            c->rate[0] = 4 + s->fast;
            c->rate[1] = 7 + s->slow;
        }
    }
}

void start_range_decoder(SpecDecoder *d, SpecBytes bytes)
{
    d->payload = bytes;
    d->range = 65535;
    d->value = 0;
    for (int i = 0; i < 16; i++)
        d->value = 2 * d->value + payload_bit(d, i);
    d->doublings = 0;
    d->invalid = d->value >= 65535;
}

void start_payload(SpecDecoder *d, SpecBytes payload)
{
    initial_state(d);
    start_range_decoder(d, payload);
}

void end_payload(SpecDecoder *d)
{
    if (d->payload.size != d->doublings / 8 + 1 || d->value >= 32768 ||
        d->payload.data[d->payload.size - 1] & ((1 << (7 - d->doublings % 8)) - 1))
        d->invalid = 1;
}

SpecEnding spec_ending(const SpecDecoder *d)
{
    return (SpecEnding){ d->doublings, d->value };
}

static int decode(SpecDecoder *d, unsigned chance)
{
    unsigned split = (d->range * chance) >> 16;
    int b = d->value < split;

    if (b) {
        d->range = split;
    } else {
        d->range -= split;
        d->value -= split;
    }
    while (d->range < 32768) {
        d->range = 2 * d->range;
        d->value = 2 * d->value + payload_bit(d, 16 + d->doublings);
        d->doublings++;
    }
    return b;
}

int bin_in(SpecDecoder *d, Context *c)
{
    int b = decode(d, c->estimate[0] + c->estimate[1]);

    for (int i = 0; i < 2; i++) {
        int target = b ? 32760 : 7 + (1 << c->rate[i]);

        c->estimate[i] += (target - c->estimate[i]) >> c->rate[i];
    }
    return b;
}

int bin(SpecDecoder *d, int context)
{
    return bin_in(d, &d->contexts[context]);
}

int bits(SpecDecoder *d, int n)
{
    int v = 0;

    while (n--)
        v = 2 * v + decode(d, 32768);
    return v;
}

int unary(SpecDecoder *d, int context, int n, int most)
{
    int v = 0;

    while (v < most && bin(d, context + min(v, n - 1)))
        v++;
    return v;
}

int uniform(SpecDecoder *d, int count)
{
    int n = log2i(count);
    int nb_short = (2 << n) - count;
    int v = bits(d, n);

    return v < nb_short ? v : 2 * v + bits(d, 1) - nb_short;
}

int golomb(SpecDecoder *d, int k)
{
    int base = 0;

    while (k < 17 && bits(d, 1))
        base += 1 << k++;
    return base + bits(d, k);
}
