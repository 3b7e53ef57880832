"""What ffprobe, ffmpeg's reports and codecview show of Penta."""

import re
import unittest

from programs import PENTA, ProgramTest, digests, pattern

CODED = f"{pattern(20)} {PENTA} -g 10 -bf 3 -sc_threshold 0"
LUMA_BYTES = 64 * 48


class Inspection(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("trim_filter", "codecview_filter")

    def test_ffprobe_names_the_profile(self) -> None:
        profiles = {"yuv420p": "Main", "yuv420p10le": "Main", "gray": "Main", "yuv422p10le": "High", "gbrp": "High",
                    "yuv420p12le": "High 12"}
        for pix_fmt, profile in profiles.items():
            with self.subTest(pix_fmt):
                self.ffmpeg(f"{pattern(1)} {PENTA} -pix_fmt {pix_fmt} a.mp4")
                self.assert_has(self.probe("streams", "a.mp4")[0], profile=profile, pix_fmt=pix_fmt,
                                codec_tag_string="PNTA")

    def test_picture_types_agree_with_the_summary(self) -> None:
        log = self.log(f"{CODED} a.mkv")
        types = "".join(frame["pict_type"] for frame in self.probe("frames", "a.mkv"))
        self.assertRegex(types, "^(I(B{0,3}P)+){2}$")
        self.assertEqual(re.findall(r"([IPB]) pictures: +(\d+)", log), [(t, str(types.count(t))) for t in "IPB"])

    def test_progress_shows_the_quantiser(self) -> None:
        progress = self.ffmpeg(f"-readrate 2 {pattern(20)} {PENTA} -qp 33 -g 1 -tune zerolatency -progress - "
                               "-stats_period 0.02 -vstats_file stats a.mkv").decode()
        quantisers = set(re.findall(r"q= *(\S+)", (self.folder / "stats").read_text()))
        self.assertEqual(len(quantisers), 1)
        self.assertAlmostEqual(float(min(quantisers)), 33, delta=6)
        self.assertIn(f"stream_0_0_q={min(quantisers)}", progress)

    def test_the_encoder_reports_the_true_psnr(self) -> None:
        planes = r"PSNR.* y.([\d.]+) u.([\d.]+) v.([\d.]+)"
        for pix_fmt in ("yuv420p", "yuv422p10le"):
            with self.subTest(pix_fmt):
                source = pattern(12, f"format={pix_fmt}")
                reported = re.findall(planes, self.log(f"{source} {PENTA} -flags +psnr a.mkv"), re.IGNORECASE)[0]
                measured = re.findall(planes, self.log(f"-i a.mkv {source} -lavfi psnr -f null -"))[0]
                for ours, theirs in zip(reported, measured):
                    self.assertAlmostEqual(float(ours), float(theirs), delta=0.01)

    def test_skipping_leaves_the_other_frames_exact(self) -> None:
        self.ffmpeg(f"{CODED} a.mkv")
        whole = [(frame.pts, frame.md5) for frame in self.frames("-i a.mkv")]
        types = [frame["pict_type"] for frame in self.probe("frames", "a.mkv")]
        kept = {mode: [(frame.pts, frame.md5) for frame in self.frames(f"-skip_frame {mode} -i a.mkv")]
                for mode in ("nokey", "nointra", "bidir", "noref")}
        for mode, shown in (("nokey", "I"), ("nointra", "I"), ("bidir", "IP")):
            self.assertEqual(kept[mode], [frame for frame, kind in zip(whole, types) if kind in shown], mode)
        self.assertLess(set(kept["noref"]), set(whole))
        self.assertGreater(len(kept["noref"]), len(kept["bidir"]))

    def test_codecview_draws_vectors_and_blocks(self) -> None:
        self.ffmpeg(f"{CODED} a.mkv")
        plain = digests(self.frames("-i a.mkv"))
        for view, on_keyframes in (("mv=pf", False), ("mv=bf+bb", False), ("block=1", True)):
            with self.subTest(view):
                self.assertEqual(digests(self.frames(f"-i a.mkv -vf codecview={view}")), plain)
                drawn = digests(self.frames(f"-export_side_data mvs+venc_params -i a.mkv -vf codecview={view}"))
                self.assertEqual(drawn[0] != plain[0], on_keyframes)
                self.assertNotEqual(drawn[1:10], plain[1:10])

    def test_codecview_draws_the_qp(self) -> None:
        self.ffmpeg(f"{pattern(1)} {PENTA} -qmin 40 -qmax 40 a.mkv")
        picture = self.ffmpeg("-export_side_data venc_params -i a.mkv -vf codecview=qp=1 -f rawvideo -")
        self.assertEqual(set(picture[LUMA_BYTES:]), {4 * 40})


if __name__ == "__main__":
    unittest.main()
