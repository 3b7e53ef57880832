/*
 * Penta: choosing a picture's adaptive loop filters (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <float.h>
#include <math.h>

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/alf_syntax.h"
#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/filter/alf_measure.h"
#include "libavcodec/penta/enc/filter/alf_search.h"

#define MAX_SETS PENTA_ALF_MAX_SETS

/** Few pictures inherit the errors of those in this layer and above. */
#define SPARSE_LAYER 3
/** Subsampled chroma has few samples, and each counts for more in a picture's quality than one of luma. */
#define SUBSAMPLED_WEIGHT 1.3f
/** What a decoder takes to filter a sample, in nanoseconds. */
#define FILTER_NS 1.2f

/** A first guess at what a unit's choice costs. */
#define CHOICE_BITS 0.7f
/** How many bins the starting chance of a context counts as, against those that a picture codes. */
#define PRIOR_BINS 8.0f

/** Sparse measurements flatter a filter that was fitted to them, so by sparsity a bit must earn this much more. */
static const float caution[] = { 1, 1.3f, 2.2f, 3.5f };

typedef struct Effort {
    int sparsity[3];  ///< of the measurements: below SPARSE_LAYER, from it on, and in its rows without residual
    int nb_inherited; ///< most inherited sets to try
    int nb_sets;      ///< most sets for a plane
    int nb_refits;    ///< most times that filters are fitted again to the units that chose them
    int min_distance; ///< from a B picture to its references, for it to be filtered
} Effort;

static const Effort efforts[] = {
    { .sparsity = { 1, 2, 3 }, .nb_inherited = 3, .nb_sets = 1, .nb_refits = 0, .min_distance = 4 },
    { .sparsity = { 0, 1, 2 }, .nb_inherited = 4, .nb_sets = 2, .nb_refits = 1, .min_distance = 4 },
    { .sparsity = { 0, 0, 1 },
      .nb_inherited = PENTA_ALF_MAX_INHERITED,
      .nb_sets = MAX_SETS,
      .nb_refits = 4,
      .min_distance = 1 },
};

/** One way to filter a plane. */
typedef struct Trial {
    PentaAlfPlane params;     ///< choices are those that units would make by themselves, even if it is uniform
    float (*gains)[MAX_SETS]; ///< for each unit, the error that each set removes, less the toll
    double cost;              ///< the price of its bits, less the error removed
} Trial;

struct PentaAlfSearch {
    const Effort *effort;
    int cols, rows, nb_units;
    PentaAlfUnitStats *units;

    PentaContexts contexts;
    PentaCosts costs;

    /* Of the plane that is being decided. */
    PentaAlfProblem problem;
    float toll; ///< the error that filtering a unit must remove to pay for a decoder's time
    PentaAlfList inherited;
    PentaAlfGain (*inherited_gains)[PENTA_ALF_MAX_INHERITED]; ///< for each unit
    PentaAlfForm forms[PENTA_ALF_CLASSES];
    Trial best, trial;
};

PentaAlfSearch *ff_penta_alf_search_alloc(const PentaSequence *seq, int effort)
{
    PentaAlfSearch *s = av_mallocz(sizeof(*s));
    if (!s)
        return NULL;

    s->effort = &efforts[av_clip(effort, 0, FF_ARRAY_ELEMS(efforts) - 1)];
    s->cols = penta_alf_unit_count(seq->format.width);
    s->rows = penta_alf_unit_count(seq->format.height);
    s->nb_units = s->cols * s->rows;
    s->units = av_malloc_array(s->nb_units, sizeof(*s->units));
    s->inherited_gains = av_malloc_array(s->nb_units, sizeof(*s->inherited_gains));
    s->best.gains = av_calloc(s->nb_units, sizeof(*s->best.gains));
    s->trial.gains = av_calloc(s->nb_units, sizeof(*s->trial.gains));
    s->best.params.choices = av_mallocz(s->nb_units);
    s->trial.params.choices = av_mallocz(s->nb_units);
    if (!s->units || !s->inherited_gains || !s->best.gains || !s->trial.gains || !s->best.params.choices ||
        !s->trial.params.choices)
        ff_penta_alf_search_free(&s);
    return s;
}

void ff_penta_alf_search_free(PentaAlfSearch **search)
{
    PentaAlfSearch *s = *search;
    if (!s)
        return;

    av_free(s->units);
    av_free(s->inherited_gains);
    av_free(s->best.gains);
    av_free(s->trial.gains);
    av_free(s->best.params.choices);
    av_free(s->trial.params.choices);
    av_freep(search);
}

/** A B picture close to its references is nearly all copied from them, and they are filtered already. */
static int needs_filtering(const PentaAlfSearch *search, const PentaFrame *frame)
{
    return frame->header.type != PENTA_PICTURE_B || frame->header.ref_distance[0] >= search->effort->min_distance;
}

void ff_penta_alf_measure_row(const PentaDSP *dsp, PentaAlfSearch *search, PentaAlfScratch *scratch,
                              const PentaFrame *frame, const PentaPlan *plan, int row)
{
    const int top = row * PENTA_ALF_UNITS_PER_CTU;
    const int sparsity = search->effort->sparsity[plan->layer < SPARSE_LAYER ? 0 : frame->rows[row].nb_levels ? 1 : 2];

    if (!needs_filtering(search, frame))
        return;
    for (int y = top; y < FFMIN(top + PENTA_ALF_UNITS_PER_CTU, search->rows); y++)
        for (int x = 0; x < search->cols; x++)
            ff_penta_alf_measure_unit(&dsp->alf, &search->units[y * search->cols + x], scratch, frame, plan, x, y,
                                      sparsity);
}

static void copy_params(PentaAlfPlane *dst, const PentaAlfPlane *src, int nb_units)
{
    uint8_t *choices = memcpy(dst->choices, src->choices, nb_units);

    *dst = *src;
    dst->choices = choices;
}

static void copy_trial(Trial *dst, const Trial *src, int nb_units)
{
    copy_params(&dst->params, &src->params, nb_units);
    memcpy(dst->gains, src->gains, nb_units * sizeof(*dst->gains));
    dst->cost = src->cost;
}

static void clear_trial(Trial *trial, int nb_units)
{
    trial->params.nb_sets = trial->params.uniform = 0;
    memset(trial->params.choices, 0, nb_units);
    trial->cost = 0;
}

static float chosen_gain(const Trial *trial, int unit)
{
    const int choice = penta_alf_choice(&trial->params, unit);

    return choice ? trial->gains[unit][choice - 1] : 0;
}

static void load_forms(PentaAlfSearch *s, const PentaAlfSet *set)
{
    for (int c = 0; c < penta_alf_class_count(s->problem.plane); c++)
        ff_penta_alf_form_init(&s->forms[c], set->coefs_q15[c]);
}

/** Of the set whose forms are loaded. */
static PentaAlfGain unit_gain(const PentaAlfSearch *s, int unit)
{
    const PentaAlfStats *stats = s->units[unit].stats + penta_alf_first_stats(s->problem.plane);
    PentaAlfGain total = { 0 };

    for (uint32_t left = s->units[unit].present[s->problem.plane]; left; left &= left - 1) {
        const PentaAlfGain gain = ff_penta_alf_gain(&stats[ff_ctz(left)], &s->forms[ff_ctz(left)]);

        total.linear += gain.linear;
        total.quadratic += gain.quadratic;
    }
    return total;
}

static float net_gain(const PentaAlfSearch *s, PentaAlfGain gain, int fade)
{
    const float share = 1 - (float)fade / PENTA_ALF_FADES;

    return share * (gain.linear - share * gain.quadratic) - s->toll;
}

/** What a picture codes in the filter's contexts. */
typedef struct Tally {
    int counts[PENTA_CTX_ALF_FINAL - PENTA_CTX_ALF + 1][2];
    PentaContexts contexts;
    float bits;
} Tally;

static void tally_bin(void *opaque, int context, int bin)
{
    Tally *tally = opaque;
    const unsigned chance = penta_context_chance(&tally->contexts.state[context]);

    tally->counts[context - PENTA_CTX_ALF][bin]++;
    tally->bits += 16 - ff_penta_log2f(bin ? chance : 65536 - chance);
}

/** Set the trial's cost from the bits that a writer would spend. */
static void price_trial(PentaAlfSearch *s, Tally *tally)
{
    PentaCoder coder = {
        .mode = PENTA_CODER_ADAPT, .contexts = &tally->contexts, .observe = tally_bin, .opaque = tally
    };
    Trial *trial = &s->trial;

    *tally = (Tally){ .contexts = s->contexts };
    ff_penta_code_alf_plane(&coder, &trial->params, s->problem.plane, s->cols, s->rows);
    trial->cost = s->problem.lambda * (tally->bits + coder.bits_q8 / 256.0);
    for (int unit = 0; unit < s->nb_units; unit++)
        trial->cost -= chosen_gain(trial, unit);
}

/** The mean costs of the bins in a tally, once their contexts have had time to adapt. */
static void adapt_costs(PentaCosts *costs, const Tally *tally, const PentaContexts *start)
{
    for (int context = PENTA_CTX_ALF; context <= PENTA_CTX_ALF_FINAL; context++) {
        const int *counts = tally->counts[context - PENTA_CTX_ALF];
        if (!counts[0] && !counts[1])
            continue;

        const float prior = PRIOR_BINS * penta_context_chance(&start->state[context]) / 65536;
        const float chance = (counts[1] + prior) / (counts[0] + counts[1] + PRIOR_BINS);
        costs->bits_q8[context][0] = -256 * ff_penta_log2f(FFMAX(1 - chance, FLT_EPSILON));
        costs->bits_q8[context][1] = -256 * ff_penta_log2f(chance);
    }
}

static void choose_units(PentaAlfSearch *s, const PentaCosts *costs)
{
    PentaAlfPlane *params = &s->trial.params;

    for (int unit = 0; unit < s->nb_units; unit++) {
        float best_cost = INFINITY;

        params->choices[unit] = 0;
        for (int choice = 0; choice <= params->nb_sets; choice++) {
            PentaCoder counter = penta_counter(costs);

            ff_penta_code_alf_choice(&counter, choice, params, s->problem.plane, s->cols, unit);

            const float gain = choice ? s->trial.gains[unit][choice - 1] : 0;
            const float cost = s->problem.lambda * counter.bits_q8 / 256 - gain;
            if (cost < best_cost) {
                best_cost = cost;
                params->choices[unit] = choice;
            }
        }
    }
}

static void drop_unused_sets(Trial *trial, int nb_units)
{
    PentaAlfPlane *params = &trial->params;

    /* A last set stays: it may still pay if every unit has it without a choice. */
    for (int set = params->nb_sets; set > 0 && params->nb_sets > 1; set--) {
        if (memchr(params->choices, set, nb_units))
            continue;

        const int last = params->nb_sets--;
        params->recipes[set - 1] = params->recipes[last - 1];
        for (int unit = 0; unit < nb_units; unit++) {
            trial->gains[unit][set - 1] = trial->gains[unit][last - 1];
            if (params->choices[unit] == last)
                params->choices[unit] = set;
        }
    }
}

/** Let the units choose among the trial's sets, and keep it if it is the best so far. */
static void settle(PentaAlfSearch *s)
{
    Trial *trial = &s->trial;
    PentaCosts costs = s->costs;
    Tally tally;

    trial->params.uniform = 0;
    choose_units(s, &costs);
    price_trial(s, &tally);
    adapt_costs(&costs, &tally, &s->contexts);
    choose_units(s, &costs);
    drop_unused_sets(trial, s->nb_units);
    price_trial(s, &tally);
    if (trial->params.nb_sets == 1) {
        const double cost = trial->cost;

        trial->params.uniform = 1;
        price_trial(s, &tally);
        trial->params.uniform = trial->cost < cost;
        trial->cost = FFMIN(trial->cost, cost);
    }
    if (trial->cost < s->best.cost)
        copy_trial(&s->best, trial, s->nb_units);
}

static void measure_inherited(PentaAlfSearch *s, const PentaFrame *frame)
{
    ff_penta_alf_inherit(&s->inherited, frame, s->problem.plane);
    s->inherited.nb_sets = FFMIN(s->inherited.nb_sets, s->effort->nb_inherited);
    for (int i = 0; i < s->inherited.nb_sets; i++) {
        load_forms(s, &s->inherited.sets[i]);
        for (int unit = 0; unit < s->nb_units; unit++)
            s->inherited_gains[unit][i] = unit_gain(s, unit);
    }
}

/** Roughly what adding an inherited set to the best trial would save. */
static float inherited_promise(const PentaAlfSearch *s, PentaAlfRecipe *recipe)
{
    float everywhere = 0, by_choice = -s->problem.lambda * CHOICE_BITS * s->nb_units;

    for (int unit = 0; unit < s->nb_units; unit++) {
        const float more =
            net_gain(s, s->inherited_gains[unit][recipe->base - 1], recipe->fade) - chosen_gain(&s->best, unit);

        everywhere += more;
        by_choice += FFMAX(more, 0);
    }
    return (s->best.params.nb_sets ? by_choice : FFMAX(everywhere, by_choice)) -
           s->problem.lambda * ff_penta_alf_recipe_bits(recipe, &s->problem);
}

static void try_inherited(PentaAlfSearch *s)
{
    PentaAlfRecipe recipe = { 0 }, best = { 0 };
    float best_promise = -INFINITY;

    for (recipe.base = 1; recipe.base <= s->inherited.nb_sets; recipe.base++) {
        for (recipe.fade = 0; recipe.fade < PENTA_ALF_FADES; recipe.fade++) {
            const float promise = inherited_promise(s, &recipe);

            if (promise > best_promise) {
                best_promise = promise;
                best = recipe;
            }
        }
    }
    if (!best.base)
        return;
    copy_trial(&s->trial, &s->best, s->nb_units);

    const int set = s->trial.params.nb_sets++;
    s->trial.params.recipes[set] = best;
    for (int unit = 0; unit < s->nb_units; unit++)
        s->trial.gains[unit][set] = net_gain(s, s->inherited_gains[unit][best.base - 1], best.fade);
    settle(s);
}

/** Fit one of the trial's sets to the units that choose it. Returns 0 if it has no filters and none would pay. */
static int fit_set(PentaAlfSearch *s, int index)
{
    PentaAlfProblem *problem = &s->problem;
    PentaAlfRecipe *recipe = &s->trial.params.recipes[index];
    const int plane = problem->plane;
    PentaAlfSet set;

    memset(problem->classes, 0, penta_alf_class_count(plane) * sizeof(problem->classes[0]));
    for (int unit = 0; unit < s->nb_units; unit++) {
        const PentaAlfStats *stats = s->units[unit].stats + penta_alf_first_stats(plane);

        if (s->trial.params.choices[unit] == index + 1)
            for (uint32_t left = s->units[unit].present[plane]; left; left &= left - 1)
                penta_alf_stats_add(&problem->classes[ff_ctz(left)], &stats[ff_ctz(left)]);
    }
    if (recipe->base) {
        const PentaAlfRecipe base = { .base = recipe->base, .fade = recipe->fade };

        ff_penta_alf_build_set(&set, &base, &s->inherited, plane);
        ff_penta_alf_subtract_base(problem, &set);
    }
    if (!recipe->nb_filters && !ff_penta_alf_group_classes(recipe, problem))
        return 0;
    ff_penta_alf_fit(recipe, problem);

    ff_penta_alf_build_set(&set, recipe, &s->inherited, plane);
    load_forms(s, &set);
    for (int unit = 0; unit < s->nb_units; unit++)
        s->trial.gains[unit][index] = net_gain(s, unit_gain(s, unit), 0);
    return 1;
}

/** Design the trial's last set, then let filters and choices follow each other while that helps. */
static void design(PentaAlfSearch *s)
{
    Trial *trial = &s->trial;

    if (!fit_set(s, trial->params.nb_sets - 1))
        return;
    settle(s);
    for (int i = 0; i < s->effort->nb_refits; i++) {
        const double cost = trial->cost;

        for (int set = 0; set < trial->params.nb_sets; set++)
            if (trial->params.recipes[set].nb_filters)
                fit_set(s, set);
        settle(s);
        if (trial->cost > cost - s->problem.lambda)
            break;
    }
}

/** Design a set for all units, on top of the inherited one if any paid. */
static void try_first_filters(PentaAlfSearch *s)
{
    s->trial.params.nb_sets = 1;
    s->trial.params.recipes[0] = s->best.params.nb_sets ? s->best.params.recipes[0] : (PentaAlfRecipe){ 0 };
    memset(s->trial.params.choices, 1, s->nb_units);
    design(s);
}

/** Start another set from the units that gain less than the mean. */
static void try_more_filters(PentaAlfSearch *s)
{
    PentaAlfPlane *params = &s->trial.params;
    double total = 0;

    copy_trial(&s->trial, &s->best, s->nb_units);
    params->recipes[params->nb_sets++] = (PentaAlfRecipe){ 0 };
    for (int unit = 0; unit < s->nb_units; unit++)
        total += chosen_gain(&s->best, unit);
    for (int unit = 0; unit < s->nb_units; unit++)
        if (chosen_gain(&s->best, unit) < total / s->nb_units)
            params->choices[unit] = params->nb_sets;
    design(s);
}

static void decide_plane(PentaAlfSearch *s)
{
    const PentaAlfPlane *best = &s->best.params;

    clear_trial(&s->best, s->nb_units);
    try_inherited(s);
    try_first_filters(s);
    for (int count = 1; count == best->nb_sets && count < s->effort->nb_sets; count++) {
        try_inherited(s);
        if (best->nb_sets == count)
            try_more_filters(s);
    }
}

static float mean_caution(const PentaAlfSearch *s)
{
    float sum = 0;

    for (int unit = 0; unit < s->nb_units; unit++)
        sum += caution[s->units[unit].sparsity];
    return sum / s->nb_units;
}

void ff_penta_alf_decide(PentaAlfSearch *search, PentaFrame *frame, double lambda, float time_price)
{
    const PentaFormat *format = &frame->seq->format;

    frame->header.alf = 0;
    if (!needs_filtering(search, frame))
        return;

    const float luma_lambda = ldexp(lambda * mean_caution(search), 2 * (PENTA_ALF_TERM_DEPTH - format->depth));

    ff_penta_contexts_init(&search->contexts, &frame->header);
    ff_penta_costs_init(&search->costs, &search->contexts);
    for (int p = 0; p < format->nb_planes; p++) {
        const float weight = penta_shift_x(format, p) ? SUBSAMPLED_WEIGHT : 1;

        ff_penta_alf_problem_init(&search->problem, p, luma_lambda / weight, &search->costs);
        search->toll = search->problem.lambda * time_price * FILTER_NS *
                       (float)(PENTA_ALF_UNIT * PENTA_ALF_UNIT >> penta_shift_x(format, p) >> penta_shift_y(format, p));
        measure_inherited(search, frame);
        decide_plane(search);
        copy_params(&frame->alf.planes[p], &search->best.params, search->nb_units);
        frame->header.alf |= search->best.params.nb_sets > 0;
    }
}
