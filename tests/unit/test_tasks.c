/*
 * Penta: tests of the encoder's worker threads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <pthread.h>
#include <stdatomic.h>

#include "libavutil/macros.h"
#include "libavutil/time.h"

#include "libavcodec/penta/enc/common/tasks.h"
#include "tests/support/suite.h"

#define NB_CHAINS   24
#define MAX_THREADS 16
#define PAUSE_US    50

static const int thread_counts[] = { 1, 2, 3, MAX_THREADS };

typedef struct Bench Bench;

/** A task that submits itself again until it has run a number of times. */
typedef struct Chain {
    PentaTask task;
    Bench *bench;
    int nb_left;
} Chain;

struct Bench {
    PentaTasks *tasks;
    int nb_threads;
    pthread_t owner;
    Chain chains[NB_CHAINS];
    int order[NB_CHAINS]; ///< the chains as they ended
    atomic_int nb_ended, nb_steps, nb_busy, nb_faults;
    atomic_int in_use[MAX_THREADS];
    atomic_int visits[100];
};

static void open_bench(Bench *bench, int nb_threads)
{
    *bench = (Bench){ .nb_threads = nb_threads, .owner = pthread_self() };
    ck_assert_int_eq(ff_penta_tasks_alloc(&bench->tasks, nb_threads), 0);
}

static void occupy(Bench *bench)
{
    bench->nb_faults += ++bench->nb_busy > bench->nb_threads;
    av_usleep(PAUSE_US);
    bench->nb_busy--;
}

static void step(PentaTask *task, int thread)
{
    Chain *chain = (Chain *)task;
    Bench *bench = chain->bench;

    bench->nb_faults += thread >= bench->nb_threads || !thread != !!pthread_equal(pthread_self(), bench->owner);
    bench->nb_faults += bench->in_use[thread]++;
    occupy(bench);
    bench->in_use[thread]--;
    bench->nb_steps++;
    if (--chain->nb_left)
        ff_penta_tasks_submit(bench->tasks, task);
    else
        bench->order[bench->nb_ended++] = (int)(chain - bench->chains);
}

static void start_chains(Bench *bench, int length)
{
    for (int i = 0; i < NB_CHAINS; i++) {
        bench->chains[i] = (Chain){ { .run = step, .rank = -(i % 2) }, bench, length };
        ff_penta_tasks_submit(bench->tasks, &bench->chains[i].task);
    }
}

static int chains_ended(void *opaque)
{
    Bench *bench = opaque;

    return bench->nb_ended == NB_CHAINS;
}

static void visit(void *opaque, int index)
{
    Bench *bench = opaque;

    occupy(bench);
    bench->visits[index]++;
}

START_TEST(tasks_run_by_rank_then_in_order)
{
    Bench bench;

    open_bench(&bench, 1);
    start_chains(&bench, 1);
    ff_penta_tasks_wait(bench.tasks, chains_ended, &bench);
    for (int i = 0; i < NB_CHAINS / 2; i++) {
        ck_assert_int_eq(bench.order[i], 2 * i + 1);
        ck_assert_int_eq(bench.order[NB_CHAINS / 2 + i], 2 * i);
    }
    ff_penta_tasks_free(&bench.tasks);
}
END_TEST

START_TEST(a_loop_goes_before_queued_tasks)
{
    Bench bench;

    open_bench(&bench, 1);
    start_chains(&bench, 1);
    ff_penta_tasks_for(bench.tasks, 1, visit, &bench);
    ck_assert_int_eq(bench.visits[0], 1);
    ck_assert_int_eq(bench.nb_steps, 0);
    ff_penta_tasks_free(&bench.tasks);
}
END_TEST

START_TEST(loops_and_tasks_share_the_threads)
{
    const int length = 10, counts[] = { 0, 1, 2, 17, 100 };
    Bench bench;

    open_bench(&bench, thread_counts[_i]);
    start_chains(&bench, length);
    for (int n = 0; n < FF_ARRAY_ELEMS(counts); n++) {
        ff_penta_tasks_for(bench.tasks, counts[n], visit, &bench);
        for (int i = 0; i < FF_ARRAY_ELEMS(bench.visits); i++)
            ck_assert_int_eq(atomic_exchange(&bench.visits[i], 0), i < counts[n]);
    }
    ff_penta_tasks_wait(bench.tasks, chains_ended, &bench);
    ck_assert_int_eq(bench.nb_steps, NB_CHAINS * length);
    ck_assert_int_eq(bench.nb_faults, 0);
    ff_penta_tasks_free(&bench.tasks);
}
END_TEST

static void meet(void *opaque, int index)
{
    Bench *bench = opaque;

    bench->nb_busy++;
    while (bench->nb_busy < bench->nb_threads)
        av_usleep(PAUSE_US);
}

/* Each call waits for all the others, so a pool that left a thread idle would time out. */
START_TEST(a_loop_uses_every_thread)
{
    Bench bench;

    open_bench(&bench, thread_counts[_i]);
    ff_penta_tasks_for(bench.tasks, bench.nb_threads, meet, &bench);
    ck_assert_int_eq(bench.nb_busy, bench.nb_threads);
    ff_penta_tasks_free(&bench.tasks);
}
END_TEST

START_TEST(closing_drops_what_has_not_started)
{
    Bench bench;

    open_bench(&bench, thread_counts[_i]);
    start_chains(&bench, 1 << 30);

    PentaTasks *tasks = bench.tasks;
    ff_penta_tasks_free(&tasks);
    ck_assert_ptr_null(tasks);
    ck_assert_int_eq(bench.nb_busy, 0);
    ck_assert_int_eq(bench.nb_ended, 0);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("tasks");
    TCase *pool = tcase_create("pool");

    tcase_set_timeout(pool, 60);
    tcase_add_test(pool, tasks_run_by_rank_then_in_order);
    tcase_add_test(pool, a_loop_goes_before_queued_tasks);
    tcase_add_loop_test(pool, loops_and_tasks_share_the_threads, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(pool, a_loop_uses_every_thread, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(pool, closing_drops_what_has_not_started, 0, FF_ARRAY_ELEMS(thread_counts));
    suite_add_tcase(suite, pool);
    return suite;
}
