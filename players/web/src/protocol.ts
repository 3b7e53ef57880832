// What the page and the worker say to each other. Times are in seconds on the file's own timeline.
// Each seek begins a new epoch, and what is still under way from an earlier one is thrown away.

export interface Address {
    url: string;
    credentials: RequestCredentials;
}

export type Source = Address | Blob;

/** The addresses of an Emscripten module's two files. */
export interface ModuleFiles {
    script: string;
    wasm: string;
}

export interface Assets {
    demuxer: ModuleFiles;
    decoder: ModuleFiles;
    /** What the decoder's threads run; absent where the page may have none. */
    threadScript?: string;
}

/** The codes are MediaError's. */
export const NETWORK_FAILURE = 2;
export const DECODE_FAILURE = 3;
export const UNSUPPORTED = 4;

export interface Failure {
    code: number;
    message: string;
}

/** A quarter turn or a flip, as the first four arguments of a canvas's setTransform(). */
export type Orientation = [number, number, number, number];

export interface Metadata {
    start: number;
    /** Infinity if the file does not state it. */
    duration: number;
    width: number;
    height: number;
    pixelAspect: number;
    orientation: Orientation;
    tags: Record<string, string>;
    sound: AudioDecoderConfig | null;
    threads: number;
}

export interface Packet {
    track: number;
    time: number;
    duration: number;
    key: number;
    /** Needed by the decoder, but cut away by an edit list. */
    hidden: number;
    data: Uint8Array;
}

export interface Picture {
    frame: VideoFrame;
    time: number;
    pixelAspect: number;
    /** How many pictures before this one were left out to save time. */
    skipped: number;
}

/** How far the file has been read since the last seek. */
export interface Extent {
    from: number;
    until: number;
    /** Before this, a time without an audio packet is silence. */
    soundUntil: number;
    loading: boolean;
    /** No more fits in memory. */
    full: boolean;
    /** Nothing more will come: `until` is the end, unless there is a failure. */
    complete: boolean;
    failure: Failure | null;
}

export interface Status extends Extent {
    /** The decoder waits for pictures to be released. */
    picturesFull: boolean;
    picturesDone: boolean;
}

export interface ClockReport {
    time: number;
    /** Date.now() when it was read. */
    readAt: number;
    /** 0 while it stands still. */
    speed: number;
    /** Pictures of this epoch that the page is done with. */
    released: number;
    /** Whether to read far ahead. */
    eager: boolean;
}

export type Request =
    | { type: 'open'; source: Source; assets: Assets }
    | { type: 'seek'; epoch: number; time: number }
    | { type: 'clock'; clock: ClockReport };

export type Reply =
    | { type: 'metadata'; metadata: Metadata }
    | { type: 'progress'; epoch: number; status: Status; pictures: Picture[]; sound: Packet[] }
    | { type: 'stalled' }
    | { type: 'warning'; message: string }
    | { type: 'failure'; failure: Failure };

/** Timestamps are rounded to microseconds, so two that are closer than this are the same. */
export const TIME_TOLERANCE = 1e-6;
