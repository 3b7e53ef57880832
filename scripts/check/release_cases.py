"""What `make test-release` encodes, with the last release and with this build."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

VECTORS = Path(__file__).resolve().parents[2] / "tests" / "vectors"

# With these options, today's encoder writes only what the last release can decode.
COMPATIBLE = ""

PRESETS = "ultrafast superfast veryfast faster fast medium slow slower veryslow placebo".split()
TUNINGS = "visual psnr ssim zerolatency fastdecode grain animation psnr,zerolatency".split()
PIXEL_FORMATS = [layout + depth for layout in ("yuv420p", "yuv422p", "yuv444p", "gray", "gbrp")
                 for depth in ("", "10le", "12le")] + ["yuvj420p"]
SIZES = "1x1 2x2 7x9 131x67 8x200 520x6 257x129".split()
SCREEN_KEYS = {"screen", "block-copy", "palette", "transform-skip"}


@dataclass(frozen=True)
class Source:
    """Pictures that both encoders get alike."""

    clip: str = "camera"  # or "noise", "text" or "cut"
    filters: str = "crop=112:80"
    frames: int = 9


@dataclass(frozen=True)
class Case:
    name: str
    options: str = ""
    source: Source | Path = Source()  # a path is a Penta stream, which brings its side data along
    container: str = "mkv"
    two_passes: bool = False
    shown_as: str = ""  # the pixel format in which the release shows a stream of which it reads only a part


TEXT = Source("text", "scale,format=yuv420p")
LONG = Source("cut", "crop=64:48", 70)


def in_format(pixel_format: str, clip: str = "camera") -> Source:
    return Source(clip, f"scale=75:53,format={pixel_format}", 5)


def key_cases(refusal: Callable[[str], str]) -> list[Case]:
    """Every value of every key of -penta-params, as the release lists them when it refuses others."""

    def listed(params: str, phrase: str) -> list[str]:
        found = re.search(f"{phrase} (.+)", refusal(params))
        if not found:
            raise ValueError(f"the release does not answer -penta-params {params} with '{phrase}'")
        return found[1].split(", ")

    cases = []
    for key in listed("?", "the keys are"):
        for value in listed(f"{key}=?", "its values are"):
            params, source = (f"screen=1:{key}={value}", TEXT) if key in SCREEN_KEYS else (f"{key}={value}", Source())
            cases.append(Case(f"key-{key}={value}", f"-penta-params {params}", source))
    return cases


def picture_cases() -> list[Case]:
    lossless = "-penta-params lossless=1"
    return [
        *(Case(f"format-{name}", "-crf 22", in_format(name)) for name in PIXEL_FORMATS),
        *(Case(f"size-{size}", "-crf 22", Source(filters=f"scale={size}", frames=5)) for size in SIZES),
        *(Case(f"lossless-{name}", lossless, in_format(name)) for name in ("yuv420p", "yuv422p10le", "gbrp12le")),
        Case("lossless-text", lossless, Source("text", "scale,format=gbrp", 5)),
        Case("text-444", "-preset slow", Source("text", "scale,format=yuv444p")),
        Case("text-ultrafast", "-preset ultrafast", TEXT),
        Case("noise", "-crf 18", Source("noise")),
        Case("cif", "-preset veryfast", Source(filters="null")),
        Case("large", "-preset ultrafast -crf 36", Source(filters="scale=1296:728", frames=3)),
        Case("metadata", source=VECTORS / "metadata.mkv"),
        *(Case(f"container-{name}", container=name) for name in ("mp4", "mov", "nut", "ts")),
    ]


def rate_cases() -> list[Case]:
    structures = ("-g 1", "-g 17", "-g 40 -keyint_min 38", "-bf 0", "-bf 3", "-refs 1", "-refs 8", "-sc_threshold 0",
                  "-force_key_frames 0.5,1.1")
    rates = ("-b:v 60k", "-b:v 60k -maxrate 60k -bufsize 30k", "-crf 12 -maxrate 80k -bufsize 60k",
             "-b:v 60k -qmin 25 -qmax 35", "-tune zerolatency -b:v 80k -maxrate 80k -bufsize 20k")
    qualities = ("-crf 0", "-crf 22.5", "-crf 51", "-qp 0", "-qp 30", "-qp 63", "-q:v 20")

    def name(options: str) -> str:
        return re.sub(r"\W+", "-", options).strip("-")

    return [
        *(Case(name(options), f"-preset veryfast {options}", LONG) for options in structures + rates),
        *(Case(name(options), options) for options in qualities),
        Case("two-passes", "-preset fast -b:v 60k", LONG, two_passes=True),
    ]


def written_by_release(refusal: Callable[[str], str]) -> list[Case]:
    """Streams of the release, which must decode to the same pixels today."""
    return [
        *(Case(f"preset-{name}", f"-preset {name}") for name in PRESETS),
        *(Case(f"tune-{name}", f"-tune {name}") for name in TUNINGS),
        *picture_cases(),
        *rate_cases(),
        *key_cases(refusal),
    ]


def written_today() -> list[Case]:
    """Streams of this build, with COMPATIBLE, which the release must decode to the same pixels."""
    return [
        Case("default", source=LONG),
        *(Case(f"preset-{name}", f"-preset {name}") for name in ("ultrafast", "slow")),
        Case("zerolatency", "-tune zerolatency"),
        Case("text", source=TEXT),
        Case("lossless", "-penta-params lossless=1"),
        Case("metadata", source=VECTORS / "metadata.mkv"),
        Case("side-data", "-udu_sei 1 -dolbyvision 1", VECTORS / "side-data.mkv"),
        *(Case(f"container-{name}", container=name) for name in ("mp4", "ts")),
        *(Case(f"alpha-{name}", source=in_format(name), shown_as=picture)
          for name, picture in (("yuva420p", "yuv420p"), ("yuva444p10le", "yuv444p10le"), ("gbrap", "gbrp"))),
    ]
