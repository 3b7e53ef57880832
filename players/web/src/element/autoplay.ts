declare global {
    interface Navigator {
        getAutoplayPolicy?(type: 'mediaelement'): string;
    }
}

/** Whether the browser would let a <video> start with sound now. */
export function maySound(): boolean {
    if (navigator.getAutoplayPolicy) return navigator.getAutoplayPolicy('mediaelement') === 'allowed';

    // A media element that is refused stays paused, even one with nothing to play.
    const probe = new Audio();
    probe.play().catch(() => undefined);
    const allowed = !probe.paused;
    probe.pause();
    return allowed;
}
