/*
 * Penta: random headers for forged streams
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/intreadwrite.h"
#include "libavutil/lfg.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/core/format.h"
#include "tests/support/forge.h"
#include "tests/support/footage.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "libavcodec/penta/tools/mv_precision.h"

#define REORDER_DEPTH 2

/** The last of this many rounds through the pixel formats has alpha. */
#define ALPHA_ROUNDS 5

/** Two pyramids. Every picture but the last takes a slot, so that the last may use them all. */
static const int orders[PENTA_TEST_FORGED_PACKETS] = { 0, 4, 2, 1, 3, 8, 6, 5, 7 };

static int pick(AVLFG *lfg, int min, int max)
{
    return min + (int)(av_lfg_get(lfg) >> 8) % (max - min + 1);
}

static enum AVPixelFormat pix_fmt_of(unsigned seed)
{
    if (seed / PENTA_TEST_NB_PIX_FMTS % ALPHA_ROUNDS == ALPHA_ROUNDS - 1)
        return ff_penta_pix_fmts[PENTA_TEST_NB_PIX_FMTS + seed % PENTA_TEST_NB_ALPHA_FMTS];
    return ff_penta_pix_fmts[seed % PENTA_TEST_NB_PIX_FMTS];
}

static void pick_sequence(PentaSequence *seq, AVLFG *lfg, enum AVPixelFormat pix_fmt, int max_side)
{
    AVCodecContext description = { .pix_fmt = pix_fmt };

    description.width = pick(lfg, 1, max_side);
    description.height = pick(lfg, 1, max_side);
    description.color_primaries = AVCOL_PRI_UNSPECIFIED;
    description.color_trc = AVCOL_TRC_UNSPECIFIED;
    description.colorspace = AVCOL_SPC_UNSPECIFIED;
    seq->lossless = !pick(lfg, 0, 7);
    for (int tool = 0; tool < PENTA_NB_TOOLS; tool++)
        seq->tools |= (uint32_t)(!pick(lfg, 0, 5) == (tool == PENTA_TOOL_CONSTRAINED_INTRA)) << tool;
    seq->tools &= seq->lossless ? ~PENTA_LOSSY_TOOLS : UINT32_MAX;
    seq->nb_merge = pick(lfg, 2, PENTA_MAX_MERGE);
    seq->chroma_qp_offset = pick(lfg, -12, 12);
    seq->qp_group_log2 = pick(lfg, 4, PENTA_CTU_LOG2);
    seq->reorder_depth = REORDER_DEPTH;
    ff_penta_sequence_from_context(seq, &description);
}

/** Some of the pictures before this one in coding order, on one side of it on display. */
static void pick_side(PentaHeader *header, AVLFG *lfg, int index, int sign)
{
    for (int distance = 1; distance < PENTA_TEST_FORGED_PACKETS; distance++) {
        for (int i = 0; i < index; i++) {
            if (orders[i] == header->order - sign * distance && (!header->nb_refs || pick(lfg, 0, 3)))
                header->ref_distance[header->nb_refs++] = sign * distance;
        }
    }
}

static PentaHeader pick_header(AVLFG *lfg, const PentaSequence *seq, int index)
{
    PentaHeader header = { .order = orders[index], .slot = index < PENTA_NB_SLOTS ? index : -1 };

    header.qp = pick(lfg, PENTA_MIN_QP, PENTA_MAX_QP);
    header.block_qp = pick(lfg, 0, 1);
    header.split_depth = pick(lfg, 0, PENTA_MAX_SPLIT_DEPTH);
    header.screen = !pick(lfg, 0, 2);
    header.alf = penta_has_tool(seq, PENTA_TOOL_ALF) && pick(lfg, 0, 2);
    if (!index) {
        header.shared_tree = pick(lfg, 0, 1);
        return header;
    }
    pick_side(&header, lfg, index, 1);
    header.nb_past = header.nb_refs;
    pick_side(&header, lfg, index, -1);
    header.type = header.nb_refs > header.nb_past ? PENTA_PICTURE_B : PENTA_PICTURE_P;
    header.context_slot = header.slot < 0 ? PENTA_NONREF_CONTEXT_SLOT : pick(lfg, 0, PENTA_NB_CONTEXT_SLOTS - 1);
    header.mv_precision = pick(lfg, 0, PENTA_NB_MV_PRECISIONS - 1);
    header.interp_set = pick(lfg, 0, PENTA_NB_INTERP_SETS - 1);
    return header;
}

int penta_test_forge_stream(AVPacket *packets[PENTA_TEST_FORGED_PACKETS], unsigned seed, int max_side)
{
    static const int excesses[] = { 0, 4, 40, 256 };
    PentaTestForge *forge = av_mallocz(sizeof(*forge));
    PentaSequence seq = { 0 };
    int ret = 0;
    AVLFG lfg;

    if (!forge)
        return AVERROR(ENOMEM);
    av_lfg_init(&lfg, seed);
    pick_sequence(&seq, &lfg, pix_fmt_of(seed), max_side);
    for (int i = 0; i < PENTA_TEST_FORGED_PACKETS && ret >= 0; i++) {
        uint8_t noise[4];
        const PentaTestOre ore = { &seq, pick_header(&lfg, &seq, i), noise, sizeof(noise),
                                   excesses[seed % FF_ARRAY_ELEMS(excesses)] };

        AV_WL32(noise, av_lfg_get(&lfg));
        packets[i] = av_packet_alloc();
        ret = packets[i] ? penta_test_forge(forge, packets[i], &ore) : AVERROR(ENOMEM);
        if (ret >= 0) {
            packets[i]->pts = orders[i];
            packets[i]->dts = i - REORDER_DEPTH;
            packets[i]->duration = 1;
        }
    }
    penta_test_forge_uninit(forge);
    av_free(forge);
    return ret;
}
