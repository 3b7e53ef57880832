/*
 * Penta: compare the 128-bit kernels with C, without FFmpeg's checkasm
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../penta.h"

#define MAX_KERNELS 2048
#define NB_TIMINGS  10

typedef struct Reference {
    char name[64];
    CheckasmKernel kernel;
    int failed;
} Reference;

static Reference references[MAX_KERNELS], *current;
static int nb_references, comparing, timing, nb_checked, nb_failed;
static uint64_t random_state;

/** The one function of libavutil that the kernels call. */
int av_log2(unsigned v)
{
    return 31 - __builtin_clz(v | 1);
}

/** The high half of a linear congruential generator. */
uint32_t checkasm_random(void)
{
    random_state = random_state * 6364136223846793005 + 1;
    return random_state >> 32;
}

CheckasmKernel checkasm_check_func(CheckasmKernel kernel, const char *name, ...)
{
    Reference wanted = { .kernel = kernel };
    va_list arguments;

    va_start(arguments, name);
    vsnprintf(wanted.name, sizeof(wanted.name), name, arguments);
    va_end(arguments);
    for (current = references; current < references + nb_references; current++)
        if (!strcmp(current->name, wanted.name))
            break;
    if (current == references + nb_references) {
        if (comparing || nb_references == MAX_KERNELS) {
            fprintf(stderr, "%s has no C version, or there are too many kernels\n", wanted.name);
            exit(1);
        }
        references[nb_references++] = wanted;
    }
    if (!comparing)
        return NULL;
    if (kernel == current->kernel) {
        printf("%s has no vector version\n", wanted.name);
        return NULL;
    }
    nb_checked++;
    return current->kernel;
}

void checkasm_fail(const char *file, int line)
{
    if (current->failed)
        return;
    printf("FAILED: %s (%s:%d)\n", current->name, file, line);
    current->failed = 1;
    nb_failed++;
}

int checkasm_keep_timing(void)
{
    static int nb_timings;
    static double last_ns, least_ns;
    struct timespec now;

    if (!timing)
        return 0;
    clock_gettime(CLOCK_MONOTONIC, &now);

    const double now_ns = 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
    least_ns = nb_timings > 1 ? FFMIN(least_ns, now_ns - last_ns) : now_ns - last_ns;
    last_ns = now_ns;
    if (nb_timings++ < NB_TIMINGS)
        return 1;
    printf("%-40s %9.1f ns\n", current->name, least_ns / CHECKASM_TIMED_CALLS);
    return nb_timings = 0;
}

/** The argument is a seed, or --bench to time the vector kernels as well. */
int main(int argc, char **argv)
{
    timing = argc > 1 && !strcmp(argv[1], "--bench");

    const unsigned long seed = argc > 1 && !timing ? strtoul(argv[1], NULL, 10) : (unsigned long)time(NULL);
    PentaDSP dsp;

    printf("checkasm: using random seed %lu\n", seed);
    random_state = seed;
    ff_penta_enc_dsp_init(&dsp);
    penta_check_kernels(&dsp);

    comparing = 1;
    ff_penta_dsp_init_v128(&dsp);
    ff_penta_enc_dsp_init_v128(&dsp);
    penta_check_kernels(&dsp);
    printf("%d passed, %d failed\n", nb_checked - nb_failed, nb_failed);
    return nb_failed || !nb_checked;
}
