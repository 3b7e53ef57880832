/*
 * Penta: ending a model at its first error
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef SCRIPTS_BENCH_MODEL_REQUIRE_H
#define SCRIPTS_BENCH_MODEL_REQUIRE_H

#include <stdio.h>
#include <stdlib.h>

#include "libavutil/error.h"

static inline void require(int ret, const char *subject)
{
    if (ret < 0) {
        fprintf(stderr, "error: %s: %s\n", subject, av_err2str(ret));
        exit(1);
    }
}

#endif /* SCRIPTS_BENCH_MODEL_REQUIRE_H */
