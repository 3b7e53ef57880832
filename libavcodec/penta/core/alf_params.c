/*
 * Penta: parameters of the adaptive loop filter (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/error.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/core/alf_params.h"

int ff_penta_alf_params_init(PentaAlfParams *params, int width, int height)
{
    for (int p = 0; p < PENTA_MAX_PLANES; p++) {
        params->planes[p].choices = av_calloc(penta_alf_unit_count(width), penta_alf_unit_count(height));
        if (!params->planes[p].choices)
            return AVERROR(ENOMEM);
    }
    return 0;
}

void ff_penta_alf_params_uninit(PentaAlfParams *params)
{
    for (int p = 0; p < PENTA_MAX_PLANES; p++)
        av_freep(&params->planes[p].choices);
}

void ff_penta_alf_build_set(PentaAlfSet *set, const PentaAlfRecipe *recipe, const PentaAlfList *inherited, int plane)
{
    const int has_base = recipe->base && recipe->base <= inherited->nb_sets;
    const int share = PENTA_ALF_FADES - recipe->fade;
    const int step = recipe->nb_filters ? 1 << (PENTA_ALF_FINEST_STEP_LOG2 + recipe->step) : 0;

    *set = has_base ? inherited->sets[recipe->base - 1] : (PentaAlfSet){ 0 };
    for (int c = 0; c < penta_alf_class_count(plane); c++) {
        const int16_t *levels = recipe->levels[recipe->filter_of[c]];
        int16_t *coefs = set->coefs_q15[c];

        for (int t = 0; t < PENTA_ALF_TAPS; t++)
            coefs[t] = av_clip_int16(coefs[t] * share / PENTA_ALF_FADES + levels[t] * step);
    }
}

void ff_penta_alf_add_set(PentaAlfList *list, const PentaAlfSet *set, int plane)
{
    if (list->nb_sets == PENTA_ALF_MAX_INHERITED)
        return;
    for (int i = 0; i < list->nb_sets; i++)
        if (!memcmp(&list->sets[i], set, penta_alf_class_count(plane) * sizeof(set->coefs_q15[0])))
            return;
    list->sets[list->nb_sets++] = *set;
}
