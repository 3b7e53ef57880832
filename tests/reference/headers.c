/*
 * Penta, second decoder: the headers of sequence.md, picture.md and alpha.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

/** A value out of range becomes one within it, so that parsing can run to its end. */
static int ranged(BitReader *r, int64_t value, int lo, int hi)
{
    require(r, value >= lo && value <= hi);
    return clip(value, lo, hi);
}

static void reserved_if(BitReader *r, int condition)
{
    if (condition && !r->error)
        r->error = AVERROR_PATCHWELCOME;
}

static int dimension(BitReader *r)
{
    return read_u(r, 1) ? 8 * (1 + read_u(r, 11)) : 1 + read_u(r, 14);
}

static SpecRatio ratio(BitReader *r)
{
    int num;

    if (read_u(r, 1))
        return (SpecRatio){ ranged(r, 1000 * (1 + read_ue(r)), 0, INT32_MAX), 1001 };
    num = ranged(r, read_ue(r), 0, INT32_MAX);
    return (SpecRatio){ num, num == 0 ? 0 : ranged(r, 1 + read_ue(r), 0, INT32_MAX) };
}

static void tool_flags(BitReader *r, SpecSequence *s)
{
    static const int not_lossless = 1 << TRANSFORM_SKIP | 1 << DEBLOCK | 1 << ALF | 1 << MULTI_TRANSFORM |
                                    1 << PARTIAL_TRANSFORM | 1 << SECONDARY_TRANSFORM;
    int nibbles = read_u(r, 4);

    for (int i = 0; i < 4 * nibbles; i++)
        s->tools |= (uint64_t)read_u(r, 1) << i;
    reserved_if(r, s->tools >> NB_TOOLS != 0);
    require(r, !s->lossless || !(s->tools & not_lossless));
}

static void sequence_extension(BitReader *r, SpecSequence *s)
{
    int length = ranged(r, read_ue(r), 0, 65535), extension[6] = { 0 };

    for (int i = 0; i < length && !r->error; i++) {
        int bit = read_u(r, 1);

        if (i < 6)
            extension[i] = bit;
    }
    s->alpha = extension[4] && s->layout != 3 && !(s->layout == 0 && s->source_depth == 12);
    s->premultiplied = s->alpha && extension[5];
}

static void sequence_header(BitReader *r, SpecSequence *s)
{
    *s = (SpecSequence){ 0 };
    reserved_if(r, ranged(r, read_u(r, 4), 1, 15) > 1);
    s->width = dimension(r);
    s->height = dimension(r);
    s->layout = read_u(r, 3);
    reserved_if(r, s->layout > 4);
    s->source_depth = 8 + 2 * read_u(r, 2);
    reserved_if(r, s->source_depth == 14);
    s->lossless = read_u(r, 1);

    tool_flags(r, s);
    s->nb_merge = ranged(r, 2 + read_u(r, 4), 2, 12);
    s->chroma_qp_offset = ranged(r, read_u(r, 5) - 12, -12, 12);
    s->qp_group_log2 = 4 + read_u(r, 2);
    s->reorder_depth = read_u(r, 4);

    s->primaries = s->transfer = s->matrix = 2;
    if (read_u(r, 1)) {
        s->primaries = ranged(r, read_ue(r), 0, 255);
        s->transfer = ranged(r, read_ue(r), 0, 255);
        s->matrix = ranged(r, read_ue(r), 0, 255);
    }
    s->range = ranged(r, read_u(r, 2), 0, 2);
    s->chroma_location = ranged(r, read_u(r, 3), 0, 6);
    s->field_order = ranged(r, read_u(r, 3), 0, 5);
    s->aspect_ratio = ratio(r);
    s->frame_rate = ratio(r);

    sequence_extension(r, s);

    s->nb_planes = s->layout == 3 ? 1 : 3;
    s->shift_x = s->layout <= 1;
    s->shift_y = s->layout == 0;
    s->coded_width = (s->width + 7) & ~7;
    s->coded_height = (s->height + 7) & ~7;
    s->depth = s->source_depth == 8 && !s->lossless ? 10 : s->source_depth;
}

int spec_read_record(SpecSequence *seq, const uint8_t *data, int size)
{
    BitReader r = { .data = data, .size = 8 * (int64_t)size };

    sequence_header(&r, seq);
    return r.error;
}

static void block_options(BitReader *r, SpecHeader *h)
{
    h->block_qp = read_u(r, 1);
    h->split_depth = read_u(r, 2);
    h->screen = read_u(r, 1);
}

void alpha_header(BitReader *r, const SpecSequence *seq, SpecHeader *h)
{
    h->shared_tree = 0;
    h->qp = ranged(r, read_u(r, 7) - 12, -12, 63);
    block_options(r, h);
    if (!h->keyframe) {
        h->interp_set = ranged(r, read_u(r, 2), 0, 2);
        h->mv_precision = read_u(r, 3);
    }
    h->alf = (seq->tools >> ALF & 1) && read_u(r, 1);
}

static void key_header(BitReader *r, SpecHeader *h)
{
    h->keyframe = 1;
    h->qp = ranged(r, read_u(r, 7) - 12, -12, 63);
    block_options(r, h);
    h->shared_tree = read_u(r, 1);
}

static int64_t multiple(BitReader *r, int64_t unit, const int *factors, int nb_factors)
{
    int rank = read_tu(r, nb_factors);

    return rank < nb_factors ? unit * factors[rank] : 1 + read_ue(r);
}

static void references(BitReader *r, SpecHeader *h, int is_short)
{
    static const int powers[] = { 1, 2, 4, 8, 16, 32 }, two_sided[] = { 2, 4, 1, 8 };
    int64_t unit = 0, reach = 0;

    if (is_short) {
        h->nb_past = 1 + read_u(r, 2);
        h->nb_later = read_u(r, 2);
        unit = multiple(r, 1, powers, 6);
    } else {
        h->nb_past = ranged(r, 1 + read_ue(r), 1, 8);
        h->nb_later = ranged(r, read_ue(r), 0, 8 - h->nb_past);
    }
    h->nb_refs = h->nb_past + h->nb_later;
    for (int i = 0; i < h->nb_refs; i++) {
        if (i == 0 || i == h->nb_past)
            reach = 0;
        if (!is_short)
            reach += 1 + read_ue(r);
        else if (reach == 0)
            reach = unit;
        else
            reach += multiple(r, unit, h->nb_later > 0 ? two_sided : powers, 4);
        h->ref_distance[i] = (i < h->nb_past ? 1 : -1) * ranged(r, reach, 1, 127);
    }
}

static void inter_header(BitReader *r, SpecHistory *history, SpecHeader *h, int is_short)
{
    const SpecHeader *model;
    int n, lowest;
    int64_t code;

    require(r, history->has_keyframe);
    references(r, h, is_short);
    n = is_short && h->nb_later > 0 ? 4 : 8;
    lowest = history->anchor - (n == 4 ? 3 : 128);
    history->anchor = lowest + ((read_u(r, n) - lowest) & ((1 << n) - 1));
    h->order = ranged(r, history->anchor + h->ref_distance[0], 1, 1 << 30);
    if (read_u(r, 1)) {
        h->slot = read_u(r, 3);
        h->context_slot = read_u(r, 3);
    } else {
        h->slot = SPEC_NO_SLOT;
        h->context_slot = 7;
    }
    model = &history->by_context_slot[h->context_slot];
    if (!model->nb_refs)
        model = &history->latest_in_slot;
    code = read_ue(r);
    h->qp = ranged(r, model->qp + (code & 1 ? (code + 1) / 2 : -(code / 2)), -12, 63);
    if (read_u(r, 1)) {
        h->block_qp = model->block_qp;
        h->split_depth = model->split_depth;
        h->screen = model->screen;
        h->interp_set = model->interp_set;
    } else {
        block_options(r, h);
        h->interp_set = ranged(r, read_u(r, 2), 0, 2);
    }
    h->mv_precision = read_u(r, 1) ? model->mv_precision : read_u(r, 3);
}

void picture_header(BitReader *r, SpecHistory *history, SpecHeader *h)
{
    if (read_u(r, 1)) {
        inter_header(r, history, h, 1);
    } else if (read_u(r, 1)) {
        int is_short = read_u(r, 1);

        h->extended = read_u(r, 1);
        inter_header(r, history, h, is_short);
    } else {
        *history = (SpecHistory){ .has_keyframe = 1 };
        sequence_header(r, &history->seq);
        h->extended = read_u(r, 1);
        key_header(r, h);
    }
    h->alf = (history->seq.tools >> ALF & 1) && read_u(r, 1);

    if (!h->keyframe)
        history->by_context_slot[h->context_slot] = *h;
    if (h->slot != SPEC_NO_SLOT)
        history->latest_in_slot = *h;
}
