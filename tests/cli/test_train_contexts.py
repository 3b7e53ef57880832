"""The trainer of the contexts' initial states, on a generated stream."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / (os.environ.get("BUILD") or "build")


class TrainContexts(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="penta $(test) ")
        self.addCleanup(folder.cleanup)
        self.table = Path(folder.name) / "table.c"
        self.streams = Path(folder.name) / "streams"
        self.streams.mkdir()

    def encode(self, name: str, *options: str) -> None:
        subprocess.run([ROOT / "scripts" / "build" / "build.sh", "ffmpeg"], check=True)
        subprocess.run([BUILD / "ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i", "testsrc2=size=176x144",
                        "-frames:v", "30", *options, self.streams / name], check=True)

    def train(self) -> subprocess.CompletedProcess[str]:
        return subprocess.run([ROOT / "scripts" / "train" / "contexts.sh", self.streams, self.table],
                              capture_output=True, text=True)

    def test_lowers_the_bits(self) -> None:
        self.encode("a: b.mkv", "-c:v", "penta", "-preset", "veryfast", "-g", "20")
        result = self.train()
        self.assertEqual(result.returncode, 0, result.stderr)
        before, after = map(int, re.findall(r"^total +(\d+) +(\d+)", result.stderr, re.MULTILINE)[0])
        self.assertLess(after, 0.99 * before)

        self.assertIn("[PENTA_CTX_SPLIT] = {", self.table.read_text())
        subprocess.run(["gcc", "-fsyntax-only", "-Werror", "-Woverride-init", "-Wmissing-braces", "-I", BUILD,
                        "-I", BUILD / "src", self.table], check=True)

    def test_another_codec_leaves_the_table_alone(self) -> None:
        self.encode("raw.nut", "-c:v", "rawvideo")
        self.table.write_text("kept")
        result = self.train()
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("holds no Penta picture", result.stderr)
        self.assertIn("raw.nut", result.stderr)
        self.assertEqual(self.table.read_text(), "kept")
