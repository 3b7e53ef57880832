// Usage: FFMPEG=program node test/run.js PLAYER_FOLDER [PATTERN]
// Run every test, or those whose names match. The last line is the count.

import { readdirSync, rmSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

import { launch, visit } from './support/browser.js';
import { mediaFolder } from './support/media.js';
import { Server } from './support/server.js';
import { tests } from './support/suite.js';

/** Far beyond what a busy machine needs: this only ends a test that hangs. */
const TIMEOUT_MS = Number(process.env.TIMEOUT ?? 120) * 1000;

const [player, filter = ''] = process.argv.slice(2);
const folders = {
    player,
    media: mediaFolder,
    vectors: fileURLToPath(new URL('../../../tests/vectors', import.meta.url)),
};
const [server, other] = await Promise.all([new Server(folders).start(), new Server(folders).start()]);
const browser = await launch('--autoplay-policy=no-user-gesture-required');

const newPage = (owner) => owner.newPage({ viewport: { width: 800, height: 600 } });
/** A new page costs more than most tests do, so one serves until a test fails on it. */
let sharedPage;

/** In the page: how things stood when a test failed. */
function describeVideo() {
    const { log, currentTime, duration, readyState, paused, seeking } = t.video;
    return JSON.stringify({ log: log.join(' '), currentTime, duration, readyState, paused, seeking });
}

async function runOne({ run, options }) {
    const own = options.flags && (await launch(...options.flags));
    const page = own ? await newPage(own) : (sharedPage ??= await newPage(browser));
    let timer;
    const trouble = new Promise((_, reject) => {
        timer = setTimeout(() => reject(new Error('timed out')), TIMEOUT_MS * (options.slow ? 5 : 1));
        page.removeAllListeners('pageerror').on('pageerror', reject);
    });

    page.setDefaultTimeout(TIMEOUT_MS);
    try {
        await Promise.race([trouble, visit(page, server, options).then(() => run({ page, server, other }))]);
    } catch (error) {
        const state = await Promise.race([page.evaluate(describeVideo), delay(5000)]).catch(() => '');
        if (!own) sharedPage = undefined;
        await page.close();
        throw new Error(`${error.stack}\n${state}`);
    } finally {
        clearTimeout(timer);
        await own?.close();
        server.reset();
    }
}

for (const file of readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.test.js'))) {
    await import(`./${file}`);
}

let passed = 0;
let failed = 0;
for (const test of tests.filter(({ name }) => new RegExp(filter).test(name))) {
    const start = Date.now();
    try {
        await runOne(test);
        console.log(`ok      ${test.name} (${((Date.now() - start) / 1000).toFixed(1)} s)`);
        passed++;
    } catch (error) {
        console.log(`FAILED: ${test.name}\n${error.message}`);
        failed++;
    }
}

await browser.close();
server.close();
other.close();
rmSync(mediaFolder, { recursive: true });
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = passed && !failed ? 0 : 1;
