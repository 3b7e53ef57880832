import { queueTask } from '../tasks.js';

interface Promised {
    resolve(): void;
    reject(error: DOMException): void;
}

interface Task {
    events: Event[];
    settle?: () => void;
}

/** A media element's events and the promises of its play(), delivered later and in order, as HTML has it. */
export class Events {
    readonly #tasks = new Set<Task>();
    #promises: Promised[] = [];
    readonly #firedAt = new Map<string, number>();

    constructor(private readonly target: EventTarget) {}

    fire(...types: string[]): void {
        this.#queue(types);
    }

    fireAtMostEvery(milliseconds: number, type: string): void {
        if (performance.now() - (this.#firedAt.get(type) ?? -Infinity) >= milliseconds) this.fire(type);
    }

    promisePlay(): Promise<void> {
        return new Promise((resolve, reject) => this.#promises.push({ resolve, reject }));
    }

    /** Fire events, then fulfil the promises made so far. */
    resolvePlay(...types: string[]): void {
        const promises = this.#promises.splice(0);
        this.#queue(types, () => promises.forEach((promise) => promise.resolve()));
    }

    rejectPlay(name: string, message: string, ...types: string[]): void {
        const promises = this.#promises.splice(0);
        this.#queue(types, () => promises.forEach((promise) => promise.reject(new DOMException(message, name))));
    }

    /** Drop the events that wait; their promises are still settled. */
    cancel(): void {
        for (const task of this.#tasks) task.events.length = 0;
    }

    #queue(types: string[], settle?: () => void): void {
        const task = { events: types.map((type) => new Event(type)), settle };

        for (const type of types) this.#firedAt.set(type, performance.now());
        this.#tasks.add(task);
        queueTask(() => {
            for (const event of task.events) this.target.dispatchEvent(event);
            this.#tasks.delete(task);
            task.settle?.();
        });
    }
}
