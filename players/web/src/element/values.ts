// Look-alikes of the objects that <video> hands out, none of which a script can construct.

export const NETWORK_EMPTY = 0;
export const NETWORK_IDLE = 1;
export const NETWORK_LOADING = 2;
export const NETWORK_NO_SOURCE = 3;

export const HAVE_NOTHING = 0;
export const HAVE_METADATA = 1;
export const HAVE_CURRENT_DATA = 2;
export const HAVE_FUTURE_DATA = 3;
export const HAVE_ENOUGH_DATA = 4;

export type Span = [start: number, end: number];

export function timeRanges(spans: readonly Span[]): TimeRanges {
    const copy = spans.map((span): Span => [...span]);
    const at = (index: number) => {
        const span = copy[index];
        if (!span) throw new DOMException(`There is no range ${index}`, 'IndexSizeError');
        return span;
    };
    return { length: copy.length, start: (index) => at(index)[0], end: (index) => at(index)[1] };
}

/** Sorted spans with one more, joined where they touch. */
export function withSpan(spans: readonly Span[], [start, end]: Span): Span[] {
    const touching = spans.filter((span) => span[0] <= end && span[1] >= start).flat();
    const joined: Span = [Math.min(start, ...touching), Math.max(end, ...touching)];

    return [...spans.filter((span) => span[1] < start), joined, ...spans.filter((span) => span[0] > end)];
}

export function mediaError(code: number, message: string): MediaError {
    return {
        code,
        message,
        MEDIA_ERR_ABORTED: 1,
        MEDIA_ERR_NETWORK: 2,
        MEDIA_ERR_DECODE: 3,
        MEDIA_ERR_SRC_NOT_SUPPORTED: 4,
    };
}
