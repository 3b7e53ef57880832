"""The ffmpeg commands that make a chunk, here or on a host, and the trial of one frame that settles them."""

import io
import math
import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from .ffmpeg_options import FFmpegOptions, as_arguments
from .listing import EXACT_TIMES, Listing
from .matroska import Video
from .programs import QUIET, Programs, run, run_with_messages, url
from .report import Failure, Reporter
from .source import Source

TO_PIPE = ["-map_metadata", "-1", "-map_chapters", "-1", "-avoid_negative_ts", "make_zero", "-f", "matroska", "pipe:1"]

# Lossless codecs that take frames to a host, the fastest first. Only the last carries side data.
CARRIERS = {
    "ffvhuff": ["-c:v", "ffvhuff", "-pred", "median"],
    "ffv1": ["-c:v", "ffv1"],
    "penta": ["-c:v", "penta", "-preset", "ultrafast", "-g", "1", "-penta-params", "lossless=1",
              "-udu_sei", "1", "-dolbyvision", "1"],
}
# ffmpeg would squeeze full-range samples for some of them. The host puts the true label back.
BEFORE_SENDING = "setparams=range=tv"

# setparams' names, and ffprobe's.
LABELS = {"range": "color_range", "color_primaries": "color_primaries", "color_trc": "color_transfer",
          "colorspace": "color_space", "chroma_location": "chroma_location"}


def spreading(time_base: Fraction) -> list[str]:
    """A chunk's timestamps only give the order of its frames, which rounding to milliseconds must not blur."""
    factor = math.ceil(1 / (500 * time_base))
    return ["-bsf:v", f"setts=pts=PTS*{factor}:dts=DTS*{factor}"]


@dataclass
class Recipe:
    """
    A single encode takes its size, format and labels from the first frame. The chunks are held to those, so that all
    get the same sequence header although the source may change on the way.
    """

    encoder: list[str]
    filters: str
    labels: str
    width: int
    height: int
    pixel_format: str
    frame_rate: str
    sequence_header: str
    first_picture: str

    def encoding_here(self, time_base: Fraction, threads: int) -> list[str]:
        """The output arguments that encode the filtered frames."""
        return [*EXACT_TIMES, *self.encoder, "-threads", str(threads), *spreading(time_base), *TO_PIPE]

    def sending(self, carrier: str) -> list[str]:
        """The output arguments that pack the filtered frames for encoding_there()."""
        return ["-fps_mode", "passthrough", "-enc_time_base", "1/1000", *CARRIERS[carrier],
                "-bsf:v", "setts=ts=N*40:duration=40", *TO_PIPE]

    def encoding_there(self, ffmpeg: str, threads: int) -> list[str]:
        time_base = 1 / Fraction(self.frame_rate)
        return [ffmpeg, *QUIET, "-xerror", "-r", self.frame_rate, "-f", "matroska", "-i", "pipe:0", "-vf", self.labels,
                "-fps_mode", "passthrough", *self.encoder, "-threads", str(threads), *spreading(time_base), *TO_PIPE]

    def first_frame_for(self, carrier: str, source: Source, programs: Programs) -> bytes:
        return run([programs.ffmpeg, *QUIET, *source.opening(), "-filter_complex",
                    f"[0:{source.video['index']}]{self.filters},{BEFORE_SENDING}[_out]", "-map", "[_out]",
                    "-frames:v", "1", *self.sending(carrier)], "cannot pack a frame for the hosts")

    def gives_first_picture(self, command: list[str], frame: bytes, complaint: str) -> bool:
        return Video().read(io.BytesIO(run(command, complaint, frame))).digest() == self.first_picture

    def choose_carrier(self, source: Source, programs: Programs) -> tuple[str, bytes]:
        """The fastest with which the first picture is coded as it is here, and that frame in it."""
        is_plain = self.width % 4 == 0 and self.height % 4 == 0 and not self.pixel_format.startswith("gray")
        for carrier in list(CARRIERS)[0 if is_plain else 1:]:
            frame = self.first_frame_for(carrier, source, programs)
            if self.gives_first_picture(self.encoding_there(programs.ffmpeg, 0), frame, "the trial of a chunk failed"):
                return carrier, frame
        raise Failure("the frames cannot be sent to a host unchanged, as when a filter attaches regions of interest; "
                      "encode without --hosts")


def label_filters(frame: dict[str, str], ratio: str) -> str:
    field_mode = "prog" if not frame.get("interlaced_frame") else "tff" if frame.get("top_field_first") else "bff"
    values = {ours: frame.get(theirs, "unknown") for ours, theirs in LABELS.items()}
    labels = "".join(f":{name}={value}" for name, value in values.items() if value != "reserved")
    return f"setparams=field_mode={field_mode}{labels},setsar=sar={ratio}:max={2**31 - 1}"


def format_filter(frame: dict[str, str]) -> str:
    constraints = {"color_ranges": frame.get("color_range"), "color_spaces": frame.get("color_space")}
    return f"format=pix_fmts={frame['pix_fmt']}" + "".join(
        f":{name}={value}" for name, value in constraints.items() if value not in (None, "unknown", "reserved"))


def try_first_frame(source: Source, options: FFmpegOptions, programs: Programs, scratch: Path,
                    reporter: Reporter) -> tuple[Recipe, Video]:
    """Encode one frame as a plain ffmpeg command would, which also finds any bad option."""
    encoder = ["-c:v", "penta", *as_arguments(options.encoder)]
    first = ["-map", f"0:{source.video['index']}", "-vf", options.chain(), "-frames:v", "1", "-fps_mode", "passthrough",
             *as_arguments(options.picture)]
    threads = ["-threads", str(options.threads or 0)]
    # The encoder's options may relabel the colours, but the filters must go by what the frames really are.
    plain = ["-c:v", "penta", "-preset", "ultrafast", "-qp", "63", "-udu_sei", "0", "-dolbyvision", "0",
             "-f", "matroska", url(scratch / "first.mkv")]
    data, messages = run_with_messages([programs.ffmpeg, *QUIET, "-v", "warning", "-y", *source.opening(),
                                        *first, *encoder, *threads, *TO_PIPE, *first, *plain,
                                        *first, "-f", "framecrc", url(scratch / "first")],
                                       "cannot encode the first frame")
    for warning in dict.fromkeys(re.findall(r"\[penta @ \w+] (.*)", messages.decode(errors="replace"))):
        reporter.warn(warning)
    video = Video().read(io.BytesIO(data))
    if not video.packets:
        raise Failure(f"no frame of '{source.path}' can be decoded")

    frame = programs.probe(scratch / "first.mkv", "-show_frames")["frames"][0]
    # Matroska rounds the rate and the aspect ratio. The list has them exactly, as ffmpeg counts its time in frames.
    exact = Listing.read(scratch / "first")
    conversion, labels = format_filter(frame), label_filters(frame, exact.sample_aspect_ratio)
    filters = f"{options.chain()},{conversion},scale={frame['width']}:{frame['height']},{conversion},{labels}"
    return Recipe(encoder, filters, labels, frame["width"], frame["height"], frame["pix_fmt"],
                  str(1 / exact.time_base), video.sequence_header(), video.digest()), video
