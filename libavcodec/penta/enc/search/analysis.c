/*
 * Penta: deciding how to code one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/search/analysis.h"
#include "libavcodec/penta/enc/search/tree_search.h"
#include "libavcodec/penta/tools/mv_precision.h"

/** Lambda at QP 12 and 8 bits; it follows the square of the step. */
#define LAMBDA_SCALE 0.5

/** By PentaConfig.decode_weight: what the encoder gives up to spare a decoder. */
static const struct {
    float bits_per_microsecond; ///< at USUAL_CRF; it follows the bitrate
    int last_sharp_layer;       ///< few pictures inherit the detail of higher ones, and they are most of a stream
} decode_weights[PENTA_NB_DECODE_WEIGHTS] = { { 0, PENTA_MAX_LAYER }, { 0.2f, 3 }, { 1, 2 } };

#define USUAL_CRF 27

/** The texture, in squared steps, from which a picture takes the sharp filters. */
#define SHARP_TEXTURE 0.02f

/** Squared error that outweighs any number of bits. */
#define LOSSLESS_LAMBDA 1e-6

/** Glyphs lie on no square grid, so a picture of text may split this much deeper than the preset says. */
#define DRAWN_SPLIT_DEPTH 1

/** What a CTU takes over from the one to its left. */
typedef struct RowState {
    PentaContexts contexts;
    PentaContexts for_next_row; ///< as they were after the second CTU
    PentaHistory history;
    PentaRowCursor cursor;
    PentaPictureStats stats;
} RowState;

struct PentaAnalysis {
    const PentaConfig *config;
    const PentaDSP *dsp;
    PentaFrame *frame;
    const PentaPlan *plan;
    float qp;
    double lambda;
    double chroma_weight;
    float time_price; ///< in bits a nanosecond
    float *weights;   ///< of error in each square of the plan; valid if that has QP offsets
    RowState *rows;
};

/** Each part uses only those above it. */
struct PentaSearch {
    PentaCtuContext ctu;
    PentaRdo rdo;
    PentaBlockSearch blocks;
    PentaTreeSearch tree;
};

PentaAnalysis *ff_penta_analysis_alloc(const PentaConfig *config, const PentaDSP *dsp)
{
    const PentaFormat *format = &config->seq.format;
    const size_t nb_ctus = (size_t)penta_ctu_count(format->width) * penta_ctu_count(format->height);
    PentaAnalysis *analysis = av_mallocz(sizeof(*analysis));

    if (!analysis)
        return NULL;
    analysis->config = config;
    analysis->dsp = dsp;
    analysis->rows = av_calloc(penta_ctu_count(format->height), sizeof(*analysis->rows));
    analysis->weights = av_calloc(nb_ctus, (PENTA_CTU_AREA >> 2 * PENTA_PLAN_LOG2) * sizeof(*analysis->weights));
    if (!analysis->rows || !analysis->weights)
        ff_penta_analysis_free(&analysis);
    return analysis;
}

void ff_penta_analysis_free(PentaAnalysis **analysis)
{
    if (!*analysis)
        return;
    av_free((*analysis)->rows);
    av_free((*analysis)->weights);
    av_freep(analysis);
}

PentaSearch *ff_penta_search_alloc(const PentaConfig *config, const PentaDSP *dsp)
{
    PentaSearch *search = av_mallocz(sizeof(*search));

    if (!search)
        return NULL;
    search->ctu.config = config;
    search->ctu.preset = &config->preset;
    search->ctu.dsp = dsp;
    search->ctu.depth = config->seq.format.depth;
    if (ff_penta_rdo_init(&search->rdo, dsp) < 0 ||
        ff_penta_block_search_init(&search->blocks, &search->ctu, &search->rdo) < 0 ||
        ff_penta_tree_search_init(&search->tree, &search->blocks) < 0)
        ff_penta_search_free(&search);
    return search;
}

void ff_penta_search_free(PentaSearch **search)
{
    if (!*search)
        return;
    ff_penta_tree_search_uninit(&(*search)->tree);
    ff_penta_block_search_uninit(&(*search)->blocks);
    ff_penta_rdo_uninit(&(*search)->rdo);
    av_freep(search);
}

static int choose_mv_precision(const PentaFrame *frame, const PentaPlan *plan,
                               const PentaPictureStats *const ref_stats[PENTA_MAX_REFS])
{
    PentaMvStats stats = {
        .qp = frame->header.qp, .width = frame->seq->width, .texture = plan->texture, .noise = plan->noise
    };
    int64_t area = 0, mvd_sum_q3 = 0;

    for (int ref = 0; ref < frame->header.nb_refs; ref++) {
        area += ref_stats[ref]->explicit_area;
        mvd_sum_q3 += ref_stats[ref]->mvd_sum_q3;
        for (int i = 0; i < 4; i++)
            stats.histogram[i] += ref_stats[ref]->mvd_histogram[i];
    }
    stats.motion = area ? (float)mvd_sum_q3 / 8 / (float)area : 0;
    return ff_penta_mv_choose(&stats);
}

/** Longer filters pay where there is fine detail that the quantiser keeps, and later pictures inherit it. */
static int choose_interp_set(const PentaConfig *config, const PentaFrame *frame, const PentaPlan *plan)
{
    const float step_squared = ff_penta_exp2f((float)(frame->header.qp - 4) / 3);

    if (plan->layer > decode_weights[config->decode_weight].last_sharp_layer)
        return PENTA_INTERP_DEFAULT;
    return plan->texture > SHARP_TEXTURE * step_squared ? PENTA_INTERP_SHARP : PENTA_INTERP_DEFAULT;
}

void ff_penta_analysis_start(PentaAnalysis *analysis, PentaFrame *frame, const PentaPlan *plan, float qp,
                             const PentaPictureStats *const ref_stats[PENTA_MAX_REFS])
{
    const PentaConfig *config = analysis->config;
    const PentaSequence *seq = &config->seq;
    PentaHeader *header = &frame->header;

    analysis->frame = frame;
    analysis->plan = plan;
    analysis->qp = qp;
    analysis->lambda =
        seq->lossless ? LOSSLESS_LAMBDA : LAMBDA_SCALE * ff_penta_exp2((qp - 12) / 3.0 + 2 * (seq->format.depth - 8));
    analysis->time_price = decode_weights[config->decode_weight].bits_per_microsecond / 1000 *
                           ff_penta_exp2f((USUAL_CRF - (qp - plan->qp_offset)) / 6);
    analysis->chroma_weight = ff_penta_exp2(-seq->chroma_qp_offset / 3.0);
    for (int i = 0; plan->qp_offsets && i < plan->cols * plan->rows; i++)
        analysis->weights[i] = ff_penta_exp2f(-plan->qp_offsets[i] / 3);

    *header = plan->header;
    header->qp = av_clip((int)lrintf(qp), PENTA_MIN_QP, PENTA_MAX_QP);
    header->block_qp = !!plan->qp_offsets;
    header->split_depth =
        header->type == PENTA_PICTURE_I ? config->preset.intra_split_depth : config->preset.inter_split_depth;
    if (plan->mostly_drawn)
        header->split_depth = FFMIN(header->split_depth + DRAWN_SPLIT_DEPTH, PENTA_MAX_SPLIT_DEPTH);
    else if (seq->lossless)
        header->split_depth = 0;
    if (header->type != PENTA_PICTURE_I) {
        header->mv_precision =
            config->mv_precision == PENTA_AUTO ? choose_mv_precision(frame, plan, ref_stats) : config->mv_precision;
        header->interp_set =
            config->interp_set == PENTA_AUTO ? choose_interp_set(config, frame, plan) : config->interp_set;
    }
    ff_penta_frame_start(frame);
}

double ff_penta_analysis_lambda(const PentaAnalysis *analysis)
{
    return analysis->lambda;
}

float ff_penta_analysis_time_price(const PentaAnalysis *analysis)
{
    return analysis->time_price;
}

void ff_penta_analysis_stats(const PentaAnalysis *analysis, PentaPictureStats *stats)
{
    *stats = (PentaPictureStats){ 0 };
    for (int row = 0; row < analysis->frame->ctu_rows; row++)
        ff_penta_stats_add(stats, &analysis->rows[row].stats);
    stats->mean_qp /= (double)stats->area;
}

/** Bits are priced by contexts that follow the wavefront, since those of the real stream are not known yet. */
static void start_row(PentaAnalysis *analysis, int row)
{
    RowState *state = &analysis->rows[row];

    state->stats = (PentaPictureStats){ 0 };
    ff_penta_cursor_reset(&state->cursor, analysis->frame);
    if (row)
        state->contexts = analysis->rows[row - 1].for_next_row;
    else
        ff_penta_contexts_init(&state->contexts, &analysis->frame->header);
}

static void describe_ctu(PentaCtuContext *ctu, PentaAnalysis *analysis, int col, int row)
{
    const PentaFrame *frame = analysis->frame;
    const PentaPlane *source = &analysis->plan->source->planes[0];
    const int x = col * PENTA_CTU_SIZE, y = row * PENTA_CTU_SIZE;

    ctu->seq = frame->seq;
    ctu->frame = frame;
    ctu->plan = analysis->plan;
    ctu->rules = ff_penta_tree_rules(frame->seq, &frame->header);
    ctu->qp = analysis->qp;
    ctu->lambda = analysis->lambda;
    ctu->time_price_q8 = ctu->frame->header.type == PENTA_PICTURE_I ? 0 : 256 * analysis->time_price;
    ctu->chroma_weight = analysis->chroma_weight;
    ctu->weights = analysis->weights;
    ctu->lossless = &analysis->rows[row].cursor.lossless;
    ff_penta_costs_init(&ctu->costs, &analysis->rows[row].contexts);
    ctu->dsp->gradient.measure(&ctu->gradients, penta_sample_at(source, x, y), source->stride,
                               FFMIN(source->width - x, PENTA_CTU_SIZE), FFMIN(source->height - y, PENTA_CTU_SIZE),
                               ctu->depth);
}

static int start_ctu(PentaSearch *search, PentaAnalysis *analysis, int col, int row)
{
    const RowState *state = &analysis->rows[row];
    PentaRecon *recon = search->rdo.recon;

    if (!col)
        start_row(analysis, row);
    recon->history = state->history;
    ff_penta_recon_start_ctu(recon, analysis->frame, col, row);
    search->ctu.decoded = recon->decoded;
    describe_ctu(&search->ctu, analysis, col, row);
    ff_penta_rdo_start_ctu(&search->rdo, &search->ctu);
    return ff_penta_block_search_start_ctu(&search->blocks, &state->cursor.screen);
}

static void append_codes(PentaCodeList *list, const PentaCodeList *ctu)
{
    memcpy(list->splits + list->nb_splits, ctu->splits, ctu->nb_splits);
    memcpy(list->blocks + list->nb_blocks, ctu->blocks, ctu->nb_blocks * sizeof(*ctu->blocks));
    memcpy(list->levels + list->nb_levels, ctu->levels, ctu->nb_levels * sizeof(*ctu->levels));
    list->nb_splits += ctu->nb_splits;
    list->nb_blocks += ctu->nb_blocks;
    list->nb_levels += ctu->nb_levels;
}

int ff_penta_search_ctu(PentaSearch *search, PentaAnalysis *analysis, int col, int row)
{
    PentaFrame *frame = analysis->frame;
    RowState *state = &analysis->rows[row];
    PentaCoder adapter = { .mode = PENTA_CODER_ADAPT, .contexts = &state->contexts };
    int ret = ff_penta_code_list_reserve(&frame->rows[row], 1);

    if (ret < 0)
        return ret;
    ret = start_ctu(search, analysis, col, row);
    if (ret < 0)
        return ret;

    const PentaNode root = ff_penta_root_node(&search->ctu.rules, col, row);
    ff_penta_search_tree(&search->tree, &root);
    append_codes(&frame->rows[row], &search->tree.stack);
    ff_penta_stats_count_ctu(&state->stats, frame, &search->tree.stack, col, row);

    ff_penta_code_ctu(&adapter, frame, &state->cursor, col, row);
    state->history = search->rdo.recon->history;
    if (col == FFMIN(1, frame->ctu_cols - 1))
        state->for_next_row = state->contexts;
    return 0;
}
