/*
 * Penta: the part of FFmpeg's checkasm that our tests use
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_CHECKASM_STANDALONE_CHECKASM_H
#define TESTS_CHECKASM_STANDALONE_CHECKASM_H

#include <stdint.h>

/*
 * FFmpeg 7.1 has no CPU flag for WebAssembly, so its checkasm cannot tell those kernels from C. This one runs the same
 * tests twice: the first round only notes each C kernel under its name, and the second compares.
 */

typedef void (*CheckasmKernel)(void);

/** Return the C version if there is something to compare, and otherwise NULL. */
CheckasmKernel checkasm_check_func(CheckasmKernel kernel, const char *name, ...);
void checkasm_fail(const char *file, int line);
uint32_t checkasm_random(void);

/** Time the calls since the last call of this, and say whether to make more. */
int checkasm_keep_timing(void);
#define CHECKASM_TIMED_CALLS 200

#define declare_func(result, ...)          \
    typedef result func_type(__VA_ARGS__); \
    func_type *func_ref, *func_new
#define check_func(kernel, ...) \
    (func_ref = (func_type *)checkasm_check_func((CheckasmKernel)(func_new = (kernel)), __VA_ARGS__))
#define call_ref(...) func_ref(__VA_ARGS__)
#define call_new(...) func_new(__VA_ARGS__)
#define bench_new(...)                                          \
    while (checkasm_keep_timing())                              \
        for (int call = 0; call < CHECKASM_TIMED_CALLS; call++) \
    func_new(__VA_ARGS__)
#define fail()         checkasm_fail(__FILE__, __LINE__)
#define report(family) ((void)0)
#define rnd            checkasm_random

#endif /* TESTS_CHECKASM_STANDALONE_CHECKASM_H */
