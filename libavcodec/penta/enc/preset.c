/*
 * Penta: how hard the encoder searches
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/preset.h"

#define TOOL(name) (1u << PENTA_TOOL_##name)
#define ALL_TOOLS  (((1u << PENTA_NB_TOOLS) - 1) & ~TOOL(CONSTRAINED_INTRA))

#define ROW(n)                                                                                                 \
    {                                                                                                          \
        n, ALL_TOOLS, 8, 2, 1, 32, 4, 2, 1, 2.0f, 0, 6, 3, 4, 2, 3, 1.15f, 0.01f, 2, 3, 0, 2, 3, 0, 4, 3, 2, 2 \
    }
const PentaPreset ff_penta_presets[] = {
    ROW("ultrafast"), ROW("superfast"), ROW("veryfast"), ROW("faster"),  ROW("fast"), ROW("medium"),
    ROW("slow"),      ROW("slower"),    ROW("veryslow"), ROW("placebo"), { 0 },
};
