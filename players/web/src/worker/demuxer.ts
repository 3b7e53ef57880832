// The other side of wasm/demuxer.h.

import { DECODE_FAILURE, type ModuleFiles, type Packet, UNSUPPORTED } from '../protocol.js';
import type { CachedFile } from './bytes.js';
import type { ColourLabels } from './colour.js';
import { failureOf, PlayError } from './failure.js';
import { compile, createMemory, instantiate, Records } from './module.js';

interface Track {
    index: number;
    codec: string;
    preferred: number;
    /** NaN if unknown, as is the duration. */
    start: number;
    duration: number;
}

export interface VideoTrack extends Track, ColourLabels {
    type: 'video';
    width: number;
    height: number;
    /** 0 if unknown. */
    pixelAspect: number;
    displayMatrix?: Uint8Array;
}

export interface AudioTrack extends Track {
    type: 'audio';
    sampleRate: number;
    channels: number;
    extradata: Uint8Array;
}

export interface Contents {
    duration: number;
    tags: Record<string, string>;
    tracks: (VideoTrack | AudioTrack)[];
}

interface Exports {
    _demuxer_alloc(): number;
    _demuxer_select(demuxer: number, video: number, audio: number): void;
    ccall(name: string, type: 'number', types: [], values: number[], options: { async: true }): Promise<number>;
}

class FileHost extends Records {
    /** libavformat learns only that a read failed; this is why. */
    failure: PlayError | null = null;

    constructor(private readonly file: CachedFile) {
        super();
    }

    async read(position: number, count: number): Promise<Uint8Array | null> {
        try {
            if (!this.failure) return await this.file.read(position, count);
        } catch (error) {
            const { code, message } = failureOf(error);
            this.failure = new PlayError(code, message);
        }
        return null;
    }

    size(): number {
        return this.file.origin.size;
    }
}

/** Only one call may be under way at a time. A failure to get at the file's bytes is thrown. */
export class Demuxer {
    readonly #pointer: number;

    private constructor(
        private readonly module: Exports,
        private readonly host: FileHost,
    ) {
        this.#pointer = module._demuxer_alloc();
    }

    static async create(files: ModuleFiles, file: CachedFile): Promise<Demuxer> {
        const host = new FileHost(file);
        const settings = { host, wasmMemory: createMemory(false) };
        return new Demuxer(await instantiate<Exports>(files, await compile(files.wasm), settings), host);
    }

    async open(): Promise<Contents> {
        const { status, error } = await this.#call('demuxer_open');
        if (status < 0) throw new PlayError(UNSUPPORTED, `This is no Matroska or MP4 file, or it is damaged: ${error}`);

        const tags = this.host.take<{ name: string; value: string }>('tag');
        return {
            duration: this.host.take<{ duration: number }>('file')[0]?.duration ?? NaN,
            tags: Object.fromEntries(tags.map(({ name, value }) => [name.toLowerCase(), value])),
            tracks: this.host.take('track'),
        };
    }

    select(video: number, audio: number): void {
        this.module._demuxer_select(this.#pointer, video, audio);
    }

    /** There is no packet at the end. An error with a packet is damage that was passed over. */
    async read(): Promise<{ packet?: Packet; error?: string }> {
        const { error } = await this.#call('demuxer_read');
        return { packet: this.host.take<Packet>('packet')[0], error };
    }

    async seek(time: number): Promise<void> {
        const { status, error } = await this.#call('demuxer_seek', time);
        if (status < 0) throw new PlayError(DECODE_FAILURE, `The file is damaged, and seeking failed: ${error}`);
    }

    async #call(name: string, ...values: number[]): Promise<{ status: number; error?: string }> {
        const status = await this.module.ccall(name, 'number', [], [this.#pointer, ...values], { async: true });
        const error = this.host.takeError();
        const failure = this.host.failure;

        if (!failure) return { status, error };
        this.host.failure = null;
        this.host.take('packet');
        throw failure;
    }
}
