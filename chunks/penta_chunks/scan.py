"""One pass over the whole input, which records every frame and finds where the encoder wants keyframes."""

import itertools
import json
import math
import os
import re
import subprocess
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path

from .ffmpeg_options import FFmpegOptions, as_arguments
from .listing import EXACT_TIMES, HASHES, TIMES, Listing
from .programs import QUIET, Programs, run, started, url
from .recipe import Recipe
from .report import Failure, Reporter, clock, counted, excerpt
from .source import Source, identity
from .work_folder import WorkFolder, fingerprint, settle

# Penta itself finds the keyframes, at its fastest and on pictures of at most this area.
SCOUT_AREA = 640 * 360
SCOUT_OPTIONS = ("g", "keyint_min", "sc_threshold")
SCOUT_X265_KEYS = ("keyint", "min-keyint", "scenecut", "no-scenecut", "noscenecut")
# By the names of the sidedata filter, whose short spelling of the timecode is the only one in FFmpeg 7.1.
SIDE_DATA = ("DYNAMIC_HDR_PLUS", "S12M_TIMECOD", "AFD")
# By the option that decides, with its default.
OPTIONAL_SIDE_DATA = {"a53cc": ("A53_CC", True), "dolbyvision": ("DOVI_METADATA", True),
                      "udu_sei": ("SEI_UNREGISTERED", False)}
# ffmpeg holds a timestamp that goes back at the last one, so a long run of equal ones is a jump in the clock.
MAX_STALLED_FRAMES = 16
# How far apart frames are put that have the same time.
NUDGE = Fraction(1, 1000)


@dataclass
class Scan:
    """The lists have an entry for each frame after the filters, but keyframes holds frame numbers."""

    time_base: str
    pts: list[int]
    durations: list[int]
    digests: list[str]
    keyframes: list[int]
    has_side_data: bool

    def timeline(self) -> list[tuple[Fraction, Fraction]]:
        """When each frame of the output starts and how long it lasts, in seconds."""
        tick = Fraction(self.time_base)
        times = list(itertools.accumulate((pts * tick for pts in self.pts),
                                          lambda before, time: time if time > before else before + NUDGE))
        gaps = [after - time for time, after in zip(times, times[1:])]
        gaps.append(gaps[-1] if gaps else tick)
        return [(time, duration * tick or gap) for time, duration, gap in zip(times, self.durations, gaps)]


def scout_arguments(options: FFmpegOptions) -> list[str]:
    kept = {name: value for name, value in options.encoder.items() if name in SCOUT_OPTIONS}
    if match := re.search("(?:^|:)(scenecut=[^:]*)", options.encoder.get("penta-params", ""), re.IGNORECASE):
        kept["penta-params"] = match[1]
    if keys := [f"{key}={value}" for key, value in options.x265_params().items() if key in SCOUT_X265_KEYS]:
        kept["x265-params"] = ":".join(keys)
    if re.search("zero-?latency", options.encoder.get("tune", ""), re.IGNORECASE):
        kept["tune"] = "zerolatency"
    return ["-c:v", "penta", "-preset", "ultrafast", "-qp", "63", *as_arguments(kept)]


def check_times(before: Listing, after: Listing) -> None:
    if len(before.rows) != len(after.rows):
        raise Failure(f"the filters make {counted(len(after.rows), 'frame')} of {len(before.rows)}; "
                      "those that change the number of frames cannot work in chunks")
    if before.times() != after.times():
        raise Failure("filters that change the times of the frames cannot work in chunks")
    for time, frames in itertools.groupby(after.times()):
        if len(list(frames)) > MAX_STALLED_FRAMES:
            raise Failure(f"the input's timestamps jump back or stand still at {clock(float(time))}; mend them first, "
                          "as with: ffmpeg -i INPUT -map 0 -c copy mended.mkv")


@dataclass
class Scanner:
    source: Source
    options: FFmpegOptions
    recipe: Recipe
    programs: Programs
    work: WorkFolder
    reporter: Reporter

    def side_data(self) -> list[str]:
        """What Penta keeps of each frame beside its samples."""
        given = {name: value.lower() in ("1", "true", "yes", "on") for name, value in self.options.encoder.items()
                 if name in OPTIONAL_SIDE_DATA and value.lower() not in ("auto", "-1")}
        return [*SIDE_DATA, *(kind for name, (kind, default) in OPTIONAL_SIDE_DATA.items() if given.get(name, default))]

    def command(self, limit: int | None) -> list[str]:
        shrink = min(1, math.sqrt(SCOUT_AREA / (self.recipe.width * self.recipe.height)))
        size = ":".join(str(math.ceil(side * shrink)) for side in (self.recipe.width, self.recipe.height))
        stream, head = f"0:{self.source.video['index']}", f"trim=end_frame={limit}" if limit else "null"
        graph = f"[{stream}]{head},{self.recipe.filters},split[_after][_full];[_full]scale={size}:flags=area[_scout]"
        outputs = {"after": ["-map", "[_after]", *HASHES],
                   "scout": ["-map", "[_scout]", *EXACT_TIMES, *scout_arguments(self.options), "-f", "framecrc"],
                   "before": ["-map", stream, "-vf", head, "-noautoscale", *TIMES]}
        # Each has a graph of its own, as a branch that gets no frames would make those of the others pile up.
        for name in [] if limit else self.side_data():
            outputs[name] = ["-map", stream, "-vf", f"sidedata=select:{name}", "-noautoscale", *TIMES]
        command = [self.programs.ffmpeg, *QUIET, "-y", "-progress", "pipe:1",
                   *self.source.opening(), "-filter_complex", graph]
        for name, arguments in outputs.items():
            command += [*arguments, url(self.work.scratch / name)]
        return command

    def run(self, limit: int | None = None) -> Scan:
        """Scan the first frames, or all."""
        log = self.work.scratch / "scan.log"
        with log.open("wb") as messages, started(self.command(limit), stdout=subprocess.PIPE, stderr=messages) as scan:
            for line in scan.stdout or ():
                if not limit and (count := re.match(rb"frame=(\d+)", line)):
                    self.reporter.progress(f"Scanning: {counted(int(count[1]), 'frame')}")
            if scan.wait():
                raise Failure(f"cannot decode '{self.source.path}':{excerpt(log.read_bytes())}")
        if not limit and log.stat().st_size:
            self.reporter.warn(f"the input may be damaged; what decodes is encoded:{excerpt(log.read_bytes())}")

        before, after, scout = (Listing.read(self.work.scratch / name) for name in ("before", "after", "scout"))
        check_times(before, after)
        has_side_data = not limit and any(Listing.read(self.work.scratch / name).rows for name in self.side_data())
        return Scan(str(after.time_base), [row.pts for row in after.rows], [row.duration for row in after.rows],
                    [row.digest for row in after.rows],
                    [number for number, row in enumerate(sorted(scout.rows)) if row.is_key], has_side_data)

    def path(self) -> Path:
        # A filter may read a file, such as subtitles or a colour table.
        words = re.findall("'([^']*)'", self.options.filters) + re.split("[=:,;']", self.options.filters)
        files = [identity(word) for word in words if os.path.isfile(word)]
        version = run([self.programs.ffmpeg, "-version"], "ffmpeg does not work").hex()
        key = fingerprint(self.source.identity, self.source.video["index"], self.source.offset, self.recipe.filters,
                          version, files, scout_arguments(self.options), self.side_data())
        return self.work.path / f"scan-{key}.json"

    def whole(self) -> Scan:
        path = self.path()
        self.work.used.append(path)
        try:
            return Scan(**json.loads(path.read_text()))
        except (FileNotFoundError, ValueError, TypeError):
            self.reporter.say("Looking for scene cuts")
        scan = self.run()
        self.source.check_unchanged()
        (self.work.scratch / "scan").write_text(json.dumps(asdict(scan)))
        settle(self.work.scratch / "scan", path)
        return scan
