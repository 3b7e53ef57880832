// Servers, good and bad.

import assert from 'node:assert/strict';

import { visit } from './support/browser.js';
import { bytesOf, long, silent } from './support/media.js';
import { assertNear, test } from './support/suite.js';

/** In the page: returns the times of the pictures shown after each seek. */
async function visitTimes({ src, times }) {
    const video = await t.open(src);
    const shown = [];

    for (const time of times) {
        await t.seek(video, time);
        shown.push(t.drawnTime);
    }
    return shown;
}

for (const extension of ['mkv', 'mp4']) {
    test(`a long ${extension} starts and seeks without loading whole`, async ({ page, server }) => {
        const src = long(extension);

        assertNear(await page.evaluate(visitTimes, { src, times: [1500.5, 700.1] }), [1500.4, 700], 0.001);
        const [from, until] = await page.evaluate(() => [t.video.buffered.start(0), t.video.buffered.end(0)]);
        assert.ok(from <= 700.1 && until > 700.1 && until < 760, `buffered from ${from} to ${until}`);
        assert.ok(server.sent[`long.${extension}`] < bytesOf(src).length / 4);
    });

    test(`a long ${extension} plays and seeks from a server without ranges`, async ({ page }) => {
        const src = `${long(extension)}?ranges=no`;
        assertNear(await page.evaluate(visitTimes, { src, times: [1500.5, 3.1] }), [1500.4, 3], 0.001);
    });
}

test('the player and the file may each come from another origin', async ({ page, server, other }) => {
    await visit(page, server, { isolated: true, player: other });
    const src = `${other.origin}${long('mp4')}?cors`;
    assertNear(await page.evaluate(visitTimes, { src, times: [1799.9] }), [1799.8], 0.001);
});

test('requests that fail are tried again', async ({ page }) => {
    assertNear(await page.evaluate(visitTimes, { src: `${long('mkv')}?flaky`, times: [900] }), [900], 0.001);
});

/** In the page. */
async function playFast(src) {
    const video = await t.open(src);
    video.playbackRate = 8;
    await video.play();
}

test('playing waits for a slow server, and goes on', async ({ page, server }) => {
    const src = silent('twelve.mkv', 12);

    await page.evaluate(playFast, `${src}?hold=${bytesOf(src).length >> 1}`);
    const waited = await page.evaluate(async () => {
        await t.until(() => t.video.log.includes('waiting'));
        const time = t.video.currentTime;
        await t.sleep(200);
        return [t.video.readyState, t.video.paused, time > 2 && time < 8, t.video.currentTime - time];
    });
    assert.deepEqual(waited, [2, false, true, 0]);
    server.release();
    await page.evaluate(() => t.until(() => t.video.ended));
    assert.deepEqual(await page.evaluate(() => t.video.log.slice(-5)), [
        'canplay',
        'playing',
        'canplaythrough',
        'pause',
        'ended',
    ]);
});

test('a connection that breaks for good ends in a network error, after what had arrived', async ({ page, server }) => {
    const src = silent('twelve.mkv', 12);

    await page.evaluate(playFast, `${src}?cut=${bytesOf(src).length >> 1}`);
    server.release();
    const [code, time, message] = await page.evaluate(async () => {
        await t.until(() => t.video.error);
        return [t.video.error.code, t.video.currentTime, t.message(t.video)];
    });
    assert.equal(code, 2);
    assertNear(time, 6, 3, 'the time');
    assert.match(message, /could not be fetched/);
});
