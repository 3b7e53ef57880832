import { missingFeature } from '../playback/link.js';
import type { Candidate } from './player.js';

const CONTAINERS = /^video\/(mp4|quicktime|(x-)?matroska)\s*(;|$)/i;

export function canPlayType(type: string): CanPlayTypeResult {
    const codecs = /codecs\s*=(.*)/i.exec(type)?.[1];

    if (missingFeature() || !CONTAINERS.test(type.trim())) return '';
    if (!codecs) return 'maybe';
    return /\b(pnta|penta)\b/i.test(codecs) ? 'probably' : '';
}

/** An attribute as an absolute address, or null if it is missing or not valid. */
export function addressIn(element: Element, attribute: string): string | null {
    const value = element.getAttribute(attribute)?.trim();
    try {
        return value ? new URL(value, element.baseURI).href : null;
    } catch {
        return null;
    }
}

/** What an element may play, in the order in which to try it. */
export function listCandidates(video: Element, object: Blob | null, credentials: RequestCredentials): Candidate[] {
    const sourceOf = (element: Element) => {
        const url = addressIn(element, 'src');
        return url ? { url, credentials } : null;
    };

    if (object) return [{ source: object }];
    if (video.hasAttribute('src')) return [{ source: sourceOf(video) }];
    return [...video.querySelectorAll<HTMLSourceElement>(':scope > source')]
        .filter(({ type, media }) => (!type || canPlayType(type)) && (!media || matchMedia(media).matches))
        .map((element) => ({ source: sourceOf(element), element }));
}
