"""The command line of penta-chunks, and what it refuses."""

import ast
import re
import shlex
import shutil
import subprocess
import sys
import unittest

from chunks import AWKWARD, EXACT, FAST, PROGRAM, ChunksTest
from programs import BUILD


class Command(ChunksTest):
    def setUp(self):
        super().setUp()
        self.make_source(count=2)

    def test_awkward_names_and_surroundings(self):
        folder = self.folder / AWKWARD
        (folder / "tmp").mkdir(parents=True)
        (self.folder / "in.mkv").rename(folder / f"{AWKWARD}.mkv")
        (self.folder / "home" / ".parallel").mkdir()
        (self.folder / "home" / ".parallel" / "config").write_text("--dry-run\n")
        self.environment |= {"PARALLEL": "--dry-run", "PARALLEL_SHELL": "/bin/false", "TMPDIR": str(folder / "tmp")}
        names = [f"{AWKWARD}/{AWKWARD}.{ending}" for ending in ("mkv", "MP4")]
        messages = self.succeeds(f"{EXACT} -- {shlex.join(names)} -c:v penta -c:a copy")
        self.assertRegex(messages, "(?s)Encoding: 0%.*Encoding: 100%, 2 of 2 chunks.*60 frames")
        self.assert_exact(names[1], names[0])
        self.assertEqual(list(self.folder.rglob("ran")), [])
        self.assertEqual(len(list(folder.iterdir())), 3)
        self.assertEqual([path.name for path in (self.folder / "home").rglob("*")], [".parallel", "config"])

    def test_refusals_leave_nothing_behind(self):
        for options, message in (
                ("-preset quick", "Unknown -preset 'quick'"), ("-x265-params crf=60", "crf 60 is out of range"),
                ("-x265-params pass=1", "pass in -x265-params cannot"), ("-x265-params vbv_maxrate=9", "buffer"),
                ("-penta-params nonsense=1", "nonsense"), ("-vf nonsense", "No such filter"),
                ("-pix_fmt nonsense", "nonsense"), ("-crff 20", "unknown option -crff"), ("-crf", "needs a value"),
                *((f"{option} 1", f"{option} cannot work in chunks")
                  for option in ("-pass", "-ss", "-t", "-r", "-frames:v", "-maxrate", "-force_key_frames")),
                ("-vf scale=32:32,fps=10", "the filter fps cannot"), ("-vf yadif=1", "change the number of frames"),
                ("-c:v mpeg4", "always encoded with penta"), ("-map 0:v", "every stream is kept"),
                ("--jobs 0", "--jobs needs a number"), ("--chunk-seconds nan", "needs a positive number"),
                ("--hosts=-oName=x", "is neither"), ("--hosts 'a b'", "is neither"), ("--ssh \"'\"", "needs a command"),
                ("--nonsense", "unknown option"), ("third.mkv", "give two names"), ("--ffmpeg ./none", "no program"),
                ("--ffmpeg true", "without Penta"), ("--work-dir .", "not from penta-chunks")):
            with self.subTest(options):
                self.assertNotIn("scene cuts", self.fails(f"in.mkv out.mkv {options}", message))
                self.assertEqual({path.name for path in self.folder.iterdir()}, {"home", "in.mkv"})

    def test_options_for_libx265_work_as_in_ffmpeg(self):
        messages = self.succeeds(f"in.mkv out.mkv {FAST} -b:v 1M -crf 20 "
                                 "-x265-params lossless=1:keyint=25:no-scenecut=1:range=full:colormatrix=bt709:sao=0")
        self.assertRegex(messages, "(?s)warning: .* change nothing in Penta: sao.*warning: -crf is ignored.* 3 chunks")
        self.assertNotIn("each chunk meets", messages)
        self.assert_exact()
        self.assert_has(self.probe("streams", "out.mkv")[0], color_range="pc", color_space="bt709")
        self.assertEqual([n for n, frame in enumerate(self.probe("frames", "out.mkv")) if frame["key_frame"]],
                         [0, 25, 50])

    def test_an_old_python_is_named(self):
        ast.parse(PROGRAM.read_text(), feature_version=(3, 4))
        pretend = "import runpy, sys; sys.version_info = (3, 9, 2); runpy.run_path(sys.argv[1], run_name='__main__')"
        result = subprocess.run([sys.executable, "-c", pretend, PROGRAM], capture_output=True, text=True)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"^error: penta-chunks needs Python 3\.10 or later, but .* is 3\.9\.2\n$")

    def test_unusable_names(self):
        (self.folder / "link.mkv").symlink_to("in.mkv")
        (self.folder / "text.mkv").write_text("text")
        self.ffmpeg("-f lavfi -i sine=d=0.1 sound.wav")
        for names, message in (("in.mkv in.mkv -y", "same file"), ("in.mkv link.mkv -y", "same file"),
                               ("in.mkv out.avi", "must end in"), ("in.mkv none/out.mkv", "cannot write in"),
                               ("none.mkv out.mkv", "No such file"), ("home out.mkv", "not a plain file"),
                               ("text.mkv out.mkv", "cannot read"), ("sound.wav out.mkv", "no video")):
            with self.subTest(names):
                self.fails(names, message)

    def test_an_output_is_replaced_only_when_asked(self):
        output = self.folder / "out.mkv"
        intruding = self.wrap_ffmpeg('[ -z "$PARALLEL_SEQ" ] || echo precious >out.mkv')
        self.assertIn("Joining", self.fails(f"in.mkv out.mkv {FAST} {intruding}", "-y overwrites"))
        self.assertNotIn("Joining", self.fails(f"in.mkv out.mkv {FAST}", "-y overwrites"))
        self.assertEqual(output.read_text(), "precious\n")
        self.assertEqual(self.succeeds(f"in.mkv out.mkv {FAST} -y --quiet"), "")
        self.assertEqual(len(self.pictures("out.mkv")), 60)

    def test_installed(self):
        prefix = self.folder / "pre fix:'"
        shutil.copytree(PROGRAM.with_name("penta_chunks"), prefix / "lib" / "penta" / "penta_chunks")
        (prefix / "bin").mkdir()
        (self.folder / "link").symlink_to(shutil.copy(PROGRAM, prefix / "bin"))
        for name in "ffmpeg", "ffprobe":
            (prefix / "bin" / f"{name}-penta").symlink_to(BUILD / name)
        subprocess.run(["./link", "in.mkv", "out.mkv", "--quiet", *EXACT.split()], cwd=self.folder,
                       env=self.environment | {"BUILD": "none"}, check=True)
        self.assert_exact()

    def test_every_option_is_known_and_explained(self):
        text = self.succeeds("--help")
        for option in set(re.findall('"(--[a-z-]+)"', PROGRAM.with_name("penta_chunks").joinpath("command_line.py")
                                     .read_text())):
            self.assertRegex(text, f"\n  (-., )?{option} ")
        encoder_options = re.findall(r"^  (-\S+)", self.ffmpeg("-h encoder=penta").decode(), re.MULTILINE)
        self.assertIn("-crf", encoder_options)
        for option in encoder_options:
            self.assertNotIn("unknown option", self.fails(f"{option} 1", "two names|cannot work"))


if __name__ == "__main__":
    unittest.main()
