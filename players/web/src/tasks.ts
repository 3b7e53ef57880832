const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Run a function in a task of its own, in order. Unlike a timer, this is not delayed in a background tab. */
export function queueTask(task: () => void): void {
    if (!channel) {
        channel = new MessageChannel();
        channel.port1.onmessage = () => waiting.shift()?.();
    }
    waiting.push(task);
    channel.port2.postMessage(null);
}

export function nextTask(): Promise<void> {
    return new Promise(queueTask);
}
