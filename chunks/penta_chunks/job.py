"""
One chunk, as GNU parallel runs it: decode and filter here, encode here or on a host, check, and keep the result.

For a host, this stands in for ssh, and its arguments are those of ssh. The frames go there through the standard input
and the chunk comes back through the output, so nothing is stored on the host.
"""

import contextlib
import fcntl
import json
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import IO

from .listing import HASHES, parse_row
from .matroska import Damaged, Video
from .programs import QUIET, started
from .recipe import BEFORE_SENDING
from .report import Failure, Reporter, excerpt
from .source import Source
from .work_folder import settle

# Seeking is inexact, and some decoders and filters need a run-up. These are tried in turn, and then the start.
RUN_UP_SECONDS = (2, 12, 60)
SSH_FAILED = 255


@dataclass
class Order:
    """All that a job needs to know. pts and digests are those that the scan saw."""

    number: int
    path: str
    folder: str
    ffmpeg: str
    ssh: list[str]
    source: Source
    filters: str
    encoding_here: list[str]
    sending: list[str]
    sequence_header: str
    start: int
    time_base: str
    first_pts_of_film: int
    pts: list[int]
    digests: list[str]

    def run_ups(self) -> Iterator[float | None]:
        """The times to seek to; None is the start."""
        tick = Fraction(self.time_base)
        for seconds in RUN_UP_SECONDS:
            if self.source.can_seek and (self.pts[0] - self.first_pts_of_film) * tick > seconds:
                yield float(self.pts[0] * tick - seconds)
        yield None

    def decoding(self, seek: float | None, listing_fd: int, is_remote: bool) -> list[str]:
        # Counting is the last resort, as ffmpeg starts its filters again when the size of the frames changes.
        by_count = seek is None and len(set(self.pts)) < len(self.pts)
        trim = (f"start_frame={self.start}:end_frame={self.start + len(self.pts)}" if by_count else
                f"start_pts={self.pts[0]}:end_pts={self.pts[-1] + 1}")
        # FFmpeg 9.0 gives a stream's HDR metadata only to the first output of a graph.
        graph = (f"[0:{self.source.video['index']}]{self.filters},trim={trim},split[_a][_b];"
                 f"[_a]{BEFORE_SENDING if is_remote else 'null'}[_out];[_b]null[_seen]")
        output = self.sending if is_remote else self.encoding_here
        return [self.ffmpeg, *QUIET, "-max_error_rate", "1", *self.source.opening(seek), "-filter_complex", graph,
                "-map", "[_seen]", *HASHES, f"pipe:{listing_fd}", "-map", "[_out]", "-noautoscale", *output]


class WrongFrames(Failure):
    pass


class Watcher(threading.Thread):
    """Compares each frame with the scan's as it is decoded, and ends the attempt at the first that differs."""

    def __init__(self, order: Order, has_sought: bool, listing: IO[str], processes: list[subprocess.Popen[bytes]]):
        super().__init__(daemon=True)
        self.listing, self.processes, self.has_sought = listing, processes, has_sought
        # From the start these are the scan's frames, even if damage is concealed otherwise this time.
        self.expected: list[str] | list[int] = order.digests if has_sought else order.pts
        self.matched = 0
        self.saw_other = False

    def run(self) -> None:
        for line in self.listing:
            if line.startswith("#") or not line.endswith("\n"):
                continue
            row = parse_row(line)
            if self.expected[self.matched:self.matched + 1] != [row.digest if self.has_sought else row.pts]:
                self.saw_other = True
                for process in self.processes:
                    process.kill()
                return
            self.matched += 1


class Recorder:
    """A stream that saves what is read from it."""

    def __init__(self, stream: IO[bytes], copy: IO[bytes]) -> None:
        self.stream, self.copy = stream, copy

    def read(self, size: int, /) -> bytes:
        data = self.stream.read(size)
        self.copy.write(data)
        return data


def attempt(order: Order, seek: float | None, ssh_arguments: list[str], stem: Path) -> Video:
    """Encode into stem.part, and keep the count of encoded frames in stem.count."""
    video = Video()
    with contextlib.ExitStack() as stack:
        log, ssh_log = (stack.enter_context(tempfile.TemporaryFile(dir=stem.parent)) for _ in range(2))
        part = stack.enter_context(stem.with_suffix(".part").open("wb"))
        read_end, write_end = os.pipe()
        listing = stack.enter_context(open(read_end))
        command = order.decoding(seek, write_end, bool(ssh_arguments))
        decoder = stack.enter_context(started(command, stdout=subprocess.PIPE, stderr=log, pass_fds=[write_end]))
        os.close(write_end)
        processes = [decoder]
        if ssh_arguments and decoder.stdout:
            processes.append(stack.enter_context(started([*order.ssh, *ssh_arguments], stdin=decoder.stdout,
                                                         stdout=subprocess.PIPE, stderr=ssh_log)))
            decoder.stdout.close()
        watcher = Watcher(order, seek is not None, listing, processes)
        watcher.start()

        output, problem = processes[-1].stdout, ""
        assert output
        try:
            for count in video.reading(Recorder(output, part)):
                video.check_header(order.sequence_header)
                stem.with_suffix(".count").write_text(str(count))
        except Damaged as damage:
            problem = f"the result is unusable: {damage}"
        # Whatever still runs then ends at its next write.
        output.close()
        statuses = [process.wait() for process in processes]
        watcher.join()
        log.seek(0)
        ssh_log.seek(0)
        if ssh_arguments and statuses[-1] == SSH_FAILED and not watcher.saw_other:
            raise Failure(excerpt(ssh_log.read()) or "the connection was lost")
        messages = excerpt(ssh_log.read() + log.read())

    # After a seek that overshoots, ffmpeg may fail for want of any frame.
    ran_out = statuses[0] == 0 or (seek is not None and not watcher.matched)
    if watcher.saw_other or (ran_out and watcher.matched < len(order.pts)):
        raise WrongFrames(f"the input does not decode to the frames that the scan found{messages}")
    if any(statuses) or problem:
        raise Failure(problem + messages or f"status {statuses[-1] or statuses[0]}")
    return video


def make_chunk(order: Order, ssh_arguments: list[str], stem: Path, reporter: Reporter) -> None:
    for tried, seek in enumerate(order.run_ups()):
        if seek is None and tried == len(RUN_UP_SECONDS):
            reporter.warn("some chunks are decoded from the start of the input, which is slow: seeking does not give "
                          "the same frames, or a filter depends on all earlier ones")
        try:
            attempt(order, seek, ssh_arguments, stem).check(len(order.pts), order.sequence_header)
            break
        except WrongFrames:
            if seek is None:
                raise
    order.source.check_unchanged()
    settle(stem.with_suffix(".part"), Path(order.path))


def end_with_run(lifeline: IO[bytes]) -> None:
    """The lock comes free when penta-chunks ends, however it does. GNU parallel gives each job a process group."""
    fcntl.flock(lifeline, fcntl.LOCK_SH)
    os.killpg(0, signal.SIGKILL)


def main(ssh_arguments: list[str]) -> int:
    """Runs in the scratch folder."""
    reporter = Reporter(quiet=False)
    threading.Thread(target=end_with_run, args=[open("lifeline", "rb")], daemon=True).start()
    fields = json.loads(Path(f"order-{os.environ['PARALLEL_SEQ']}").read_text())
    order = Order(**fields | {"source": Source(**fields["source"])})
    stem = Path.cwd() / f"job-{order.number}"
    try:
        os.chdir(order.folder)
        make_chunk(order, ssh_arguments, stem, reporter)
    except (Failure, OSError) as failure:
        place = f"on {os.environ.get('PARALLEL_SSHLOGIN')}" if ssh_arguments else "here"
        reporter.warn(f"chunk {order.number} failed {place}: {failure}".replace(" \n", "\n", 1))
        return 1
    finally:
        for suffix in ".count", ".part":
            stem.with_suffix(suffix).unlink(missing_ok=True)
    return 0
