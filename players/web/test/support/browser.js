import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

import { chromium } from 'playwright-core';

const FLAGS = [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
];

export function launch(...flags) {
    const folders = process.env.PATH.split(delimiter);
    const executablePath = process.env.CHROMIUM ?? folders.map((folder) => join(folder, 'chromium')).find(existsSync);

    if (!executablePath) throw new Error('chromium is not on PATH; install it, or name it in CHROMIUM');
    return chromium.launch({ executablePath, args: [...FLAGS, ...flags] });
}

/** Go to an empty page that has the player, and the helpers of in-page.js. */
export async function visit(page, server, { isolated = false, player = server } = {}) {
    await page.goto(`${server.origin}/${isolated ? '?isolated' : ''}`);
    await page.addScriptTag({ path: fileURLToPath(new URL('in-page.js', import.meta.url)) });
    await page.evaluate((url) => import(url).then(() => undefined), `${player.origin}/player/penta-video.js`);
}
