"""What the default build can read and write through the outside libraries that set-up installs."""

import shutil
import subprocess
import unittest

from programs import BUILD, PENTA, ProgramTest, digests, pattern

SOUND = "-f lavfi -i sine=duration=0.2"


def is_default_build():
    """On Debian, where set-up has installed every library, and with no options but those that choose FFmpeg."""
    arguments = BUILD / ".penta" / "arguments"
    options = arguments.read_text().split("\0")[:-1] if arguments.exists() else []
    return shutil.which("apt-get") and all(option.startswith("--ffmpeg-") for option in options)


@unittest.skipUnless(is_default_build(), "not the default build")
class DefaultBuild(ProgramTest):
    def codecs(self, name):
        return [stream["codec_name"] for stream in self.probe("streams", name, "")]

    def test_is_under_the_lgpl(self):
        self.assertIn("Lesser General Public License as published by the Free Software Foundation; either version 2.1",
                      " ".join(self.ffmpeg("-L").decode().split()))

    @unittest.skipUnless(shutil.which("SvtAv1EncApp"), "SVT-AV1 is not installed")
    def test_reads_av1(self):
        self.ffmpeg(f"{pattern(5, size='64x64')} source.y4m")
        subprocess.run("SvtAv1EncApp --preset 12 --lp 1 -i source.y4m -b av1.ivf".split(), cwd=self.folder, check=True,
                       capture_output=True)
        self.ffmpeg(f"-i av1.ivf {PENTA} out.mkv")
        self.assertEqual(len(self.frames("-i out.mkv")), 5)

    def test_writes_opus_mp3_and_vp9(self):
        self.ffmpeg(f"{pattern(2)} {SOUND} -map 0 -map 0 -map 1 -map 1 -c:v:0 penta -c:v:1 libvpx-vp9 -c:a:0 libopus "
                    "-c:a:1 libmp3lame out.mkv")
        self.assertEqual(self.codecs("out.mkv"), ["penta", "vp9", "opus", "mp3"])

    def test_draws_text_and_subtitles_and_converts_colour(self):
        (self.folder / "words.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nWords\n")
        plain = digests(self.frames(pattern(1, size="320x240")))
        for filters in "drawtext=text=Words", "subtitles=words.srt", "zscale=matrixin=709:matrix=170m":
            with self.subTest(filters):
                self.assertNotEqual(digests(self.frames(pattern(1, f"{filters},format=yuv420p", "320x240"))), plain)

    def test_reads_dash_and_speaks_tls(self):
        self.ffmpeg(f"{pattern(5)} {PENTA} -f dash -dash_segment_type mp4 out.mpd")
        self.assertEqual(len(self.frames("-i out.mpd")), 5)
        self.assertIn(b"https", self.ffmpeg("-protocols").split())
