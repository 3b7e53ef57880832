/*
 * Penta: how hard the encoder searches
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_PRESET_H
#define AVCODEC_PENTA_ENC_PRESET_H

#include "libavcodec/penta/core/params.h"

/** One row of the preset table. */
typedef struct PentaPreset {
    const char *name;
    uint32_t tools;  ///< the default for PentaSequence.tools
    int nb_merge;
    int nb_refs;     ///< the default for -refs: references on each side of a picture
    int alf_effort;  ///< 0 to 2
} PentaPreset;

/** From the fastest to the slowest, ended by a row without a name. */
extern const PentaPreset ff_penta_presets[];

#endif /* AVCODEC_PENTA_ENC_PRESET_H */
