/*
 * Penta: scene cuts and picture types: where keyframes fall, and how long each B pyramid is
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/lookahead/motion_field.h"
#include "libavcodec/penta/enc/lookahead/propagation.h"
#include "libavcodec/penta/enc/lookahead/window_shape.h"

/** A pyramid is halved if its two anchors then cost less than this share. */
#define HALVING_BIAS 1.02f

/** The same for two pictures with alpha, where a reference at twice the distance also costs this many times as much. */
#define IN_ORDER_BIAS  1.04f
#define IN_ORDER_DECAY 1.05f

/** That is judged from up to this many pairs, and holds for this many pictures. */
#define IN_ORDER_PAIRS  3
#define IN_ORDER_LENGTH 12

static void reduce_task(void *opaque, int index)
{
    const PentaLookahead *la = opaque;
    const PentaPreview *preview = la->window[la->nb_reduced + index];

    for (int i = 1; i < la->nb_scales; i++)
        ff_penta_halve(preview->scales[i], preview->scales[i - 1]);
}

static void change_task(void *opaque, int index)
{
    const PentaLookahead *la = opaque;
    const int place = la->nb_reduced + index;
    PentaPreview *preview = la->window[place];

    if (place)
        preview->change = ff_penta_measure_change(la->dsp, preview, la->window[place - 1]);
    /* A blank flash costs nothing to predict, so only the picture after it shows a change. */
    if (place > 1 && preview->change > PENTA_CUT_CHANGE)
        preview->resumes =
            ff_penta_measure_change(la->dsp, preview, la->window[place - 2]) < preview->change - PENTA_CUT_JUMP;
}

/** A flash changes two pictures running, and fast motion many; a cut changes one. */
int ff_penta_is_scene_cut(const PentaLookahead *la, int place)
{
    const float change = la->window[place]->change, before = la->window[place - 1]->change;
    const float after = place + 1 < la->count ? la->window[place + 1]->change : 0;

    return la->config->scenecut && !la->window[place]->resumes && change > PENTA_CUT_CHANGE &&
           change > FFMAX(before, after) + PENTA_CUT_JUMP;
}

int ff_penta_starts_group(const PentaLookahead *la, int place)
{
    const int64_t distance = la->window[place]->index - la->last_keyframe;

    return la->window[place]->keyframe || distance >= la->config->keyint_max ||
           (distance >= la->config->keyint_min && ff_penta_is_scene_cut(la, place));
}

/** The start, middle and end of a pyramid, and what the last two cost with it whole and with it cut in half. */
typedef struct Halving {
    const PentaLookahead *la;
    const PentaPreview *start, *middle, *end;
    float costs[4];
} Halving;

static void halving_task(void *opaque, int index)
{
    Halving *h = opaque;
    const PentaLookahead *la = h->la;
    const PentaPreview *preview = index & 1 ? h->end : h->middle;
    const PentaPreview *const refs[2] = { index == 3 ? h->middle : h->start, index ? NULL : h->end };
    const size_t size = penta_motion_scratch(la->cols, la->rows);
    PentaMv *scratch = la->scratch + 3 * size * index;
    const PentaMv *const fields[2] = { scratch + size, scratch + 2 * size };

    for (int side = 0; side < 2 && refs[side]; side++)
        ff_penta_find_motion(la->dsp, scratch + (1 + side) * size, scratch, preview, refs[side], 0);
    h->costs[index] = ff_penta_anchor_cost(la->dsp, preview, refs, fields, la->threshold);
}

static void add_costs(Halving *sum, Halving term)
{
    for (int i = 0; i < 4; i++)
        sum->costs[i] += term.costs[i];
}

/** The costs include those of the alpha pictures. */
static Halving weigh_halving(const PentaLookahead *la, int start, int length)
{
    Halving h = { la, la->window[start - 1], la->window[start - 1 + length / 2], la->window[start - 1 + length] };

    if (!h.middle->is_opaque || !h.end->is_opaque)
        ff_penta_tasks_for(la->tasks, 4, halving_task, &h);
    if (la->alpha)
        add_costs(&h, weigh_halving(la->alpha, start, length));
    return h;
}

static int is_cheaper_halved(const Halving *h, float bias)
{
    return h->costs[2] + h->costs[3] < bias * (h->costs[0] + h->costs[1]);
}

/** A long pyramid loses where its anchor is too far from the last one to be predicted well. */
static int pays_to_halve(const PentaLookahead *la, int start, int length)
{
    const Halving h = weigh_halving(la, start, length);

    return is_cheaper_halved(&h, HALVING_BIAS);
}

/** The outline of a moving figure changes its shape, so it may be predicted well only from the picture next to it. */
static int is_best_in_order(const PentaLookahead *la, int start, int length)
{
    Halving h = { 0 };

    if (!la->alpha || la->alpha->window[start]->is_opaque)
        return 0;
    for (int i = 0; i < FFMIN(length / 2, IN_ORDER_PAIRS); i++)
        add_costs(&h, weigh_halving(la, start + 2 * i, 2));
    return is_cheaper_halved(&h, IN_ORDER_BIAS) && h.costs[1] > IN_ORDER_DECAY * h.costs[3];
}

/** Whether the picture at a place is too late for the pyramid that begins at start, or is to have other rates. */
static int is_apart(const PentaLookahead *la, int start, int place)
{
    const PentaPreview *first = la->window[start], *preview = la->window[place];

    return preview->pts - la->config->delay.pyramid >= first->pts ||
           !penta_has_similar_rates(&first->target, &preview->target);
}

/**
 * Shape the next pyramid, if enough pictures have come to tell where it ends.
 *
 * @param known the pictures before this place can be told from a cut
 */
static int shape_pyramid(PentaLookahead *la, int known)
{
    const int start = la->nb_shaped;
    PentaTier tiers[PENTA_MAX_PYRAMID];
    int length = 1;

    if (start >= known)
        return 0;
    if (ff_penta_starts_group(la, start)) {
        la->window[start]->keyframe = 1;
        la->last_keyframe = la->window[start]->index;
    } else if (la->nb_in_order) {
        la->nb_in_order--;
    } else {
        while (length < la->config->pyramid && start + length < known && !ff_penta_starts_group(la, start + length) &&
               !ff_penta_is_scene_cut(la, start + length) && !is_apart(la, start, start + length))
            length++;
        if (length < la->config->pyramid && start + length == known && known < la->count && !is_apart(la, start, known))
            return 0;
        if (is_best_in_order(la, start, length)) {
            la->nb_in_order = IN_ORDER_LENGTH - 1;
            length = 1;
        }
        while (length > la->config->preset.min_halved && pays_to_halve(la, start, length))
            length /= 2;
    }
    ff_penta_pyramid_order(tiers, length);
    for (int i = 0; i < length; i++)
        la->window[start - 1 + tiers[i].place]->tier = tiers[i];
    la->nb_shaped += length;
    return 1;
}

void ff_penta_shape_window(PentaLookahead *la)
{
    ff_penta_tasks_for(la->tasks, la->count - la->nb_reduced, reduce_task, la);
    ff_penta_tasks_for(la->tasks, la->count - la->nb_reduced, change_task, la);
    la->nb_reduced = la->count;
    if (la->alpha) {
        ff_penta_tasks_for(la->tasks, la->count - la->alpha->nb_reduced, reduce_task, la->alpha);
        la->alpha->nb_reduced = la->count;
        la->alpha->threshold = la->threshold;
    }
    while (shape_pyramid(la, la->ended ? la->count : la->count - 1))
        ;
    /* There is no time to wait for the picture that would tell a cut from a flash. */
    if (la->nb_shaped == la->nb_planned)
        shape_pyramid(la, la->count);
}

void ff_penta_shape_alpha(const PentaLookahead *la)
{
    PentaLookahead *alpha = la->alpha;

    for (int place = alpha->nb_shaped; place < la->count; place++) {
        const PentaPreview *model = la->window[place];
        PentaPreview *preview = alpha->window[place];

        preview->keyframe = model->keyframe;
        preview->change = model->change;
        preview->resumes = model->resumes;
        preview->tier = model->tier;
    }
    alpha->nb_shaped = la->nb_shaped;
    alpha->last_keyframe = la->last_keyframe;
}
