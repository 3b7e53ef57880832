/*
 * Penta: fuzzing the decoder with any packets and any options
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avassert.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "tests/fuzz/input.h"

/* These keep one run short. */
#define MAX_PIXELS       (1 << 17)
#define MAX_TOTAL_PIXELS (1 << 20)

enum Switch {
    CHECKSUMS = 1 << 0,
    EXPLODE = 1 << 1,
    INSPECT = 1 << 2,
    EXTRADATA = 1 << 3,
    DROP_CORRUPT = 1 << 4,
    THREADS = 7 << 5, ///< all three bits, as starting threads is slow
};

/** The sequence header in a keyframe starts two bits in. */
static void set_extradata(AVCodecContext *decoder, const AVPacket *packet)
{
    decoder->extradata = av_mallocz(packet->size + AV_INPUT_BUFFER_PADDING_SIZE);
    av_assert0(decoder->extradata);
    decoder->extradata_size = packet->size;
    for (int i = 0; i < packet->size; i++)
        decoder->extradata[i] = packet->data[i] << 2 | packet->data[i + 1] >> 6;
}

static AVCodecContext *set_up(const PentaFuzzInput *input)
{
    static const enum AVDiscard discards[16] = {
        [12] = AVDISCARD_NONREF, AVDISCARD_BIDIR, AVDISCARD_NONKEY, AVDISCARD_ALL
    };
    const int switches = input->settings[0];
    AVCodecContext *decoder = penta_fuzz_decoder((switches & THREADS) == THREADS ? 2 + (input->settings[1] >> 6) : 1);

    decoder->max_pixels = MAX_PIXELS;
    decoder->err_recognition = (switches & CHECKSUMS ? AV_EF_CRCCHECK : 0) | (switches & EXPLODE ? AV_EF_EXPLODE : 0);
    decoder->export_side_data =
        switches & INSPECT ? AV_CODEC_EXPORT_DATA_MVS | AV_CODEC_EXPORT_DATA_VIDEO_ENC_PARAMS : 0;
    decoder->flags = switches & DROP_CORRUPT ? 0 : AV_CODEC_FLAG_OUTPUT_CORRUPT;
    decoder->skip_frame = discards[input->settings[1] & 15];
    if (switches & EXTRADATA && input->count)
        set_extradata(decoder, input->packets[0]);
    return decoder;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    PentaFuzzInput input;

    penta_fuzz_input_init(&input, data, size);

    AVCodecContext *decoder = set_up(&input);
    if (avcodec_open2(decoder, NULL, NULL) == 0) {
        int64_t nb_pixels = 0;
        uint32_t digest = 0;
        int nb_frames = 0;

        for (int i = 0; i < input.count && nb_pixels < MAX_TOTAL_PIXELS; i++) {
            if (i + 1 == input.settings[2])
                avcodec_flush_buffers(decoder);
            nb_frames += penta_fuzz_decode(decoder, input.packets[i], &digest);
            nb_pixels += (int64_t)decoder->width * decoder->height;
        }
        av_assert0(nb_frames + penta_fuzz_decode(decoder, NULL, &digest) <= input.count);
    }
    avcodec_free_context(&decoder);
    penta_fuzz_input_uninit(&input);
    return 0;
}
