/*
 * Penta: tests of derived intra directions
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/recon/derived.h"
#include "tests/support/expect.h"
#include "tests/support/suite.h"

#define SIZE   16
#define STRIDE ((ptrdiff_t)3 * SIZE)
#define ORIGIN (8 * STRIDE + 8)

static PentaSample picture[STRIDE * STRIDE];

/** Gentle stripes that are constant along a mode's direction. */
static int stripes(int mode, int x, int y)
{
    const int vertical = mode >= PENTA_INTRA_FALLING;
    const int steps = vertical ? mode - PENTA_INTRA_VERTICAL : PENTA_INTRA_HORIZONTAL - mode;
    const double tangent = FFSIGN(steps) * ff_penta_tangents_q5[abs(steps)] / 32.0;

    return 2048 + (int)lrint(1500 * sin(0.2 * (vertical ? x + tangent * y : y + tangent * x)));
}

/** Whatever is not available holds strong edges of every direction. */
static PentaIntraAvailable draw(int mode, int sides)
{
    const PentaIntraAvailable available = { sides & 1 ? 0xff : 0, sides & 2 ? 0xff : 0, sides & 4 ? 0xff : 0,
                                            (sides & 3) == 3 };

    for (int i = 0; i < STRIDE * STRIDE; i++) {
        const int x = (int)(i % STRIDE) - 8, y = (int)(i / STRIDE) - 8;
        const int known = y < 0 ? (x < 0 ? available.corner : sides & 1) : x < 0 ? sides & 2 : x >= SIZE && sides & 4;

        picture[i] = known ? stripes(mode, x, y) : i * i % 4093;
    }
    return available;
}

START_TEST(each_side_alone_finds_every_direction)
{
    for (int mode = PENTA_INTRA_RISING; mode < PENTA_NB_INTRA_MODES; mode++) {
        const PentaIntraAvailable available = draw(mode, _i);
        const PentaDirections found = ff_penta_derive_directions(picture + ORIGIN, STRIDE, 4, 4, &available);

        EXPECT(found.modes[0] == mode, "mode %d was taken for %d", mode, found.modes[0]);
    }
}
END_TEST

START_TEST(without_neighbours_there_is_no_direction)
{
    const PentaIntraAvailable available = draw(PENTA_INTRA_VERTICAL, 0);
    const PentaDirections found = ff_penta_derive_directions(picture + ORIGIN, STRIDE, 4, 4, &available);

    for (int i = 0; i < PENTA_MAX_DIRECTIONS; i++)
        ck_assert(found.modes[i] == PENTA_INTRA_PLANAR && !found.votes[i]);
}
END_TEST

START_TEST(directions_are_blended_by_their_votes)
{
    const PentaIntraAvailable available = draw(40, 3);
    const PentaDirections directions = { { 40, 10, 60 }, { 6000, 3000, 100 } };
    PentaSample blend[SIZE * SIZE], parts[3][SIZE * SIZE];
    PentaIntraReference reference;
    PentaIntraDSP dsp;

    ff_penta_intra_dsp_init(&dsp);
    ff_penta_intra_reference(&reference, picture + ORIGIN, STRIDE, 4, 4, &available, 12, 1);
    ff_penta_predict_derived(&dsp, blend, &reference, &directions);
    for (int i = 0; i < 3; i++)
        ff_penta_intra_predict(&dsp, parts[i], &reference, i < 2 ? directions.modes[i] : PENTA_INTRA_PLANAR);
    /* Shares are rounded to 64ths of a swing of 3000. */
    for (int i = 0; i < SIZE * SIZE; i++)
        EXPECT(abs(blend[i] - (2 * parts[0][i] + parts[1][i] + parts[2][i]) / 4) < 60, "sample %d is %d", i, blend[i]);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("derived");
    TCase *tests = tcase_create("directions");

    tcase_add_loop_test(tests, each_side_alone_finds_every_direction, 1, 8);
    tcase_add_test(tests, without_neighbours_there_is_no_direction);
    tcase_add_test(tests, directions_are_blended_by_their_votes);
    suite_add_tcase(suite, tests);
    return suite;
}
