// Which of a file's tracks to play, and how.

import { type Orientation, UNSUPPORTED } from '../protocol.js';
import type { AudioTrack, Contents, VideoTrack } from './demuxer.js';
import { PlayError } from './failure.js';

/** WebCodecs' names, by FFmpeg's. The AAC decoder takes the profile from the description. */
const AUDIO_CODECS: Partial<Record<string, string>> = {
    aac: 'mp4a.40.2',
    opus: 'opus',
    flac: 'flac',
    vorbis: 'vorbis',
    mp3: 'mp3',
};
const OPUS_PRE_SKIP_OFFSET = 10;
const FLAC_PREFIX = [0x66, 0x4c, 0x61, 0x43, 0x80, 0, 0, 34];

function preferredFirst(contents: Contents): Contents['tracks'] {
    return [...contents.tracks].sort((a, b) => b.preferred - a.preferred);
}

export function chooseVideo(contents: Contents): VideoTrack {
    const tracks = preferredFirst(contents).filter((track) => track.type === 'video');
    const chosen = tracks.find((track) => track.codec === 'penta');

    if (chosen) return chosen;
    if (!tracks[0]) throw new PlayError(UNSUPPORTED, 'The file has no video');
    throw new PlayError(UNSUPPORTED, `The video is ${tracks[0].codec}, not Penta`);
}

function descriptionOf({ codec, extradata }: AudioTrack): Uint8Array | undefined {
    if (!extradata.length) return undefined;
    if (codec === 'flac') return Uint8Array.from([...FLAC_PREFIX, ...extradata]);
    // The timestamps already allow for the pre-skip, which the decoder would also take after every seek.
    if (codec === 'opus') return extradata.slice().fill(0, OPUS_PRE_SKIP_OFFSET, OPUS_PRE_SKIP_OFFSET + 2);
    return extradata;
}

async function configOf(track: AudioTrack): Promise<AudioDecoderConfig | null> {
    const codec = AUDIO_CODECS[track.codec];
    if (!codec) return null;

    const { sampleRate, channels: numberOfChannels } = track;
    const config = { codec, sampleRate, numberOfChannels, description: descriptionOf(track) };
    const answer = await AudioDecoder.isConfigSupported(config).catch(() => null);
    return answer?.supported ? config : null;
}

/** The first track that this browser can decode. If there are only others, says so through `warn`. */
export async function chooseAudio(
    contents: Contents,
    warn: (message: string) => void,
): Promise<{ index: number; config: AudioDecoderConfig } | null> {
    const tracks = preferredFirst(contents).filter((track) => track.type === 'audio');

    if (!tracks[0]) return null;
    if (typeof AudioDecoder === 'undefined') {
        const reason = isSecureContext ? 'this browser has no WebCodecs audio' : 'the page must be served over HTTPS';
        warn(`Playing without sound: ${reason}`);
        return null;
    }
    for (const track of tracks) {
        const config = await configOf(track);
        if (config) return { index: track.index, config };
    }
    warn(`Playing without sound: the audio is ${tracks[0].codec}, which cannot be decoded here`);
    return null;
}

/** The display matrix, to the nearest quarter turn. */
export function orientationOf({ displayMatrix }: VideoTrack): Orientation {
    const [a = 1, b = 0, , c = 0, d = 1] = new Int32Array(displayMatrix?.buffer ?? new ArrayBuffer(0));
    const sign = (value: number) => (value < 0 ? -1 : 1);

    return Math.abs(a) >= Math.abs(b) ? [sign(a), 0, 0, sign(d)] : [0, sign(b), sign(c), 0];
}

export function durationOf(contents: Contents, indices: number[]): number {
    if (contents.duration > 0) return contents.duration;

    const ends = contents.tracks
        .filter((track) => indices.includes(track.index) && track.duration > 0)
        .map((track) => (track.start || 0) + track.duration);
    return ends.length ? Math.max(...ends) : Infinity;
}
