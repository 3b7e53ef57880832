import { type Picture, TIME_TOLERANCE } from '../protocol.js';
import type { Decoded, Decoder } from './decoder.js';
import type { Reader } from './reader.js';

/** Pictures cost very different times to decode, so up to a second of them is kept ready. */
const LEAD_SECONDS = 1;
const MAX_BYTES = 128 * 2 ** 20;
const MIN_PICTURES = 4;
const MAX_PICTURES = 64;
/** With less lead than this, pictures that no other needs are left out. */
const HURRY_SECONDS = 0.15;
/** With more lag than this, a later keyframe may be the quicker way to catch up. */
const JUMP_SECONDS = 0.3;
/** How many packets ahead the next picture in time can be. */
const PYRAMID_PACKETS = 64;

/** The page's clock, as it should be now. */
export interface Now {
    time: number;
    speed: number;
}

/** Decodes from one seek to the next, keeping ahead of the clock and leaving pictures out when it cannot. */
export class Pictures {
    done = false;
    /** How many have been given out, and how many of those the page has closed. */
    given = 0;
    released = 0;
    /** The time of the last one decoded. */
    latest = -Infinity;
    #bytesEach = 0;
    #draining = false;
    #skipped = 0;
    /** The times of the pictures sent to the decoder and not yet received. */
    #inside: number[] = [];

    constructor(
        private readonly decoder: Decoder,
        private readonly reader: Reader,
        private readonly target: number,
    ) {}

    isFull({ time, speed }: Now): boolean {
        const held = this.given - this.released;
        const enough = held * this.#bytesEach >= MAX_BYTES || this.latest - time >= LEAD_SECONDS * Math.max(speed, 1);
        return held >= MAX_PICTURES || (held >= MIN_PICTURES && enough);
    }

    /** Do one packet's or one picture's work. Returns a picture, or else whether there was anything to do. */
    step(now: Now): Picture | boolean {
        if (this.done || this.isFull(now)) return false;
        this.#catchUp(now);

        const decoded = this.decoder.receive();
        if (decoded) return this.#deliver(decoded) ?? true;
        if (this.#draining) return (this.done = true);

        const [packet] = this.reader.takeVideo();
        if (packet) {
            this.decoder.send(packet, !!packet.hidden || this.#isPassed(packet.time) || this.#mustHurry(now));
            if (!packet.hidden) this.#inside.push(packet.time);
        } else if (this.reader.complete) {
            this.decoder.drain();
            this.#draining = true;
        }
        return !!packet || this.#draining;
    }

    /** Whether a later picture is the one to show at the target of the seek. */
    #isPassed(time: number): boolean {
        const replaces = (other: number) => other > time && other <= this.target + TIME_TOLERANCE;
        if (time >= this.target) return false;
        if (this.#inside.some(replaces)) return true;
        return this.reader.video.slice(0, PYRAMID_PACKETS).some((packet) => !packet.hidden && replaces(packet.time));
    }

    #mustHurry({ time, speed }: Now): boolean {
        // The last pictures are all decoded, as playback comes to rest on one of them.
        if (this.reader.complete && !this.reader.video.length) return false;
        return speed > 0 && this.given - this.released < MIN_PICTURES && this.latest - time < HURRY_SECONDS * speed;
    }

    /** Go on from a keyframe if the wait for it is shorter than the lag. */
    #catchUp({ time, speed }: Now): void {
        const lag = time - this.latest;
        if (!speed || lag < JUMP_SECONDS * speed) return;

        const index = this.reader.video.findLastIndex((packet) => packet.key && packet.time <= time + lag);
        const key = this.reader.video[index];
        // Where pictures are far apart, the last one is old without the next being late.
        const late = this.#inside.filter((other) => other < time - JUMP_SECONDS * speed);
        if (!key || !index || !late.length) return;
        this.#skipped += this.reader.takeVideo(index).length + this.#inside.splice(0).length;
        this.latest = key.time;
        this.decoder.flush();
    }

    #deliver(decoded: Decoded): Picture | null {
        const { time, pixelAspect } = decoded;
        const wanted = this.#inside.includes(time);

        this.#skipped += this.#inside.filter((other) => other < time && other > this.target).length;
        this.#inside = this.#inside.filter((other) => other > time);
        this.latest = time;
        if (!wanted || this.#isPassed(time)) return null;

        const { frame, bytes } = this.decoder.toFrame(decoded);
        const skipped = this.#skipped;
        this.#bytesEach = bytes;
        this.#skipped = 0;
        this.given++;
        return { frame, time, pixelAspect, skipped };
    }
}
