/*
 * Penta: tests of the encoder's powers and logarithms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <float.h>

#include "libavcodec/penta/enc/common/maths.h"
#include "tests/support/expect.h"
#include "tests/support/suite.h"

#define NB_STEPS 20011

/** The error allowed against the C library, in units of the last place. */
#define DOUBLE_ULPS 4
#define FLOAT_ULPS  1

static void expect_near(const char *name, double x, double actual, double expected, double tolerance)
{
    EXPECT(fabs(actual - expected) <= tolerance * fabs(expected), "%s(%a) is %a, not %a", name, x, actual, expected);
}

/** Both over the range of a float, and close around the point where the logarithm is 0. */
START_TEST(they_agree_with_the_c_library)
{
    const double reach = _i ? 120 : 0.001;

    for (int i = -NB_STEPS; i <= NB_STEPS; i++) {
        const double x = reach * i / NB_STEPS, y = exp2(x);

        expect_near("exp2", x, ff_penta_exp2(x), y, DOUBLE_ULPS * DBL_EPSILON);
        expect_near("log2", y, ff_penta_log2(y), log2(y), DOUBLE_ULPS * DBL_EPSILON);
        expect_near("exp2f", x, ff_penta_exp2f((float)x), exp2f((float)x), FLOAT_ULPS * FLT_EPSILON);
        expect_near("log2f", y, ff_penta_log2f((float)y), log2f((float)y), FLOAT_ULPS * FLT_EPSILON);
        expect_near("exp", x, penta_exp(x), exp(x), (1 + fabs(x)) * DOUBLE_ULPS * DBL_EPSILON);
        expect_near("pow", y, penta_pow(y, 0.7), pow(y, 0.7), (1 + fabs(x)) * DOUBLE_ULPS * DBL_EPSILON);
    }
}
END_TEST

START_TEST(whole_powers_are_exact)
{
    for (int n = DBL_MIN_EXP - DBL_MANT_DIG; n < DBL_MAX_EXP; n++) {
        const double power = ldexp(1, n);

        EXPECT(ff_penta_log2(power) == n, "log2 of 2^%d", n);
        EXPECT(ff_penta_exp2(n) == (power < DBL_MIN ? 0 : power), "exp2(%d)", n);
    }
}
END_TEST

START_TEST(the_ends_of_the_range_are_those_of_the_c_library)
{
    ck_assert(ff_penta_exp2(-INFINITY) == 0 && ff_penta_exp2(DBL_MAX_EXP) == INFINITY && isnan(ff_penta_exp2(NAN)));
    ck_assert(ff_penta_log2(0) == -INFINITY && ff_penta_log2(INFINITY) == INFINITY);
    ck_assert(isnan(ff_penta_log2(-1)) && isnan(ff_penta_log2(NAN)));
    ck_assert(penta_pow(0, 2) == 0 && penta_pow(0, 0) == 1);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("maths");
    TCase *values = tcase_create("values");

    tcase_add_loop_test(values, they_agree_with_the_c_library, 0, 2);
    tcase_add_test(values, whole_powers_are_exact);
    tcase_add_test(values, the_ends_of_the_range_are_those_of_the_c_library);
    suite_add_tcase(suite, values);
    return suite;
}
