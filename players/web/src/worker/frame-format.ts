// How to hand a picture to this browser. Browsers differ in the formats that they take, and some take a format and
// then ignore its matrix, range or alpha; so each candidate is tried on a known colour first.

import { type Colour, colourOf, RGB } from './colour.js';
import type { Decoded } from './decoder.js';

/** The red and blue shares of luma, by the matrix's name. */
const LUMA_SHARES: Partial<Record<string, [number, number]>> = {
    bt709: [0.2126, 0.0722],
    bt470bg: [0.299, 0.114],
    smpte170m: [0.299, 0.114],
    'bt2020-ncl': [0.2627, 0.0593],
};
/** A colour that any wrong matrix or range moves by more than the tolerance. */
const TEST_COLOUR = [225, 40, 90] as const;
const TEST_ALPHA = 160;
const TOLERANCE = 5;
const TEST_SIDE = 16;

export interface FrameFormat {
    /** Of the planes; 0 for interleaved RGBA. */
    depth: number;
    colour: Colour;
    bytes: number;
    init: Omit<VideoFrameBufferInit, 'timestamp'>;
}

/** The number of samples in each plane. */
function planeSizes({ components, shiftX, shiftY }: Decoded, width: number, height: number): number[] {
    const grey = components === 1;
    const chroma = Math.ceil(width / (grey || shiftX ? 2 : 1)) * Math.ceil(height / (grey || shiftY ? 2 : 1));
    return [width * height, chroma, chroma, width * height].slice(0, Math.max(components, 3));
}

function planarName({ components, shiftX, shiftY }: Decoded, depth: number): VideoPixelFormat {
    const sampling = components === 1 || shiftY ? '420' : shiftX ? '422' : '444';
    return `I${sampling}${components === 4 ? 'A' : ''}${depth > 8 ? `P${depth}` : ''}` as VideoPixelFormat;
}

function testSamples(colour: Colour, depth: number): number[] {
    const [r, g, b] = TEST_COLOUR.map((value) => value / 255) as [number, number, number];
    const most = 2 ** depth - 1;
    const unit = 2 ** (depth - 8);
    const level = (value: number) => (colour.fullRange ? value * most : (16 + 219 * value) * unit);
    const difference = (value: number) => 128 * unit + value * (colour.fullRange ? most : 224 * unit);
    const alpha = (TEST_ALPHA / 255) * most;
    const shares = LUMA_SHARES[colour.names.matrix ?? ''];

    if (!shares) return [level(g), level(b), level(r), alpha];
    const [red, blue] = shares;
    const y = red * r + (1 - red - blue) * g + blue * b;
    return [level(y), difference((b - y) / (2 - 2 * blue)), difference((r - y) / (2 - 2 * red)), alpha];
}

function drawsRight(picture: Decoded, colour: Colour, depth: number): boolean {
    const codedWidth = TEST_SIDE + (picture.width % 2);
    const codedHeight = TEST_SIDE + (picture.height % 2);
    const samples = testSamples(colour, depth).map(Math.round);
    const values = planeSizes(picture, codedWidth, codedHeight).flatMap((size, plane) =>
        Array<number>(size).fill(samples[plane] ?? 0),
    );
    const colorSpace = { ...colour.names, primaries: 'bt709', transfer: 'iec61966-2-1', fullRange: colour.fullRange };
    const expected = [...TEST_COLOUR, picture.components === 4 ? TEST_ALPHA : 255];
    let frame: VideoFrame | undefined;

    try {
        const init = { format: planarName(picture, depth), codedWidth, codedHeight, colorSpace, timestamp: 0 };
        const context = new OffscreenCanvas(1, 1).getContext('2d');
        frame = new VideoFrame((depth > 8 ? Uint16Array : Uint8Array).from(values), init as VideoFrameBufferInit);
        context?.drawImage(frame, 0, 0);
        const drawn = context?.getImageData(0, 0, 1, 1).data;
        return expected.every((value, i) => Math.abs(value - (drawn?.[i] ?? NaN)) <= TOLERANCE);
    } catch {
        return false;
    } finally {
        frame?.close();
    }
}

/** Leave out the names that an older browser refuses. */
function knownNames(space: Record<string, unknown>): VideoColorSpaceInit {
    const known = Object.entries(space).filter(([name, value]) => {
        try {
            return new VideoColorSpace({ [name]: value });
        } catch {
            return false;
        }
    });
    return { primaries: 'bt709', transfer: 'bt709', ...Object.fromEntries(known) };
}

/** The picture's own planes if possible, else those at 8 bits, else RGBA. */
export function chooseFormat(picture: Decoded): FrameFormat {
    const { width: codedWidth, height: codedHeight } = picture;
    const colour = colourOf(picture);
    const depths = [picture.depth, 8].filter((depth) => colour.names.matrix && (depth > 8 || colour.matrix !== RGB));
    const depth = depths.find((candidate) => drawsRight(picture, colour, candidate));

    if (depth) {
        const samples = planeSizes(picture, codedWidth, codedHeight).reduce((sum, size) => sum + size);
        const colorSpace = knownNames({ ...colour.names, fullRange: colour.fullRange });
        const init = { format: planarName(picture, depth), codedWidth, codedHeight, colorSpace };
        return { depth, colour, bytes: samples * (depth > 8 ? 2 : 1), init };
    }
    const format = picture.components === 4 ? 'RGBA' : 'RGBX';
    const colorSpace = knownNames({ ...colour.names, matrix: 'rgb', fullRange: true });
    return {
        depth: 0,
        colour,
        bytes: 4 * codedWidth * codedHeight,
        init: { format, codedWidth, codedHeight, colorSpace },
    };
}
