/*
 * Penta: the window of pictures to come, and the plans that leave it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/lookahead/lookahead.h"
#include "libavcodec/penta/enc/lookahead/motion_field.h"
#include "libavcodec/penta/enc/lookahead/propagation.h"
#include "libavcodec/penta/enc/lookahead/temporal_filter.h"
#include "libavcodec/penta/enc/lookahead/window_shape.h"
#include "libavcodec/penta/enc/lookahead/window_weights.h"

/** The coarsest scale is at most this wide or high. */
#define COARSEST_SIZE 96

/** Only a picture that is this far from its references is filtered. */
#define MIN_FILTERED_DISTANCE 4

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
    ff_refstruct_unref(&plan->alpha);
}

PentaLookahead *ff_penta_lookahead_alloc(const PentaConfig *config, const PentaConfig *alpha, const PentaDSP *dsp,
                                         PentaTasks *tasks, int keep_original)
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
    if (alpha)
        la->alpha = ff_penta_lookahead_alloc(alpha, NULL, dsp, tasks, keep_original);
    if (failed || !la->scratch || (alpha && !la->alpha))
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
    ff_penta_lookahead_free(&la->alpha);
    av_free(la->scratch);
    av_freep(lookahead);
}

static int fill_preview(const PentaLookahead *la, PentaPreview *preview, const PentaInput *input)
{
    const AVFrame *properties = input->properties;
    const size_t count = (size_t)la->cols * la->rows, scratch = penta_motion_scratch(la->cols, la->rows);

    preview->cols = la->cols;
    preview->rows = la->rows;
    preview->nb_scales = la->nb_scales;
    preview->index = la->nb_pushed;
    preview->pts = properties->pts;
    preview->target = input->target;
    preview->keyframe = !la->nb_pushed || properties->pict_type == AV_PICTURE_TYPE_I;
    preview->scales[0] = ff_refstruct_ref(la->config->is_alpha ? input->alpha : input->source);
    preview->is_opaque = la->config->is_alpha && input->is_opaque;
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
    return la->config->is_alpha ? 0 : av_frame_copy_props(preview->properties, properties);
}

static int push(PentaLookahead *la, const PentaInput *input)
{
    if (!input) {
        la->ended = 1;
        return 0;
    }

    PentaPreview *preview = ff_refstruct_alloc_ext(sizeof(*preview), 0, NULL, free_preview);
    const int ret = preview ? fill_preview(la, preview, input) : AVERROR(ENOMEM);
    if (ret < 0) {
        ff_refstruct_unref(&preview);
        return ret;
    }
    la->window[la->count++] = preview;
    la->nb_pushed++;
    la->now = input->end;
    return 0;
}

int ff_penta_lookahead_push(PentaLookahead *la, const PentaInput *input)
{
    const int ret = push(la, input);

    return ret >= 0 && la->alpha ? push(la->alpha, input) : ret;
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

/** Whether the window is full, by the count of its pictures or by the time that they take. */
static int is_full(const PentaLookahead *la)
{
    const PentaConfig *config = la->config;
    const int future = FFMAX(config->propagation ? FFMIN(config->preset.future_pictures, PENTA_MAX_FUTURE) : 0,
                             config->temporal_filter ? config->preset.filter_radius : 0);

    return config->zero_latency || la->count - la->nb_planned >= config->pyramid + future + 2 ||
           la->window[la->nb_planned]->pts <= la->now - config->delay.lookahead;
}

/** Half as many pictures as the window has time for, at the pace of those that it holds. */
static float find_reach(const PentaLookahead *la)
{
    const PentaConfig *config = la->config;
    const double span = FFMAX((double)la->now - (double)la->window[la->nb_planned]->pts, 1);
    const double room = (double)config->delay.lookahead / span * (la->count - la->nb_planned);

    return (float)av_clipd(room / 2, 1, FFMIN(config->keyint_max, PENTA_MAX_PYRAMID));
}

static void start_pyramid(PentaLookahead *la, const PentaLookahead *leader, float shift)
{
    const int nb_measured = la->nb_shaped;

    la->target = la->window[la->nb_planned]->target;
    la->reach = find_reach(la);
    la->threshold =
        ff_penta_error_threshold(la->config, av_clipf(la->target.quality + shift, 0, PENTA_MAX_QP), la->reach);
    if (leader)
        ff_penta_shape_alpha(leader);
    else
        ff_penta_shape_window(la);
    ff_penta_weigh_window(la, nb_measured);

    la->length = 1;
    while (la->window[la->nb_planned + la->length - 1]->tier.layer)
        la->length++;
    ff_penta_pyramid_order(la->tiers, la->length);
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
            if (la->window[side > 0 ? other : other + 1]->change > PENTA_CUT_CHANGE)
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
    plan->target = la->target;
    plan->target.quality = preview->target.quality;
    plan->original = la->keep_original ? ff_refstruct_ref(preview->scales[0]) : NULL;
    plan->cols = la->cols;
    plan->rows = la->rows;
    plan->seeds[0] = preview->keyframe ? NULL : seeds;
    plan->seeds[1] = tier->after ? seeds + count : NULL;
    plan->is_opaque = preview->is_opaque;
    plan->cost = preview->cost;
    plan->texture = preview->texture;
    plan->noise = preview->noise;
    plan->header.screen = preview->screen;
    plan->mostly_drawn = preview->screen && preview->mostly_drawn;
    plan->header.shared_tree =
        preview->keyframe && !la->config->is_alpha && (la->config->seq.lossless || plan->mostly_drawn);
    if (preview->keyframe)
        ff_penta_plan_keyframe(&la->slots, plan);
    else
        ff_penta_plan_references(&la->slots, plan, tier, la->anchor_order, la->config->nb_refs);
    ff_penta_plan_qp(plan, qp_offsets, la->config, preview, la->reach);
    return plan;
}

/** The leader, if any, is the lookahead whose alpha this is, and has not yet retired the pyramid. */
static PentaPlan *next_plan(PentaLookahead *la, const PentaLookahead *leader, float shift)
{
    if (!la->length)
        start_pyramid(la, leader, shift);

    PentaPlan *plan = make_plan(la, &la->tiers[la->nb_taken]);
    if (plan && la->alpha && !(plan->alpha = next_plan(la->alpha, la, shift)))
        ff_refstruct_unref(&plan);
    if (++la->nb_taken == la->length)
        retire_pyramid(la);
    return plan;
}

int ff_penta_lookahead_pop(PentaLookahead *la, PentaPlan **plan, float shift)
{
    if (!la->length && (la->count == la->nb_planned || (!la->ended && !is_full(la))))
        return la->ended ? AVERROR_EOF : AVERROR(EAGAIN);
    *plan = next_plan(la, NULL, shift);
    return *plan ? 0 : AVERROR(ENOMEM);
}
