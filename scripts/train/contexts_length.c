/*
 * Penta: what a context's bins would cost from another initial state
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "scripts/train/contexts.h"

void cost_table_init(CostTable *costs)
{
    const int size = FF_ARRAY_ELEMS(costs->bits);

    for (int i = 0; i < size; i++)
        costs->bits[i] = -log2((i + 0.5) / size);
}

PentaContext start_context(const PentaInitialState *initial, const Picture *picture)
{
    const int8_t *chance = initial->chance[picture->picture_class];
    const int estimate =
        (128 + chance[0]) * 128 + (chance[1] - chance[0]) * picture->position * (128 / PENTA_INITIAL_QP_SPAN) + 64;

    return (PentaContext){ { estimate, estimate },
                           { PENTA_USUAL_FAST_RATE + initial->rate[0], PENTA_USUAL_SLOW_RATE + initial->rate[1] } };
}

static double code_bins(PentaContext *context, const CostTable *costs, const Trace *trace, unsigned start, unsigned end)
{
    PentaContext state = *context;
    double bits = 0;

    for (unsigned i = start; i < end; i++) {
        const int bin = trace_bin(trace, i);
        bits += bin_cost(costs, &state, bin);
        penta_context_adapt(&state, bin);
    }
    *context = state;
    return bits;
}

Length trace_length(const Corpus *corpus, const CostTable *costs, const Trace *trace, const PentaInitialState *initial,
                    unsigned limit)
{
    const unsigned settled = limit / 4;
    Length length = { 0 };

    for (int r = 0; r < trace->nb_runs;) {
        const int head = corpus->pictures[trace->runs[r].picture].head;
        PentaContext context = start_context(initial, &corpus->pictures[head]);
        double early = 0, late = 0;
        unsigned seen = 0;

        for (int turn = 0; r < trace->nb_runs && corpus->pictures[trace->runs[r].picture].head == head; r++) {
            const Run *run = &trace->runs[r];
            const unsigned middle = run->start + FFMIN(run->count, settled - FFMIN(seen, settled));
            const unsigned end = run->start + FFMIN(run->count, limit - FFMIN(seen, limit));

            for (; turn < corpus->pictures[run->picture].turn; turn++)
                inherit_context(&context);
            early += code_bins(&context, costs, trace, run->start, middle);
            late += code_bins(&context, costs, trace, middle, end);
            seen += run->count;
        }
        /* Only bins that have forgotten the start stand for those left out, or fast rates would be favoured. */
        if (seen > limit)
            late *= (double)(seen - settled) / (limit - settled);
        length.bits += early + late;
        length.share += (early + late) / (corpus->stream_bits[corpus->pictures[head].stream] * corpus->nb_streams);
    }
    return length;
}
