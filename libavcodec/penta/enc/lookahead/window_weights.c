/*
 * Penta: passing weights back through the pictures to come (MB-tree)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/lookahead/propagation.h"
#include "libavcodec/penta/enc/lookahead/screen_preview.h"
#include "libavcodec/penta/enc/lookahead/window_shape.h"
#include "libavcodec/penta/enc/lookahead/window_weights.h"

static void find_refs(const PentaLookahead *la, int place, PentaPreview *refs[2])
{
    const PentaPreview *preview = la->window[place];
    const int anchor = place - preview->tier.place;

    refs[0] = preview->keyframe ? NULL : la->window[anchor + preview->tier.before];
    refs[1] = preview->tier.after ? la->window[anchor + preview->tier.after] : NULL;
}

static void measure_task(void *opaque, int index)
{
    const PentaLookahead *la = opaque;
    const int place = la->nb_shaped - 1 - index;
    PentaPreview *refs[2];

    if (la->window[place]->is_opaque) {
        ff_penta_measure_opaque(la->window[place]);
        return;
    }
    find_refs(la, place, refs);
    ff_penta_measure_preview(la->dsp, la->config, la->window[place], (const PentaPreview *const *)refs, la->threshold);
}

static void infer_pictures(const PentaLookahead *la, int start)
{
    for (int layer = 0; layer <= PENTA_MAX_LAYER; layer++) {
        for (int place = start; place < la->nb_shaped; place++) {
            PentaPreview *refs[2];

            if (la->window[place]->tier.layer != layer || !penta_is_inferred(la->config, la->window[place]))
                continue;
            find_refs(la, place, refs);
            ff_penta_infer_preview(la->window[place], (const PentaPreview *const *)refs);
            ff_penta_follow_scrolling(la->dsp, la->window[place], (const PentaPreview *const *)refs);
        }
    }
}

/** Pass weights back through the pyramid that ends at a place, in the reverse of coding order. */
static void propagate_pyramid(const PentaLookahead *la, int end)
{
    const int length = la->window[end]->tier.place;
    PentaTier tiers[PENTA_MAX_PYRAMID];

    ff_penta_pyramid_order(tiers, length);
    for (int i = length - 1; i >= 0 && !la->window[end]->keyframe; i--) {
        PentaPreview *refs[2];

        find_refs(la, end - length + tiers[i].place, refs);
        ff_penta_propagate(la->window[end - length + tiers[i].place], refs, la->threshold);
    }
}

static void reset_weights(const PentaLookahead *la, int start, int end)
{
    for (int place = start; place < end; place++)
        for (int i = 0; i < la->cols * la->rows; i++)
            la->window[place]->squares[i].weight = la->window[place]->squares[i].own_weight;
}

static void propagate_window(const PentaLookahead *la)
{
    const int last = la->nb_shaped - 1, last_anchor = last - la->window[last]->tier.place;
    const int goes_on = !la->window[last]->keyframe &&
                        (la->nb_shaped < la->count ? !ff_penta_starts_group(la, la->nb_shaped) : !la->ended);

    reset_weights(la, FFMAX(la->nb_planned - 1, 0), la->nb_shaped);
    if (!la->config->propagation)
        return;
    /* The pictures beyond the window are taken to pass back as much as the last pyramid does. */
    if (goes_on) {
        propagate_pyramid(la, last);
        for (int i = 0; i < la->cols * la->rows; i++)
            la->window[last]->squares[i].weight = la->window[last_anchor]->squares[i].weight;
        reset_weights(la, last_anchor, last);
    }
    for (int end = last; end >= la->nb_planned; end -= la->window[end]->tier.place) {
        propagate_pyramid(la, end);
        if (end && la->window[end]->keyframe && !ff_penta_is_scene_cut(la, end))
            ff_penta_bridge_keyframe(la->config, la->window[end - 1], la->window[end]);
    }
}

void ff_penta_weigh_window(PentaLookahead *la, int nb_measured)
{
    ff_penta_tasks_for(la->tasks, la->nb_shaped - nb_measured, measure_task, la);
    infer_pictures(la, nb_measured);
    propagate_window(la);
}
