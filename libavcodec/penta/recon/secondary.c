/*
 * Penta: the secondary transform of intra luma (LFNST)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavutil/thread.h"

#include "libavcodec/penta/recon/secondary.h"
#include "libavcodec/penta/tools/intra_reference.h"

#define NB_WIDTHS (PENTA_MAX_COEF_LOG2 - 1)

/** By the coefficients' width, whether they are higher than 4, and transposition. Written once, by build_lists(). */
static uint8_t lists[NB_WIDTHS][2][2][PENTA_MAX_SECONDARY_SIZE];

/** Symmetric in x and y. It reaches furthest along the diagonal, where a separable transform does worst. */
static av_cold int is_rotated(int x, int y)
{
    return x + y <= 8 || (x + y == 9 && FFMIN(x, y) >= 3) || (x == 5 && y == 5);
}

static av_cold void build_list(uint8_t *list, int log2_stride, int w, int h, int transposed)
{
    for (int d = 0; d < w + h - 1; d++) {
        for (int i = 0; i <= d; i++) {
            const int x = transposed ? i : d - i, y = d - x;

            if (x < w && y < h && (w != h || is_rotated(x, y)))
                *list++ = (y << log2_stride) + x;
        }
    }
}

static av_cold void build_lists(void)
{
    for (int width = 0; width < NB_WIDTHS; width++)
        for (int i = 0; i < 4; i++)
            build_list(lists[width][i >> 1][i & 1], 2 + width, width ? 8 : 4, i >> 1 ? 8 : 4, i & 1);
}

av_cold void ff_penta_secondary_init(void)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_lists);
}

/** Directions are classed as if the block were stretched to a square, for so its frequencies are. */
static int classify(int set, int log2w, int log2h, int mode, int *transposed)
{
    int vertical = mode >= PENTA_INTRA_FALLING;
    const int steps = vertical ? mode - PENTA_INTRA_VERTICAL : PENTA_INTRA_HORIZONTAL - mode;
    const int tangent_q8 = ff_penta_tangents_q5[FFABS(steps)] << 3;
    int slope_q8 = vertical ? tangent_q8 << log2h >> log2w : tangent_q8 << log2w >> log2h;

    if (slope_q8 > 256 - (mode == PENTA_INTRA_RISING)) {
        slope_q8 = 256 * 256 / slope_q8;
        vertical = !vertical;
    }
    if (set != PENTA_SECONDARY_NARROW) {
        *transposed = vertical;
        return 5 + FFSIGN(steps) * ((slope_q8 > 20) + (slope_q8 > 72) + (slope_q8 > 136) + (slope_q8 > 208));
    }

    /* The shape has used up the transposition, so the classes go all round. */
    const int lean = FFSIGN(steps) * ((slope_q8 > 44) + (slope_q8 > 168));
    return vertical == *transposed ? 3 - lean : 7 + lean;
}

PentaSecondary ff_penta_secondary(int log2w, int log2h, int luma_mode, int sides)
{
    const int set = penta_secondary_set(log2w, log2h), mirrored = sides == PENTA_SIDE_RIGHT;
    const int mode = mirrored ? penta_mirror_mode(luma_mode) : luma_mode;
    int transposed = log2w > log2h;
    const int class = mode < PENTA_INTRA_RISING ? 0 : classify(set, log2w, log2h, mode, &transposed);
    const int width = FFMIN(log2w, PENTA_MAX_COEF_LOG2) - 2, high = log2h > 2;

    return (
        PentaSecondary){ lists[width][high][transposed], lists[width][high][0], set, class, 16 * (set + 1), mirrored };
}

const int8_t *ff_penta_secondary_matrix(const PentaSecondary *secondary, int index)
{
    if (secondary->set == PENTA_SECONDARY_SMALL)
        return ff_penta_secondary_16[secondary->class][index];
    if (secondary->set == PENTA_SECONDARY_NARROW)
        return ff_penta_secondary_32[secondary->class][index];
    return ff_penta_secondary_48[secondary->class][index];
}

static void mirror_vector(const PentaSecondary *secondary, int16_t *restrict vector)
{
    for (int i = 0; i < secondary->size; i++) {
        const int odd = secondary->inputs[i] & 1;

        vector[i] = (int16_t)((FFMAX(vector[i], -INT16_MAX) ^ -odd) + odd);
    }
}

#if CONFIG_PENTA_ENCODER
void ff_penta_secondary_gather(const PentaSecondary *secondary, int16_t *vector, const int16_t *coefs)
{
    for (int i = 0; i < secondary->size; i++)
        vector[i] = coefs[secondary->inputs[i]];
    if (secondary->mirrored)
        mirror_vector(secondary, vector);
}

void ff_penta_secondary_forward(const PentaSecondaryDSP *dsp, const PentaSecondary *secondary, int index,
                                int16_t *coefs)
{
    int16_t vector[PENTA_MAX_SECONDARY_SIZE], rotated[PENTA_MAX_SECONDARY_SIZE];

    ff_penta_secondary_gather(secondary, vector, coefs);
    dsp->forward(rotated, vector, ff_penta_secondary_matrix(secondary, index), secondary->size);
    for (int i = 0; i < secondary->size; i++)
        coefs[secondary->outputs[i]] = rotated[i];
}
#endif

void ff_penta_secondary_inverse(const PentaSecondaryDSP *dsp, const PentaSecondary *secondary, int index,
                                int16_t *coefs, int count)
{
    const int used = FFMIN(count, secondary->size);
    int16_t vector[PENTA_MAX_SECONDARY_SIZE], rotated[PENTA_MAX_SECONDARY_SIZE] = { 0 };

    for (int i = 0; i < used; i++)
        rotated[i] = coefs[secondary->outputs[i]];
    dsp->inverse(vector, rotated, ff_penta_secondary_matrix(secondary, index), secondary->size, used);
    if (secondary->mirrored)
        mirror_vector(secondary, vector);
    for (int i = 0; i < secondary->size; i++)
        coefs[secondary->inputs[i]] = vector[i];
}
