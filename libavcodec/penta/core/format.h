/*
 * Penta: between FFmpeg's description of video and the codec's own
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_FORMAT_H
#define AVCODEC_PENTA_CORE_FORMAT_H

#include "libavutil/frame.h"

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/core/picture.h"
#include "libavcodec/penta/core/profiles.h"

/** Of an AVFrame. */
#define PENTA_ALPHA_PLANE 3

/** Every pixel format that can be coded, ended by AV_PIX_FMT_NONE. */
extern const enum AVPixelFormat ff_penta_pix_fmts[];

/**
 * Take size, pixel format, colour, field order, aspect ratio and frame rate from an encoder's context, and derive
 * seq->format. seq->lossless must be set already. A yuvj format becomes the plain one in full range.
 *
 * @return 0, or AVERROR(EINVAL) after a message
 */
int ff_penta_sequence_from_context(PentaSequence *seq, AVCodecContext *avctx);

/** Fill seq->format from the other fields. 8-bit video is coded at 10 bits unless it is lossless. */
void ff_penta_sequence_derive(PentaSequence *seq);

/** The sequence of the alpha pictures. */
PentaSequence ff_penta_alpha_sequence(const PentaSequence *seq);

/** The format of decoded frames, which is never a yuvj one, or AV_PIX_FMT_NONE if the fields name none. */
enum AVPixelFormat ff_penta_sequence_pix_fmt(const PentaSequence *seq);

enum PentaProfile ff_penta_sequence_profile(const PentaSequence *seq);

enum AVPictureType ff_penta_av_picture_type(enum PentaPictureType type);

/** PentaPixelDSP.narrow. */
typedef void (*PentaNarrowFunc)(uint8_t *dst, const PentaSample *src, int count);

/**
 * Copy the visible part of luma rows start to end - 1, and of the chroma beside them, into a frame of the sequence's
 * size and format. Plane n goes to data[n]. start is even, and so is end unless it reaches the visible height.
 */
void ff_penta_export_rows(AVFrame *dst, const PentaSequence *seq, const PentaPicture *picture, int start, int end,
                          PentaNarrowFunc narrow);

/** The same for a whole picture of an alpha sequence, which goes to data[PENTA_ALPHA_PLANE]. */
void ff_penta_export_alpha(AVFrame *dst, const PentaSequence *seq, const PentaPicture *picture, PentaNarrowFunc narrow);

/** CRC-32 of the coded area, plane by plane, each sample as two bytes with the low one first. */
uint32_t ff_penta_picture_checksum(const PentaPicture *picture);

#endif /* AVCODEC_PENTA_CORE_FORMAT_H */
