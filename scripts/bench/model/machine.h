/*
 * Penta: a simulated machine with a core for every thread
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef SCRIPTS_BENCH_MODEL_MACHINE_H
#define SCRIPTS_BENCH_MODEL_MACHINE_H

/*
 * The linker sends the program's pthread calls here. Threads become coroutines, each with a clock that advances by the
 * CPU time that it uses. At every such call the thread that is furthest behind goes on, so locks are taken and signals
 * seen in the order of simulated time. Cores are equal, and do not compete for cache or memory bandwidth.
 */

/** The calling thread's clock, in seconds. Only differences have a meaning. */
double machine_now(void);

/** Return once this thread is awake and no other has anything to do before it. */
void machine_await_turn(void);

/** Advance the calling thread's clock, as if it had worked for this long. */
void machine_spend(double seconds);

#endif /* SCRIPTS_BENCH_MODEL_MACHINE_H */
