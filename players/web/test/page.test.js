// The controls, and the page on which one drops a file.

import assert from 'node:assert/strict';

import { beeps, bytesOf, silent } from './support/media.js';
import { assertNear, test } from './support/suite.js';

const MARKUP = '<img src=x onerror="alert(1)">';

test('the controls work by mouse and by keyboard', async ({ page }) => {
    const is = (property, value) =>
        page.waitForFunction(([name, wanted]) => t.video[name] === wanted, [property, value]);

    await page.evaluate((src) => t.open(src, { controls: '', width: 640, loop: '' }).then(() => {}), beeps());
    await page.locator('media-time-display', { hasText: '0:12' }).waitFor();
    await page.keyboard.press('Tab');
    await page.keyboard.press('ArrowRight');
    await is('currentTime', 10);
    await page.keyboard.press('m');
    await is('muted', true);
    await page.locator('media-mute-button').click();
    await is('muted', false);
    await page.locator('media-time-range').click();
    await page.waitForFunction(() => t.video.currentTime < 10 && !t.video.seeking);
    assertNear(await page.evaluate(() => t.drawnTime), 6, 0.5);

    await page.mouse.click(320, 100);
    await is('paused', false);
    await page.keyboard.press('Space');
    await is('paused', true);
    await page.locator('media-fullscreen-button').click();
    await page.waitForFunction(() => document.fullscreenElement === t.video && t.video.offsetWidth === innerWidth);
    await page.locator('media-fullscreen-button[mediaisfullscreen]').waitFor();
    await page.keyboard.press('f');
    await page.waitForFunction(() => !document.fullscreenElement);

    await page.evaluate(() => void (t.video.controls = false));
    assert.equal(await page.locator('media-controller').count(), 0);
});

test('a dropped file plays, and its name and tags stay text', async ({ page, server }) => {
    const bytes = new Uint8Array(bytesOf(silent('tagged.mkv', 1, ['-metadata', `title=<b>${MARKUP}</b>`])));

    await page.goto(`${server.origin}/player/index.html`);
    await page.evaluate(
        ([bytes, name]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([bytes], name));
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        },
        [bytes, `${MARKUP}.mkv`],
    );
    await page.waitForFunction(() => document.querySelector('penta-video').ended);
    assert.equal(await page.locator('#title').textContent(), `<b>${MARKUP}</b>`);
    assert.equal(await page.locator('#details').textContent(), `${MARKUP}.mkv · 160×90`);
    assert.equal(await page.evaluate(() => document.querySelectorAll('img, b, #not-started').length), 0);

    await page.locator('input[type=file]').setInputFiles({ name: 'a.mkv', mimeType: '', buffer: Buffer.from(MARKUP) });
    await page.getByText('no Matroska or MP4 file').waitFor();
});

test('the page says so if the player does not start', async ({ page, server }) => {
    server.missing.add('penta-video.js');
    await page.goto(`${server.origin}/player/index.html`);
    await page.getByText('The player has not started').waitFor();
});
