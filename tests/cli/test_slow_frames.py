"""Slow video with sound, and labels that change in mid-stream, through ffmpeg."""

import unittest

from programs import PENTA, ProgramTest, pattern

MUXERS = {
    "a.ts": "",
    "a.m3u8": "-hls_playlist_type vod",
    "a.mp4": "-movflags frag_keyframe+empty_moov+delay_moov -frag_duration 1000000",
    "a.mkv": "",
}


class SlowFrames(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("mpegts_muxer", "hls_muxer", "aac_encoder", "sine_filter")

    def encode(self, rate: str, options: str, name: str) -> None:
        self.ffmpeg(f"-f lavfi -i testsrc2=64x48:{rate}:40 -f lavfi -i sine=d=40:r=8000 {PENTA} {options} -c:a aac "
                    f"{MUXERS[name]} {name}")

    def test_every_frame_comes_back_on_time(self) -> None:
        for name in MUXERS:
            for rate, step, options in (("1", 1, ""), ("1/4", 4, "-b:v 4k")):
                with self.subTest(name=name, rate=rate):
                    self.encode(rate, options, name)
                    times = [float(frame["pts_time"]) for frame in self.probe("frames", name)]
                    start = float(self.probe("streams", name, "-select_streams a")[0]["start_time"])
                    self.assertEqual([round(time - start) for time in times], list(range(0, 40, step)))

    def test_sound_is_not_written_ahead(self) -> None:
        for options in ("", "-b:v 10k -threads 8"):
            with self.subTest(options):
                self.encode("3", options, "a.mkv")
                sound = lead = 0.0
                for packet in self.probe("packets", "a.mkv", ""):
                    if packet["codec_type"] == "audio":
                        sound = float(packet["pts_time"])
                    else:
                        lead = max(lead, sound - float(packet["pts_time"]))
                self.assertLess(lead, 0.5)

    def test_the_bound_can_be_lifted(self) -> None:
        for options, depth in (("", 1), ("-max_lag 0", 5)):
            self.encode("1", options, "a.mkv")
            self.assert_has(self.probe("streams", "a.mkv")[0], has_b_frames=depth)


class ChangingLabels(ProgramTest):
    def test_a_broadcast_switches_its_colours_and_fields(self) -> None:
        self.require("mpegts_muxer", "setparams_filter", "concat_demuxer")
        for name, labels in (("1.ts", "prog:color_primaries=bt709"), ("2.ts", "tff:color_primaries=bt470bg")):
            self.ffmpeg(f"{pattern(10, f'setparams=field_mode={labels}')} {PENTA} {name}")
        (self.folder / "list").write_text("file 1.ts\nfile 2.ts\n")
        self.ffmpeg(f"-f concat -i list {PENTA} -sc_threshold 0 a.ts")
        self.assertEqual([(frame["key_frame"], frame["top_field_first"], frame["color_primaries"])
                          for frame in self.probe("frames", "a.ts")],
                         [(i % 10 == 0, i // 10, ("bt709", "bt470bg")[i // 10]) for i in range(20)])


if __name__ == "__main__":
    unittest.main()
