"""The input file: its streams, and how ffmpeg opens it."""

import os
import stat
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .ffmpeg_options import FFmpegOptions
from .programs import Programs, url
from .report import Failure

Stream = dict[str, Any]


def identity(path: str) -> list[int]:
    """Changes whenever the file does, even if its size and date are put back."""
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


def is_cover(stream: Stream) -> bool:
    return bool(stream.get("disposition", {}).get("attached_pic"))


def is_rewritten(stream: Stream) -> bool:
    """MP4 and MOV hold chapters and timecode in tracks, which a muxer makes anew from the chapters and tags."""
    return stream.get("codec_type") == "data" and stream.get("codec_tag_string") in ("text", "tmcd")


@dataclass
class Source:
    path: str
    identity: list[int]
    video: Stream
    others: list[Stream]
    chapters: int
    # Added to every timestamp, in seconds.
    offset: str
    can_seek: bool

    def opening(self, seek: float | None = None) -> list[str]:
        """
        The arguments that open the file, at or before a time of the output.

        Left to itself, ffmpeg would shift the timestamps by an amount that depends on the streams in use.
        """
        seeking = [] if seek is None else ["-noaccurate_seek", "-seek_timestamp", "1",
                                           "-ss", f"{seek - float(self.offset):.6f}"]
        return ["-copyts", "-itsoffset", self.offset, *seeking, "-i", url(self.path)]

    def check_unchanged(self) -> None:
        if identity(self.path) != self.identity:
            raise Failure(f"'{self.path}' changed while it was being encoded")


def open_source(path: str, options: FFmpegOptions, programs: Programs) -> Source:
    if not stat.S_ISREG(os.stat(path).st_mode):
        raise Failure(f"'{path}' is not a plain file, and the input is read more than once")
    before = identity(path)
    found = programs.probe(path, "-show_streams", "-show_chapters", "-show_format")
    dropped = {stream["index"] for specifier in options.dropped
               for stream in programs.probe(path, "-select_streams", specifier, "-show_streams")["streams"]}
    streams = [stream for stream in found["streams"] if stream["index"] not in dropped and not is_rewritten(stream)]
    videos = [stream for stream in streams if stream.get("codec_type") == "video" and not is_cover(stream)]
    if not videos:
        raise Failure(f"'{path}' has no video to encode")
    video = max(videos, key=lambda stream: int(stream.get("width", 0) * stream.get("height", 0)))
    start = Decimal(0 if options.copyts else found["format"].get("start_time", 0))
    return Source(path, before, video, [stream for stream in streams if stream is not video], len(found["chapters"]),
                  f"{-start:f}", "start_time" in found["format"])
