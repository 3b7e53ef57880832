// The states of a media element and the events between them, after the HTML standard's "Media elements".

import { type Owner, Playback, type Wishes } from '../playback/playback.js';
import { type Failure, type Metadata, type Source, UNSUPPORTED } from '../protocol.js';
import { maySound } from './autoplay.js';
import { Events } from './events.js';
import type { View } from './view.js';
import {
    HAVE_CURRENT_DATA,
    HAVE_ENOUGH_DATA,
    HAVE_FUTURE_DATA,
    HAVE_METADATA,
    HAVE_NOTHING,
    mediaError,
    NETWORK_EMPTY,
    NETWORK_IDLE,
    NETWORK_LOADING,
    NETWORK_NO_SOURCE,
    type Span,
    withSpan,
} from './values.js';

const TIMEUPDATE_MS = 250;
const PROGRESS_MS = 350;
/** After resting this long outside the document, an element gives up its worker until it is used again. */
const SLEEP_MS = 1000;

/** What the player needs to know of its element. */
export interface Host extends EventTarget {
    readonly isConnected: boolean;
    readonly autoplay: boolean;
    readonly loop: boolean;
    readonly preload: string;
    readonly muted: boolean;
    readonly volume: number;
    readonly playbackRate: number;
    readonly preservesPitch: boolean;
}

/** A source, and the element that named it if that was a <source>. A null source is an address that is not valid. */
export interface Candidate {
    source: Source | null;
    element?: Element;
}

/** All that a new load starts afresh. */
class State {
    networkState = NETWORK_EMPTY;
    readyState = HAVE_NOTHING;
    paused = true;
    seeking = false;
    ended = false;
    error: MediaError | null = null;
    metadata: Metadata | null = null;
    duration = NaN;
    /** The position as of the last change, or where to start once the file is open. */
    time = 0;
    buffered: Span[] = [];
    played: Span[] = [];
    /** The first is the one in use. */
    candidates: Candidate[] = [];
    hasLoadedData = false;
    mayAutoplay = true;
    hasPlayed = false;
}

export class Player implements Owner {
    state = new State();
    readonly events: Events;
    #playback: Playback | null = null;
    #sleepTimer = 0;

    constructor(
        private readonly host: Host,
        readonly screen: View,
        private readonly listCandidates: () => Candidate[],
    ) {
        this.events = new Events(host);
    }

    get time(): number {
        const { state } = this;
        return this.#playback?.opened && !state.seeking ? this.#playback.time : state.time;
    }

    get wishes(): Wishes {
        const { host, state } = this;
        return {
            playing: !state.paused && !state.seeking,
            eager: state.hasPlayed || host.preload === 'auto',
            rate: host.playbackRate,
            keepPitch: host.preservesPitch,
            volume: host.muted ? 0 : host.volume,
        };
    }

    load(): void {
        const { state, events, time } = this;

        events.cancel();
        this.#close();
        this.screen.reset();
        this.state = new State();
        if (state.networkState === NETWORK_LOADING || state.networkState === NETWORK_IDLE) events.fire('abort');
        if (state.networkState === NETWORK_EMPTY) this.state.time = time;
        else events.rejectPlay('AbortError', 'play() was interrupted by a new load', 'emptied');
        if (time !== this.state.time) events.fire('timeupdate');
        if (state.networkState === NETWORK_EMPTY) this.state.paused = state.paused;
        this.#select();
    }

    play(): Promise<void> {
        const { state, events } = this;

        if (state.paused && !this.#mayPlay()) {
            return Promise.reject(new DOMException('Sound may not start before the viewer acts', 'NotAllowedError'));
        }
        if (state.error) return Promise.reject(new DOMException(state.error.message, 'NotSupportedError'));

        const promise = events.promisePlay();
        if (state.networkState === NETWORK_EMPTY) this.#select();
        if (state.ended) this.seek(0);
        if (state.paused) this.#unpause();
        else if (state.readyState >= HAVE_FUTURE_DATA) events.resolvePlay();
        state.mayAutoplay = false;
        this.#playback?.wake();
        this.refresh();
        return promise;
    }

    pause(): void {
        const { state } = this;

        state.mayAutoplay = false;
        if (state.paused) return;
        state.paused = true;
        this.events.rejectPlay('AbortError', 'play() was interrupted by pause()', 'timeupdate', 'pause');
        this.#playback?.update();
    }

    seek(time: number): void {
        const { state } = this;

        if (state.metadata && state.error) return;
        state.time = time;
        if (!state.metadata) return;
        state.time = Math.min(Math.max(time, state.metadata.start), state.duration);
        state.seeking = true;
        state.ended = false;
        this.screen.hidePoster();
        this.events.fire('seeking');
        this.#setReadyState(HAVE_METADATA);
        if (this.#playback?.opened) this.#playback.seek(state.time);
        else this.#open();
    }

    /** Act on a change of the host's properties. */
    refresh(): void {
        const { state, host } = this;
        const wanted = state.metadata ? !state.paused : !state.paused || host.autoplay || host.preload !== 'none';

        if (wanted) this.#open();
        this.#playback?.update();
    }

    /** As a browser does, stop what it let start only because it was muted. */
    checkSound(): void {
        if (!this.state.paused && !this.#mayPlay()) this.pause();
        this.refresh();
    }

    onMetadata(metadata: Metadata): void {
        const { state, events } = this;

        if (state.metadata) return this.#playback?.seek(state.time);
        state.metadata = metadata;
        state.duration = metadata.duration;
        state.readyState = HAVE_METADATA;
        this.screen.describe(metadata);
        events.fire('durationchange', 'resize', 'loadedmetadata');
        if (state.time > metadata.start) this.seek(state.time);
        else state.time = metadata.start;
    }

    onChange(): void {
        const { state, events } = this;
        const playback = this.#playback;
        if (!playback) return;

        if (playback.status && playback.duration !== state.duration) {
            state.duration = playback.duration;
            events.fire('durationchange');
        }
        this.#followLoading(playback);
        this.#followTime(playback);
        if (playback.ready) this.#setReadyState(HAVE_ENOUGH_DATA);
        else if (!state.seeking && state.readyState > HAVE_CURRENT_DATA && !state.paused) {
            this.#setReadyState(HAVE_CURRENT_DATA);
        }
        if (playback.finished && !state.ended && !state.seeking) this.#finish();
        this.#planSleep();
    }

    onStalled(): void {
        this.events.fire('stalled');
    }

    onWarning(message: string): void {
        this.screen.warn(message);
    }

    onFailure({ code, message }: Failure): void {
        const { state } = this;

        state.time = this.time;
        this.#close();
        if (!state.metadata) {
            state.candidates[0]?.element?.dispatchEvent(new Event('error'));
            if (state !== this.state) return;
            if (state.candidates.length > 1) {
                state.candidates.shift();
                return this.#open();
            }
        }
        state.error = mediaError(state.metadata ? code : UNSUPPORTED, message);
        state.networkState = state.metadata ? NETWORK_IDLE : NETWORK_NO_SOURCE;
        state.seeking = false;
        this.screen.fail(message);
        this.events.rejectPlay('NotSupportedError', message, 'error');
        if (state.metadata) this.pause();
        state.paused = true;
    }

    #mayPlay(): boolean {
        return !this.wishes.volume || this.state.metadata?.sound === null || maySound();
    }

    /** The attributes and children are read once the script that is setting them has finished. */
    #select(): void {
        const { state } = this;

        state.networkState = NETWORK_NO_SOURCE;
        queueMicrotask(() => {
            if (state !== this.state) return;
            state.candidates = this.listCandidates();
            state.networkState = state.candidates.length ? NETWORK_IDLE : NETWORK_EMPTY;
            if (!state.candidates.length) return;
            this.events.fire('loadstart');
            this.refresh();
            if (state.networkState === NETWORK_IDLE) this.events.fire('suspend');
        });
    }

    #open(): void {
        const { state } = this;
        const [candidate] = state.candidates;

        if (this.#playback || state.error || !candidate) return;
        if (!candidate.source) return this.onFailure({ code: UNSUPPORTED, message: 'The address is not valid' });
        state.networkState = NETWORK_LOADING;
        this.#playback = new Playback(candidate.source, this);
    }

    #close(): void {
        clearTimeout(this.#sleepTimer);
        this.#playback?.close();
        this.#playback = null;
    }

    #planSleep(): void {
        const idle = () => !this.host.isConnected && this.state.paused && !!this.#playback?.ready;

        clearTimeout(this.#sleepTimer);
        if (!idle()) return;
        this.#sleepTimer = self.setTimeout(() => {
            if (!idle()) return;
            this.state.networkState = NETWORK_IDLE;
            this.#close();
        }, SLEEP_MS);
    }

    #unpause(): void {
        const { state, events } = this;

        state.paused = false;
        state.hasPlayed = true;
        this.screen.hidePoster();
        events.fire('play');
        if (state.readyState >= HAVE_FUTURE_DATA) events.resolvePlay('playing');
        else events.fire('waiting');
    }

    #setReadyState(readyState: number): void {
        const { state, events } = this;
        const couldPlay = state.readyState >= HAVE_FUTURE_DATA;

        state.readyState = readyState;
        if (readyState < HAVE_FUTURE_DATA) {
            if (couldPlay && !state.paused) events.fire(...(state.seeking ? [] : ['timeupdate']), 'waiting');
            return;
        }
        if (couldPlay) return;
        if (!state.hasLoadedData) events.fire('loadeddata');
        state.hasLoadedData = true;
        events.fire('canplay');
        if (!state.paused) events.resolvePlay('playing');
        else if (this.host.autoplay && state.mayAutoplay && this.#mayPlay()) this.#unpause();
        events.fire('canplaythrough');
        queueMicrotask(() => this.#playback?.update());
    }

    #followLoading({ status }: Playback): void {
        const { state, events } = this;
        if (!status) return;

        const until = status.complete && !status.failure ? state.duration : Math.min(status.until, state.duration);
        const from = Math.min(status.from, state.time);
        const grew = until > from && until !== state.buffered[0]?.[1];

        state.buffered = until > from ? [[from, until]] : [];
        if (status.loading) {
            state.networkState = NETWORK_LOADING;
            if (grew) events.fireAtMostEvery(PROGRESS_MS, 'progress');
        } else if (state.networkState === NETWORK_LOADING || grew) {
            state.networkState = NETWORK_IDLE;
            events.fire('progress', 'suspend');
        }
    }

    #followTime({ time, ready }: Playback): void {
        const { state, events } = this;

        if (state.seeking) {
            if (!ready) return;
            state.seeking = false;
            events.fire('timeupdate', 'seeked');
        } else if (time > state.time) {
            state.played = withSpan(state.played, [state.time, time]);
            if (!state.paused) events.fireAtMostEvery(TIMEUPDATE_MS, 'timeupdate');
        }
        state.time = time;
    }

    #finish(): void {
        const { state, events } = this;

        if (this.host.loop && state.duration > 0) {
            if (!state.paused) this.seek(0);
            return;
        }
        state.ended = true;
        events.rejectPlay('AbortError', 'The video ended', 'timeupdate', ...(state.paused ? [] : ['pause']), 'ended');
        state.paused = true;
    }
}
