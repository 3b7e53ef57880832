"""penta-chunks keeps every frame and timestamp of awkward sources, and spends the bits of a single encode."""

import unittest
from fractions import Fraction

from chunks import EXACT, FAST, ChunksTest, scenes
from programs import digests

IRREGULAR = "settb=1/90000,setpts=N*3003+trunc(N/3)*901+trunc(N/29)*45000-mod(N\\,2)*2000"
OPEN_GOPS = "-c:v mpeg2video -q:v 2 -g 70 -bf 2 -sc_threshold 1000000000"
AS_GIVEN = "-fps_mode passthrough -enc_time_base filter"


def keyframes(packets):
    return [packet["pts"] for packet in packets if "K" in packet["flags"]]


def size(packets):
    return sum(int(packet["size"]) for packet in packets)


class Frames(ChunksTest):
    def exact_times(self, name):
        tick = Fraction(self.probe("streams", name)[0]["time_base"])
        times = sorted(packet["pts"] * tick for packet in self.probe("packets", name))
        return [time - times[0] for time in times]

    def test_variable_frame_rate_in_every_container(self):
        self.ffmpeg(f"{scenes(filters=IRREGULAR)} {AS_GIVEN} -c:v ffv1 -video_track_timescale 90000 in.mov")
        for ending in "mkv", "mp4", "mov", "nut":
            with self.subTest(ending):
                self.assertIn("4 chunks", self.succeeds(f"in.mov out.{ending} {EXACT} --work-dir work --keep"))
                self.assertEqual(digests(self.frames(f"-i out.{ending}")), digests(self.frames("-i in.mov")))
                errors = [abs(ours - theirs) for ours, theirs in
                          zip(self.exact_times(f"out.{ending}"), self.exact_times("in.mov"), strict=True)]
                self.assertLessEqual(max(errors), Fraction(1, 2000) if ending == "mkv" else 0)

    def test_open_gops_in_a_transport_stream_whose_clock_wraps(self):
        self.ffmpeg(f"{scenes(50)} {OPEN_GOPS} -output_ts_offset {2**33 // 90000 - 4} in.ts")
        logging = self.wrap_ffmpeg('[ "$PARALLEL_SEQ" != 4 ] || echo "$*" >>commands')
        self.assertIn("4 chunks", self.succeeds(f"in.ts out.mp4 {EXACT} {logging}"))
        self.assert_exact("out.mp4", "in.ts")
        self.assertIn(" -ss ", (self.folder / "commands").read_text())

    def test_an_edit_list_hides_frames(self):
        self.ffmpeg(f"{scenes(50)} {OPEN_GOPS} whole.mp4")
        self.ffmpeg("-ss 0.5 -i whole.mp4 -c copy in.mp4")
        logging = self.wrap_ffmpeg('[ "$PARALLEL_SEQ" != 4 ] || echo "$*" >>commands')
        self.assertIn("187 frames", self.succeeds(f"in.mp4 out.mkv {EXACT} {logging}"))
        self.assert_exact(source="in.mp4")
        self.assertRegex((self.folder / "commands").read_text(), r"\A.* -ss .*\n\Z")

    def test_sources_without_good_timestamps(self):
        repeating = scenes(filters="setpts='PTS-eq(mod(N,7),1)'")
        for name, options in (("in.avi", f"{scenes()} -c:v mpeg4 -bf 2"), ("in.m2v", f"{scenes()} {OPEN_GOPS}"),
                              ("in.mkv", f"{repeating} {AS_GIVEN} -c:v ffv1")):
            with self.subTest(name):
                self.log(f"{options} {name}")
                self.succeeds(f"{name} out.mp4 -y {EXACT}")
                self.log(f"-v fatal -i {name} -fps_mode passthrough -f md5 source.md5")
                self.ffmpeg("-i out.mp4 -fps_mode passthrough -f md5 output.md5")
                self.assertEqual(*((self.folder / f"{kind}.md5").read_text() for kind in ("source", "output")))

    def test_a_clock_that_jumps_back_is_refused(self):
        (self.folder / "in.ts").write_bytes(2 * self.ffmpeg(f"{scenes(count=1)} {OPEN_GOPS} -f mpegts -"))
        self.fails(f"in.ts out.mkv {FAST}", "timestamps jump back")

    def test_the_size_and_labels_change_on_the_way(self):
        (self.folder / "in.ts").write_bytes(
            self.ffmpeg(f"{scenes(45, count=2)} {OPEN_GOPS} -f mpegts -") +
            self.ffmpeg(f"{scenes(45, 'setfield=tff', '64x48', 2)} {OPEN_GOPS} -aspect 16:9 -flags +ilme+ildct "
                        "-output_ts_offset 4 -f mpegts -"))
        self.succeeds(f"in.ts out.mkv {EXACT}")
        self.log("-v fatal -i in.ts -fps_mode passthrough -c:v ffv1 scaled.mkv")
        self.assert_exact(source="scaled.mkv")

    def test_one_frame(self):
        self.make_source(frames=1, count=1)
        self.assertIn("1 frame in 1 chunk", self.succeeds("in.mkv out.mkv -penta-params lossless=1"))
        self.assert_exact()

    def test_filters(self):
        self.make_source()
        # The last counts frames, so no seek can give its pictures.
        for options in ("-vf crop=40:30 -s 32x24 -pix_fmt yuv444p10", "-vf yadif,fade=out:st=3:d=2",
                        "-vf fade=in:0:110"):
            with self.subTest(options):
                self.succeeds(f"in.mkv out.mkv -y {EXACT} {options}")
                self.ffmpeg(f"-i in.mkv {options} -c:v ffv1 filtered.mkv")
                self.assert_exact(source="filtered.mkv")

    def test_the_description_is_that_of_a_single_encode(self):
        labels = "setsar=4/3,setparams=range=tv:color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc"
        self.ffmpeg(f"{scenes(filters=f'format=yuv420p10,{labels}', count=2)} -c:v ffv1 upright.mkv")
        self.ffmpeg("-display_rotation 90 -i upright.mkv -c copy turned.mkv")
        self.ffmpeg(f"{scenes(count=2)} -c:v mjpeg full.mov")
        for name in "turned.mkv", "full.mov":
            with self.subTest(name):
                self.succeeds(f"{name} out.mp4 -y {EXACT}")
                self.ffmpeg(f"-i {name} -c:v penta -preset ultrafast -penta-params lossless=1 single.mp4")
                self.assert_exact("out.mp4", "single.mp4")
                ours, single = (self.probe("streams", name, "-show_data")[0] for name in ("out.mp4", "single.mp4"))
                self.assert_has(ours, **{key: single.get(key) for key in single
                                         if key not in ("bit_rate", "tags", "disposition", "time_base", "duration_ts")})


class Bits(ChunksTest):
    def compare(self, options, chunks):
        self.assertIn(f"in {chunks} chunks", self.succeeds(f"in.mkv out.mkv --chunk-seconds 1 {options}"))
        self.ffmpeg(f"-i in.mkv -c:v penta {options} single.mkv")
        ours, single = (self.probe("packets", name) for name in ("out.mkv", "single.mkv"))
        self.assertEqual(len(ours), len(single))
        self.assertEqual(keyframes(ours), keyframes(single))
        self.assertLessEqual(size(ours), 1.02 * size(single))

    def test_scenes(self):
        self.make_source(frames=37, size="96x64")
        self.compare("-preset veryfast -crf 30", 4)

    def test_a_long_take(self):
        self.make_source(frames=150, size="96x64", count=1)
        self.compare("-preset veryfast -crf 30 -g 60", 3)


if __name__ == "__main__":
    unittest.main()
