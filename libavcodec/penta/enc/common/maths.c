/*
 * Penta: powers and logarithms that are the same on every system
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <float.h>

#include "libavutil/attributes.h"
#include "libavutil/intfloat.h"
#include "libavutil/macros.h"

#include "libavcodec/penta/enc/common/maths.h"

#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023

/** e^r is the sum of r^n / n!. */
static const double exp_series[] = {
    1.0,        1.0,         1.0 / 2,      1.0 / 6,       1.0 / 24,       1.0 / 120,       1.0 / 720,
    1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
};

/** ln((1 + s) / (1 - s)) is 2s times the sum of s^2n / (2n + 1). */
static const double log_series[] = {
    1.0, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21,
};

/** The terms after which the rest is below a thousandth of a float's last place. */
#define FLOAT_EXP_TERMS 10
#define FLOAT_LOG_TERMS 7

static av_always_inline double polynomial(const double *coefs, int count, double x)
{
    double sum = coefs[count - 1];

    for (int i = count - 2; i >= 0; i--)
        sum = sum * x + coefs[i];
    return sum;
}

/** The nearest whole power goes into the exponent, which leaves the series at most half a doubling. */
static av_always_inline double power_of_two(double x, int nb_terms)
{
    if (isnan(x))
        return x;
    if (x < 1 - EXPONENT_BIAS)
        return 0;
    if (x >= EXPONENT_BIAS + 1)
        return INFINITY;

    const int biased = FFMIN((int)(x + (EXPONENT_BIAS + 0.5)), 2 * EXPONENT_BIAS);
    const double rest = x - (biased - EXPONENT_BIAS);

    return polynomial(exp_series, nb_terms, rest * M_LN2) * av_int2double((uint64_t)biased << FRACTION_BITS);
}

/** Likewise, the nearest whole power is read from the exponent. */
static av_always_inline double logarithm(double x, int nb_terms)
{
    int whole = 0;

    if (!(x > 0))
        return x == 0 ? -INFINITY : NAN;
    if (x > DBL_MAX)
        return x;
    if (x < DBL_MIN)
        x = frexp(x, &whole);

    const uint64_t bits = av_double2int(x);
    const double mantissa = av_int2double((bits & ((UINT64_C(1) << FRACTION_BITS) - 1)) | av_double2int(1));
    const int rounds_up = mantissa > M_SQRT2;
    const double nearest = 1 + rounds_up, s = (mantissa - nearest) / (mantissa + nearest);

    whole += (int)(bits >> FRACTION_BITS) - EXPONENT_BIAS + rounds_up;
    return whole + s * (2 / M_LN2) * polynomial(log_series, nb_terms, s * s);
}

double ff_penta_exp2(double x)
{
    return power_of_two(x, FF_ARRAY_ELEMS(exp_series));
}

float ff_penta_exp2f(float x)
{
    return (float)power_of_two(x, FLOAT_EXP_TERMS);
}

double ff_penta_log2(double x)
{
    return logarithm(x, FF_ARRAY_ELEMS(log_series));
}

float ff_penta_log2f(float x)
{
    return (float)logarithm(x, FLOAT_LOG_TERMS);
}
