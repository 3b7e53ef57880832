import { type Picture, TIME_TOLERANCE } from '../protocol.js';

/** A picture that is later than this is out of step with the sound, and is not shown... */
const LATE_SECONDS = 0.05;
/** ...unless the screen would otherwise stand still for this long. */
const FROZEN_MS = 1000;
/** With pictures further apart than this, the screen has refreshes to spare and can make up for a missed one... */
const CATCH_UP_SECONDS = 0.025;
/** ...so a picture is still shown until the next has been due for this long. */
const GRACE_SECONDS = 0.025;

export interface Screen {
    /** The frame is closed afterwards. */
    show(picture: Picture): void;
    countDropped(count: number): void;
}

/** The decoded pictures from one seek to the next, in order, and the choice of which to show. */
export class PictureQueue {
    released = 0;
    /** Whether the picture at the target of the seek has been shown. */
    settled = false;
    /** No more will be added. */
    done = false;
    readonly #pictures: Picture[] = [];
    #shownAt = 0;

    constructor(private readonly screen: Screen) {}

    /** The time of the last one that waits. */
    get until(): number {
        return this.#pictures.at(-1)?.time ?? -Infinity;
    }

    /** Whether every picture from the one on the screen to beyond a time is here. */
    reaches(time: number): boolean {
        return this.settled && this.until > time && this.#pictures.every((picture) => !picture.skipped);
    }

    add(pictures: Picture[]): void {
        this.#pictures.push(...pictures);
    }

    /** Show the picture for a time at which the clock stands, once it is certain which that is. */
    settle(time: number): void {
        this.#passOver(time, false);

        const [first] = this.#pictures;
        const certain = this.done || this.until > time + TIME_TOLERANCE;
        if (!first || !certain) return;
        // Only before the video's start is there no picture for the time; then the first one stands in.
        if (!this.settled || first.time <= time + TIME_TOLERANCE) this.#release(true);
        this.settled = true;
    }

    /** Show the picture that is due, if any, and drop those before it. */
    advance(time: number, speed: number): void {
        const [oldest, second] = this.#pictures;
        const screenIsFaster = oldest && second && second.time - oldest.time > CATCH_UP_SECONDS * speed;

        this.#passOver(screenIsFaster ? time - GRACE_SECONDS * speed : time, true);

        const [first, next] = this.#pictures;
        if (!first || first.time > time + TIME_TOLERANCE) return;
        const current = next || this.done || time - first.time <= LATE_SECONDS * Math.max(speed, 1);
        if (current || performance.now() - this.#shownAt > FROZEN_MS) this.#release(true);
    }

    close(): void {
        for (const { frame } of this.#pictures.splice(0)) frame.close();
    }

    #passOver(time: number, dropped: boolean): void {
        while (this.#pictures[1] && this.#pictures[1].time <= time + TIME_TOLERANCE) {
            this.#release(false);
            if (dropped) this.screen.countDropped(1);
        }
    }

    #release(show: boolean): void {
        const picture = this.#pictures.shift();
        if (!picture) return;

        this.released++;
        this.screen.countDropped(picture.skipped);
        if (show) {
            this.#shownAt = performance.now();
            this.screen.show(picture);
        }
        picture.frame.close();
    }
}
