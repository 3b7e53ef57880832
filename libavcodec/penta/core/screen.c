/*
 * Penta: what the tools for screen content remember, and where a block may be copied from
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/core/block.h"
#include "libavcodec/penta/core/screen.h"

unsigned ff_penta_colour_kinds(const PentaFormat *format, int tree)
{
    if (tree == PENTA_TREE_BOTH && !format->shift_x && !format->shift_y)
        return 1 << PENTA_COLOUR_JOINT;
    return !!(tree & PENTA_TREE_LUMA) << PENTA_COLOUR_LUMA | !!(tree & PENTA_TREE_CHROMA) << PENTA_COLOUR_CHROMA;
}

int ff_penta_can_copy(const PentaDecoded *decoded, PentaRect rect, PentaMv vector)
{
    const int left = rect.x + vector.x, right = left + FFMIN(penta_width(rect), decoded->width - rect.x) - 1;
    const int top = rect.y + vector.y, bottom = top + FFMIN(penta_height(rect), decoded->height - rect.y) - 1;

    if (!penta_is_decoded(decoded, right, bottom) || !penta_is_decoded(decoded, left, top))
        return 0;
    if (right < decoded->x || bottom < decoded->y)
        return 1;

    /* Within the CTU, a reversed order can leave a gap between decoded corners. */
    const uint64_t span = (UINT64_C(4) << (right - decoded->x) / 4) - (UINT64_C(2) << FFMAX(left - decoded->x, 0) / 4);
    for (int row = FFMAX(top - decoded->y, 0) / 4; row <= (bottom - decoded->y) / 4; row++)
        if (~decoded->rows[1 + row] & span)
            return 0;
    return 1;
}

static void remember(PentaRecent *recent, uint64_t value)
{
    penta_recent_use(recent, penta_recent_rank(recent, value), value);
}

void ff_penta_remember_vector(PentaScreenHistory *history, PentaMv vector)
{
    remember(&history->lists[PENTA_RECENT_VECTORS], penta_pack_vector(vector));
    remember(&history->lists[PENTA_RECENT_X], (uint16_t)vector.x);
    remember(&history->lists[PENTA_RECENT_Y], (uint16_t)vector.y);
}

void ff_penta_screen_history_copy(PentaScreenHistory *dst, const PentaScreenHistory *src)
{
    memcpy(dst->backgrounds, src->backgrounds, sizeof(dst->backgrounds));
    for (int i = 0; i < PENTA_NB_RECENT_LISTS; i++)
        penta_recent_copy(&dst->lists[i], &src->lists[i]);
}
