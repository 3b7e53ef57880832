/*
 * Penta: designing adaptive loop filters (ALF) from statistics, as Wiener filters
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <float.h>
#include <math.h>

#include "libavcodec/penta/bitstream/alf_syntax.h"
#include "libavcodec/penta/enc/filter/alf_design.h"

#define TAPS      PENTA_ALF_TAPS
#define CLASSES   PENTA_ALF_CLASSES
#define MAX_LEVEL ((1 << PENTA_ALF_LEVEL_BITS) - 1)

/** What a coefficient is taken to cost before it is rounded, per unit of its square. */
#define RIDGE_BITS 50.0
/** Outweighs the rounding errors of float sums, which could leave a matrix that is not positive. */
#define RIDGE_SHARE 1e-5
/** The step at which ways to group the classes are compared. */
#define GROUPING_STEP 1
/** What one more filter adds to the map of classes, and what moving a class to another filter adds. */
#define MAP_BITS_PER_FILTER 6.0f
#define MOVE_BITS           2.0f
/** No filters are designed unless a perfect one for every class would gain this many bits. */
#define MIN_GAIN_BITS 40.0f

/** Partial sums of a product; a fixed number lets the compiler vectorise without changing the result. */
#define LANES 8

/** The error of a filter c is |upper * c - target|^2, less |target|^2. */
typedef struct Solution {
    double upper[TAPS][TAPS];
    double target[TAPS];
    float coefs[TAPS];
} Solution;

/** Classes that share a filter. */
typedef struct Group {
    PentaAlfStats stats;
    float coefs[TAPS];
    float cost;
} Group;

void ff_penta_alf_problem_init(PentaAlfProblem *problem, int plane, float lambda, const PentaCosts *costs)
{
    problem->plane = plane;
    problem->lambda = lambda;
    problem->costs = costs;
    for (int step = 0; step < PENTA_ALF_STEPS; step++) {
        for (int t = 0; t < TAPS; t++) {
            for (int length = 0; length <= PENTA_ALF_LEVEL_BITS; length++) {
                PentaCoder counter = penta_counter(costs);

                ff_penta_code_alf_level(&counter, 1 << length >> 1, plane, t, step);
                problem->level_bits[step][t][length] = counter.bits_q8 / 256.0f;
            }
        }
    }
}

float ff_penta_alf_recipe_bits(PentaAlfRecipe *recipe, const PentaAlfProblem *problem)
{
    PentaCoder counter = penta_counter(problem->costs);

    ff_penta_code_alf_recipe(&counter, recipe, problem->plane);
    return counter.bits_q8 / 256.0f;
}

static av_always_inline float dot(const float *a, const float *b, int count)
{
    float lanes[LANES] = { 0 };

    for (int i = 0; i < count; i += LANES)
        for (int k = 0; k < LANES; k++)
            lanes[k] += a[i + k] * b[i + k];
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

static void fill_form(PentaAlfForm *form, const float coefs[TAPS])
{
    float *factor = form->factors, doubled[TAPS];

    for (int i = 0; i < TAPS; i++)
        doubled[i] = 2 * coefs[i];
    /* Whole rows are quickest; each overwrites the excess of the one before. */
    for (int i = 0; i < TAPS; factor += ++i) {
        for (int j = 0; j < TAPS; j++)
            factor[j] = coefs[i] * doubled[j];
        factor[i] = coefs[i] * coefs[i];
    }
    memcpy(factor, doubled, sizeof(doubled));
}

static void fill_scaled_form(PentaAlfForm *form, const int16_t values[TAPS], float scale)
{
    float coefs[TAPS];

    for (int t = 0; t < TAPS; t++)
        coefs[t] = values[t] * scale;
    fill_form(form, coefs);
}

void ff_penta_alf_form_init(PentaAlfForm *form, const int16_t coefs_q15[TAPS])
{
    fill_scaled_form(form, coefs_q15, 1.0f / (1 << 15));
}

PentaAlfGain ff_penta_alf_gain(const PentaAlfStats *stats, const PentaAlfForm *form)
{
    return (PentaAlfGain){ dot(stats->sums + PENTA_ALF_PAIRS, form->factors + PENTA_ALF_PAIRS, TAPS),
                           dot(stats->sums, form->factors, PENTA_ALF_PAIRS) };
}

static float net_gain(const PentaAlfStats *stats, const PentaAlfForm *form)
{
    const PentaAlfGain gain = ff_penta_alf_gain(stats, form);

    return gain.linear - gain.quadratic;
}

static float pair_sum(const PentaAlfStats *stats, int i, int j)
{
    return stats->sums[i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i];
}

void ff_penta_alf_subtract_base(PentaAlfProblem *problem, const PentaAlfSet *base)
{
    for (int c = 0; c < penta_alf_class_count(problem->plane); c++) {
        PentaAlfStats *stats = &problem->classes[c];

        for (int i = 0; i < TAPS; i++) {
            float removed_q15 = 0;

            for (int j = 0; j < TAPS; j++)
                removed_q15 += pair_sum(stats, i, j) * base->coefs_q15[c][j];
            stats->sums[PENTA_ALF_PAIRS + i] -= removed_q15 / (1 << 15);
        }
    }
}

/** Least squares by Cholesky's method. Returns the error removed. */
static float solve(Solution *solution, const PentaAlfStats *stats, float lambda)
{
    double(*upper)[TAPS] = solution->upper, *target = solution->target, coefs[TAPS], gain = 0;

    for (int i = 0; i < TAPS; i++) {
        const double ridge = RIDGE_BITS * lambda + RIDGE_SHARE * pair_sum(stats, i, i) + FLT_EPSILON;
        double row[TAPS], rest = stats->sums[PENTA_ALF_PAIRS + i];

        for (int j = i & ~1; j < TAPS; j++)
            row[j] = pair_sum(stats, j, i);
        for (int k = 0; k < i; k++) {
            for (int j = i & ~1; j < TAPS; j++)
                row[j] -= upper[k][i] * upper[k][j];
            rest -= upper[k][i] * target[k];
        }
        row[i] = FFMAX(row[i], 0) + ridge;

        const double scale = 1 / sqrt(row[i]);
        for (int j = i & ~1; j < TAPS; j++)
            upper[i][j] = row[j] * scale;
        target[i] = rest * scale;
        gain += target[i] * target[i];
    }
    for (int i = TAPS - 1; i >= 0; i--) {
        double rest = target[i];

        for (int j = TAPS - 1; j > i; j--)
            rest -= upper[i][j] * coefs[j];
        coefs[i] = rest / upper[i][i];
        solution->coefs[i] = coefs[i];
    }
    return gain;
}

static float step_size(int step)
{
    return (float)(1 << (PENTA_ALF_FINEST_STEP_LOG2 + step)) / (1 << 15);
}

static float level_price(const PentaAlfProblem *problem, int step, int tap, int level)
{
    return problem->lambda * problem->level_bits[step][tap][av_log2(2 * FFABS(level))];
}

/** The level that costs least, if missing the ideal by one level adds this much error. */
static int round_level(const PentaAlfProblem *problem, int step, int tap, float ideal, float weight)
{
    const float size = FFMIN(fabsf(ideal), MAX_LEVEL);
    const int nearest = (int)(size + 0.5f);
    /* Bits change only with the length, so the one rival that is not zero is the largest shorter level. */
    const int rivals[2] = { nearest, (1 << av_log2(nearest)) - 1 };
    float best_cost = weight * size * size + level_price(problem, step, tap, 0);
    int best = 0;

    for (int i = 0; i < 2; i++) {
        const float miss = size - rivals[i], cost = weight * miss * miss + level_price(problem, step, tap, rivals[i]);

        if (cost < best_cost) {
            best_cost = cost;
            best = rivals[i];
        }
    }
    return ideal < 0 ? -best : best;
}

/** Round the far taps first, so that the near ones make up for them. Returns the price less the error removed. */
static float quantise(int16_t levels[TAPS], const Solution *solution, const PentaAlfProblem *problem, int step)
{
    const double size = step_size(step);
    double cost = 0;

    for (int i = TAPS - 1; i >= 0; i--) {
        const double slope = solution->upper[i][i] * size;
        double done = 0;

        for (int j = TAPS - 1; j > i; j--)
            done += solution->upper[i][j] * levels[j];

        const double rest = solution->target[i] - done * size;
        levels[i] = round_level(problem, step, i, rest / slope, slope * slope);

        const double miss = rest - levels[i] * slope;
        cost += miss * miss - solution->target[i] * solution->target[i] + level_price(problem, step, i, levels[i]);
    }
    return cost;
}

/** Improve one level at a time, against the true statistics. Returns the error removed. */
static float polish(int16_t levels[TAPS], const PentaAlfStats *stats, const PentaAlfProblem *problem, int step)
{
    const float size = step_size(step);
    PentaAlfForm form;

    for (int i = TAPS - 1; i >= 0; i--) {
        const float weight = pair_sum(stats, i, i) * size + FLT_EPSILON;
        float others = 0;

        levels[i] = 0;
        for (int j = 0; j < TAPS; j++)
            others += pair_sum(stats, i, j) * levels[j];
        levels[i] =
            round_level(problem, step, i, (stats->sums[PENTA_ALF_PAIRS + i] - others * size) / weight, weight * size);
    }
    fill_scaled_form(&form, levels, size);
    return net_gain(stats, &form);
}

/** Returns the error that the group's filter would remove if it were not rounded. */
static float rate_group(Group *group, const PentaAlfProblem *problem)
{
    Solution solution;
    int16_t levels[TAPS];
    const float gain = solve(&solution, &group->stats, problem->lambda);

    memcpy(group->coefs, solution.coefs, sizeof(group->coefs));
    group->cost = quantise(levels, &solution, problem, GROUPING_STEP) + problem->lambda * MAP_BITS_PER_FILTER;
    return gain;
}

/** The error added if two groups share the best filter on the line between theirs; far cheaper than solving. */
static float merge_loss(const Group *a, const Group *b)
{
    float difference[TAPS];
    PentaAlfForm form;

    for (int t = 0; t < TAPS; t++)
        difference[t] = a->coefs[t] - b->coefs[t];
    fill_form(&form, difference);

    const float loss_a = fabsf(dot(a->stats.sums, form.factors, PENTA_ALF_PAIRS));
    const float loss_b = fabsf(dot(b->stats.sums, form.factors, PENTA_ALF_PAIRS));
    return loss_a * (loss_b / (loss_a + loss_b + FLT_EPSILON));
}

static void number_filters(PentaAlfRecipe *recipe, const uint8_t group_of[CLASSES])
{
    uint8_t numbers[CLASSES] = { 0 };

    recipe->nb_filters = 0;
    for (int c = 0; c < CLASSES; c++) {
        if (!numbers[group_of[c]])
            numbers[group_of[c]] = ++recipe->nb_filters;
        recipe->filter_of[c] = numbers[group_of[c]] - 1;
    }
}

/** Merge the closest two groups until one is left, and keep the cheapest stage. A group is named by its first class. */
static void merge_groups(PentaAlfRecipe *recipe, Group groups[CLASSES], const PentaAlfProblem *problem)
{
    float losses[CLASSES][CLASSES], best_cost = INFINITY;
    uint8_t group_of[CLASSES];

    for (int a = 0; a < CLASSES; a++) {
        group_of[a] = a;
        for (int b = 0; b < a; b++)
            losses[a][b] = merge_loss(&groups[a], &groups[b]);
    }
    for (;;) {
        float cost = 0;
        int from = 0, into = 0;

        for (int a = 0; a < CLASSES; a++) {
            if (group_of[a] != a)
                continue;
            cost += groups[a].cost;
            for (int b = 0; b < a; b++) {
                if (group_of[b] == b && (!from || losses[a][b] < losses[from][into])) {
                    from = a;
                    into = b;
                }
            }
        }
        if (!(cost > best_cost)) {
            best_cost = cost;
            number_filters(recipe, group_of);
        }
        if (!from)
            return;

        penta_alf_stats_add(&groups[into].stats, &groups[from].stats);
        rate_group(&groups[into], problem);
        for (int c = 0; c < CLASSES; c++) {
            if (group_of[c] == from)
                group_of[c] = into;
            if (group_of[c] == c && c != into)
                losses[FFMAX(c, into)][FFMIN(c, into)] = merge_loss(&groups[c], &groups[into]);
        }
    }
}

int ff_penta_alf_group_classes(PentaAlfRecipe *recipe, const PentaAlfProblem *problem)
{
    Group groups[CLASSES];
    float gain = 0;

    if (problem->plane) {
        recipe->nb_filters = 1;
        return 1;
    }
    for (int c = 0; c < CLASSES; c++) {
        groups[c].stats = problem->classes[c];
        gain += rate_group(&groups[c], problem);
    }
    if (gain < problem->lambda * MIN_GAIN_BITS)
        return 0;
    merge_groups(recipe, groups, problem);
    return 1;
}

/** Returns the price of the recipe less the error that its filters remove. */
static float fit_levels(PentaAlfRecipe *recipe, const PentaAlfProblem *problem)
{
    PentaAlfRecipe trials[PENTA_ALF_STEPS];
    float gains[PENTA_ALF_STEPS] = { 0 }, best_cost = INFINITY;

    for (int step = 0; step < PENTA_ALF_STEPS; step++) {
        trials[step] = *recipe;
        trials[step].step = step;
    }
    for (int f = 0; f < recipe->nb_filters; f++) {
        PentaAlfStats stats = { 0 };
        Solution solution;

        for (int c = 0; c < penta_alf_class_count(problem->plane); c++)
            if (recipe->filter_of[c] == f)
                penta_alf_stats_add(&stats, &problem->classes[c]);
        solve(&solution, &stats, problem->lambda);
        for (int step = 0; step < PENTA_ALF_STEPS; step++) {
            quantise(trials[step].levels[f], &solution, problem, step);
            gains[step] += polish(trials[step].levels[f], &stats, problem, step);
        }
    }
    for (int step = 0; step < PENTA_ALF_STEPS; step++) {
        const float cost = problem->lambda * ff_penta_alf_recipe_bits(&trials[step], problem) - gains[step];

        if (cost < best_cost) {
            best_cost = cost;
            *recipe = trials[step];
        }
    }
    return best_cost;
}

/** Give each class the filter that suits it best, with a leaning to those that are cheap to name. */
static void move_classes(PentaAlfRecipe *recipe, const PentaAlfProblem *problem)
{
    PentaAlfForm forms[CLASSES];
    uint8_t group_of[CLASSES] = { 0 };

    for (int f = 0; f < recipe->nb_filters; f++)
        fill_scaled_form(&forms[f], recipe->levels[f], step_size(recipe->step));
    for (int c = 0; c < CLASSES; c++) {
        const int calmer = c % PENTA_ALF_ACTIVITIES ? group_of[c - 1] : -1;
        const int weaker = c >= PENTA_ALF_ACTIVITIES ? group_of[c - PENTA_ALF_ACTIVITIES] : -1;
        float best_gain = -INFINITY;

        for (int f = 0; f < recipe->nb_filters; f++) {
            const float bits = f == calmer ? 0 : f == weaker ? MOVE_BITS / 2 : MOVE_BITS;
            const float gain = net_gain(&problem->classes[c], &forms[f]) - problem->lambda * bits;

            if (gain > best_gain) {
                best_gain = gain;
                group_of[c] = f;
            }
        }
    }
    number_filters(recipe, group_of);
}

void ff_penta_alf_fit(PentaAlfRecipe *recipe, const PentaAlfProblem *problem)
{
    const float cost = fit_levels(recipe, problem);
    if (recipe->nb_filters == 1)
        return;

    PentaAlfRecipe moved = *recipe;
    move_classes(&moved, problem);
    if (memcmp(moved.filter_of, recipe->filter_of, sizeof(moved.filter_of)) && fit_levels(&moved, problem) < cost)
        *recipe = moved;
}
