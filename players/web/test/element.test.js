// <penta-video> as a script sees it.

import assert from 'node:assert/strict';

import { beeps, media, silent, written } from './support/media.js';
import { assertNear, test } from './support/suite.js';

/** In the page: one story, told to either element. Returns what it did at each step. */
async function story({ name, src }) {
    const video = t.make({}, name);
    const steps = [];
    const outcome = (promise) =>
        promise.then(
            () => 'resolved',
            (error) => error.name,
        );
    const step = async (action, last) => {
        const [result] = await Promise.all([action(), last && t.once(video, last)]);
        const { paused, ended, seeking, readyState, videoWidth, playbackRate } = video;
        const events = video.log.splice(0).join(' ');
        steps.push({ result, events, paused, ended, seeking, readyState, videoWidth, playbackRate });
    };

    await step(() => [
        video.networkState,
        video.duration,
        video.currentSrc,
        video.seekable.length,
        video.HAVE_METADATA,
    ]);
    await step(() => void (video.src = src), 'canplaythrough');
    await step(() => [video.duration, video.seekable.end(0), video.buffered.start(0), video.currentSrc === video.src]);
    await step(() => ((video.currentTime = 0.5), [video.seeking, video.currentTime]), 'canplaythrough');
    await step(() => void (video.volume = 0.5), 'volumechange');
    await step(() => void (video.playbackRate = 2), 'ratechange');
    await step(() => outcome(video.play()), 'ended');
    await step(() => [video.currentTime, video.played.length, video.played.start(0), video.played.end(0)]);
    await step(() => {
        video.load();
        const promise = video.play();
        video.pause();
        return outcome(promise);
    }, 'canplaythrough');
    await step(() => ((video.src = '/media/none'), outcome(video.play())), 'error');
    await step(() => [video.error.code, video.networkState]);
    await step(() => outcome(video.play()));
    await step(() => (video.removeAttribute('src'), video.load()), 'emptied');
    for (const [property, value] of [
        ['volume', 2],
        ['playbackRate', 100],
        ['currentTime', NaN],
    ]) {
        await step(() => outcome((async () => (video[property] = value))()));
    }
    return steps;
}

/** In the page: a second of VP8 in IVF, as our ffmpeg has no encoder that Chromium's <video> can play. */
async function encodeVp8() {
    const frames = [];
    const encoder = new VideoEncoder({
        output(chunk) {
            const bytes = new Uint8Array(12 + chunk.byteLength);
            new Uint32Array(bytes.buffer, 0, 2).set([chunk.byteLength, frames.length]);
            chunk.copyTo(bytes.subarray(12));
            frames.push(bytes);
        },
        error: reportError,
    });

    encoder.configure({ codec: 'vp8', width: 160, height: 90 });
    for (let i = 0; i < 25; i++) {
        const init = { format: 'I420', codedWidth: 160, codedHeight: 90, timestamp: i * 40000 };
        const frame = new VideoFrame(new Uint8Array(160 * 90 * 1.5), init);
        encoder.encode(frame);
        frame.close();
    }
    await encoder.flush();
    const header = ['DKIF', Uint16Array.of(0, 32), 'VP80', Uint16Array.of(160, 90), Uint32Array.of(25, 1, 25, 0)];
    return new Uint8Array(await new Blob([...header, ...frames]).arrayBuffer());
}

test('events, promises and states are those of <video>', async ({ page }) => {
    written('vp8.ivf', await page.evaluate(encodeVp8));
    const native = await page.evaluate(story, { name: 'video', src: media('vp8.webm', '-i vp8.ivf -c copy') });
    const ours = await page.evaluate(story, { name: 'penta-video', src: silent() });

    // On a busy machine the browser's own element may stop to wait.
    for (const step of native) step.events = step.events.replaceAll(' waiting canplay playing canplaythrough', '');
    assert.deepEqual(ours, native);
});

test('play() after the end starts again, and loop never ends', async ({ page }) => {
    const log = await page.evaluate(
        async (src) => {
            const video = await t.open(src);
            await t.seek(video, 5);
            await t.until(() => video.log.includes('ended'));
            const shownAtEnd = t.drawnTime;
            video.loop = true;
            video.log = [];
            video.play();
            const restart = video.currentTime;
            await t.until(() => video.log.filter((type) => type === 'seeked').length === 3);
            return [shownAtEnd, restart, video.paused, video.log.includes('ended')];
        },
        silent('short.mkv', 0.4),
    );
    assert.deepEqual(log, [0.36, 0, false, false]);
});

test('of many seeks the last one counts, also before the metadata', async ({ page }) => {
    const seen = await page.evaluate(async (src) => {
        const video = t.make({ src });
        video.currentTime = 3.01;
        await t.once(video, 'seeked');
        const first = t.drawnTime;
        for (const time of [9, 1, 11, 5]) {
            video.currentTime = time;
            await t.sleep(1);
        }
        await t.seek(video, 7.5);
        const frame = new Promise((resolve) =>
            video.requestVideoFrameCallback((_, { mediaTime }) => resolve(mediaTime)),
        );
        const last = [t.drawnTime, video.currentTime];
        video.currentTime = 2;
        return [first, ...last, await frame];
    }, beeps('aac.mp4'));
    assertNear(seen, [3, 7.48, 7.5, 2], 0.001);
});

test('edit lists, late starts, sparse pictures and files without an index', async ({ page }) => {
    silent('four.mp4', 4);
    const cases = [
        [media('cut.mp4', '-ss 1.4 -i four.mp4 -c copy'), [0, 2.6, 1]],
        [media('late.mkv', '-i four.mp4 -c copy -output_ts_offset 100'), [100, 104, 101]],
        [media('live.mkv', '-i four.mp4 -c copy -live 1'), [0, 4, 1]],
        [media('fragments.mp4', '-i four.mp4 -c copy -movflags +frag_keyframe+delay_moov'), [0, 4, 1]],
        [media('slides.mkv', '-itsscale 500 -i four.mp4 -c copy'), [0, 1980, 0]],
    ];
    for (const [src, expected] of cases) {
        const seen = await page.evaluate(async (src) => {
            const video = await t.open(src);
            const start = video.currentTime;
            await t.seek(video, start + 1.01);
            const shown = t.drawnTime;
            await t.seek(video, video.duration - 0.2 < Infinity ? video.duration - 0.2 : 3.8);
            await Promise.all([video.play(), t.once(video, 'ended')]);
            return [start, video.currentTime, shown];
        }, src);
        assertNear(seen, expected, 0.05, src);
    }
});

test('<source> children are tried in turn', async ({ page }) => {
    const seen = await page.evaluate(async (src) => {
        const video = t.make({});
        const sources = [{ src: '/media/other', type: 'video/webm' }, { src: '/media/none' }, { src }];
        video.append(...sources.map((source) => Object.assign(document.createElement('source'), source)));
        await t.once(video, 'canplay');
        const types = ['video/mp4', 'video/x-matroska; codecs="penta"', 'video/mp4; codecs="avc1"', 'video/ogg'];
        return [new URL(video.currentSrc).pathname, ...types.map((type) => video.canPlayType(type))];
    }, silent());
    assert.deepEqual(seen, [silent(), 'maybe', 'probably', '', '']);
});

test(
    'several elements play apart from each other',
    async ({ page }) => {
        const seen = await page.evaluate(
            async (sources) => {
                const videos = await Promise.all(sources.map((src) => t.open(src)));
                await Promise.all([videos[0].play(), videos[1].play(), t.seek(videos[2], 6)]);
                await t.until(() => videos[0].ended && videos[1].currentTime > 0.5);
                return videos.map((video) => video.paused).concat(videos[2].currentTime);
            },
            [silent(), beeps(), beeps()],
        );
        assert.deepEqual([seen[0], ...seen.slice(2)], [true, true, 6]);
    },
    { isolated: true },
);

test('a removed element pauses and ends its worker, and plays on when put back', async ({ page }) => {
    const workerEnds = page.waitForEvent('worker').then((worker) => new Promise((done) => worker.on('close', done)));
    const [moved, time] = await page.evaluate(async (src) => {
        const video = await t.open(src, { loop: '' });
        await t.seek(video, 2);
        await video.play();
        document.body.prepend(video);
        await t.sleep(0);
        const moved = video.paused;
        video.remove();
        await t.once(video, 'pause');
        return [moved, video.currentTime];
    }, beeps());
    assert.equal(moved, false);
    await workerEnds;

    const seen = await page.evaluate(async () => {
        const { video } = t;
        const before = video.currentTime;
        document.body.append(video);
        video.log = [];
        await video.play();
        await t.until(() => t.drawnTime > before + 0.1);
        return [before, video.log.includes('loadedmetadata')];
    });
    assert.deepEqual(seen, [time, false]);
});

test(
    'autoplay obeys the browser',
    async ({ page, server }) => {
        // Playwright's own calls count as the viewer's, so the page must act by itself before the first.
        await page.addInitScript(async (src) => {
            await import('/player/penta-video.js');
            const [loud, muted] = [false, true].map((muted) =>
                Object.assign(document.createElement('penta-video'), { autoplay: true, loop: true, muted, src }),
            );
            const once = (video, type) => new Promise((resolve) => video.addEventListener(type, resolve));
            document.body.append(loud, muted);
            await Promise.all([once(loud, 'canplaythrough'), once(muted, 'timeupdate')]);
            const seen = [loud.paused, await loud.play().catch((error) => error.name), muted.paused];
            muted.muted = false;
            globalThis.loud = loud;
            console.log(JSON.stringify([...seen, muted.paused]));
        }, beeps());
        const report = page.waitForEvent('console', (message) => message.type() === 'log');
        await page.goto(server.origin);
        assert.deepEqual(JSON.parse((await report).text()), [true, 'NotAllowedError', false, true]);

        await page.mouse.click(700, 500);
        await page.evaluate(() => globalThis.loud.play());
        await page.waitForFunction(() => globalThis.loud.currentTime > 0.2);
    },
    { flags: ['--autoplay-policy=document-user-activation-required'] },
);
