/*
 * Penta: how long a decoder takes over a choice
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_DECODE_TIME_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_DECODE_TIME_H

#include "libavcodec/penta/enc/search/trial/choice.h"

/** In nanoseconds on a desktop core. Only the differences between choices matter, and only roughly. */
float ff_penta_decode_time(const PentaCurrentBlock *cur, const PentaChoice *choice);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_DECODE_TIME_H */
