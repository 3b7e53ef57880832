import { addressIn } from './sources.js';

/** The properties of <video> that only mirror its attributes. */
export class VideoAttributes extends HTMLElement {
    get src(): string {
        return addressIn(this, 'src') ?? this.getAttribute('src') ?? '';
    }
    set src(value: string) {
        this.setAttribute('src', value);
    }

    get poster(): string {
        return addressIn(this, 'poster') ?? '';
    }
    set poster(value: string) {
        this.setAttribute('poster', value);
    }

    get crossOrigin(): string | null {
        const value = this.getAttribute('crossorigin')?.toLowerCase() ?? null;
        return value === null || value === 'use-credentials' ? value : 'anonymous';
    }
    set crossOrigin(value: string | null) {
        if (value === null) this.removeAttribute('crossorigin');
        else this.setAttribute('crossorigin', value);
    }

    get preload(): 'none' | 'metadata' | 'auto' | '' {
        const value = this.getAttribute('preload')?.toLowerCase();
        return value === 'none' ? value : value === 'auto' || value === '' ? 'auto' : 'metadata';
    }
    set preload(value: 'none' | 'metadata' | 'auto' | '') {
        this.setAttribute('preload', value);
    }

    get autoplay(): boolean {
        return this.hasAttribute('autoplay');
    }
    set autoplay(value: boolean) {
        this.#toggle('autoplay', value);
    }

    get loop(): boolean {
        return this.hasAttribute('loop');
    }
    set loop(value: boolean) {
        this.#toggle('loop', value);
    }

    get controls(): boolean {
        return this.hasAttribute('controls');
    }
    set controls(value: boolean) {
        this.#toggle('controls', value);
    }

    get defaultMuted(): boolean {
        return this.hasAttribute('muted');
    }
    set defaultMuted(value: boolean) {
        this.#toggle('muted', value);
    }

    /** Has no effect: the element always plays in place. */
    get playsInline(): boolean {
        return this.hasAttribute('playsinline');
    }
    set playsInline(value: boolean) {
        this.#toggle('playsinline', value);
    }

    get width(): number {
        return this.#length('width');
    }
    set width(value: number) {
        this.setAttribute('width', String(value));
    }

    get height(): number {
        return this.#length('height');
    }
    set height(value: number) {
        this.setAttribute('height', String(value));
    }

    #toggle(name: string, value: unknown): void {
        this.toggleAttribute(name, !!value);
    }

    #length(name: string): number {
        return Math.max(parseInt(this.getAttribute(name) ?? '', 10) || 0, 0);
    }
}
