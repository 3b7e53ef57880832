const loaders = new Map<string, string>();

/** An address from which a worker may start. One of another origin may not, but a local script may import it. */
export function workerAddress(script: string): string {
    if (new URL(script).origin === self.origin) return script;

    let loader = loaders.get(script);
    if (!loader) {
        const text = `importScripts(${JSON.stringify(script)});`;
        loader = URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
        loaders.set(script, loader);
    }
    return loader;
}
