"""The command line and its help."""

import math
import re
import shlex
import sys
from collections.abc import Callable
from dataclasses import dataclass, field

from .ffmpeg_options import FFmpegOptions
from .report import Failure

HELP = """\
Usage: penta-chunks INPUT OUTPUT [encoder options] [--OPTION]...

Split INPUT at scene cuts, encode the chunks with Penta through GNU parallel, and join them with INPUT's audio,
subtitles, chapters and timestamps. OUTPUT ends in .mkv, .mp4, .mov or .nut, and appears only when its frames have been
counted. After an interruption, the same command goes on from the finished chunks.

  penta-chunks film.mkv out.mkv -preset slow -crf 22
  penta-chunks film.mkv out.mkv -preset slow -crf 22 --hosts :,anna@tower,4/rack1

Options, anywhere on the line:
  --hosts LIST          encode on these hosts, with commas between; may be repeated. Each is [JOBS/][USER@]HOST[:PORT],
                        or [JOBS/]: for this machine, which is the default. A host needs ffmpeg-penta, perl and a login
                        without a password, and no shared files
  --jobs N              chunks at a time on a host without JOBS/ (default: one for every four cores, at least two)
  --ssh COMMAND         the ssh command, as in 'ssh -i key' (default: ssh)
  --remote-ffmpeg PATH  the program on the hosts (default: ffmpeg-penta)
  --retries N           attempts at a chunk on each host before the run stops (default: 3)
  --chunk-seconds S     the shortest chunk; it ends at the next scene cut, or at a keyframe (default: 10)
  --work-dir FOLDER     where the chunks and GNU parallel's job log are kept (default: OUTPUT.chunks)
  --keep                keep that folder after success
  --ffmpeg PATH         the program here (default: ffmpeg-penta beside this one, the checkout's build, or in PATH)
  --ffprobe PATH        likewise (default: beside that ffmpeg)
  -y, --overwrite       replace OUTPUT if it exists
  --quiet               print only warnings and errors
  -h, --help            show this text
  --                    INPUT and OUTPUT follow, even if they begin with a dash

Encoder options, as in ffmpeg:
  Quality     -crf -q:v -qp -qmin -qmax; -b:v, which each chunk meets on its own
  Effort      -preset -tune -penta-params -x265-params; -threads, for each chunk (default: 4)
  Structure   -g -keyint_min -sc_threshold -bf -refs -profile -max_lag -flags
  Side data   -a53cc -udu_sei -dolbyvision
  Picture     -vf -s -pix_fmt -aspect -color_range -colorspace -color_primaries -color_trc -chroma_sample_location
  The rest    is copied, unless -c:a -b:a -q:a -ar -ac -af -c:s and the like convert it, or -an -sn -dn or
              -map -0:STREAM leave it out; -metadata -map_metadata -map_chapters -disposition -movflags
              Sound or subtitles that OUTPUT cannot hold are converted, and any other such stream is left out, with a
              warning
  Time        starts at zero, as in ffmpeg, unless -copyts keeps the input's start

Refused, as they cannot work in chunks: -pass, -maxrate, -bufsize, -force_key_frames, -ss, -t, -to, -frames, -r,
-filter_complex, and filters that change the number or the times of the frames.

It needs Python 3.10 or later, and GNU parallel.
The exit status is 0 for a complete OUTPUT, 1 for an error, and 128 plus the signal's number for an interruption.
GNU parallel's author asks to be cited in published research: see parallel --citation.
"""


@dataclass
class Settings:
    input: str = ""
    output: str = ""
    options: FFmpegOptions = field(default_factory=FFmpegOptions)
    hosts: list[str] = field(default_factory=list)
    jobs: int | None = None
    ssh: list[str] = field(default_factory=lambda: ["ssh"])
    remote_ffmpeg: str = "ffmpeg-penta"
    retries: int = 3
    chunk_seconds: float = 10
    work_dir: str | None = None
    ffmpeg: str | None = None
    ffprobe: str | None = None
    keep: bool = False
    overwrite: bool = False
    quiet: bool = False


def count(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,3}", text):
        raise ValueError("a number from 1 to 9999")
    return int(text)


def seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or not 0 < float(text) < math.inf:
        raise ValueError("a positive number")
    return float(text)


def words(text: str) -> list[str]:
    try:
        program, *arguments = shlex.split(text)
    except ValueError:
        raise ValueError("a command") from None
    return [program, *arguments]


SWITCHES = {"--keep": "keep", "--overwrite": "overwrite", "-y": "overwrite", "--quiet": "quiet"}
VALUES: dict[str, Callable[[str], object]] = {
    "--hosts": str, "--jobs": count, "--ssh": words, "--remote-ffmpeg": str, "--retries": count,
    "--chunk-seconds": seconds, "--work-dir": str, "--ffmpeg": str, "--ffprobe": str,
}


def take_value(option: str, rest: list[str]) -> str:
    if not rest:
        raise Failure(f"{option} needs a value; see penta-chunks --help")
    return rest.pop(0)


def set_own_option(settings: Settings, word: str, rest: list[str]) -> None:
    option, has_value, text = word.partition("=")
    if option not in VALUES:
        raise Failure(f"unknown option {word}; see penta-chunks --help")
    text = text if has_value else take_value(option, rest)
    if not text:
        raise Failure(f"{option} needs a value; see penta-chunks --help")
    if option == "--hosts":
        settings.hosts += [host.strip() for host in text.split(",")]
        return
    try:
        setattr(settings, option[2:].replace("-", "_"), VALUES[option](text))
    except ValueError as error:
        raise Failure(f"{option} needs {error}, not '{text}'") from None


def parse(arguments: list[str]) -> Settings:
    settings, rest = Settings(), list(arguments)
    names: list[str] = []
    while rest:
        word = rest.pop(0)
        if word in ("-h", "--help"):
            print(HELP, end="")
            sys.exit()
        elif word == "--":
            while rest and len(names) < 2:
                names.append(rest.pop(0))
        elif word in SWITCHES:
            setattr(settings, SWITCHES[word], True)
        elif word.startswith("--"):
            set_own_option(settings, word, rest)
        elif word == "-" or not word.startswith("-"):
            names.append(word)
        elif not settings.options.add_flag(word):
            settings.options.add(word, take_value(word, rest))
    if len(names) != 2:
        found = "".join(f" '{name}'" for name in names)
        raise Failure(f"give two names, INPUT and OUTPUT{found and ', not'}{found}; see penta-chunks --help")
    settings.input, settings.output = names
    return settings
