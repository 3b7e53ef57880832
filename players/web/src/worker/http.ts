import { type Address, NETWORK_FAILURE } from '../protocol.js';
import type { Chunk, Origin } from './bytes.js';
import { messageOf, PlayError } from './failure.js';

const RANGE_BYTES = 2 ** 20;
const RETRY_DELAYS_MS = [100, 500, 1500];
const STALLED_MS = 3000;
const TIMEOUT_MS = 30000;

interface Download {
    reader: ReadableStreamDefaultReader<Uint8Array>;
    start: number;
    position: number;
    /** Infinity if the server sends the whole file. */
    end: number;
}

/** A file read by range requests, one at a time. From a server that has no ranges, going back means starting again. */
export class HttpOrigin implements Origin {
    size = -1;
    #download: Download | null = null;
    #abort = new AbortController();
    /** Kept from call to call, so that a download which always breaks off before the place sought ends in an error. */
    #failures = 0;

    constructor(
        private readonly address: Address,
        private readonly onStalled: () => void,
    ) {}

    async next(position: number): Promise<Chunk | null> {
        for (;;) {
            const stalled = setTimeout(this.onStalled, STALLED_MS);
            const timeout = setTimeout(() => this.#abort.abort(new Error('the server does not answer')), TIMEOUT_MS);
            try {
                const chunk = await this.#receive(position);
                if (!chunk || chunk.position + chunk.data.length > position) this.#failures = 0;
                return chunk;
            } catch (error) {
                await this.#recover(error);
            } finally {
                clearTimeout(stalled);
                clearTimeout(timeout);
            }
        }
    }

    async #recover(error: unknown): Promise<void> {
        const delay = RETRY_DELAYS_MS[this.#failures++];

        this.#download = null;
        if (error instanceof PlayError || delay === undefined) {
            this.#failures = 0;
            throw new PlayError(NETWORK_FAILURE, `The video could not be fetched: ${messageOf(error)}`);
        }
        await new Promise((resolve) => setTimeout(resolve, delay));
    }

    async #receive(position: number): Promise<Chunk | null> {
        while (this.size < 0 || position < this.size) {
            let download = this.#download;
            if (!download || position < download.position || position >= download.end) {
                download = this.#download = await this.#request(position);
            }
            if (!download) break;

            const { value: data } = await download.reader.read();
            if (data) {
                download.position += data.length;
                return { position: download.position - data.length, data };
            }
            this.#download = null;
            if (download.end === Infinity) this.size = download.position;
            else if (download.position === download.start) throw new Error('the server sent nothing');
        }
        return null;
    }

    async #request(position: number): Promise<Download | null> {
        // A request that was read to its end must not be aborted, or its connection could not be used again.
        if (this.#download && this.#download.position >= this.#download.end) await this.#download.reader.read();
        else this.#abort.abort();
        this.#abort = new AbortController();

        const response = await fetch(this.address.url, {
            headers: { Range: `bytes=${position}-${position + RANGE_BYTES - 1}` },
            credentials: this.address.credentials,
            signal: this.#abort.signal,
        });
        if (response.status === 416) return null;
        if (!response.ok || !response.body) {
            const message = `HTTP status ${response.status}`;
            throw response.status >= 500 ? new Error(message) : new PlayError(NETWORK_FAILURE, message);
        }

        const reader = response.body.getReader();
        if (response.status !== 206) return { reader, start: 0, position: 0, end: Infinity };
        return { reader, start: position, position, end: this.#readRange(response, position) };
    }

    /** Returns where the response ends. Another origin shows its Content-Range only if it chooses to. */
    #readRange(response: Response, position: number): number {
        const range = /^bytes (\d+)-(\d+)\/(\d+)?/.exec(response.headers.get('Content-Range') ?? '');

        if (!range) {
            const length = Number(response.headers.get('Content-Length') ?? RANGE_BYTES);
            if (length < RANGE_BYTES) this.size = position + length;
            return position + length;
        }
        if (Number(range[1]) !== position || Number(range[2]) < position) {
            throw new PlayError(NETWORK_FAILURE, 'the server sent the wrong range');
        }
        const size = Number(range[3] ?? this.size);
        if (this.size >= 0 && size !== this.size) throw new PlayError(NETWORK_FAILURE, 'it changed on the server');
        this.size = size;
        return Number(range[2]) + 1;
    }
}
