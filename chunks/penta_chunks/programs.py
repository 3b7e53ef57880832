"""Finding and running ffmpeg, ffprobe and GNU parallel."""

import contextlib
import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .report import Failure, excerpt

QUIET = ["-nostdin", "-hide_banner", "-nostats", "-v", "error"]

PR_SET_PDEATHSIG = 1
PRCTL = getattr(ctypes.CDLL(None), "prctl", None)


def url(path: Path | str) -> str:
    """A name in which FFmpeg sees no option or protocol."""
    return f"file:{path}"


@contextlib.contextmanager
def started(command: Sequence[str], ending: int = signal.SIGKILL, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Run a program that gets the signal `ending` when the block is left or, on Linux, when this process is killed."""
    def follow_parent() -> None:
        if PRCTL:
            PRCTL(PR_SET_PDEATHSIG, int(ending))

    options.setdefault("stdin", subprocess.DEVNULL)
    try:
        process = subprocess.Popen(command, preexec_fn=follow_parent, **options)
    except OSError as error:
        raise Failure(f"cannot run '{command[0]}': {error.strerror}") from None
    try:
        yield process
    finally:
        process.send_signal(ending)
        process.wait()
        for pipe in (process.stdin, process.stdout, process.stderr):
            if pipe:
                with contextlib.suppress(BrokenPipeError):
                    pipe.close()


def run_with_messages(command: Sequence[str], complaint: str, data: bytes = b"",
                      timeout: float | None = None) -> tuple[bytes, bytes]:
    """The output and the messages of a program that must succeed."""
    with started(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            output, messages = process.communicate(data, timeout)
        except subprocess.TimeoutExpired:
            raise Failure(f"{complaint}: no answer in {timeout} seconds") from None
    if process.returncode:
        raise Failure(f"{complaint}:{excerpt(messages) or f' status {process.returncode}'}")
    return output, messages


def run(command: Sequence[str], complaint: str, data: bytes = b"", timeout: float | None = None) -> bytes:
    return run_with_messages(command, complaint, data, timeout)[0]


@dataclass(frozen=True)
class Programs:
    ffmpeg: str
    ffprobe: str
    parallel: str

    def probe(self, path: Path | str, *options: str) -> Any:
        listing = run([self.ffprobe, "-v", "error", "-of", "json", *options, url(path)], f"cannot read '{path}'")
        return json.loads(listing.decode(errors="replace"))


def first_program(candidates: Sequence[Path | str], complaint: str) -> str:
    for candidate in candidates:
        if found := shutil.which(candidate):
            return os.path.abspath(found)
    raise Failure(complaint)


def find_ffmpeg_program(name: str, given: str | None, home: Path) -> str:
    if given is not None:
        return first_program([given], f"--{name}: there is no program '{given}'")
    candidates: list[Path | str] = [home / f"{name}-penta"]
    if (home.parent / "configure.sh").exists():
        # Each build folder has a link to the script.
        called_in = Path(sys.argv[0]).absolute().parent
        default = called_in if (called_in / ".penta").is_dir() else Path("build")
        candidates.append(home.parent / (os.environ.get("BUILD") or default) / name)
    return first_program([*candidates, f"{name}-penta", name], f"cannot find {name}-penta; name it with --{name}")


def find_programs(ffmpeg: str | None, ffprobe: str | None, home: Path) -> Programs:
    """home is the folder of the penta-chunks script."""
    encoder = find_ffmpeg_program("ffmpeg", ffmpeg, home)
    sibling = Path(encoder).with_name(Path(encoder).name.replace("ffmpeg", "ffprobe"))
    if ffprobe is None and str(sibling) != encoder and shutil.which(sibling):
        ffprobe = str(sibling)
    prober = find_ffmpeg_program("ffprobe", ffprobe, home)
    for program, option in (encoder, "--ffmpeg"), (prober, "--ffprobe"):
        if b" penta " not in run([program, "-hide_banner", "-codecs"], f"'{program}' does not work"):
            raise Failure(f"'{program}' was built without Penta; name another with {option}")

    missing = "GNU parallel is missing; on Debian it is the package parallel"
    parallel = first_program(["parallel"], missing)
    if not run([parallel, "--plain", "--version"], missing).startswith(b"GNU parallel"):
        raise Failure(f"'{parallel}' is another program of that name. {missing}")
    return Programs(encoder, prober, parallel)
