/*
 * Penta: the structure tensor of an area of the source
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/trial/tensor.h"

PentaTensor ff_penta_tensor(const PentaGradients *gradients, PentaRect rect)
{
    const int first = penta_first_cell(rect);
    const int rows = penta_height(rect) / 4;
    int64_t xx = 0, xy = 0, yy = 0;

    for (int y = 0; y < rows; y++) {
        int row_xx = 0, row_xy = 0, row_yy = 0;

        for (int i = first + y * PENTA_CTU_CELLS, end = i + penta_width(rect) / 4; i < end; i++) {
            row_xx += gradients->xx[i];
            row_xy += gradients->xy[i];
            row_yy += gradients->yy[i];
        }
        xx += row_xx;
        xy += row_xy;
        yy += row_yy;
    }
    return (PentaTensor){ (float)xx, (float)xy, (float)yy };
}
