/*
 * Penta: fuzzing the round trip with any options and any samples
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/ambient_viewing_environment.h"
#include "libavutil/avassert.h"
#include "libavutil/avstring.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/opt.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/common/preset.h"
#include "libavcodec/penta/enc/options/expert.h"
#include "tests/fuzz/input.h"
#include "tests/support/footage.h"
#include "libavcodec/penta/tools/interp_filter.h"

/* The end of the first packet holds the choices, and all of it is a texture. Each packet adds noise to one frame. */

#define MAX_FRAMES 4
#define MAX_SIDE   36
#define NB_PRESETS 9

typedef struct Choices {
    const AVPacket *packet;
    int count;
} Choices;

typedef struct Scene {
    const AVPacket *texture;
    int zoom_log2, speed_x, speed_y, noise_shift, excess_bits;
} Scene;

static int choose(Choices *choices, int count)
{
    const AVPacket *packet = choices->packet;

    return packet->data[packet->size - 1 - choices->count++ % packet->size] % count;
}

static void choose_keys(char *text, size_t size, Choices *choices)
{
    av_strlcpy(text, "hash=1", size);
    for (int count = choose(choices, 6); count > 0; count--) {
        const int key = choose(choices, PENTA_NB_KEYS), value = choose(choices, key == PENTA_KEY_MV_PRECISION ? 8 : 6);

        av_strlcatf(text, size, ":%s=", ff_penta_expert_key_name(key));
        if (key == PENTA_KEY_INTERP)
            av_strlcat(text, ff_penta_interp_name(value % PENTA_NB_INTERP_SETS), size);
        else
            av_strlcatf(text, size, "%d", key == PENTA_KEY_MV_PRECISION ? value : key == PENTA_KEY_HASH || value % 2);
    }
}

static void choose_options(AVCodecContext *encoder, Choices *choices)
{
    static const char *const tunes[] = { "visual", "psnr", "ssim", "zerolatency" };
    char keys[256];

    encoder->width = 1 + choose(choices, MAX_SIDE);
    encoder->height = 1 + choose(choices, MAX_SIDE);
    encoder->pix_fmt = ff_penta_pix_fmts[choose(choices, PENTA_TEST_NB_PIX_FMTS + PENTA_TEST_NB_ALPHA_FMTS)];
    encoder->time_base = (AVRational){ 1, 25 };
    encoder->thread_count = 1;
    encoder->gop_size = choose(choices, 12);
    encoder->refs = choose(choices, 5);
    av_opt_set(encoder->priv_data, "preset", ff_penta_presets[choose(choices, NB_PRESETS)].name, 0);
    av_opt_set(encoder->priv_data, "tune", tunes[choose(choices, FF_ARRAY_ELEMS(tunes))], 0);
    choose_keys(keys, sizeof(keys), choices);
    av_opt_set(encoder->priv_data, "penta-params", keys, 0);

    const int mode = choose(choices, 5), level = choose(choices, 64);
    if (mode == 1)
        av_opt_set_int(encoder->priv_data, "crf", FFMIN(level, 51), 0);
    if (mode == 2)
        av_opt_set_int(encoder->priv_data, "qp", level, 0);
    if (mode >= 3)
        encoder->bit_rate = 1 << level / 3;
    if (mode == 4)
        encoder->rc_max_rate = encoder->rc_buffer_size = 1 << level / 3;
}

/** The texture, enlarged smoothly, at a position in eighths of a sample. The result has 16 bits. */
static int texel(const Scene *scene, int x, int y)
{
    const int shift = 3 + scene->zoom_log2, one = 1 << shift;
    int sum = 0;

    for (int i = 0; i < 4; i++) {
        const unsigned index = (x >> shift) + i % 2 + 37 * ((y >> shift) + i / 2);
        const int share_x = i % 2 ? x % one : one - x % one, share_y = i / 2 ? y % one : one - y % one;

        sum += scene->texture->data[index % scene->texture->size] * share_x * share_y;
    }
    return sum * 256 >> 2 * shift;
}

static void paint(AVFrame *frame, const Scene *scene, const AVPacket *noise)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    const int depth = desc->comp[0].depth, time = (int)frame->pts;
    int count = 0;

    for (int p = 0; p < desc->nb_components; p++) {
        const int sx = p % PENTA_ALPHA_PLANE ? desc->log2_chroma_w : 0,
                  sy = p % PENTA_ALPHA_PLANE ? desc->log2_chroma_h : 0;

        for (int y = 0; y < AV_CEIL_RSHIFT(frame->height, sy); y++) {
            uint8_t *row = frame->data[p] + y * frame->linesize[p];

            for (int x = 0; x < AV_CEIL_RSHIFT(frame->width, sx); x++) {
                const int value =
                    texel(scene, (8 * x << sx) + time * scene->speed_x, (8 * y << sy) + time * scene->speed_y) ^
                    noise->data[count++ % noise->size] << 8 >> scene->noise_shift;

                if (depth > 8)
                    AV_WN16(row + 2 * x, value >> (16 - depth - scene->excess_bits));
                else
                    row[x] = value >> 8;
            }
        }
    }
}

/** Side data holds whatever its producer put there. */
static void add_side_data(AVFrame *frame, const AVPacket *noise, int kinds)
{
    static const struct {
        enum AVFrameSideDataType type;
        size_t size;
    } table[] = {
        { AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(AVMasteringDisplayMetadata) },
        { AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(AVContentLightMetadata) },
        { AV_FRAME_DATA_A53_CC, 150 },
        { AV_FRAME_DATA_REGIONS_OF_INTEREST, sizeof(AVRegionOfInterest) },
        { AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT, sizeof(AVAmbientViewingEnvironment) },
        { AV_FRAME_DATA_S12M_TIMECODE, 4 * sizeof(uint32_t) },
        { AV_FRAME_DATA_DOVI_RPU_BUFFER, 100 },
        { AV_FRAME_DATA_AFD, 1 },
    };

    for (int i = 0; i < FF_ARRAY_ELEMS(table); i++) {
        const AVFrameSideData *side =
            kinds >> i & 1 ? av_frame_new_side_data(frame, table[i].type, table[i].size) : NULL;

        for (size_t j = 0; side && j < side->size; j++)
            side->data[j] = noise->data[j % noise->size];
        if (side && side->type == AV_FRAME_DATA_REGIONS_OF_INTEREST)
            ((AVRegionOfInterest *)side->data)->self_size = sizeof(AVRegionOfInterest);
    }
}

static int send_frame(AVCodecContext *encoder, const Scene *scene, const AVPacket *noise, Choices *choices)
{
    AVFrame *frame = av_frame_alloc();

    frame->width = encoder->width;
    frame->height = encoder->height;
    frame->format = encoder->pix_fmt;
    frame->pts = noise->pts;
    av_assert0(av_frame_get_buffer(frame, 0) == 0);
    paint(frame, scene, noise);
    add_side_data(frame, noise, choose(choices, 4) ? 0 : choose(choices, 256));

    const int ret = avcodec_send_frame(encoder, frame);
    av_frame_free(&frame);
    return ret;
}

/** With "explode", a picture that differs from the encoder's checksum is not output. */
static void round_trip(AVCodecContext *encoder, const PentaFuzzInput *input, Choices *choices)
{
    const int count = FFMIN(input->count, MAX_FRAMES);
    AVCodecContext *decoder = penta_fuzz_decoder(1);
    AVPacket *packet = av_packet_alloc();
    Scene scene = { .texture = input->packets[0] };
    int nb_frames = 0, ret = AVERROR(EAGAIN);
    uint32_t digest = 0;

    scene.zoom_log2 = choose(choices, 5);
    scene.speed_x = choose(choices, 40);
    scene.speed_y = choose(choices, 40);
    scene.noise_shift = choose(choices, 17);
    scene.excess_bits = choose(choices, 4) ? 0 : choose(choices, 5);
    decoder->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
    av_assert0(avcodec_open2(decoder, NULL, NULL) == 0);
    for (int i = 0; i <= count && ret == AVERROR(EAGAIN); i++) {
        ret = i < count ? send_frame(encoder, &scene, input->packets[i], choices) : avcodec_send_frame(encoder, NULL);
        while (ret >= 0 && (ret = avcodec_receive_packet(encoder, packet)) >= 0)
            nb_frames += penta_fuzz_decode(decoder, packet, &digest);
    }
    nb_frames += penta_fuzz_decode(decoder, NULL, &digest);
    av_assert0(ret == AVERROR(EINVAL) || (ret == AVERROR_EOF && nb_frames == count));
    av_packet_free(&packet);
    avcodec_free_context(&decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AVCodecContext *encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("penta"));
    PentaFuzzInput input;

    penta_fuzz_input_init(&input, data, size);
    if (input.count) {
        Choices choices = { input.packets[0] };

        choose_options(encoder, &choices);
        if (avcodec_open2(encoder, NULL, NULL) == 0)
            round_trip(encoder, &input, &choices);
    }
    avcodec_free_context(&encoder);
    penta_fuzz_input_uninit(&input);
    return 0;
}
