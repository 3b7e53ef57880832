"""Driving penta-chunks from tests."""

import contextlib
import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

from programs import BUILD, ROOT, TIMEOUT_SECONDS, ProgramTest

PROGRAM = ROOT / "chunks" / "penta-chunks"
FAST = "-preset ultrafast --chunk-seconds 1"
EXACT = f"{FAST} -penta-params lossless=1"
# Whatever a shell, GNU parallel, ssh or FFmpeg might take for more than text.
AWKWARD = "-a b'c\"d $(touch ran) `touch ran` $HOME\n{} {= `touch ran` =} {#} x:y,%d \\ ï;"


def scenes(frames=30, filters="null", size="48x32", count=4):
    """The options for an input of scenes of so many frames each, 25 a second, in which no two frames are alike."""
    parts = [f"color=gray:size=16x12,format=yuv420p,noise=alls=100:all_seed={1000 * n + 1},trim=end_frame={frames},"
             f"scale={size},setsar=1,rotate=t/{n + 4},noise=alls=3:allf=t[s{n}];" for n in range(count)]
    joined = "".join(f"[s{n}]" for n in range(count))
    return f'-f lavfi -i "{"".join(parts)}{joined}concat={count},settb=1/25,fps=25,{filters}"'


def write_script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


def process_table():
    """The parent of each process that has not ended."""
    table = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, parent = path.read_text(errors="replace").rpartition(")")[2].split()[:2]
            if state != "Z":
                table[int(path.parent.name)] = int(parent)
    return table


def family(pid):
    """A process and all that descend from it."""
    table, found = process_table(), [pid]
    for member in found:
        found += [child for child, parent in table.items() if parent == member]
    return found


def kill_family(process):
    if process.poll() is None:
        for pid in family(process.pid):
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
    process.wait()


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("what the test waits for did not happen")
        time.sleep(0.05)


class ChunksTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.require("sidedata_filter", "ffv1_encoder")
        (self.folder / "home").mkdir()
        self.environment = os.environ | {"BUILD": str(BUILD), "HOME": str(self.folder / "home")}

    def make_source(self, name="in.mkv", **options):
        self.ffmpeg(f"{scenes(**options)} -c:v ffv1 {shlex.quote(f'file:{name}')}")

    def wrap_ffmpeg(self, body):
        """The option for an ffmpeg that runs these lines first. Only a chunk's has PARALLEL_SEQ."""
        real = shlex.quote(str(BUILD / "ffmpeg"))
        write_script(self.folder / "wrapper", f'real() {{ {real} "$@"; }}\n{body}\nexec {real} "$@"')
        return "--ffmpeg ./wrapper"

    def start(self, arguments):
        process = subprocess.Popen([PROGRAM, *shlex.split(arguments)], cwd=self.folder, env=self.environment,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                   text=True, errors="replace", start_new_session=True)
        self.addCleanup(process.stdout.close)
        self.addCleanup(kill_family, process)
        return process

    def finish(self, process, status):
        messages = process.communicate(timeout=TIMEOUT_SECONDS)[0]
        self.assertEqual(process.returncode, status, messages)
        self.assertNotIn("Traceback", messages)
        return messages

    def succeeds(self, arguments):
        return self.finish(self.start(arguments), 0)

    def fails(self, arguments, message):
        messages = self.finish(self.start(arguments), 1)
        self.assertRegex(messages, message)
        return messages

    def pictures(self, name):
        """The time from the first frame, in milliseconds, and the checksum of each frame."""
        frames = self.frames(f"-copyts -i {shlex.quote(f'file:{name}')} -map 0:V:0")
        return [(frame.pts - frames[0].pts, frame.md5) for frame in frames]

    def assert_exact(self, output="out.mkv", source="in.mkv"):
        self.assertEqual(self.pictures(output), self.pictures(source))

    def chunk_files(self, folder="out.mkv.chunks"):
        return sorted((self.folder / folder).glob("chunk-*.mkv"))

    def job_log(self, folder="out.mkv.chunks"):
        """The host and exit status of each job."""
        rows = [line.split("\t") for line in (self.folder / folder / "joblog").read_text().splitlines()]
        return [(row[1], int(row[6])) for row in rows if row[0].isdigit()]
