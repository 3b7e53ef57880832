// Runs on the page's thread: WebCodecs takes one packet in each turn of the event loop, and the worker's are long.

import type { Packet } from '../protocol.js';
import { type Planes, Samples } from './samples.js';

const MAX_INSIDE = 32;
/** A decoder may hold back this many packets until more come. */
const HELD_BACK = 2;
const MAX_ERRORS_IN_A_ROW = 20;
/** Web Audio mixes 1, 2, 4 and 6 channels down properly. For other counts, where in 5.1 each channel goes. */
const PLACES_IN_5_1: Partial<Record<number, number[]>> = {
    3: [0, 1, 2],
    5: [0, 1, 2, 4, 5],
    7: [0, 1, 2, 3, 4, 4, 5],
    8: [0, 1, 2, 3, 4, 5, 4, 5],
};

function planesOf(data: AudioData): Planes {
    const silence = () => new Float32Array(data.numberOfFrames);
    const planes = Array.from({ length: data.numberOfChannels }, silence);
    const places = PLACES_IN_5_1[planes.length];

    planes.forEach((plane, planeIndex) => data.copyTo(plane, { planeIndex, format: 'f32-planar' }));
    if (!places) return planes;

    const mixed = Array.from({ length: 6 }, silence);
    places.forEach((place, channel) => planes[channel]!.forEach((value, i) => (mixed[place]![i]! += value)));
    return mixed;
}

/** Decodes the sound from one seek to the next, a little ahead of the clock. */
export class SoundDecoder {
    /** Null until the first output says what the rate is. */
    samples: Samples | null = null;
    #decoder: AudioDecoder | null = null;
    readonly #waiting: Packet[] = [];
    /** The times of the packets inside the decoder, whose own timestamps would pass over gaps. */
    #inside: number[] = [];
    #errors = 0;

    constructor(
        private readonly config: AudioDecoderConfig,
        private readonly onOutput: () => void,
        private readonly onWarning: (message: string) => void,
    ) {}

    add(packets: Packet[]): void {
        if (this.#errors < MAX_ERRORS_IN_A_ROW) for (const packet of packets) this.#waiting.push(packet);
    }

    /** The time up to which the sound is known, given that no more packets will come for times before `silentUntil`. */
    knownUntil(silentUntil: number): number {
        const decoded = this.samples?.until ?? -Infinity;
        return this.#waiting.length || this.#inside.length > HELD_BACK ? decoded : Math.max(decoded, silentUntil);
    }

    /** Work towards having the sound between two times. */
    cover(from: number, to: number): void {
        this.samples?.forget(from);
        while (this.#inside.length < MAX_INSIDE && (this.samples?.until ?? -Infinity) < to) {
            const packet = this.#waiting.shift();
            if (!packet) return;

            const { time, data } = packet;
            this.#inside.push(time);
            this.#decoder ??= this.#open();
            if (this.#decoder.state !== 'configured') return;
            this.#decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp: Math.round(time * 1e6), data }));
        }
    }

    close(): void {
        if (this.#decoder?.state === 'configured') this.#decoder.close();
    }

    #open(): AudioDecoder {
        const decoder = new AudioDecoder({
            output: (data) => this.#receive(data),
            error: (error) => this.#recover(error),
        });
        decoder.configure(this.config);
        return decoder;
    }

    #receive(data: AudioData): void {
        const planes = planesOf(data);

        if (this.samples?.rate !== data.sampleRate || this.samples.channels !== planes.length) {
            this.samples = new Samples(data.sampleRate, planes.length);
        }
        this.samples.add(this.#inside.shift() ?? this.samples.until, planes);
        this.#errors = 0;
        data.close();
        this.onOutput();
    }

    /** An error closes the decoder. What was in it becomes silence, and another goes on. */
    #recover(error: DOMException): void {
        this.#decoder = null;
        this.#inside = [];
        if (++this.#errors >= MAX_ERRORS_IN_A_ROW) this.#waiting.length = 0;
        this.onWarning(`The sound is damaged: ${error.message}`);
        this.onOutput();
    }
}
