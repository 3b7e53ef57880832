/*
 * Penta: the B pyramid (mini-GOP): the order and references of the pictures between two anchors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/enc/lookahead/pyramid.h"

/** A picture with only earlier references has twice those of one side, up to this. */
#define MAX_ANCHOR_REFS 4

/** Past a reference in this layer or below, a picture uses none of its own layer, which would then run in series. */
#define BARRIER_LAYER 1

static PentaTier *bisect(PentaTier *tiers, int before, int after, int layer)
{
    const int middle = (before + after) / 2;

    if (after - before < 2)
        return tiers;
    *tiers++ = (PentaTier){ middle, layer, before, after, after - before > 2 };
    return bisect(bisect(tiers, before, middle, layer + 1), middle, after, layer + 1);
}

void ff_penta_pyramid_order(PentaTier *tiers, int length)
{
    tiers[0] = (PentaTier){ .place = length, .is_reference = 1 };
    bisect(tiers + 1, 0, length, 1);
}

int ff_penta_reorder_depth(int pyramid)
{
    return av_log2(pyramid);
}

void ff_penta_plan_keyframe(PentaSlots *slots, PentaPlan *plan)
{
    *slots = (PentaSlots){ .slots[0].used = 1 };
    plan->header.type = PENTA_PICTURE_I;
}

/** Add the nearest references on one side that are no higher in the pyramid than the picture. */
static void add_side(const PentaSlots *slots, PentaPlan *plan, int sign, int count)
{
    PentaHeader *header = &plan->header;

    for (int last = 0, top_layer = plan->layer; count--;) {
        int best = -1, best_distance = PENTA_MAX_DISTANCE + 1;

        for (int i = 0; i < PENTA_NB_SLOTS; i++) {
            const int distance = sign * (header->order - slots->slots[i].order);

            /* An anchor that used the last pyramid's upper layers would have to wait for them. */
            if (slots->slots[i].used && distance > last && distance < best_distance &&
                (!last || slots->slots[i].layer <= FFMAX(top_layer, 1))) {
                best = i;
                best_distance = distance;
            }
        }
        if (best < 0)
            return;
        last = best_distance;
        if (slots->slots[best].layer <= BARRIER_LAYER)
            top_layer = plan->layer - 1;
        plan->ref_slots[header->nb_refs] = best;
        header->ref_distance[header->nb_refs++] = sign * best_distance;
    }
}

/** A free slot; else that of a picture from which no later one will predict; else the oldest. */
static int choose_slot(const PentaSlots *slots, const PentaPlan *plan)
{
    const int nearest_past = plan->header.order - plan->header.ref_distance[0];
    int best = 0, best_age = INT_MIN;

    for (int i = 0; i < PENTA_NB_SLOTS; i++) {
        const int age = nearest_past - slots->slots[i].order;

        if (!slots->slots[i].used)
            return i;
        /* A picture in a high layer goes stale sooner. */
        if (age > 0 && age << slots->slots[i].layer > best_age) {
            best = i;
            best_age = age << slots->slots[i].layer;
        }
    }
    return best;
}

void ff_penta_plan_references(PentaSlots *slots, PentaPlan *plan, const PentaTier *tier, int anchor_order, int nb_refs)
{
    PentaHeader *header = &plan->header;

    plan->layer = tier->layer;
    header->type = tier->after ? PENTA_PICTURE_B : PENTA_PICTURE_P;
    header->order = anchor_order + tier->place;
    add_side(slots, plan, 1, tier->after ? nb_refs : FFMIN(2 * nb_refs, MAX_ANCHOR_REFS));
    header->nb_past = header->nb_refs;
    add_side(slots, plan, -1, nb_refs);

    header->slot = tier->is_reference ? choose_slot(slots, plan) : -1;
    header->context_slot = tier->is_reference ? tier->layer : PENTA_NONREF_CONTEXT_SLOT;
    if (tier->is_reference) {
        slots->slots[header->slot].order = header->order;
        slots->slots[header->slot].layer = tier->layer;
        slots->slots[header->slot].used = 1;
    }
}
