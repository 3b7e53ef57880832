/*
 * Penta: the choice of a block's intra modes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search.h"
#include "libavcodec/penta/recon/intra.h"

#define MAX_CODINGS 8

/** A mode's residual is coded only if its estimate is within this factor of the best. */
#define LUMA_MARGIN   1.2f
#define CHROMA_MARGIN 1.2f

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
    PentaSample *pred;
    uint8_t ranked[PENTA_NB_INTRA_MODES], ranks[PENTA_NB_INTRA_MODES], tried[PENTA_NB_INTRA_MODES];
    Shortlist shortlist;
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

static void estimate_luma(LumaSearch *luma, int mode)
{
    PentaCoder counter = penta_counter(&luma->search->costs);

    if (luma->tried[mode])
        return;
    luma->tried[mode] = 1;
    ff_penta_code_intra_rank(&counter, luma->ranks[mode]);
    ff_penta_intra_predict(&luma->search->dsp->intra, luma->pred, &luma->reference, mode);
    shortlist_add(&luma->shortlist, mode, penta_estimate(luma->search, luma->site, luma->pred, (int)counter.bits_q8));
}

/** Returns 0 if intra has no chance against the inter prediction. */
static int shortlist_luma(LumaSearch *luma)
{
    const PentaSite *site = luma->site;
    const int stride = luma->search->preset->intra_stride;
    Shortlist *list = &luma->shortlist;

    for (int rank = 0; rank < 3; rank++)
        estimate_luma(luma, luma->ranked[rank]);
    if (list->estimates[0] / GLANCE_MARGIN > site->best_estimate)
        return 0;
    estimate_luma(luma, PENTA_INTRA_DC);
    for (int mode = PENTA_INTRA_RISING; mode < PENTA_NB_INTRA_MODES; mode += stride)
        estimate_luma(luma, mode);
    for (int step = stride / 2; step; step /= 2) {
        const Shortlist seeds = *list;

        for (int i = 0; i < FFMIN(seeds.count, 2); i++) {
            if (seeds.modes[i] >= PENTA_INTRA_RISING) {
                estimate_luma(luma, penta_turn_mode(seeds.modes[i], -step));
                estimate_luma(luma, penta_turn_mode(seeds.modes[i], step));
            }
        }
    }
    for (int rank = 3; rank < PENTA_NB_LIKELY_MODES; rank++)
        estimate_luma(luma, luma->ranked[rank]);
    return list->estimates[0] / INTER_MARGIN < site->best_estimate;
}

/** Code the trial's luma with one transform, and keep it if it is the best so far. */
static void try_transform(PentaSearch *search, const PentaSite *site, PentaChoice *best, int transform, double error)
{
    PentaChoice *trial = &search->trial;
    PentaResidual *residual = &trial->block.residual;

    residual->transform = transform;
    ff_penta_try_residual(search, site, trial, 0, error);
    if (transform && residual->count[0] <= (transform != PENTA_TRANSFORM_SKIP))
        return;
    ff_penta_price_choice(search, site, trial);
    if (trial->cost < best->cost)
        ff_penta_copy_choice(search, site, best, trial, PENTA_TREE_LUMA);
}

static double load_luma_mode(LumaSearch *luma, int mode)
{
    PentaSearch *search = luma->search;
    PentaChoice *trial = &search->trial;

    trial->block = penta_blank_block(luma->site, PENTA_BLOCK_INTRA);
    trial->block.intra.rank = luma->ranks[mode];
    trial->luma_mode = mode;
    trial->samples[0] = luma->pred;
    trial->error[1] = trial->error[2] = 0;
    trial->prediction_bits_q8 = penta_prediction_bits(search, luma->site, &trial->block);
    ff_penta_intra_predict(&search->dsp->intra, luma->pred, &luma->reference, mode);
    return penta_error(search, luma->site, 0, luma->pred);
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
    luma.shortlist = (Shortlist){ .capacity = FFMAX(preset->intra_codings, 2) };
    memset(luma.tried, 0, sizeof(luma.tried));
    ff_penta_intra_lines(search->recon, &luma.reference, site->rect, 0, &available);
    ff_penta_luma_modes(search->recon, site->rect, luma.ranked, PENTA_NB_INTRA_MODES);
    for (int rank = 0; rank < PENTA_NB_INTRA_MODES; rank++)
        luma.ranks[luma.ranked[rank]] = rank;
    if (!shortlist_luma(&luma))
        return 0;

    const Shortlist *list = &luma.shortlist;
    for (int i = 0;
         i < FFMIN(list->count, preset->intra_codings) && list->estimates[i] <= list->estimates[0] * LUMA_MARGIN; i++) {
        const double error = load_luma_mode(&luma, list->modes[i]);

        try_transform(search, site, result, PENTA_TRANSFORM_DEFAULT, error);
        if (penta_may_skip_transform(search->frame, &result->block))
            try_transform(search, site, result, PENTA_TRANSFORM_SKIP, error);
    }
    if (result->block.residual.count[0] > 1 && preset->intra_transforms &&
        penta_may_choose_transform(search->frame->seq, &result->block)) {
        const double error = load_luma_mode(&luma, result->luma_mode);

        for (int i = 0; i < preset->intra_transforms; i++)
            try_transform(search, site, result, PENTA_TRANSFORM_FIRST_EXTRA + i, error);
    }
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
    PentaSample *down_filtered;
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
        ff_penta_predict_chroma(search->recon, choice->samples[2], &choice->block, 2, &chroma->available,
                                chroma->luma_mode);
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
    for (int i = 0; i < list.count; i++) {
        if (list.modes[i] >= 2 * PENTA_CHROMA_CROSS_BOTH) {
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
