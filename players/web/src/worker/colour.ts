// From a stream's colour labels, which are the numbers of ITU-T H.273, to WebCodecs' names.

export interface ColourLabels {
    /** FFmpeg's: 0 for unknown, 1 for limited, 2 for full. */
    range: number;
    primaries: number;
    transfer: number;
    matrix: number;
}

export interface Colour {
    matrix: number;
    fullRange: boolean;
    /** WebCodecs' names. The matrix has none if it must be applied here. */
    names: { matrix?: string; primaries: string; transfer: string };
}

type Names = Partial<Record<number, string>>;

export const RGB = 0;
const BT709 = 1;
const UNSPECIFIED = 2;
const BT601 = 6;

const MATRICES: Names = { 0: 'rgb', 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020-ncl' };
const PRIMARIES: Names = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 7: 'smpte170m', 9: 'bt2020', 12: 'smpte432' };
const TRANSFERS: Names = { 6: 'smpte170m', 8: 'linear', 13: 'iec61966-2-1', 16: 'pq', 18: 'hlg' };

interface Described extends ColourLabels {
    width: number;
    height: number;
    components: number;
    rgb: number;
}

/** What is not labelled is guessed as players do: BT.601 below HD, and full range only for RGB and grey. */
export function colourOf(picture: Described): Colour {
    const grey = picture.components === 1;
    let matrix = picture.rgb ? RGB : grey ? BT709 : picture.matrix;

    if (matrix === UNSPECIFIED) matrix = picture.width >= 1280 || picture.height > 576 ? BT709 : BT601;
    return {
        matrix,
        fullRange: picture.range ? picture.range === 2 : grey || matrix === RGB,
        names: {
            matrix: MATRICES[matrix],
            primaries: PRIMARIES[picture.primaries] ?? 'bt709',
            transfer: TRANSFERS[picture.transfer] ?? (matrix === RGB ? 'iec61966-2-1' : 'bt709'),
        },
    };
}
