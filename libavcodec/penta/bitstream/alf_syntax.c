/*
 * Penta: syntax of the adaptive loop filter (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/alf_syntax.h"

#define NB_COUNT_CONTEXTS 2
#define NB_BASE_CONTEXTS  3
#define NB_LEVEL_CONTEXTS 6

/** Luma has one run of these contexts, and the chroma planes share another. */
enum Context {
    CTX_COUNT,
    CTX_BASE = CTX_COUNT + NB_COUNT_CONTEXTS,
    CTX_FADE = CTX_BASE + NB_BASE_CONTEXTS,
    CTX_HAS_FILTERS = CTX_FADE + PENTA_ALF_FADES - 1,
    CTX_STEP,
    CTX_UNIFORM = CTX_STEP + PENTA_ALF_STEPS - 1,
    CTX_UNIT_ON,
    CTX_UNIT_SET = CTX_UNIT_ON + 3,
    CTX_LEVEL = CTX_UNIT_SET + 3 * (PENTA_ALF_MAX_SETS - 1),
    NB_PLANE_CONTEXTS = CTX_LEVEL + PENTA_ALF_TAPS / 2 * NB_LEVEL_CONTEXTS,
};

enum ClassContext {
    CTX_SEVERAL = PENTA_CTX_ALF + 2 * NB_PLANE_CONTEXTS,
    CTX_AS_CALMER,
    CTX_AS_WEAKER = CTX_AS_CALMER + 2,
    CTX_NEW_FILTER,
};

_Static_assert((int)CTX_NEW_FILTER == (int)PENTA_CTX_ALF_FINAL, "the list of contexts must have room for these");

static int context(int plane, int index)
{
    return PENTA_CTX_ALF + (plane ? NB_PLANE_CONTEXTS : 0) + index;
}

int ff_penta_code_alf_level(PentaCoder *coder, int level, int plane, int tap, int step)
{
    /* Bins that ask about the same size of coefficient share a context, whatever the step. */
    const int first = context(plane, CTX_LEVEL + tap / 2 * NB_LEVEL_CONTEXTS + step);
    const int magnitude = FFABS(level);
    const int length =
        penta_code_unary(coder, first, NB_LEVEL_CONTEXTS - step, av_log2(2 * magnitude), PENTA_ALF_LEVEL_BITS);
    if (!length)
        return 0;

    const int top = 1 << (length - 1);
    const int value = top + (int)ff_penta_code_bits(coder, magnitude & (top - 1), length - 1);
    return ff_penta_code_bits(coder, level < 0, 1) ? -value : value;
}

/** A class most often shares its filter with the class of the next lower activity or direction. */
static int code_filter_index(PentaCoder *coder, const uint8_t *filter_of, int class, int nb_filters)
{
    const int calmer = class % PENTA_ALF_ACTIVITIES ? filter_of[class - 1] : -1;
    const int weaker = class >= PENTA_ALF_ACTIVITIES ? filter_of[class - PENTA_ALF_ACTIVITIES] : -1;
    const int index = filter_of[class];

    if (calmer >= 0 && penta_code_bin(coder, CTX_AS_CALMER + (calmer == weaker), index == calmer))
        return calmer;
    if (weaker >= 0 && weaker != calmer && penta_code_bin(coder, CTX_AS_WEAKER, index == weaker))
        return weaker;
    if (penta_code_bin(coder, CTX_NEW_FILTER, index == nb_filters))
        return nb_filters;
    return ff_penta_code_uniform(coder, index, nb_filters);
}

void ff_penta_code_alf_recipe(PentaCoder *coder, PentaAlfRecipe *recipe, int plane)
{
    int nb_filters = 1;

    recipe->base =
        penta_code_unary(coder, context(plane, CTX_BASE), NB_BASE_CONTEXTS, recipe->base, PENTA_ALF_MAX_INHERITED);
    if (recipe->base) {
        recipe->fade =
            penta_code_unary(coder, context(plane, CTX_FADE), PENTA_ALF_FADES - 1, recipe->fade, PENTA_ALF_FADES - 1);
        if (!penta_code_bin(coder, context(plane, CTX_HAS_FILTERS), recipe->nb_filters))
            return;
    }
    if (!plane && penta_code_bin(coder, CTX_SEVERAL, recipe->nb_filters > 1)) {
        for (int c = 1; c < PENTA_ALF_CLASSES; c++) {
            recipe->filter_of[c] = code_filter_index(coder, recipe->filter_of, c, nb_filters);
            nb_filters += recipe->filter_of[c] == nb_filters;
        }
    }
    recipe->nb_filters = nb_filters;
    recipe->step =
        penta_code_unary(coder, context(plane, CTX_STEP), PENTA_ALF_STEPS - 1, recipe->step, PENTA_ALF_STEPS - 1);
    for (int f = 0; f < nb_filters; f++)
        for (int t = 0; t < PENTA_ALF_TAPS; t++)
            recipe->levels[f][t] = ff_penta_code_alf_level(coder, recipe->levels[f][t], plane, t, recipe->step);
}

int ff_penta_code_alf_choice(PentaCoder *coder, int choice, const PentaAlfPlane *params, int plane, int cols, int unit)
{
    /* A missing neighbour counts as the other one, and the first unit has two that chose the first set. */
    const uint8_t *at = params->choices + unit;
    const int above = unit >= cols ? at[-cols] : unit ? at[-1] : 1;
    const int left = unit % cols ? at[-1] : above;
    int set = 1;

    if (!penta_code_bin(coder, context(plane, CTX_UNIT_ON + !!left + !!above), choice))
        return 0;
    for (; set < params->nb_sets; set++) {
        const int lean = FFDIFFSIGN((left == set) + (above == set), (left > set) + (above > set));

        if (penta_code_bin(coder, context(plane, CTX_UNIT_SET + 3 * (set - 1) + 1 + lean), choice == set))
            break;
    }
    return set;
}

void ff_penta_code_alf_plane(PentaCoder *coder, PentaAlfPlane *params, int plane, int cols, int rows)
{
    params->nb_sets =
        penta_code_unary(coder, context(plane, CTX_COUNT), NB_COUNT_CONTEXTS, params->nb_sets, PENTA_ALF_MAX_SETS);
    for (int i = 0; i < params->nb_sets; i++)
        ff_penta_code_alf_recipe(coder, &params->recipes[i], plane);
    params->uniform = params->nb_sets == 1 && penta_code_bin(coder, context(plane, CTX_UNIFORM), params->uniform);
    if (!params->nb_sets || params->uniform)
        return;
    for (int unit = 0; unit < cols * rows; unit++)
        params->choices[unit] = ff_penta_code_alf_choice(coder, params->choices[unit], params, plane, cols, unit);
}

void ff_penta_code_alf(PentaCoder *coder, PentaFrame *frame)
{
    const PentaFormat *format = &frame->seq->format;
    const int cols = penta_alf_unit_count(format->width), rows = penta_alf_unit_count(format->height);

    for (int p = 0; p < format->nb_planes; p++) {
        if (penta_coder_mode(coder) == PENTA_CODER_READ)
            frame->alf.planes[p] = (PentaAlfPlane){ .choices = frame->alf.planes[p].choices };
        ff_penta_code_alf_plane(coder, &frame->alf.planes[p], p, cols, rows);
    }
}
