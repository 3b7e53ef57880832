/*
 * Penta: profiles
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_PROFILES_H
#define AVCODEC_PENTA_CORE_PROFILES_H

#include "libavcodec/codec.h"

/** A profile is not coded: it names a class of pixel formats, and includes those before it. */
enum PentaProfile {
    PENTA_PROFILE_MAIN,    ///< 4:2:0 and grey, up to 10 bits
    PENTA_PROFILE_HIGH,    ///< any layout, up to 10 bits
    PENTA_PROFILE_HIGH_12, ///< any layout, up to 12 bits
};

/** Indexed by enum PentaProfile. The codec's descriptor needs it, so it is built even when the codec is not. */
extern const AVProfile ff_penta_profiles[];

#endif /* AVCODEC_PENTA_CORE_PROFILES_H */
