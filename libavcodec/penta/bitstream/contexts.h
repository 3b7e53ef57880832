/*
 * Penta: the contexts of the arithmetic coder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_CONTEXTS_H
#define AVCODEC_PENTA_BITSTREAM_CONTEXTS_H

#include "libavcodec/penta/bitstream/range_coder.h"
#include "libavcodec/penta/core/params.h"

/* A level's contexts depend on its place in the block, on its quantiser and on the levels around it. */
#define PENTA_NB_ZONES             16
#define PENTA_NB_ZONE_GROUPS       7
#define PENTA_NB_PLANE_CLASSES     3
#define PENTA_NB_QUIET_CLASSES     8
#define PENTA_NB_NEIGHBOUR_CLASSES 12
#define PENTA_NB_LAST_SETS         15
#define PENTA_NB_LAST_BINS         12

/* Screen content: bins of a value's length, and patterns of background among six neighbours. */
#define PENTA_NB_CLASS_BINS 8
#define PENTA_NB_PATTERNS   64

/* Lossless residuals: how large the errors around a level are, and the bins of its own. */
#define PENTA_NB_ERROR_CLASSES 12
#define PENTA_NB_ERROR_BINS    5

/** Every syntax element that has contexts, and how many. */
#define PENTA_CONTEXT_LIST(X)                                         \
    X(SPLIT, 2 * 8 * 3)                                               \
    X(SPLIT_QUAD, 2 * 4 * 3)                                          \
    X(SPLIT_VERTICAL, 3 * 3)                                          \
    X(SPLIT_TERNARY, 2 * 4)                                           \
    X(REVERSE, 2 * 4)                                                 \
    X(SKIP, 3 * 3)                                                    \
    X(INTRA, 3)                                                       \
    X(MERGE, 3)                                                       \
    X(MULTI, 2 * 2)                                                   \
    X(MERGE_AFFINE, 2 * 3)                                            \
    X(MERGE_INDEX, 2 * 5)                                             \
    X(AFFINE_INDEX, 3)                                                \
    X(OFFSET, 2)                                                      \
    X(OFFSET_BASE, 1)                                                 \
    X(OFFSET_DISTANCE, 5)                                             \
    X(MULTI_REGIONS, 1)                                               \
    X(MULTI_FIRST, 5)                                                 \
    X(MULTI_SECOND, 2 * 4)                                            \
    X(MULTI_WEIGHT, 1)                                                \
    X(MULTI_SWAP, 1)                                                  \
    X(MULTI_RAMP, 2)                                                  \
    X(BI, 4)                                                          \
    X(LIST, 1)                                                        \
    X(REF, 2 * 3)                                                     \
    X(AFFINE, 3)                                                      \
    X(AFFINE_POINTS, 1)                                               \
    X(MIRROR, 1)                                                      \
    X(MVD_ZERO, 3 * 3)                                                \
    X(MVD_CLASS, 3 * 2 * 6)                                           \
    X(PREDICTOR, 2)                                                   \
    X(WEIGHT, 3)                                                      \
    X(ILLUMINATE, 2)                                                  \
    X(INTRA_DERIVED, 3)                                               \
    X(INTRA_LIKELY, 1)                                                \
    X(INTRA_RANK, 5)                                                  \
    X(INTRA_LISTED, 1)                                                \
    X(CHROMA_AS_LUMA, 1)                                              \
    X(CHROMA_CROSS, 1)                                                \
    X(CHROMA_MODEL, 3 + 3)                                            \
    X(CHROMA_LOW_PASS, 2)                                             \
    X(CHROMA_FIXED, 3)                                                \
    X(RESIDUAL, 3)                                                    \
    X(PART, 3)                                                        \
    X(PART_SIDE, 3 + 2)                                               \
    X(CODED_CB, 2 * 3)                                                \
    X(COUPLING, 3)                                                    \
    X(CODED_CR, 2 * 2 + 1)                                            \
    X(CODED_LUMA, 4)                                                  \
    X(QP_DELTA, 4)                                                    \
    X(TRANSFORM_SKIP, 2)                                              \
    X(TRANSFORM, 2 * 4)                                               \
    X(SECONDARY, 3 * 4)                                               \
    X(SECONDARY_INDEX, 3 * 2)                                         \
    X(LAST_DIAGONAL, PENTA_NB_LAST_SETS *PENTA_NB_LAST_BINS)          \
    X(LAST_AT_END, 2 * 4)                                             \
    X(LAST_END, 3)                                                    \
    X(SIGNIFICANT, PENTA_NB_ZONES * 2 * PENTA_NB_QUIET_CLASSES)       \
    X(ABOVE_1, PENTA_NB_ZONE_GROUPS * 2 * PENTA_NB_NEIGHBOUR_CLASSES) \
    X(ABOVE_2, PENTA_NB_ZONE_GROUPS *PENTA_NB_NEIGHBOUR_CLASSES)      \
    X(ABOVE_3, PENTA_NB_PLANE_CLASSES *PENTA_NB_NEIGHBOUR_CLASSES)    \
    X(COPY, 4)                                                        \
    X(COPY_COMPONENT, 2 * (1 + PENTA_NB_CLASS_BINS))                  \
    X(COPY_RESIDUAL, 2)                                               \
    X(RECENT, 6 * (1 + PENTA_NB_CLASS_BINS))                          \
    X(PALETTE, 4)                                                     \
    X(NEW_BACKGROUND, 3)                                              \
    X(BLANK_ROW, 2 * 2 * 3)                                           \
    X(FOREGROUND, 2 * PENTA_NB_PATTERNS)                              \
    X(NEIGHBOUR, 2 * 4 * 8)                                           \
    X(SPARSE, 2)                                                      \
    X(ERROR, 3 * PENTA_NB_ERROR_CLASSES * PENTA_NB_ERROR_BINS)        \
    X(ALF, 151)

#define PENTA_CONTEXT_RANGE(name, count) PENTA_CTX_##name, PENTA_CTX_##name##_FINAL = PENTA_CTX_##name - 1 + (count),
enum PentaContextIndex {
    PENTA_CONTEXT_LIST(PENTA_CONTEXT_RANGE) PENTA_NB_CONTEXTS
};

typedef struct PentaContexts {
    PentaContext state[PENTA_NB_CONTEXTS];
} PentaContexts;

/** What a 0 and a 1 cost in each context. */
typedef struct PentaCosts {
    uint16_t bits_q8[PENTA_NB_CONTEXTS][2];
} PentaCosts;

/** The trained state for a picture of this type and QP. */
void ff_penta_contexts_init(PentaContexts *contexts, const PentaHeader *header);

/** The state for a picture that follows another in its context slot; contexts holds that picture's final state. */
void ff_penta_contexts_inherit(PentaContexts *contexts);

void ff_penta_costs_init(PentaCosts *costs, const PentaContexts *contexts);

#endif /* AVCODEC_PENTA_BITSTREAM_CONTEXTS_H */
