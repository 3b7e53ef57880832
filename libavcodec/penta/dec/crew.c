/*
 * Penta: sharing the steps of the pictures in flight among FFmpeg's threads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dec/crew.h"

struct PentaCrew {
    AVMutex lock; ///< over all that follows, and the members' wavefronts
    int has_lock;
    int64_t nb_numbered;
    PentaMember *members; ///< the earliest first
    PentaHand *asleep;
    atomic_int nb_idle; ///< hands that are asleep, or looking for a step
};

typedef struct Work {
    PentaMember *member;
    PentaStep step;
} Work;

static void free_crew(FFRefStructOpaque opaque, void *object)
{
    PentaCrew *crew = object;

    if (crew->has_lock)
        ff_mutex_destroy(&crew->lock);
}

PentaCrew *ff_penta_crew_alloc(void)
{
    PentaCrew *crew = ff_refstruct_alloc_ext(sizeof(*crew), 0, NULL, free_crew);

    if (!crew)
        return NULL;
    crew->has_lock = !ff_mutex_init(&crew->lock, NULL);
    if (!crew->has_lock)
        ff_refstruct_unref(&crew);
    return crew;
}

int ff_penta_hand_init(PentaHand *hand)
{
    const int error = ff_cond_init(&hand->wake, NULL);

    hand->has_wake = !error;
    return error ? AVERROR(error) : ff_penta_step_scratch_init(&hand->scratch);
}

void ff_penta_hand_uninit(PentaHand *hand)
{
    if (hand->has_wake)
        ff_cond_destroy(&hand->wake);
    hand->has_wake = 0;
    ff_penta_step_scratch_uninit(&hand->scratch);
}

int64_t ff_penta_crew_number(PentaCrew *crew)
{
    ff_mutex_lock(&crew->lock);
    const int64_t number = crew->nb_numbered++;
    ff_mutex_unlock(&crew->lock);
    return number;
}

/* Only members hold a step back, as only their progress wakes a hand. A step waits for any other picture by itself. */
static Work next_of(const PentaCrew *crew, PentaMember *member)
{
    const PentaDecodeJob *job = member->wave.job;
    int has_contexts = 1, ref_rows = INT_MAX;

    for (const PentaMember *earlier = crew->members; earlier != member; earlier = earlier->next) {
        PentaPicture *picture = earlier->wave.frame.picture;

        if (earlier->wave.job->result == job->predecessor)
            has_contexts = earlier->wave.parse > PENTA_PARSE_RUNNING;
        for (int i = 0; i < job->packet.header.nb_refs; i++) {
            if (job->refs[i].picture == picture) {
                const int rows = atomic_load(&picture->progress.progress);

                ref_rows = FFMIN(ref_rows, rows);
            }
        }
    }
    return (Work){ member, ff_penta_wavefront_next(&member->wave, has_contexts, ref_rows) };
}

static Work find_work(const PentaCrew *crew, const PentaHand *hand)
{
    Work work = hand->own ? next_of(crew, hand->own) : (Work){ 0 };

    for (PentaMember *member = crew->members; !work.step.kind && member && member->number < hand->number;
         member = member->next)
        work = next_of(crew, member);
    return work;
}

static int is_released(const PentaCrew *crew, const PentaHand *hand)
{
    if (hand->own)
        return ff_penta_wavefront_is_over(&hand->own->wave);
    for (const PentaMember *member = crew->members; member && member->number < hand->number; member = member->next)
        if (!ff_penta_wavefront_is_over(&member->wave))
            return 0;
    return 1;
}

/** Wake the hands that may go, and one that would find a step; that one does the same in its turn. */
static void wake_hands(PentaCrew *crew)
{
    int wanted = 1;

    for (PentaHand **link = &crew->asleep; *link;) {
        PentaHand *hand = *link;
        const int released = is_released(crew, hand);

        if (released || (wanted && find_work(crew, hand).step.kind)) {
            wanted &= released;
            *link = hand->next_asleep;
            hand->is_asleep = 0;
            ff_cond_signal(&hand->wake);
        } else {
            link = &hand->next_asleep;
        }
    }
}

/* A hand counts as idle before it looks, so either it sees the new progress or this sees the hand. */
static void notify(void *opaque)
{
    PentaCrew *crew = opaque;

    if (atomic_load(&crew->nb_idle)) {
        ff_mutex_lock(&crew->lock);
        wake_hands(crew);
        ff_mutex_unlock(&crew->lock);
    }
}

void ff_penta_crew_join(PentaCrew *crew, PentaMember *member)
{
    PentaMember **link = &crew->members;

    member->wave.notify = notify;
    member->wave.opaque = crew;
    ff_mutex_lock(&crew->lock);
    while (*link && (*link)->number < member->number)
        link = &(*link)->next;
    member->next = *link;
    *link = member;
    ff_mutex_unlock(&crew->lock);
}

static void sleep_until_woken(PentaCrew *crew, PentaHand *hand)
{
    hand->is_asleep = 1;
    hand->next_asleep = crew->asleep;
    crew->asleep = hand;
    while (hand->is_asleep)
        ff_cond_wait(&hand->wake, &crew->lock);
}

/** Called with the lock held. */
static void work_until_released(PentaCrew *crew, PentaHand *hand)
{
    atomic_fetch_add(&crew->nb_idle, 1);
    while (!is_released(crew, hand)) {
        const Work work = find_work(crew, hand);

        if (!work.step.kind) {
            wake_hands(crew);
            sleep_until_woken(crew, hand);
            continue;
        }
        ff_penta_wavefront_take(&work.member->wave, work.step);
        wake_hands(crew);
        atomic_fetch_sub(&crew->nb_idle, 1);
        ff_mutex_unlock(&crew->lock);
        ff_penta_wavefront_run(&work.member->wave, &hand->scratch, work.step);
        ff_mutex_lock(&crew->lock);
        atomic_fetch_add(&crew->nb_idle, 1);
        ff_penta_wavefront_complete(&work.member->wave, work.step);
    }
    atomic_fetch_sub(&crew->nb_idle, 1);
    wake_hands(crew);
}

void ff_penta_crew_work(PentaCrew *crew, PentaHand *hand, PentaMember *member)
{
    ff_mutex_lock(&crew->lock);
    hand->own = member;
    hand->number = member->number;
    work_until_released(crew, hand);
    ff_mutex_unlock(&crew->lock);
}

/* FFmpeg takes the threads' frames in order, so this thread would have nothing to do until then anyway. */
void ff_penta_crew_leave(PentaCrew *crew, PentaHand *hand, PentaMember *member)
{
    PentaMember **link = &crew->members;

    ff_mutex_lock(&crew->lock);
    while (*link != member)
        link = &(*link)->next;
    *link = member->next;
    hand->own = NULL;
    hand->number = member->number;
    work_until_released(crew, hand);
    ff_mutex_unlock(&crew->lock);
}
