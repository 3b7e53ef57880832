/*
 * Penta: intra residuals for the training of the secondary transforms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

/*
 * Usage: residuals CRF < PICTURES > RECORDS
 *
 * Codes each raw grey picture of WIDTH by HEIGHT as a keyframe, decodes it as far as the loop filters, and writes a
 * Record for each block that has levels.
 */

#include <math.h>
#include <stdio.h>

#include "libavutil/mem.h"

#include "libavcodec/codec_internal.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/dsp/enc/dsp.h"
#include "libavcodec/penta/enc/search/intra/sparsity.h"
#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/recon/reconstruct.h"

#define WIDTH  512
#define HEIGHT 384
#define DEPTH  10

/** Lambda, over the square of the quantiser's step in 8-bit levels. */
#define LAMBDA_PER_STEP 0.1

extern const FFCodec ff_penta_encoder;

/** As secondary.py reads it. */
typedef struct Record {
    float set, class;
    float rival_bits;                       ///< what the best primary transform adds to the bits of the DCT
    float vector[PENTA_MAX_SECONDARY_SIZE]; ///< scaled so that a small entry costs its square in bits
    float weights[PENTA_MAX_SECONDARY_SIZE];
} Record;

typedef struct Collector {
    PentaDSP dsp;
    PentaSequence seq;
    PentaFrame frame;
    PentaRecon *recon;
    uint8_t source[HEIGHT][WIDTH];
} Collector;

/** A failure ends the program, so nothing is freed. */
static void require(int condition, const char *action)
{
    if (!condition) {
        av_log(NULL, AV_LOG_FATAL, "Cannot %s\n", action);
        exit(1);
    }
}

static void write_record(const Collector *collector, const PentaBlock *block)
{
    const PentaRecon *recon = collector->recon;
    const PentaRect rect = block->rect;
    const int w = penta_width(rect), sides = penta_decoded_sides(&recon->decoded[0], rect);
    const int nb_choices = FFMAX(rect.log2w, rect.log2h) <= PENTA_MAX_COEF_LOG2 ? PENTA_TRANSFORM_SKIP : 1;
    const double lambda = LAMBDA_PER_STEP * exp2((block->qp - 4) / 3.0 + 2 * (DEPTH - 8));
    const PentaSparsity sparsity = ff_penta_sparsity(&collector->dsp, rect.log2w, rect.log2h, lambda, DEPTH);
    const PentaIntraAvailable available = ff_penta_intra_available(recon, block, 0);
    LOCAL_ALIGNED_32(PentaSample, pred, [PENTA_MAX_TX_AREA]);
    LOCAL_ALIGNED_32(int16_t, residual, [PENTA_MAX_TX_AREA]);
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);
    int16_t vector[PENTA_MAX_SECONDARY_SIZE];

    const int mode = ff_penta_predict_luma(recon, pred, block, &available);
    const PentaSecondary secondary = ff_penta_secondary(rect.log2w, rect.log2h, mode, sides);
    Record record = { secondary.set, secondary.class, INFINITY };

    for (int i = 0; i < penta_area(rect); i++)
        residual[i] = (int16_t)((collector->source[rect.y + i / w][rect.x + i % w] << (DEPTH - 8)) - pred[i]);
    for (int choice = 0; choice < nb_choices; choice++) {
        collector->dsp.transform.forward(coefs, residual, ff_penta_intra_shape(rect.log2w, rect.log2h, choice, sides),
                                         DEPTH);
        record.rival_bits = fminf(record.rival_bits, ff_penta_sparsity_bits(&sparsity, coefs) + (float)choice);
    }
    collector->dsp.transform.forward(coefs, residual, (PentaTransformShape){ rect.log2w, rect.log2h }, DEPTH);
    record.rival_bits -= ff_penta_sparsity_bits(&sparsity, coefs);
    ff_penta_secondary_gather(&secondary, vector, coefs);
    for (int i = 0; i < secondary.size; i++) {
        record.vector[i] = (float)vector[i] * sqrtf(sparsity.scale);
        record.weights[i] = (float)(sparsity.rotated_weights[i] & 0xffff) / 64;
    }
    require(fwrite(&record, sizeof(record), 1, stdout) == 1, "write a record");
}

/** The row is reconstructed, so each block can be predicted again once the map of decoded cells is wound back. */
static void collect_row(Collector *collector, int row)
{
    const PentaCodeList *list = &collector->frame.rows[row];
    int col = -1;

    for (const PentaBlock *block = list->blocks; block < list->blocks + list->nb_blocks; block++) {
        if (block->rect.x >> PENTA_CTU_LOG2 != col)
            ff_penta_recon_start_ctu(collector->recon, &collector->frame, ++col, row);
        if (block->mode == PENTA_BLOCK_INTRA && block->residual.count[0] &&
            block->residual.transform != PENTA_TRANSFORM_SKIP)
            write_record(collector, block);
        penta_decoded_add(&collector->recon->decoded[0], block->rect);
    }
}

static void collect_packet(Collector *collector, const AVPacket *coded)
{
    PentaFrame *frame = &collector->frame;
    PentaHeaderHistory history = { 0 };
    PentaPacket packet;
    PentaMetadata metadata;
    PentaContexts contexts;

    require(ff_penta_packet_read(NULL, &packet, &metadata, &history, &collector->seq, coded->data, coded->size) >= 0,
            "read a header");

    FFRefStructPool *pool = ff_penta_picture_pool_alloc(&collector->seq.format, 0);
    require(pool && ff_penta_frame_init(frame, &collector->seq) >= 0, "allocate a frame");
    frame->picture = ff_refstruct_pool_get(pool);
    require(!!frame->picture, "allocate a picture");
    frame->header = packet.header;
    ff_penta_frame_start(frame);
    ff_penta_contexts_init(&contexts, &frame->header);
    require(ff_penta_read_payload(frame, &contexts, packet.payload, packet.payload_size, NULL, NULL) >= 0,
            "read a payload");
    for (int row = 0; row < frame->ctu_rows; row++) {
        for (PentaRowPosition position = { 0 }; position.col < frame->ctu_cols;)
            ff_penta_reconstruct_ctu(collector->recon, frame, &position, row);
        collect_row(collector, row);
    }
    ff_refstruct_unref(&frame->picture);
    ff_refstruct_pool_uninit(&pool);
    ff_penta_frame_uninit(frame);
}

static void code_picture(Collector *collector, const char *crf)
{
    AVCodecContext *encoder = avcodec_alloc_context3(&ff_penta_encoder.p);
    AVFrame *picture = av_frame_alloc();
    AVPacket *packet = av_packet_alloc();
    AVDictionary *options = NULL;

    require(encoder && picture && packet && av_dict_set(&options, "crf", crf, 0) >= 0 &&
                av_dict_set(&options, "tune", "psnr", 0) >= 0,
            "allocate an encoder");
    encoder->width = picture->width = WIDTH;
    encoder->height = picture->height = HEIGHT;
    encoder->pix_fmt = picture->format = AV_PIX_FMT_GRAY8;
    encoder->time_base = (AVRational){ 1, 25 };
    picture->data[0] = collector->source[0];
    picture->linesize[0] = WIDTH;
    picture->pts = 0;
    require(avcodec_open2(encoder, NULL, &options) >= 0, "open the encoder");
    require(avcodec_send_frame(encoder, picture) >= 0 && avcodec_send_frame(encoder, NULL) >= 0 &&
                avcodec_receive_packet(encoder, packet) >= 0,
            "encode a picture");
    collect_packet(collector, packet);
    av_dict_free(&options);
    av_packet_free(&packet);
    av_frame_free(&picture);
    avcodec_free_context(&encoder);
}

int main(int argc, char **argv)
{
    Collector *collector = av_mallocz(sizeof(*collector));

    require(argc == 2, "run without a CRF; usage: residuals CRF < PICTURES > RECORDS");
    require(!!collector, "allocate memory");
    av_log_set_level(AV_LOG_WARNING);
    ff_penta_enc_dsp_init(&collector->dsp);
    collector->recon = ff_penta_recon_alloc(&collector->dsp);
    require(!!collector->recon, "allocate memory");
    while (fread(collector->source, sizeof(collector->source), 1, stdin))
        code_picture(collector, argv[1]);
    require(!ferror(stdin) && !fflush(stdout), "read the pictures or write the records");
    av_free(collector->recon);
    av_free(collector);
    return 0;
}
