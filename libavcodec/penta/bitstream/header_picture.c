/*
 * Penta: the picture header
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/header.h"
#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "libavcodec/penta/tools/mv_precision.h"

/* The short form holds this many references on each side. */
#define SHORT_MAX_PAST  4
#define SHORT_MAX_LATER 3

/* Distances that are not in these lists follow an escape. */
#define NB_UNITS 6
#define NB_GAPS  4

#define QP_SPAN (PENTA_MAX_QP - PENTA_MIN_QP)

/** An anchor is coded as its remainder by size, and lies from back below the last anchor upwards. */
typedef struct Window {
    int size, back;
} Window;

/* From one picture of a pyramid to the next, the nearest earlier reference moves on by at most two. */
static const Window narrow_window = { 16, 3 };
static const Window wide_window = { 256, 128 };

/** How a packet starts. */
typedef struct Form {
    int key;
    int is_short; ///< the references are those of a pyramid
    int extended;
} Form;

static int in_window(const Window *window, int anchor, const PentaHeaderHistory *history)
{
    const int offset = anchor - (history->anchor - window->back);
    return offset >= 0 && offset < window->size;
}

static int fits_short_form(const PentaHeader *header, const PentaHeaderHistory *history)
{
    const int nb_later = header->nb_refs - header->nb_past;

    if (header->nb_past < 1 || header->nb_past > SHORT_MAX_PAST || nb_later < 0 || nb_later > SHORT_MAX_LATER)
        return 0;
    return !nb_later || (header->ref_distance[header->nb_past] == -header->ref_distance[0] &&
                         in_window(&narrow_window, header->order - header->ref_distance[0], history));
}

static Form code_form(PentaBits *bits, Form form, PentaSequence *seq)
{
    if (ff_penta_bits_flag(bits, !form.key && form.is_short && !form.extended))
        return (Form){ .is_short = 1 };
    form.key = !ff_penta_bits_flag(bits, !form.key);
    if (form.key)
        ff_penta_code_sequence(bits, seq);
    else
        form.is_short = ff_penta_bits_flag(bits, form.is_short);
    form.extended = ff_penta_bits_flag(bits, form.extended);
    return form;
}

static void code_reference_counts(PentaBits *bits, PentaHeader *header, int is_short)
{
    const char *name = "number of references";
    int nb_later = header->nb_refs - header->nb_past;

    if (is_short) {
        header->nb_past = ff_penta_bits_fixed(bits, name, header->nb_past, 1, SHORT_MAX_PAST);
        nb_later = ff_penta_bits_fixed(bits, name, nb_later, 0, SHORT_MAX_LATER);
    } else {
        header->nb_past = ff_penta_bits_golomb(bits, name, header->nb_past, 1, PENTA_MAX_REFS);
        nb_later = ff_penta_bits_golomb(bits, name, nb_later, 0, PENTA_MAX_REFS - header->nb_past);
    }
    header->nb_refs = header->nb_past + nb_later;

    const enum PentaPictureType type = nb_later ? PENTA_PICTURE_B : PENTA_PICTURE_P;
    ff_penta_bits_require(bits, "picture type", bits->reading || header->type == type);
    header->type = type;
}

/** A distance that is likely to be unit times one of count factors, the likeliest first. */
static int code_multiple(PentaBits *bits, int distance, int unit, const uint8_t *factors, int count)
{
    int rank = 0;

    while (rank < count && distance != unit * factors[rank])
        rank++;
    rank = ff_penta_bits_unary(bits, rank, count);
    if (rank < count)
        return unit * factors[rank];
    return ff_penta_bits_golomb(bits, "reference distance", distance, 1, PENTA_MAX_DISTANCE);
}

/* Each distance is a gap past the one before it on its side, so no two references are the same picture. */
static void code_distances(PentaBits *bits, PentaHeader *header, int is_short)
{
    static const uint8_t units[NB_UNITS] = { 1, 2, 4, 8, 16, 32 };
    static const uint8_t gaps[2][NB_GAPS] = { { 1, 2, 4, 8 }, { 2, 4, 1, 8 } };
    const int unit = is_short ? code_multiple(bits, header->ref_distance[0], 1, units, NB_UNITS) : 0;
    int reach = 0;

    for (int i = 0; i < header->nb_refs; i++) {
        const int sign = i < header->nb_past ? 1 : -1;

        if (i == header->nb_past)
            reach = 0;
        const int gap = sign * header->ref_distance[i] - reach;
        if (!is_short)
            reach += ff_penta_bits_golomb(bits, "reference distance", gap, 1, PENTA_MAX_DISTANCE);
        else if (reach)
            reach += code_multiple(bits, gap, unit, gaps[header->type == PENTA_PICTURE_B], NB_GAPS);
        else
            reach = unit;
        ff_penta_bits_require(bits, "reference distance", reach <= PENTA_MAX_DISTANCE);
        header->ref_distance[i] = sign * reach;
    }
}

/* The order follows from the anchor, which moves in smaller steps. */
static void code_order(PentaBits *bits, PentaHeader *header, const Window *window, const PentaHeaderHistory *history)
{
    const int mask = window->size - 1, lowest = history->anchor - window->back;
    const int anchor = header->order - header->ref_distance[0];

    ff_penta_bits_require(bits, "picture order", bits->reading || in_window(window, anchor, history));
    const int remainder = ff_penta_bits_fixed(bits, "picture order", anchor & mask, 0, mask);
    header->order = lowest + ((remainder - lowest) & mask) + header->ref_distance[0];
    ff_penta_bits_require(bits, "picture order", header->order > 0 && header->order <= PENTA_MAX_ORDER);
}

static void code_slots(PentaBits *bits, PentaHeader *header)
{
    const int referenced = ff_penta_bits_flag(bits, header->slot >= 0);

    header->slot = referenced ? ff_penta_bits_fixed(bits, "reference slot", header->slot, 0, PENTA_NB_SLOTS - 1) : -1;
    if (referenced) {
        header->context_slot =
            ff_penta_bits_fixed(bits, "context slot", header->context_slot, 0, PENTA_NB_CONTEXT_SLOTS - 1);
    } else {
        ff_penta_bits_require(bits, "context slot", bits->reading || header->context_slot == PENTA_NONREF_CONTEXT_SLOT);
        header->context_slot = PENTA_NONREF_CONTEXT_SLOT;
    }
}

static int code_qp_change(PentaBits *bits, int qp, int predicted)
{
    const int folded = qp > predicted ? 2 * (qp - predicted) - 1 : 2 * (predicted - qp);
    const int code = ff_penta_bits_golomb(bits, "QP", folded, 0, 2 * QP_SPAN);

    qp = code & 1 ? predicted + (code + 1) / 2 : predicted - code / 2;
    ff_penta_bits_require(bits, "QP", qp >= PENTA_MIN_QP && qp <= PENTA_MAX_QP);
    return qp;
}

static void code_block_options(PentaBits *bits, PentaHeader *header)
{
    header->block_qp = ff_penta_bits_flag(bits, header->block_qp);
    header->split_depth = ff_penta_bits_fixed(bits, "split depth", header->split_depth, 0, PENTA_MAX_SPLIT_DEPTH);
    header->screen = ff_penta_bits_flag(bits, header->screen);
}

static void code_keyframe(PentaBits *bits, PentaHeader *header)
{
    ff_penta_bits_require(bits, "keyframe's order", !header->order && !header->nb_refs);
    ff_penta_bits_require(bits, "keyframe's slot", !header->slot && !header->context_slot);
    header->type = PENTA_PICTURE_I;
    header->mv_precision = header->interp_set = 0;
    header->qp = ff_penta_bits_fixed(bits, "QP", header->qp, PENTA_MIN_QP, PENTA_MAX_QP);
    code_block_options(bits, header);
    header->shared_tree = ff_penta_bits_flag(bits, header->shared_tree);
}

/* A picture depends on the last one in its context slot anyway, so taking fields from it risks nothing more. */
static void code_inter_options(PentaBits *bits, PentaHeader *header, const PentaHeaderHistory *history)
{
    const int slot = header->context_slot;
    const PentaHeader *model = history->filled >> slot & 1 ? &history->by_context[slot] : &history->reference;
    const int same = header->block_qp == model->block_qp && header->split_depth == model->split_depth &&
                     header->screen == model->screen && header->interp_set == model->interp_set;

    header->qp = code_qp_change(bits, header->qp, model->qp);
    if (ff_penta_bits_flag(bits, same)) {
        header->block_qp = model->block_qp;
        header->split_depth = model->split_depth;
        header->screen = model->screen;
        header->interp_set = model->interp_set;
    } else {
        code_block_options(bits, header);
        header->interp_set = ff_penta_bits_fixed(bits, "filter set", header->interp_set, 0, PENTA_NB_INTERP_SETS - 1);
    }
    if (ff_penta_bits_flag(bits, header->mv_precision == model->mv_precision))
        header->mv_precision = model->mv_precision;
    else
        header->mv_precision =
            ff_penta_bits_fixed(bits, "vector precision", header->mv_precision, 0, PENTA_NB_MV_PRECISIONS - 1);
}

void ff_penta_code_header(PentaBits *bits, PentaHeader *header, int *extended, PentaSequence *seq,
                          const PentaHeaderHistory *history)
{
    const Form wanted = { header->type == PENTA_PICTURE_I, fits_short_form(header, history), *extended };
    const Form form = code_form(bits, wanted, seq);

    *extended = form.extended;
    if (form.key) {
        code_keyframe(bits, header);
    } else {
        code_reference_counts(bits, header, form.is_short);
        code_distances(bits, header, form.is_short);
        code_order(bits, header, form.is_short && header->type == PENTA_PICTURE_B ? &narrow_window : &wide_window,
                   history);
        code_slots(bits, header);
        code_inter_options(bits, header, history);
    }
    if ((form.key ? seq->tools : history->tools) >> PENTA_TOOL_ALF & 1)
        header->alf = ff_penta_bits_flag(bits, header->alf);
    else
        ff_penta_bits_require(bits, "loop filter flag", !header->alf);
}

enum PentaPictureType ff_penta_read_picture_type(PentaBits *bits, PentaSequence *seq)
{
    const Form form = code_form(bits, (Form){ 0 }, seq);
    PentaHeader header = { .type = PENTA_PICTURE_I };

    if (!form.key)
        code_reference_counts(bits, &header, form.is_short);
    return header.type;
}

void ff_penta_header_history_add(PentaHeaderHistory *history, const PentaSequence *seq, const PentaHeader *header)
{
    if (header->type == PENTA_PICTURE_I) {
        *history = (PentaHeaderHistory){ .tools = seq->tools, .reference = *header };
        return;
    }
    history->anchor = header->order - header->ref_distance[0];
    history->filled |= 1U << header->context_slot;
    history->by_context[header->context_slot] = *header;
    if (header->slot >= 0)
        history->reference = *header;
}
