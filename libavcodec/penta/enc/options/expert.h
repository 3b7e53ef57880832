/*
 * Penta: the keys of -penta-params
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_EXPERT_H
#define AVCODEC_PENTA_ENC_OPTIONS_EXPERT_H

#include "libavcodec/penta/core/params.h"

/** The keys below PENTA_NB_TOOLS are the tools of enum PentaTool. */
enum PentaKey {
    PENTA_KEY_MV_PRECISION = PENTA_NB_TOOLS,
    PENTA_KEY_INTERP,
    PENTA_KEY_LOSSLESS,
    PENTA_KEY_HASH,
    PENTA_KEY_SCENECUT,
    PENTA_KEY_TEMPORAL_FILTER,
    PENTA_KEY_PROPAGATION,
    PENTA_KEY_SCREEN,
    PENTA_KEY_DECODE_WEIGHT,
    PENTA_NB_KEYS
};

typedef struct PentaExpert {
    int given[PENTA_NB_KEYS];
    int values[PENTA_NB_KEYS]; ///< "auto" is PENTA_AUTO
} PentaExpert;

/** Parse "key=value:key=value", which may be NULL. Returns 0, or AVERROR(EINVAL) after naming what is wrong. */
int ff_penta_expert_parse(PentaExpert *expert, const char *text, void *log_context);

const char *ff_penta_expert_key_name(int key);

/** Whether the first length characters of text are the word, in any case. */
int ff_penta_is_word(const char *text, size_t length, const char *word);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_EXPERT_H */
