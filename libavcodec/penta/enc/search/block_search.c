/*
 * Penta: the choice of one block's mode
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/prune/policy.h"

/** What saying that a plane has levels costs over saying that it has none, roughly. */
#define CODED_FLAG_BITS_Q8 256

/** A lossless block needs estimates that weigh bits as a fine quantiser would. */
#define LOSSLESS_ROOT_LAMBDA 2.0f

PentaTensor ff_penta_tensor(const PentaSearch *search, PentaRect rect)
{
    const PentaGradients *gradients = &search->gradients;
    const int first = rect.y % PENTA_CTU_SIZE / 4 * PENTA_CTU_CELLS + rect.x % PENTA_CTU_SIZE / 4;
    const int rows = penta_height(rect) / 4;
    int64_t xx = 0, xy = 0, yy = 0;

    for (int y = 0; y < rows; y++) {
        int row_xx = 0, row_xy = 0, row_yy = 0;

        for (int i = first + y * PENTA_CTU_CELLS, end = i + penta_width(rect) / 4; i < end; i++) {
            row_xx += gradients->xx[i];
            row_xy += gradients->xy[i];
            row_yy += gradients->yy[i];
        }
        xx += row_xx;
        xy += row_xy;
        yy += row_yy;
    }
    return (PentaTensor){ (float)xx, (float)xy, (float)yy };
}

/** The mean of one of the plan's maps over a range of luma positions, the last ones included. */
static float mean_over(const PentaPlan *plan, const float *map, int x0, int y0, int x1, int y1)
{
    const int first_col = x0 >> PENTA_PLAN_LOG2, last_col = FFMIN(x1 >> PENTA_PLAN_LOG2, plan->cols - 1);
    const int first_row = y0 >> PENTA_PLAN_LOG2, last_row = FFMIN(y1 >> PENTA_PLAN_LOG2, plan->rows - 1);
    float sum = 0;

    for (int row = first_row; row <= last_row; row++)
        for (int col = first_col; col <= last_col; col++)
            sum += map[row * plan->cols + col];
    return sum / (float)((last_row - first_row + 1) * (last_col - first_col + 1));
}

/** The QP depends only on the groups that a block touches, as the syntax requires. */
static void weigh_site(const PentaSearch *search, PentaSite *site)
{
    const PentaAnalysis *analysis = search->analysis;
    const PentaPlan *plan = analysis->plan;
    const int x0 = site->rect.x, x1 = x0 + penta_width(site->rect) - 1;
    const int y0 = site->rect.y, y1 = y0 + penta_height(site->rect) - 1;
    const int group = (1 << search->frame->seq->qp_group_log2) - 1;

    site->qp = search->frame->header.qp;
    site->weight = 1;
    if (plan->qp_offsets) {
        const float offset = mean_over(plan, plan->qp_offsets, x0 & ~group, y0 & ~group, x1 | group, y1 | group);
        site->qp = av_clip((int)lrintf(analysis->qp + offset), search->config->qp_min, search->config->qp_max);
        site->weight = mean_over(plan, analysis->weights, x0, y0, x1, y1);
    }
    site->lambda_q8 = analysis->lambda / site->weight / 256;
    site->root_lambda_q8 =
        (search->frame->seq->lossless ? LOSSLESS_ROOT_LAMBDA : sqrtf((float)site->lambda_q8 * 256)) / 256;
}

static void init_site(const PentaSearch *search, PentaSite *site)
{
    const PentaNode *node = site->node;
    const PentaFormat *format = &search->frame->seq->format;

    site->rect = node->rect;
    site->sides = penta_decoded_sides(&search->recon->decoded[0], node->rect);
    site->visible_w = FFMIN(penta_width(node->rect), format->width - node->rect.x);
    site->visible_h = FFMIN(penta_height(node->rect), format->height - node->rect.y);
    site->best_estimate = FLT_MAX;
    for (int plane = penta_first_plane(node->tree); plane < penta_end_plane(node->tree); plane++) {
        const PentaPlane *source = &search->analysis->plan->source->planes[plane];

        site->area[plane] = penta_plane_rect(format, node->rect, plane);
        site->source[plane] = penta_sample_at(source, site->area[plane].x, site->area[plane].y);
        site->stride[plane] = source->stride;
    }
    weigh_site(search, site);
}

/** What overhangs the picture is never seen, so it is given no residual. */
static void clear_overhang(int16_t *residual, PentaRect area, int visible_w, int visible_h)
{
    const int w = penta_width(area);

    visible_w = av_clip(visible_w - area.x, 0, w);
    for (int y = 0; y < penta_height(area); y++, residual += w) {
        const int kept = area.y + y < visible_h ? visible_w : 0;
        memset(residual + kept, 0, (w - kept) * sizeof(*residual));
    }
}

int16_t *ff_penta_subtract_choice(PentaSearch *search, const PentaSite *site, const PentaChoice *choice, int plane,
                                  PentaRect area)
{
    const PentaFormat *format = &search->frame->seq->format;
    const ptrdiff_t stride = penta_width(site->area[plane]);
    int16_t *residual = search->recon->residual;

    search->dsp->pixel.subtract(residual, site->source[plane] + area.y * site->stride[plane] + area.x,
                                site->stride[plane], choice->samples[plane] + area.y * stride + area.x, stride,
                                penta_width(area), penta_height(area));
    if (site->visible_w * site->visible_h < penta_area(site->rect))
        clear_overhang(residual, area, site->visible_w >> penta_shift_x(format, plane),
                       site->visible_h >> penta_shift_y(format, plane));
    return residual;
}

void ff_penta_try_residual(PentaSearch *search, const PentaSite *site, PentaChoice *choice, int plane,
                           double prediction_error)
{
    const PentaSequence *seq = search->frame->seq;
    const PentaTransformBlock transform =
        ff_penta_transform_block(seq, &choice->block, plane, site->sides, choice->luma_mode);
    const PentaLevelClass class = ff_penta_level_class(seq, &choice->block, plane);
    int16_t *residual = ff_penta_subtract_choice(search, site, choice, plane, transform.area);
    const double lambda_q8 = plane ? site->lambda_q8 / search->analysis->chroma_weight : site->lambda_q8;
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);

    if (seq->lossless) {
        ff_penta_keep_residual(search, site, choice, plane, residual);
        return;
    }
    if (!transform.untransformed)
        search->dsp->transform.forward(coefs, residual, transform.shape, search->depth);
    if (transform.rotation)
        ff_penta_secondary_forward(&search->dsp->secondary, &transform.secondary, transform.rotation - 1, coefs);

    PentaQuantised result =
        ff_penta_quantise(&search->quantiser, choice->levels[plane], transform.untransformed ? residual : coefs,
                          &transform, &class, 256 * lambda_q8, search->depth);
    if (result.gain <=
        lambda_q8 * (result.bits_q8 + (choice->block.mode == PENTA_BLOCK_INTRA ? 0 : CODED_FLAG_BITS_Q8)))
        result = (PentaQuantised){ 0 };
    choice->block.residual.count[plane] = result.count;
    choice->level_bits_q8[plane] = result.bits_q8;
    choice->error[plane] = FFMAX(prediction_error - result.gain, 0);
}

static int choice_bits_q8(const PentaSearch *search, PentaChoice *choice)
{
    PentaCoder counter = penta_counter(&search->costs);
    int bits_q8 = choice->prediction_bits_q8;

    ff_penta_code_residual_flags(&counter, search->frame, &choice->block);
    ff_penta_code_transform(&counter, search->frame, &choice->block);
    for (int plane = 0; plane < PENTA_MAX_PLANES; plane++)
        bits_q8 += choice->block.residual.count[plane] ? choice->level_bits_q8[plane] : 0;
    return bits_q8 + (int)counter.bits_q8;
}

void ff_penta_price_choice(const PentaSearch *search, const PentaSite *site, PentaChoice *choice)
{
    choice->cost = choice->error[0] + search->analysis->chroma_weight * (choice->error[1] + choice->error[2]) +
                   site->lambda_q8 * choice_bits_q8(search, choice);
}

void ff_penta_copy_choice(const PentaSite *site, PentaChoice *dst, const PentaChoice *src, int tree)
{
    const size_t hypothesis_bytes =
        offsetof(PentaHypothesis, offsets) + FFMAX(penta_area(site->rect) / 128, 1) * sizeof(PentaMv);

    dst->block = src->block;
    dst->luma_mode = src->luma_mode;
    dst->cost = src->cost;
    dst->prediction_bits_q8 = src->prediction_bits_q8;
    memcpy(dst->error, src->error, sizeof(dst->error));
    memcpy(dst->level_bits_q8, src->level_bits_q8, sizeof(dst->level_bits_q8));
    for (int i = 0; penta_has_motion(src->block.mode) && i <= penta_is_multi(src->block.mode); i++)
        memcpy(&dst->hypotheses[i], &src->hypotheses[i], FFMIN(hypothesis_bytes, sizeof(PentaHypothesis)));
    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++) {
        memcpy(dst->levels[plane], src->levels[plane], src->block.residual.count[plane] * sizeof(int16_t));
        if (dst->samples[plane] != src->samples[plane])
            memcpy(dst->samples[plane], src->samples[plane], penta_area(site->area[plane]) * sizeof(PentaSample));
    }
}

void ff_penta_reconstruct_choice(PentaSearch *search, const PentaSite *site, PentaChoice *choice, int plane)
{
    const int count = choice->block.residual.count[plane];

    if (count && choice->block.mode != PENTA_BLOCK_PALETTE) {
        const PentaTransformBlock transform =
            ff_penta_transform_block(search->frame->seq, &choice->block, plane, site->sides, choice->luma_mode);

        ff_penta_add_residual(search->recon, choice->samples[plane], penta_width(site->area[plane]), &transform,
                              choice->levels[plane], count);
        choice->error[plane] = penta_error(search, site, plane, choice->samples[plane]);
    }
}

void ff_penta_place_samples(const PentaSearch *search, PentaRect rect, int plane, const PentaSample *samples)
{
    const PentaPlane *dst = &search->frame->picture->planes[plane];
    const PentaRect area = penta_plane_rect(&search->frame->seq->format, rect, plane);

    search->dsp->pixel.copy(penta_sample_at(dst, area.x, area.y), dst->stride, samples, penta_width(area),
                            penta_width(area), penta_height(area));
}

/** Luma error weighted square by square, so that a block and its parts are measured alike. */
static double weighted_luma_error(const PentaSearch *search, const PentaSite *site, const PentaSample *samples)
{
    const PentaAnalysis *analysis = search->analysis;
    const PentaRect rect = site->rect;
    const ptrdiff_t stride = penta_width(rect);
    double sum = 0;

    for (int y = 0, h; y < site->visible_h; y += h) {
        const float *weights = &analysis->weights[((rect.y + y) >> PENTA_PLAN_LOG2) * analysis->plan->cols];

        h = FFMIN(PENTA_PLAN_SIZE - (rect.y + y) % PENTA_PLAN_SIZE, site->visible_h - y);
        for (int x = 0, w; x < site->visible_w; x += w) {
            w = FFMIN(PENTA_PLAN_SIZE - (rect.x + x) % PENTA_PLAN_SIZE, site->visible_w - x);
            sum += weights[(rect.x + x) >> PENTA_PLAN_LOG2] *
                   (double)search->dsp->pixel.sse(site->source[0] + y * site->stride[0] + x, site->stride[0],
                                                  samples + y * stride + x, stride, w, h);
        }
    }
    return sum;
}

void ff_penta_search_block(PentaSearch *search, PentaSite *site, PentaChoice *best)
{
    const PentaNode *node = site->node;
    unsigned stages = 1 << PENTA_STAGE_INTRA;

    init_site(search, site);
    for (int plane = penta_first_plane(node->tree); plane < penta_end_plane(node->tree); plane++)
        best->samples[plane] = penta_take(search, penta_area(site->area[plane]));
    best->cost = PENTA_NO_COST;

    const size_t arena_used = search->arena_used;
    if (!search->rules.intra && !node->small) {
        ff_penta_search_merges(search, site, best);
        stages = ff_penta_policy_stages(search, site, best);
    }
    if (stages & 1 << PENTA_STAGE_VECTORS)
        ff_penta_search_vectors(search, site, best);
    search->arena_used = arena_used;
    if (search->frame->header.screen && penta_may_have_residual(search->frame->seq, site->rect))
        ff_penta_search_screen(search, site, best);
    search->arena_used = arena_used;
    if (stages & 1 << PENTA_STAGE_INTRA && penta_may_have_residual(search->frame->seq, site->rect))
        ff_penta_search_intra(search, site, best);
    search->arena_used = arena_used;
}

double ff_penta_finish_block(PentaSearch *search, const PentaSite *site, PentaChoice *best)
{
    const PentaRect rect = site->rect;
    const int spans_squares = (rect.x ^ (rect.x + site->visible_w - 1)) >= PENTA_PLAN_SIZE ||
                              (rect.y ^ (rect.y + site->visible_h - 1)) >= PENTA_PLAN_SIZE;

    if (best->block.mode != PENTA_BLOCK_INTRA && penta_level_count(&best->block.residual)) {
        for (int plane = 0; plane < penta_end_plane(best->block.tree); plane++)
            ff_penta_reconstruct_choice(search, site, best, plane);
        ff_penta_price_choice(search, site, best);
    }
    if (search->analysis->plan->qp_offsets && best->block.tree & PENTA_TREE_LUMA && spans_squares)
        return site->weight * (best->cost - best->error[0]) + weighted_luma_error(search, site, best->samples[0]);
    return site->weight * best->cost;
}
