"""What the benchmarks share: running a program under measurement, and turning any video into raw frames."""

import argparse
import os
import platform
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / (os.environ.get("BUILD") or "build")
FFMPEG = [str(BUILD / "ffmpeg"), "-nostdin", "-hide_banner", "-nostats", "-y", "-v", "error"]
FFPROBE = [str(BUILD / "ffprobe"), "-v", "error"]

# Every clip is played at this rate, so that all encoders see the same timing.
FRAME_RATE = 30


class Failure(Exception):
    """A reason to stop, for the user to read."""


@dataclass(frozen=True)
class Run:
    output: bytes
    log: str
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int


def run(*command: object) -> Run:
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
        start = time.monotonic()
        try:
            process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=output, stderr=log)
        except FileNotFoundError:
            raise Failure(f"{words[0]} is missing; make bench sets everything up") from None
        _, status, usage = os.wait4(process.pid, 0)
        wall_seconds = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        log.seek(0)
        messages = log.read().decode(errors="replace")
        if process.returncode:
            last_lines = messages.splitlines()[-5:]
            raise Failure("\n    ".join([f"status {process.returncode} from {shlex.join(words)}", *last_lines]))
        return Run(output.read(), messages, wall_seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)


@dataclass(frozen=True)
class Clip:
    """A file of raw 4:2:0 frames."""

    name: str
    path: Path
    width: int
    height: int
    depth: int

    @property
    def size(self) -> str:
        return f"{self.width}x{self.height}"

    @property
    def pixel_format(self) -> str:
        return "yuv420p" if self.depth == 8 else "yuv420p10le"

    @property
    def frame_bytes(self) -> int:
        return self.width * self.height * 3 // 2 * (1 if self.depth == 8 else 2)

    @property
    def frames(self) -> int:
        return self.path.stat().st_size // self.frame_bytes

    def as_input(self) -> list[str]:
        return ["-f", "rawvideo", "-video_size", self.size, "-pixel_format", self.pixel_format,
                "-framerate", str(FRAME_RATE), "-i", f"file:{self.path}"]


def file_input(path: Path) -> list[str]:
    """With the protocol named, FFmpeg takes no part of a file's name for one."""
    return ["-i", f"file:{path}"]


def extract(name: str, source: list[str], path: Path, frames: int, filters: str = "null") -> Clip:
    """Write the first frames of an FFmpeg input, cropped to an even size, at whichever of 8 and 10 bits is nearer."""
    command = [*FFMPEG, *source, "-map", "0:V:0", "-fps_mode", "passthrough", "-vf",
               f"{filters},crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,format=yuv420p|yuv420p10le,"
               f"settb=1/{FRAME_RATE},setpts=N", "-enc_time_base", "filter"]
    first = run(*command, "-frames:v", 1, "-strict", "-1", "-f", "yuv4mpegpipe", "-").output
    header = re.match(rb"YUV4MPEG2 W(\d+) H(\d+) .* C420(p10)?.*\nFRAME", first)
    if not header:
        raise Failure(f"{name} has no frames")
    run(*command, "-frames:v", frames, "-f", "rawvideo", f"file:{path}")
    return Clip(name, path, int(header[1]), int(header[2]), 10 if header[3] else 8)


def describe_machine() -> str:
    listing = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.*)", listing.read_text() if listing.exists() else "", re.MULTILINE)
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} logical cores"


def markdown_table(heading: list[str], rows: list[list[str]]) -> str:
    """Names in the first column, figures in the others."""
    cells = [[re.sub(r"([\\|*_`<\[])", r"\\\1", " ".join(cell.split())) for cell in row] for row in [heading, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * widths[0]] + ["-" * (width - 1) + ":" for width in widths[1:]])
    return "".join("| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |\n"
                   for row in cells)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def at_least(lowest: int) -> Callable[[str], int]:
    """An argparse type."""
    def number(text: str) -> int:
        if int(text) < lowest:
            raise argparse.ArgumentTypeError(f"must be at least {lowest}")
        return int(text)
    return number


def run_main(main: Callable[[], None]) -> None:
    try:
        main()
    except (Failure, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
