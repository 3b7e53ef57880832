// Usage: FFMPEG=program node tools/bench.js PLAYER_FOLDER PENTA_FILE [OTHER_FILE]
// With one file, measure the frames dropped and the download. With two, the time to decode against native decoding.

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

import { launch, visit } from '../test/support/browser.js';
import { Server } from '../test/support/server.js';

const PASSES = 3;
const PLAY_SECONDS = 15;

const [player, file, otherFile] = process.argv.slice(2);

/** In the page: the seconds for each frame in the fastest pass through the player's own worker, with no clock. */
async function decodeTime({ src, passes }) {
    const files = (name) => ({ script: `${origin}/player/${name}.js`, wasm: `${origin}/player/${name}.wasm` });
    const worker = new Worker('/player/worker.js');
    const assets = { demuxer: files('demuxer'), decoder: files('decoder') };
    const pass = (epoch) =>
        new Promise((resolve, reject) => {
            const start = performance.now();
            let released = 0;

            worker.onmessage = ({ data }) => {
                if (data.type === 'failure') reject(new Error(data.failure.message));
                if (data.epoch !== epoch) return;
                for (const { frame, time } of data.pictures) {
                    frame.close();
                    worker.postMessage({ type: 'clock', clock: { time, readAt: 0, speed: 0, released: ++released } });
                }
                if (data.status.picturesDone) resolve((performance.now() - start) / 1000 / released);
            };
            if (epoch) worker.postMessage({ type: 'seek', epoch, time: 0 });
        });
    let best = Infinity;

    worker.postMessage({ type: 'open', source: await (await fetch(src)).blob(), assets });
    for (let epoch = 0; epoch < passes; epoch++) best = Math.min(best, await pass(epoch));
    worker.terminate();
    return best;
}

/** In the page. */
async function play({ src, seconds }) {
    const video = await t.open(src, { controls: '', style: 'width: 100%' });

    await video.play();
    await t.until(() => video.ended || video.currentTime >= seconds);
    return { ...video.getVideoPlaybackQuality(), threads: video.threads };
}

/** The same as decodeTime(), for ffmpeg on one thread. */
function nativeTime(path) {
    const options = ['-nostdin', '-benchmark', '-threads', '1', '-i', `file:${path}`, '-an', '-f', 'null', '-'];
    const pass = () => {
        const { stderr, status } = spawnSync(process.env.FFMPEG, options, { encoding: 'utf8' });
        if (status !== 0) throw new Error(`ffmpeg could not decode ${path}:\n${stderr}`);
        return /rtime=([\d.]+)/.exec(stderr)[1] / [...stderr.matchAll(/frame= *(\d+)/g)].at(-1)[1];
    };
    return Math.min(...Array.from({ length: PASSES }, pass));
}

function download(requests) {
    const fetched = readdirSync(player).filter((name) => name in requests);
    return fetched.reduce((sum, name) => sum + gzipSync(readFileSync(join(player, name)), { level: 9 }).length, 0);
}

const server = await new Server({ player, media: dirname(file) }).start();
const browser = await launch('--autoplay-policy=no-user-gesture-required');
const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
const src = `/media/${encodeURIComponent(basename(file))}`;

console.log(`Chromium ${browser.version()}, ${basename(file)}`);
if (otherFile) {
    await visit(page, server);
    const time = await page.evaluate(decodeTime, { src, passes: PASSES });
    console.log(`One thread: ${(1000 * time).toFixed(2)} ms a frame`);
    for (const path of [file, otherFile]) {
        console.log(`  ${(time / nativeTime(path)).toFixed(2)} times native decoding of ${basename(path)}`);
    }
} else {
    for (const isolated of [true, false]) {
        server.reset();
        await visit(page, server, { isolated });
        const result = await page.evaluate(play, { src, seconds: PLAY_SECONDS });
        const { threads, droppedVideoFrames: dropped, totalVideoFrames: total } = result;
        console.log(
            `Threads: ${threads}; dropped ${dropped} of ${total} frames (${((100 * dropped) / total).toFixed(1)}%); ` +
                `${Math.round(download(server.requests) / 1000)} kB of the player fetched, gzipped`,
        );
    }
}
await browser.close();
server.close();
