/** Timestamps are rounded, so a piece this close to the end of the last one follows it without a gap. */
const JITTER_SECONDS = 0.03;

export type Planes = Float32Array<ArrayBuffer>[];

/** Decoded sound on the file's timeline. Positions count samples from time 0; where there is nothing is silence. */
export class Samples {
    #pieces: { position: number; planes: Planes; length: number }[] = [];
    #end = -Infinity;

    constructor(
        readonly rate: number,
        readonly channels: number,
    ) {}

    /** The time up to which it has been filled. */
    get until(): number {
        return this.#end / this.rate;
    }

    add(time: number, planes: Planes): void {
        const length = planes[0]?.length ?? 0;
        const position = Math.abs(time - this.until) < JITTER_SECONDS ? this.#end : Math.round(time * this.rate);

        this.#pieces.push({ position, planes, length });
        this.#end = position + length;
    }

    forget(before: number): void {
        this.#pieces = this.#pieces.filter((piece) => piece.position + piece.length > before * this.rate);
    }

    read(position: number, count: number): Planes {
        const planes = Array.from({ length: this.channels }, () => new Float32Array(count));

        for (const piece of this.#pieces) {
            const from = Math.max(position, piece.position);
            const to = Math.min(position + count, piece.position + piece.length);
            if (from >= to) continue;
            piece.planes.forEach((plane, channel) => {
                planes[channel]?.set(plane.subarray(from - piece.position, to - piece.position), from - position);
            });
        }
        return planes;
    }
}
