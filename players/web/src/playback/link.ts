import { DECODE_FAILURE, type Reply, type Request, type Source, UNSUPPORTED } from '../protocol.js';
import { workerAddress } from '../worker-address.js';

/** A module with one function, which holds a vector instruction. */
const SIMD_TEST = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

/** What this browser lacks to play at all, if anything. */
export function missingFeature(): string | undefined {
    if (typeof WebAssembly === 'undefined') return 'WebAssembly';
    if (!WebAssembly.validate(Uint8Array.from(SIMD_TEST))) return 'WebAssembly SIMD';
    if (typeof VideoFrame === 'undefined') return 'WebCodecs';
    return undefined;
}

/** Each address is spelled out in the form in which bundlers recognise a file to carry along. */
function locateAssets() {
    const demuxer = {
        script: new URL('./demuxer.js', import.meta.url).href,
        wasm: new URL('./demuxer.wasm', import.meta.url).href,
    };
    if (!self.crossOriginIsolated) {
        const script = new URL('./decoder.js', import.meta.url).href;
        return { demuxer, decoder: { script, wasm: new URL('./decoder.wasm', import.meta.url).href } };
    }
    const decoder = {
        script: new URL('./decoder-threads.js', import.meta.url).href,
        wasm: new URL('./decoder-threads.wasm', import.meta.url).href,
    };
    return { demuxer, decoder, threadScript: new URL('./decoder-threads.worker.js', import.meta.url).href };
}

/** The page's end of a worker that has one file open. Every failure arrives as a reply. */
export class Link {
    #worker: Worker | null = null;

    constructor(source: Source, onReply: (reply: Reply) => void) {
        const fail = (code: number, message: string) => onReply({ type: 'failure', failure: { code, message } });
        const script = new URL('./worker.js', import.meta.url).href;
        const missing = missingFeature();

        try {
            if (missing) throw new Error(`this browser is too old, and has no ${missing}`);
            this.#worker = new Worker(workerAddress(script));
        } catch (error) {
            queueMicrotask(() => fail(UNSUPPORTED, `The player cannot start: ${(error as Error).message}`));
            return;
        }
        this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => onReply(data);
        this.#worker.onmessageerror = () => fail(DECODE_FAILURE, 'The player stopped: a picture was lost on its way');
        this.#worker.onerror = (event) => {
            event.preventDefault();
            if (event.message) fail(DECODE_FAILURE, `The player stopped: ${event.message}`);
            else fail(UNSUPPORTED, `A part of the player could not be loaded from ${script}`);
        };
        this.send({ type: 'open', source, assets: locateAssets() });
    }

    send(request: Request): void {
        this.#worker?.postMessage(request);
    }

    close(): void {
        this.#worker?.terminate();
        this.#worker = null;
    }
}
