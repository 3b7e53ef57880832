import { DECODE_FAILURE, type Failure } from '../protocol.js';

/** An error whose message is meant for the viewer. */
export class PlayError extends Error {
    constructor(
        readonly code: number,
        message: string,
    ) {
        super(message);
    }
}

export function messageOf(error: unknown): string {
    return error instanceof Error ? error.message : String(error);
}

export function failureOf(error: unknown): Failure {
    if (error instanceof PlayError) return { code: error.code, message: error.message };
    return { code: DECODE_FAILURE, message: `The player stopped: ${messageOf(error)}` };
}
