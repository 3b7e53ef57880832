/*
 * Penta: intra prediction from three sides, with wide angles (WAIP) and PDPC
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/tools/intra_reference.h"

#define UNIT 4

/** Past the last sample that a direction reaches, for the outer taps. */
#define TAP_MARGIN 4

/** One sample, in the units of a direction's step and in those of its inverse. */
#define ONE_Q5 32
#define ONE_Q9 512

/** From an axis to a diagonal. */
#define DIAGONAL_STEPS 16

/* The tangents, the thresholds below, the smoothing taps and the reach of the side line (PDPC) are those of H.266. */
const uint8_t ff_penta_tangents_q5[17] = { 0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32 };

/** By the mean of log2w and log2h: orientations further than this from an axis interpolate smoothly. */
static const uint8_t smooth_beyond[PENTA_MAX_TX_LOG2 + 1] = { [2] = 24, 14, 2, 0, 0 };

/**
 * Fill one reference line, scanning away from the corner, and repeat its last sample up to padded_length.
 *
 * line[-1] must already hold the seed. Bit n of available covers samples 4n to 4n+3; a missing unit repeats the entry
 * before it.
 */
static av_always_inline void fill_line(PentaSample *line, int length, int padded_length, const PentaSample *src,
                                       ptrdiff_t step, uint64_t available)
{
    available &= (UINT64_C(1) << length / UNIT) - 1;
    for (int i = 0; i < padded_length; i += UNIT, available >>= 1) {
        const PentaSample before = line[i - 1];

        if (available & 1) {
            for (int k = i; k < i + UNIT; k++)
                line[k] = src[k * step];
        } else {
            for (int k = i; k < i + UNIT; k++)
                line[k] = before;
        }
    }
}

void ff_penta_intra_reference(PentaIntraReference *reference, const PentaSample *block, ptrdiff_t stride, int log2w,
                              int log2h, const PentaIntraAvailable *available, int depth, int smooth)
{
    const int w = 1 << log2w, h = 1 << log2h, padded = 2 * FFMAX(w, h) + TAP_MARGIN;
    PentaSample *top = reference->views[0].top + PENTA_LINE_ORIGIN;
    PentaSample *left = reference->views[0].side + PENTA_LINE_ORIGIN;

    reference->log2w = log2w;
    reference->log2h = log2h;
    reference->depth = depth;
    reference->smooth = smooth;
    reference->sides = (available->left ? PENTA_SIDE_LEFT : 0) | (available->right ? PENTA_SIDE_RIGHT : 0);

    top[-1] = left[-1] = available->corner ? block[-stride - 1] : 1 << (depth - 1);
    fill_line(top, w + h, padded, block - stride, 1, available->top);
    fill_line(left, w + h, padded, block - 1, stride, available->left);
    if (!available->right)
        return;

    PentaSample *top_mirrored = reference->views[1].top + PENTA_LINE_ORIGIN;
    PentaSample *right = reference->views[1].side + PENTA_LINE_ORIGIN;

    right[-1] = top[w];
    fill_line(right, w + h, padded, block + w, stride, available->right);
    for (int i = -1; i <= w; i++)
        top_mirrored[i] = top[w - 1 - i];
    for (int i = w + 1; i < padded; i++)
        top_mirrored[i] = left[i - w - 1];
}

static void predict_planar(const PentaIntraDSP *dsp, PentaSample *dst, const PentaIntraReference *reference,
                           const PentaSample *top, const PentaSample *side)
{
    const int log2w = reference->log2w, log2h = reference->log2h;
    PentaLine smooth_top, smooth_side;

    if (reference->smooth && log2w + log2h > 5) {
        dsp->smooth_line(smooth_top + PENTA_LINE_ORIGIN, top, (1 << log2w) + 1);
        dsp->smooth_line(smooth_side + PENTA_LINE_ORIGIN, side, (1 << log2h) + 1);
        top = smooth_top + PENTA_LINE_ORIGIN;
        side = smooth_side + PENTA_LINE_ORIGIN;
    }
    dsp->planar(dst, top, side, log2w, log2h);
}

static int sum_line(const PentaLine line, int count)
{
    int sum = 0;

    for (int i = 0; i < count; i++)
        sum += line[PENTA_LINE_ORIGIN + i];
    return sum;
}

static int mean_of_lines(const PentaIntraReference *reference)
{
    const int w = 1 << reference->log2w, h = 1 << reference->log2h;
    int sum = sum_line(reference->views[0].top, w), count = w;

    for (int view = 0; view < 2; view++) {
        if (reference->sides >> view & 1) {
            sum += sum_line(reference->views[view].side, h);
            count += h;
        }
    }
    return (sum + count / 2) / count;
}

/** 1 / slope, rounded, in the units of which one is given. */
static int inverse_slope(int slope_q5, int one)
{
    return (one * ONE_Q5 + slope_q5 / 2) / slope_q5;
}

/**
 * Continue the main line past the corner with the samples where a falling direction meets the side line. A tap that
 * passes the corner turns it.
 */
static void project_side(PentaSample *main, PentaSample *side, int h, int tangent_q5, int depth)
{
    const int reach = AV_CEIL_RSHIFT(h * tangent_q5, 5); /* how far past the corner the last row looks */
    const int step_q9 = inverse_slope(tangent_q5, ONE_Q9);

    for (int i = 1; i < reach; i++) {
        /* The ray through main[-1 - i] meets the side line i steps below the corner, which is side[-1]. */
        const int position_q5 = ((i * step_q9 + 8) >> 4) - ONE_Q5;
        const int16_t *taps = ff_penta_intra_taps[0][position_q5 & 31];
        const PentaSample *src = side + (position_q5 >> 5) - 1;
        const int sum = taps[0] * src[0] + taps[1] * src[1] + taps[2] * src[2] + taps[3] * src[3];

        main[-1 - i] = av_clip_uintp2((sum + 32) >> 6, depth);
    }
    /* Only an outer tap reaches this one. If nothing is projected, it is top[-2] = left[0]. */
    main[-1 - reach] = reach > 1 ? side[h - 1] : side[0];
}

/** steps counts orientations from the vertical, or if wide from the horizontal; positive ones lean away from side. */
static void predict_from_main(const PentaIntraDSP *dsp, PentaSample *dst, const PentaIntraReference *reference,
                              PentaSample *main, PentaSample *side, int log2w, int log2h, int steps, int wide)
{
    const int tangent_q5 = ff_penta_tangents_q5[FFABS(steps)];
    const int from_axis = wide ? 2 * DIAGONAL_STEPS - steps : FFABS(steps);
    PentaAngle angle = {
        .step_q5 = wide        ? inverse_slope(tangent_q5, ONE_Q5)
                   : steps < 0 ? -tangent_q5
                               : tangent_q5,
        .smooth = reference->smooth && from_axis > smooth_beyond[(log2w + log2h) >> 1],
        .side_scale = -1,
    };

    if (steps < 0) {
        project_side(main, side, 1 << log2h, tangent_q5, reference->depth);
    } else if (steps == 0) {
        angle.side_scale = penta_line_scale(log2w, log2h);
    } else {
        /*
         * The side line has a share in the first 3 << scale columns, and the last of them looks about
         * (3 << scale) * side_q9 / 512 samples down it. Take the largest scale for which that is under the block's
         * height.
         */
        angle.side_q9 = inverse_slope(angle.step_q5, ONE_Q9);
        angle.side_scale = av_clip(log2h + 8 - av_log2(3 * angle.side_q9 - 2), -1, 2);
    }
    dsp->angular(dst, main, side, 1 << log2w, 1 << log2h, &angle, reference->depth);
}

/**
 * A rising direction meets both lines. Once it is flatter than the block's own diagonal, the line across is the nearer,
 * and predicts at a wide angle. On a square's diagonal the top line wins.
 */
static int is_wide_angle(int tangent_q5, int from_top, int log2w, int log2h)
{
    if (from_top)
        return tangent_q5 << log2h > ONE_Q5 << log2w;
    return tangent_q5 << log2w > (ONE_Q5 << log2h) - (log2w == log2h);
}

static void predict_angular(const PentaIntraDSP *dsp, PentaSample *dst, const PentaIntraReference *reference,
                            PentaSample *top, PentaSample *side, int mode)
{
    const int log2w = reference->log2w, log2h = reference->log2h;
    int from_top = mode >= PENTA_INTRA_FALLING;
    const int steps = from_top ? mode - PENTA_INTRA_VERTICAL : PENTA_INTRA_HORIZONTAL - mode;
    const int wide = steps > 0 && is_wide_angle(ff_penta_tangents_q5[steps], from_top, log2w, log2h);
    LOCAL_ALIGNED_32(PentaSample, turned, [PENTA_MAX_TX_AREA]);

    from_top ^= wide;
    if (from_top) {
        predict_from_main(dsp, dst, reference, top, side, log2w, log2h, steps, wide);
    } else {
        predict_from_main(dsp, turned, reference, side, top, log2h, log2w, steps, wide);
        dsp->transpose(dst, turned, 1 << log2h, 1 << log2w);
    }
}

static void predict_view(const PentaIntraDSP *dsp, PentaSample *dst, PentaIntraReference *reference, int view, int mode)
{
    PentaSample *top = reference->views[view].top + PENTA_LINE_ORIGIN;
    PentaSample *side = reference->views[view].side + PENTA_LINE_ORIGIN;

    if (mode == PENTA_INTRA_PLANAR)
        predict_planar(dsp, dst, reference, top, side);
    else if (mode == PENTA_INTRA_DC)
        dsp->flat(dst, top, side, reference->log2w, reference->log2h, mean_of_lines(reference));
    else
        predict_angular(dsp, dst, reference, top, side, view ? penta_mirror_mode(mode) : mode);
}

void ff_penta_intra_predict(const PentaIntraDSP *dsp, PentaSample *dst, PentaIntraReference *reference, int mode)
{
    LOCAL_ALIGNED_32(PentaSample, from_right, [PENTA_MAX_TX_AREA]);

    if (reference->sides != PENTA_SIDE_RIGHT)
        predict_view(dsp, dst, reference, 0, mode);
    if (!(reference->sides & PENTA_SIDE_RIGHT))
        return;

    predict_view(dsp, from_right, reference, 1, mode);
    if (reference->sides == PENTA_SIDE_BOTH)
        dsp->fade_to_mirror(dst, from_right, reference->log2w, 1 << reference->log2h);
    else
        dsp->mirror(dst, from_right, 1 << reference->log2w, 1 << reference->log2h);
}

typedef struct Ranking {
    uint8_t *modes;
    int count;
    uint8_t taken[PENTA_NB_INTRA_MODES];
} Ranking;

static void rank(Ranking *ranking, int mode)
{
    if (!ranking->taken[mode])
        ranking->modes[ranking->count++] = mode;
    ranking->taken[mode] = 1;
}

void ff_penta_rank_intra_modes(uint8_t ranked[PENTA_NB_INTRA_MODES], int count, const uint8_t *neighbours,
                               int nb_neighbours)
{
    static const uint8_t common[] = { 1, 50, 18, 46, 54, 14, 22, 42, 58, 10, 26, 38, 62, 6, 30, 34, 2, 48, 52, 16, 20 };
    Ranking ranking = { .modes = ranked };

    rank(&ranking, PENTA_INTRA_PLANAR);
    for (int i = 0; i < nb_neighbours; i++)
        rank(&ranking, neighbours[i]);

    const int nb_seeds = ranking.count;
    for (int distance = 1; distance <= 3 && ranking.count < count; distance++) {
        for (int i = 1, used = 0; i < nb_seeds && used < 2; i++) {
            if (ranked[i] == PENTA_INTRA_DC)
                continue;
            rank(&ranking, penta_turn_mode(ranked[i], -distance));
            rank(&ranking, penta_turn_mode(ranked[i], distance));
            used++;
        }
        rank(&ranking, PENTA_INTRA_DC);
    }
    for (size_t i = 0; i < sizeof(common) && ranking.count < FFMIN(count, PENTA_NB_LISTED_MODES); i++)
        rank(&ranking, common[i]);
    for (int mode = 0; ranking.count < count; mode++)
        rank(&ranking, mode);
}

int ff_penta_chroma_direction(int chroma_mode, int luma_mode)
{
    static const uint8_t fixed[] = {
        [PENTA_CHROMA_PLANAR] = PENTA_INTRA_PLANAR,
        [PENTA_CHROMA_VERTICAL] = PENTA_INTRA_VERTICAL,
        [PENTA_CHROMA_HORIZONTAL] = PENTA_INTRA_HORIZONTAL,
        [PENTA_CHROMA_DC] = PENTA_INTRA_DC,
    };

    if (chroma_mode == PENTA_CHROMA_AS_LUMA || chroma_mode > PENTA_CHROMA_DC)
        return luma_mode;
    return fixed[chroma_mode] == luma_mode ? PENTA_INTRA_RISING : fixed[chroma_mode];
}
