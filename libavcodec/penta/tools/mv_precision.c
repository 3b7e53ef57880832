/*
 * Penta: tiered motion-vector precision (progressive MV resolution, PMVR)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <limits.h>

#include "config_components.h"

#include "libavcodec/penta/tools/mv_precision.h"

enum {
    LOG2_EIGHTH,
    LOG2_QUARTER,
    LOG2_HALF
};

typedef struct Mode {
    uint8_t m1, m2;    ///< the radii of the fine and the middle zone; m2 is 0 in a uniform mode
    uint8_t log2_step; ///< the step of a uniform mode, or that of a tiered mode's outer zone
} Mode;

static const Mode modes[PENTA_NB_MV_PRECISIONS] = {
    [PENTA_MV_HALF] = { 0, 0, LOG2_HALF },      [PENTA_MV_TIERS_0_4] = { 0, 4, LOG2_HALF },
    [PENTA_MV_TIERS_0_8] = { 0, 8, LOG2_HALF }, [PENTA_MV_QUARTER] = { 0, 0, LOG2_QUARTER },
    [PENTA_MV_TIERS_2_4] = { 2, 4, LOG2_HALF }, [PENTA_MV_TIERS_2_8] = { 2, 8, LOG2_HALF },
    [PENTA_MV_TIERS_4_8] = { 4, 8, LOG2_HALF }, [PENTA_MV_EIGHTH] = { 0, 0, LOG2_EIGHTH },
};

/** A vector with room for what lies past 16 bits. */
typedef struct Point {
    int x, y;
} Point;

typedef struct Square {
    Point centre;
    int radius;
} Square;

static inline Point widen(PentaMv mv)
{
    return (Point){ mv.x, mv.y };
}

/** The nearest point of a grid; a tie goes down. */
static inline Point round_to_grid(PentaMv mv, int log2_step)
{
    const int step = 1 << log2_step, bias = (step - 1) >> 1;

    return (Point){ (mv.x + bias) & -step, (mv.y + bias) & -step };
}

static inline Square fine_zone(const Mode *mode, PentaMv predictor)
{
    return (Square){ round_to_grid(predictor, LOG2_QUARTER), mode->m1 };
}

static inline Square middle_zone(const Mode *mode, PentaMv predictor)
{
    return (Square){ round_to_grid(predictor, LOG2_HALF), mode->m2 };
}

/** What the middle zone shrinks to once the steps between the two squares count as one each. */
static inline Square coded_zone(Square fine, Square middle)
{
    return (Square){ { (fine.centre.x + middle.centre.x) >> 1, (fine.centre.y + middle.centre.y) >> 1 },
                     (fine.radius + middle.radius) >> 1 };
}

static inline int is_outside(Point p, Square square)
{
    return FFABS(p.x - square.centre.x) > square.radius || FFABS(p.y - square.centre.y) > square.radius;
}

/**
 * Carry a point outside one square to the same side of another, scaling it by 2 ** (up - down). The first axis on
 * which it is outside is measured from the edge, and the other from the centre.
 */
static inline Point carry(Point p, Square from, Square to, int up, int down)
{
    const int dx = p.x - from.centre.x, dy = p.y - from.centre.y;
    const int side_x = (dx > from.radius) - (dx < -from.radius), side_y = side_x ? 0 : FFSIGN(dy);

    return (Point){ to.centre.x + side_x * to.radius + ((dx - side_x * from.radius) * (1 << up) >> down),
                    to.centre.y + side_y * to.radius + ((dy - side_y * from.radius) * (1 << up) >> down) };
}

PentaMv ff_penta_mv_decode(int mode, PentaMv mvd, PentaMv predictor_q3)
{
    const Mode *m = &modes[mode];

    if (!m->m2) {
        const Point origin = round_to_grid(predictor_q3, m->log2_step);
        return penta_mv(origin.x + mvd.x * (1 << m->log2_step), origin.y + mvd.y * (1 << m->log2_step));
    }

    const Square fine = fine_zone(m, predictor_q3), middle = middle_zone(m, predictor_q3);
    const Square coded = coded_zone(fine, middle);
    Point p = { predictor_q3.x + mvd.x, predictor_q3.y + mvd.y };
    if (is_outside(p, coded))
        p = carry(p, coded, middle, LOG2_HALF, 0);
    else if (is_outside(p, fine))
        p = carry(p, fine, fine, LOG2_QUARTER, 0);
    return penta_mv(p.x, p.y);
}

#if CONFIG_PENTA_ENCODER
int ff_penta_mv_is_tiered(int mode)
{
    return modes[mode].m2 != 0;
}

static inline int is_legal(const Mode *mode, PentaMv mv, PentaMv predictor)
{
    const int fraction = (mv.x | mv.y) & ((1 << mode->log2_step) - 1);

    if (!fraction || !mode->m2)
        return !fraction;
    /* The fine zone lies within the middle one for every predictor, so one test is enough. */
    return !is_outside(widen(mv), fraction & 1 ? fine_zone(mode, predictor) : middle_zone(mode, predictor));
}

PentaMv ff_penta_mv_encode(int mode, PentaMv mv_q3, PentaMv predictor_q3)
{
    const Mode *m = &modes[mode];
    Point p = widen(mv_q3);

    if (!m->m2) {
        const Point origin = round_to_grid(predictor_q3, m->log2_step);
        return (PentaMv){ (p.x - origin.x) >> m->log2_step, (p.y - origin.y) >> m->log2_step };
    }

    const Square fine = fine_zone(m, predictor_q3), middle = middle_zone(m, predictor_q3);
    if (is_outside(p, middle))
        p = carry(p, middle, coded_zone(fine, middle), 0, LOG2_HALF);
    else if (is_outside(p, fine))
        p = carry(p, fine, fine, 0, LOG2_QUARTER);
    return (PentaMv){ p.x - predictor_q3.x, p.y - predictor_q3.y };
}

static inline int snap_component(int value, int towards, int log2_step)
{
    const int step = 1 << log2_step;

    return FFMIN(value + ((step - (value > towards)) >> 1), INT16_MAX) & -step;
}

static PentaMv snap_to_grid(Point p, PentaMv towards, int log2_step)
{
    return (PentaMv){ snap_component(p.x, towards.x, log2_step), snap_component(p.y, towards.y, log2_step) };
}

static Point clip_to(Square square, PentaMv mv)
{
    return (Point){ av_clip(mv.x, square.centre.x - square.radius, square.centre.x + square.radius),
                    av_clip(mv.y, square.centre.y - square.radius, square.centre.y + square.radius) };
}

static inline int64_t squared_distance(PentaMv a, PentaMv b)
{
    const int64_t dx = a.x - b.x, dy = a.y - b.y;

    return dx * dx + dy * dy;
}

PentaMv ff_penta_mv_snap(int mode, PentaMv mv_q3, PentaMv predictor_q3)
{
    const Mode *m = &modes[mode];
    PentaMv best = snap_to_grid(widen(mv_q3), predictor_q3, m->log2_step);

    if (!m->m2)
        return best;
    for (int log2_step = LOG2_QUARTER; log2_step >= LOG2_EIGHTH; log2_step--) {
        const Square zone = log2_step == LOG2_QUARTER ? middle_zone(m, predictor_q3) : fine_zone(m, predictor_q3);
        const PentaMv inside = snap_to_grid(clip_to(zone, mv_q3), predictor_q3, log2_step);

        if (squared_distance(inside, mv_q3) <= squared_distance(best, mv_q3))
            best = inside;
    }
    return best;
}

typedef struct Search {
    const Mode *mode;
    PentaMv predictor, best;
    unsigned best_cost;
    PentaMvCostFn cost;
    void *opaque;
} Search;

/** @return the vector's cost, or UINT_MAX if it is not legal */
static unsigned try_vector(Search *search, int x, int y)
{
    const PentaMv mv = penta_mv(x, y);

    if (!is_legal(search->mode, mv, search->predictor))
        return UINT_MAX;

    const unsigned cost = search->cost(search->opaque, mv);
    if (cost < search->best_cost) {
        search->best_cost = cost;
        search->best = mv;
    }
    return cost;
}

static void try_neighbours(Search *search, int step, int diagonals)
{
    const int x = search->best.x, y = search->best.y;
    const unsigned left = try_vector(search, x - step, y);
    const unsigned right = try_vector(search, x + step, y);
    const unsigned up = try_vector(search, x, y - step);
    const unsigned down = try_vector(search, x, y + step);

    if (diagonals) {
        for (int i = 0; i < 4; i++)
            try_vector(search, i & 1 ? x + step : x - step, i & 2 ? y + step : y - step);
    } else {
        try_vector(search, right < left ? x + step : x - step, down < up ? y + step : y - step);
    }
}

PentaMv ff_penta_mv_refine(int mode, PentaMv start_q3, PentaMv predictor_q3, int diagonals, PentaMvCostFn cost,
                           void *opaque, unsigned *best_cost)
{
    const Mode *m = &modes[mode];
    const int finest = !m->m2 ? m->log2_step : m->m1 ? LOG2_EIGHTH : LOG2_QUARTER;
    Search search = { m, predictor_q3, start_q3, *best_cost, cost, opaque };

    for (int log2_step = LOG2_HALF; log2_step >= finest; log2_step--)
        try_neighbours(&search, 1 << log2_step, diagonals);
    *best_cost = search.best_cost;
    return search.best;
}

/* The choice of a picture's mode. Modes are numbered from coarse to fine, so a refinement is a step along them. */

static const float qp_limits[] = { 25, 30, 35, 40 };
static const float motion_limits[] = { 1, 2, 4, 6, 8 };

static const uint8_t base_modes[FF_ARRAY_ELEMS(motion_limits) + 1][FF_ARRAY_ELEMS(qp_limits) + 1] = {
    { PENTA_MV_EIGHTH, PENTA_MV_EIGHTH, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_2_8 },
    { PENTA_MV_EIGHTH, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_2_8 },
    { PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_8 },
    { PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_4 },
    { PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_4, PENTA_MV_TIERS_2_4 },
    { PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_2_4, PENTA_MV_TIERS_2_4, PENTA_MV_TIERS_0_8 },
};

/* The error that a coarse vector leaves grows with the gradients, and matters less where other error hides it. */
#define FLAT_TEXTURE 10.0f
#define BUSY_TEXTURE 150.0f
#define HEAVY_NOISE  10.0f

/* A small picture holds more detail in a sample. */
#define NARROW_WIDTH 640
#define WIDE_WIDTH   2560

/** How much a difference in each bin of the histogram has to gain from the fine zones. */
static const float bin_nearness[] = { 1.0f, 0.75f, 0.5f, 0.0f };
#define MOSTLY_NEAR 0.6f
#define MOSTLY_FAR  0.2f

static const uint8_t tiered_twins[PENTA_NB_MV_PRECISIONS] = {
    PENTA_MV_TIERS_0_4, PENTA_MV_TIERS_0_4, PENTA_MV_TIERS_0_8, PENTA_MV_TIERS_0_8,
    PENTA_MV_TIERS_2_4, PENTA_MV_TIERS_2_8, PENTA_MV_TIERS_4_8, PENTA_MV_TIERS_4_8,
};

static const uint8_t uniform_twins[PENTA_NB_MV_PRECISIONS] = {
    PENTA_MV_HALF,    PENTA_MV_HALF,    PENTA_MV_QUARTER, PENTA_MV_QUARTER,
    PENTA_MV_QUARTER, PENTA_MV_QUARTER, PENTA_MV_EIGHTH,  PENTA_MV_EIGHTH,
};

static int find_band(float value, const float *limits, int count)
{
    int band = 0;

    while (band < count && value >= limits[band])
        band++;
    return band;
}

int ff_penta_mv_choose(const PentaMvStats *stats)
{
    const int row = find_band(stats->motion, motion_limits, FF_ARRAY_ELEMS(motion_limits));
    const int column = find_band(stats->qp, qp_limits, FF_ARRAY_ELEMS(qp_limits));
    const int finer = (stats->texture > BUSY_TEXTURE) + (stats->width < NARROW_WIDTH);
    const int coarser = (stats->texture < FLAT_TEXTURE) + (stats->noise > HEAVY_NOISE) + (stats->width > WIDE_WIDTH);
    const int mode = av_clip(base_modes[row][column] + finer - coarser, PENTA_MV_HALF, PENTA_MV_EIGHTH);
    float total = 0, nearness = 0;

    for (int i = 0; i < FF_ARRAY_ELEMS(bin_nearness); i++) {
        total += stats->histogram[i];
        nearness += stats->histogram[i] * bin_nearness[i];
    }
    if (nearness > MOSTLY_NEAR * total)
        return tiered_twins[mode];
    return nearness < MOSTLY_FAR * total ? uniform_twins[mode] : mode;
}
#endif
