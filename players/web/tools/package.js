// Usage: node tools/package.js WASM_BUILD FOLDER VERSION
// Lay out the npm package, but for its types: the bundles, the modules, the page and the licences.

import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { build } from 'esbuild';

const [wasm, folder, version] = process.argv.slice(2);
const read = (...path) => readFileSync(join(...path), 'utf8');

const banner = { js: `/*! penta-video ${version}, LGPL-2.1-or-later; see NOTICE.txt */` };
const common = { bundle: true, minify: true, target: 'es2021', outdir: folder, banner, logLevel: 'warning' };

await build({
    ...common,
    entryPoints: ['src/penta-video.ts', 'src/page.ts'],
    format: 'esm',
    splitting: true,
    loader: { '.css': 'text' },
});
await build({ ...common, entryPoints: { worker: 'src/worker/main.ts' }, format: 'iife' });

for (const name of readdirSync(join(wasm, 'modules')).filter((file) => /\.(js|wasm)$/.test(file))) {
    copyFileSync(join(wasm, 'modules', name), join(folder, name));
}
copyFileSync('page/index.html', join(folder, 'index.html'));
copyFileSync('../../docs/web.md', join(folder, 'README.md'));

const emscripten = execFileSync('em-config', ['EMSCRIPTEN_ROOT'], { encoding: 'utf8' }).trim();
const licences = {
    'LGPL-2.1.txt': read('../../LICENSE'),
    'FFmpeg.txt': read(wasm, 'src/LICENSE.md'),
    'media-chrome.txt': read('node_modules/media-chrome/LICENSE'),
    'Emscripten.txt': read([join(emscripten, 'LICENSE'), '/usr/share/doc/emscripten/copyright'].find(existsSync)),
    'musl.txt': read(emscripten, 'system/lib/libc/musl/COPYRIGHT'),
};
mkdirSync(join(folder, 'licences'));
for (const [name, text] of Object.entries(licences)) writeFileSync(join(folder, 'licences', name), text);

const notice = read('page/NOTICE.txt').replaceAll('@VERSION@', version);
writeFileSync(join(folder, 'NOTICE.txt'), notice.replaceAll('@FFMPEG@', read(wasm, 'src/RELEASE').trim()));

const manifest = {
    name: 'penta-video',
    version,
    description: 'A <penta-video> element that plays Penta video in a browser',
    license: 'LGPL-2.1-or-later AND MIT',
    type: 'module',
    main: './penta-video.js',
    types: './types/penta-video.d.ts',
    exports: { '.': { types: './types/penta-video.d.ts', default: './penta-video.js' }, './*': './*' },
};
writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
