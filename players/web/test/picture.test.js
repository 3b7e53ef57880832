// What the viewer sees: colour, alpha, rotation, aspect ratio, the poster and the element's size.

import assert from 'node:assert/strict';

import { media, PENTA, silent } from './support/media.js';
import { assertNear, test } from './support/suite.js';

const ORANGE = [220, 110, 40];
const TOLERANCE = 4;

function solid(format, matrix, range, labels = 'color_trc=iec61966-2-1') {
    const source = 'color=0xdc6e28@0.5:s=32x32:d=0.04,format=rgba';
    const filters = `scale=out_color_matrix=${matrix}:out_range=${range}:flags=accurate_rnd,format=${format}`;
    const name = `${format}-${matrix}-${range}${labels}.mkv`.replaceAll(/[:=]/g, '-');

    return media(name, `-f lavfi -i ${source} -vf ${filters},setparams=${labels} ${PENTA} -qp 0`);
}

const centreOf = (page, src) => page.evaluate(async (src) => t.pixel(await t.open(src)), src);

test('colour follows the matrix, the range and the depth', async ({ page }) => {
    const cases = [
        ['yuv420p', 'bt709', 'tv'],
        ['yuv420p', 'bt709', 'pc'],
        ['yuv420p', 'bt470', 'tv'],
        ['yuv422p', 'bt470', 'pc'],
        ['yuv420p', 'smpte240m', 'tv'],
        ['yuv420p10le', 'bt2020', 'tv'],
        ['yuv422p10le', 'fcc', 'pc'],
        ['yuv444p12le', 'bt709', 'pc'],
        ['gbrp', 'bt709', 'pc'],
        ['gbrp10le', 'bt709', 'pc'],
    ];
    for (const row of cases) assertNear(await centreOf(page, solid(...row)), [...ORANGE, 255], TOLERANCE, row.join());
    for (const row of [
        ['gray', 'bt709', 'pc'],
        ['gray10le', 'bt709', 'tv'],
    ]) {
        const [red, green, blue] = await centreOf(page, solid(...row));
        assertNear([green, blue], [red, red], 1, row.join());
        assertNear(red, 132, 6, row.join());
    }
});

test('alpha lets the page show through', async ({ page }) => {
    for (const format of ['yuva420p', 'yuva422p10le', 'yuva444p12le', 'gbrap', 'gbrap12le']) {
        const src = solid(format, 'bt709', 'pc');
        const pixel = await page.evaluate(async (src) => {
            const video = await t.open(src);
            // Drawn a second time, the picture must not add to the first.
            await t.seek(video, 0);
            return t.pixel(video);
        }, src);
        assertNear(pixel, [...ORANGE, 127], TOLERANCE, format);
    }
});

test('HDR labels reach the VideoFrame', async ({ page }) => {
    for (const [label, transfer] of [
        ['smpte2084', 'pq'],
        ['arib-std-b67', 'hlg'],
    ]) {
        const src = solid('yuv420p10le', 'bt2020', 'tv', `color_primaries=bt2020:color_trc=${label}`);
        const seen = await page.evaluate(async (src) => {
            let seen;
            t.onDraw = (frame) => (seen = { format: frame.format, ...frame.colorSpace.toJSON() });
            await t.open(src);
            return seen;
        }, src);
        const expected = { format: 'I420P10', fullRange: false, matrix: 'bt2020-ncl', primaries: 'bt2020', transfer };
        assert.deepEqual(seen, expected);
    }
});

test('rotation, flips and aspect ratio', async ({ page }) => {
    const source = 'color=black:s=64x32:d=0.04,drawbox=0:0:32:16:white:fill';
    const cases = [
        ['turned.mp4', '-display_rotation 90', '', [32, 64], 'bottom left'],
        ['turned.mkv', '-display_rotation -90', '', [32, 64], 'top right'],
        ['over.mov', '-display_rotation 180', '', [64, 32], 'bottom right'],
        ['mirrored.mp4', '-display_hflip', '', [64, 32], 'top right'],
        ['wide.mkv', '-an', '-aspect 4', [128, 32], 'top left'],
        ['tall.mp4', '-display_rotation 90', '-aspect 1', [64, 64], 'bottom left'],
    ];

    media('corner.mkv', `-f lavfi -i ${source} ${PENTA}`);
    for (const [name, input, output, size, corner] of cases) {
        const seen = await page.evaluate(
            async (src) => {
                const video = await t.open(src);
                const corners = ['top left', 'top right', 'bottom left', 'bottom right'];
                const isWhite = (_, i) => t.pixel(video, i % 2 ? 0.75 : 0.25, i > 1 ? 0.75 : 0.25)[0] > 128;
                const { videoWidth, videoHeight, offsetWidth, offsetHeight } = video;
                return [[videoWidth, videoHeight], [offsetWidth, offsetHeight], corners.filter(isWhite)];
            },
            media(name, `${input} -i corner.mkv -c copy ${output}`.trim()),
        );
        assert.deepEqual(seen, [size, size, [corner]], name);
    }
});

test('the element is sized as <video> is', async ({ page }) => {
    const sizes = await page.evaluate(async (src) => {
        const settings = [{ width: 320 }, { height: 180 }, { width: 100, height: 100 }, { style: 'width: 480px' }];
        const videos = [t.make({}), ...(await Promise.all(settings.map((attributes) => t.open(src, attributes))))];
        return videos.map((video) => [video.offsetWidth, video.offsetHeight]);
    }, silent());
    assert.deepEqual(sizes, [
        [300, 150],
        [320, 180],
        [320, 180],
        [100, 100],
        [480, 270],
    ]);
});

test('the poster stays until playing starts, and preload=none fetches nothing', async ({ page, server }) => {
    const poster = media('poster.png', '-f lavfi -i color=red:s=200x100 -frames:v 1');
    const image = page.locator('penta-video img');

    await page.evaluate((attributes) => void t.make(attributes), { src: silent(), poster, preload: 'none' });
    await image.waitFor();
    assert.deepEqual(await page.evaluate(() => [t.video.offsetWidth, t.video.readyState]), [200, 0]);
    assert.deepEqual([server.requests['silent.mkv'], server.requests['worker.js']], [undefined, undefined]);
    await page.evaluate(() => ((t.video.preload = 'auto'), t.once(t.video, 'canplay')));
    assert.ok(await image.isVisible());
    await page.evaluate(() => t.video.play());
    assert.ok(!(await image.isVisible()));
});
