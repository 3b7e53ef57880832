// A static server on the loopback address, with the faults that the tests ask for in the query:
//   isolated       sends the headers of cross-origin isolation      ranges=no   ignores Range
//   cors           allows other origins, and exposes no header      status=N    answers only that
//   hold=N         waits at byte N of the file until release()      cut=N       does so, then breaks off
//   flaky          fails every other request

import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm', '.png': 'image/png' };
const EMPTY_PAGE = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body>';

export class Server {
    /** The bytes sent and the requests made, by file name. */
    sent = {};
    requests = {};
    /** File names to answer with 404. */
    missing = new Set();
    #held;
    #server = createServer((request, response) => this.#answer(request, response).catch(() => response.destroy()));

    /** `folders` maps the first part of a path to a folder. */
    constructor(folders) {
        this.folders = folders;
        this.reset();
    }

    async start() {
        await new Promise((resolve) => this.#server.listen(0, '127.0.0.1', resolve));
        this.origin = `http://127.0.0.1:${this.#server.address().port}`;
        return this;
    }

    reset() {
        this.release?.();
        this.sent = {};
        this.requests = {};
        this.missing.clear();
        this.#held = new Promise((resolve) => (this.release = resolve));
    }

    close() {
        this.#server.close();
        this.#server.closeAllConnections();
    }

    async #answer(request, response) {
        const { pathname, searchParams: query } = new URL(request.url, this.origin);
        const [, folder, name] = pathname.split('/').map(decodeURIComponent);

        response.setHeader('Cache-Control', 'no-store');
        if (query.has('isolated')) response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
        // A worker's script needs this header as well as the page.
        if (query.has('isolated') || folder === 'player') {
            response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
        }
        if (query.has('cors') || folder === 'player') response.setHeader('Access-Control-Allow-Origin', '*');
        if (folder === 'player') response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
        if (!folder) return response.writeHead(200, { 'Content-Type': 'text/html' }).end(EMPTY_PAGE);

        const path = join(this.folders[folder] ?? '', basename(name ?? ''));
        const file = folder in this.folders && !this.missing.has(name) && statSync(path, { throwIfNoEntry: false });
        this.requests[name] = (this.requests[name] ?? 0) + 1;
        if (query.has('flaky') && this.requests[name] % 2) return response.writeHead(503).end();
        if (!file || query.has('status')) return response.writeHead(Number(query.get('status') ?? 404)).end();

        const range = query.get('ranges') !== 'no' && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
        const start = range ? Number(range[1]) : 0;
        const end = Math.min(range && range[2] ? Number(range[2]) + 1 : Infinity, file.size);
        if (range && start >= end) return response.writeHead(416).end();
        if (range) response.setHeader('Content-Range', `bytes ${start}-${end - 1}/${file.size}`);
        response.setHeader('Content-Type', TYPES[extname(name)] ?? 'application/octet-stream');
        response.writeHead(range ? 206 : 200, { 'Content-Length': end - start });

        const stop = Math.min(Math.max(Number(query.get('cut') ?? query.get('hold') ?? end), start), end);
        await this.#send(response, path, start, stop);
        if (stop < end) await this.#held;
        if (stop < end && query.has('cut')) return response.socket.end();
        await this.#send(response, path, stop, end);
        response.end();
    }

    async #send(response, path, start, end) {
        if (start >= end) return;
        for await (const data of createReadStream(path, { start, end: end - 1 })) {
            await new Promise((resolve, reject) =>
                response.write(data, (error) => (error ? reject(error) : resolve())),
            );
            this.sent[basename(path)] = (this.sent[basename(path)] ?? 0) + data.length;
        }
    }
}
