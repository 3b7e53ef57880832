import { NETWORK_FAILURE } from '../protocol.js';
import { messageOf, PlayError } from './failure.js';

const CACHE_BYTES = 16 * 2 ** 20;
const BLOB_READ_BYTES = 2 ** 19;

export interface Chunk {
    position: number;
    data: Uint8Array;
}

/** Where a file's bytes come from. */
export interface Origin {
    /** -1 while it is unknown. */
    readonly size: number;
    /** Some bytes at a position, or on the way to it. Null means that the file ends before it. */
    next(position: number): Promise<Chunk | null>;
}

export class BlobOrigin implements Origin {
    constructor(private readonly blob: Blob) {}

    get size(): number {
        return this.blob.size;
    }

    async next(position: number): Promise<Chunk | null> {
        if (position >= this.size) return null;
        try {
            const data = await this.blob.slice(position, position + BLOB_READ_BYTES).arrayBuffer();
            return { position, data: new Uint8Array(data) };
        } catch (error) {
            throw new PlayError(NETWORK_FAILURE, `The file could not be read: ${messageOf(error)}`);
        }
    }
}

/** A file to read anywhere, of which only the parts used last are in memory. */
export class CachedFile {
    /** The one used last is last. */
    readonly #chunks: Chunk[] = [];
    #bytes = 0;

    constructor(readonly origin: Origin) {}

    /** At most `count` bytes, and none only at the end of the file. */
    async read(position: number, count: number): Promise<Uint8Array> {
        const holds = (chunk: Chunk) => chunk.position <= position && position < chunk.position + chunk.data.length;
        const index = this.#chunks.findLastIndex(holds);
        let chunk: Chunk | null | undefined = this.#chunks[index];

        if (chunk) this.#chunks.push(...this.#chunks.splice(index, 1));
        while (!chunk || !holds(chunk)) {
            chunk = await this.origin.next(position);
            if (!chunk) return new Uint8Array();
            this.#keep(chunk);
        }
        return chunk.data.subarray(position - chunk.position, position - chunk.position + count);
    }

    #keep(chunk: Chunk): void {
        this.#chunks.push(chunk);
        this.#bytes += chunk.data.length;
        while (this.#bytes > CACHE_BYTES) this.#bytes -= this.#chunks.shift()?.data.length ?? 0;
    }
}
