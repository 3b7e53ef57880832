"""Seeking and frame rates where the timestamps are irregular, or not those that the encoder saw."""

import unittest

from programs import PENTA, ProgramTest, digests, pattern

FRAGMENTS = "-movflags frag_keyframe+empty_moov+delay_moov"
FILES = {
    "a.mp4": "",
    "a.mov": "",
    "negative.mp4": "-movflags negative_cts_offsets",
    "fragmented.mp4": FRAGMENTS,
    "indexed.mp4": f"{FRAGMENTS}+dash+global_sidx",
    "a.mkv": "",
    "a.nut": "",
    "a.ts": "",
    "a.m3u8": "-hls_time 0.3 -hls_list_size 0",
}


class Seeking(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("mpegts_muxer", "mpegts_demuxer", "hls_muxer", "hls_demuxer", "select_filter", "aac_encoder")

    def test_a_pause_before_keyframes_loses_no_frame(self) -> None:
        """Frames stop from 1 s to 3 s, and the keyframes soon after are decoded before the pause."""
        paused = pattern(100, "select='not(between(n,25,74))'")
        self.ffmpeg(f"{paused} -fps_mode vfr {PENTA} -sc_threshold 0 -force_key_frames 0.4,3.04,3.12,3.6 source.mkv")
        whole = self.frames("-i source.mkv")
        self.ffmpeg("-i source.mkv " + " ".join(f"-c copy {options} {name}" for name, options in FILES.items()))
        for name in FILES:
            for start in (920, 2000, 3000, 3080, 3120, 3640):
                with self.subTest(name=name, start=start):
                    self.assertEqual(digests(self.frames(f"-ss {start}ms -i {name}")),
                                     digests([frame for frame in whole if frame.pts >= start]))

    def test_leaving_out_the_sound_does_not_move_a_seek(self) -> None:
        self.ffmpeg(f"{pattern(50)} -f lavfi -i sine=d=2 {PENTA} -g 20 -c:a aac -output_ts_offset 3600 a.ts")
        whole = digests(self.frames("-i a.ts"))
        # The sound starts 23 ms before the first frame.
        self.assertEqual(digests(self.frames("-ss 1.41 -i a.ts")), whole[35:])

    def test_a_retimed_copy_keeps_its_frames_in_a_transcode(self) -> None:
        self.ffmpeg(f"{pattern(50)} {PENTA} a.mp4")
        for extension in ("ts", "mp4"):
            for scale in (0.5, 2):
                with self.subTest(container=extension, scale=scale):
                    self.ffmpeg(f"-itsscale {scale} -i a.mp4 -c copy b.{extension}")
                    self.ffmpeg(f"-i b.{extension} {PENTA} c.mp4")
                    self.assertEqual(len(self.frames("-i c.mp4")), 50)

    def test_a_copy_from_a_transport_stream_has_its_configuration_record(self) -> None:
        def record(name: str) -> str:
            return str(self.probe("streams", name, "-show_data")[0]["extradata"])

        self.ffmpeg(f"{pattern(25)} {PENTA} a.mkv")
        self.ffmpeg("-i a.mkv -c copy b.ts")
        self.ffmpeg("-i b.ts -c copy c.mkv -c copy c.mp4")
        self.assertEqual([record("c.mkv"), record("c.mp4")], [record("a.mkv")] * 2)


if __name__ == "__main__":
    unittest.main()
