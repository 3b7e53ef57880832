/*
 * Penta: the choice of an intra block's chroma mode, cross-component ones (CCLM, CCCM) included
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/intra/chroma_search.h"
#include "libavcodec/penta/enc/search/trial/shortlist.h"
#include "libavcodec/penta/recon/intra.h"

/** A mode's residual is coded only if its estimate is within this factor of the best. */
#define CHROMA_MARGIN 1.2f

/** Cr takes a part of Cb's residual if that removes as much error as these bits cost. */
#define COUPLING_BITS_Q8 512

/** Every mode is tried plain, the fitted one blended too, and the best of those that follow a line low-passed. */
#define MAX_TRIES (PENTA_NB_CHROMA_MODES + 2)

typedef struct ChromaSearch {
    PentaRdo *rdo;
    const PentaCurrentBlock *cur;
    PentaChromaInputs inputs;
    PentaIntraSyntax tried[MAX_TRIES];
    int nb_tried;
    PentaShortlist shortlist; ///< of places in tried
} ChromaSearch;

static void load_mode(const ChromaSearch *chroma, PentaIntraSyntax syntax)
{
    PentaChoice *trial = &chroma->rdo->trial;

    trial->block.intra = syntax;
    trial->prediction_bits_q8 = penta_prediction_bits(chroma->cur, &trial->block);
}

static void predict_plane(ChromaSearch *chroma, int plane)
{
    PentaChoice *trial = &chroma->rdo->trial;

    /* This mode reads Cb from the picture. */
    if (plane == 2 && trial->block.intra.chroma == PENTA_CHROMA_CROSS_CB)
        ff_penta_place_samples(chroma->cur->ctu, trial->block.rect, 1, trial->samples[1]);
    ff_penta_predict_chroma(&chroma->inputs, trial->samples[plane], &trial->block.intra, plane);
}

static void estimate_mode(ChromaSearch *chroma, PentaIntraSyntax syntax)
{
    const PentaCurrentBlock *cur = chroma->cur;
    const PentaFormat *format = &cur->ctu->seq->format;
    const PentaChoice *trial = &chroma->rdo->trial;
    uint32_t satd = 0;

    load_mode(chroma, syntax);
    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        predict_plane(chroma, plane);
        satd += cur->ctu->dsp->pixel.satd(cur->source[plane], cur->stride[plane], trial->samples[plane],
                                          penta_width(cur->area[plane]), cur->visible_w >> format->shift_x,
                                          cur->visible_h >> format->shift_y, format->depth);
    }
    chroma->tried[chroma->nb_tried] = syntax;
    penta_shortlist_add(&chroma->shortlist, chroma->nb_tried++,
                        (float)satd + cur->root_lambda_q8 * (float)trial->prediction_bits_q8);
}

/** syntax has the block's luma mode. */
static void shortlist_modes(ChromaSearch *chroma, PentaIntraSyntax syntax)
{
    const int crosses = penta_has_tool(chroma->cur->ctu->seq, PENTA_TOOL_CROSS_COMPONENT);

    for (syntax.chroma = 0; syntax.chroma < (crosses ? PENTA_NB_CHROMA_MODES : PENTA_CHROMA_CROSS_BOTH);
         syntax.chroma++)
        estimate_mode(chroma, syntax);
    if (!crosses)
        return;
    syntax.chroma = PENTA_CHROMA_CROSS_FITTED;
    syntax.blend = 1;
    estimate_mode(chroma, syntax);
    for (int i = 0; i < chroma->shortlist.count; i++) {
        syntax = chroma->tried[chroma->shortlist.items[i]];
        if (syntax.chroma >= PENTA_CHROMA_CROSS_BOTH && syntax.chroma != PENTA_CHROMA_CROSS_FITTED) {
            syntax.low_pass = 1;
            estimate_mode(chroma, syntax);
            break;
        }
    }
}

/** Cb's residual has just been added. Give Cr's prediction the part of it that removes the most error. */
static void couple_chroma(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *trial)
{
    const PentaFormat *format = &cur->ctu->seq->format;
    const ptrdiff_t stride = penta_width(cur->area[2]);
    const int w = cur->visible_w >> format->shift_x;
    double best = -COUPLING_BITS_Q8 * cur->lambda_q8 / cur->ctu->chroma_weight;
    int64_t energy = 0, product = 0;

    for (int y = 0; y < cur->visible_h >> format->shift_y; y++) {
        const int16_t *cb = rdo->recon->residual + y * stride;
        const PentaSample *source = cur->source[2] + y * cur->stride[2], *pred = trial->samples[2] + y * stride;

        for (int x = 0; x < w; x++) {
            energy += (int64_t)cb[x] * cb[x];
            product += (int64_t)cb[x] * (source[x] - pred[x]);
        }
    }
    for (int coupling = 1; coupling < PENTA_NB_COUPLINGS; coupling++) {
        const double share = penta_coupling_eighths(coupling) / 8.0;
        const double change = share * (share * (double)energy - 2 * (double)product);

        if (change < best) {
            best = change;
            trial->block.residual.coupling = coupling;
        }
    }
    if (trial->block.residual.coupling)
        ff_penta_couple_residual(rdo->recon, trial->samples[2], cur->area[2], trial->block.residual.coupling);
}

static void code_chroma(ChromaSearch *chroma, PentaChoice *result, PentaIntraSyntax syntax)
{
    PentaRdo *rdo = chroma->rdo;
    const PentaCurrentBlock *cur = chroma->cur;
    PentaChoice *trial = &rdo->trial;

    load_mode(chroma, syntax);
    trial->block.residual.coupling = 0;
    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        predict_plane(chroma, plane);
        if (plane == 2 && trial->block.residual.count[1] && penta_may_couple(cur->ctu->seq, &trial->block))
            couple_chroma(rdo, cur, trial);
        ff_penta_try_residual(rdo, cur, trial, plane, penta_error(cur, plane, trial->samples[plane]));
        ff_penta_reconstruct_choice(rdo, cur, trial, plane);
    }
    ff_penta_keep_trial(rdo, cur, result, PENTA_TREE_CHROMA);
}

void ff_penta_search_chroma(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *result)
{
    const PentaCtuContext *ctu = cur->ctu;
    const int luma_mode =
        cur->node->tree & PENTA_TREE_LUMA ? result->luma_mode : ff_penta_central_mode(ctu->frame, cur->rect);
    PentaChoice *trial = &rdo->trial;
    PentaSample *fitted[2];
    ChromaSearch chroma;
    const PentaShortlist *list = &chroma.shortlist;

    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        trial->samples[plane] = penta_arena_take(&rdo->arena, penta_area(cur->area[plane]));
        fitted[plane - 1] = penta_arena_take(&rdo->arena, penta_area(cur->area[plane]));
    }
    chroma.rdo = rdo;
    chroma.cur = cur;
    chroma.nb_tried = 0;
    chroma.shortlist = (PentaShortlist){ .capacity = ctu->preset->chroma_codings };
    ff_penta_chroma_inputs_init(&chroma.inputs, rdo->recon, &result->block, luma_mode, fitted);

    trial->block = result->block;
    trial->luma_mode = result->luma_mode;
    trial->error[0] = result->error[0];
    trial->level_bits_q8[0] = result->level_bits_q8[0];
    if (ctu->seq->lossless)
        memcpy(trial->levels[0], result->levels[0], result->block.residual.count[0] * sizeof(int16_t));
    result->cost = PENTA_NO_COST;

    shortlist_modes(&chroma, result->block.intra);
    for (int i = 0; i < list->count && list->estimates[i] <= list->estimates[0] * CHROMA_MARGIN; i++)
        code_chroma(&chroma, result, chroma.tried[list->items[i]]);
}
