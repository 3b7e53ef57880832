"""Joining the chunks with the source's other streams by stream copy, and checking the result."""

import contextlib
import math
import re
import subprocess
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from .matroska import Video, stream_header, stream_packet
from .programs import QUIET, Programs, run, started, url
from .report import Failure, excerpt
from .source import Source, Stream, is_cover

MUXERS = {".mkv": "matroska", ".mp4": "mp4", ".mov": "mov", ".nut": "nut"}
# Tags that describe the source's coding, and would be false of the new video.
STALE_TAGS = re.compile(r"(encoder|encoder_options|vendor_id|bps|duration|number_of_\w+|_statistics_\w+)(-\w+)?", re.I)
COVER_ENDINGS = {"mjpeg": "jpeg"}

Timeline = list[tuple[Fraction, Fraction]]


def kind(stream: Stream) -> str:
    return "cover art" if is_cover(stream) else stream.get("codec_type", "unknown")


def signature(stream: Stream) -> str:
    """What must be found again in the output. MOV takes any data track, but mislabels those that it does not know."""
    if kind(stream) != "data":
        return kind(stream)
    codec = stream.get("codec_name", "bin_data")
    return f"{stream.get('codec_tag_string') if codec == 'bin_data' else codec} data"


def input_numbers(others: list[Stream]) -> dict[int, int]:
    """
    Which opening of the source each stream is taken from.

    ffmpeg reads on in whichever input has the stream that is furthest behind. If one input held both sound and a stream
    with a long gap, the sound would be written far ahead of the picture. So the sparse streams share the first input,
    and each of the others has its own.
    """
    dense = [stream["index"] for stream in others if kind(stream) in ("audio", "video")]
    first = int(len(dense) < len(others))
    return {stream["index"]: 0 for stream in others} | {index: number for number, index in enumerate(dense, first)}


@dataclass
class Joiner:
    source: Source
    others: list[Stream]
    # The user's, for ffmpeg.
    options: list[str]
    muxer: str
    programs: Programs
    scratch: Path
    # The encoder for each stream that is not copied, by its index in the source.
    conversions: dict[int, str] = field(default_factory=dict)

    def attaching(self, cover: Stream, place: int) -> list[str]:
        """Matroska holds cover art as an attachment, but a stream copy would make a video track of it."""
        path = self.scratch / f"cover-{cover['index']}"
        path.write_bytes(run([self.programs.ffmpeg, *QUIET, "-i", url(self.source.path), "-map", f"0:{cover['index']}",
                              "-c", "copy", "-frames", "1", "-f", "rawvideo", "pipe:1"], "cannot read the cover art"))
        ending = COVER_ENDINGS.get(cover["codec_name"], cover["codec_name"])
        tags = {"filename": f"cover.{ending}", "mimetype": f"image/{ending}"}
        tags |= {name.lower(): value for name, value in cover.get("tags", {}).items()}
        return ["-attach", url(path), *(word for name, value in tags.items()
                                        for word in (f"-metadata:s:{place}", f"{name}={value}"))]

    def stream_arguments(self, video_input: list[str]) -> list[str]:
        covers = [stream for stream in self.others if is_cover(stream) and self.muxer == "matroska"]
        copied = [stream for stream in self.others if stream not in covers]
        inputs = input_numbers(copied)
        openings = max(inputs.values(), default=0) + 1
        arguments = [*self.source.opening() * openings, *video_input, "-map", f"{openings}:0", "-c", "copy"]
        for place, stream in enumerate(copied, 1):
            arguments += ["-map", f"{inputs[stream['index']]}:{stream['index']}"]
            if stream["index"] in self.conversions:
                arguments += [f"-c:{place}", self.conversions[stream["index"]]]
        for place, cover in enumerate(covers, 1 + len(copied)):
            arguments += self.attaching(cover, place)
        for name, value in self.source.video.get("tags", {}).items():
            if not STALE_TAGS.fullmatch(name):
                arguments += ["-metadata:s:0", f"{name}={value}"]
        dispositions = [name for name, is_set in self.source.video.get("disposition", {}).items() if is_set]
        return [*arguments, "-disposition:0", "+".join(dispositions) or "0"]

    def write(self, videos: Iterable[Video], timeline: Timeline, path: Path) -> str:
        """Return the errors that ffmpeg got past."""
        # Matroska has no negative times, so the stream runs late by whole seconds, which ffmpeg takes off again.
        delay = max(0, math.ceil(-timeline[0][0]))
        ticks = math.lcm(Fraction(self.source.video["time_base"]).denominator,
                         *{time.denominator for time, _ in timeline})
        video_input = ["-itsoffset", str(-delay), "-f", "matroska", "-i", "pipe:0"]
        command = [self.programs.ffmpeg, *QUIET, "-y", *self.stream_arguments(video_input),
                   "-time_base:0", f"1/{min(ticks, 10**9)}", *self.options, "-f", self.muxer, url(path)]
        log = self.scratch / "join.log"
        with log.open("wb") as messages, started(command, stdin=subprocess.PIPE, stderr=messages) as ffmpeg:
            assert ffmpeg.stdin
            with contextlib.suppress(BrokenPipeError):
                start = 0
                for video in videos:
                    ffmpeg.stdin.write(b"" if start else stream_header(video))
                    for packet, place in zip(video.packets, video.display_order()):
                        time, duration = timeline[start + place]
                        ffmpeg.stdin.write(stream_packet(packet, time + delay, duration))
                    start += len(video.packets)
                ffmpeg.stdin.close()
            if ffmpeg.wait():
                raise Failure(f"ffmpeg cannot write the output:{excerpt(log.read_bytes())}")
        # Each opening of a damaged source repeats what the scan has reported of its video.
        known = (f"[{self.source.video.get('codec_name')} @".encode(), b" ")
        return excerpt(b"\n".join(line for line in log.read_bytes().splitlines() if not line.startswith(known)))

    def check_streams(self, path: Path) -> None:
        found = self.programs.probe(path, "-show_streams", "-show_chapters")
        for lost in Counter(map(signature, self.others)) - Counter(map(signature, found["streams"][1:])):
            raise Failure(f"the {lost} would be lost")
        if len(found["chapters"]) < self.source.chapters and "-map_chapters" not in self.options:
            raise Failure("the chapters would be lost; leave them out with -map_chapters -1")

    def check_frames(self, path: Path, timeline: Timeline) -> None:
        """A container without negative times may delay all streams alike, so times count from the first frame."""
        found = self.programs.probe(path, "-select_streams", "0", "-show_entries", "packet=pts,flags:stream=time_base")
        tick = Fraction(found["streams"][0]["time_base"])
        times = sorted(packet["pts"] * tick for packet in found["packets"] if "D" not in packet["flags"])
        if len(times) != len(timeline):
            hint = "; it cannot show those before time zero, so leave out -copyts" if timeline[0][0] < 0 else ""
            raise Failure(f"the output has {len(times)} frames and should have {len(timeline)}{hint}")
        for number, (time, (wanted, _)) in enumerate(zip(times, timeline)):
            if abs(time - times[0] - (wanted - timeline[0][0])) > tick:
                raise Failure(f"frame {number} of the output is at {float(time):.3f} s, not at {float(wanted):.3f} s")

    def join(self, videos: Iterable[Video], timeline: Timeline, path: Path) -> str:
        """Return the errors that ffmpeg got past."""
        messages = self.write(videos, timeline, path)
        self.check_streams(path)
        self.check_frames(path, timeline)
        return messages
