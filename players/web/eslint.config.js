import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Names and tags come from strangers' files, and must stay text.
const markup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe'].map((property) => ({ property }));

export default typescript.config(
    // Emscripten pastes this one into its own scope.
    { ignores: ['wasm/host.js'] },
    js.configs.recommended,
    { rules: { eqeqeq: 'error', 'max-len': ['error', 120] } },
    {
        files: ['src/**/*.ts'],
        extends: [typescript.configs.recommendedTypeChecked],
        languageOptions: { parserOptions: { project: true } },
        rules: { 'no-restricted-properties': ['error', ...markup] },
    },
    {
        // Parts of these run in the browser, where test/support/in-page.js defines `t`.
        files: ['test/**', 'tools/**'],
        languageOptions: { globals: { ...globals.node, ...globals.browser, t: 'readonly' } },
    },
);
