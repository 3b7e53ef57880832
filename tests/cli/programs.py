"""Driving the built ffmpeg and ffprobe from tests."""

import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / (os.environ.get("BUILD") or "build")
TIMEOUT_SECONDS = 300

PENTA = "-c:v penta -preset ultrafast"


class Frame(NamedTuple):
    """A decoded frame, with times in milliseconds."""

    pts: int
    duration: int
    size: int
    md5: str


def pattern(frames: int, filters: str = "null", size: str = "64x48") -> str:
    """The options for an input of moving pictures, 25 a second."""
    return f'-f lavfi -i "testsrc2=size={size},trim=end_frame={frames},{filters}"'


def digests(frames: list[Frame]) -> list[str]:
    return [frame.md5 for frame in frames]


class ProgramTest(unittest.TestCase):
    """Each test runs in a folder of its own. Arguments are split as a shell would split them."""

    @classmethod
    def setUpClass(cls) -> None:
        for program in ("ffmpeg", "ffprobe"):
            if not (BUILD / program).exists():
                raise FileNotFoundError(f"{BUILD / program} is missing; run make first")

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="penta-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def require(self, *components: str) -> None:
        """Skip in a build that lacks one of these, as a minimal one does."""
        configuration = (BUILD / "config_components.h").read_text()
        for component in components:
            if f"CONFIG_{component.upper()} 1" not in configuration:
                self.skipTest(f"built without {component}")

    def attempt(self, program: str, arguments: str, data: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        return subprocess.run([BUILD / program, "-hide_banner", *shlex.split(arguments)], cwd=self.folder, input=data,
                              capture_output=True, timeout=TIMEOUT_SECONDS)

    def ffmpeg(self, arguments: str, data: bytes = b"") -> bytes:
        """The output of a command that must succeed without an error message."""
        result = self.attempt("ffmpeg", f"-nostdin -y -v error {arguments}", data)
        self.assertEqual((result.returncode, result.stderr.decode(errors="replace")), (0, ""), arguments)
        return result.stdout

    def log(self, arguments: str) -> str:
        """The messages of a command that must succeed."""
        result = self.attempt("ffmpeg", f"-nostdin -y {arguments}")
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stderr.decode(errors="replace")

    def refusal(self, arguments: str) -> str:
        """The messages of a command that must fail, and not by a signal."""
        result = self.attempt("ffmpeg", f"-nostdin -y -v error {arguments}")
        self.assertGreater(result.returncode, 0, arguments)
        return result.stderr.decode(errors="replace")

    def probe(self, section: str, name: str, options: str = "-select_streams v") -> list[dict[str, Any]]:
        """ffprobe's streams, packets or frames."""
        result = self.attempt("ffprobe", f"-v error -of json -show_{section} {options} {name}")
        self.assertEqual((result.returncode, result.stderr), (0, b""), name)
        entries: list[dict[str, Any]] = json.loads(result.stdout)[section]
        return entries

    def frames(self, arguments: str, data: bytes = b"") -> list[Frame]:
        """Every frame of an input, at its own size and in its own format."""
        listing = self.ffmpeg(f"-xerror {arguments} -an -noautoscale -fps_mode passthrough -enc_time_base 1/1000 "
                              "-f framemd5 -", data).decode()
        rows = [line.split(",") for line in listing.splitlines() if not line.startswith("#")]
        self.assertTrue(rows, arguments)
        return [Frame(int(row[2]), int(row[3]), int(row[4]), row[5].strip()) for row in rows]

    def assert_has(self, entry: dict[str, Any], **expected: object) -> None:
        self.assertEqual({key: entry.get(key) for key in expected}, expected)
