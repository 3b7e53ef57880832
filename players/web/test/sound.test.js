// What comes out of the speakers, and when, against what is drawn.

import assert from 'node:assert/strict';

import { beeps, media, PENTA, TONE_HERTZ } from './support/media.js';
import { assertNear, median, test } from './support/suite.js';

const SYNC_MS = 50;

/** In the page: play until some beeps have been heard. Returns them, and when each frame was drawn. */
async function hear({ src, from = 0, count = 3, properties = {} }) {
    const beeps = [];
    const frames = [];
    let position = 0;
    let lastLoud = -Infinity;
    let previous = 0;

    t.listen(({ samples, rate, at }) => {
        for (const [i, value] of samples.entries()) {
            position++;
            if (Math.abs(value) > 0.05) {
                if (position - lastLoud > rate / 10) beeps.push({ at: at + (1000 * i) / rate, periods: [], peak: 0 });
                lastLoud = position;
                beeps.at(-1).peak = Math.max(beeps.at(-1).peak, value);
            }
            if (previous < 0 && value >= 0 && position - lastLoud < 10) {
                const beep = beeps.at(-1);
                beep.periods.push((position - beep.crossing) / rate || 0);
                beep.crossing = position;
            }
            previous = value;
        }
    });
    const video = Object.assign(await t.open(src, { loop: '' }), properties);
    if (from) await t.seek(video, from);
    t.onDraw = ({ timestamp }) => frames.push({ at: performance.now(), time: timestamp / 1e6 });
    await video.play();
    // The first may have begun before the listening did, and the last has only begun.
    await t.until(() => beeps.length >= count + 2 && frames.length > 10);
    video.pause();
    const { droppedVideoFrames: dropped } = video.getVideoPlaybackQuality();
    return { beeps: beeps.slice(1, -1), frames, dropped, warned: video.log.includes('warning') };
}

/** How long after its moment in the sound each frame was drawn. A beep starts on every whole second of the file. */
function lags({ beeps, frames }, speed = 1) {
    return frames.flatMap(({ at, time }) => {
        const sinceBeep = ((time - Math.round(time)) * 1000) / speed;
        const nearest = beeps.map((beep) => at - sinceBeep - beep.at).filter((lag) => Math.abs(lag) < 500 / speed);
        return nearest.slice(0, 1);
    });
}

const pitchOf = ({ beeps }) => 1 / median(beeps.flatMap((beep) => beep.periods));

for (const [name, codec, from] of [
    ['aac.mp4', 'aac', 0],
    ['aac.mkv', 'aac', 5.7],
    ['opus.mkv', 'opus', 0],
    ['opus.mp4', 'opus', 5.7],
    ['flac.mkv', 'flac', 2.7],
    ['vorbis.mkv', 'vorbis', 2.7],
]) {
    test(`sound and pictures are within ${SYNC_MS} ms: ${name} from ${from} s`, async ({ page }) => {
        const heard = await page.evaluate(hear, { src: beeps(name, codec), from, count: 2 });

        assertNear(median(lags(heard)), 0, SYNC_MS, 'the lag in ms');
        assertNear(pitchOf(heard), TONE_HERTZ, 50, 'the pitch');
        assert.ok(!heard.warned);
    });
}

for (const [playbackRate, preservesPitch] of [
    [2, true],
    [0.75, true],
    [2, false],
]) {
    test(`rate ${playbackRate} keeps sync, and ${preservesPitch ? 'keeps' : 'shifts'} the pitch`, async ({ page }) => {
        const properties = { playbackRate, preservesPitch, volume: 0.5 };
        const heard = await page.evaluate(hear, { src: beeps(), from: 0.7, count: 2, properties });

        assertNear(median(lags(heard, playbackRate)), 0, SYNC_MS, 'the lag in ms');
        assertNear(pitchOf(heard), TONE_HERTZ * (preservesPitch ? 1 : playbackRate), 100, 'the pitch');
        assertNear(heard.beeps[0].peak, 0.25, 0.08, 'the peak at half volume');
    });
}

test('a decoder that cannot keep up drops frames and keeps sync', async ({ page }) => {
    // 500 frames a second are too many for one thread, and for any screen.
    media('busy.mp4', `-f lavfi -i testsrc2=s=960x540:r=500:d=0.05 ${PENTA} -qp 50`);
    beeps();
    const src = media('overload.mp4', '-stream_loop 119 -i busy.mp4 -i aac.mkv -map 0:v -map 1:a -c copy -t 6');
    const heard = await page.evaluate(hear, { src });

    assert.ok(heard.dropped > heard.frames.length, 'most frames are dropped');
    assertNear(median(lags(heard)), 0, SYNC_MS, 'the lag in ms');
});

test('sound that starts late or ends early does not hold the pictures up', async ({ page }) => {
    beeps();
    const src = media('gaps.mkv', '-i twelve.nut -itsoffset 9 -t 0.5 -i aac.mkv -map 0:v -map 1:a -c copy');

    await page.evaluate(async (src) => {
        const video = await t.open(src);
        video.playbackRate = 8;
        await Promise.all([video.play(), t.once(video, 'ended')]);
    }, src);
    assertNear(await page.evaluate(() => t.drawnTime), 11.96, 0.05, 'the last picture');
});
