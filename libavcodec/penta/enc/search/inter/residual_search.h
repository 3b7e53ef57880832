/*
 * Penta: the choice of an inter block's transform (MTS), and of the half that has a residual (SBT)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_RESIDUAL_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_RESIDUAL_SEARCH_H

#include "libavcodec/penta/enc/search/trial/rdo.h"

/** As ff_penta_keep_trial(), once a skip block that has levels has become a merge block. */
int ff_penta_keep_inter_trial(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best);

/** Try other ways to code the residual of the best prediction, whose errors are given. */
void ff_penta_vary_residual(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best,
                            const double errors[PENTA_MAX_PLANES]);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_RESIDUAL_SEARCH_H */
