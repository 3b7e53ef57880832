#!/usr/bin/env python3
"""Check that this build and the last release decode each other's streams to the same pixels."""

import argparse
import os
import random
import shutil
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from release_cases import COMPATIBLE, Case, Source, written_by_release, written_today
from run_tests import BUILD, ROOT, make

TODAY = BUILD / "ffmpeg"
WORK = BUILD / "release-streams"
CAMERA, NOISE = "tests/data/vsynth2.yuv", "tests/data/vsynth1.yuv"
CIF_FRAME_BYTES = 352 * 288 * 3 // 2
TEXT_WIDTH, TEXT_HEIGHT, GLYPH_SIDE, TEXT_FRAMES = 160, 96, 8, 9
TIMEOUT_SECONDS = 600


class Failure(Exception):
    pass


def ffmpeg(program: Path, *arguments: str | Path) -> str:
    """The output of a command that must succeed without an error message."""
    command: list[str | Path] = [program, "-nostdin", "-y", "-v", "error", "-xerror", *arguments]
    who = "this build" if program == TODAY else "the release"
    try:
        result = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise Failure(f"{who} hangs") from None
    if result.returncode or result.stderr:
        raise Failure(f"{who} ends with status {result.returncode}: {result.stderr.strip()}")
    return result.stdout


def scrolling_text() -> bytes:
    """RGB frames of a few glyphs in a few colours, which is what palettes and block copies are for."""
    chance = random.Random(1)
    paper, inks = b"\xf0\xf0\xe0", (b"\x10\x10\x10", b"\xc0\x20\x20", b"\x20\x40\xc0")
    glyphs = [[b"".join(ink if chance.random() < 0.3 else paper for _ in range(GLYPH_SIDE)) for _ in range(GLYPH_SIDE)]
              for ink in inks * 3]
    lines = [chance.choices(glyphs, k=TEXT_WIDTH // GLYPH_SIDE) for _ in range(2 * TEXT_HEIGHT // GLYPH_SIDE)]
    rows = [b"".join(glyph[y] for glyph in line) for line in lines for y in range(GLYPH_SIDE)]
    return b"".join(row for frame in range(TEXT_FRAMES) for row in rows[5 * frame:][:TEXT_HEIGHT])


def write_sources(sources: set[Source]) -> dict[Source, Path]:
    """Store each as raw video, so that the encoders need no filter and get the very same samples."""
    cif = "-video_size 352x288".split()
    text = f"-video_size {TEXT_WIDTH}x{TEXT_HEIGHT} -pixel_format rgb24".split()
    clips = {"camera": (cif, BUILD / CAMERA), "noise": (cif, BUILD / NOISE), "cut": (cif, WORK / "cut.yuv"),
             "text": (text, WORK / "text.rgb")}
    clips["cut"][1].write_bytes((BUILD / CAMERA).read_bytes()[:35 * CIF_FRAME_BYTES] + (BUILD / NOISE).read_bytes())
    clips["text"][1].write_bytes(scrolling_text())

    files = {source: WORK / f"source-{number}.nut" for number, source in enumerate(sources)}
    for source, file in files.items():
        options, clip = clips[source.clip]
        ffmpeg(TODAY, "-f", "rawvideo", *options, "-i", clip, "-vf", source.filters, "-frames:v", str(source.frames),
               "-c:v", "rawvideo", file)
    return files


def listing(program: Path, stream: Path, *options: str) -> list[str]:
    """The size of the picture, and a line for each frame; with -c copy, for the extradata and each packet."""
    lines = ffmpeg(program, "-threads", "2", "-err_detect", "crccheck+explode", "-i", stream, *options,
                   "-fps_mode", "passthrough", "-f", "framemd5", "-").splitlines()
    return [line for line in lines if line.startswith(("0,", "#dimensions", "#extradata"))]


@dataclass
class Comparison:
    release: Path
    sources: dict[Source, Path]
    needs_same_bytes: bool

    def refusal(self, params: str) -> str:
        try:
            return ffmpeg(self.release, "-f", "lavfi", "-i", "testsrc2=16x16:d=0.04", "-c:v", "penta",
                          "-penta-params", params, "-f", "null", "-")
        except Failure as failure:
            return str(failure)

    def encode(self, program: Path, case: Case, label: str, more_options: str = "") -> Path:
        stream = WORK / f"{case.name}.{label}.{case.container}"
        source = self.sources[case.source] if isinstance(case.source, Source) else case.source
        for number in (1, 2) if case.two_passes else (0,):
            passes = ["-pass", str(number), "-passlogfile", str(stream)] if number else []
            ffmpeg(program, "-i", source, "-c:v", "penta", "-threads", "1", *case.options.split(),
                   *more_options.split(), *passes, stream)
        return stream

    def compare_pixels(self, case: Case, stream: Path) -> None:
        then = listing(self.release, stream)
        now = listing(TODAY, stream, *(["-pix_fmt", case.shown_as] if case.shown_as else []))
        frames = sum(line.startswith("0,") for line in then)
        if not frames or (isinstance(case.source, Source) and frames != case.source.frames):
            raise Failure(f"the release finds {frames} frames in {stream}")
        if now != then:
            raise Failure(f"the two decoders differ on {stream}")

    def check_old_stream(self, case: Case) -> bool:
        """Returns whether this build, which must take the same command, writes the same packets."""
        old = self.encode(self.release, case, "release")
        self.compare_pixels(case, old)
        new = self.encode(TODAY, case, "today")
        is_same = listing(TODAY, old, "-c", "copy") == listing(TODAY, new, "-c", "copy")
        if self.needs_same_bytes and not is_same:
            raise Failure(f"the packets of {old} and {new.name} differ")
        return is_same

    def check_new_stream(self, case: Case) -> bool:
        self.compare_pixels(case, self.encode(TODAY, case, "for-release", COMPATIBLE))
        return True


def run_cases(title: str, check: Callable[[Case], bool], cases: list[Case]) -> list[bool | None]:
    """What the check returns for each case, or None where it fails."""

    def attempt(case: Case) -> bool | None:
        try:
            return check(case)
        except Failure as failure:
            print(f"FAILED: {case.name}: {failure}", flush=True)
            return None

    print(f"==> {title}: {len(cases)} streams", flush=True)
    with ThreadPoolExecutor(int(os.environ.get("JOBS") or len(os.sched_getaffinity(0)))) as pool:
        return list(pool.map(attempt, cases))


def main() -> int:
    parser = argparse.ArgumentParser(prog="make test-release ARGS=", description=__doc__)
    parser.add_argument("--same-bytes", action="store_true", help="also fail where the two encoders' packets differ")
    parser.add_argument("--only", default="", metavar="TEXT", help="run only the cases whose names contain this")
    arguments = parser.parse_args()

    built = subprocess.run([ROOT / "scripts" / "check" / "build-release.sh"], stdout=subprocess.PIPE, text=True)
    if built.returncode or not make("ffmpeg", CAMERA, NOISE):
        return 1
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir()

    comparison = Comparison(Path(built.stdout.removesuffix("\n")), {}, arguments.same_bytes)
    old_cases, new_cases = ([case for case in cases if arguments.only in case.name]
                            for cases in (written_by_release(comparison.refusal), written_today()))
    if not old_cases + new_cases:
        sys.exit(f"error: no case has '{arguments.only}' in its name")
    comparison.sources = write_sources({case.source for case in old_cases + new_cases
                                        if isinstance(case.source, Source)})

    old = run_cases("Written by the release, decoded today", comparison.check_old_stream, old_cases)
    new = run_cases("Written today, decoded by the release", comparison.check_new_stream, new_cases)
    failed = (old + new).count(None)
    print(f"The two encoders wrote the same bytes in {old.count(True)} of {len(old)} cases")
    print(f"{len(old + new) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Failure, ValueError) as error:
        sys.exit(f"error: {error}")
