/*
 * Penta: replacing functions when the schedule model is linked
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef SCRIPTS_BENCH_MODEL_WRAP_H
#define SCRIPTS_BENCH_MODEL_WRAP_H

#define WRAPPED(name) __wrap_##name
#define REAL(name)    __real_##name

/** Other files' calls to the function go to WRAPPED(name). model.mak finds these lines and tells the linker. */
#define WRAP(name) __typeof__(name) WRAPPED(name), REAL(name)

#endif /* SCRIPTS_BENCH_MODEL_WRAP_H */
