/*
 * Penta: powers and logarithms that are the same on every system
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_MATHS_H
#define AVCODEC_PENTA_ENC_COMMON_MATHS_H

#include "libavutil/mathematics.h"

/*
 * The last bit of a C library's exp2() or log2() depends on the library and even on the CPU, and one such bit can
 * change a decision and so the stream. These use only arithmetic whose result IEEE 754 fixes, as it does that of
 * sqrt(), the roundings, frexp() and ldexp(). They are within a few units of the last place, and exact for whole powers
 * of two.
 */

/** A result too small to be a normal number is 0. */
double ff_penta_exp2(double x);
float ff_penta_exp2f(float x);

double ff_penta_log2(double x);
float ff_penta_log2f(float x);

static inline double penta_exp(double x)
{
    return ff_penta_exp2(x / M_LN2);
}

/** For a base that is not negative. The error grows with the logarithm of the result. */
static inline double penta_pow(double base, double exponent)
{
    return exponent ? ff_penta_exp2(exponent * ff_penta_log2(base)) : 1;
}

#endif /* AVCODEC_PENTA_ENC_COMMON_MATHS_H */
