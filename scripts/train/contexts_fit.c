/*
 * Penta: fitting the contexts' initial states
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "scripts/train/contexts.h"

#define MIN_RATE   2
#define MAX_RATE   9
#define MAX_CHANCE 125 ///< of PentaInitialState; neither symbol starts below 2.5 / 256, so a search still tries both

/* How many bins are looked at. */
#define OPENING_BINS 32   ///< of a picture, for the pooled chance
#define START_BINS   256  ///< after a start, for the chances
#define CHAIN_BINS   4096 ///< of a chain, for the rates

/** An encoder's search starts every picture afresh, so those that inherit count as starts too, with this weight. */
#define INHERITING_WEIGHT 0.5

/* Priors, in bins and bits of a stream of average weight. */
#define POOL_PRIOR_BINS   16.0 ///< pull each chance towards the context's pooled one
#define FAMILY_PRIOR_BINS 4.0  ///< pull the pooled chance towards those of the neighbours
#define RATE_PRIOR_BITS   8.0  ///< what a step away from a usual rate must save

/* A well-observed neighbour weighs NEIGHBOUR_DECAY to the power of its distance, and one half weighs EVEN_WEIGHT. */
#define NEIGHBOUR_DECAY 0.5
#define EVEN_WEIGHT     0.05

#define NB_ROUNDS       2
#define NB_NEWTON_STEPS 3
#define MAX_STEP        0.75 ///< of the way to a chance of 0 or 1

typedef struct Fit {
    const Corpus *corpus;
    const CostTable *costs;
    double typical_bits; ///< the size of a stream of weight 1; the mean weight is 1
} Fit;

typedef struct Tally {
    double ones, count;
} Tally;

/** The gradient and the Hessian of a log likelihood in the chances at the low and the high QP. */
typedef struct Slope {
    double gradient[2], curvature[2], coupling;
} Slope;

static double start_weight(const Fit *fit, const Picture *picture)
{
    return fit->typical_bits / fit->corpus->stream_bits[picture->stream] * (picture->turn ? INHERITING_WEIGHT : 1);
}

static Tally tally_openings(const Fit *fit, const Trace *trace)
{
    Tally tally = { 0 };

    for (int r = 0; r < trace->nb_runs; r++) {
        const Run *run = &trace->runs[r];
        const double weight = start_weight(fit, &fit->corpus->pictures[run->picture]);
        const unsigned count = FFMIN(run->count, OPENING_BINS);

        for (unsigned i = 0; i < count; i++)
            tally.ones += weight * trace_bin(trace, run->start + i);
        tally.count += weight * count;
    }
    return tally;
}

/** One chance for all classes and QPs. */
static double pooled_chance(const Tally *tallies, const Element *element, int context)
{
    Tally family = { EVEN_WEIGHT / 2, EVEN_WEIGHT };

    for (int i = element->first; i < element->end; i++) {
        const double weight = i == context ? 0 : pow(NEIGHBOUR_DECAY, abs(i - context));
        family.ones += weight * tallies[i].ones / (tallies[i].count + POOL_PRIOR_BINS);
        family.count += weight * tallies[i].count / (tallies[i].count + POOL_PRIOR_BINS);
    }
    return (tallies[context].ones + FAMILY_PRIOR_BINS * family.ones / family.count) /
           (tallies[context].count + FAMILY_PRIOR_BINS);
}

static double load_chance(int8_t stored)
{
    return (128.5 + stored) / 256;
}

static int8_t store_chance(double chance)
{
    return av_clip(lrint(256 * chance - 128.5), -1 - MAX_CHANCE, MAX_CHANCE);
}

/**
 * Add a fresh start at this picture, followed by the runs from first on for as long as its state would last. But for
 * rounding, every later chance is linear in the initial one, with a factor that fades at the rates.
 */
static void add_start(Slope *slope, const Fit *fit, const Trace *trace, const PentaInitialState *state,
                      const Picture *start, int first)
{
    PentaContext context = start_context(state, start);
    const float keep[2] = { 1 - 1.0f / (1 << context.rate[0]), 1 - 1.0f / (1 << context.rate[1]) };
    float factor[2] = { 32768, 32768 }, gradient = 0, curvature = 0;
    unsigned left = START_BINS;

    for (int r = first; left && r < (start->turn ? first + 1 : trace->nb_runs); r++) {
        const Run *run = &trace->runs[r];
        const unsigned count = FFMIN(run->count, left);

        if (fit->corpus->pictures[run->picture].head != start->head)
            break;
        for (unsigned i = 0; i < count; i++) {
            const int bin = trace_bin(trace, run->start + i);
            const float term = (factor[0] + factor[1]) / ((int)penta_context_chance(&context) - 65536 * !bin);

            gradient += term;
            curvature += term * term;
            factor[0] *= keep[0];
            factor[1] *= keep[1];
            penta_context_adapt(&context, bin);
        }
        left -= count;
        inherit_context(&context);
        factor[0] = (factor[0] + factor[1]) / 2;
    }

    const double weight = start_weight(fit, start), high = (double)start->position / PENTA_INITIAL_QP_SPAN;
    const double part[2] = { 1 - high, high };
    for (int i = 0; i < 2; i++) {
        slope->gradient[i] += weight * gradient * part[i];
        slope->curvature[i] += weight * curvature * part[i] * part[i];
    }
    slope->coupling += weight * curvature * part[0] * part[1];
}

/** The code length has poles at 0 and 1, so a step may only go part of the way to either. */
static double limit_step(double chance, double step)
{
    const double target = chance + av_clipd(step, -MAX_STEP * chance, MAX_STEP * (1 - chance));

    return load_chance(store_chance(target)) - chance;
}

static void newton_step(int8_t stored[2], Slope slope, double pooled)
{
    double chance[2];

    for (int i = 0; i < 2; i++) {
        const double p = chance[i] = load_chance(stored[i]);
        slope.gradient[i] += POOL_PRIOR_BINS * (pooled / p - (1 - pooled) / (1 - p));
        slope.curvature[i] += POOL_PRIOR_BINS * (pooled / (p * p) + (1 - pooled) / ((1 - p) * (1 - p)));
    }
    /* Each chance answers the step that the other can really take, which matters when that one is at its bound. */
    double step[2] = { (slope.gradient[0] * slope.curvature[1] - slope.gradient[1] * slope.coupling) /
                       (slope.curvature[0] * slope.curvature[1] - slope.coupling * slope.coupling) };
    step[0] = limit_step(chance[0], step[0]);
    for (int i = 1; i >= 0; i--) {
        step[i] = limit_step(chance[i], (slope.gradient[i] - slope.coupling * step[!i]) / slope.curvature[i]);
        stored[i] = store_chance(chance[i] + step[i]);
    }
}

static void improve_chances(PentaInitialState *state, const Fit *fit, const Trace *trace, double pooled)
{
    const Picture *pictures = fit->corpus->pictures;
    Slope slopes[PENTA_NB_PICTURE_CLASSES] = { 0 };

    for (int r = 0; r < trace->nb_runs; r++) {
        const Picture *picture = &pictures[trace->runs[r].picture], *head = &pictures[picture->head];

        if (!r || pictures[trace->runs[r - 1].picture].head != picture->head)
            add_start(&slopes[head->picture_class], fit, trace, state, head, r);
        if (picture->turn)
            add_start(&slopes[picture->picture_class], fit, trace, state, picture, r);
    }
    for (int i = 0; i < PENTA_NB_PICTURE_CLASSES; i++)
        newton_step(state->chance[i], slopes[i], pooled);
}

static double rate_cost(const PentaInitialState *state, const Fit *fit, const Trace *trace)
{
    const double share = trace_length(fit->corpus, fit->costs, trace, state, CHAIN_BINS).share;

    return share * fit->corpus->nb_streams * fit->typical_bits +
           RATE_PRIOR_BITS * (abs(state->rate[0]) + abs(state->rate[1]));
}

/** Walk downhill, trying no pair twice. */
static void improve_rates(PentaInitialState *state, const Fit *fit, const Trace *trace)
{
    static const int8_t moves[][2] = { { 0, 0 }, { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
    uint8_t tried[MAX_RATE + 1][MAX_RATE + 1] = { 0 };
    double best = INFINITY;

    for (int i = 0; i < FF_ARRAY_ELEMS(moves); i++) {
        PentaInitialState trial = *state;
        trial.rate[0] += moves[i][0];
        trial.rate[1] += moves[i][1];

        const int fast = PENTA_USUAL_FAST_RATE + trial.rate[0], slow = PENTA_USUAL_SLOW_RATE + trial.rate[1];
        if (fast < MIN_RATE || fast > slow || slow > MAX_RATE || tried[fast][slow])
            continue;
        tried[fast][slow] = 1;

        const double cost = rate_cost(&trial, fit, trace);
        if (cost < best) {
            best = cost;
            *state = trial;
            i = 0;
        }
    }
}

static PentaInitialState fit_state(const Fit *fit, const Trace *trace, double pooled)
{
    PentaInitialState state = { 0 };

    memset(state.chance, store_chance(pooled), sizeof(state.chance));
    for (int round = 0; round < NB_ROUNDS; round++) {
        improve_rates(&state, fit, trace);
        for (int i = 0; i < NB_NEWTON_STEPS; i++)
            improve_chances(&state, fit, trace, pooled);
    }
    return state;
}

void fit_states(PentaInitialState states[PENTA_NB_CONTEXTS], const Corpus *corpus, const CostTable *costs)
{
    Tally tallies[PENTA_NB_CONTEXTS];
    double reciprocals = 0;

    for (int i = 0; i < corpus->nb_streams; i++)
        reciprocals += 1 / corpus->stream_bits[i];

    const Fit fit = { corpus, costs, corpus->nb_streams / reciprocals };
    for (int i = 0; i < PENTA_NB_CONTEXTS; i++)
        tallies[i] = tally_openings(&fit, &corpus->traces[i]);
    for (const Element *element = elements; element < elements + NB_ELEMENTS; element++)
        for (int i = element->first; i < element->end; i++)
            states[i] = fit_state(&fit, &corpus->traces[i], pooled_chance(tallies, element, i));
}
