/*
 * Penta: sharing the steps of the pictures in flight among FFmpeg's threads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_CREW_H
#define AVCODEC_PENTA_DEC_CREW_H

#include "libavutil/thread.h"

#include "libavcodec/penta/dec/wavefront.h"

/*
 * The decoder starts no thread of its own. Slice threads all work on the one picture. A frame thread works on its own
 * picture, and on earlier ones whenever that has no step ready or is over. It never takes a step of a later picture:
 * a step may wait for earlier pictures, and so the thread of the earliest always gets on.
 */

/** A RefStruct object. */
typedef struct PentaCrew PentaCrew;

/** A picture in the crew's care. */
typedef struct PentaMember {
    PentaWavefront wave;
    int64_t number; ///< from ff_penta_crew_number()
    struct PentaMember *next;
} PentaMember;

/** One thread. It starts zeroed. */
typedef struct PentaHand {
    PentaStepScratch scratch;
    AVCond wake;
    int has_wake;

    /* While it works. */
    PentaMember *own; ///< NULL once that has left
    int64_t number;
    int is_asleep;
    struct PentaHand *next_asleep;
} PentaHand;

PentaCrew *ff_penta_crew_alloc(void);

/** Returns 0 or an error; it needs ff_penta_hand_uninit() either way. */
int ff_penta_hand_init(PentaHand *hand);

void ff_penta_hand_uninit(PentaHand *hand);

/** A number for the next picture in coding order. */
int64_t ff_penta_crew_number(PentaCrew *crew);

/** Offer the steps of a picture whose wavefront has started. */
void ff_penta_crew_join(PentaCrew *crew, PentaMember *member);

/** Run steps until a member's wavefront is over. Any number of hands may do so at once. */
void ff_penta_crew_work(PentaCrew *crew, PentaHand *hand, PentaMember *member);

/** Withdraw a member that is over, then help with earlier pictures until none has a step left. */
void ff_penta_crew_leave(PentaCrew *crew, PentaHand *hand, PentaMember *member);

#endif /* AVCODEC_PENTA_DEC_CREW_H */
