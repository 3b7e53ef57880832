"""docs/usage.md and docs/x265.md: their commands run, and their reference is complete."""

import os
import re
import subprocess
import unittest

from programs import BUILD, PENTA, ROOT, TIMEOUT_SECONDS, ProgramTest, digests, pattern

PAGE = (ROOT / "docs" / "usage.md").read_text(encoding="utf-8")
PAGES = PAGE + (ROOT / "docs" / "x265.md").read_text(encoding="utf-8")
LENGTH = 25


def section(title: str) -> str:
    return PAGE.split(f"# {title}\n")[1].split("\n#")[0]


class Usage(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("trim_filter", "hls_muxer", "aac_encoder")

    def listed(self, option: str) -> list[str]:
        """The valid names, from the end of the message about a wrong one."""
        message = self.refusal(f"{pattern(1)} {PENTA} {option} -f null -")
        names: str = re.findall(r"; .* are (.*)", message)[0]
        return names.split(", ")

    def test_the_commands_run_and_their_results_play(self) -> None:
        self.ffmpeg(f"{pattern(LENGTH)} -f lavfi -i sine=duration=1 -c:v ffv1 -c:a aac input.mkv")
        self.ffmpeg("-i input.mkv -vf format=yuv420p10,setparams=color_trc=smpte2084 -c:v ffv1 -c:a copy hdr.mkv")
        environment = os.environ | {"PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}"}
        for commands in re.findall(r"^```sh\n(.*?)^```", PAGES, re.MULTILINE | re.DOTALL):
            with self.subTest(commands):
                result = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", commands], cwd=self.folder,
                                        env=environment, input=b"", capture_output=True, timeout=TIMEOUT_SECONDS)
                self.assertEqual(result.returncode, 0, result.stderr.decode(errors="replace"))

        for name in ("archive.mkv", "sized.mp4", "received.mkv", "master.m3u8", "hdr.mp4", "labelled.mp4",
                     "screen.mkv", "checked.mkv", "part0.mkv", "moved.mp4"):
            with self.subTest(name):
                self.assert_has(self.probe("streams", name)[0], codec_name="penta")
                self.assertAlmostEqual(len(self.frames(f"-i {name}")), LENGTH, delta=1)
        for name in ("hdr.mp4", "labelled.mp4", "hdr10.mp4"):
            self.assert_has(self.probe("streams", name)[0], pix_fmt="yuv420p10le", color_transfer="smpte2084")
        self.assertEqual(digests(self.frames("-i lossless.mkv")), digests(self.frames("-i input.mkv")))

    def test_a_copy_runs_long_and_the_remedies_do_not(self) -> None:
        for options, cut in (("-force_key_frames 1.6", "-f segment -segment_times 1.6 -reset_timestamps 1 part%d.mkv"),
                             ("-bf 0", "-t 1.6 part0.mkv")):
            with self.subTest(options):
                self.ffmpeg(f"{pattern(100)} {PENTA} {options} whole.mkv")
                self.ffmpeg(f"-i whole.mkv -c copy {cut}")
                self.assertEqual(digests(self.frames("-i part0.mkv")), digests(self.frames("-i whole.mkv"))[:40])
        self.ffmpeg(f"{pattern(100)} {PENTA} whole.mkv")
        self.ffmpeg("-i whole.mkv -c copy -t 1.6 long.mkv")
        self.assertIn(self.frames("-i long.mkv")[-1].pts // 40, range(40, 40 + 32 + 5))

    def test_the_help_and_the_page_explain_every_option(self) -> None:
        options = re.findall(r"^  (-\S+) +<\w+> +\S+ ?(.*)", self.ffmpeg("-h encoder=penta").decode(), re.MULTILINE)
        self.assertIn("-crf", dict(options))
        for name, explanation in options:
            with self.subTest(name):
                self.assertRegex(explanation, r"^\w+.* \w+")
                self.assertRegex(PAGES, rf"(?m)^(\| )?`{name}`")

    def test_the_page_lists_every_key_and_no_other(self) -> None:
        self.assertCountEqual(re.findall(r"^\| `(\S+)` \|", section("Expert keys"), re.MULTILINE),
                              self.listed("-penta-params unknown=1"))

    def test_the_page_gives_each_key_its_values(self) -> None:
        for key, *columns in re.findall(r"^\| `(\S+)` \| (.*?) \|(.*)", section("Expert keys"), re.MULTILINE):
            with self.subTest(key):
                values = columns[0] if columns[1] else "0, 1"
                self.assertEqual(values.split(", "), self.listed(f"-penta-params {key}=unknown"))

    def test_the_page_names_every_preset_and_tuning(self) -> None:
        for name in self.listed("-preset unknown") + self.listed("-tune unknown"):
            self.assertIn(f"`{name}`", section("Speed and aim"))


if __name__ == "__main__":
    unittest.main()
