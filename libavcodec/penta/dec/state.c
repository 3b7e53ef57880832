/*
 * Penta: what a decoder carries from one packet to the next
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avassert.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/state.h"

static void free_stream(FFRefStructOpaque opaque, void *object)
{
    PentaStream *stream = object;

    ff_refstruct_unref(&stream->crew);
    ff_refstruct_pool_uninit(&stream->pictures);
    ff_refstruct_unref(&stream->alpha);
}

PentaStream *ff_penta_stream_alloc(const PentaSequence *seq, int frame_threads)
{
    PentaStream *stream = ff_refstruct_alloc_ext(sizeof(*stream), 0, NULL, free_stream);

    if (!stream)
        return NULL;
    stream->seq = *seq;
    stream->pictures = ff_penta_picture_pool_alloc(&seq->format, frame_threads);
    if (seq->has_alpha) {
        const PentaSequence alpha = ff_penta_alpha_sequence(seq);

        stream->alpha = ff_penta_stream_alloc(&alpha, frame_threads);
    }
    if (!stream->pictures || (seq->has_alpha && !stream->alpha))
        ff_refstruct_unref(&stream);
    return stream;
}

static void free_result(FFRefStructOpaque opaque, void *object)
{
    PentaResult *result = object;

    ff_thread_progress_destroy(&result->stage);
    av_frame_free(&result->frame);
}

PentaResult *ff_penta_result_alloc(int frame_threads)
{
    PentaResult *result = ff_refstruct_alloc_ext(sizeof(*result), 0, NULL, free_result);

    if (!result)
        return NULL;
    result->frame = av_frame_alloc();
    if (!result->frame || ff_thread_progress_init(&result->stage, frame_threads) < 0)
        ff_refstruct_unref(&result);
    return result;
}

void ff_penta_slot_replace(PentaSlot *dst, const PentaSlot *src)
{
    ff_refstruct_replace(&dst->picture, src->picture);
    ff_refstruct_replace(&dst->result, src->result);
    dst->order = src->order;
}

PentaOutput ff_penta_queue_pop(PentaQueue *queue)
{
    const PentaOutput first = queue->entries[0];

    memmove(queue->entries, queue->entries + 1, --queue->count * sizeof(first));
    return first;
}

void ff_penta_queue_clear(PentaQueue *queue)
{
    while (queue->count)
        ff_refstruct_unref(&queue->entries[--queue->count].result);
}

static void replace_store(PentaStore *dst, const PentaStore *src)
{
    for (int i = 0; i < PENTA_NB_SLOTS; i++)
        ff_penta_slot_replace(&dst->slots[i], &src->slots[i]);
    for (int i = 0; i < PENTA_NB_CONTEXT_SLOTS; i++)
        ff_refstruct_replace(&dst->context_slots[i], src->context_slots[i]);
}

void ff_penta_state_copy(PentaState *dst, const PentaState *src)
{
    dst->origin = src->origin;
    ff_refstruct_replace(&dst->stream, src->stream);
    ff_refstruct_replace(&dst->latest, src->latest);
    replace_store(&dst->store, &src->store);
    replace_store(&dst->alpha, &src->alpha);
    ff_penta_queue_clear(&dst->waiting);
    dst->waiting = src->waiting;
    for (int i = 0; i < src->waiting.count; i++)
        dst->waiting.entries[i].result = ff_refstruct_ref(src->waiting.entries[i].result);
    dst->continuity = src->continuity;
}

void ff_penta_state_restart(PentaState *state)
{
    const PentaQueue *waiting = &state->waiting;

    replace_store(&state->store, &(PentaStore){ 0 });
    replace_store(&state->alpha, &(PentaStore){ 0 });
    state->continuity.key_position =
        waiting->count ? waiting->entries[waiting->count - 1].position + 1 : state->continuity.next_position;
    state->continuity.damaged &= state->continuity.strict;
}

void ff_penta_state_reset(PentaState *state)
{
    ff_penta_queue_clear(&state->waiting);
    ff_refstruct_unref(&state->latest);
    state->continuity = (struct PentaContinuity){ 0 };
    ff_penta_state_restart(state);
}

const PentaSlot *ff_penta_nearest_slot(const PentaStore *store, int order)
{
    const PentaSlot *nearest = NULL;

    for (const PentaSlot *slot = store->slots; slot < store->slots + PENTA_NB_SLOTS; slot++) {
        if (slot->picture && (!nearest || abs(slot->order - order) < abs(nearest->order - order)))
            nearest = slot;
    }
    return nearest;
}

int ff_penta_state_is_stale(const PentaState *state, int order)
{
    const int64_t position = state->continuity.key_position + order;

    for (int i = 0; i < state->waiting.count; i++) {
        if (state->waiting.entries[i].position == position)
            return 1;
    }
    return position < state->continuity.next_position;
}

void ff_penta_state_add(PentaState *state, const PentaHeader *header, PentaPicture *picture, PentaResult *result)
{
    const PentaOutput output = {
        .result = ff_refstruct_ref(result),
        .position = state->continuity.key_position + header->order,
        .key = header->type == PENTA_PICTURE_I,
        .referenced = header->slot >= 0,
    };
    PentaQueue *waiting = &state->waiting;

    if (header->slot >= 0)
        ff_penta_slot_replace(&state->store.slots[header->slot], &(PentaSlot){ picture, result, header->order });
    ff_refstruct_replace(&state->latest, result);
    if (!output.key)
        ff_refstruct_replace(&state->store.context_slots[header->context_slot], result);

    av_assert0(waiting->count <= PENTA_MAX_REORDER_DEPTH);
    int i = waiting->count++;
    for (; i > 0 && waiting->entries[i - 1].position > output.position; i--)
        waiting->entries[i] = waiting->entries[i - 1];
    waiting->entries[i] = output;
}

/*
 * The loss of a picture that nothing refers to shows in no header, yet the next such picture needs its contexts. A gap
 * on display is the sign. A stream that was merely cut in mid-pyramid has gaps too, but only references follow those.
 */
int64_t ff_penta_state_release(PentaState *state, PentaQueue *ready, int keep)
{
    struct PentaContinuity *continuity = &state->continuity;
    int64_t missing = 0;

    while (state->waiting.count > keep) {
        PentaOutput output = ff_penta_queue_pop(&state->waiting);

        continuity->gaps += output.position - continuity->next_position;
        continuity->next_position = output.position + 1;
        if (output.key) {
            continuity->gaps = 0;
            continuity->lost &= continuity->strict;
        } else if (continuity->gaps && !output.referenced) {
            missing += continuity->gaps;
            continuity->gaps = 0;
            continuity->lost = 1;
        }
        output.after_loss = continuity->lost;
        ready->entries[ready->count++] = output;
    }
    return missing;
}
