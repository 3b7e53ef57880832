import type { Tempo } from './tempo.js';

/** How much sound is handed over in advance; the page's thread can be busy for that long without a gap. */
export const SCHEDULED_SECONDS = 1;
/** The first block must reach the audio thread before it is due. */
const START_SECONDS = 0.04;
/** After this, a context that has not started is taken to have no device or no permission. */
const PATIENCE_MS = 2000;
const VOLUME_RAMP_SECONDS = 0.01;

/** Plays blocks of sound back to back, and knows which moment of them is being heard. */
export class Speaker {
    readonly #context: AudioContext;
    readonly #gain: GainNode;
    readonly #sources = new Set<AudioBufferSourceNode>();
    #wokenAt = -Infinity;
    #volume: number;
    #tempo: Tempo | null = null;
    /** The file's time at the context's sample #first; sound is scheduled from there to #end. */
    #firstTime = 0;
    #first = 0;
    #end = 0;

    constructor(
        readonly rate: number,
        channels: number,
        volume: number,
        private readonly onChange: () => void,
    ) {
        // At the sound's own rate, blocks join exactly, and the browser resamples the whole.
        this.#context = new AudioContext({ sampleRate: rate, latencyHint: 'playback' });
        this.#context.onstatechange = onChange;
        if (channels === 6 && this.#context.destination.maxChannelCount >= 6)
            this.#context.destination.channelCount = 6;
        this.#volume = volume;
        this.#gain = new GainNode(this.#context, { gain: volume });
        this.#gain.connect(this.#context.destination);
        this.wake();
    }

    get running(): boolean {
        return this.#context.state === 'running';
    }

    /** Whether it is worth waiting for. */
    get starting(): boolean {
        return !this.running && this.#volume > 0 && performance.now() < this.#wokenAt + PATIENCE_MS;
    }

    /** The time in the file that is being heard. It stands still if the sound runs out. */
    get time(): number {
        const { contextTime, performanceTime } = this.#context.getOutputTimestamp();
        const { currentTime, outputLatency } = this.#context;
        const heard =
            contextTime && performanceTime
                ? Math.min(contextTime + (performance.now() - performanceTime) / 1000, currentTime)
                : currentTime - (outputLatency || 0);
        const played = Math.min(Math.max(heard * this.rate, this.#first), this.#end) - this.#first;

        return this.#firstTime + (played / this.rate) * (this.#tempo?.speed ?? 0);
    }

    set volume(volume: number) {
        if (volume === this.#volume) return;
        if (!this.#volume) this.wake();
        this.#volume = volume;
        this.#gain.gain.setTargetAtTime(volume, this.#context.currentTime, VOLUME_RAMP_SECONDS);
    }

    /** Browsers let sound start only after the viewer has done something, so this is tried again whenever they have. */
    wake(): void {
        if (this.running) return;
        if (this.#wokenAt < 0) {
            this.#wokenAt = performance.now();
            setTimeout(this.onChange, PATIENCE_MS + 50);
        }
        this.#context.resume().catch(() => undefined);
    }

    start(tempo: Tempo): void {
        this.#tempo = tempo;
        this.#firstTime = tempo.time;
        this.#first = this.#end = 0;
    }

    /** Schedule more, from the sound before a time. */
    fill(knownUntil: number): void {
        const tempo = this.#tempo;
        const context = this.#context;

        while (tempo && tempo.needs <= knownUntil && this.#end / this.rate < context.currentTime + SCHEDULED_SECONDS) {
            const time = tempo.time;
            const planes = tempo.next();
            const buffer = context.createBuffer(planes.length, tempo.blockLength, this.rate);

            planes.forEach((plane, channel) => buffer.copyToChannel(plane, channel));
            if (this.#end / this.rate <= context.currentTime) {
                this.#firstTime = time;
                this.#first = this.#end = Math.ceil((context.currentTime + START_SECONDS) * this.rate);
            }
            this.#play(buffer);
        }
    }

    stop(): void {
        for (const source of this.#sources) source.stop();
        this.#sources.clear();
        this.#tempo = null;
    }

    close(): void {
        this.#context.onstatechange = null;
        void this.#context.close();
    }

    #play(buffer: AudioBuffer): void {
        const source = new AudioBufferSourceNode(this.#context, { buffer });

        source.connect(this.#gain);
        source.onended = () => {
            source.disconnect();
            this.#sources.delete(source);
        };
        source.start(this.#end / this.rate);
        this.#sources.add(source);
        this.#end += buffer.length;
    }
}
