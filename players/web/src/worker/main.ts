// The worker: it opens one file, then reads and decodes it until the page ends it.

import { type Assets, type Request, type Source } from '../protocol.js';
import { BlobOrigin, CachedFile } from './bytes.js';
import { Decoder } from './decoder.js';
import { Demuxer } from './demuxer.js';
import { failureOf } from './failure.js';
import { HttpOrigin } from './http.js';
import { compile } from './module.js';
import { Pipeline, type Post } from './pipeline.js';
import { Reader } from './reader.js';
import { chooseAudio, chooseVideo, durationOf, orientationOf } from './tracks.js';

/** A file that starts sooner than this is taken to start at 0. */
const LATE_START_SECONDS = 0.5;

const post: Post = (reply, transfer = []) => self.postMessage(reply, { transfer });
const warn = (message: string) => post({ type: 'warning', message });

async function open(source: Source, assets: Assets): Promise<Pipeline> {
    // The decoder downloads while the file is opened. A failure is raised where it is awaited.
    const code = compile(assets.decoder.wasm);
    code.catch(() => undefined);

    const origin =
        source instanceof Blob ? new BlobOrigin(source) : new HttpOrigin(source, () => post({ type: 'stalled' }));
    const demuxer = await Demuxer.create(assets.demuxer, new CachedFile(origin));
    const contents = await demuxer.open();
    const video = chooseVideo(contents);
    const audio = await chooseAudio(contents, warn);
    const audioIndex = audio?.index ?? -1;
    const reader = new Reader(demuxer, video.index, audioIndex, (detail) => {
        warn(`The file is damaged or cut short: ${detail}`);
    });
    const [decoder] = await Promise.all([Decoder.create(assets, await code, video), reader.readToVideo()]);
    const { from } = reader.extent;
    const start = from >= LATE_START_SECONDS && from < Infinity ? from : 0;

    post({
        type: 'metadata',
        metadata: {
            start,
            duration: durationOf(contents, [video.index, audioIndex]),
            width: video.width,
            height: video.height,
            pixelAspect: video.pixelAspect || 1,
            orientation: orientationOf(video),
            tags: contents.tags,
            sound: audio?.config ?? null,
            threads: decoder.threads,
        },
    });
    return new Pipeline(reader, decoder, video.pixelAspect, start, post);
}

let pipeline: Pipeline | undefined;

// The page sends nothing more before it has the metadata.
self.onmessage = async ({ data: request }: MessageEvent<Request>) => {
    try {
        if (request.type === 'open') await (pipeline = await open(request.source, request.assets)).run();
        else if (request.type === 'seek') pipeline?.seek(request.epoch, request.time);
        else pipeline?.setClock(request.clock);
    } catch (error) {
        post({ type: 'failure', failure: failureOf(error) });
    }
};
