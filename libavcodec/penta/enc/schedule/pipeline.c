/*
 * Penta: scheduling the stages of many pictures: frame threads and wavefronts (WPP)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdatomic.h>

#include "libavutil/mem.h"
#include "libavutil/thread.h"

#include "libavcodec/penta/enc/schedule/pipeline.h"

/**
 * The window of pictures in flight. One picture's wavefront feeds only a few threads, so many threads need the
 * top of the next pyramid to run beside the leaves of this one.
 */
#define WINDOW_PER_THREAD 4
#define MAX_WINDOW        (3 * PENTA_MAX_PYRAMID)

/** A row's search stays this many CTUs behind that of the row above. */
#define WAVEFRONT_LAG 2

/* A rank holds, from the top: the picture's layer, its place in coding order, and the task's place in the picture. */
#define RANK_LAYER_SHIFT  56
#define RANK_NUMBER_SHIFT 10

enum Stage {
    STAGE_START,
    STAGE_SEARCH,
    STAGE_DEBLOCK,
    STAGE_MEASURE,
    STAGE_DECIDE,
    STAGE_FILTER,
    STAGE_SNAP,
    STAGE_WRITE,
};

/** The pictures that have used one context slot since a keyframe: a RefStruct object. They write in turn. */
typedef struct Chain {
    PentaContexts contexts;
    int64_t nb_submitted, nb_written;
    int64_t nb_started; ///< up to the first that has not
} Chain;

/** What a picture finds that earlier ones have left. */
typedef struct Legacy {
    PentaReference *slots[PENTA_NB_SLOTS];
    Chain *chains[PENTA_NB_CONTEXT_SLOTS];
} Legacy;

typedef struct Entry Entry;

typedef struct Step {
    PentaTask task;
    Entry *entry;
    enum Stage stage;
    int row;
    int is_busy; ///< queued or running
} Step;

/** A CTU row is in one stage at a time. */
typedef struct Row {
    Step step;
    int nb_searched;
} Row;

enum State {
    STATE_WAITING, ///< for its references and a turn; it holds no workspace
    STATE_CODING,
    STATE_FINISHED, ///< as a reference; it waits for its turn to write
    STATE_WRITING,
};

struct Entry {
    PentaEncJob job;
    PentaPipeline *pipeline;
    int64_t rank;
    Chain *chain;
    int64_t turn; ///< in the chain
    int is_early; ///< it has started, and one before it in the chain has not

    /* For rewinding: the state before it was submitted, and its chain's before it was written. */
    Legacy found;
    PentaContexts found_contexts;

    enum State state;
    Step step; ///< for the stages that span the picture
    Row *rows;
    int nb_deblocked, nb_measured, nb_filtered;
    atomic_int is_written;
};

struct PentaPipeline {
    const PentaEncJobSettings *settings;
    PentaTasks *tasks;
    int ctu_cols, ctu_rows;
    int nb_threads;
    PentaScratch *scratch; ///< for each thread

    int can_rewind;
    Legacy legacy; ///< of the last picture to be submitted

    /** Guards the counts of chains and entries, and all that follows. Only the owner changes head and tail. */
    AVMutex lock;
    Entry *entries; ///< a ring
    int window;
    int64_t head, tail;
    int nb_free_workspaces, nb_early;
    atomic_int error;
    atomic_int nb_busy;      ///< steps
    atomic_int is_rewinding; ///< steps end without running
};

static Entry *entry_at(const PentaPipeline *pipeline, int64_t number)
{
    return &pipeline->entries[number % pipeline->window];
}

/** Within a picture the search goes by diagonals, which is its critical path, and the short stages go before it. */
static void queue(Step *step, enum Stage stage)
{
    const Entry *entry = step->entry;

    step->stage = stage;
    step->is_busy = 1;
    atomic_fetch_add(&entry->pipeline->nb_busy, 1);
    step->task.rank = entry->rank;
    if (stage == STAGE_SEARCH)
        step->task.rank += 1 + entry->rows[step->row].nb_searched + WAVEFRONT_LAG * step->row;
    ff_penta_tasks_submit(entry->pipeline->tasks, &step->task);
}

/*
 * A picture that starts in its chain's order never waits for one that holds no workspace. References may start early,
 * as others wait for them, but in fewer than half the workspaces. So the limit on workspaces cannot deadlock.
 */
static int can_start(const Entry *entry)
{
    const PentaPipeline *pipeline = entry->pipeline;

    if (entry->state != STATE_WAITING)
        return 0;
    if (entry->chain->nb_started != entry->turn &&
        (entry->job.plan->header.slot < 0 || pipeline->nb_early == pipeline->nb_threads / 2))
        return 0;
    for (int i = 0; i < PENTA_MAX_REFS && entry->job.refs[i]; i++) {
        if (!entry->job.refs[i]->is_finished)
            return 0;
    }
    return 1;
}

static Entry *most_urgent_start(const PentaPipeline *pipeline)
{
    Entry *best = NULL;

    for (int64_t number = pipeline->head; number < pipeline->tail; number++) {
        Entry *entry = entry_at(pipeline, number);

        if (can_start(entry) && (!best || entry->rank < best->rank))
            best = entry;
    }
    return best;
}

static void count_start(PentaPipeline *pipeline, Entry *started)
{
    started->is_early = 1;
    pipeline->nb_early++;
    for (int64_t number = pipeline->head; number < pipeline->tail; number++) {
        Entry *entry = entry_at(pipeline, number);

        if (entry->is_early && entry->chain->nb_started == entry->turn) {
            entry->chain->nb_started++;
            entry->is_early = 0;
            pipeline->nb_early--;
        }
    }
}

/** Queue the stages that wait for other pictures. */
static void advance_pictures(PentaPipeline *pipeline)
{
    for (int64_t number = pipeline->head; number < pipeline->tail; number++) {
        Entry *entry = entry_at(pipeline, number);

        if (entry->state == STATE_FINISHED && entry->chain->nb_written == entry->turn) {
            entry->state = STATE_WRITING;
            queue(&entry->step, STAGE_WRITE);
        }
    }
    for (Entry *entry; pipeline->nb_free_workspaces && (entry = most_urgent_start(pipeline));) {
        pipeline->nb_free_workspaces--;
        count_start(pipeline, entry);
        entry->state = STATE_CODING;
        queue(&entry->step, STAGE_START);
    }
}

static void try_search(Entry *entry, int y)
{
    const PentaPipeline *pipeline = entry->pipeline;
    if (y >= pipeline->ctu_rows)
        return;

    Row *row = &entry->rows[y];
    if (!row->step.is_busy && row->nb_searched < pipeline->ctu_cols &&
        (!y || row[-1].nb_searched >= FFMIN(row->nb_searched + WAVEFRONT_LAG, pipeline->ctu_cols)))
        queue(&row->step, STAGE_SEARCH);
}

static void try_deblock(Entry *entry)
{
    const PentaPipeline *pipeline = entry->pipeline;
    const int y = entry->nb_deblocked;

    if (y < pipeline->ctu_rows && !entry->rows[y].step.is_busy &&
        entry->rows[FFMIN(y + 1, pipeline->ctu_rows - 1)].nb_searched == pipeline->ctu_cols)
        queue(&entry->rows[y].step, STAGE_DEBLOCK);
}

static void finish(Entry *entry)
{
    entry->job.self->is_finished = 1;
    entry->state = STATE_FINISHED;
    advance_pictures(entry->pipeline);
}

static void end_filtering(Entry *entry)
{
    if (entry->pipeline->settings->config->is_alpha)
        queue(&entry->step, STAGE_SNAP);
    else
        finish(entry);
}

/** Queue what was waiting for a step that has ended. */
static void advance(Entry *entry, enum Stage ended, int y)
{
    PentaPipeline *pipeline = entry->pipeline;

    switch (ended) {
    case STAGE_START:
        if (entry->job.is_opaque)
            finish(entry);
        else
            try_search(entry, 0);
        break;
    case STAGE_SEARCH:
        entry->rows[y].nb_searched++;
        try_search(entry, y);
        try_search(entry, y + 1);
        try_deblock(entry);
        break;
    case STAGE_DEBLOCK:
        entry->nb_deblocked++;
        try_deblock(entry);
        if (y > 0)
            queue(&entry->rows[y - 1].step, STAGE_MEASURE);
        if (y == pipeline->ctu_rows - 1)
            queue(&entry->rows[y].step, STAGE_MEASURE);
        break;
    case STAGE_MEASURE:
        if (++entry->nb_measured == pipeline->ctu_rows)
            queue(&entry->step, STAGE_DECIDE);
        break;
    case STAGE_DECIDE:
        for (int i = 0; i < pipeline->ctu_rows; i++)
            queue(&entry->rows[i].step, STAGE_FILTER);
        break;
    case STAGE_FILTER:
        if (++entry->nb_filtered == pipeline->ctu_rows)
            end_filtering(entry);
        break;
    case STAGE_SNAP:
        finish(entry);
        break;
    case STAGE_WRITE:
        entry->chain->nb_written++;
        pipeline->nb_free_workspaces++;
        advance_pictures(pipeline);
        atomic_store(&entry->is_written, 1);
        break;
    }
}

static int run_stage(const Step *step, PentaScratch *scratch)
{
    Entry *entry = step->entry;
    PentaEncJob *job = &entry->job;

    switch (step->stage) {
    case STAGE_START:
        return ff_penta_enc_job_start(job);
    case STAGE_SEARCH:
        return ff_penta_enc_job_search(job, scratch, entry->rows[step->row].nb_searched, step->row);
    case STAGE_DEBLOCK:
        ff_penta_enc_job_deblock(job, step->row);
        return 0;
    case STAGE_MEASURE:
        return ff_penta_enc_job_measure(job, scratch, step->row);
    case STAGE_DECIDE:
        ff_penta_enc_job_decide(job);
        return 0;
    case STAGE_FILTER:
        return ff_penta_enc_job_filter(job, scratch, step->row);
    case STAGE_SNAP:
        return ff_penta_enc_job_snap(job);
    case STAGE_WRITE:
        if (entry->pipeline->can_rewind)
            entry->found_contexts = entry->chain->contexts;
        return ff_penta_enc_job_write(job, &entry->chain->contexts, entry->turn > 0);
    }
    return AVERROR_BUG;
}

static void run_step(PentaTask *task, int thread)
{
    Step *step = (Step *)task;
    PentaPipeline *pipeline = step->entry->pipeline;

    if (!atomic_load(&pipeline->error) && !atomic_load(&pipeline->is_rewinding)) {
        const int ret = run_stage(step, &pipeline->scratch[thread]);

        if (ret < 0) {
            atomic_store(&pipeline->error, ret);
        } else {
            ff_mutex_lock(&pipeline->lock);
            step->is_busy = 0;
            advance(step->entry, step->stage, step->row);
            ff_mutex_unlock(&pipeline->lock);
        }
    }
    atomic_fetch_sub(&pipeline->nb_busy, 1);
}

/** The spare one covers a picture that waits for its turn to write. */
static int count_workspaces(const PentaPipeline *pipeline)
{
    return pipeline->nb_threads + 1;
}

PentaPipeline *ff_penta_pipeline_alloc(const PentaEncJobSettings *settings, PentaTasks *tasks, int nb_threads)
{
    const PentaConfig *config = settings->config;
    PentaPipeline *pipeline = av_mallocz(sizeof(*pipeline));

    if (!pipeline || ff_mutex_init(&pipeline->lock, NULL)) {
        av_free(pipeline);
        return NULL;
    }
    pipeline->settings = settings;
    pipeline->tasks = tasks;
    pipeline->ctu_cols = penta_ctu_count(config->seq.format.width);
    pipeline->ctu_rows = penta_ctu_count(config->seq.format.height);
    pipeline->nb_threads = nb_threads;
    pipeline->window = nb_threads == 1 || config->zero_latency ? 1 : FFMIN(WINDOW_PER_THREAD * nb_threads, MAX_WINDOW);
    pipeline->nb_free_workspaces = count_workspaces(pipeline);
    atomic_init(&pipeline->error, 0);
    atomic_init(&pipeline->nb_busy, 0);
    atomic_init(&pipeline->is_rewinding, 0);

    pipeline->scratch = av_calloc(nb_threads, sizeof(*pipeline->scratch));
    pipeline->entries = av_calloc(pipeline->window, sizeof(*pipeline->entries));
    int failed = !pipeline->scratch || !pipeline->entries;
    for (int i = 0; !failed && i < pipeline->window; i++) {
        Entry *entry = &pipeline->entries[i];

        entry->pipeline = pipeline;
        entry->rows = av_calloc(pipeline->ctu_rows, sizeof(*entry->rows));
        failed = !entry->rows;
    }
    if (failed)
        ff_penta_pipeline_free(&pipeline);
    return pipeline;
}

void ff_penta_pipeline_allow_rewind(PentaPipeline *pipeline)
{
    pipeline->can_rewind = 1;
}

static void replace_legacy(Legacy *dst, const Legacy *src)
{
    for (int i = 0; i < PENTA_NB_SLOTS; i++)
        ff_refstruct_replace(&dst->slots[i], src->slots[i]);
    for (int i = 0; i < PENTA_NB_CONTEXT_SLOTS; i++)
        ff_refstruct_replace(&dst->chains[i], src->chains[i]);
}

static void empty_legacy(Legacy *legacy)
{
    replace_legacy(legacy, &(Legacy){ 0 });
}

static void clear_entry(Entry *entry)
{
    ff_penta_enc_job_clear(&entry->job);
    ff_refstruct_unref(&entry->chain);
    empty_legacy(&entry->found);
}

void ff_penta_pipeline_free(PentaPipeline **handle)
{
    PentaPipeline *pipeline = *handle;
    if (!pipeline)
        return;

    for (int i = 0; pipeline->entries && i < pipeline->window; i++) {
        clear_entry(&pipeline->entries[i]);
        ff_penta_enc_job_uninit(&pipeline->entries[i].job);
        av_free(pipeline->entries[i].rows);
    }
    for (int i = 0; pipeline->scratch && i < pipeline->nb_threads; i++)
        ff_penta_scratch_uninit(&pipeline->scratch[i]);
    empty_legacy(&pipeline->legacy);
    ff_mutex_destroy(&pipeline->lock);
    av_free(pipeline->entries);
    av_free(pipeline->scratch);
    av_freep(handle);
}

int ff_penta_pipeline_is_empty(const PentaPipeline *pipeline)
{
    return pipeline->head == pipeline->tail;
}

int ff_penta_pipeline_is_full(const PentaPipeline *pipeline)
{
    return pipeline->tail - pipeline->head == pipeline->window;
}

int64_t ff_penta_pipeline_oldest_dts(const PentaPipeline *pipeline)
{
    return entry_at(pipeline, pipeline->head)->job.dts;
}

/** The chain of a keyframe, or of an opaque picture, is its own: it inherits nothing, and leaves nothing to inherit. */
static int join_chain(Entry *entry, const PentaHeader *header)
{
    Chain **shared = header->type == PENTA_PICTURE_I || entry->job.is_opaque
                         ? NULL
                         : &entry->pipeline->legacy.chains[header->context_slot];

    entry->chain = shared && *shared ? ff_refstruct_ref(*shared) : ff_refstruct_allocz(sizeof(Chain));
    if (!entry->chain)
        return AVERROR(ENOMEM);
    if (shared)
        ff_refstruct_replace(shared, entry->chain);
    entry->turn = entry->chain->nb_submitted++;
    return 0;
}

static void reset_progress(Entry *entry)
{
    const Step idle = { .task.run = run_step, .entry = entry };

    entry->state = STATE_WAITING;
    entry->is_early = 0;
    entry->step = idle;
    for (int y = 0; y < entry->pipeline->ctu_rows; y++) {
        entry->rows[y] = (Row){ idle };
        entry->rows[y].step.row = y;
    }
    entry->nb_deblocked = entry->nb_measured = entry->nb_filtered = 0;
    atomic_store(&entry->is_written, 0);
}

int ff_penta_pipeline_submit(PentaPipeline *pipeline, PentaPlan *plan, float qp, int64_t dts)
{
    const PentaHeader *header = &plan->header;
    Entry *entry = entry_at(pipeline, pipeline->tail);
    int ret;

    if (pipeline->can_rewind)
        replace_legacy(&entry->found, &pipeline->legacy);
    if (header->type == PENTA_PICTURE_I)
        empty_legacy(&pipeline->legacy);
    if ((ret = ff_penta_enc_job_prepare(&entry->job, pipeline->settings, plan, pipeline->legacy.slots)) < 0 ||
        (ret = join_chain(entry, header)) < 0) {
        ff_penta_enc_job_clear(&entry->job);
        return ret;
    }
    if (header->slot >= 0)
        ff_refstruct_replace(&pipeline->legacy.slots[header->slot], entry->job.self);
    entry->job.qp = qp;
    entry->job.dts = dts;

    /* The lower its layer, the more work waits for a picture. Those that nothing refers to fill the gaps. */
    const int64_t layer = header->slot >= 0 ? plan->layer : PENTA_MAX_LAYER + 1;
    entry->rank = (layer << RANK_LAYER_SHIFT) + (pipeline->tail << RANK_NUMBER_SHIFT);
    reset_progress(entry);

    ff_mutex_lock(&pipeline->lock);
    pipeline->tail++;
    advance_pictures(pipeline);
    ff_mutex_unlock(&pipeline->lock);
    return 0;
}

static int is_settled(void *opaque)
{
    Entry *entry = opaque;

    return atomic_load(&entry->is_written) || atomic_load(&entry->pipeline->error);
}

int ff_penta_pipeline_peek(PentaPipeline *pipeline, const PentaEncJob **job, int wait)
{
    Entry *entry = entry_at(pipeline, pipeline->head);

    if (wait)
        ff_penta_tasks_wait(pipeline->tasks, is_settled, entry);
    else if (!is_settled(entry))
        return AVERROR(EAGAIN);
    *job = &entry->job;
    return atomic_load(&pipeline->error);
}

void ff_penta_pipeline_pop(PentaPipeline *pipeline)
{
    Entry *entry = entry_at(pipeline, pipeline->head);

    ff_mutex_lock(&pipeline->lock);
    pipeline->head++;
    ff_mutex_unlock(&pipeline->lock);
    clear_entry(entry);
}

static int is_idle(void *opaque)
{
    PentaPipeline *pipeline = opaque;

    return !atomic_load(&pipeline->nb_busy);
}

void ff_penta_pipeline_rewind(PentaPipeline *pipeline)
{
    atomic_store(&pipeline->is_rewinding, 1);
    ff_penta_tasks_wait(pipeline->tasks, is_idle, pipeline);
    atomic_store(&pipeline->is_rewinding, 0);

    replace_legacy(&pipeline->legacy, &entry_at(pipeline, pipeline->head)->found);
    while (pipeline->tail > pipeline->head) {
        Entry *entry = entry_at(pipeline, --pipeline->tail);
        Chain *chain = entry->chain;

        if (atomic_load(&entry->is_written))
            chain->contexts = entry->found_contexts;
        chain->nb_submitted = chain->nb_started = chain->nb_written = entry->turn;
        clear_entry(entry);
    }
    pipeline->nb_free_workspaces = count_workspaces(pipeline);
    pipeline->nb_early = 0;
}
