"""The system's mpv and ffmpeg under penta-run. They need a system whose FFmpeg is of Penta's series."""

import shutil
import subprocess
import tempfile
import unittest
from array import array
from pathlib import Path

from programs import BUILD, TIMEOUT_SECONDS
from streams import PLAYERS, VECTORS, frozen_pictures

PENTA_RUN = BUILD / "penta-run"


@unittest.skipUnless((PLAYERS / "run").exists() and shutil.which("mpv") and shutil.which("ffmpeg"),
                     "needs mpv and ffmpeg of Penta's series; make test-mpv provides them")
class Mpv(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="penta-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def attempt(self, *command):
        return subprocess.run(command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, timeout=TIMEOUT_SECONDS)

    def penta_run(self, *command):
        result = self.attempt(PENTA_RUN, *command)
        self.assertEqual(result.returncode, 0, result.stdout)
        return result.stdout

    def digests(self, path, *options):
        self.penta_run("mpv", "--no-config", "--no-audio", "--ovc=rawvideo", "--of=framemd5", "--o=sums", *options,
                       path)
        return [line.split()[-1] for line in (self.folder / "sums").read_text().splitlines() if line[0] != "#"]

    def test_frozen_streams_in_every_container(self):
        for name in "long.mkv", "yuv420p10le.mkv", *(f"container.{kind}" for kind in ("mp4", "mov", "nut", "ts")):
            with self.subTest(name):
                self.assertEqual(self.digests(VECTORS / name), [picture.md5 for picture in frozen_pictures(name)])

    def test_seeking(self):
        expected = [picture.md5 for picture in frozen_pictures("long.mkv") if picture.milliseconds >= 6000]
        self.assertEqual(self.digests(VECTORS / "long.mkv", "--start=6"), expected)

    def test_a_film_plays_with_sound(self):
        for codec in "aac", "libopus":
            with self.subTest(codec):
                self.penta_run("ffmpeg", *"-y -f lavfi -i testsrc2=size=320x180:duration=2 -f lavfi -i "
                               f"sine=440:duration=2 -c:v penta -preset ultrafast -c:a {codec} film.mkv".split())
                log = self.penta_run("mpv", "--no-config", "--vo=null", "--ao=pcm", "--ao-pcm-file=heard.pcm",
                                     "--audio-format=s16", "--ao-pcm-waveheader=no", "film.mkv")
                self.assertIn("VO: [null] 320x180 yuv420p", log)
                self.assertIn("End of file", log)
                samples = array("h", (self.folder / "heard.pcm").read_bytes())
                cycles = sum(before < 0 <= after for before, after in zip(samples, samples[1:]))
                self.assertAlmostEqual(cycles, 2 * 440, delta=40)

    def test_other_codecs_still_play(self):
        made = self.attempt("ffmpeg", *"-f lavfi -i testsrc2=size=64x48:duration=0.4 -c:v libx264 other.mkv".split())
        self.assertEqual(made.returncode, 0, made.stdout)
        self.assertEqual(len(self.digests("other.mkv")), 10)

    def test_mpv_alone_is_unchanged(self):
        result = self.attempt("mpv", "--no-config", "--vo=null", VECTORS / "container.mp4")
        self.assertNotEqual(result.returncode, 0, result.stdout)
