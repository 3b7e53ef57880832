import { VideoAttributes } from './attributes.js';
import { Player } from './player.js';
import { canPlayType, listCandidates } from './sources.js';
import * as values from './values.js';
import { View } from './view.js';

const MIN_RATE = 1 / 16;
const MAX_RATE = 16;

function finite(value: unknown): number {
    const number = Number(value);
    if (!Number.isFinite(number)) throw new TypeError(`${number} is not a finite number`);
    return number;
}

/** Plays Penta video in Matroska or MP4. What has no comment here is as in HTMLVideoElement. */
export class PentaVideoElement extends VideoAttributes {
    static readonly observedAttributes = [
        'src',
        'poster',
        'controls',
        'preload',
        'autoplay',
        'muted',
        'width',
        'height',
    ];

    static readonly NETWORK_EMPTY = values.NETWORK_EMPTY;
    static readonly NETWORK_IDLE = values.NETWORK_IDLE;
    static readonly NETWORK_LOADING = values.NETWORK_LOADING;
    static readonly NETWORK_NO_SOURCE = values.NETWORK_NO_SOURCE;
    static readonly HAVE_NOTHING = values.HAVE_NOTHING;
    static readonly HAVE_METADATA = values.HAVE_METADATA;
    static readonly HAVE_CURRENT_DATA = values.HAVE_CURRENT_DATA;
    static readonly HAVE_FUTURE_DATA = values.HAVE_FUTURE_DATA;
    static readonly HAVE_ENOUGH_DATA = values.HAVE_ENOUGH_DATA;

    declare readonly NETWORK_EMPTY: 0;
    declare readonly NETWORK_IDLE: 1;
    declare readonly NETWORK_LOADING: 2;
    declare readonly NETWORK_NO_SOURCE: 3;
    declare readonly HAVE_NOTHING: 0;
    declare readonly HAVE_METADATA: 1;
    declare readonly HAVE_CURRENT_DATA: 2;
    declare readonly HAVE_FUTURE_DATA: 3;
    declare readonly HAVE_ENOUGH_DATA: 4;

    static {
        Object.assign(this.prototype, Object.fromEntries(Object.entries(this).filter(([name]) => /^[A-Z]/.test(name))));
    }

    readonly #root = this.attachShadow({ mode: 'open', delegatesFocus: true });
    readonly #view: View = new View(this.#root, () => this.#player.events.fire('resize'));
    readonly #player: Player = new Player(this, this.#view, () =>
        listCandidates(this, this.#object, this.crossOrigin === 'use-credentials' ? 'include' : 'same-origin'),
    );
    #controls: HTMLElement | null = null;
    #object: Blob | null = null;
    /** Until it is set, the attribute decides. */
    #muted: boolean | null = null;
    #volume = 1;
    #rate = 1;
    #defaultRate = 1;
    #preservesPitch = true;

    constructor() {
        super();
        new MutationObserver(() => this.#noticeSources()).observe(this, { childList: true });
    }

    connectedCallback(): void {
        // What a script set before the element was defined would hide the accessors.
        for (const [name, value] of Object.entries(this)) {
            if (name in PentaVideoElement.prototype && Reflect.deleteProperty(this, name))
                Reflect.set(this, name, value);
        }
        this.#noticeSources();
    }

    disconnectedCallback(): void {
        // An element that is only moved plays on.
        queueMicrotask(() => {
            if (this.isConnected) return;
            this.#player.pause();
            this.#player.refresh();
        });
    }

    attributeChangedCallback(name: string): void {
        if (name === 'src' && this.hasAttribute('src')) this.load();
        else if (name === 'poster') this.#view.setPoster(this.poster);
        else if (name === 'controls') void this.#placeControls();
        else if (name === 'width' || name === 'height') this.#sizeFromAttributes();
        else this.#player.checkSound();
    }

    load(): void {
        this.#player.load();
        this.playbackRate = this.#defaultRate;
    }

    play(): Promise<void> {
        return this.#player.play();
    }

    pause(): void {
        this.#player.pause();
    }

    /** As exact as setting currentTime. */
    fastSeek(time: number): void {
        this.currentTime = time;
    }

    canPlayType(type: string): CanPlayTypeResult {
        return canPlayType(type);
    }

    requestVideoFrameCallback(callback: VideoFrameRequestCallback): number {
        return this.#view.requestCallback(callback);
    }

    cancelVideoFrameCallback(handle: number): void {
        this.#view.cancelCallback(handle);
    }

    getVideoPlaybackQuality(): VideoPlaybackQuality {
        const { shown, dropped } = this.#view;
        return {
            creationTime: performance.now(),
            totalVideoFrames: shown + dropped,
            droppedVideoFrames: dropped,
            corruptedVideoFrames: 0,
        };
    }

    /** A File or Blob to play in place of src. */
    get srcObject(): Blob | null {
        return this.#object;
    }
    set srcObject(value: Blob | null) {
        if (value && !(value instanceof Blob)) throw new TypeError('srcObject must be a Blob, a File or null');
        this.#object = value ?? null;
        this.load();
    }

    get currentTime(): number {
        return this.#player.time;
    }
    set currentTime(value: number) {
        this.#player.seek(finite(value));
    }

    get volume(): number {
        return this.#volume;
    }
    set volume(value: number) {
        const volume = finite(value);
        if (volume < 0 || volume > 1) throw new DOMException('The volume must be from 0 to 1', 'IndexSizeError');
        if (volume === this.#volume) return;
        this.#volume = volume;
        this.#player.events.fire('volumechange');
        this.#player.checkSound();
    }

    get muted(): boolean {
        return this.#muted ?? this.defaultMuted;
    }
    set muted(value: boolean) {
        const before = this.muted;
        this.#muted = Boolean(value);
        if (this.#muted === before) return;
        this.#player.events.fire('volumechange');
        this.#player.checkSound();
    }

    get playbackRate(): number {
        return this.#rate;
    }
    set playbackRate(value: number) {
        const rate = finite(value);
        if (rate && (rate < MIN_RATE || rate > MAX_RATE)) {
            throw new DOMException(`The rate must be 0, or from ${MIN_RATE} to ${MAX_RATE}`, 'NotSupportedError');
        }
        if (rate === this.#rate) return;
        this.#rate = rate;
        this.#player.events.fire('ratechange');
        this.#player.refresh();
    }

    get defaultPlaybackRate(): number {
        return this.#defaultRate;
    }
    set defaultPlaybackRate(value: number) {
        const rate = finite(value);
        if (rate === this.#defaultRate || (rate && (rate < MIN_RATE || rate > MAX_RATE))) return;
        this.#defaultRate = rate;
        this.#player.events.fire('ratechange');
    }

    get preservesPitch(): boolean {
        return this.#preservesPitch;
    }
    set preservesPitch(value: boolean) {
        this.#preservesPitch = Boolean(value);
        this.#player.refresh();
    }

    get currentSrc(): string {
        const source = this.#player.state.candidates[0]?.source;
        return source && 'url' in source ? source.url : '';
    }

    get networkState(): number {
        return this.#player.state.networkState;
    }

    get readyState(): number {
        return this.#player.state.readyState;
    }

    get error(): MediaError | null {
        return this.#player.state.error;
    }

    get paused(): boolean {
        return this.#player.state.paused;
    }

    get seeking(): boolean {
        return this.#player.state.seeking;
    }

    get ended(): boolean {
        return this.#player.state.ended;
    }

    get duration(): number {
        return this.#player.state.duration;
    }

    get buffered(): TimeRanges {
        return values.timeRanges(this.#player.state.buffered);
    }

    get played(): TimeRanges {
        return values.timeRanges(this.#player.state.played);
    }

    get seekable(): TimeRanges {
        const { metadata, duration, buffered } = this.#player.state;
        const end = Number.isFinite(duration) ? duration : (buffered[0]?.[1] ?? 0);
        return values.timeRanges(metadata ? [[metadata.start, Math.max(end, metadata.start)]] : []);
    }

    get videoWidth(): number {
        return this.#view.width;
    }

    get videoHeight(): number {
        return this.#view.height;
    }

    /** Not in <video>: the file's tags, such as `title`, by lower-case name. They are text, never markup. */
    get tags(): Record<string, string> {
        return { ...this.#player.state.metadata?.tags };
    }

    /** Not in <video>: how many threads decode, or 0 before the metadata is there. */
    get threads(): number {
        return this.#player.state.metadata?.threads ?? 0;
    }

    #noticeSources(): void {
        if (this.networkState === values.NETWORK_EMPTY && this.querySelector(':scope > source')) this.#player.load();
    }

    #sizeFromAttributes(): void {
        const length = (name: 'width' | 'height') => {
            return this[name] ? `${this[name]}${this.getAttribute(name)?.includes('%') ? '%' : 'px'}` : 'auto';
        };
        this.#view.setSize(length('width'), length('height'));
    }

    async #placeControls(): Promise<void> {
        if (!this.controls) return this.#controls?.remove();
        try {
            const { createControls } = await import('./controls.js');
            this.#controls ??= createControls(this);
            if (this.controls && !this.#controls.parentNode) this.#root.append(this.#controls);
        } catch (error) {
            this.#view.warn(`The controls could not be loaded: ${(error as Error).message}`);
        }
    }
}
