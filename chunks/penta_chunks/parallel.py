"""Handing the unfinished chunks to GNU parallel, and showing how far it is."""

import fcntl
import json
import os
import re
import select
import shlex
import signal
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path

from .command_line import Settings
from .hosts import HERE, THREADS, Host, remote_ffmpeg, ssh_command
from .job import Order
from .plan import Chunk
from .programs import Programs, started
from .recipe import Recipe
from .report import Failure, Reporter, clock
from .scan import Scan
from .source import Source
from .work_folder import WorkFolder

START_JOB = "import sys; sys.path[:0] = sys.argv[1:2]; from penta_chunks import job; sys.exit(job.main(sys.argv[2:]))"
# GNU parallel would act on braces in a command, so the commands travel in variables. A host gets only the second.
JOB = 'chunk={}; eval "${PENTA_HERE:-$PENTA_THERE}"'
# An sshd turns away logins when many are pending.
LOGIN_INTERVAL_SECONDS = 0.1
REFRESH_SECONDS = 0.5


@dataclass
class Batch:
    settings: Settings
    programs: Programs
    work: WorkFolder
    reporter: Reporter
    source: Source
    recipe: Recipe
    scan: Scan
    hosts: list[Host]
    carrier: str
    chunks: list[Chunk]
    pending: list[Chunk]

    def threads(self) -> int:
        if self.settings.options.threads is not None:
            return self.settings.options.threads
        return THREADS if len(self.pending) >= sum(host.jobs or 1 for host in self.hosts) else 0

    def write_orders(self) -> None:
        """A job finds its order by its sequence number, which is all that GNU parallel tells an ssh command."""
        scan, recipe = self.scan, self.recipe
        for sequence, chunk in enumerate(self.pending, 1):
            order = Order(chunk.number, str(chunk.path), os.getcwd(), self.programs.ffmpeg, ssh_command(self.settings),
                          self.source, recipe.filters, recipe.encoding_here(Fraction(scan.time_base), self.threads()),
                          recipe.sending(self.carrier), recipe.sequence_header, chunk.start, scan.time_base,
                          scan.pts[0], scan.pts[chunk.start:chunk.end], scan.digests[chunk.start:chunk.end])
            (self.work.scratch / f"order-{sequence}").write_text(json.dumps(asdict(order)))
        (self.work.scratch / "numbers").write_text("".join(f"{chunk.number}\n" for chunk in self.pending))
        start = shlex.join([sys.executable, "-I", "-B", "-c", START_JOB, str(Path(__file__).absolute().parent.parent)])
        (self.work.scratch / "job").write_bytes(os.fsencode(f'exec {start} "$@"\n'))

    def command(self) -> list[str]:
        """It runs in the scratch folder, so no name of the user's is in it."""
        command = [self.programs.parallel, "--plain", "--ungroup", "--joblog", "+../joblog", "--tmpdir", ".",
                   "--retries", str(self.settings.retries * len(self.hosts)), "--halt", "soon,fail=1",
                   "--sshlogin", ",".join(f"{host.jobs}/{host.name}" for host in self.hosts)]
        if any(host.name != HERE for host in self.hosts):
            command += ["--ssh", "sh job", "--sshdelay", str(LOGIN_INTERVAL_SECONDS), "--env", "PENTA_THERE"]
        return [*command, "--arg-file", "numbers", JOB]

    def environment(self) -> dict[str, str]:
        encoding = shlex.join(self.recipe.encoding_there(remote_ffmpeg(self.settings), self.threads()))
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PARALLEL")}
        return inherited | {"PARALLEL_HOME": "home", "PARALLEL_SHELL": "/bin/sh", "PENTA_HERE": "exec sh job",
                            "PENTA_THERE": f"exec {encoding}"}

    def frames_so_far(self, chunk: Chunk) -> int:
        try:
            return int((self.work.scratch / f"job-{chunk.number}.count").read_text())
        except (FileNotFoundError, ValueError):
            return 0

    def show_progress(self, seconds: float, shown: int) -> int:
        """Return the number of finished chunks."""
        left = [chunk for chunk in self.pending if not chunk.path.exists()]
        frames_left = sum(chunk.frames - self.frames_so_far(chunk) for chunk in left)
        speed = (sum(chunk.frames for chunk in self.pending) - frames_left) / max(seconds, REFRESH_SECONDS)
        total, finished = len(self.scan.pts), len(self.chunks) - len(left)
        estimate = f", {speed:.1f} frames/s, {clock(frames_left / speed)} left" if speed else ""
        self.reporter.progress(f"Encoding: {100 * (total - frames_left) // total}%, "
                               f"{finished} of {len(self.chunks)} chunks{estimate}", finished != shown)
        return finished

    def follow(self, messages: int) -> None:
        """Pass on what GNU parallel and the jobs print, until they have all ended."""
        began, finished, unfinished_line = time.monotonic(), -1, b""
        seen = set()
        while True:
            finished = self.show_progress(time.monotonic() - began, finished)
            if not select.select([messages], [], [], REFRESH_SECONDS)[0]:
                continue
            data = os.read(messages, 1 << 16)
            if not data:
                self.show_progress(time.monotonic() - began, finished)
                return
            text, _, unfinished_line = (unfinished_line + data).rpartition(b"\n")
            # A dead host fails every chunk that is left, in the same words.
            gist = re.sub(rb"chunk \d+|0x[0-9a-f]+", b"", text)
            if text and gist not in seen:
                seen.add(gist)
                self.reporter.write(text.decode(errors="replace"))

    def run(self) -> None:
        self.write_orders()
        with (self.work.scratch / "lifeline").open("wb") as lifeline:
            fcntl.flock(lifeline, fcntl.LOCK_EX)
            with started(self.command(), signal.SIGINT, cwd=self.work.scratch, env=self.environment(),
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as parallel:
                assert parallel.stdout
                self.follow(parallel.stdout.fileno())
                parallel.wait()
        if missing := sum(not chunk.path.exists() for chunk in self.pending):
            raise Failure(f"{missing} of {len(self.chunks)} chunks could not be encoded; the same command goes on from "
                          f"the finished ones. The job log is '{self.work.path / 'joblog'}'")
