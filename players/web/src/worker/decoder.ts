// The other side of wasm/decoder.h.

import { type Assets, DECODE_FAILURE, type Packet, UNSUPPORTED } from '../protocol.js';
import { workerAddress } from '../worker-address.js';
import type { ColourLabels } from './colour.js';
import type { VideoTrack } from './demuxer.js';
import { PlayError } from './failure.js';
import { chooseFormat, type FrameFormat } from './frame-format.js';
import { createMemory, instantiate, Records } from './module.js';

/** Each thread is a worker and holds pictures of its own, which a small video does not repay. */
const PIXELS_PER_THREAD = 320 * 180;
const MAX_THREADS = 8;

export interface Decoded extends ColourLabels {
    time: number;
    width: number;
    height: number;
    pixelAspect: number;
    depth: number;
    components: number;
    rgb: number;
    shiftX: number;
    shiftY: number;
}

interface Exports {
    _decoder_open(threads: number, range: number, primaries: number, transfer: number, matrix: number): number;
    _decoder_packet(decoder: number, size: number): number;
    _decoder_send(decoder: number, time: number, skip: boolean): number;
    _decoder_receive(decoder: number): number;
    _decoder_planes(decoder: number, depth: number): number;
    _decoder_rgba(decoder: number, matrix: number, fullRange: boolean): number;
    _decoder_flush(decoder: number): void;
}

function countThreads(track: VideoTrack): number {
    const useful = 1 + Math.ceil((track.width * track.height) / PIXELS_PER_THREAD);
    return Math.min(useful, navigator.hardwareConcurrency || 1, MAX_THREADS);
}

export class Decoder {
    readonly #pointer: number;
    #format?: { key: string; value: FrameFormat };

    private constructor(
        private readonly module: Exports,
        private readonly memory: WebAssembly.Memory,
        private readonly host: Records,
        readonly threads: number,
        track: VideoTrack,
    ) {
        this.#pointer = module._decoder_open(threads, track.range, track.primaries, track.transfer, track.matrix);
        if (!this.#pointer) throw new PlayError(UNSUPPORTED, `The decoder could not start: ${host.takeError()}`);
    }

    static async create({ decoder, threadScript }: Assets, code: WebAssembly.Module, track: VideoTrack) {
        const host = new Records();
        const wasmMemory = createMemory(!!threadScript);
        const threads = threadScript ? countThreads(track) : 1;
        const module = await instantiate<Exports>(decoder, code, {
            host,
            wasmMemory,
            threads: threads > 1 ? threads : 0,
            mainScriptUrlOrBlob: decoder.script,
            locateFile: () => threadScript && workerAddress(threadScript),
        });
        return new Decoder(module, wasmMemory, host, threads, track);
    }

    /** With `skip`, a picture that no other needs is left out. */
    send({ data, time }: Packet, skip: boolean): void {
        this.#view(this.module._decoder_packet(this.#pointer, data.length), data.length).set(data);
        this.module._decoder_send(this.#pointer, time, skip);
    }

    drain(): void {
        this.module._decoder_send(this.#pointer, 0, false);
    }

    /** The next picture, or null if there is none for now. Damage is concealed, and left for takeError(). */
    receive(): Decoded | null {
        while (this.module._decoder_receive(this.#pointer) < 0);
        return this.host.take<Decoded>('picture')[0] ?? null;
    }

    /** Copy out the picture that was received last. */
    toFrame(picture: Decoded): { frame: VideoFrame; bytes: number } {
        const key = JSON.stringify({ ...picture, time: 0 });
        if (this.#format?.key !== key) this.#format = { key, value: chooseFormat(picture) };

        const { depth, colour, bytes, init } = this.#format.value;
        const pointer = depth
            ? this.module._decoder_planes(this.#pointer, depth)
            : this.module._decoder_rgba(this.#pointer, colour.matrix, colour.fullRange);
        const timestamp = Math.round(picture.time * 1e6);
        return { frame: new VideoFrame(this.#view(pointer, bytes), { ...init, timestamp }), bytes };
    }

    flush(): void {
        this.module._decoder_flush(this.#pointer);
    }

    takeError(): string | undefined {
        return this.host.takeError();
    }

    #view(pointer: number, size: number): Uint8Array {
        if (!pointer) throw new PlayError(DECODE_FAILURE, 'There is not enough memory for this video');
        return new Uint8Array(this.memory.buffer, pointer, size);
    }
}
