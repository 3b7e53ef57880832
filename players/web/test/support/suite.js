import assert from 'node:assert/strict';

export const tests = [];

/** `run` gets { page, server, other }: a page that visit() has prepared with `options`, and two servers. */
export function test(name, run, options = {}) {
    tests.push({ name, run, options });
}

export function assertNear(actual, expected, tolerance, what = 'the value') {
    const [got, wanted] = [[actual].flat(), [expected].flat()];
    const near = got.length === wanted.length && got.every((value, i) => Math.abs(value - wanted[i]) <= tolerance);

    assert.ok(near, `${what} is ${got}, not within ${tolerance} of ${wanted}`);
}

/** A busy machine delays a few of any series of moments, which the median does not feel. */
export function median(values) {
    return [...values].sort((a, b) => a - b)[values.length >> 1];
}
