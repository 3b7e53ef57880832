/*
 * Penta: a coded block, as the bitstream describes it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/core/block.h"

/* Every 4x4 a luma block and every 8x8 a chroma block, and fewer inner nodes than leaves. */
#define CTU_BLOCKS (PENTA_CTU_AREA / 16 + PENTA_CTU_AREA / 64)
#define CTU_SPLITS (2 * CTU_BLOCKS + 64)
#define CTU_LEVELS (PENTA_MAX_PLANES * PENTA_CTU_AREA)

int ff_penta_code_list_reserve(PentaCodeList *list, int nb_ctus)
{
    uint8_t *splits =
        av_fast_realloc(list->splits, &list->splits_bytes, list->nb_splits + (size_t)nb_ctus * CTU_SPLITS);
    if (!splits)
        return AVERROR(ENOMEM);
    list->splits = splits;

    PentaBlock *blocks = av_fast_realloc(list->blocks, &list->blocks_bytes,
                                         (list->nb_blocks + (size_t)nb_ctus * CTU_BLOCKS) * sizeof(*blocks));
    if (!blocks)
        return AVERROR(ENOMEM);
    list->blocks = blocks;

    int16_t *levels = av_fast_realloc(list->levels, &list->levels_bytes,
                                      (list->nb_levels + (size_t)nb_ctus * CTU_LEVELS) * sizeof(*levels));
    if (!levels)
        return AVERROR(ENOMEM);
    list->levels = levels;
    return 0;
}

void ff_penta_code_list_free(PentaCodeList *list)
{
    av_free(list->splits);
    av_free(list->blocks);
    av_free(list->levels);
    *list = (PentaCodeList){ 0 };
}
