/*
 * Penta: the syntax of a transform block's levels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/levels.h"

#define FIRST_CHROMA_ZONE  12
#define UNTRANSFORMED_ZONE 15
#define MAX_RICE_PREFIX    4

/** The first diagonal of each class of the last one. */
static const uint8_t diagonal_classes[PENTA_NB_LAST_BINS + 1] = { 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64 };

/** By the sum of the five magnitudes to the right and below; the last class takes all larger sums. */
static const uint8_t neighbour_classes[49] = {
    0, 1, 2, 3, 4, 5,  5,  6,  6,  6,  7,  7,  7,  7,  8,  8,  8,  8,  8,  8,  9,  9,  9,  9,  9,
    9, 9, 9, 9, 9, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 11,
};

static const uint8_t zone_groups[PENTA_NB_ZONES] = { 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 5, 6 };

PentaLevelClass ff_penta_level_class(const PentaSequence *seq, const PentaBlock *block, int plane)
{
    const PentaRect rect = penta_plane_rect(&seq->format, penta_part_rect(block->rect, block->residual.part), plane);
    const int untransformed = !plane && block->residual.transform == PENTA_TRANSFORM_SKIP;

    return (PentaLevelClass){
        .scan = ff_penta_scan(rect.log2w, rect.log2h),
        .plane_class = untransformed ? PENTA_CLASS_UNTRANSFORMED
                       : plane       ? PENTA_CLASS_CHROMA
                                     : PENTA_CLASS_LUMA,
    };
}

int ff_penta_code_last_diagonal(PentaCoder *coder, const PentaLevelClass *class, int diagonal)
{
    const PentaScan *scan = class->scan;
    const int nb_diagonals = (1 << scan->log2w) + (1 << scan->log2h) - 1;
    const int set =
        class->plane_class * 7 + (class->plane_class == PENTA_CLASS_UNTRANSFORMED ? 0 : scan->log2w + scan->log2h - 4);
    const int context = PENTA_CTX_LAST_DIAGONAL + set * PENTA_NB_LAST_BINS;
    int i = 0;

    while (diagonal_classes[i + 1] < nb_diagonals &&
           penta_code_bin(coder, context + i, diagonal >= diagonal_classes[i + 1]))
        i++;

    const int first = diagonal_classes[i];
    return first + ff_penta_code_uniform(coder, diagonal - first, FFMIN(diagonal_classes[i + 1], nb_diagonals) - first);
}

int ff_penta_code_last_place(PentaCoder *coder, const PentaLevelClass *class, int length, int place)
{
    const int shape = 1 + FFSIGN(class->scan->log2w - class->scan->log2h) * (class->scan->log2w != class->scan->log2h);

    if (length == 1)
        return 0;
    if (length > 2) {
        const int context = PENTA_CTX_LAST_AT_END + 4 * (class->plane_class == PENTA_CLASS_CHROMA);
        if (!penta_code_bin(coder, context + FFMIN(av_log2(length - 1) - 1, 3), place == 0 || place == length - 1))
            return 1 + ff_penta_code_uniform(coder, place - 1, length - 2);
    }
    return penta_code_bin(coder, PENTA_CTX_LAST_END + shape, place) * (length - 1);
}

int ff_penta_code_level_count(PentaCoder *coder, const PentaLevelClass *class, int count)
{
    const uint16_t *starts = class->scan->starts;
    const int d = ff_penta_code_last_diagonal(coder, class, penta_scan_diagonal(class->scan, count - 1));

    return starts[d] + 1 + ff_penta_code_last_place(coder, class, starts[d + 1] - starts[d], count - 1 - starts[d]);
}

int ff_penta_level_zone(const PentaLevelClass *class, int diagonal)
{
    const int log2_area = class->scan->log2w + class->scan->log2h;

    if (class->plane_class == PENTA_CLASS_UNTRANSFORMED)
        return UNTRANSFORMED_ZONE;
    if (class->plane_class == PENTA_CLASS_CHROMA)
        return FIRST_CHROMA_ZONE + (diagonal > 0) + (diagonal > 2);

    const int size = (log2_area > 6) + (log2_area > 8);
    return 4 * size + (diagonal > 0) + (diagonal > 2) + (diagonal > 4 + 2 * size);
}

/** A Rice code that turns into an exponential Golomb code. */
static int code_remainder(PentaCoder *coder, int value, int neighbour_sum)
{
    const int order = av_log2(FFMAX(neighbour_sum - 12, 1) / 6 | 1);
    int prefix = 0;

    while (prefix < MAX_RICE_PREFIX && ff_penta_code_bits(coder, value >> order > prefix, 1))
        prefix++;
    value -= prefix << order;
    value = prefix < MAX_RICE_PREFIX ? (int)ff_penta_code_bits(coder, value, order)
                                     : ff_penta_code_golomb(coder, value, order + 1);
    return (prefix << order) + value;
}

/** With a decoder, read through it directly: levels are most of a stream, and it stays in registers that way. */
static av_always_inline int level_bin(PentaCoder *coder, PentaRangeDecoder *decoder, int context, int value)
{
    return decoder ? penta_range_decode_bin(decoder, &coder->contexts->state[context])
                   : penta_code_bin(coder, context, value);
}

static av_always_inline int code_magnitude(PentaCoder *coder, PentaRangeDecoder *decoder, int zone, int quantiser,
                                           int neighbour_sum, int magnitude, int is_last)
{
    const int n = neighbour_classes[FFMIN(neighbour_sum, (int)sizeof(neighbour_classes) - 1)];
    const int group = zone_groups[zone], plane_class = (zone >= FIRST_CHROMA_ZONE) + (zone == UNTRANSFORMED_ZONE);
    const int quiet = (2 * zone + quantiser) * PENTA_NB_QUIET_CLASSES + FFMIN(n, PENTA_NB_QUIET_CLASSES - 1);

    if (!is_last && !level_bin(coder, decoder, PENTA_CTX_SIGNIFICANT + quiet, magnitude > 0))
        return 0;
    if (!level_bin(coder, decoder, PENTA_CTX_ABOVE_1 + (2 * group + quantiser) * PENTA_NB_NEIGHBOUR_CLASSES + n,
                   magnitude > 1))
        return 1;
    if (!level_bin(coder, decoder, PENTA_CTX_ABOVE_2 + group * PENTA_NB_NEIGHBOUR_CLASSES + n, magnitude > 2))
        return 2;
    if (!level_bin(coder, decoder, PENTA_CTX_ABOVE_3 + plane_class * PENTA_NB_NEIGHBOUR_CLASSES + n, magnitude > 3))
        return 3;

    if (decoder)
        *coder->decoder = *decoder;
    magnitude = PENTA_LAST_CONTEXT_LEVEL + code_remainder(coder, magnitude - PENTA_LAST_CONTEXT_LEVEL, neighbour_sum);
    if (decoder)
        *decoder = *coder->decoder;
    coder->invalid |= magnitude > PENTA_MAX_LEVEL;
    return FFMIN(magnitude, PENTA_MAX_LEVEL);
}

static av_always_inline void code_levels(PentaCoder *coder, PentaRangeDecoder *decoder, const PentaLevelClass *class,
                                         int16_t *levels, int count)
{
    const PentaScan *scan = class->scan;
    /* The magnitudes on this diagonal and the two after it, by row. */
    uint8_t storage[3][PENTA_MAX_COEF_SIZE + 8] = { { 0 } };
    uint8_t *current = storage[0], *next = storage[1], *second = storage[2];
    int state = 0, index = count - 1;

    for (int d = penta_scan_diagonal(scan, index); d >= 0; d--) {
        const int zone = ff_penta_level_zone(class, d), start = scan->starts[d];

        for (int y = penta_diagonal_top(scan, d) + index - start; index >= start; index--, y--) {
            const int sum = next[y] + next[y + 1] + second[y] + second[y + 1] + second[y + 2];
            const int value = decoder ? 0 : levels[index];
            const int magnitude =
                code_magnitude(coder, decoder, zone, state & 1, sum, (FFABS(value) + 1) >> 1, index == count - 1);

            if (decoder) {
                const int steps = 2 * magnitude - (state & 1);
                levels[index] = (int16_t)(!magnitude                                       ? 0
                                          : penta_range_decode(decoder, PENTA_EVEN_CHANCE) ? -steps
                                                                                           : steps);
            } else if (magnitude) {
                ff_penta_code_bits(coder, value < 0, 1);
            }
            current[y] = FFMIN(magnitude, PENTA_MAX_NEIGHBOUR_LEVEL);
            state = penta_next_quant_state(state, magnitude);
        }

        uint8_t *const oldest = second;
        second = next;
        next = current;
        current = oldest;
        memset(current, 0, PENTA_MAX_COEF_SIZE);
    }
}

void ff_penta_code_levels(PentaCoder *coder, const PentaLevelClass *class, int16_t *levels, int count)
{
    if (penta_coder_mode(coder) == PENTA_CODER_READ) {
        PentaRangeDecoder decoder = *coder->decoder;
        code_levels(coder, &decoder, class, levels, count);
        *coder->decoder = decoder;
    } else {
        code_levels(coder, NULL, class, levels, count);
    }
}

#if !PENTA_READER
unsigned ff_penta_level_bits_q8(const PentaCosts *costs, int zone, int quantiser, int neighbour_sum, int magnitude,
                                int is_last)
{
    PentaCoder counter = penta_counter(costs);

    code_magnitude(&counter, NULL, zone, quantiser, neighbour_sum, magnitude, is_last);
    return counter.bits_q8 + (magnitude ? 1 << 8 : 0);
}
#endif
