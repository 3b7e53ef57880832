/*
 * Penta in a browser: the demuxer's exports
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_WEB_DEMUXER_H
#define PENTA_WEB_DEMUXER_H

/* A demuxer lives as long as its worker. Times are in seconds. Failures return an AVERROR and send an "error" record.
 */
typedef struct Demuxer Demuxer;

Demuxer *demuxer_alloc(void);

/** Read the headers, and send a "file" record, then one for each "tag" and each "track". */
int demuxer_open(Demuxer *demuxer);

/** Read only these tracks; audio may be -1. */
void demuxer_select(Demuxer *demuxer, int video, int audio);

/** Send a "packet" record and return 1, or return 0 at the end. */
int demuxer_read(Demuxer *demuxer);

/** Go to the last keyframe at or before a time, or to the first that there is. */
int demuxer_seek(Demuxer *demuxer, double time);

#endif /* PENTA_WEB_DEMUXER_H */
