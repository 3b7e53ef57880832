// Every failure gets a message that the viewer can see.

import assert from 'node:assert/strict';

import { beeps, bytesOf, media, silent, written } from './support/media.js';
import { test } from './support/suite.js';

async function assertShown(page, pattern) {
    const message = page.locator('penta-video').last().getByRole('alert');

    assert.match(await message.textContent(), pattern);
    assert.ok(await message.isVisible());
}

async function assertFails(page, src, code, pattern) {
    const error = await page.evaluate(async (src) => {
        const video = t.make({ src });
        await t.once(video, 'error');
        return { ...video.error };
    }, src);

    assert.match(error.message, pattern);
    assert.equal(error.code, code);
    await assertShown(page, pattern);
}

/** It is shown, and then the file plays to its end. Returns the duration. */
async function assertWarns(page, src, pattern) {
    await page.evaluate(async (src) => {
        const video = t.make({ src, autoplay: '' });
        video.playbackRate = 8;
        await t.once(video, 'warning');
    }, src);
    await assertShown(page, pattern);
    return page.evaluate(() => t.until(() => t.video.ended).then(() => t.video.duration));
}

test('failed requests', async ({ page, other }) => {
    await assertFails(page, '/media/none.mkv', 4, /HTTP status 404/);
    await assertFails(page, `${silent()}?status=500`, 4, /HTTP status 500/);
    await assertFails(page, `${other.origin}${silent()}`, 4, /could not be fetched/);
    await assertFails(page, '', 4, /address is not valid/);
});

test('files that are not Penta video', async ({ page }) => {
    await assertFails(page, written('text.mkv', 'Not a video. '.repeat(100)), 4, /no Matroska or MP4 file/);
    await assertFails(page, written('empty.mkv', ''), 4, /no Matroska or MP4 file/);
    await assertFails(page, written('headless.mp4', bytesOf(silent('four.mp4', 4)).subarray(0, 2000)), 4, /moov/);
    await assertFails(page, media('other.mkv', '-f lavfi -i testsrc2=d=0.1 -c:v mpeg4'), 4, /mpeg4, not Penta/);
    await assertFails(page, media('sound.mkv', '-f lavfi -i sine=d=0.1 -c:a aac'), 4, /has no video/);
});

test('damaged files play as far as they can', async ({ page }) => {
    const whole = bytesOf(silent('twelve.mkv', 12));
    const scratched = media('scratched.mkv', '-i twelve.mkv -c copy -bsf:v', ['noise=amount=4*between(n\\,2\\,8)']);

    assert.equal(await assertWarns(page, scratched, /video is damaged/), 12);
    const duration = await assertWarns(page, written('half.mkv', whole.subarray(0, whole.length / 2)), /cut short/);
    assert.ok(duration > 3 && duration < 9);
    await assertFails(page, media('ruined.mkv', '-i twelve.mkv -c copy -bsf:v noise=amount=1'), 3, /cannot be decoded/);
});

test('sound that cannot be decoded', async ({ page }) => {
    await assertWarns(page, beeps('ac3.mkv', 'ac3'), /without sound: the audio is ac3/);
    beeps();
    const noisy = media('noisy.mkv', '-i aac.mkv -c copy -bsf:a', ['noise=amount=2*between(n\\,100\\,110)']);
    await assertWarns(page, noisy, /sound is damaged/);
});

test('a browser that is too old', async ({ page }) => {
    await page.evaluate(() => delete globalThis.VideoFrame);
    await assertFails(page, silent(), 4, /too old, and has no WebCodecs/);
    await page.evaluate(() => void (WebAssembly.validate = () => false));
    await assertFails(page, silent(), 4, /too old, and has no WebAssembly SIMD/);
});

test('a part of the player is missing from the server', async ({ page, server }) => {
    for (const name of ['decoder.wasm', 'demuxer.js', 'worker.js']) {
        server.missing = new Set([name]);
        await assertFails(page, silent(), 4, new RegExp(`could not be loaded from .*/${name}`));
    }
});
