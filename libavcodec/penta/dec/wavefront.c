/*
 * Penta: the steps of decoding one picture, and which of them can run
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/wavefront.h"
#include "libavcodec/penta/recon/deblock.h"

/** A CTU needs the row above this far. A row is taken up only with one more in hand, or it would stop again at once. */
#define LAG       2
#define START_LAG 3

/** What interpolation reads below a block that hardly moves. */
#define REF_MARGIN 16

int ff_penta_step_scratch_init(PentaStepScratch *scratch)
{
    ff_penta_dsp_init(&scratch->dsp);
    scratch->recon = ff_penta_recon_alloc(&scratch->dsp);
    scratch->alf = ff_penta_alf_scratch_alloc();
    return scratch->recon && scratch->alf ? 0 : AVERROR(ENOMEM);
}

void ff_penta_step_scratch_uninit(PentaStepScratch *scratch)
{
    av_freep(&scratch->recon);
    av_freep(&scratch->alf);
}

int ff_penta_wavefront_init(PentaWavefront *wave, const PentaSequence *seq)
{
    wave->alf = ff_penta_alf_alloc(seq);
    wave->rows = av_calloc(penta_ctu_count(seq->format.height), sizeof(*wave->rows));
    return wave->alf && wave->rows ? ff_penta_frame_init(&wave->frame, seq) : AVERROR(ENOMEM);
}

void ff_penta_wavefront_uninit(PentaWavefront *wave)
{
    ff_penta_frame_uninit(&wave->frame);
    ff_penta_alf_free(&wave->alf);
    av_freep(&wave->rows);
}

static int lagged(const PentaWavefront *wave, int col, int lag)
{
    return FFMIN(col + lag, wave->frame.ctu_cols);
}

static int is_reference(const PentaWavefront *wave)
{
    return wave->frame.header.slot >= 0 && !wave->job->holds_rows;
}

void ff_penta_wavefront_start(PentaWavefront *wave, const PentaDecodeJob *job)
{
    PentaFrame *frame = &wave->frame;
    const int is_needed = job->packet.header.slot >= 0 || job->result->frame->buf[0] || job->holds_rows;

    frame->header = job->packet.header;
    frame->picture = job->picture;
    for (int i = 0; i < PENTA_MAX_REFS; i++)
        frame->refs[i] = job->refs[i].picture;
    ff_penta_frame_start(frame);

    wave->job = job;
    wave->nb_rows = is_needed ? frame->ctu_rows : 0;
    wave->parse = PENTA_PARSE_WAITING;
    wave->parse_error = wave->is_deblocking = 0;
    wave->nb_reconstructed = wave->nb_deblocked = wave->nb_finishing = wave->nb_finished = 0;
    atomic_store(&wave->nb_parsed, 0);
    for (PentaWavefrontRow *row = wave->rows; row < wave->rows + wave->nb_rows; row++) {
        row->position = (PentaRowPosition){ 0 };
        row->is_finished = 0;
        atomic_store(&row->done, 0);
        atomic_store(&row->wanted, lagged(wave, 0, START_LAG));
    }
}

static void note_parsed_row(void *opaque)
{
    PentaWavefront *wave = opaque;

    atomic_fetch_add(&wave->nb_parsed, 1);
    wave->notify(wave->opaque);
}

/** Returns whether the payload is sound. */
static int parse(PentaWavefront *wave)
{
    const PentaDecodeJob *job = wave->job;
    PentaContexts *contexts = &job->result->contexts;

    if (job->predecessor) {
        ff_thread_progress_await(&job->predecessor->stage, PENTA_STAGE_PARSED);
        if (!job->predecessor->parsed)
            return 0;
        *contexts = job->predecessor->contexts;
        ff_penta_contexts_inherit(contexts);
    } else {
        ff_penta_contexts_init(contexts, &wave->frame.header);
    }
    wave->parse_error = ff_penta_read_payload(&wave->frame, contexts, job->packet.payload, job->packet.payload_size,
                                              note_parsed_row, wave);
    return wave->parse_error >= 0;
}

static int ctus_above(const PentaWavefront *wave, int row)
{
    return row ? atomic_load(&wave->rows[row - 1].done) : wave->frame.ctu_cols;
}

static void reconstruct(PentaWavefront *wave, PentaRecon *recon, int row)
{
    PentaRowPosition *position = &wave->rows[row].position;

    while (position->col < wave->frame.ctu_cols && ctus_above(wave, row) >= lagged(wave, position->col, LAG)) {
        ff_penta_reconstruct_ctu(recon, &wave->frame, position, row);
        atomic_store(&wave->rows[row].done, position->col);
        if (row + 1 < wave->nb_rows && atomic_load(&wave->rows[row + 1].wanted) == position->col)
            wave->notify(wave->opaque);
    }
}

static void deblock(PentaWavefront *wave, const PentaDSP *dsp, int row)
{
    if (!row)
        ff_penta_alf_start(wave->alf, &wave->frame);
    ff_penta_deblock_row(&dsp->deblock, &wave->frame, row);
    if (row && wave->frame.header.alf)
        ff_penta_alf_save_row(wave->alf, &wave->frame, row - 1);
}

/** The luma rows that no filter will change again once so many CTU rows are finished. */
static int final_rows(const PentaWavefront *wave, int nb_finished)
{
    if (nb_finished == wave->nb_rows)
        return wave->frame.seq->format.height;
    return FFMAX(nb_finished * PENTA_CTU_SIZE - (wave->frame.header.alf ? 0 : PENTA_DEBLOCK_MARGIN), 0);
}

static void hand_on(const PentaWavefront *wave, const PentaDSP *dsp, int start, int end)
{
    AVFrame *output = wave->job->result->frame;

    if (is_reference(wave))
        ff_penta_picture_extend(wave->frame.picture, start, end);
    if (output->buf[0])
        ff_penta_export_rows(output, wave->frame.seq, wave->frame.picture, start, end, dsp->pixel.narrow);
}

void ff_penta_wavefront_run(PentaWavefront *wave, PentaStepScratch *scratch, PentaStep step)
{
    PentaResult *result = wave->job->result;

    switch (step.kind) {
    case PENTA_STEP_PARSE:
        result->parsed = parse(wave);
        ff_thread_progress_report(&result->stage, PENTA_STAGE_PARSED);
        break;
    case PENTA_STEP_RECONSTRUCT:
        reconstruct(wave, scratch->recon, step.row);
        break;
    case PENTA_STEP_DEBLOCK:
        deblock(wave, &scratch->dsp, step.row);
        break;
    default:
        ff_penta_alf_filter_row(&scratch->dsp.alf, wave->alf, scratch->alf, &wave->frame, step.row);
        hand_on(wave, &scratch->dsp, final_rows(wave, step.row), final_rows(wave, step.row + 1));
    }
}

void ff_penta_wavefront_conceal(PentaWavefront *wave, const PentaStepScratch *scratch)
{
    PentaPicture *picture = wave->frame.picture;
    const PentaPicture *model = wave->frame.refs[0];
    const ptrdiff_t nb_motions = picture->motion_stride * wave->frame.ctu_rows * (PENTA_CTU_SIZE / 8);

    if (model)
        ff_thread_progress_await(&model->progress, INT_MAX);
    for (int p = 0; p < picture->format.nb_planes; p++) {
        const PentaPlane *plane = &picture->planes[p];

        for (int y = 0; y < plane->height; y++) {
            PentaSample *row = penta_sample_at(plane, 0, y);

            for (int x = 0; x < plane->width; x++)
                row[x] = model ? *penta_sample_at(&model->planes[p], x, y) : 1 << (picture->format.depth - 1);
        }
    }
    for (ptrdiff_t i = 0; i < nb_motions; i++)
        picture->motion[i] = PENTA_NO_MOTION;
    memset(&picture->alf, 0, sizeof(picture->alf));
    hand_on(wave, &scratch->dsp, 0, picture->format.height);
    if (is_reference(wave))
        ff_thread_progress_report(&picture->progress, INT_MAX);
}

/* Each stage follows the last as closely as it can: rows stay in the cache, and other pictures get them early. */
PentaStep ff_penta_wavefront_next(const PentaWavefront *wave, int has_contexts, int ref_rows)
{
    const PentaHeader *header = &wave->frame.header;
    const int nb_rows = wave->nb_rows, nb_parsed = FFMIN(atomic_load(&wave->nb_parsed), nb_rows);
    /* The loop filter reads the top of the row below deblocked; block copy reads all of the row above unfiltered. */
    const int finish_lag = 1 + header->alf, deblock_lag = 1 + header->screen;

    if (wave->parse == PENTA_PARSE_WAITING || wave->parse == PENTA_PARSE_FAILED)
        return (PentaStep){ wave->parse == PENTA_PARSE_WAITING && has_contexts ? PENTA_STEP_PARSE : PENTA_STEP_NONE };
    if (!wave->is_deblocking && wave->nb_deblocked < nb_rows &&
        wave->nb_reconstructed >= FFMIN(wave->nb_deblocked + deblock_lag, nb_rows))
        return (PentaStep){ PENTA_STEP_DEBLOCK, wave->nb_deblocked };
    if (wave->nb_finishing < nb_rows && wave->nb_deblocked >= FFMIN(wave->nb_finishing + finish_lag, nb_rows))
        return (PentaStep){ PENTA_STEP_FINISH, wave->nb_finishing };
    for (int row = wave->nb_reconstructed; row < nb_parsed && ref_rows >= (row + 1) * PENTA_CTU_SIZE + REF_MARGIN;
         row++)
        if (ctus_above(wave, row) >= atomic_load(&wave->rows[row].wanted))
            return (PentaStep){ PENTA_STEP_RECONSTRUCT, row };
    return (PentaStep){ PENTA_STEP_NONE };
}

void ff_penta_wavefront_take(PentaWavefront *wave, PentaStep step)
{
    wave->nb_running++;
    if (step.kind == PENTA_STEP_PARSE)
        wave->parse = PENTA_PARSE_RUNNING;
    else if (step.kind == PENTA_STEP_RECONSTRUCT)
        atomic_store(&wave->rows[step.row].wanted, INT_MAX);
    else if (step.kind == PENTA_STEP_DEBLOCK)
        wave->is_deblocking = 1;
    else
        wave->nb_finishing++;
}

void ff_penta_wavefront_complete(PentaWavefront *wave, PentaStep step)
{
    PentaWavefrontRow *rows = wave->rows, *row = &rows[step.row];

    wave->nb_running--;
    if (step.kind == PENTA_STEP_PARSE) {
        wave->parse = wave->job->result->parsed ? PENTA_PARSE_SOUND : PENTA_PARSE_FAILED;
    } else if (step.kind == PENTA_STEP_RECONSTRUCT) {
        /* The end of a row needs the end of the one above. */
        if (row->position.col == wave->frame.ctu_cols)
            wave->nb_reconstructed = FFMAX(wave->nb_reconstructed, step.row + 1);
        else
            atomic_store(&row->wanted, lagged(wave, row->position.col, START_LAG));
    } else if (step.kind == PENTA_STEP_DEBLOCK) {
        wave->is_deblocking = 0;
        wave->nb_deblocked++;
    } else {
        row->is_finished = 1;
        while (wave->nb_finished < wave->nb_rows && rows[wave->nb_finished].is_finished)
            wave->nb_finished++;
    }
    if (wave->parse == PENTA_PARSE_SOUND && wave->nb_finished && is_reference(wave))
        ff_thread_progress_report(&wave->frame.picture->progress,
                                  wave->nb_finished == wave->nb_rows ? INT_MAX : final_rows(wave, wave->nb_finished));
}

int ff_penta_wavefront_is_over(const PentaWavefront *wave)
{
    return !wave->nb_running && (wave->parse == PENTA_PARSE_FAILED ||
                                 (wave->parse == PENTA_PARSE_SOUND && wave->nb_finished == wave->nb_rows));
}
