/*
 * Penta: parameters of the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_ALF_PARAMS_H
#define AVCODEC_PENTA_CORE_ALF_PARAMS_H

#include <stdint.h>

/** The filters that a reference picture hands on. */
typedef struct PentaAlfSets {
    int nb_sets;
} PentaAlfSets;

/** What one picture codes: its filters and each unit's choice among them. */
typedef struct PentaAlfParams {
    PentaAlfSets sets;
} PentaAlfParams;

#endif /* AVCODEC_PENTA_CORE_ALF_PARAMS_H */
