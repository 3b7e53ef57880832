/*
 * Penta: the encoder's worker threads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_TASKS_H
#define AVCODEC_PENTA_ENC_COMMON_TASKS_H

#include <stdint.h>

/**
 * A pool of threads. The thread that makes it, its owner, counts as thread 0 and runs tasks whenever it would otherwise
 * wait, so a pool of one starts no thread. Only the owner may wait, loop or free, and never from within a task.
 */
typedef struct PentaTasks PentaTasks;

/** A piece of work that never blocks. Its memory is the submitter's, and the pool forgets it as run() is called. */
typedef struct PentaTask {
    void (*run)(struct PentaTask *task, int thread);
    int64_t rank; ///< the lowest runs first; equals run in the order of submission
    struct PentaTask *next;
} PentaTask;

/** @return 0, or an error if memory or threads ran out */
int ff_penta_tasks_alloc(PentaTasks **tasks, int nb_threads);

/** Let the running tasks end, and drop the others. */
void ff_penta_tasks_free(PentaTasks **tasks);

/** Queue a task that is not already queued. Any thread may call this. */
void ff_penta_tasks_submit(PentaTasks *tasks, PentaTask *task);

/**
 * Run tasks until done() is true. It is asked at once and after the end of each task, with the pool locked, so it
 * should do no more than read an atomic.
 */
void ff_penta_tasks_wait(PentaTasks *tasks, int (*done)(void *opaque), void *opaque);

/** Call run() for each index below count, in parallel and ahead of every queued task, and wait for them all. */
void ff_penta_tasks_for(PentaTasks *tasks, int count, void (*run)(void *opaque, int index), void *opaque);

#endif /* AVCODEC_PENTA_ENC_COMMON_TASKS_H */
