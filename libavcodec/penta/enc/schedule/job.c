/*
 * Penta: the stages of coding one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/common/source.h"
#include "libavcodec/penta/enc/filter/snap_search.h"
#include "libavcodec/penta/enc/schedule/job.h"
#include "libavcodec/penta/recon/alpha.h"
#include "libavcodec/penta/recon/deblock.h"

/** The large state that a picture needs only while it is being coded. */
typedef struct PentaWorkspace {
    PentaFrame frame;
    PentaAnalysis *analysis;
    PentaAlf *alf;
    PentaAlfSearch *alf_search; ///< NULL without the tool
} PentaWorkspace;

static int init_workspace(FFRefStructOpaque opaque, void *object)
{
    const PentaEncJobSettings *settings = opaque.c;
    const PentaConfig *config = settings->config;
    PentaWorkspace *workspace = object;

    workspace->analysis = ff_penta_analysis_alloc(config, settings->dsp);
    workspace->alf = ff_penta_alf_alloc(&config->seq);
    if (!workspace->analysis || !workspace->alf)
        return AVERROR(ENOMEM);
    if (penta_has_tool(&config->seq, PENTA_TOOL_ALF)) {
        workspace->alf_search = ff_penta_alf_search_alloc(&config->seq, config->preset.alf_effort);
        if (!workspace->alf_search)
            return AVERROR(ENOMEM);
    }
    return ff_penta_frame_init(&workspace->frame, &config->seq);
}

static void free_workspace(FFRefStructOpaque opaque, void *object)
{
    PentaWorkspace *workspace = object;

    if (workspace->analysis)
        ff_penta_analysis_free(&workspace->analysis);
    if (workspace->alf)
        ff_penta_alf_free(&workspace->alf);
    if (workspace->alf_search)
        ff_penta_alf_search_free(&workspace->alf_search);
    ff_penta_frame_uninit(&workspace->frame);
}

int ff_penta_enc_job_settings_init(PentaEncJobSettings *settings, const PentaConfig *config, const PentaDSP *dsp,
                                   int keep_picture)
{
    *settings = (PentaEncJobSettings){ .config = config, .dsp = dsp, .keep_picture = keep_picture };
    settings->pictures = ff_penta_picture_pool_alloc(&config->seq.format, 0);
    settings->workspaces =
        ff_refstruct_pool_alloc_ext(sizeof(PentaWorkspace), FF_REFSTRUCT_POOL_FLAG_FREE_ON_INIT_ERROR, settings,
                                    init_workspace, NULL, free_workspace, NULL);
    return settings->pictures && settings->workspaces ? 0 : AVERROR(ENOMEM);
}

void ff_penta_enc_job_settings_uninit(PentaEncJobSettings *settings)
{
    ff_refstruct_pool_uninit(&settings->pictures);
    ff_refstruct_pool_uninit(&settings->workspaces);
}

void ff_penta_scratch_uninit(PentaScratch *scratch)
{
    if (scratch->search)
        ff_penta_search_free(&scratch->search);
    av_freep(&scratch->alf);
}

static void free_reference(FFRefStructOpaque opaque, void *object)
{
    PentaReference *reference = object;

    ff_refstruct_unref(&reference->picture);
}

int ff_penta_enc_job_prepare(PentaEncJob *job, const PentaEncJobSettings *settings, PentaPlan *plan,
                             PentaReference *const slots[PENTA_NB_SLOTS])
{
    job->settings = settings;
    job->plan = ff_refstruct_ref(plan);
    job->is_opaque = plan->is_opaque;
    for (int i = 0; i < plan->header.nb_refs; i++)
        job->refs[i] = ff_refstruct_ref(slots[plan->ref_slots[i]]);

    job->self = ff_refstruct_alloc_ext(sizeof(*job->self), 0, NULL, free_reference);
    job->properties = av_frame_alloc();
    if (!job->self || !job->properties)
        return AVERROR(ENOMEM);
    return av_frame_copy_props(job->properties, plan->properties);
}

static void release_inputs(PentaEncJob *job)
{
    ff_refstruct_unref(&job->workspace);
    ff_refstruct_unref(&job->plan);
    for (int i = 0; i < PENTA_MAX_REFS; i++)
        ff_refstruct_unref(&job->refs[i]);
}

void ff_penta_enc_job_clear(PentaEncJob *job)
{
    release_inputs(job);
    ff_refstruct_unref(&job->self);
    av_frame_free(&job->properties);
}

void ff_penta_enc_job_uninit(PentaEncJob *job)
{
    ff_penta_enc_job_clear(job);
    av_freep(&job->payload.data);
    av_freep(&job->snaps.data);
}

static void extend_whole(const PentaEncJob *job)
{
    if (job->plan->header.slot >= 0)
        ff_penta_picture_extend(job->self->picture, 0, job->self->picture->format.height);
}

int ff_penta_enc_job_start(PentaEncJob *job)
{
    const PentaPictureStats *ref_stats[PENTA_MAX_REFS] = { 0 };

    job->workspace = ff_refstruct_pool_get(job->settings->workspaces);
    job->self->picture = ff_refstruct_pool_get(job->settings->pictures);
    if (!job->workspace || !job->self->picture)
        return AVERROR(ENOMEM);
    if (job->is_opaque) {
        ff_penta_make_opaque(job->self->picture, &job->plan->header);
        extend_whole(job);
        return 0;
    }

    PentaFrame *frame = &job->workspace->frame;
    frame->picture = job->self->picture;
    for (int i = 0; i < PENTA_MAX_REFS; i++) {
        frame->refs[i] = job->refs[i] ? job->refs[i]->picture : NULL;
        ref_stats[i] = job->refs[i] ? &job->refs[i]->stats : NULL;
    }
    frame->header = job->plan->header;
    ff_penta_analysis_start(job->workspace->analysis, frame, job->plan, job->qp, ref_stats);
    return 0;
}

int ff_penta_enc_job_search(PentaEncJob *job, PentaScratch *scratch, int col, int row)
{
    if (!scratch->search)
        scratch->search = ff_penta_search_alloc(job->settings->config, job->settings->dsp);
    return scratch->search ? ff_penta_search_ctu(scratch->search, job->workspace->analysis, col, row) : AVERROR(ENOMEM);
}

void ff_penta_enc_job_deblock(PentaEncJob *job, int row)
{
    ff_penta_deblock_row(&job->settings->dsp->deblock, &job->workspace->frame, row);
}

static PentaAlfScratch *alf_scratch(PentaScratch *scratch)
{
    if (!scratch->alf)
        scratch->alf = ff_penta_alf_scratch_alloc();
    return scratch->alf;
}

int ff_penta_enc_job_measure(PentaEncJob *job, PentaScratch *scratch, int row)
{
    PentaWorkspace *workspace = job->workspace;

    if (!workspace->alf_search)
        return 0;
    if (!alf_scratch(scratch))
        return AVERROR(ENOMEM);
    ff_penta_alf_save_row(workspace->alf, &workspace->frame, row);
    ff_penta_alf_measure_row(job->settings->dsp, workspace->alf_search, scratch->alf, &workspace->frame, job->plan,
                             row);
    return 0;
}

void ff_penta_enc_job_decide(PentaEncJob *job)
{
    PentaWorkspace *workspace = job->workspace;

    workspace->frame.header.alf = 0;
    if (workspace->alf_search)
        ff_penta_alf_decide(workspace->alf_search, &workspace->frame, ff_penta_analysis_lambda(workspace->analysis),
                            ff_penta_analysis_time_price(workspace->analysis));
    ff_penta_alf_start(workspace->alf, &workspace->frame);
    ff_penta_analysis_stats(workspace->analysis, &job->self->stats);
}

int ff_penta_enc_job_filter(PentaEncJob *job, PentaScratch *scratch, int row)
{
    PentaFrame *frame = &job->workspace->frame;
    const int top = row * PENTA_CTU_SIZE;

    if (frame->header.alf) {
        if (!alf_scratch(scratch))
            return AVERROR(ENOMEM);
        ff_penta_alf_filter_row(&job->settings->dsp->alf, job->workspace->alf, scratch->alf, frame, row);
    }
    if (frame->header.slot >= 0 && !job->settings->config->is_alpha)
        ff_penta_picture_extend(frame->picture, top, FFMIN(top + PENTA_CTU_SIZE, frame->seq->format.height));
    return 0;
}

int ff_penta_enc_job_snap(PentaEncJob *job)
{
    PentaPicture *scratch = ff_refstruct_pool_get(job->settings->pictures);
    int ret = scratch ? 0 : AVERROR(ENOMEM);

    job->snaps.size = 0;
    if (scratch && !job->plan->is_inexact)
        ret = ff_penta_write_snaps(&job->snaps, job->self->picture->planes, job->plan->source->planes, scratch->planes,
                                   &job->settings->config->seq, ff_penta_analysis_lambda(job->workspace->analysis));
    ff_refstruct_unref(&scratch);
    extend_whole(job);
    return ret;
}

static int write_results(PentaEncJob *job, PentaContexts *contexts, int inherit)
{
    PentaFrame *frame = &job->workspace->frame;

    if (inherit)
        ff_penta_contexts_inherit(contexts);
    else
        ff_penta_contexts_init(contexts, &frame->header);
    const int ret = ff_penta_write_payload(frame, contexts, &job->payload);
    if (ret < 0)
        return ret;

    job->header = frame->header;
    job->stats = job->self->stats;
    if (job->settings->config->hash)
        job->checksum = ff_penta_picture_checksum(frame->picture);
    for (int p = 0; job->plan->original && p < frame->seq->nb_planes; p++)
        job->errors[p] = ff_penta_source_error(job->plan->original, frame->picture, frame->seq, p);
    return 0;
}

int ff_penta_enc_job_write(PentaEncJob *job, PentaContexts *contexts, int inherit)
{
    memset(job->errors, 0, sizeof(job->errors));

    const int ret = job->is_opaque ? 0 : write_results(job, contexts, inherit);
    if (ret < 0)
        return ret;
    release_inputs(job);
    if (!job->settings->keep_picture)
        ff_refstruct_unref(&job->self);
    return 0;
}
