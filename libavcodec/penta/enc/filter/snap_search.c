/*
 * Penta: choosing which alpha samples snap to clear and opaque
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/filter/snap_search.h"
#include "libavcodec/penta/recon/alpha.h"

/** The pulls that are tried lie this far apart. */
#define PULL_STEP 2

typedef struct Chooser {
    PentaSnapCoder coder;
    const PentaPlane *plane, *source;
    const PentaSequence *seq;
    double lambda;
    PentaRangeEncoder *encoder; ///< NULL in a trial
    double costs[2];            ///< of the samples on each side: the change in squared error, plus the bits' price
} Chooser;

/** What a sample must do to be exact. */
enum Need {
    NEED_NOTHING,
    NEED_NEAR,
    NEED_FAR,
};

static enum Need need_of(const PentaSequence *seq, int sample, int source)
{
    const int opaque = (1 << seq->format.depth) - 1;

    if ((source && source != opaque) || penta_alpha_level(seq, sample) == penta_alpha_level(seq, source))
        return NEED_NOTHING;
    return penta_alpha_side(seq, sample) == !!source ? NEED_NEAR : NEED_FAR;
}

static enum Need greatest_need(const Chooser *c, int left, int top, int width, int height)
{
    const int right = FFMIN(left + width, c->seq->width), bottom = FFMIN(top + height, c->seq->height);
    enum Need greatest = NEED_NOTHING;

    for (int y = top; y < bottom; y++) {
        const PentaSample *row = penta_sample_at(c->plane, 0, y), *source = penta_sample_at(c->source, 0, y);

        if (!memcmp(row + left, source + left, (right - left) * sizeof(*row)))
            continue;
        for (int x = left; x < right; x++) {
            const enum Need need = need_of(c->seq, row[x], source[x]);

            greatest = FFMAX(greatest, need);
        }
    }
    return greatest;
}

static double price(const Chooser *c, unsigned chance, int value)
{
    return c->lambda * (16 - ff_penta_log2f((float)(value ? chance : 65536 - chance)));
}

/** A sample that need not snap does so where the bits that this saves are worth the error that it adds. */
static int choose_sample(Chooser *c, unsigned chance, enum PentaSnapBin bin, int x, int y)
{
    const int sample = *penta_sample_at(c->plane, x, y), source = *penta_sample_at(c->source, x, y);
    const int side = penta_alpha_side(c->seq, sample), opaque = (1 << c->seq->format.depth) - 1;
    const int end = side == (bin == PENTA_SNAP_NEAR) ? opaque : 0;
    const double costs[2] = { price(c, chance, 0), price(c, chance, 1) + (end - source) * (end - source) -
                                                       (sample - source) * (sample - source) };
    const int value = !source || source == opaque ? source == end : costs[1] < costs[0];

    c->costs[side] += costs[value];
    return value;
}

static int choose(PentaSnapCoder *coder, unsigned chance, enum PentaSnapBin bin, int x, int y)
{
    Chooser *c = (Chooser *)coder;
    const int value = bin >= PENTA_SNAP_FAR ? choose_sample(c, chance, bin, x, y)
                                            : greatest_need(c, x, y, PENTA_SNAP_TILE, PENTA_SNAP_TILE) >=
                                                  (bin == PENTA_SNAP_TOUCHED ? NEED_NEAR : NEED_FAR);

    if (c->encoder)
        ff_penta_range_encode(c->encoder, chance, value);
    return value;
}

static Chooser try_pull(Chooser trial, const PentaPlane *scratch, int pull)
{
    for (int y = 0; y < trial.seq->height; y++)
        memcpy(penta_sample_at(scratch, 0, y), penta_sample_at(trial.plane, 0, y),
               trial.seq->width * sizeof(PentaSample));
    trial.plane = scratch;
    ff_penta_code_snaps(&trial.coder, scratch, trial.seq, (const int[2]){ pull, pull });
    return trial;
}

/** The two sides hardly affect each other, so one trial serves both. The search starts at the error that a bit buys. */
static void choose_pulls(int pulls[2], const Chooser *chooser, const PentaPlane *scratch)
{
    const int scale = PENTA_MAX_DEPTH - chooser->seq->format.depth;
    const int first = av_clip((int)lrintf(ff_penta_log2f((float)chooser->lambda)) + 2 * scale, 0, PENTA_MAX_PULL);
    Chooser best = try_pull(*chooser, scratch, first);

    pulls[0] = pulls[1] = first;
    for (int step = -PULL_STEP; step <= PULL_STEP; step += 2 * PULL_STEP) {
        for (int pull = first + step;
             pull >= 0 && pull <= PENTA_MAX_PULL && (pulls[0] == pull - step || pulls[1] == pull - step);
             pull += step) {
            const Chooser trial = try_pull(*chooser, scratch, pull);

            for (int side = 0; side < 2; side++) {
                if (trial.costs[side] < best.costs[side]) {
                    best.costs[side] = trial.costs[side];
                    pulls[side] = pull;
                }
            }
        }
    }
}

int ff_penta_write_snaps(PentaRangeEncoder *encoder, const PentaPlane *plane, const PentaPlane *source,
                         const PentaPlane *scratch, const PentaSequence *seq, double lambda)
{
    Chooser chooser = { { choose }, plane, source, seq, lambda };
    PentaCoder bypass = { PENTA_CODER_WRITE, .encoder = encoder };
    int pulls[2];

    ff_penta_range_encoder_start(encoder);
    if (greatest_need(&chooser, 0, 0, seq->width, seq->height) == NEED_NOTHING)
        return 0;
    choose_pulls(pulls, &chooser, scratch);
    for (int side = 0; side < 2; side++)
        ff_penta_code_bits(&bypass, pulls[side], PENTA_PULL_BITS);
    chooser.encoder = encoder;
    ff_penta_code_snaps(&chooser.coder, plane, seq, pulls);
    return ff_penta_range_encoder_finish(encoder);
}
