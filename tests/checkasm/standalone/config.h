/*
 * Penta: stands in for FFmpeg's configuration where the kernels are compiled alone
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_CHECKASM_STANDALONE_CONFIG_H
#define TESTS_CHECKASM_STANDALONE_CONFIG_H

/* Whatever FFmpeg's headers ask for counts as 0: one thread, no assembly, and a table of C kernels. */

#endif /* TESTS_CHECKASM_STANDALONE_CONFIG_H */
