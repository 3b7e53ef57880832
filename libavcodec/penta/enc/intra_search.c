/*
 * Penta: the choice of a block's intra modes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search.h"
#include "libavcodec/penta/enc/sparsity.h"
#include "libavcodec/penta/recon/intra.h"

#define MAX_CODINGS 8

/** A mode's residual is transformed only if its estimate is within this factor of the best. */
#define LUMA_MARGIN   1.2f
#define CHROMA_MARGIN 1.2f

/** A residual is quantised only if its sparsity is within this many times the root of the best one. */
#define CODING_MARGIN 0.5f

/** Stands for the derived mode among the others. */
#define DERIVED_MODE PENTA_NB_INTRA_MODES

/** A coding is a luma mode times NB_KINDS, plus an enum PentaTransformChoice or the kind of a secondary transform. */
#define FIRST_ROTATED_KIND (PENTA_TRANSFORM_SKIP + 1)
#define NB_KINDS           (FIRST_ROTATED_KIND + PENTA_NB_SECONDARY)

/** Intra is given up if its estimate exceeds the best inter one by this factor. */
#define GLANCE_MARGIN 1.5f
#define INTER_MARGIN  1.15f

/** The modes with the lowest estimates, in order. */
typedef struct Shortlist {
    int count, capacity;
    int modes[MAX_CODINGS + 1];
    float estimates[MAX_CODINGS + 1];
} Shortlist;

typedef struct LumaSearch {
    PentaSearch *search;
    const PentaSite *site;
    PentaIntraReference reference;
    PentaDirections directions;
    PentaSample *pred, *derived_pred;
    uint8_t ranked[PENTA_NB_INTRA_MODES], ranks[PENTA_NB_INTRA_MODES], tried[DERIVED_MODE + 1];
    Shortlist shortlist;
    int loaded_mode; ///< the one that the trial holds, or -1
    double error;    ///< of that one's prediction
    PentaSparsity sparsity;
    float kind_bits[NB_KINDS];
    Shortlist codings;
} LumaSearch;

static void shortlist_add(Shortlist *list, int mode, float estimate)
{
    int i = list->count;

    for (; i > 0 && estimate < list->estimates[i - 1]; i--) {
        list->modes[i] = list->modes[i - 1];
        list->estimates[i] = list->estimates[i - 1];
    }
    list->modes[i] = mode;
    list->estimates[i] = estimate;
    list->count = FFMIN(list->count + 1, list->capacity);
}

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
    shortlist_add(&luma->shortlist, mode,
                  penta_estimate(luma->search, luma->site, predict_luma(luma, mode), (int)counter.bits_q8));
    luma->tried[mode] = 1;
}

/** Returns 0 if intra has no chance against the inter prediction. */
static int shortlist_luma(LumaSearch *luma)
{
    const PentaSite *site = luma->site;
    const PentaPreset *preset = luma->search->preset;
    Shortlist *list = &luma->shortlist;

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
        const Shortlist seeds = *list;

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
        ff_penta_copy_choice(search, luma->site, best, trial, PENTA_TREE_LUMA);
}

/** What it takes to name each transform, at a usual count of levels. */
static void price_kinds(LumaSearch *luma)
{
    PentaBlock block = penta_blank_block(luma->site, PENTA_BLOCK_INTRA);

    for (int kind = 0; kind < NB_KINDS; kind++) {
        PentaCoder counter = penta_counter(&luma->search->costs);

        block.residual.count[0] = 10;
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
        shortlist_add(&luma->codings, mode * NB_KINDS + kind,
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

/** Put each transform of one mode's residual on the list of codings. */
static void rank_transforms(LumaSearch *luma, int mode)
{
    PentaSearch *search = luma->search;
    const PentaRect rect = luma->site->rect, area = { 0, 0, rect.log2w, rect.log2h };
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);

    load_luma_mode(luma, mode);

    const PentaBlock *block = &search->trial.block;
    const int16_t *residual = ff_penta_subtract_choice(search, luma->site, &search->trial, 0, area);
    const int nb_extra = penta_may_choose_transform(search->frame->seq, block) ? search->preset->intra_transforms : 0;
    int rotate = penta_may_rotate(search->frame->seq, block);

    for (int kind = 0; kind <= nb_extra; kind++) {
        const PentaTransformShape shape = ff_penta_intra_shape(rect.log2w, rect.log2h, kind, luma->site->sides);
        const float bits = transform_luma(luma, coefs, residual, shape);

        shortlist_add(&luma->codings, mode * NB_KINDS + kind, bits + luma->kind_bits[kind]);
        if (rotate && shape.basis_x == PENTA_DCT2 && shape.basis_y == PENTA_DCT2) {
            rank_rotations(luma, mode, coefs, bits);
            rotate = 0;
        }
    }
    if (rotate) {
        const PentaTransformShape cosines = { rect.log2w, rect.log2h, PENTA_DCT2, PENTA_DCT2 };
        rank_rotations(luma, mode, coefs, transform_luma(luma, coefs, residual, cosines));
    }
}

static void code_shortlist(LumaSearch *luma, PentaChoice *result)
{
    PentaSearch *search = luma->search;
    const PentaSite *site = luma->site;
    const PentaPreset *preset = search->preset;
    const Shortlist *list = &luma->shortlist;
    Shortlist *codings = &luma->codings;

    luma->loaded_mode = -1;
    luma->sparsity =
        ff_penta_sparsity(search->dsp, site->rect.log2w, site->rect.log2h, 256 * site->lambda_q8, search->depth);
    *codings = (Shortlist){ .capacity = preset->intra_codings };
    price_kinds(luma);

    /* The likeliest mode comes last, so that it is often still loaded. */
    for (int i = FFMIN(list->count, preset->intra_modes) - 1; i >= 0; i--) {
        if (list->estimates[i] > list->estimates[0] * LUMA_MARGIN)
            continue;
        if (search->frame->seq->lossless)
            code_luma(luma, result, list->modes[i], PENTA_TRANSFORM_DEFAULT);
        else
            rank_transforms(luma, list->modes[i]);
        if (penta_may_skip_transform(search->frame, &result->block))
            code_luma(luma, result, list->modes[i], PENTA_TRANSFORM_SKIP);
    }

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
    luma.shortlist = (Shortlist){ .capacity = FFMAX(preset->intra_modes, 2) };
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

typedef struct ChromaSearch {
    PentaSearch *search;
    const PentaSite *site;
    PentaIntraAvailable available;
    int luma_mode;
    PentaIntraReference references[2];
    PentaCrossBlock cross;
    PentaSample *down_filtered, *fitted[2];
} ChromaSearch;

/** As ff_penta_predict_chroma(), but from lines and luma that are prepared once. */
static void predict_chroma(ChromaSearch *chroma, PentaChoice *choice, int plane)
{
    const PentaSearch *search = chroma->search;
    const PentaIntraSyntax *intra = &choice->block.intra;
    const PentaPlane *target = &search->frame->picture->planes[plane];
    const PentaRect area = chroma->site->area[plane];

    if (intra->chroma == PENTA_CHROMA_CROSS_CB && plane == 2) {
        ff_penta_place_samples(search, choice->block.rect, 1, choice->samples[1]);
        ff_penta_predict_chroma(search->recon, choice->samples + 1, &choice->block, 2, &chroma->available,
                                chroma->luma_mode);
    } else if (intra->chroma == PENTA_CHROMA_CROSS_FITTED) {
        memcpy(choice->samples[plane], chroma->fitted[plane - 1], penta_area(area) * sizeof(PentaSample));
        if (intra->low_pass) {
            PentaSample *directional = (PentaSample *)search->recon->residual;

            ff_penta_intra_predict(&search->dsp->intra, directional, &chroma->references[plane - 1], chroma->luma_mode);
            search->dsp->intra.blend(choice->samples[plane], directional, penta_area(area), PENTA_FITTED_BLEND);
        }
    } else if (intra->chroma < PENTA_CHROMA_CROSS_BOTH || intra->chroma == PENTA_CHROMA_CROSS_CB) {
        ff_penta_intra_predict(&search->dsp->intra, choice->samples[plane], &chroma->references[plane - 1],
                               ff_penta_chroma_direction(intra->chroma, chroma->luma_mode));
    } else {
        const PentaCrossModel model = ff_penta_cross_fit(&chroma->cross, intra->chroma - PENTA_CHROMA_CROSS_BOTH,
                                                         penta_sample_at(target, area.x, area.y), target->stride);
        ff_penta_cross_predict(&search->dsp->cross, choice->samples[plane], chroma->down_filtered, &chroma->cross,
                               model, intra->low_pass);
    }
}

/** A shortlist's mode is the chroma mode, doubled, plus the low-pass flag. */
static void set_chroma_mode(const ChromaSearch *chroma, PentaChoice *choice, int mode)
{
    choice->block.intra.chroma = mode >> 1;
    choice->block.intra.low_pass = mode & 1;
    choice->prediction_bits_q8 = penta_prediction_bits(chroma->search, chroma->site, &choice->block);
}

static float estimate_chroma(ChromaSearch *chroma, PentaChoice *trial, int mode)
{
    const PentaSearch *search = chroma->search;
    const PentaSite *site = chroma->site;
    const PentaFormat *format = &search->frame->seq->format;
    uint32_t satd = 0;

    set_chroma_mode(chroma, trial, mode);
    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        predict_chroma(chroma, trial, plane);
        satd += search->dsp->pixel.satd(site->source[plane], site->stride[plane], trial->samples[plane],
                                        penta_width(site->area[plane]), site->visible_w >> format->shift_x,
                                        site->visible_h >> format->shift_y, search->depth);
    }
    return (float)satd + site->root_lambda_q8 * (float)trial->prediction_bits_q8;
}

static void code_chroma(ChromaSearch *chroma, PentaChoice *result, int mode)
{
    PentaSearch *search = chroma->search;
    const PentaSite *site = chroma->site;
    PentaChoice *trial = &search->trial;

    set_chroma_mode(chroma, trial, mode);
    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        predict_chroma(chroma, trial, plane);
        ff_penta_try_residual(search, site, trial, plane, penta_error(search, site, plane, trial->samples[plane]));
        ff_penta_reconstruct_choice(search, site, trial, plane);
    }
    ff_penta_price_choice(search, site, trial);
    if (trial->cost < result->cost)
        ff_penta_copy_choice(search, site, result, trial, PENTA_TREE_CHROMA);
}

/** The result's luma, if it has any, is in the picture. Leaves its chroma reconstructed. */
static void search_chroma(PentaSearch *search, const PentaSite *site, PentaChoice *result)
{
    const int crosses = penta_has_tool(search->frame->seq, PENTA_TOOL_CROSS_COMPONENT);
    Shortlist list = { .capacity = search->preset->chroma_codings };
    PentaChoice *trial = &search->trial;
    ChromaSearch chroma;

    chroma.search = search;
    chroma.site = site;
    chroma.available = ff_penta_intra_available(search->recon, &result->block, 1);
    chroma.luma_mode =
        site->node->tree & PENTA_TREE_LUMA ? result->luma_mode : ff_penta_central_mode(search->frame, site->rect);
    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        ff_penta_intra_lines(search->recon, &chroma.references[plane - 1], site->rect, plane, &chroma.available);
        trial->samples[plane] = penta_take(search, penta_area(site->area[plane]));
    }
    if (crosses) {
        chroma.cross = ff_penta_cross_block(search->frame, site->rect, 0, &chroma.available);
        chroma.down_filtered = penta_take(search, penta_area(site->area[1]));
        ff_penta_cross_samples(search->recon, chroma.down_filtered, site->rect, &chroma.cross);
        for (int i = 0; i < 2; i++)
            chroma.fitted[i] = penta_take(search, penta_area(site->area[1]));
        ff_penta_predict_fitted(search->recon, chroma.fitted, site->rect, &chroma.cross, chroma.down_filtered);
    }
    trial->block = result->block;
    trial->luma_mode = result->luma_mode;
    trial->error[0] = result->error[0];
    trial->level_bits_q8[0] = result->level_bits_q8[0];
    if (search->frame->seq->lossless)
        memcpy(trial->levels[0], result->levels[0], result->block.residual.count[0] * sizeof(int16_t));
    result->cost = PENTA_NO_COST;

    for (int mode = 0; mode < (crosses ? PENTA_NB_CHROMA_MODES : PENTA_CHROMA_CROSS_BOTH); mode++)
        shortlist_add(&list, 2 * mode, estimate_chroma(&chroma, trial, 2 * mode));
    if (crosses)
        shortlist_add(&list, 2 * PENTA_CHROMA_CROSS_FITTED + 1,
                      estimate_chroma(&chroma, trial, 2 * PENTA_CHROMA_CROSS_FITTED + 1));
    for (int i = 0; i < list.count; i++) {
        if (list.modes[i] >= 2 * PENTA_CHROMA_CROSS_BOTH && list.modes[i] < 2 * PENTA_CHROMA_CROSS_FITTED) {
            shortlist_add(&list, list.modes[i] + 1, estimate_chroma(&chroma, trial, list.modes[i] + 1));
            break;
        }
    }
    for (int i = 0; i < list.count && list.estimates[i] <= list.estimates[0] * CHROMA_MARGIN; i++)
        code_chroma(&chroma, result, list.modes[i]);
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
        search_chroma(search, site, result);
    if (has_rival && result->cost < best->cost)
        ff_penta_copy_choice(search, site, best, result, tree);
}
