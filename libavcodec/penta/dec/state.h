/*
 * Penta: what a decoder carries from one packet to the next
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_STATE_H
#define AVCODEC_PENTA_DEC_STATE_H

#include "libavcodec/penta/bitstream/contexts.h"
#include "libavcodec/penta/bitstream/header.h"
#include "libavcodec/penta/core/picture.h"
#include "libavcodec/penta/dec/properties.h"
#include "libavcodec/penta/dec/side_data.h"

/** A sequence header and the pictures that fit it: a RefStruct object, whose header is constant. */
typedef struct PentaStream {
    PentaSequence seq;
    FFRefStructPool *pictures;
    struct PentaCrew *crew;    ///< set by the first worker
    struct PentaStream *alpha; ///< or NULL
} PentaStream;

enum PentaStage {
    PENTA_STAGE_PARSED,
    PENTA_STAGE_DONE
};

/** All that comes of one packet but its reference picture: a RefStruct object, filled by one thread for the others. */
typedef struct PentaResult {
    ThreadProgress stage; ///< enum PentaStage

    /* Final once parsed. */
    PentaContexts contexts;
    int parsed; ///< 0 if the payload or the contexts before it were damaged

    /* Final once done. */
    AVFrame *frame; ///< empty if the picture is not to be shown; moved out by the thread that outputs it
    int corrupt;
} PentaResult;

typedef struct PentaSlot {
    PentaPicture *picture; ///< NULL in an empty slot
    PentaResult *result;
    int order;
} PentaSlot;

/** What earlier pictures have left for later ones. */
typedef struct PentaStore {
    PentaSlot slots[PENTA_NB_SLOTS];
    PentaResult *context_slots[PENTA_NB_CONTEXT_SLOTS];
} PentaStore;

/** A picture on its way out. */
typedef struct PentaOutput {
    PentaResult *result;
    int64_t position; ///< its order, counted on across keyframes
    int key, referenced;
    int after_loss; ///< a picture between its keyframe and it never came
} PentaOutput;

/** In display order. It owns its results. */
typedef struct PentaQueue {
    PentaOutput entries[PENTA_MAX_REORDER_DEPTH + 1];
    int count;
} PentaQueue;

/** What a frame thread hands to the next, and leaves alone after ff_thread_finish_setup(). It starts zeroed. */
typedef struct PentaState {
    PentaOrigin origin;
    PentaStream *stream;
    PentaStore store;
    PentaStore alpha;    ///< in a stream with alpha, its picture slots are filled as the others are
    PentaResult *latest; ///< in coding order
    PentaQueue waiting;

    struct PentaContinuity {
        int strict;    ///< no keyframe makes up for damage
        int running;   ///< a keyframe was decoded, and every packet since was looked at
        int explained; ///< the user knows why nothing is decoded until the next keyframe
        int damaged;   ///< a packet since the keyframe was refused or missed, so any later picture may be wrong
        int lost;      ///< after_loss of the last picture that left the queue
        int64_t gaps;  ///< places on display that no picture took, and that are not yet known to be losses
        int64_t key_position;
        int64_t next_position; ///< the one after the last that left the queue
        int64_t last_pts;      ///< of the last packet, if that was a keyframe of last_key_size bytes
        int last_key_size;
        PentaHeaderHistory history;
        PentaLastingMetadata metadata;
    } continuity;
} PentaState;

PentaStream *ff_penta_stream_alloc(const PentaSequence *seq, int frame_threads);
PentaResult *ff_penta_result_alloc(int frame_threads);

void ff_penta_state_copy(PentaState *dst, const PentaState *src);

/** Forget all but the stream and its origin. */
void ff_penta_state_reset(PentaState *state);

/** Empty the slots for pictures and contexts, and count orders afresh. Waiting pictures stay. */
void ff_penta_state_restart(PentaState *state);

/** The slot whose picture is nearest to this order, or NULL if all are empty. */
const PentaSlot *ff_penta_nearest_slot(const PentaStore *store, int order);

/** Whether a picture of this order is waiting already, or its turn has passed. */
int ff_penta_state_is_stale(const PentaState *state, int order);

/** Put a picture in its slots and among the waiting ones, of which there are at most PENTA_MAX_REORDER_DEPTH. */
void ff_penta_state_add(PentaState *state, const PentaHeader *header, PentaPicture *picture, PentaResult *result);

/**
 * Move all but the last keep waiting pictures to a queue that is empty.
 *
 * @return how many pictures were found to be lost
 */
int64_t ff_penta_state_release(PentaState *state, PentaQueue *ready, int keep);

/** Take the first entry, and with it the queue's reference. */
PentaOutput ff_penta_queue_pop(PentaQueue *queue);

void ff_penta_queue_clear(PentaQueue *queue);

void ff_penta_slot_replace(PentaSlot *dst, const PentaSlot *src);

#endif /* AVCODEC_PENTA_DEC_STATE_H */
