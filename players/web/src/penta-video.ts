// Importing this module defines <penta-video>.

import { PentaVideoElement } from './element/penta-video.js';

declare global {
    interface HTMLElementTagNameMap {
        'penta-video': PentaVideoElement;
    }
    interface HTMLElementEventMap {
        /** From <penta-video>: something is wrong, but it plays on. The detail is the message that it shows. */
        warning: CustomEvent<string>;
    }
}

if (!customElements.get('penta-video')) customElements.define('penta-video', PentaVideoElement);

export { PentaVideoElement };
