/*
 * Penta: the choice of an intra block's chroma mode
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/search.h"
#include "libavcodec/penta/enc/search/trial/shortlist.h"
#include "libavcodec/penta/recon/intra.h"

/** A mode's residual is coded only if its estimate is within this factor of the best. */
#define CHROMA_MARGIN 1.2f

/** Cr takes a part of Cb's residual if that removes error worth this much. */
#define COUPLING_BITS_Q8 512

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
            LOCAL_ALIGNED_32(PentaSample, directional, [PENTA_MAX_TX_AREA]);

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

/** Cb's residual has just been added. Give Cr's prediction the part of it that removes the most error. */
static void couple_chroma(PentaSearch *search, const PentaSite *site, PentaChoice *trial)
{
    const PentaFormat *format = &search->frame->seq->format;
    const ptrdiff_t stride = penta_width(site->area[2]);
    const int w = site->visible_w >> format->shift_x;
    double best = -COUPLING_BITS_Q8 * site->lambda_q8 / search->analysis->chroma_weight;
    int64_t energy = 0, product = 0;

    for (int y = 0; y < site->visible_h >> format->shift_y; y++) {
        const int16_t *cb = search->recon->residual + y * stride;
        const PentaSample *source = site->source[2] + y * site->stride[2], *pred = trial->samples[2] + y * stride;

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
        ff_penta_couple_residual(search->recon, trial->samples[2], site->area[2], trial->block.residual.coupling);
}

static void code_chroma(ChromaSearch *chroma, PentaChoice *result, int mode)
{
    PentaSearch *search = chroma->search;
    const PentaSite *site = chroma->site;
    PentaChoice *trial = &search->trial;

    set_chroma_mode(chroma, trial, mode);
    trial->block.residual.coupling = 0;
    for (int plane = 1; plane < PENTA_MAX_PLANES; plane++) {
        predict_chroma(chroma, trial, plane);
        if (plane == 2 && trial->block.residual.count[1] && penta_may_couple(search->frame->seq, &trial->block))
            couple_chroma(search, site, trial);
        ff_penta_try_residual(search, site, trial, plane, penta_error(search, site, plane, trial->samples[plane]));
        ff_penta_reconstruct_choice(search, site, trial, plane);
    }
    ff_penta_price_choice(search, site, trial);
    if (trial->cost < result->cost)
        ff_penta_copy_choice(site, result, trial, PENTA_TREE_CHROMA);
}

void ff_penta_search_chroma(PentaSearch *search, const PentaSite *site, PentaChoice *result)
{
    const int crosses = penta_has_tool(search->frame->seq, PENTA_TOOL_CROSS_COMPONENT);
    PentaShortlist list = { .capacity = search->preset->chroma_codings };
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
        chroma.fitted[plane - 1] = penta_take(search, penta_area(site->area[plane]));
    }
    chroma.down_filtered = penta_take(search, penta_area(site->area[1]));
    if (crosses) {
        chroma.cross = ff_penta_cross_block(search->frame, site->rect, 0, &chroma.available);
        ff_penta_cross_samples(search->recon, chroma.down_filtered, site->rect, &chroma.cross);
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
        penta_shortlist_add(&list, 2 * mode, estimate_chroma(&chroma, trial, 2 * mode));
    if (crosses)
        penta_shortlist_add(&list, 2 * PENTA_CHROMA_CROSS_FITTED + 1,
                            estimate_chroma(&chroma, trial, 2 * PENTA_CHROMA_CROSS_FITTED + 1));
    for (int i = 0; i < list.count; i++) {
        if (list.modes[i] >= 2 * PENTA_CHROMA_CROSS_BOTH && list.modes[i] < 2 * PENTA_CHROMA_CROSS_FITTED) {
            penta_shortlist_add(&list, list.modes[i] + 1, estimate_chroma(&chroma, trial, list.modes[i] + 1));
            break;
        }
    }
    for (int i = 0; i < list.count && list.estimates[i] <= list.estimates[0] * CHROMA_MARGIN; i++)
        code_chroma(&chroma, result, list.modes[i]);
}
