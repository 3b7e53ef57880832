/*
 * Penta: analysis of the pictures to come
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/lookahead.h"
#include "libavcodec/penta/enc/propagation.h"
#include "libavcodec/penta/enc/screen_preview.h"
#include "libavcodec/penta/enc/temporal_filter.h"
#include "libavcodec/penta/tools/interp_filter.h"

#define MAX_FUTURE 64
#define MAX_WINDOW (PENTA_MAX_FILTER_RADIUS + PENTA_MAX_PYRAMID + MAX_FUTURE + 4)

/** The coarsest scale is at most this wide or high. */
#define COARSEST_SIZE 96

/** A scene cut changes a picture by at least this much, and by this much more than the pictures either side. */
#define CUT_CHANGE 0.6f
#define CUT_JUMP   0.25f

/** A pyramid is halved if its two anchors then cost less than this share. */
#define HALVING_BIAS 1.02f

/** Only a picture that is this far from its references is filtered. */
#define MIN_FILTERED_DISTANCE 4

/**
 * The window holds pictures in display order: some that are planned, kept for the filter and as an anchor; those whose
 * pyramids are shaped and measured; and the rest.
 */
struct PentaLookahead {
    const PentaConfig *config;
    const PentaDSP *dsp;
    PentaTasks *tasks;
    int keep_original;
    int cols, rows, nb_scales;
    FFRefStructPool *pools[PENTA_MAX_SCALES];
    PentaMv *scratch; ///< for the filter, and for trying shapes

    PentaPreview *window[MAX_WINDOW];
    int nb_planned, nb_reduced, nb_shaped, count; ///< each counts from the start of the window
    int64_t nb_pushed, last_keyframe;
    int ended;
    float threshold;

    /* The pyramid being handed out, which starts at nb_planned. */
    PentaTier tiers[PENTA_MAX_PYRAMID];
    int length, nb_taken;
    int anchor_order;
    PentaSlots slots;
};

static void free_preview(FFRefStructOpaque opaque, void *object)
{
    PentaPreview *preview = object;

    for (int i = 0; i < PENTA_MAX_SCALES; i++)
        ff_refstruct_unref(&preview->scales[i]);
    av_frame_free(&preview->properties);
    av_free(preview->squares);
    av_free(preview->coarse);
}

static void free_plan(FFRefStructOpaque opaque, void *object)
{
    PentaPlan *plan = object;

    av_frame_free(&plan->properties);
    ff_refstruct_unref(&plan->source);
    ff_refstruct_unref(&plan->original);
}

PentaLookahead *ff_penta_lookahead_alloc(const PentaConfig *config, const PentaDSP *dsp, PentaTasks *tasks,
                                         int keep_original)
{
    PentaLookahead *la = av_mallocz(sizeof(*la));
    PentaFormat format = config->seq.format;
    int failed = 0;

    if (!la)
        return NULL;
    *la = (PentaLookahead){ config,
                            dsp,
                            tasks,
                            keep_original,
                            AV_CEIL_RSHIFT(format.width, PENTA_PLAN_LOG2),
                            AV_CEIL_RSHIFT(format.height, PENTA_PLAN_LOG2) };
    for (int size = INT_MAX; la->nb_scales < 3 || (la->nb_scales < PENTA_MAX_SCALES && size > COARSEST_SIZE);) {
        la->pools[la->nb_scales] =
            la->nb_scales ? ff_penta_lean_pool_alloc(&format) : ff_penta_picture_pool_alloc(&format, 0);
        failed |= !la->pools[la->nb_scales++];
        size = FFMAX(format.width, format.height);
        format = (PentaFormat){ FFALIGN(format.width / 2, 8), FFALIGN(format.height / 2, 8), format.depth, 1 };
    }
    la->scratch = av_malloc_array(penta_filter_scratch(la->cols, la->rows), sizeof(*la->scratch));
    if (failed || !la->scratch)
        ff_penta_lookahead_free(&la);
    return la;
}

void ff_penta_lookahead_free(PentaLookahead **lookahead)
{
    PentaLookahead *la = *lookahead;

    if (!la)
        return;
    for (int i = 0; i < la->count; i++)
        ff_refstruct_unref(&la->window[i]);
    for (int i = 0; i < la->nb_scales; i++)
        ff_refstruct_pool_uninit(&la->pools[i]);
    av_free(la->scratch);
    av_freep(lookahead);
}

static int fill_preview(const PentaLookahead *la, PentaPreview *preview, PentaPicture *source,
                        const AVFrame *properties)
{
    const size_t count = (size_t)la->cols * la->rows, scratch = penta_motion_scratch(la->cols, la->rows);

    preview->cols = la->cols;
    preview->rows = la->rows;
    preview->nb_scales = la->nb_scales;
    preview->index = la->nb_pushed;
    preview->keyframe = !la->nb_pushed || properties->pict_type == AV_PICTURE_TYPE_I;
    preview->scales[0] = ff_refstruct_ref(source);
    for (int i = 1; i < la->nb_scales; i++)
        if (!(preview->scales[i] = ff_refstruct_pool_get(la->pools[i])))
            return AVERROR(ENOMEM);
    preview->properties = av_frame_alloc();
    preview->squares = av_calloc(count, sizeof(*preview->squares));
    preview->coarse = av_calloc(scratch + 2 * count, sizeof(*preview->coarse));
    if (!preview->properties || !preview->squares || !preview->coarse)
        return AVERROR(ENOMEM);
    preview->fields[0] = preview->coarse + scratch;
    preview->fields[1] = preview->fields[0] + count;
    return av_frame_copy_props(preview->properties, properties);
}

int ff_penta_lookahead_push(PentaLookahead *la, PentaPicture *source, const AVFrame *properties)
{
    if (!source) {
        la->ended = 1;
        return 0;
    }

    PentaPreview *preview = ff_refstruct_alloc_ext(sizeof(*preview), 0, NULL, free_preview);
    const int ret = preview ? fill_preview(la, preview, source, properties) : AVERROR(ENOMEM);
    if (ret < 0) {
        ff_refstruct_unref(&preview);
        return ret;
    }
    la->window[la->count++] = preview;
    la->nb_pushed++;
    return 0;
}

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
    if (place > 1 && preview->change > CUT_CHANGE)
        preview->resumes =
            ff_penta_measure_change(la->dsp, preview, la->window[place - 2]) < preview->change - CUT_JUMP;
}

/** A flash changes two pictures running, and fast motion many; a cut changes one. */
static int is_scene_cut(const PentaLookahead *la, int place)
{
    const float change = la->window[place]->change, before = la->window[place - 1]->change;
    const float after = place + 1 < la->count ? la->window[place + 1]->change : 0;

    return la->config->scenecut && !la->window[place]->resumes && change > CUT_CHANGE &&
           change > FFMAX(before, after) + CUT_JUMP;
}

static int starts_group(const PentaLookahead *la, int place)
{
    const int64_t distance = la->window[place]->index - la->last_keyframe;

    return la->window[place]->keyframe || distance >= la->config->keyint_max ||
           (distance >= la->config->keyint_min && is_scene_cut(la, place));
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

/** A long pyramid loses where its anchor is too far from the last one to be predicted well. */
static int pays_to_halve(const PentaLookahead *la, int start, int length)
{
    Halving h = { la, la->window[start - 1], la->window[start - 1 + length / 2], la->window[start - 1 + length] };

    ff_penta_tasks_for(la->tasks, 4, halving_task, &h);
    return h.costs[2] + h.costs[3] < HALVING_BIAS * (h.costs[0] + h.costs[1]);
}

/** Shape the next pyramid, if enough pictures have come to tell where it ends. */
static int shape_pyramid(PentaLookahead *la)
{
    const int start = la->nb_shaped, known = la->ended || la->config->zero_latency ? la->count : la->count - 1;
    PentaTier tiers[PENTA_MAX_PYRAMID];
    int length = 1;

    if (start >= known)
        return 0;
    if (starts_group(la, start)) {
        la->window[start]->keyframe = 1;
        la->last_keyframe = la->window[start]->index;
    } else {
        while (length < la->config->pyramid && start + length < known && !starts_group(la, start + length) &&
               !is_scene_cut(la, start + length))
            length++;
        if (length < la->config->pyramid && start + length == known && known < la->count)
            return 0;
        while (length > la->config->preset.min_halved && pays_to_halve(la, start, length))
            length /= 2;
    }
    ff_penta_pyramid_order(tiers, length);
    for (int i = 0; i < length; i++)
        la->window[start - 1 + tiers[i].place]->tier = tiers[i];
    la->nb_shaped += length;
    return 1;
}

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

static void weigh_window(const PentaLookahead *la)
{
    const int last = la->nb_shaped - 1, last_anchor = last - la->window[last]->tier.place;
    const int goes_on =
        !la->window[last]->keyframe && (la->nb_shaped < la->count ? !starts_group(la, la->nb_shaped) : !la->ended);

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
        if (end && la->window[end]->keyframe && !is_scene_cut(la, end))
            ff_penta_bridge_keyframe(la->config, la->window[end - 1], la->window[end]);
    }
}

static void retire_pyramid(PentaLookahead *la)
{
    la->nb_planned += la->length;
    la->anchor_order = la->window[la->nb_planned - 1]->keyframe ? 0 : la->anchor_order + la->length;
    la->length = la->nb_taken = 0;

    const int dropped = FFMAX(la->nb_planned - FFMAX(la->config->preset.filter_radius, 1), 0);
    for (int i = 0; i < dropped; i++)
        ff_refstruct_unref(&la->window[i]);
    for (int i = dropped; i < la->count; i++)
        la->window[i - dropped] = la->window[i];
    la->nb_planned -= dropped;
    la->nb_reduced -= dropped;
    la->nb_shaped -= dropped;
    la->count -= dropped;
}

static int start_pyramid(PentaLookahead *la, float rate_factor)
{
    const PentaConfig *config = la->config;
    const int future = FFMAX(config->propagation ? FFMIN(config->preset.future_pictures, MAX_FUTURE) : 0,
                             config->temporal_filter ? config->preset.filter_radius : 0);
    const int wanted = config->zero_latency ? 1 : config->pyramid + future + 2, nb_measured = la->nb_shaped;

    if (la->count - la->nb_planned < (la->ended ? 1 : wanted))
        return la->ended ? AVERROR_EOF : AVERROR(EAGAIN);

    la->threshold = ff_penta_error_threshold(config, rate_factor);
    ff_penta_tasks_for(la->tasks, la->count - la->nb_reduced, reduce_task, la);
    ff_penta_tasks_for(la->tasks, la->count - la->nb_reduced, change_task, la);
    la->nb_reduced = la->count;
    while (shape_pyramid(la))
        ;
    ff_penta_tasks_for(la->tasks, la->nb_shaped - nb_measured, measure_task, la);
    infer_pictures(la, nb_measured);
    weigh_window(la);

    la->length = 1;
    while (la->window[la->nb_planned + la->length - 1]->tier.layer)
        la->length++;
    ff_penta_pyramid_order(la->tiers, la->length);
    return 0;
}

static PentaPicture *filtered_source(const PentaLookahead *la, int place)
{
    const PentaPreview *preview = la->window[place];
    const int distance = preview->keyframe ? la->config->pyramid : preview->tier.place - preview->tier.before;
    const int radius = la->config->temporal_filter && la->config->propagation && distance >= MIN_FILTERED_DISTANCE
                           ? FFMIN(la->config->preset.filter_radius, distance / 2)
                           : 0;
    PentaTemporalFilter filter = { la->dsp, .centre = preview, .threshold = la->threshold, .scratch = la->scratch };

    for (int side = -1; side <= 1; side += 2) {
        for (int other = place + side; FFABS(other - place) <= radius && other >= 0 && other < la->count;
             other += side) {
            if (la->window[side > 0 ? other : other + 1]->change > CUT_CHANGE)
                break;
            filter.neighbours[filter.nb_neighbours++] = la->window[other];
        }
    }
    if (!filter.nb_neighbours)
        return ff_refstruct_ref(preview->scales[0]);
    filter.dst = ff_refstruct_pool_get(la->pools[0]);
    if (filter.dst)
        ff_penta_temporal_filter(&filter, la->tasks);
    return filter.dst;
}

static PentaPlan *make_plan(PentaLookahead *la, const PentaTier *tier)
{
    const int place = la->nb_planned - 1 + tier->place;
    const size_t count = (size_t)la->cols * la->rows;
    PentaPreview *preview = la->window[place];
    PentaPlan *plan =
        ff_refstruct_alloc_ext(sizeof(*plan) + count * (sizeof(float) + 2 * sizeof(PentaMv)), 0, NULL, free_plan);

    if (plan)
        plan->source = filtered_source(la, place);
    if (!plan || !plan->source) {
        ff_refstruct_unref(&plan);
        return NULL;
    }

    float *qp_offsets = (float *)(plan + 1);
    PentaMv *seeds = memcpy(qp_offsets + count, preview->fields[0], 2 * count * sizeof(PentaMv));

    FFSWAP(AVFrame *, plan->properties, preview->properties);
    plan->index = preview->index;
    plan->original = la->keep_original ? ff_refstruct_ref(preview->scales[0]) : NULL;
    plan->cols = la->cols;
    plan->rows = la->rows;
    plan->seeds[0] = preview->keyframe ? NULL : seeds;
    plan->seeds[1] = tier->after ? seeds + count : NULL;
    plan->cost = preview->cost;
    plan->texture = preview->texture;
    plan->noise = preview->noise;
    plan->header.screen = preview->screen;
    plan->mostly_drawn = preview->screen && preview->mostly_drawn;
    plan->header.shared_tree = preview->keyframe && (la->config->seq.lossless || plan->mostly_drawn);
    if (preview->keyframe)
        ff_penta_plan_keyframe(&la->slots, plan);
    else
        ff_penta_plan_references(&la->slots, plan, tier, la->anchor_order, la->config->nb_refs);
    ff_penta_plan_qp(plan, qp_offsets, la->config, preview);
    return plan;
}

int ff_penta_lookahead_pop(PentaLookahead *la, PentaPlan **plan, float rate_factor)
{
    const int ret = la->length ? 0 : start_pyramid(la, rate_factor);

    if (ret < 0)
        return ret;
    *plan = make_plan(la, &la->tiers[la->nb_taken]);
    if (!*plan)
        return AVERROR(ENOMEM);
    if (++la->nb_taken == la->length)
        retire_pyramid(la);
    return 0;
}
