import type { Samples } from './samples.js';
import { Speaker } from './speaker.js';
import { Tempo } from './tempo.js';

export interface Settings {
    rate: number;
    keepPitch: boolean;
    /** 0 when muted. */
    volume: number;
}

interface Drive {
    /** 0 when stopped. */
    speed: number;
    keepPitch: boolean;
    /** What is being played; null when the time comes from the system's clock. */
    samples: Samples | null;
}

const STOPPED: Drive = { speed: 0, keepPitch: false, samples: null };

/** The playback position. Where there is sound that may be played, it is the time of what is being heard. */
export class Clock {
    #speaker: Speaker | null = null;
    #drive = STOPPED;
    #time = 0;
    #readAt = 0;

    constructor(private readonly onChange: () => void) {}

    get speed(): number {
        return this.#drive.speed;
    }

    get time(): number {
        const now = performance.now();

        if (this.#drive.samples && this.#speaker) this.#time = Math.max(this.#time, this.#speaker.time);
        else this.#time += (this.speed * (now - this.#readAt)) / 1000;
        this.#readAt = now;
        return this.#time;
    }

    /** This also stops it. */
    set time(time: number) {
        this.#change(STOPPED);
        this.#time = time;
    }

    /** Call when the viewer may just have allowed sound. */
    wake(): void {
        this.#speaker?.wake();
    }

    /** Run or stand still, and keep the speaker supplied from the samples before `knownUntil`. */
    update(run: boolean, { rate, keepPitch, volume }: Settings, samples: Samples | null, knownUntil: number): void {
        if (run && samples && this.#speaker?.rate !== samples.rate) {
            this.close();
            this.#speaker = new Speaker(samples.rate, samples.channels, volume, this.onChange);
        }

        const speaker = this.#speaker;
        if (speaker) speaker.volume = volume;
        if (!run || !rate || speaker?.starting) this.#change(STOPPED);
        else this.#change({ speed: rate, keepPitch, samples: speaker?.running ? samples : null });
        speaker?.fill(knownUntil);
    }

    close(): void {
        this.#change(STOPPED);
        this.#speaker?.close();
        this.#speaker = null;
    }

    #change(drive: Drive): void {
        const old = this.#drive;
        if (drive.speed === old.speed && drive.keepPitch === old.keepPitch && drive.samples === old.samples) return;

        const time = this.time;
        this.#drive = drive;
        this.#speaker?.stop();
        if (drive.samples) this.#speaker?.start(new Tempo(drive.samples, time, drive.speed, drive.keepPitch));
    }
}
