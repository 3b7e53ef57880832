/*
 * Penta, second decoder: side-data.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static int two_at_most(BitReader *r, int n, int most)
{
    int first = read_u(r, n), second = read_u(r, n);

    return first <= most && second <= most;
}

static int ambient(BitReader *r)
{
    read_u(r, 32);
    return two_at_most(r, 16, 50000);
}

static int timecodes(BitReader *r)
{
    int count = read_u(r, 8);

    for (int i = 0; i < count; i++)
        read_u(r, 32);
    return count >= 1 && count <= 3;
}

static int user_data(BitReader *r)
{
    while (r->count < r->size && !r->error) {
        int64_t size = read_u(r, 32);

        require(r, size >= 16 && r->count + 8 * size <= r->size);
        r->count += 8 * size;
    }
    return 1;
}

static int in_range(BitReader *r, int type)
{
    switch (type) {
    case SPEC_MASTERING:
        return r->size / 8 >= 25;
    case SPEC_LIGHT_LEVEL:
        return r->size / 8 >= 4;
    case SPEC_AMBIENT:
        return ambient(r);
    case SPEC_TIMECODES:
        return timecodes(r);
    case SPEC_GOP_TIMECODE:
        return read_u(r, 32) < 1 << 25;
    case SPEC_ACTIVE_FORMAT:
        return read_u(r, 8) <= 15;
    case SPEC_STEREO:
        return two_at_most(r, 8, 7);
    case SPEC_USER_DATA:
        return user_data(r);
    default:
        return 1;
    }
}

int spec_side_data_is_valid(int type, SpecBytes bytes)
{
    BitReader r = { .data = bytes.data, .size = 8 * (int64_t)bytes.size };

    return in_range(&r, type) && !r.error;
}
