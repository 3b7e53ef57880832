import type { Extent, Failure, Packet } from '../protocol.js';
import type { Demuxer } from './demuxer.js';
import { failureOf } from './failure.js';

const MAX_BYTES = 32 * 2 ** 20;
/** Video packets come out of order. A time is taken as read once this many in a row lie beyond it. */
const REORDER_PACKETS = 12;
/** How far apart in time neighbouring video and audio packets may be. */
const INTERLEAVE_SECONDS = 2;

/** The packets since the last seek that the decoders have yet to take. */
export class Reader {
    readonly video: Packet[] = [];
    audio: Packet[] = [];
    complete = false;
    #failure: Failure | null = null;
    #bytes = 0;
    #recent: number[] = [];
    #from = Infinity;
    #until = -Infinity;
    #end = -Infinity;

    constructor(
        private readonly demuxer: Demuxer,
        private readonly videoTrack: number,
        private readonly audioTrack: number,
        private readonly onDamage: (detail: string) => void,
    ) {
        demuxer.select(videoTrack, audioTrack);
    }

    get full(): boolean {
        return this.#bytes >= MAX_BYTES;
    }

    get until(): number {
        return this.complete || this.full ? this.#end : this.#until;
    }

    get extent(): Omit<Extent, 'loading'> {
        const { until, full, complete } = this;
        const soundUntil = complete ? Infinity : full ? until : until - INTERLEAVE_SECONDS;
        return { from: this.#from, until, soundUntil, full, complete, failure: this.#failure };
    }

    takeVideo(count = 1): Packet[] {
        const packets = this.video.splice(0, count);
        for (const packet of packets) this.#bytes -= packet.data.length;
        return packets;
    }

    takeAudio(): Packet[] {
        return this.audio.splice(0);
    }

    /** Read one packet. A failure completes the reading, so that what came before it can still be played. */
    async read(): Promise<void> {
        try {
            const { packet, error } = await this.demuxer.read();
            if (error) this.onDamage(error);
            if (packet) this.#add(packet);
            else this.complete = true;
        } catch (error) {
            this.#fail(error);
        }
    }

    async readToVideo(): Promise<void> {
        while (!this.video.length && !this.complete) await this.read();
    }

    async seek(time: number): Promise<void> {
        this.#clear();
        await this.demuxer.seek(time).catch((error: unknown) => this.#fail(error));
    }

    #fail(error: unknown): void {
        this.#failure = failureOf(error);
        this.complete = true;
    }

    #clear(): void {
        this.takeVideo(Infinity);
        this.audio = [];
        this.complete = false;
        this.#failure = null;
        this.#recent = [];
        this.#from = Infinity;
        this.#until = this.#end = -Infinity;
    }

    #add(packet: Packet): void {
        if (!packet.data.length || Number.isNaN(packet.time)) return;
        if (packet.track === this.videoTrack) {
            this.video.push(packet);
            this.#bytes += packet.data.length;
            if (this.#recent.push(packet.time) > REORDER_PACKETS) this.#recent.shift();
            this.#until = Math.max(this.#until, Math.min(...this.#recent));
        } else if (packet.track === this.audioTrack) {
            this.audio.push(packet);
            this.#until = Math.max(this.#until, packet.time - INTERLEAVE_SECONDS);
        } else {
            return;
        }
        this.#from = Math.min(this.#from, Math.max(packet.time, 0));
        if (!packet.hidden) this.#end = Math.max(this.#end, packet.time + (packet.duration || 0));
    }
}
