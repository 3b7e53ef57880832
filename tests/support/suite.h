/*
 * Penta: what every unit test program provides
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

/** Build the program's tests. Each test_NAME.c defines this, and main.c runs and frees the result. */
Suite *penta_test_suite(void);

#endif /* TESTS_SUPPORT_SUITE_H */
