/*
 * Penta: a simulated machine with a core for every thread
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <ucontext.h>

#include "libavutil/macros.h"

#include "scripts/bench/model/machine.h"
#include "scripts/bench/model/wrap.h"

#define MAX_THREADS 256
#define STACK_BYTES (8 << 20)

/** From a signal, or the release of a lock, until the thread that slept on it runs. */
#define WAKE_SECONDS 50e-6

typedef struct Thread {
    ucontext_t context;
    void *(*run)(void *opaque);
    void *opaque;
    double clock;
    const void *sleeps_on; ///< a mutex, a condition or another thread; NULL if it can run
    int has_ended;
} Thread;

static Thread threads[MAX_THREADS];
static Thread *current = threads;
static int nb_threads = 1;

/** The real CPU time up to which the simulated threads have been charged. */
static double charged;

WRAP(pthread_create);
WRAP(pthread_join);
WRAP(pthread_mutex_lock);
WRAP(pthread_mutex_unlock);
WRAP(pthread_cond_wait);
WRAP(pthread_cond_signal);
WRAP(pthread_cond_broadcast);

static double cpu_seconds(void)
{
    struct timespec time;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double machine_now(void)
{
    const double now = cpu_seconds();

    current->clock += now - charged;
    charged = now;
    return current->clock;
}

void machine_spend(double seconds)
{
    current->clock += seconds;
}

/** The thread with the earliest clock among those that sleep on an object, or with NULL among those that can run. */
static Thread *earliest(const void *object)
{
    Thread *best = NULL;

    for (Thread *thread = threads; thread < threads + nb_threads; thread++) {
        if (!thread->has_ended && thread->sleeps_on == object && (!best || thread->clock < best->clock))
            best = thread;
    }
    return best;
}

void machine_await_turn(void)
{
    Thread *self = current;

    machine_now();
    current = earliest(NULL);
    if (!current) {
        fputs("error: every simulated thread sleeps\n", stderr);
        abort();
    }
    if (current != self)
        swapcontext(&self->context, &current->context);
    charged = cpu_seconds();
}

static void sleep_on(const void *object)
{
    current->sleeps_on = object;
    machine_await_turn();
}

/** @return whether a thread was sleeping on the object */
static int wake_one(const void *object)
{
    Thread *thread = earliest(object);

    if (!thread)
        return 0;
    thread->sleeps_on = NULL;
    thread->clock = FFMAX(thread->clock, current->clock) + WAKE_SECONDS;
    return 1;
}

static void run_thread(void)
{
    charged = cpu_seconds();
    current->run(current->opaque);
    machine_await_turn();
    wake_one(current);
    current->has_ended = 1;
    machine_await_turn();
}

int WRAPPED(pthread_create)(pthread_t *handle, const pthread_attr_t *attributes, void *(*run)(void *), void *opaque)
{
    if (nb_threads == MAX_THREADS)
        return EAGAIN;

    Thread *thread = &threads[nb_threads];
    *thread = (Thread){ .run = run, .opaque = opaque, .clock = machine_now() + WAKE_SECONDS };
    getcontext(&thread->context);
    thread->context.uc_stack = (stack_t){ .ss_sp = malloc(STACK_BYTES), .ss_size = STACK_BYTES };
    if (!thread->context.uc_stack.ss_sp)
        return EAGAIN;
    makecontext(&thread->context, run_thread, 0);
    *handle = (pthread_t)nb_threads++;
    return 0;
}

int WRAPPED(pthread_join)(pthread_t handle, void **result)
{
    Thread *thread = &threads[handle];

    machine_await_turn();
    if (!thread->has_ended)
        sleep_on(thread);
    free(thread->context.uc_stack.ss_sp);
    return 0;
}

/* The real mutex only notes whether it is held: no call on it blocks. */
int WRAPPED(pthread_mutex_lock)(pthread_mutex_t *mutex)
{
    machine_await_turn();
    while (pthread_mutex_trylock(mutex))
        sleep_on(mutex);
    return 0;
}

int WRAPPED(pthread_mutex_unlock)(pthread_mutex_t *mutex)
{
    machine_await_turn();
    wake_one(mutex);
    return REAL(pthread_mutex_unlock)(mutex);
}

int WRAPPED(pthread_cond_wait)(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    WRAPPED(pthread_mutex_unlock)(mutex);
    sleep_on(condition);
    return WRAPPED(pthread_mutex_lock)(mutex);
}

int WRAPPED(pthread_cond_signal)(pthread_cond_t *condition)
{
    machine_await_turn();
    wake_one(condition);
    return 0;
}

int WRAPPED(pthread_cond_broadcast)(pthread_cond_t *condition)
{
    machine_await_turn();
    while (wake_one(condition))
        ;
    return 0;
}
