/*
 * Penta: the contexts of the arithmetic coder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavutil/thread.h"

#include "libavcodec/penta/bitstream/contexts.h"
#include "libavcodec/penta/bitstream/initial_states.h"

static int initial_estimate(int context, int picture_class, int position)
{
    const int8_t *chance = ff_penta_initial_states[context].chance[picture_class];
    const int sum = (128 + chance[0]) * (PENTA_INITIAL_QP_SPAN - position) + (128 + chance[1]) * position;

    return sum * (128 / PENTA_INITIAL_QP_SPAN) + 64;
}

void ff_penta_contexts_init(PentaContexts *contexts, const PentaHeader *header)
{
    const int picture_class = penta_picture_class(header), position = penta_initial_position(header);

    for (int i = 0; i < PENTA_NB_CONTEXTS; i++) {
        const int estimate = initial_estimate(i, picture_class, position);
        const int8_t *rate = ff_penta_initial_states[i].rate;

        contexts->state[i] = (PentaContext){ { estimate, estimate },
                                             { PENTA_USUAL_FAST_RATE + rate[0], PENTA_USUAL_SLOW_RATE + rate[1] } };
    }
}

void ff_penta_contexts_inherit(PentaContexts *contexts)
{
    /* The fast estimate describes the last corner of the earlier picture more than the first of this one. */
    for (int i = 0; i < PENTA_NB_CONTEXTS; i++) {
        uint16_t *estimate = contexts->state[i].estimate;
        estimate[0] = (estimate[0] + estimate[1]) >> 1;
    }
}

#if CONFIG_PENTA_ENCODER
#define COST_STEPS_LOG2 10

/** -log2 of each chance; written once, by build_costs(). */
static uint16_t cost_q8[1 << COST_STEPS_LOG2];

/** log2 by repeated squaring, so that every machine gets the same table. */
static av_cold int log2_q8(unsigned value)
{
    int result = av_log2(value);
    uint64_t mantissa_q30 = (uint64_t)value << (30 - result);

    for (int i = 0; i < 9; i++) {
        mantissa_q30 = mantissa_q30 * mantissa_q30 >> 30;
        const int carry = (int)(mantissa_q30 >> 31);
        mantissa_q30 >>= carry;
        result = 2 * result + carry;
    }
    return (result + 1) >> 1;
}

static av_cold void build_costs(void)
{
    for (int i = 0; i < 1 << COST_STEPS_LOG2; i++)
        cost_q8[i] = ((COST_STEPS_LOG2 + 1) << 8) - log2_q8(2 * i + 1);
}

void ff_penta_costs_init(PentaCosts *costs, const PentaContexts *contexts)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_costs);
    for (int i = 0; i < PENTA_NB_CONTEXTS; i++) {
        const unsigned step = penta_context_chance(&contexts->state[i]) >> (16 - COST_STEPS_LOG2);
        costs->bits_q8[i][0] = cost_q8[(1 << COST_STEPS_LOG2) - 1 - step];
        costs->bits_q8[i][1] = cost_q8[step];
    }
}
#endif
