/*
 * Penta: the choice of a block's intra modes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/intra/sparsity.h"
#include "libavcodec/penta/enc/search/search.h"
#include "libavcodec/penta/enc/search/trial/shortlist.h"
#include "libavcodec/penta/recon/intra.h"

/** A mode's residual is transformed only if its estimate is within this factor of the best. */
#define LUMA_MARGIN 1.25f

/** A residual is quantised only if its sparsity is within this many times the root of the best one. */
#define CODING_MARGIN 0.8f

/** The count of levels at which the name of a transform is priced before the real one is known. */
#define USUAL_COUNT 10

/** Stands for the derived mode among the others. */
#define DERIVED_MODE PENTA_NB_INTRA_MODES

/** A coding is a luma mode times NB_KINDS, plus an enum PentaTransformChoice or the kind of a secondary transform. */
#define FIRST_ROTATED_KIND (PENTA_TRANSFORM_SKIP + 1)
#define NB_KINDS           (FIRST_ROTATED_KIND + PENTA_NB_SECONDARY)

/** Intra is given up if its estimate exceeds the best inter one by this factor. */
#define GLANCE_MARGIN 1.5f
#define INTER_MARGIN  1.15f

typedef struct LumaSearch {
    PentaSearch *search;
    const PentaSite *site;
    PentaIntraReference reference;
    PentaDirections directions;
    PentaSample *pred, *derived_pred;
    uint8_t ranked[PENTA_NB_INTRA_MODES], ranks[PENTA_NB_INTRA_MODES], tried[DERIVED_MODE + 1];
    PentaShortlist shortlist;
    int loaded_mode; ///< the one that the trial holds, or -1
    double error;    ///< of that one's prediction
    PentaSparsity sparsity;
    float kind_bits[NB_KINDS];
    int cosine_kind;
    PentaShortlist codings;
} LumaSearch;

static PentaIntraSyntax luma_syntax(const LumaSearch *luma, int mode)
{
    return mode == DERIVED_MODE ? (PentaIntraSyntax){ .derived = 1 } : (PentaIntraSyntax){ .rank = luma->ranks[mode] };
}

/** The derived prediction is made once, and kept. */
static PentaSample *predict_luma(LumaSearch *luma, int mode)
{
    const PentaIntraDSP *dsp = &luma->search->dsp->intra;

    if (mode != DERIVED_MODE)
        ff_penta_intra_predict(dsp, luma->pred, &luma->reference, mode);
    else if (!luma->tried[mode])
        ff_penta_predict_derived(dsp, luma->derived_pred, &luma->reference, &luma->directions);
    return mode == DERIVED_MODE ? luma->derived_pred : luma->pred;
}

static void estimate_luma(LumaSearch *luma, int mode)
{
    PentaCoder counter = penta_counter(&luma->search->costs);
    PentaIntraSyntax syntax = luma_syntax(luma, mode);

    if (luma->tried[mode])
        return;
    ff_penta_code_luma_mode(&counter, luma->search->frame->seq, luma->site->rect, &syntax);
    penta_shortlist_add(&luma->shortlist, mode,
                        penta_estimate(luma->search, luma->site, predict_luma(luma, mode), (int)counter.bits_q8));
    luma->tried[mode] = 1;
}

/** Returns 0 if intra has no chance against the inter prediction. */
static int shortlist_luma(LumaSearch *luma)
{
    const PentaSite *site = luma->site;
    const PentaPreset *preset = luma->search->preset;
    PentaShortlist *list = &luma->shortlist;

    for (int rank = 0; rank < 3; rank++)
        estimate_luma(luma, luma->ranked[rank]);
    if (list->estimates[0] / GLANCE_MARGIN > site->best_estimate)
        return 0;
    estimate_luma(luma, PENTA_INTRA_DC);

    const PentaDirections edges = ff_penta_source_directions(luma->search, site->rect);
    for (int i = 0; i < PENTA_MAX_DIRECTIONS; i++)
        estimate_luma(luma, edges.modes[i]);
    for (int mode = PENTA_INTRA_RISING; preset->intra_stride && mode < PENTA_NB_INTRA_MODES;
         mode += preset->intra_stride)
        estimate_luma(luma, mode);
    for (int rank = 3; rank < preset->intra_ranks; rank++)
        estimate_luma(luma, luma->ranked[rank]);
    for (int step = 2; step; step--) {
        const PentaShortlist seeds = *list;

        for (int i = 0, turned = 0; i < seeds.count && turned < preset->intra_turns; i++) {
            if (seeds.modes[i] >= PENTA_INTRA_RISING) {
                estimate_luma(luma, penta_turn_mode(seeds.modes[i], -step));
                estimate_luma(luma, penta_turn_mode(seeds.modes[i], step));
                turned++;
            }
        }
    }
    if (penta_has_tool(luma->search->frame->seq, PENTA_TOOL_DERIVED_INTRA))
        estimate_luma(luma, DERIVED_MODE);
    return list->estimates[0] / INTER_MARGIN < site->best_estimate;
}

static void set_kind(PentaResidual *residual, int kind)
{
    residual->transform = kind < FIRST_ROTATED_KIND ? kind : PENTA_TRANSFORM_DEFAULT;
    residual->secondary = kind < FIRST_ROTATED_KIND ? 0 : 1 + kind - FIRST_ROTATED_KIND;
}

static void load_luma_mode(LumaSearch *luma, int mode)
{
    PentaSearch *search = luma->search;
    PentaChoice *trial = &search->trial;

    if (mode == luma->loaded_mode)
        return;
    luma->loaded_mode = mode;
    trial->block = penta_blank_block(luma->site, PENTA_BLOCK_INTRA);
    trial->block.intra = luma_syntax(luma, mode);
    trial->luma_mode = mode == DERIVED_MODE ? luma->directions.modes[0] : mode;
    trial->samples[0] = predict_luma(luma, mode);
    trial->error[1] = trial->error[2] = 0;
    trial->prediction_bits_q8 = penta_prediction_bits(search, luma->site, &trial->block);
    luma->error = penta_error(search, luma->site, 0, trial->samples[0]);
}

/** Code luma with one mode and transform, and keep it if it is the best so far. */
static void code_luma(LumaSearch *luma, PentaChoice *best, int mode, int kind)
{
    PentaSearch *search = luma->search;
    PentaChoice *trial = &search->trial;
    PentaResidual *residual = &trial->block.residual;

    load_luma_mode(luma, mode);
    set_kind(residual, kind);
    ff_penta_try_residual(search, luma->site, trial, 0, luma->error);
    /* The syntax has no extra transform for a single level. */
    if (residual->count[0] == 1 && residual->transform && kind != PENTA_TRANSFORM_SKIP) {
        set_kind(residual, PENTA_TRANSFORM_DEFAULT);
        ff_penta_try_residual(search, luma->site, trial, 0, luma->error);
    }
    if (!residual->count[0])
        set_kind(residual, PENTA_TRANSFORM_DEFAULT);
    ff_penta_price_choice(search, luma->site, trial);
    if (trial->cost < best->cost)
        ff_penta_copy_choice(luma->site, best, trial, PENTA_TREE_LUMA);
}

/** What it takes to name each transform. */
static void price_kinds(LumaSearch *luma)
{
    PentaBlock block = penta_blank_block(luma->site, PENTA_BLOCK_INTRA);

    for (int kind = 0; kind < NB_KINDS; kind++) {
        PentaCoder counter = penta_counter(&luma->search->costs);

        block.residual.count[0] = USUAL_COUNT;
        set_kind(&block.residual, kind);
        ff_penta_code_transform(&counter, luma->search->frame, &block);
        luma->kind_bits[kind] = (float)counter.bits_q8 / 256;
    }
}

static void rank_rotations(LumaSearch *luma, int mode, const int16_t *coefs, float bits)
{
    const PentaRect rect = luma->site->rect;
    const PentaSecondary secondary =
        ff_penta_secondary(rect.log2w, rect.log2h, luma->search->trial.luma_mode, luma->site->sides);
    float changes[PENTA_NB_SECONDARY];

    ff_penta_rotation_bits(&luma->sparsity, changes, &secondary, coefs);
    for (int kind = FIRST_ROTATED_KIND; kind < NB_KINDS; kind++)
        penta_shortlist_add(&luma->codings, mode * NB_KINDS + kind,
                            bits + changes[kind - FIRST_ROTATED_KIND] + luma->kind_bits[kind]);
}

/** The sparsity of a residual under one primary transform, with the trial's other bits. */
static float transform_luma(const LumaSearch *luma, int16_t *coefs, const int16_t *residual, PentaTransformShape shape)
{
    const PentaSearch *search = luma->search;
    float bits = (float)search->trial.prediction_bits_q8 / 256;

    search->dsp->transform.forward(coefs, residual, shape, search->depth);
    if (FFMAX(shape.log2w, shape.log2h) > PENTA_MAX_COEF_LOG2) {
        const float whole = (float)(luma->error / (256 * luma->site->lambda_q8));
        bits += FFMAX(whole - penta_energy_bits(&luma->sparsity, coefs, luma->sparsity.count), 0);
    }
    return bits + ff_penta_sparsity_bits(&luma->sparsity, coefs);
}

/** Put one mode's residual on the list of codings, with the primary transforms in a mask and maybe the rotations. */
static void rank_transforms(LumaSearch *luma, int mode, unsigned kinds, int rotate)
{
    PentaSearch *search = luma->search;
    const PentaRect rect = luma->site->rect, area = { 0, 0, rect.log2w, rect.log2h };
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);

    load_luma_mode(luma, mode);

    const int16_t *residual = ff_penta_subtract_choice(search, luma->site, &search->trial, 0, area);
    for (int kind = 0; kind < PENTA_TRANSFORM_SKIP; kind++) {
        const int wanted = (int)(kinds >> kind & 1), rotated = rotate && kind == luma->cosine_kind;
        if (!wanted && !rotated)
            continue;

        const float bits = transform_luma(luma, coefs, residual,
                                          ff_penta_intra_shape(rect.log2w, rect.log2h, kind, luma->site->sides));
        if (wanted)
            penta_shortlist_add(&luma->codings, mode * NB_KINDS + kind, bits + luma->kind_bits[kind]);
        if (rotated)
            rank_rotations(luma, mode, coefs, bits);
    }
}

/** The primary transform that is the DCT both ways, which the rotations start from. */
static int find_cosine_kind(const PentaSite *site)
{
    for (int kind = 0;; kind++) {
        const PentaTransformShape shape = ff_penta_intra_shape(site->rect.log2w, site->rect.log2h, kind, site->sides);

        if (shape.basis_x == PENTA_DCT2 && shape.basis_y == PENTA_DCT2)
            return kind;
    }
}

static void code_shortlist(LumaSearch *luma, PentaChoice *result)
{
    PentaSearch *search = luma->search;
    const PentaSite *site = luma->site;
    const PentaPreset *preset = search->preset;
    const PentaShortlist *list = &luma->shortlist;
    PentaShortlist *codings = &luma->codings;

    luma->loaded_mode = -1;
    luma->sparsity =
        ff_penta_sparsity(search->dsp, site->rect.log2w, site->rect.log2h, 256 * site->lambda_q8, search->depth);
    *codings = (PentaShortlist){ .capacity = preset->intra_codings };
    luma->cosine_kind = find_cosine_kind(site);
    price_kinds(luma);

    /* Every mode meets the transforms that win most often, and only the best one meets the rest. */
    const int rotate = penta_may_rotate(search->frame->seq, &result->block);
    const int nb_extra = penta_may_choose_transform(search->frame->seq, &result->block) ? preset->intra_transforms : 0;
    const unsigned early = 1u << PENTA_TRANSFORM_DEFAULT | (nb_extra ? 1u << luma->cosine_kind : 0);
    const unsigned late = ((2u << nb_extra) - 1) & ~early;

    /* The likeliest mode comes last, so that it is often still loaded. */
    for (int i = FFMIN(list->count, preset->intra_modes) - 1; i >= 0; i--) {
        if (list->estimates[i] > list->estimates[0] * LUMA_MARGIN)
            continue;
        if (search->frame->seq->lossless)
            code_luma(luma, result, list->modes[i], PENTA_TRANSFORM_DEFAULT);
        else
            rank_transforms(luma, list->modes[i], early, rotate);
        if (penta_may_skip_transform(search->frame, &result->block))
            code_luma(luma, result, list->modes[i], PENTA_TRANSFORM_SKIP);
    }

    if (codings->count && late)
        rank_transforms(luma, codings->modes[0] / NB_KINDS, late, 0);

    const float limit = codings->estimates[0] + CODING_MARGIN * sqrtf(FFMAX(codings->estimates[0], 0));
    for (int i = 0; i < codings->count && codings->estimates[i] <= limit; i++)
        code_luma(luma, result, codings->modes[i] / NB_KINDS, codings->modes[i] % NB_KINDS);
}

/** Leaves the luma of the result reconstructed. Returns 0 if intra has no chance. */
static int search_luma(PentaSearch *search, const PentaSite *site, PentaChoice *result)
{
    const PentaPreset *preset = search->preset;
    const PentaIntraAvailable available = ff_penta_intra_available(search->recon, &result->block, 0);
    LumaSearch luma;

    luma.search = search;
    luma.site = site;
    luma.pred = penta_take(search, penta_area(site->rect));
    luma.derived_pred = penta_take(search, penta_area(site->rect));
    luma.directions = ff_penta_luma_directions(search->recon, site->rect, &available);
    luma.shortlist = (PentaShortlist){ .capacity = FFMAX(preset->intra_modes, 2) };
    memset(luma.tried, 0, sizeof(luma.tried));
    ff_penta_intra_lines(search->recon, &luma.reference, site->rect, 0, &available);
    ff_penta_luma_modes(search->recon, site->rect, &luma.directions, luma.ranked, PENTA_NB_INTRA_MODES);
    for (int rank = 0; rank < PENTA_NB_INTRA_MODES; rank++)
        luma.ranks[luma.ranked[rank]] = rank;
    if (!shortlist_luma(&luma))
        return 0;
    code_shortlist(&luma, result);
    ff_penta_reconstruct_choice(search, site, result, 0);
    ff_penta_price_choice(search, site, result);
    return 1;
}

void ff_penta_search_intra(PentaSearch *search, const PentaSite *site, PentaChoice *best)
{
    const int tree = site->node->tree, has_rival = best->cost != PENTA_NO_COST;
    PentaChoice *result = has_rival ? &search->rival : best;

    for (int plane = penta_first_plane(tree); has_rival && plane < penta_end_plane(tree); plane++)
        result->samples[plane] = penta_take(search, penta_area(site->area[plane]));
    result->block = penta_blank_block(site, PENTA_BLOCK_INTRA);
    result->cost = PENTA_NO_COST;
    result->error[0] = 0;

    if (tree & PENTA_TREE_LUMA && (!search_luma(search, site, result) || (has_rival && result->cost >= best->cost)))
        return;
    if (tree == PENTA_TREE_BOTH)
        ff_penta_place_samples(search, site->rect, 0, result->samples[0]);
    if (tree & PENTA_TREE_CHROMA)
        ff_penta_search_chroma(search, site, result);
    if (has_rival && result->cost < best->cost)
        ff_penta_copy_choice(site, best, result, tree);
}
