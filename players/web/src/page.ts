// The page on which one drops a file.

import type { PentaVideoElement } from './penta-video.js';

const video = document.querySelector<PentaVideoElement>('penta-video')!;
const picker = document.querySelector('input')!;
const title = document.querySelector('#title')!;
const details = document.querySelector('#details')!;
let name = '';

function play(file: File | undefined): void {
    if (!file) return;
    name = file.name;
    document.title = title.textContent = name;
    details.textContent = '';
    video.hidden = false;
    video.srcObject = file;
    video.focus();
    // A refusal leaves it paused, and the element shows any failure itself.
    video.play().catch(() => undefined);
}

video.addEventListener('resize', () => {
    const { tags, videoWidth, videoHeight } = video;

    title.textContent = tags.title ?? name;
    details.textContent = [tags.title && name, tags.artist, `${videoWidth}×${videoHeight}`].filter(Boolean).join(' · ');
});
picker.addEventListener('change', () => {
    play(picker.files?.[0]);
    picker.value = '';
});
document.addEventListener('dragover', (event) => {
    event.preventDefault();
    document.body.classList.add('dragging');
});
document.addEventListener('dragleave', () => document.body.classList.remove('dragging'));
document.addEventListener('drop', (event) => {
    event.preventDefault();
    document.body.classList.remove('dragging');
    play(event.dataTransfer?.files[0]);
});
if (customElements.get('penta-video')) document.querySelector('#not-started')?.remove();
