"""Side data and colour labels on their way through ffmpeg and the containers."""

import itertools
import shlex
import unittest
from typing import Any

from programs import PENTA, ROOT, ProgramTest, pattern

# HLG with Dolby Vision, and every other extension that a phone or a broadcast may bring.
SOURCE = shlex.quote(str(ROOT / "tests/vectors/side-data.mkv"))
CONTAINERS = ("mkv", "mp4", "mov", "ts", "nut")
RECORD = "DOVI configuration record"
PQ = "setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc"
LABELS = ("color_primaries", "color_transfer", "color_space", "side_data_list")


class Metadata(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("mpegts_muxer", "mpegts_demuxer", "concat_demuxer", "setparams_filter", "extract_extradata_bsf")

    def side_data(self, name: str) -> list[list[dict[str, Any]]]:
        return [sorted(frame.get("side_data_list", []), key=str) for frame in self.probe("frames", name)]

    def record(self, name: str) -> dict[str, Any]:
        entries = self.probe("streams", name)[0].get("side_data_list", [])
        return next((entry for entry in entries if entry["side_data_type"] == RECORD), {})

    def test_a_transcode_keeps_all_without_a_word(self) -> None:
        expected = self.side_data(SOURCE)
        self.assertIn("Dolby Vision Metadata", str(expected[-1]))
        for extension in CONTAINERS:
            with self.subTest(extension):
                log = self.log(f"-v warning -i {SOURCE} {PENTA} -udu_sei 1 a.{extension}")
                # MOV's own box cannot hold the first frame's stereo packing.
                self.assertEqual([line for line in log.splitlines() if "eyes not written" not in line], [])
                self.assertEqual(self.side_data(f"a.{extension}"), expected)

    def test_the_dolby_vision_record_survives_copying(self) -> None:
        self.ffmpeg(f"-i {SOURCE} {PENTA} a.mkv")
        for source, target in itertools.pairwise(("a.mkv", "b.ts", "c.mp4", "d.mov", "e.mkv")):
            self.ffmpeg(f"-i {source} -c copy {target}")
            self.assert_has(self.record(target), dv_profile=8, dv_level=1, dv_bl_signal_compatibility_id=4,
                            rpu_present_flag=1, el_present_flag=0, bl_present_flag=1)

    def test_the_record_follows_the_labels(self) -> None:
        self.ffmpeg(f"-i {SOURCE} -vf {PQ} {PENTA} a.mkv")
        self.assert_has(self.record("a.mkv"), dv_profile=8, dv_bl_signal_compatibility_id=1)

    def test_no_record_promises_what_was_dropped(self) -> None:
        sdr = "-vf setparams=color_primaries=bt709:color_trc=bt709:colorspace=bt709"
        for options, nb_warnings in (("-dolbyvision 0", 0), ("-pix_fmt yuv420p", 1), (sdr, 1)):
            with self.subTest(options):
                log = self.log(f"-v warning -i {SOURCE} {PENTA} -udu_sei 0 {options} a.mkv")
                # FFmpeg 9.0's filters may remove it themselves.
                self.assertLessEqual(log.count("Dolby Vision"), nb_warnings)
                self.assertEqual(self.record("a.mkv"), {})
                self.assertNotIn("Dolby", str(self.side_data("a.mkv")))

    def test_a_dvd_keeps_its_timecode_without_a_word(self) -> None:
        self.require("mpeg2video_encoder", "mpeg2video_decoder")
        self.ffmpeg(f"{pattern(3)} -c:v mpeg2video -gop_timecode 01:02:03:04 source.ts")
        self.assertEqual(self.log(f"-v warning -i source.ts {PENTA} a.mkv"), "")
        self.assertEqual(self.side_data("a.mkv")[0], [{"side_data_type": "GOP timecode", "timecode": "01:02:03:04"}])

    def test_a_container_without_rotation_says_so(self) -> None:
        self.ffmpeg(f"{pattern(2)} {PENTA} a.mp4")
        for extension, nb_warnings in (("mp4", 0), ("mkv", 0), ("ts", 1), ("nut", 1)):
            with self.subTest(extension):
                log = self.log(f"-v warning -display_rotation 90 -i a.mp4 -c copy b.{extension}")
                self.assertEqual((log.count("\n"), log.count("Display Matrix")), (nb_warnings, nb_warnings))

    def labels(self, name: str, options: str = "") -> list[dict[str, Any]]:
        return [{key: frame.get(key) for key in LABELS}
                for frame in self.probe("frames", name, f"-select_streams v {options}")]

    def test_each_part_of_a_joined_stream_has_its_own_labels(self) -> None:
        self.ffmpeg(f"-i {shlex.quote(str(ROOT / 'tests/vectors/metadata.mkv'))} -vf setpts=N/25/TB -r 25 {PENTA} "
                    "-a53cc 0 hdr.mkv")
        self.ffmpeg(f"{pattern(10)} {PENTA} plain.mkv")
        parts = {name: self.labels(f"{name}.mkv") for name in ("hdr", "plain")}
        self.assertIn("Mastering display", str(parts["hdr"][-1]))
        self.assertEqual(parts["plain"][-1], dict.fromkeys(LABELS))

        for order in (("plain", "hdr", "plain"), ("hdr", "plain", "hdr")):
            (self.folder / "list").write_text("".join(f"file {name}.mkv\nduration 1\n" for name in order))
            for extension in ("mkv", "mp4", "ts"):
                self.ffmpeg(f"-f concat -i list -c copy joined.{extension}")
                for threads in (1, 4):
                    with self.subTest(order=order, container=extension, threads=threads):
                        self.assertEqual(self.labels(f"joined.{extension}", f"-threads {threads}"),
                                         [frame for name in order for frame in parts[name]])
                with self.subTest(order=order, container=extension, start="in the second part"):
                    self.assertEqual(self.labels(f"joined.{extension}", "-read_intervals +1.2%+#1"),
                                     parts[order[1]][:1])

    def test_labels_that_only_the_container_has_apply_throughout(self) -> None:
        self.ffmpeg(f"{pattern(6)} {PENTA} -g 2 plain.mkv")
        self.ffmpeg("-i plain.mkv -c copy -color_trc bt709 labelled.mkv")
        self.assertEqual([frame["color_transfer"] for frame in self.labels("labelled.mkv")], ["bt709"] * 6)


if __name__ == "__main__":
    unittest.main()
