"""Where the chunks begin, and which of them are finished."""

import bisect
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from .matroska import Damaged, Video
from .recipe import Recipe
from .scan import Scan
from .source import Source
from .work_folder import fingerprint


@dataclass
class Chunk:
    number: int
    start: int
    end: int
    path: Path

    @property
    def frames(self) -> int:
        return self.end - self.start

    def load(self, recipe: Recipe) -> Video:
        try:
            with self.path.open("rb") as file:
                video = Video().read(file)
            video.check(self.frames, recipe.sequence_header)
        except Damaged as damage:
            raise Damaged(f"chunk {self.number} is damaged: {damage}") from None
        return video


def choose_starts(times: list[Fraction], keyframes: list[int], seconds: float) -> list[int]:
    """
    A chunk begins where a single encode has a keyframe, so the split costs no bits.

    A scene cut is worth waiting for up to twice the length, as the encoder smooths the quality across other keyframes.
    Those come at the longest interval.
    """
    intervals = {key: key - before for before, key in zip(keyframes, keyframes[1:])}
    longest = max(intervals.values(), default=0)
    keys = [key for key in intervals if times[key - 1] < times[key]]
    key_times = [times[key] for key in keys]
    starts = [0]
    while True:
        first, last = (bisect.bisect_left(key_times, times[starts[-1]] + lengths * Fraction(str(seconds)))
                       for lengths in (1, 2))
        if first == len(keys):
            return starts
        starts.append(next((key for key in keys[first:last] if intervals[key] < longest), keys[first]))


def plan_chunks(scan: Scan, recipe: Recipe, source: Source, seconds: float, folder: Path) -> list[Chunk]:
    tick = Fraction(scan.time_base)
    starts = choose_starts([pts * tick for pts in scan.pts], scan.keyframes, seconds)
    # The frames' hashes stand for the input, so copying or touching it loses no chunk; but they miss any side data.
    side_data = source.identity if scan.has_side_data else None
    chunks = []
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(scan.pts)]), 1):
        key = fingerprint(sorted(zip(recipe.encoder[::2], recipe.encoder[1::2])), recipe.filters,
                          recipe.sequence_header, recipe.first_picture, scan.digests[start:end], side_data)
        chunks.append(Chunk(number, start, end, folder / f"chunk-{number:05}-{key}.mkv"))
    return chunks
