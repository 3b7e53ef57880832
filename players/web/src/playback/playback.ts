import type { Failure, Metadata, Reply, Source, Status } from '../protocol.js';
import { Clock, type Settings } from './clock.js';
import { Link } from './link.js';
import { PictureQueue, type Screen } from './picture-queue.js';
import { SoundDecoder } from './sound-decoder.js';
import { SCHEDULED_SECONDS } from './speaker.js';

/** What must be ready before playing starts or resumes: packets, and decoded pictures and sound. */
const READ_SECONDS = 1;
const DECODED_SECONDS = 0.4;
/** Playing stops to wait when this little has been read ahead. */
const STARVED_SECONDS = 0.05;
/** A picture that is drawn now is seen about this much later. */
const DISPLAY_DELAY_SECONDS = 0.008;
/** In a hidden tab no animation frames come; after this long without one, pictures are drawn regardless. */
const HIDDEN_MS = 250;
/** How far the end may lie from where the header says, before the duration is corrected. */
const DURATION_SLACK_SECONDS = 0.5;

export interface Wishes extends Settings {
    playing: boolean;
    eager: boolean;
}

export interface Owner {
    readonly screen: Screen;
    readonly wishes: Wishes;
    /** The owner may seek from here on. */
    onMetadata(metadata: Metadata): void;
    /** Something of the playback's state may be different. */
    onChange(): void;
    onStalled(): void;
    onWarning(message: string): void;
    onFailure(failure: Failure): void;
}

/** One open file: keeps its pictures and its sound in step with the clock. It knows nothing of HTML's rules. */
export class Playback {
    duration = NaN;
    /** Null from a seek until the worker has carried it out. */
    status: Status | null = null;
    /** Whether enough is at hand to play on. */
    ready = false;
    finished = false;
    readonly #link: Link;
    readonly #clock = new Clock(() => this.update());
    #metadata: Metadata | null = null;
    #epoch = 0;
    #pictures: PictureQueue;
    #sound: SoundDecoder | null = null;
    #animation = 0;
    #animatedAt = 0;
    #lastReport = '';
    #closed = false;

    constructor(
        source: Source,
        private readonly owner: Owner,
    ) {
        this.#pictures = new PictureQueue(owner.screen);
        this.#link = new Link(source, (reply) => this.#receive(reply));
    }

    get opened(): boolean {
        return !!this.#metadata;
    }

    get time(): number {
        return Math.min(this.#clock.time, this.duration || 0);
    }

    seek(time: number): void {
        const near = time >= this.#clock.time && this.#pictures.reaches(time);

        this.#clock.time = time;
        this.ready = this.finished = false;
        if (near) {
            this.#pictures.settle(time);
        } else {
            this.#link.send({ type: 'seek', epoch: ++this.#epoch, time });
            this.#beginEpoch();
        }
        queueMicrotask(() => this.update());
    }

    wake(): void {
        this.#clock.wake();
    }

    /** Act on the owner's wishes, and on the time that has passed. */
    update(): void {
        if (this.#closed || !this.#metadata) return;
        const { wishes } = this.owner;
        const time = this.#clock.time;

        this.#sound?.cover(time - 1, time + 2 * SCHEDULED_SECONDS * Math.max(wishes.rate, 1));
        const soundUntil = this.#sound?.knownUntil(this.status?.soundUntil ?? -Infinity) ?? Infinity;
        if (this.status) this.#judge(this.status, time, soundUntil);
        const run = wishes.playing && this.ready && !this.finished;
        this.#clock.update(run, wishes, this.#sound?.samples ?? null, soundUntil);
        this.#present();
        this.#report(wishes.eager);
        if (this.finished && this.status?.failure) this.owner.onFailure(this.status.failure);
        else this.owner.onChange();
    }

    close(): void {
        this.#closed = true;
        cancelAnimationFrame(this.#animation);
        this.#link.close();
        this.#pictures.close();
        this.#sound?.close();
        this.#clock.close();
    }

    #beginEpoch(): void {
        const config = this.#metadata?.sound;
        const warn = (message: string) => this.owner.onWarning(message);

        this.status = null;
        this.#lastReport = '';
        this.#pictures.close();
        this.#pictures = new PictureQueue(this.owner.screen);
        this.#sound?.close();
        this.#sound = config ? new SoundDecoder(config, () => this.update(), warn) : null;
    }

    #receive(reply: Reply): void {
        if (reply.type === 'progress' && (this.#closed || reply.epoch !== this.#epoch)) {
            for (const { frame } of reply.pictures) frame.close();
            return;
        }
        if (this.#closed) return;
        switch (reply.type) {
            case 'metadata':
                this.#metadata = reply.metadata;
                this.duration = reply.metadata.duration;
                this.#clock.time = reply.metadata.start;
                this.#beginEpoch();
                this.owner.onMetadata(reply.metadata);
                return this.update();
            case 'progress':
                this.status = reply.status;
                this.#pictures.add(reply.pictures);
                this.#pictures.done = reply.status.picturesDone;
                this.#sound?.add(reply.sound);
                return this.update();
            case 'stalled':
                return this.owner.onStalled();
            case 'warning':
                return this.owner.onWarning(reply.message);
            case 'failure':
                return this.owner.onFailure(reply.failure);
        }
    }

    /** Only a lack of bytes holds the clock up. A decoder that falls behind has to catch up with it. */
    #judge(status: Status, time: number, soundUntil: number): void {
        const { until, complete, failure } = status;
        const pictures = this.#pictures;

        if (!pictures.settled) pictures.settle(time);
        if (until > this.duration + DURATION_SLACK_SECONDS) this.duration = complete ? until : Infinity;
        if (complete && !failure && until >= 0 && until < this.duration - DURATION_SLACK_SECONDS) this.duration = until;

        if (this.ready) {
            this.ready = complete || Math.min(until, soundUntil) > time + STARVED_SECONDS;
        } else {
            const read = complete || until >= time + (status.full ? STARVED_SECONDS : READ_SECONDS);
            const decoded = pictures.done || status.picturesFull || pictures.until >= time + DECODED_SECONDS;
            const heard = soundUntil >= Math.min(time + DECODED_SECONDS, until);
            this.ready = pictures.settled && read && decoded && heard;
        }

        const end = failure ? until : this.duration;
        if (this.ready && !this.finished && pictures.done && time >= end) {
            this.finished = true;
            this.#clock.time = end;
            pictures.advance(Infinity, 1);
        }
    }

    #present(): void {
        const { speed, time } = this.#clock;

        if (!speed) {
            if (this.#pictures.settled) this.#pictures.settle(time);
            this.#animatedAt = performance.now();
            return;
        }
        if (performance.now() - this.#animatedAt > HIDDEN_MS) this.#pictures.advance(time, speed);
        this.#animation ||= requestAnimationFrame(() => {
            const clock = this.#clock;
            this.#animation = 0;
            this.#animatedAt = performance.now();
            if (clock.speed) this.#pictures.advance(clock.time + DISPLAY_DELAY_SECONDS * clock.speed, clock.speed);
            this.update();
        });
    }

    /** The worker follows the clock by itself, and hears of it again with each picture that is released. */
    #report(eager: boolean): void {
        const { speed, time } = this.#clock;
        const { released } = this.#pictures;
        const summary = [speed, released, eager, speed ? Math.floor(time) : time].join();

        if (summary === this.#lastReport) return;
        this.#lastReport = summary;
        this.#link.send({ type: 'clock', clock: { time, readAt: Date.now(), speed, released, eager } });
    }
}
