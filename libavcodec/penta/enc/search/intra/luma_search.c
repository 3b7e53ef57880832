/*
 * Penta: the choice of an intra block's luma mode and its transforms (MTS, LFNST)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/intra/luma_search.h"
#include "libavcodec/penta/enc/search/intra/sparsity.h"
#include "libavcodec/penta/enc/search/trial/shortlist.h"
#include "libavcodec/penta/recon/intra.h"

/** A mode's residual is transformed only if its estimate is within this factor of the best. */
#define LUMA_MARGIN 1.25f

/** A residual is quantised only if its sparsity is within this many times the root of the best one. */
#define CODING_MARGIN 0.8f

/** The count of levels at which the name of a transform is priced before the real one is known. */
#define USUAL_COUNT 10

/** Stands for the derived mode (DIMD) among the others. */
#define DERIVED_MODE PENTA_NB_INTRA_MODES

/** A coding is a luma mode times NB_KINDS, plus an enum PentaTransformChoice or the kind of a secondary transform. */
#define FIRST_ROTATED_KIND (PENTA_TRANSFORM_SKIP + 1)
#define NB_KINDS           (FIRST_ROTATED_KIND + PENTA_NB_SECONDARY)

/** Intra is given up if its estimate exceeds the best inter one by these factors: after three modes, and after all. */
#define EARLY_MARGIN 1.5f
#define INTER_MARGIN 1.15f

typedef struct LumaSearch {
    const PentaCtuContext *ctu;
    PentaRdo *rdo;
    PentaEdgeMap *edges;
    const PentaCurrentBlock *cur;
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
    const PentaIntraDSP *dsp = &luma->ctu->dsp->intra;

    if (mode != DERIVED_MODE)
        ff_penta_intra_predict(dsp, luma->pred, &luma->reference, mode);
    else if (!luma->tried[mode])
        ff_penta_predict_derived(dsp, luma->derived_pred, &luma->reference, &luma->directions);
    return mode == DERIVED_MODE ? luma->derived_pred : luma->pred;
}

static void estimate_luma(LumaSearch *luma, int mode)
{
    PentaCoder counter = penta_counter(&luma->ctu->costs);
    PentaIntraSyntax syntax = luma_syntax(luma, mode);

    if (luma->tried[mode])
        return;
    ff_penta_code_luma_mode(&counter, luma->ctu->seq, luma->cur->rect, &syntax);
    penta_shortlist_add(&luma->shortlist, mode,
                        penta_estimate(luma->cur, predict_luma(luma, mode), (int)counter.bits_q8));
    luma->tried[mode] = 1;
}

/** Returns 0 if intra has no chance against the inter prediction. */
static int shortlist_luma(LumaSearch *luma)
{
    const PentaCurrentBlock *cur = luma->cur;
    const PentaPreset *preset = luma->ctu->preset;
    PentaShortlist *list = &luma->shortlist;

    for (int rank = 0; rank < 3; rank++)
        estimate_luma(luma, luma->ranked[rank]);
    if (list->estimates[0] / EARLY_MARGIN > cur->best_estimate)
        return 0;
    estimate_luma(luma, PENTA_INTRA_DC);

    const PentaDirections edges = ff_penta_source_directions(luma->edges, &luma->ctu->gradients, cur->rect);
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
            if (seeds.items[i] >= PENTA_INTRA_RISING) {
                estimate_luma(luma, penta_turn_mode(seeds.items[i], -step));
                estimate_luma(luma, penta_turn_mode(seeds.items[i], step));
                turned++;
            }
        }
    }
    if (penta_has_tool(luma->ctu->seq, PENTA_TOOL_DERIVED_INTRA))
        estimate_luma(luma, DERIVED_MODE);
    return list->estimates[0] / INTER_MARGIN < cur->best_estimate;
}

static void set_kind(PentaResidual *residual, int kind)
{
    residual->transform = kind < FIRST_ROTATED_KIND ? kind : PENTA_TRANSFORM_DEFAULT;
    residual->secondary = kind < FIRST_ROTATED_KIND ? 0 : 1 + kind - FIRST_ROTATED_KIND;
}

static void load_luma_mode(LumaSearch *luma, int mode)
{
    PentaChoice *trial = &luma->rdo->trial;

    if (mode == luma->loaded_mode)
        return;
    luma->loaded_mode = mode;
    trial->block = penta_blank_block(luma->cur, PENTA_BLOCK_INTRA);
    trial->block.intra = luma_syntax(luma, mode);
    trial->luma_mode = mode == DERIVED_MODE ? luma->directions.modes[0] : mode;
    trial->samples[0] = predict_luma(luma, mode);
    trial->error[1] = trial->error[2] = 0;
    trial->prediction_bits_q8 = penta_prediction_bits(luma->cur, &trial->block);
    luma->error = penta_error(luma->cur, 0, trial->samples[0]);
}

/** Code luma with one mode and transform, and keep it if it is the best so far. */
static void code_luma(LumaSearch *luma, PentaChoice *best, int mode, int kind)
{
    PentaRdo *rdo = luma->rdo;
    PentaChoice *trial = &rdo->trial;
    PentaResidual *residual = &trial->block.residual;

    load_luma_mode(luma, mode);
    set_kind(residual, kind);
    ff_penta_try_residual(rdo, luma->cur, trial, 0, luma->error);
    /* The syntax has no extra transform for a single level. */
    if (residual->count[0] == 1 && residual->transform && kind != PENTA_TRANSFORM_SKIP) {
        set_kind(residual, PENTA_TRANSFORM_DEFAULT);
        ff_penta_try_residual(rdo, luma->cur, trial, 0, luma->error);
    }
    if (!residual->count[0])
        set_kind(residual, PENTA_TRANSFORM_DEFAULT);
    ff_penta_keep_trial(rdo, luma->cur, best, PENTA_TREE_LUMA);
}

/** What it takes to name each transform. */
static void price_kinds(LumaSearch *luma)
{
    PentaBlock block = penta_blank_block(luma->cur, PENTA_BLOCK_INTRA);

    for (int kind = 0; kind < NB_KINDS; kind++) {
        PentaCoder counter = penta_counter(&luma->ctu->costs);

        block.residual.count[0] = USUAL_COUNT;
        set_kind(&block.residual, kind);
        ff_penta_code_transform(&counter, luma->ctu->frame, &block);
        luma->kind_bits[kind] = (float)counter.bits_q8 / 256;
    }
}

static void rank_rotations(LumaSearch *luma, int mode, const int16_t *coefs, float bits)
{
    const PentaRect rect = luma->cur->rect;
    const PentaSecondary secondary =
        ff_penta_secondary(rect.log2w, rect.log2h, luma->rdo->trial.luma_mode, luma->cur->sides);
    float changes[PENTA_NB_SECONDARY];

    ff_penta_rotation_bits(&luma->sparsity, changes, &secondary, coefs);
    for (int kind = FIRST_ROTATED_KIND; kind < NB_KINDS; kind++)
        penta_shortlist_add(&luma->codings, mode * NB_KINDS + kind,
                            bits + changes[kind - FIRST_ROTATED_KIND] + luma->kind_bits[kind]);
}

/** The sparsity of a residual under one primary transform, with the trial's other bits. */
static float transform_luma(const LumaSearch *luma, int16_t *coefs, const int16_t *residual, PentaTransformShape shape)
{
    float bits = (float)luma->rdo->trial.prediction_bits_q8 / 256;

    luma->ctu->dsp->transform.forward(coefs, residual, shape, luma->ctu->depth);
    if (FFMAX(shape.log2w, shape.log2h) > PENTA_MAX_COEF_LOG2) {
        const float whole = (float)(luma->error / (256 * luma->cur->lambda_q8));
        bits += FFMAX(whole - penta_energy_bits(&luma->sparsity, coefs, luma->sparsity.count), 0);
    }
    return bits + ff_penta_sparsity_bits(&luma->sparsity, coefs);
}

/** Put one mode's residual on the list of codings, with the primary transforms in a mask and maybe the rotations. */
static void rank_transforms(LumaSearch *luma, int mode, unsigned kinds, int rotate)
{
    const PentaRect rect = luma->cur->rect, area = { 0, 0, rect.log2w, rect.log2h };
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);

    load_luma_mode(luma, mode);

    const int16_t *residual = ff_penta_subtract_choice(luma->rdo, luma->cur, &luma->rdo->trial, 0, area);
    for (int kind = 0; kind < PENTA_TRANSFORM_SKIP; kind++) {
        const int wanted = (int)(kinds >> kind & 1), rotated = rotate && kind == luma->cosine_kind;
        if (!wanted && !rotated)
            continue;

        const float bits =
            transform_luma(luma, coefs, residual, ff_penta_intra_shape(rect.log2w, rect.log2h, kind, luma->cur->sides));
        if (wanted)
            penta_shortlist_add(&luma->codings, mode * NB_KINDS + kind, bits + luma->kind_bits[kind]);
        if (rotated)
            rank_rotations(luma, mode, coefs, bits);
    }
}

/** The primary transform that is the DCT both ways, which the rotations start from. */
static int find_cosine_kind(const PentaCurrentBlock *cur)
{
    for (int kind = 0;; kind++) {
        const PentaTransformShape shape = ff_penta_intra_shape(cur->rect.log2w, cur->rect.log2h, kind, cur->sides);

        if (shape.basis_x == PENTA_DCT2 && shape.basis_y == PENTA_DCT2)
            return kind;
    }
}

static void code_shortlist(LumaSearch *luma, PentaChoice *result)
{
    const PentaCtuContext *ctu = luma->ctu;
    const PentaCurrentBlock *cur = luma->cur;
    const PentaPreset *preset = ctu->preset;
    const PentaShortlist *list = &luma->shortlist;
    PentaShortlist *codings = &luma->codings;

    luma->loaded_mode = -1;
    luma->sparsity = ff_penta_sparsity(ctu->dsp, cur->rect.log2w, cur->rect.log2h, 256 * cur->lambda_q8, ctu->depth);
    *codings = (PentaShortlist){ .capacity = preset->intra_codings };
    luma->cosine_kind = find_cosine_kind(cur);
    price_kinds(luma);

    /* Every mode meets the transforms that win most often, and only the best one meets the rest. */
    const int rotate = penta_may_rotate(ctu->seq, &result->block);
    const int nb_extra = penta_may_choose_transform(ctu->seq, &result->block) ? preset->intra_transforms : 0;
    const unsigned early = 1u << PENTA_TRANSFORM_DEFAULT | (nb_extra ? 1u << luma->cosine_kind : 0);
    const unsigned late = ((2u << nb_extra) - 1) & ~early;

    /* The likeliest mode comes last, so that it is often still loaded. */
    for (int i = FFMIN(list->count, preset->intra_modes) - 1; i >= 0; i--) {
        if (list->estimates[i] > list->estimates[0] * LUMA_MARGIN)
            continue;
        if (ctu->seq->lossless)
            code_luma(luma, result, list->items[i], PENTA_TRANSFORM_DEFAULT);
        else
            rank_transforms(luma, list->items[i], early, rotate);
        if (penta_may_skip_transform(ctu->frame, &result->block))
            code_luma(luma, result, list->items[i], PENTA_TRANSFORM_SKIP);
    }

    if (codings->count && late)
        rank_transforms(luma, codings->items[0] / NB_KINDS, late, 0);

    const float limit = codings->estimates[0] + CODING_MARGIN * sqrtf(FFMAX(codings->estimates[0], 0));
    for (int i = 0; i < codings->count && codings->estimates[i] <= limit; i++)
        code_luma(luma, result, codings->items[i] / NB_KINDS, codings->items[i] % NB_KINDS);
}

int ff_penta_search_luma(PentaRdo *rdo, PentaEdgeMap *edges, const PentaCurrentBlock *cur, PentaChoice *result)
{
    const PentaPreset *preset = cur->ctu->preset;
    const PentaIntraAvailable available = ff_penta_intra_available(rdo->recon, &result->block, 0);
    LumaSearch luma;

    luma.ctu = cur->ctu;
    luma.rdo = rdo;
    luma.edges = edges;
    luma.cur = cur;
    luma.pred = penta_arena_take(&rdo->arena, penta_area(cur->rect));
    luma.derived_pred = penta_arena_take(&rdo->arena, penta_area(cur->rect));
    luma.directions = ff_penta_luma_directions(rdo->recon, cur->rect, &available);
    luma.shortlist = (PentaShortlist){ .capacity = FFMAX(preset->intra_modes, 2) };
    memset(luma.tried, 0, sizeof(luma.tried));
    ff_penta_intra_lines(rdo->recon, &luma.reference, cur->rect, 0, &available);
    ff_penta_luma_modes(rdo->recon, cur->rect, &luma.directions, luma.ranked, PENTA_NB_INTRA_MODES);
    for (int rank = 0; rank < PENTA_NB_INTRA_MODES; rank++)
        luma.ranks[luma.ranked[rank]] = rank;
    if (!shortlist_luma(&luma))
        return 0;
    code_shortlist(&luma, result);
    ff_penta_reconstruct_choice(rdo, cur, result, 0);
    ff_penta_price_choice(cur, result);
    return 1;
}
