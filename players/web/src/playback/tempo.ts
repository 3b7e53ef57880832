// Sound at another speed. Pitch is kept by WSOLA: the output is made of short pieces of the input, each taken from
// near where the speed puts it, at the offset where it best continues the piece before.

import type { Planes, Samples } from './samples.js';

const PIECE_SECONDS = 0.02;
/** To either side; together at least one period of a low voice. */
const SEARCH_SECONDS = 0.008;
/** The search looks at every so many samples and offsets, then refines the best offset. */
const COARSE_STEP = 4;
const PIECES_PER_BLOCK = 5;

function mix(planes: Planes): Float32Array {
    const sum = new Float32Array(planes[0]?.length ?? 0);
    for (const plane of planes) plane.forEach((value, i) => (sum[i]! += value));
    return sum;
}

function likeness(model: Float32Array, area: Float32Array, offset: number): number {
    let product = 0;
    let energy = 1e-9;

    for (let i = 0; i < model.length; i += COARSE_STEP) {
        const value = area[offset + i]!;
        product += value * model[i]!;
        energy += value * value;
    }
    return product / Math.sqrt(energy);
}

/** Where in `area` the piece most like `model` starts; the middle if all are alike. */
function bestOffset(model: Float32Array, area: Float32Array): number {
    const last = area.length - model.length;
    let best = last >> 1;
    let bestScore = likeness(model, area, best);
    const search = (from: number, to: number, step: number) => {
        for (let offset = Math.max(from, 0); offset <= Math.min(to, last); offset += step) {
            const score = likeness(model, area, offset);
            if (score > bestScore) [best, bestScore] = [offset, score];
        }
    };

    search(0, last, COARSE_STEP);
    search(best - COARSE_STEP, best + COARSE_STEP, 1);
    return best;
}

/** Gives the sound from a time on, block by block. */
export class Tempo {
    readonly blockLength: number;
    readonly #pieceLength: number;
    readonly #reach: number;
    /** Where the speed puts the next output sample, and where the last piece would go on. */
    #position: number;
    #continuation: number;

    constructor(
        private readonly samples: Samples,
        time: number,
        readonly speed: number,
        private readonly keepPitch: boolean,
    ) {
        this.#pieceLength = Math.round(PIECE_SECONDS * samples.rate);
        this.#reach = Math.round(SEARCH_SECONDS * samples.rate);
        this.blockLength = PIECES_PER_BLOCK * this.#pieceLength;
        this.#position = this.#continuation = Math.round(time * samples.rate);
    }

    /** The time at which the next block starts. */
    get time(): number {
        return this.#position / this.samples.rate;
    }

    /** The time up to which the next block needs sound. */
    get needs(): number {
        return this.time + (this.blockLength * this.speed + 2 * this.#pieceLength) / this.samples.rate;
    }

    next(): Planes {
        const position = this.#position;

        this.#position += this.blockLength * this.speed;
        if (this.speed === 1) return this.samples.read(position, this.blockLength);
        return this.keepPitch ? this.#stretch(position) : this.#resample(position);
    }

    #resample(position: number): Planes {
        const first = Math.floor(position);

        return this.samples.read(first, Math.ceil(this.blockLength * this.speed) + 2).map((plane) =>
            Float32Array.from({ length: this.blockLength }, (_, i) => {
                const at = position - first + i * this.speed;
                const below = Math.floor(at);
                return plane[below]! + (plane[below + 1]! - plane[below]!) * (at - below);
            }),
        );
    }

    #stretch(position: number): Planes {
        const length = this.#pieceLength;
        const block = Array.from({ length: this.samples.channels }, () => new Float32Array(this.blockLength));

        for (let start = 0; start < this.blockLength; start += length) {
            const earliest = Math.round(position + start * this.speed) - this.#reach;
            const fading = this.samples.read(this.#continuation, length);
            const area = this.samples.read(earliest, length + 2 * this.#reach);
            const offset = bestOffset(mix(fading), mix(area));

            block.forEach((output, channel) => {
                const rising = area[channel]!.subarray(offset);
                fading[channel]!.forEach(
                    (value, i) => (output[start + i] = value + ((rising[i]! - value) * i) / length),
                );
            });
            this.#continuation = earliest + offset + length;
        }
        return block;
    }
}
