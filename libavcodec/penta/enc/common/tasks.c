/*
 * Penta: the encoder's worker threads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/error.h"
#include "libavutil/mem.h"
#include "libavutil/thread.h"

#include "libavcodec/penta/enc/common/tasks.h"

typedef struct Worker {
    PentaTasks *tasks;
#if HAVE_THREADS
    pthread_t thread;
#endif
} Worker;

typedef struct Loop {
    void (*run)(void *opaque, int index);
    void *opaque;
    int count, nb_started, nb_ended;
} Loop;

struct PentaTasks {
    Worker *workers;
    int nb_workers;

    AVMutex lock; ///< guards all that follows
    AVCond wake;
    PentaTask *queue; ///< sorted by rank
    Loop loop;
    int (*done)(void *opaque); ///< what the owner waits for, if it does
    void *done_opaque;
    int closing;
};

/** With the lock held, run the most urgent piece of work, or sleep until there may be one. */
static void work_or_sleep(PentaTasks *tasks, int thread)
{
    Loop *loop = &tasks->loop;

    if (loop->nb_started < loop->count) {
        const int index = loop->nb_started++;

        ff_mutex_unlock(&tasks->lock);
        loop->run(loop->opaque, index);
        ff_mutex_lock(&tasks->lock);
        loop->nb_ended++;
    } else if (tasks->queue) {
        PentaTask *task = tasks->queue;

        tasks->queue = task->next;
        ff_mutex_unlock(&tasks->lock);
        task->run(task, thread);
        ff_mutex_lock(&tasks->lock);
    } else {
        ff_cond_wait(&tasks->wake, &tasks->lock);
        return;
    }
    if (thread && tasks->done && tasks->done(tasks->done_opaque)) {
        tasks->done = NULL;
        ff_cond_broadcast(&tasks->wake);
    }
}

/** With the lock held. */
static void work_until(PentaTasks *tasks, int (*done)(void *opaque), void *opaque)
{
    while (!done(opaque)) {
        tasks->done = done;
        tasks->done_opaque = opaque;
        work_or_sleep(tasks, 0);
    }
    tasks->done = NULL;
    /* The owner may have been woken for a task that it now leaves behind. */
    if (tasks->queue)
        ff_cond_signal(&tasks->wake);
}

#if HAVE_THREADS
static void *work(void *opaque)
{
    const Worker *worker = opaque;
    PentaTasks *tasks = worker->tasks;
    const int thread = (int)(worker - tasks->workers) + 1;

    ff_thread_setname("penta:enc");
    ff_mutex_lock(&tasks->lock);
    while (!tasks->closing)
        work_or_sleep(tasks, thread);
    ff_mutex_unlock(&tasks->lock);
    return NULL;
}
#endif

static int start_workers(PentaTasks *tasks, int count)
{
#if HAVE_THREADS
    if (count && !(tasks->workers = av_calloc(count, sizeof(*tasks->workers))))
        return AVERROR(ENOMEM);
    for (; tasks->nb_workers < count; tasks->nb_workers++) {
        Worker *worker = &tasks->workers[tasks->nb_workers];

        worker->tasks = tasks;
        /* The system's EAGAIN would read as a request for more input. */
        if (pthread_create(&worker->thread, NULL, work, worker))
            return AVERROR(ENOMEM);
    }
#endif
    return 0;
}

int ff_penta_tasks_alloc(PentaTasks **out, int nb_threads)
{
    PentaTasks *tasks = av_mallocz(sizeof(*tasks));

    *out = NULL;
    if (!tasks || ff_mutex_init(&tasks->lock, NULL)) {
        av_free(tasks);
        return AVERROR(ENOMEM);
    }
    if (ff_cond_init(&tasks->wake, NULL)) {
        ff_mutex_destroy(&tasks->lock);
        av_free(tasks);
        return AVERROR(ENOMEM);
    }

    const int ret = start_workers(tasks, nb_threads - 1);
    if (ret < 0)
        ff_penta_tasks_free(&tasks);
    *out = tasks;
    return ret;
}

void ff_penta_tasks_free(PentaTasks **handle)
{
    PentaTasks *tasks = *handle;
    if (!tasks)
        return;

    ff_mutex_lock(&tasks->lock);
    tasks->closing = 1;
    ff_cond_broadcast(&tasks->wake);
    ff_mutex_unlock(&tasks->lock);
#if HAVE_THREADS
    for (int i = 0; i < tasks->nb_workers; i++)
        pthread_join(tasks->workers[i].thread, NULL);
#endif
    ff_cond_destroy(&tasks->wake);
    ff_mutex_destroy(&tasks->lock);
    av_free(tasks->workers);
    av_freep(handle);
}

void ff_penta_tasks_submit(PentaTasks *tasks, PentaTask *task)
{
    ff_mutex_lock(&tasks->lock);
    PentaTask **link = &tasks->queue;
    while (*link && (*link)->rank <= task->rank)
        link = &(*link)->next;
    task->next = *link;
    *link = task;
    ff_cond_signal(&tasks->wake);
    ff_mutex_unlock(&tasks->lock);
}

void ff_penta_tasks_wait(PentaTasks *tasks, int (*done)(void *opaque), void *opaque)
{
    ff_mutex_lock(&tasks->lock);
    work_until(tasks, done, opaque);
    ff_mutex_unlock(&tasks->lock);
}

static int loop_ended(void *opaque)
{
    const Loop *loop = opaque;

    return loop->nb_ended >= loop->count;
}

void ff_penta_tasks_for(PentaTasks *tasks, int count, void (*run)(void *opaque, int index), void *opaque)
{
    ff_mutex_lock(&tasks->lock);
    tasks->loop = (Loop){ .run = run, .opaque = opaque, .count = count };
    for (int i = 1; i < count && i <= tasks->nb_workers; i++)
        ff_cond_signal(&tasks->wake);
    work_until(tasks, loop_ended, &tasks->loop);
    ff_mutex_unlock(&tasks->lock);
}
