// The tests' files, made when first asked for by the native ffmpeg with Penta.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const mediaFolder = mkdtempSync(join(tmpdir(), 'penta-web-'));
export const PENTA = '-c:v penta -preset ultrafast';
export const FRAME_RATE = 25;
export const TONE_HERTZ = 1000;

/** Options are split at spaces, unless they come in an array. Returns the file's address on the server. */
export function media(name, ...options) {
    const words = options.flatMap((option) => (Array.isArray(option) ? option : option.split(' ')));

    if (!existsSync(join(mediaFolder, name))) {
        execFileSync(process.env.FFMPEG, ['-nostdin', '-v', 'error', ...words, `file:${name}`], { cwd: mediaFolder });
    }
    return `/media/${encodeURIComponent(name)}`;
}

export function bytesOf(address) {
    return readFileSync(join(mediaFolder, decodeURIComponent(address.slice('/media/'.length))));
}

export function written(name, bytes) {
    writeFileSync(join(mediaFolder, name), bytes);
    return `/media/${name}`;
}

export function silent(name = 'silent.mkv', seconds = 1, ...options) {
    return media(name, `-f lavfi -i testsrc2=s=160x90:r=${FRAME_RATE}:d=${seconds} ${PENTA} -g 25`, ...options);
}

/** Twelve seconds, with a tone for the first 0.2 s of each. */
export function beeps(name = 'aac.mkv', audio = 'aac') {
    const tone = `aevalsrc=0.5*sin(2*PI*${TONE_HERTZ}*t)*lt(mod(t\\,1)\\,0.2):s=48000:c=stereo:d=12`;

    silent('twelve.nut', 12);
    return media(name, `-i twelve.nut -f lavfi -i ${tone} -c:v copy -strict experimental -c:a ${audio}`);
}

/** Half an hour and over 50 MB, of one second of noise again and again. */
export function long(extension) {
    media('noise.mp4', `-f lavfi -i color=gray:s=64x64:r=5:d=1,noise=alls=100:allf=t ${PENTA} -qp 0`);
    return media(`long.${extension}`, '-stream_loop 1799 -i noise.mp4 -c copy');
}
