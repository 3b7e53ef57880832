// The frames that reach the canvas, against the checksums of the frozen streams.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { test } from './support/suite.js';

/** In the page: seek to each time, and return the bytes of the frame that is then on the canvas. */
async function framesAt({ name, times }) {
    const frames = [];
    let last;

    t.onDraw = (frame) => {
        last?.close();
        last = frame.clone();
    };
    const video = await t.open(`/vectors/${name}`);
    for (const time of times) {
        await t.seek(video, time);
        const bytes = new Uint8Array(last.allocationSize());
        await last.copyTo(bytes);
        frames.push({ format: last.format, bytes });
    }
    last.close();
    video.removeAttribute('src');
    video.load();
    video.remove();
    return { frames, warned: video.log.includes('warning') };
}

/** As FFmpeg lays a frame out. Grey is the first plane alone, and 8-bit RGB is in planes of G, B, R and perhaps A. */
function planar({ format, bytes }, size) {
    if (!format.startsWith('RGB')) return bytes.subarray(0, size);

    const channels = [1, 2, 0, 3].map((channel) => bytes.filter((_, i) => i % 4 === channel));
    return Buffer.concat(channels).subarray(0, size);
}

const md5Of = (bytes) => createHash('md5').update(bytes).digest('hex');

/** Chromium cannot draw deep RGB or 12 bits with alpha, so those arrive rounded. ffmpeg gives the exact samples. */
function checkRounded(path, rows, frames) {
    const depth = /p(\d+)le/.exec(path)[1];
    const options = [
        '-v',
        'fatal',
        '-i',
        `file:${path}`,
        '-noautoscale',
        '-fps_mode',
        'passthrough',
        '-f',
        'rawvideo',
        '-',
    ];
    let rest = execFileSync(process.env.FFMPEG, options, { maxBuffer: Infinity });

    rows.forEach(([time, size, md5], i) => {
        const exact = rest.subarray(0, Number(size));
        const drawn = planar(frames[i], size / 2);
        const scale = frames[i].format.startsWith('RGB') ? 255 / (2 ** depth - 1) : 2 ** (8 - depth);
        const isNear = (value, at) => Math.abs(value - Math.min(exact.readUInt16LE(2 * at) * scale, 255)) < 0.51;

        assert.equal(md5Of(exact), md5);
        assert.ok(drawn.length === size / 2 && drawn.every(isNear), `${path} at ${time} ms`);
        rest = rest.subarray(exact.length);
    });
}

async function checkStream(page, server, name, order = (rows) => rows) {
    const path = join(server.folders.vectors, name);
    const lines = readFileSync(`${path}.md5`, 'utf8').trim().split('\n');
    const rows = order(lines.map((line) => line.split(' ')));
    // The checksums' times are rounded to milliseconds.
    const times = rows.map(([time]) => (Number(time) + 0.6) / 1000);
    const { frames, warned } = await page.evaluate(framesAt, { name, times });

    assert.ok(!warned, `${name} gave a warning`);
    if (/gbra?p1|yuva...p12/.test(name) && !/P1[02]/.test(frames[0].format)) return checkRounded(path, rows, frames);
    rows.forEach(([time, size, md5], i) => {
        assert.equal(md5Of(planar(frames[i], Number(size))), md5, `${name} at ${time} ms, as ${frames[i].format}`);
    });
}

for (const isolated of [false, true]) {
    test(
        `frozen streams are bit-exact ${isolated ? 'with threads' : 'on one thread'}`,
        async ({ page, server }) => {
            const names = readdirSync(server.folders.vectors).filter((name) => /\.(mkv|mp4|mov)$/.test(name));
            const [threads, cores] = await page.evaluate(async () => [
                (await t.open('/vectors/long.mkv')).threads,
                navigator.hardwareConcurrency,
            ]);

            assert.equal(threads > 1, isolated && cores > 1);
            assert.ok(names.length > 40);
            const failures = [];
            for (const name of names)
                await checkStream(page, server, name).catch((e) => failures.push(`${name}: ${e.message}`));
            assert.deepEqual(failures, []);
        },
        { isolated, slow: true },
    );
}

test('seeking backwards gives exact frames', async ({ page, server }) => {
    for (const name of ['structures.mkv', 'container.mp4', 'container.mov']) {
        await checkStream(page, server, name, (rows) => rows.reverse());
    }
});
