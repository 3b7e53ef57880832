"""Which of FFmpeg's options work in chunks, and at which step each applies."""

import re
from dataclasses import dataclass, field

from .report import Failure

ENCODER = set("crf q qscale qp b vb qmin qmax preset tune g keyint_min sc_threshold bf refs profile vprofile level "
              "tier a53cc udu_sei dolbyvision forced-idr penta-params x265-params flags qcomp qblur qdiff i_qfactor "
              "b_qfactor max_lag".split())
# The first frame is encoded with these, and every chunk is then made to match it.
PICTURE = set("pix_fmt aspect color_range colorspace color_primaries color_trc chroma_sample_location".split())
JOIN = set("acodec scodec ab aq ar ac af sample_fmt ch_layout channel_layout metadata map_metadata map_chapters "
           "disposition tag vtag movflags brand max_interleave_delta max_muxing_queue_size".split())
# With :a or :s, these belong to the join too.
PER_STREAM = set("c codec b q qscale filter profile bsf flags threads".split())
# Each of these is short for -map -0:SPECIFIER.
DROPS = {"an": "a", "sn": "s", "dn": "d"}

REFUSALS = {
    "pass passlogfile fastfirstpass x265-stats": "two passes share the bits over the whole film; use -crf",
    "maxrate bufsize minrate rc_init_occupancy": "a chunk cannot know how full the one before leaves the buffer",
    "ss sseof t to frames vframes fs shortest itsoffset": "the whole input is encoded; cut it first with -c copy",
    "r fpsmax fps_mode vsync enc_time_base": "the output has the frames and timestamps of the input",
    "force_key_frames": "its times and counts would start again in each chunk; use -g",
    "filter_complex lavfi filter_script": "give one chain of filters with -vf",
    "sws_flags": "give the flags to the filter, as in -vf scale=1280:-2:flags=lanczos",
    "i": "there is one input, and it is the first name",
    "f": "the ending of OUTPUT chooses the container",
    "vn": "the video is what is encoded",
}
# Keys of -x265-params, and the refused options for which they stand.
X265_TWINS = {"pass": "pass", "vbv-maxrate": "maxrate", "vbv-bufsize": "bufsize"}
# Others that change the frames' number or times are found out by running them.
RETIMING_FILTERS = set("fps framerate framestep select trim setpts decimate mpdecimate minterpolate telecine "
                       "detelecine pullup tinterlace interlace separatefields weave tpad loop reverse tile "
                       "thumbnail".split())


def filter_names(graph: str) -> list[str]:
    bare = re.sub(r"\\.|'[^']*'|\[[^]]*]", "", graph, flags=re.DOTALL)
    return [re.split("[=@]", part)[0].strip() for part in re.split("[,;]", bare)]


def check_allowed(name: str, shown: str) -> None:
    for names, reason in REFUSALS.items():
        if name in names.split():
            raise Failure(f"{shown} cannot work in chunks: {reason}")


@dataclass
class FFmpegOptions:
    encoder: dict[str, str] = field(default_factory=dict)
    picture: dict[str, str] = field(default_factory=dict)
    join: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    filters: str = ""
    size: str = ""
    threads: int | None = None
    copyts: bool = False

    def add_flag(self, option: str) -> bool:
        """Take an option that has no value, if it is one."""
        name = option[1:].partition(":")[0]
        check_allowed(name, option)
        if name in DROPS:
            self.dropped.append(DROPS[name])
        self.copyts |= name == "copyts"
        return name in DROPS or name in ("copyts", "hide_banner", "nostdin")

    def add(self, option: str, value: str) -> None:
        name, _, specifier = option[1:].partition(":")
        if name in JOIN or (name in PER_STREAM and specifier[:1] in ("a", "s")):
            self.join += [option, value]
        elif specifier not in ("", "v", "V", "v:0", "V:0"):
            raise Failure(f"penta-chunks does not take {option}; the options of the video end in :v or in nothing")
        elif name in ENCODER:
            self.encoder[{"vb": "b", "qscale": "q", "vprofile": "profile"}.get(name, name)] = value
            for key, setting in self.x265_params().items():
                if key in X265_TWINS and setting != "0":
                    check_allowed(X265_TWINS[key], f"{key} in -x265-params")
        elif name in PICTURE:
            self.picture[name] = value
        elif name in ("c", "codec", "vcodec"):
            if value != "penta" and (value != "copy" or specifier or name == "vcodec"):
                raise Failure(f"{option} {value}: the video is always encoded with penta")
        elif name in ("vf", "filter"):
            self.set_filters(value)
        elif name == "s":
            self.size = value
        elif name == "threads":
            if not re.fullmatch("[0-9]{1,3}|auto", value):
                raise Failure(f"-threads needs a number, not '{value}'")
            self.threads = 0 if value == "auto" else int(value)
        elif name == "map":
            self.add_map(value)
        else:
            raise Failure(f"unknown option {option}; see penta-chunks --help")

    def x265_params(self) -> dict[str, str]:
        """The keys in their plain spelling. Quotes and escapes, which only file names need, are not undone."""
        pairs = (pair.partition("=") for pair in self.encoder.get("x265-params", "").split(":"))
        return {key.strip().lower().replace("_", "-").removeprefix("--"): value for key, _, value in pairs}

    def has_bitrate(self) -> bool:
        """Whether a bitrate wins among the rate modes, as the encoder decides it."""
        modes = [key for key in self.x265_params() if key in ("crf", "qp", "bitrate")]
        return modes[-1] == "bitrate" if modes else "crf" not in self.encoder and self.encoder.get("b", "0") != "0"

    def set_filters(self, graph: str) -> None:
        for name in RETIMING_FILTERS.intersection(filter_names(graph)):
            raise Failure(f"the filter {name} cannot work in chunks: it changes the number or the times of the frames")
        self.filters = re.sub(r"^\s*\[in]|\[out]\s*$", "", graph)

    def add_map(self, value: str) -> None:
        if value.startswith("-0:"):
            self.dropped.append(value[3:].removesuffix("?"))
        elif value != "0":
            raise Failure(f"-map {value}: every stream is kept unless it is left out, as with -map -0:a:1")

    def chain(self) -> str:
        """The user's filters, in a form that can stand within a longer chain."""
        return ",".join(filter(None, [self.filters, self.size and f"scale=size={self.size}"])) or "null"


def as_arguments(options: dict[str, str]) -> list[str]:
    return [word for name, value in options.items() for word in (f"-{name}:v", value)]
