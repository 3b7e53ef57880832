/*
 * Penta, second decoder: the notation of README.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_REFERENCE_NOTATION_H
#define TESTS_REFERENCE_NOTATION_H

#include <stdint.h>
#include <stdlib.h>

#include "libavutil/common.h"

/* C's library has taken log2 and round, and C leaves << undefined below zero: those are log2i, roundi and shl. */

static inline int min(int a, int b)
{
    return a < b ? a : b;
}

static inline int max(int a, int b)
{
    return a > b ? a : b;
}

static inline int log2i(int a)
{
    return av_log2(a);
}

static inline int sign(int64_t a)
{
    return (a > 0) - (a < 0);
}

static inline int clip(int64_t a, int lo, int hi)
{
    return a < lo ? lo : a > hi ? hi : a;
}

static inline int sat16(int64_t a)
{
    return clip(a, -32768, 32767);
}

static inline int64_t shl(int64_t a, int n)
{
    return a * ((int64_t)1 << n);
}

static inline int64_t rshift(int64_t a, int n)
{
    return (a + (shl(1, n) >> 1)) >> n;
}

static inline int64_t roundi(int64_t a, int n)
{
    return sign(a) * rshift(llabs(a), n);
}

typedef struct Vector {
    int x, y;
} Vector;

static inline Vector vec(int x, int y)
{
    return (Vector){ x, y };
}

static inline Vector add(Vector a, Vector b)
{
    return vec(a.x + b.x, a.y + b.y);
}

static inline Vector sub(Vector a, Vector b)
{
    return vec(a.x - b.x, a.y - b.y);
}

static inline Vector times(Vector a, int n)
{
    return vec(a.x * n, a.y * n);
}

static inline Vector sat16v(Vector a)
{
    return vec(sat16(a.x), sat16(a.y));
}

static inline Vector roundv(Vector a, int n)
{
    return vec(roundi(a.x, n), roundi(a.y, n));
}

static inline int dist(Vector a, Vector b)
{
    return max(abs(a.x - b.x), abs(a.y - b.y));
}

#endif /* TESTS_REFERENCE_NOTATION_H */
