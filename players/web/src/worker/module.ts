// Loads the WebAssembly modules, and is the other side of wasm/host.h.

import { type ModuleFiles, UNSUPPORTED } from '../protocol.js';
import { messageOf, PlayError } from './failure.js';

const PAGE_BYTES = 65536;
// As wasm/modules.mak links them.
const INITIAL_PAGES = (4 * 2 ** 20) / PAGE_BYTES;
const MAXIMUM_PAGES = 2 ** 31 / PAGE_BYTES;

declare function importScripts(url: string): void;
/** Each of Emscripten's scripts defines this. */
declare const pentaModule: (settings: object) => Promise<unknown>;

type Fields = Record<string, unknown>;

/** What the C code has reported and nobody has yet taken. */
export class Records {
    #records: { kind: string; fields: Fields }[] = [];

    record(kind: string): void {
        this.#records.push({ kind, fields: {} });
    }

    field(name: string, value: unknown): void {
        const last = this.#records.at(-1);
        if (last) last.fields[name] = value;
    }

    take<T>(kind: string): T[] {
        const taken = this.#records.filter((record) => record.kind === kind);
        this.#records = this.#records.filter((record) => record.kind !== kind);
        return taken.map((record) => record.fields as T);
    }

    takeError(): string | undefined {
        return this.take<{ message: string }>('error')[0]?.message.trim();
    }
}

function cannotLoad(url: string, error: unknown): PlayError {
    return new PlayError(UNSUPPORTED, `A part of the player could not be loaded from ${url}: ${messageOf(error)}`);
}

export async function compile(url: string): Promise<WebAssembly.Module> {
    try {
        const response = await fetch(url);
        if (!response.ok) throw new Error(`HTTP status ${response.status}`);
        // Only the streaming call lets the browser cache the machine code, but it insists on the type.
        if (response.headers.get('Content-Type') === 'application/wasm') {
            return await WebAssembly.compileStreaming(response);
        }
        return await WebAssembly.compile(await response.arrayBuffer());
    } catch (error) {
        throw cannotLoad(url, error);
    }
}

export function createMemory(shared: boolean): WebAssembly.Memory {
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MAXIMUM_PAGES, shared });
}

/** Start a module. The settings are Emscripten's, with `host` and `wasmMemory` among them. */
export function instantiate<Exports>(files: ModuleFiles, code: WebAssembly.Module, settings: object): Promise<Exports> {
    return new Promise<Exports>((resolve, reject) => {
        const instantiateWasm = (imports: WebAssembly.Imports, done: (...parts: unknown[]) => void) => {
            WebAssembly.instantiate(code, imports)
                .then((instance) => done(instance, code))
                .catch(reject);
            return {};
        };
        importScripts(files.script);
        pentaModule({ ...settings, instantiateWasm }).then((module) => resolve(module as Exports), reject);
    }).catch((error: unknown) => {
        throw cannotLoad(files.script, error);
    });
}
