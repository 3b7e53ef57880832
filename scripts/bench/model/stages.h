/*
 * Penta: recording and replaying the times of the encoder's stages
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef SCRIPTS_BENCH_MODEL_STAGES_H
#define SCRIPTS_BENCH_MODEL_STAGES_H

/*
 * The stages of enc/job.h and the writing of packets are nearly all of an encode, and take the same work whatever the
 * number of threads. A recording times each call; a replay skips it and charges the thread that time. Everything else,
 * the lookahead and the scheduler included, really runs in both. Frames must have their number as their pts.
 */

/** Prepare to record, or with a file name to replay. Returns 0 or an AVERROR. */
int stages_init(int width, int height, int nb_frames, const char *replayed);

/** Returns 0 or an AVERROR. */
int stages_save(const char *path);

#endif /* SCRIPTS_BENCH_MODEL_STAGES_H */
