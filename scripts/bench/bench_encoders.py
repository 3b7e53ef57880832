"""The encoders under test: each on one thread, tuned for PSNR, at constant quality, with one forced keyframe."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from bench_programs import FFMPEG, FFPROBE, FRAME_RATE, Clip, Failure, file_input, run

NAMED_PRESETS = "ultrafast superfast veryfast faster fast medium slow slower veryslow placebo".split()

# What a plane without any error counts as.
MAX_PSNR = 100.0


@dataclass(frozen=True)
class Point:
    """The result of one encode."""

    crf: int
    size: int
    psnr: float
    seconds: float


@dataclass(frozen=True)
class Encoder:
    name: str
    option: str
    presets: list[str]
    default_presets: str
    crf_range: tuple[int, int]
    suffix: str
    command: Callable[[Clip, str, int, Path], list[object]]
    version_command: list[str]

    def crfs(self, count: int) -> list[int]:
        low, high = self.crf_range
        return [round(low + (high - low) * i / (count - 1)) for i in range(count)]

    def version(self) -> str:
        result = run(*self.version_command)
        return (result.output.decode(errors="replace") + result.log).splitlines()[0].split(" Copyright")[0]


def penta(clip: Clip, preset: str, crf: int, stream: Path) -> list[object]:
    return [*FFMPEG, "-threads", 1, "-filter_threads", 1, *clip.as_input(), "-c:v", "penta", "-preset", preset,
            "-tune", "psnr", "-crf", crf, "-g", clip.frames + 1, "-threads", 1, f"file:{stream}"]


def x26x_options(clip: Clip, preset: str, crf: int, stream: Path) -> list[object]:
    return ["--preset", preset, "--tune", "psnr", "--crf", crf, "--keyint", clip.frames + 1, "--no-progress",
            "--input-res", clip.size, "--fps", FRAME_RATE, "--input-depth", clip.depth, "--output-depth", clip.depth,
            "--output", stream, clip.path]


def x264(clip: Clip, preset: str, crf: int, stream: Path) -> list[object]:
    return ["x264", "--threads", 1, "--demuxer", "raw", *x26x_options(clip, preset, crf, stream)]


def x265(clip: Clip, preset: str, crf: int, stream: Path) -> list[object]:
    return ["x265", "--pools", "none", "--frame-threads", 1, "--no-info", *x26x_options(clip, preset, crf, stream)]


@cache
def svt_av1_unpinned() -> list[object]:
    """Some versions keep to the first core, however busy it is, unless told not to. Later ones refuse --pin."""
    usage = run("SvtAv1EncApp", "--help")
    return ["--pin", 0] if re.search(r"--pin\s", usage.output.decode(errors="replace") + usage.log) else []


def svt_av1(clip: Clip, preset: str, crf: int, stream: Path) -> list[object]:
    return ["SvtAv1EncApp", "--preset", preset, "--tune", 1, "--crf", crf, "--keyint", -1, "--lp", 1,
            *svt_av1_unpinned(), "--progress", 0, "-w", clip.width, "-h", clip.height, "--fps", FRAME_RATE,
            "--input-depth", clip.depth, "-i", clip.path, "-b", stream]


PENTA = Encoder("Penta", "penta", NAMED_PRESETS, "ultrafast,veryfast,medium,slow", (22, 37), "nut", penta,
                [FFMPEG[0], "-version"])
X264 = Encoder("x264", "x264", NAMED_PRESETS, "veryfast,medium,veryslow", (22, 37), "264", x264, ["x264", "--version"])
X265 = Encoder("x265", "x265", NAMED_PRESETS, "ultrafast,medium,slow", (22, 37), "265", x265, ["x265", "--version"])
SVT_AV1 = Encoder("SVT-AV1", "svt-av1", [str(number) for number in range(14)], "12,10,8,6,4", (29, 62), "ivf", svt_av1,
                  ["SvtAv1EncApp", "--version"])
ENCODERS = [PENTA, X264, X265, SVT_AV1]


def payload_size(stream: Path) -> int:
    """Without the container, and without the text in which x264 lists its settings."""
    sizes = run(*FFPROBE, "-show_entries", "packet=size", "-of", "default=nokey=1:noprint_wrappers=1",
                f"file:{stream}").output.split()
    with stream.open("rb") as file:
        banner = re.search(rb"x264 - core [^\0]*\0", file.read(4096))
    return sum(map(int, sizes)) - (len(banner[0]) if banner else 0)


def decode(stream: Path, decoded: Clip) -> None:
    # FFmpeg has no software decoder of its own for AV1.
    if stream.suffix == ".ivf":
        run("dav1d", "--quiet", "--muxer", "yuv", "-i", stream, "-o", decoded.path)
    else:
        run(*FFMPEG, "-xerror", *file_input(stream), "-fps_mode", "passthrough", "-f", "rawvideo",
            f"file:{decoded.path}")


def weighted_psnr(decoded: Clip, source: Clip) -> float:
    """Each plane's PSNR is that of its mean squared error over the clip; Y, U and V weigh 6:1:1."""
    log = run(*FFMPEG, "-v", "info", *decoded.as_input(), *source.as_input(), "-lavfi", "psnr", "-f", "null", "-").log
    planes = re.search(r"PSNR y:(\S+) u:(\S+) v:(\S+)", log)
    if not planes:
        raise Failure(f"FFmpeg gave no PSNR for {source.name}")
    y, u, v = (min(float(plane), MAX_PSNR) for plane in planes.groups())
    return (6 * y + u + v) / 8


def measure(encoder: Encoder, preset: str, crf: int, clip: Clip) -> Point:
    """Works in the clip's folder."""
    stream = clip.path.with_name(f"stream.{encoder.suffix}")
    decoded = replace(clip, path=clip.path.with_name("decoded.yuv"))
    stream.unlink(missing_ok=True)
    seconds = run(*encoder.command(clip, preset, crf, stream)).cpu_seconds
    decode(stream, decoded)
    if decoded.path.stat().st_size != clip.path.stat().st_size:
        raise Failure(f"{encoder.name} {preset} gave back {decoded.frames} of the {clip.frames} frames of {clip.name}")
    return Point(crf, payload_size(stream), weighted_psnr(decoded, clip), seconds)
