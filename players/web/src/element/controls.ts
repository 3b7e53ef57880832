// The controls, which are media-chrome's. This module is fetched only by a page that shows them.

import 'media-chrome/dist/media-controller.js';
import 'media-chrome/dist/media-control-bar.js';
import 'media-chrome/dist/media-fullscreen-button.js';
import 'media-chrome/dist/media-loading-indicator.js';
import 'media-chrome/dist/media-mute-button.js';
import 'media-chrome/dist/media-play-button.js';
import 'media-chrome/dist/media-playback-rate-button.js';
import 'media-chrome/dist/media-time-display.js';
import 'media-chrome/dist/media-time-range.js';
import 'media-chrome/dist/media-volume-range.js';

function create(name: string, attributes: Record<string, string> = {}, ...children: Element[]): HTMLElement {
    const element = document.createElement(name);

    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    element.append(...children);
    return element;
}

/** A controller wants its media as a child. This child passes everything on to the element that holds them both. */
function createStandIn(video: HTMLElement): HTMLElement {
    const standIn = create('div', { slot: 'media', tabindex: '0' });
    const names = [];

    for (let layer: object = video; layer !== HTMLElement.prototype; layer = Object.getPrototypeOf(layer) as object) {
        names.push(...Object.getOwnPropertyNames(layer).filter((name) => !(name in standIn)));
    }
    for (const name of new Set([...names, 'addEventListener', 'removeEventListener'])) {
        Object.defineProperty(standIn, name, {
            get() {
                const value: unknown = Reflect.get(video, name);
                return typeof value === 'function' ? (value.bind(video) as unknown) : value;
            },
            set: (value) => Reflect.set(video, name, value),
        });
    }
    return standIn;
}

export function createControls(video: HTMLElement): HTMLElement {
    const bar = create(
        'media-control-bar',
        {},
        create('media-play-button'),
        create('media-time-display', { showduration: '' }),
        create('media-time-range'),
        create('media-mute-button'),
        create('media-volume-range'),
        create('media-playback-rate-button', { rates: '0.5 0.75 1 1.25 1.5 2' }),
        create('media-fullscreen-button'),
    );
    const spinner = create('media-loading-indicator', { slot: 'centered-chrome', noautohide: '' });
    // <video> remembers no volume from page to page.
    const settings = { part: 'controls', novolumepref: '', nomutedpref: '' };
    const controller = create('media-controller', settings, createStandIn(video), spinner, bar);

    controller.addEventListener('dblclick', (event) => {
        if (event.target !== controller) return;
        (video.matches(':fullscreen') ? document.exitFullscreen() : video.requestFullscreen()).catch(() => undefined);
    });
    return Object.assign(controller, { fullscreenElement: video });
}
