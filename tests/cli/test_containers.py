"""Penta in containers: writing, copying, piping, segmenting, seeking and joining."""

import itertools
import os
import re
import unittest
from unittest import mock

from programs import BUILD, PENTA, ProgramTest, digests, pattern

LENGTH = 50
FRAGMENTED = "-movflags frag_keyframe+empty_moov+delay_moov"
FILES = {"a.mkv": "", "a.mp4": "", "a.mov": "", "a.nut": "", "a.ts": "", "a.m2ts": "", "fragmented.mp4": FRAGMENTED}
SEGMENTED = {
    "ts.m3u8": "-hls_time 0.5 -hls_list_size 0",
    "fmp4.m3u8": "-hls_time 0.5 -hls_list_size 0 -hls_segment_type fmp4",
}
NEEDED = ("mpegts_muxer", "mpegts_demuxer", "hls_muxer", "hls_demuxer", "dash_muxer", "segment_muxer",
          "concat_demuxer", "trim_filter")


class Containers(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require(*NEEDED)
        self.encode = f"{pattern(LENGTH)} {PENTA} -g 20 -sc_threshold 0"
        self.ffmpeg(f"{self.encode} source.mkv")
        self.expected = self.frames("-i source.mkv")
        self.assertEqual([frame.pts for frame in self.expected], list(range(0, 40 * LENGTH, 40)))

    def assert_plays(self, arguments: str, data: bytes = b"") -> None:
        frames = self.frames(arguments, data)
        self.assertEqual([(frame.pts - frames[0].pts, frame.md5) for frame in frames],
                         [(frame.pts, frame.md5) for frame in self.expected])

    def test_each_holds_the_same_frames(self) -> None:
        for name, options in (FILES | SEGMENTED).items():
            with self.subTest(name):
                self.assertEqual(self.log(f"-v warning {self.encode} {options} {name}"), "")
                self.assert_plays(f"-i {name}")
                self.assert_has(self.probe("streams", name)[0], codec_name="penta", profile="Main", width=64,
                                height=48, pix_fmt="yuv420p")

    def test_copying_among_them(self) -> None:
        self.ffmpeg("-i source.mkv " + " ".join(f"-c copy {options} {name}" for name, options in FILES.items()))
        for source in FILES:
            self.ffmpeg(f"-i {source} " + " ".join(f"-c copy {options} to-{name}" for name, options in FILES.items()))
            for name in FILES:
                with self.subTest(source=source, target=name):
                    self.assert_plays(f"-i to-{name}")

    def test_a_stream_shorter_than_its_delay_can_be_copied(self) -> None:
        for length in (1, 3):
            self.ffmpeg(f"{pattern(length)} {PENTA} short.mkv")
            self.ffmpeg("-i short.mkv -c copy short.mp4")
            self.assertEqual(self.frames("-i short.mp4"), self.frames("-i short.mkv"))

    def test_cutting_without_encoding(self) -> None:
        self.ffmpeg(f"{self.encode} a.mp4")
        self.ffmpeg("-ss 1 -i a.mp4 -c copy cut.mp4")
        self.assertEqual(digests(self.frames("-i cut.mp4")), digests(self.expected[25:]))

    def test_looping(self) -> None:
        self.assertEqual(digests(self.frames("-stream_loop 2 -i source.mkv")), 3 * digests(self.expected))

    def test_pipes(self) -> None:
        data = self.ffmpeg(f"{self.encode} -f mpegts -")
        for muxer in ("nut", "matroska", f"mp4 {FRAGMENTED}", "mpegts"):
            with self.subTest(muxer):
                data = self.ffmpeg(f"-i - -c copy -f {muxer} -", data)
                self.assert_plays("-i -", data)

    def test_a_transport_stream_keeps_long_packets_whole(self) -> None:
        source = pattern(2, "format=yuv444p,noise=alls=100:allf=t", "416x240")
        self.ffmpeg(f"{source} {PENTA} -penta-params lossless=1 a.ts")
        demuxer_limit = 204800
        self.assertEqual([int(packet["size"]) > demuxer_limit for packet in self.probe("packets", "a.ts")], [True] * 2)
        self.assertEqual(digests(self.frames("-i a.ts")), digests(self.frames(source)))

    def test_a_transport_stream_may_be_joined_anywhere(self) -> None:
        data = self.ffmpeg("-i source.mkv -c copy -f mpegts -")
        packets = len(data) // 188
        self.assertEqual(digests(self.frames("-f mpegts -i -", data[packets // 5 * 188:])), digests(self.expected[20:]))

    def test_every_segment_decodes_alone(self) -> None:
        layouts = {
            "ts": ("-f hls -hls_time 0.5 -hls_segment_filename ts%d.ts ts.m3u8", "ts?.ts", None),
            "fmp4": (f"{SEGMENTED['fmp4.m3u8']} fmp4.m3u8", "fmp4?.m4s", "init.mp4"),
            "dash": ("-seg_duration 0.5 a.mpd", "chunk-stream0-*.m4s", "init-stream0.m4s"),
            "segment": ("-f segment -segment_time 0.5 part%d.mkv", "part?.mkv", None),
        }
        for layout, (options, names, header) in layouts.items():
            with self.subTest(layout):
                self.ffmpeg(f"{self.encode} {options}")
                start = (self.folder / header).read_bytes() if header else b""
                parts = [digests(self.frames("-i -", start + path.read_bytes()))
                         for path in sorted(self.folder.glob(names))]
                self.assertEqual(parts, [digests(self.expected[i:i + 20]) for i in range(0, LENGTH, 20)])

    def test_manifests_name_the_codec(self) -> None:
        inputs = "-i source.mkv -f lavfi -i sine=duration=2 -c:v copy -c:a aac -b:v 100k"
        self.ffmpeg(f"{inputs} -master_pl_name master.m3u8 a.m3u8")
        self.assertIn('CODECS="PNTA,mp4a.40.2"', (self.folder / "master.m3u8").read_text())
        self.ffmpeg(f"{inputs} a.mpd")
        self.assertIn('mimeType="video/mp4" codecs="PNTA"', (self.folder / "a.mpd").read_text())

    def test_other_containers_refuse(self) -> None:
        muxers = ("avi asf wtv flv webm ogg mpeg vob dvd mxf gxf 3gp ipod ivf rm swf hevc h264 rawvideo data image2 "
                  "image2pipe mpjpeg yuv4mpegpipe gif").split()
        for muxer in muxers:
            with self.subTest(muxer):
                self.assertRegex(self.refusal(f"-i source.mkv -c copy -map 0 -f {muxer} out"),
                                 "cannot carry Penta|supports only codec")

    def test_a_segmenter_refuses_for_its_container(self) -> None:
        for output in ("-f segment part%d.avi", "-dash_segment_type webm a.mpd"):
            with self.subTest(output):
                self.assertIn("cannot carry Penta", self.refusal(f"-i source.mkv -c copy {output}"))

    def test_the_tag_of_hevc_gives_way(self) -> None:
        for name in ("a.mp4", "a.mov", "a.mkv", "a.nut"):
            with self.subTest(name):
                self.assertIn("Ignoring the tag hvc1", self.log(f"{self.encode} -tag:v hvc1 {name}"))
                self.assert_plays(f"-i {name}")

    def test_seeking_gives_the_same_frames(self) -> None:
        # FFmpeg 7.1 cannot seek in HLS with MP4 segments, whatever the codec.
        for name, options in (FILES | {"ts.m3u8": SEGMENTED["ts.m3u8"]}).items():
            self.ffmpeg(f"{self.encode} {options} {name}")
            for index in (1, 15, 19, 20, 21, 39, 49):
                with self.subTest(name=name, frame=index):
                    self.assertEqual(digests(self.frames(f"-ss {40 * index}ms -i {name}")),
                                     digests(self.expected[index:]))

    @unittest.skipUnless((BUILD / "ffplay").exists(), "built without ffplay")
    def test_ffplay_seeks_to_the_same_frames(self) -> None:
        def checksums(log: str) -> list[str]:
            return re.findall(r" checksum:(\w+)", log)

        with mock.patch.dict(os.environ, SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy"):
            result = self.attempt("ffplay", "-autoexit -noframedrop -nostats -ss 1.7 -vf showinfo source.mkv")
        whole = checksums(self.log("-i source.mkv -vf showinfo -f null -"))
        self.assertEqual(len(whole), LENGTH)
        self.assertEqual(checksums(result.stderr.decode()), whole[40:])

    def test_joined_streams_decode_whole(self) -> None:
        settings = (("64x48", "-bf 0"), ("96x80", "-bf 15 -qp 30"), ("64x48", "-bf 3 -penta-params lossless=1"),
                    ("32x16", "-g 1"))
        for extension, flags in (("mkv", ""), ("mp4", ""), ("ts", "-mpegts_flags initial_discontinuity")):
            names = [f"{i}.{extension}" for i in range(len(settings))]
            for i, (name, (size, options)) in enumerate(zip(names, settings)):
                options += f" -output_ts_offset {i}" if extension == "ts" else ""
                self.ffmpeg(f"{pattern(18, size=size)} {PENTA} {options} {flags} {name}")
            expected = [digest for name in names for digest in digests(self.frames(f"-i {name}"))]
            (self.folder / "list").write_text("".join(f"file {name}\n" for name in names))
            self.ffmpeg(f"-f concat -i list -c copy joined.{extension}")

            inputs = [f"-i joined.{extension}"] + ["-i concat:" + "|".join(names)] * (extension == "ts")
            for source, threads in itertools.product(inputs, (1, 5)):
                with self.subTest(source=source, threads=threads):
                    self.assertEqual(digests(self.frames(f"-threads {threads} {source}")), expected)


if __name__ == "__main__":
    unittest.main()
