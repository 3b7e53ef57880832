import type { Screen } from '../playback/picture-queue.js';
import type { Metadata, Orientation, Picture } from '../protocol.js';
import STYLE from './style.css';

const WARNING_MS = 8000;

/** What the element shows: the picture, the poster and messages. */
export class View implements Screen {
    /** Of the picture as it is shown; 0 until that is known. */
    width = 0;
    height = 0;
    shown = 0;
    dropped = 0;
    readonly #size = document.createElement('style');
    readonly #canvas = document.createElement('canvas');
    readonly #poster = document.createElement('img');
    readonly #message = document.createElement('div');
    #orientation: Orientation = [1, 0, 0, 1];
    #posterDue = true;
    #messageTimer = 0;
    /** Each kind of warning is given once for a file. */
    readonly #warned = new Set<string>();
    readonly #callbacks = new Map<number, VideoFrameRequestCallback>();
    #lastHandle = 0;

    constructor(
        private readonly root: ShadowRoot,
        private readonly onResize: () => void,
    ) {
        const style = document.createElement('style');

        style.textContent = STYLE;
        this.#poster.alt = '';
        this.#poster.onload = this.#poster.onerror = () => this.#placePoster();
        this.#message.part.add('message');
        this.#message.setAttribute('role', 'alert');
        root.append(style, this.#size, this.#canvas, this.#poster, this.#message);
        this.reset();
    }

    reset(): void {
        this.width = this.height = this.shown = this.dropped = 0;
        this.#canvas.width = 300;
        this.#canvas.height = 150;
        this.#posterDue = true;
        this.#placePoster();
        this.#warned.clear();
        this.#say('', '');
    }

    /** The width and height attributes, which any style of the page's overrides. */
    setSize(width: string, height: string): void {
        this.#size.textContent = `:host { width: ${width}; height: ${height}; }`;
    }

    setPoster(url: string): void {
        if (url) this.#poster.src = url;
        else this.#poster.removeAttribute('src');
        this.#placePoster();
    }

    /** It stays until there is a picture to take its place. */
    hidePoster(): void {
        this.#posterDue = false;
        this.#placePoster();
    }

    describe({ width, height, pixelAspect, orientation }: Metadata): void {
        this.#orientation = orientation;
        this.#resize(width, height, pixelAspect);
        this.#placePoster();
    }

    show({ frame, time, pixelAspect }: Picture): void {
        if (this.#resize(frame.displayWidth, frame.displayHeight, pixelAspect)) this.onResize();

        const context = this.#canvas.getContext('2d');
        const [a, b, c, d] = this.#orientation;
        const [width, height] = a ? [this.width, this.height] : [this.height, this.width];
        if (!context) return;
        context.setTransform(a, b, c, d, this.width / 2, this.height / 2);
        if (frame.format?.includes('A')) context.clearRect(-width / 2, -height / 2, width, height);
        context.drawImage(frame, -width / 2, -height / 2, width, height);
        if (!this.shown++) this.#placePoster();
        this.#callBack(time, frame);
    }

    countDropped(count: number): void {
        this.dropped += count;
    }

    requestCallback(callback: VideoFrameRequestCallback): number {
        this.#callbacks.set(++this.#lastHandle, callback);
        return this.#lastHandle;
    }

    cancelCallback(handle: number): void {
        this.#callbacks.delete(handle);
    }

    warn(message: string): void {
        const [kind = ''] = message.split(':');

        if (this.#warned.has(kind)) return;
        this.#warned.add(kind);
        this.#say(message, 'warning');
        this.#messageTimer = self.setTimeout(() => this.#say('', ''), WARNING_MS);
        queueMicrotask(() => this.root.host.dispatchEvent(new CustomEvent('warning', { detail: message })));
    }

    fail(message: string): void {
        this.#say(message, 'failure');
    }

    #say(message: string, className: string): void {
        clearTimeout(this.#messageTimer);
        this.#message.textContent = message;
        this.#message.className = className;
    }

    /** Pixels that are not square are stretched, never shrunk. Returns whether the size changed. */
    #resize(codedWidth: number, codedHeight: number, pixelAspect: number): boolean {
        let width = Math.round(codedWidth * Math.max(pixelAspect, 1));
        let height = Math.round(codedHeight / Math.min(pixelAspect, 1));

        if (!this.#orientation[0]) [width, height] = [height, width];
        if (width === this.width && height === this.height) return false;
        this.#canvas.width = this.width = width;
        this.#canvas.height = this.height = height;
        return true;
    }

    /** Until the video has a size, the poster gives the element its own. */
    #placePoster(): void {
        const poster = this.#poster;

        poster.hidden = !poster.naturalWidth || !poster.hasAttribute('src') || (!this.#posterDue && this.shown > 0);
        poster.className = this.width ? 'over' : '';
        this.#canvas.hidden = !poster.hidden && !this.width;
        this.#canvas.style.visibility = poster.hidden ? '' : 'hidden';
    }

    #callBack(mediaTime: number, { displayWidth: width, displayHeight: height }: VideoFrame): void {
        const now = performance.now();
        const times = { presentationTime: now, expectedDisplayTime: now, mediaTime };
        const details = { ...times, width, height, presentedFrames: this.shown };

        // Not at once, as a callback may seek or load.
        for (const [handle, callback] of this.#callbacks) {
            queueMicrotask(() => this.#callbacks.delete(handle) && callback(now, details));
        }
    }
}
