import { type ClockReport, DECODE_FAILURE, type Picture, type Reply } from '../protocol.js';
import { nextTask, queueTask } from '../tasks.js';
import type { Decoder } from './decoder.js';
import { PlayError } from './failure.js';
import { type Now, Pictures } from './pictures.js';
import type { Reader } from './reader.js';

const EAGER_SECONDS = 30;
const MODEST_SECONDS = 6;
/** Reading resumes when this share of the above is left. */
const RESUME_SHARE = 0.75;
/** How long reading may keep the decoder waiting: longer if playing is about to run out of packets. */
const READ_SLICE_MS = 10;
const URGENT_SLICE_MS = 200;
const URGENT_SECONDS = 3;
/** A background tab's own timers are slowed, so the page is woken from here. */
const PULSE_MS = 100;
/** Decoding the sound from a little before a seek's target lets its decoder settle. */
const SOUND_PREROLL_SECONDS = 0.25;

export type Post = (reply: Reply, transfer?: Transferable[]) => void;

/** Reads and decodes in two loops, which follow the page's seeks and its clock. */
export class Pipeline {
    #epoch = 0;
    #clock: ClockReport;
    /** Null while the reader has yet to carry out a seek. */
    #pictures: Pictures | null;
    #target: number;
    #loading = true;
    #announcing = false;
    #sleepers: (() => void)[] = [];
    #pulse = 0;
    #lastError = 'it has no keyframe';

    constructor(
        private readonly reader: Reader,
        private readonly decoder: Decoder,
        private readonly pixelAspect: number,
        start: number,
        private readonly post: Post,
    ) {
        this.#target = start;
        this.#clock = { time: start, readAt: 0, speed: 0, released: 0, eager: false };
        this.#pictures = new Pictures(decoder, reader, start);
    }

    /** Settles only on a failure. */
    async run(): Promise<void> {
        this.#announce();
        await Promise.all([this.#readLoop(), this.#decodeLoop()]);
    }

    seek(epoch: number, time: number): void {
        this.#epoch = epoch;
        this.#target = time;
        this.#pictures = null;
        this.setClock({ ...this.#clock, time, speed: 0, released: 0 });
    }

    setClock(clock: ClockReport): void {
        this.#clock = clock;
        if (this.#pictures) this.#pictures.released = clock.released;
        if (clock.speed) {
            this.#pulse ||= self.setInterval(() => this.#report(), PULSE_MS);
        } else {
            clearInterval(this.#pulse);
            this.#pulse = 0;
        }
        this.#wake();
    }

    get #now(): Now {
        const { time, readAt, speed } = this.#clock;
        return { time: time + (speed * (Date.now() - readAt)) / 1000, speed };
    }

    #sleep(): Promise<void> {
        return new Promise((resolve) => this.#sleepers.push(resolve));
    }

    #wake(): void {
        for (const resolve of this.#sleepers.splice(0)) resolve();
    }

    #wantsPackets(pictures: Pictures): boolean {
        const { reader } = this;
        const goal = (this.#clock.eager ? EAGER_SECONDS : MODEST_SECONDS) * (this.#loading ? 1 : RESUME_SHARE);
        // Where pictures are far apart, the decoder may need packets from beyond the goal to give the next one.
        const starved = !reader.video.length && pictures.latest <= this.#now.time;

        return !reader.complete && !reader.full && (starved || reader.until < this.#now.time + goal);
    }

    async #carryOutSeek(): Promise<void> {
        const epoch = this.#epoch;

        await this.reader.seek(this.#target);
        if (epoch !== this.#epoch) return;
        this.decoder.flush();
        this.decoder.takeError();
        this.#pictures = new Pictures(this.decoder, this.reader, this.#target);
        this.#loading = true;
    }

    async #readLoop(): Promise<never> {
        for (let sliceEnd = 0; ;) {
            if (!this.#pictures) {
                await this.#carryOutSeek();
                this.#announce();
                continue;
            }
            const wasLoading = this.#loading;
            this.#loading = this.#wantsPackets(this.#pictures);
            if (this.#loading) await this.reader.read();
            if (this.#loading || wasLoading) this.#announce();
            if (this.#loading && performance.now() < sliceEnd) continue;
            await (this.#loading ? nextTask() : this.#sleep());
            const { time, speed } = this.#now;
            const urgent = speed > 0 && this.reader.until < time + URGENT_SECONDS * speed;
            sliceEnd = performance.now() + (urgent ? URGENT_SLICE_MS : READ_SLICE_MS);
        }
    }

    /** Pass on what has been read, once the reading next yields or has to wait for bytes. */
    #announce(): void {
        if (this.#announcing) return;
        this.#announcing = true;
        queueTask(() => {
            this.#announcing = false;
            this.#report();
            this.#wake();
        });
    }

    async #decodeLoop(): Promise<never> {
        for (;;) {
            const pictures = this.#pictures;
            const result = pictures?.step(this.#now);

            if (!pictures || !result) {
                await this.#sleep();
                continue;
            }
            this.#checkDamage(pictures);
            if (result !== true) this.#report({ ...result, pixelAspect: this.pixelAspect || result.pixelAspect || 1 });
            else if (pictures.done) this.#report();
            this.#wake();
            await nextTask();
        }
    }

    #checkDamage(pictures: Pictures): void {
        const error = this.decoder.takeError();

        if (error) {
            this.#lastError = error;
            this.post({ type: 'warning', message: `The video is damaged: ${error}` });
        }
        if (!pictures.done || pictures.given) return;
        const { failure } = this.reader.extent;
        if (failure) throw new PlayError(failure.code, failure.message);
        throw new PlayError(DECODE_FAILURE, `The video cannot be decoded: ${this.#lastError}`);
    }

    #report(picture?: Picture): void {
        const pictures = this.#pictures;
        if (!pictures) return;

        const status = {
            ...this.reader.extent,
            loading: this.#loading,
            picturesFull: pictures.isFull(this.#now),
            picturesDone: pictures.done,
        };
        const sound = this.reader.takeAudio().filter((packet) => packet.time > this.#target - SOUND_PREROLL_SECONDS);
        this.post(
            { type: 'progress', epoch: this.#epoch, status, pictures: picture ? [picture] : [], sound },
            picture ? [picture.frame] : [],
        );
    }
}
