#!/usr/bin/env python3
"""Measure Penta's speed-up on two threads, its peak memory, and how time and memory hold on a long clip.

Times are by the wall clock, so the machine should be idle. Memory is the peak resident size of the whole ffmpeg.
"""

import argparse
import re
import tempfile
from pathlib import Path

from bench_programs import (BUILD, FFMPEG, Clip, Failure, Run, at_least, describe_machine, extract, file_input,
                            markdown_table, run, run_main, say)

LONGER = 10

# A decode is short enough to be upset by one stall, so the fastest of several counts.
DECODE_RUNS = 3


def even_size(text: str) -> str:
    if not re.fullmatch(r"[1-9]\d*[02468]x[1-9]\d*[02468]", text):
        raise argparse.ArgumentTypeError("must be two even numbers, as in 1920x1080")
    return text


def append_reverse(clip: Clip) -> None:
    """Make a clip loop without a cut."""
    with clip.path.open("rb") as source, clip.path.open("ab") as end:
        for index in range(clip.frames - 2, 0, -1):
            source.seek(index * clip.frame_bytes)
            end.write(source.read(clip.frame_bytes))


def encode(clip: Clip, preset: str, frames: int, threads: int, stream: Path, scale: int = 1) -> Run:
    say(f"==> Encoding {frames} frames at {clip.width * scale}x{clip.height * scale} with -threads {threads}")
    return run(*FFMPEG, "-stream_loop", -1, "-threads", 1, *clip.as_input(), "-frames:v", frames, "-filter_threads", 1,
               "-vf", f"scale=iw*{scale}:ih*{scale}", "-c:v", "penta", "-preset", preset, "-threads", threads,
               f"file:{stream}")


def decode(stream: Path, threads: int) -> Run:
    say(f"==> Decoding {stream.name} with -threads {threads}")
    runs = [run(*FFMPEG, "-xerror", "-threads", threads, *file_input(stream), "-f", "null", "-")
            for _ in range(DECODE_RUNS)]
    return min(runs, key=lambda result: result.wall_seconds)


def report(clip: Clip, preset: str, frames: int) -> str:
    short, long, large = (clip.path.with_name(f"{name}.nut") for name in ("short", "long", "large"))
    rows = []

    def add(task: str, count: int, threads: int, result: Run) -> Run:
        rows.append([task, str(count), str(threads), f"{1000 * result.wall_seconds / count:.2f}",
                     f"{result.peak_bytes / 1e6:.0f}"])
        return result

    def growth(before: Run, after: Run) -> str:
        return (f"time a frame {after.wall_seconds / LONGER / before.wall_seconds - 1:+.1%}, "
                f"peak memory {after.peak_bytes / before.peak_bytes - 1:+.1%}")

    encoding, decoding, many = f"Encode {clip.size}", f"Decode {clip.size}", LONGER * frames
    encode_alone = add(encoding, frames, 1, encode(clip, preset, frames, 1, short))
    encode_short = add(encoding, frames, 2, encode(clip, preset, frames, 2, short))
    encode_long = add(encoding, many, 2, encode(clip, preset, many, 2, long))
    add(f"Encode {2 * clip.width}x{2 * clip.height}, upscaled", frames, 2, encode(clip, preset, frames, 2, large, 2))
    decode_short = add(decoding, frames, 2, decode(short, 2))
    decode_alone = add(decoding, many, 1, decode(long, 1))
    decode_long = add(decoding, many, 2, decode(long, 2))

    return "\n".join([
        f"{clip.name}, -preset {preset}; {describe_machine()}", "",
        markdown_table(["Task", "Frames", "Threads", "ms a frame", "Peak MB"], rows),
        f"- Speed-up on two threads: encode {encode_alone.wall_seconds / encode_short.wall_seconds:.2f}x, "
        f"decode {decode_alone.wall_seconds / decode_long.wall_seconds:.2f}x",
        f"- Encoding {LONGER} times as many frames: {growth(encode_short, encode_long)}",
        f"- Decoding {LONGER} times as many frames: {growth(decode_short, decode_long)}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clip", type=Path, metavar="FILE",
                        help="its start is played forwards and backwards, at 8 bits (default: generated)")
    parser.add_argument("--size", type=even_size, default="1920x1080",
                        help="scale it to this, and to twice this for one encode (default: %(default)s)")
    parser.add_argument("--frames", type=at_least(1), default=129, metavar="N",
                        help="in the short runs; too few do not fill the lookahead (default: %(default)s)")
    parser.add_argument("--preset", default="medium", help="(default: %(default)s)")
    arguments = parser.parse_args()
    if arguments.clip and not arguments.clip.is_file():
        raise Failure(f"cannot read the file '{arguments.clip}'")

    source = file_input(arguments.clip) if arguments.clip else ["-f", "lavfi", "-i", f"testsrc2=size={arguments.size}"]
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        # The short runs see the whole loop, so the long ones meet nothing new.
        clip = extract(arguments.clip.name if arguments.clip else "test pattern", source, Path(folder) / "source.yuv",
                       arguments.frames // 2 + 1, f"scale=size={arguments.size},format=yuv420p")
        append_reverse(clip)
        print(report(clip, arguments.preset, arguments.frames))


if __name__ == "__main__":
    run_main(main)
