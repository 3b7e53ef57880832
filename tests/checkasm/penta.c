/*
 * Penta: the entry point of the checkasm tests, and their input
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "penta.h"

Input penta_inputs[NB_INPUTS];

static DECLARE_ALIGNED(32, int16_t, planes)[NB_INPUTS][4][FFALIGN(PLANE_SIZE, 16)];
static DECLARE_ALIGNED(32, int16_t, outputs)[2][FFALIGN(PLANE_SIZE, 16)];

static int pattern_value(enum Pattern pattern, int index, int second, int min, int max)
{
    switch (pattern) {
    case PATTERN_RANDOM:
        return random_in(min, max);
    case PATTERN_EXTREME:
        return rnd() & 1 ? max : min;
    case PATTERN_OPPOSITE:
        return second ? min : max;
    default:
        return max / 4 + (int)(max * sinf((index + second) * 0.38f) / 8) + random_in(0, max >> 6);
    }
}

static const void *make_plane(int16_t *plane, enum Pattern pattern, int second, int min, int max)
{
    for (int i = 0; i < PLANE_SIZE; i++)
        plane[i] = pattern_value(pattern, i, second, min, max);
    return plane + MARGIN;
}

static void make_inputs(void)
{
    for (int i = 0; i < NB_INPUTS; i++) {
        Input *in = &penta_inputs[i];

        in->depth = 8 + i / NB_PATTERNS * 2;
        in->pattern = i % NB_PATTERNS;
        in->a = make_plane(planes[i][0], in->pattern, 0, 0, (1 << in->depth) - 1);
        in->b = make_plane(planes[i][1], in->pattern, 1, 0, (1 << in->depth) - 1);
        in->p = make_plane(planes[i][2], in->pattern, 0, INT16_MIN, INT16_MAX);
        in->q = make_plane(planes[i][3], in->pattern, 1, INT16_MIN, INT16_MAX);
    }
}

void *penta_start_output(int index, const void *initial)
{
    memcpy(outputs[index], (const int16_t *)initial - MARGIN, PLANE_SIZE * sizeof(int16_t));
    return outputs[index] + MARGIN;
}

int penta_outputs_differ(void)
{
    return memcmp(outputs[0], outputs[1], sizeof(outputs[0]));
}

void penta_check_kernels(const PentaDSP *dsp)
{
    make_inputs();
    penta_check_pixel(&dsp->pixel);
    penta_check_inter(&dsp->inter);
    penta_check_adjust(&dsp->adjust);
    penta_check_intra(&dsp->intra);
    penta_check_cross(&dsp->cross);
    penta_check_transform(&dsp->transform);
    penta_check_secondary(&dsp->secondary);
    penta_check_deblock(&dsp->deblock);
    penta_check_affine(&dsp->affine);
    penta_check_gradient(&dsp->gradient);
    penta_check_trellis(&dsp->trellis);
    penta_check_alf(&dsp->alf);
}

void checkasm_check_penta(void)
{
    PentaDSP dsp;

    ff_penta_enc_dsp_init(&dsp);
    penta_check_kernels(&dsp);
}
