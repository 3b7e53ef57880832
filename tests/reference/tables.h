/*
 * Penta, second decoder: the groups of contexts, and the tables given by reference
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_REFERENCE_TABLES_H
#define TESTS_REFERENCE_TABLES_H

#include "tests/reference/reference.h"

/* clang-format off */
#define CONTEXT_GROUPS(X) \
    X(SPLIT, 48) X(SPLIT_QUAD, 24) X(SPLIT_VERTICAL, 9) X(SPLIT_TERNARY, 8) \
    X(REVERSE, 8) X(SKIP, 9) X(INTRA, 3) X(MERGE, 3) \
    X(MULTI, 4) X(MERGE_AFFINE, 6) X(MERGE_INDEX, 10) X(AFFINE_INDEX, 3) \
    X(OFFSET, 2) X(OFFSET_BASE, 1) X(OFFSET_DISTANCE, 5) X(MULTI_REGIONS, 1) \
    X(MULTI_FIRST, 5) X(MULTI_SECOND, 8) X(MULTI_WEIGHT, 1) X(MULTI_SWAP, 1) \
    X(MULTI_RAMP, 2) X(BI, 4) X(LIST, 1) X(REF, 6) \
    X(AFFINE, 3) X(AFFINE_POINTS, 1) X(MIRROR, 1) X(MVD_ZERO, 9) \
    X(MVD_CLASS, 36) X(PREDICTOR, 2) X(WEIGHT, 3) X(ILLUMINATE, 2) \
    X(INTRA_DERIVED, 3) X(INTRA_LIKELY, 1) X(INTRA_RANK, 5) X(INTRA_LISTED, 1) \
    X(CHROMA_AS_LUMA, 1) X(CHROMA_CROSS, 1) X(CHROMA_MODEL, 6) X(CHROMA_LOW_PASS, 2) \
    X(CHROMA_FIXED, 3) X(RESIDUAL, 3) X(PART, 3) X(PART_SIDE, 5) \
    X(CODED_CB, 6) X(COUPLING, 3) X(CODED_CR, 5) X(CODED_LUMA, 4) \
    X(QP_DELTA, 4) X(TRANSFORM_SKIP, 2) X(TRANSFORM, 8) X(SECONDARY, 12) \
    X(SECONDARY_INDEX, 6) X(LAST_DIAGONAL, 180) X(LAST_AT_END, 8) X(LAST_END, 3) \
    X(SIGNIFICANT, 256) X(ABOVE_1, 168) X(ABOVE_2, 84) X(ABOVE_3, 36) \
    X(COPY, 4) X(COPY_COMPONENT, 18) X(COPY_RESIDUAL, 2) X(RECENT, 54) \
    X(PALETTE, 4) X(NEW_BACKGROUND, 3) X(BLANK_ROW, 12) X(FOREGROUND, 128) \
    X(NEIGHBOUR, 64) X(SPARSE, 2) X(ERROR, 180) X(ALF, 151)
/* clang-format on */

#define CONTEXT_RANGE(name, size) CTX_##name, CTX_##name##_LAST = CTX_##name - 1 + (size),
enum {
    CONTEXT_GROUPS(CONTEXT_RANGE) NB_CONTEXTS
};
_Static_assert(NB_CONTEXTS == 1670, "the groups add up to the stated number");

typedef struct InitialState {
    int low[3], high[3], fast, slow;
} InitialState;

typedef struct Bank {
    int N, rows[32][12];
} Bank;

struct SpecTables {
    InitialState initial_states[NB_CONTEXTS];
    int secondary[3][10][3][48 * 48]; ///< first by size / 16 - 1
    Bank banks[3][2];
};

#endif /* TESTS_REFERENCE_TABLES_H */
