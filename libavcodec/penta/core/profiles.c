/*
 * Penta: profiles
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/defs.h"

#include "libavcodec/penta/core/profiles.h"

const AVProfile ff_penta_profiles[] = {
    { PENTA_PROFILE_MAIN, "Main" },
    { PENTA_PROFILE_HIGH, "High" },
    { PENTA_PROFILE_HIGH_12, "High 12" },
    { AV_PROFILE_UNKNOWN },
};
