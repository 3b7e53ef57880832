/*
 * Penta: where each context starts
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/initial_states.h"

const PentaInitialState ff_penta_initial_states[PENTA_NB_CONTEXTS] = { 0 };
