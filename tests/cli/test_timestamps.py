"""Timestamps, forced keyframes and interruption, through ffmpeg."""

import shlex
import signal
import subprocess
import threading
import unittest
from fractions import Fraction

from programs import BUILD, PENTA, TIMEOUT_SECONDS, ProgramTest, digests, pattern

LOSSLESS = f"{PENTA} -penta-params lossless=1"
AS_GIVEN = "-fps_mode passthrough -enc_time_base 1/1000"
IRREGULAR = "settb=1/1000,setpts=N*40+trunc(N/3)*70+trunc(N/11)*900"


class Timestamps(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("trim_filter", "mpegts_muxer")

    def encoded_times(self, arguments: str) -> list[tuple[int, int, int]]:
        """Each packet's dts, pts and duration as the encoder gives them, which must be in order."""
        # These statistics are taken before the muxing code can mend anything.
        self.ffmpeg(f"{arguments} -stats_enc_post times -stats_enc_post_fmt '{{dts}} {{pts}}' "
                    "-avoid_negative_ts disabled -f framecrc packets")
        pairs = [tuple(map(int, line.split())) for line in (self.folder / "times").read_text().splitlines()]
        lines = [line for line in (self.folder / "packets").read_text().splitlines() if not line.startswith("#")]
        self.assertTrue(all(dts <= pts for dts, pts in pairs), pairs)
        self.assertTrue(all(a[0] < b[0] for a, b in zip(pairs, pairs[1:])), pairs)
        return [(dts, pts, int(line.split(",")[3])) for (dts, pts), line in zip(pairs, lines, strict=True)]

    def test_every_structure_keeps_irregular_times(self) -> None:
        source = pattern(40, IRREGULAR, "16x16")
        expected = [frame.pts for frame in self.frames(source)]
        structures = [(bf, 250) for bf in range(32)] + [(bf, g) for bf in (1, 4, 31) for g in (1, 2, 3, 5, 17, 33)]
        for bf, g in structures:
            with self.subTest(bf=bf, g=g):
                times = self.encoded_times(f"{source} {AS_GIVEN} {PENTA} -bf {bf} -g {g}")
                self.assertEqual(sorted(pts for _, pts, _ in times), expected)

    def test_large_and_negative_times(self) -> None:
        for start in (-2**40, -200, 2**32 - 200, 2**40):
            with self.subTest(start):
                source = pattern(20, f"settb=1/1000,setpts=N*40+{start}")
                times = self.encoded_times(f"-copyts {source} {AS_GIVEN} {PENTA}")
                self.assertEqual(sorted(pts - start for _, pts, _ in times), list(range(0, 800, 40)))

    def test_a_transport_stream_survives_the_wrap_of_its_clock(self) -> None:
        self.ffmpeg(f"{pattern(50)} {LOSSLESS} -output_ts_offset {2**33 // 90000 - 2} a.ts")
        self.assertEqual(self.frames("-i a.ts"), self.frames(pattern(50)))

    def test_missing_and_repeated_times(self) -> None:
        for expression in ("nan", "'if(mod(N,3),PTS,nan)'", "trunc(N/2)"):
            with self.subTest(expression):
                self.assertEqual(len(self.encoded_times(f"{pattern(20, f'setpts={expression}')} {AS_GIVEN} {PENTA}")),
                                 20)

    def test_durations_follow_their_frames(self) -> None:
        self.ffmpeg(f"{pattern(30, IRREGULAR)} {AS_GIVEN} -c:v rawvideo -pix_fmt uyvy422 source.mov")
        expected = [(frame.pts, frame.duration) for frame in self.frames("-i source.mov")]
        self.assertGreater(len({duration for _, duration in expected}), 2)
        times = self.encoded_times(f"-i source.mov {AS_GIVEN} {PENTA}")
        self.assertEqual(sorted((pts, duration) for _, pts, duration in times), expected)

    def test_opaque_data_follows_its_frame(self) -> None:
        # ffmpeg keeps the input frame's number there.
        self.ffmpeg(f"{pattern(20)} {PENTA} -stats_enc_post numbers -stats_enc_post_fmt '{{pts}} {{ni}}' -f null -")
        pairs = [tuple(map(int, line.split())) for line in (self.folder / "numbers").read_text().splitlines()]
        self.assertNotEqual(pairs, sorted(pairs))
        self.assertEqual(sorted(pairs), [(n, n) for n in range(20)])

    def test_containers_keep_irregular_times(self) -> None:
        source = pattern(30, IRREGULAR)
        expected = [(frame.pts, frame.md5) for frame in self.frames(source)]
        for name in ("a.mkv", "a.mp4", "a.mov", "a.nut", "a.ts"):
            with self.subTest(name):
                self.ffmpeg(f"{source} {AS_GIVEN} {LOSSLESS} {name}")
                self.assertEqual([(frame.pts, frame.md5) for frame in self.frames(f"-i {name}")], expected)

    def test_audio_stays_in_sync(self) -> None:
        for name, audio in (("a.mkv", "flac"), ("a.mp4", "alac"), ("a.mov", "alac"), ("a.nut", "flac"),
                            ("a.ts", "s302m -strict experimental")):
            with self.subTest(name):
                self.ffmpeg(f"{pattern(40)} -f lavfi -i sine=duration=1.6:sample_rate=48000 {PENTA} -ac 2 "
                            f"-c:a {audio} {name}")
                video, sound = (Fraction(self.probe("frames", name, f"-select_streams {kind}")[0]["pts_time"])
                                for kind in "va")
                self.assertLess(abs(video - sound), Fraction(1, 1000))

    def test_keyframes_can_be_forced_in_mid_pyramid(self) -> None:
        forced = [0, 5, 6, 19, 39]
        times = ",".join(f"{40 * index}ms" for index in forced)
        self.ffmpeg(f"{pattern(40)} {PENTA} -sc_threshold 0 -forced-idr 1 -force_key_frames {times} a.mkv")
        self.assertEqual([i for i, frame in enumerate(self.probe("frames", "a.mkv")) if frame["key_frame"]], forced)

        whole = digests(self.frames("-i a.mkv"))
        self.ffmpeg("-i a.mkv -c copy -f segment -segment_time 1ms part%d.nut")
        for number, (start, end) in enumerate(zip(forced, forced[1:] + [40])):
            self.assertEqual(digests(self.frames(f"-i part{number}.nut")), whole[start:end])

    def interrupt(self, name: str, by_key: bool) -> None:
        """Encode without end, and stop once some frames are out."""
        command = f"-v error -f lavfi -i testsrc2=size=64x48,realtime=speed=8 {LOSSLESS} -progress - -stats_period 0.05"
        with subprocess.Popen([BUILD / "ffmpeg", *shlex.split(command), name], cwd=self.folder, text=True,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            watchdog = threading.Timer(TIMEOUT_SECONDS, process.kill)
            watchdog.start()
            self.addCleanup(watchdog.cancel)
            assert process.stdout
            next(line for line in process.stdout if line.startswith("frame=") and int(line[6:]) > 0)
            if not by_key:
                process.send_signal(signal.SIGINT)
            process.communicate("q" if by_key else None)
        self.assertEqual(process.returncode, 0 if by_key else 255)

    def test_an_interrupted_encode_plays(self) -> None:
        for name, by_key in (("q.mp4", True), ("q.mkv", True), ("signal.mp4", False), ("signal.ts", False)):
            with self.subTest(name):
                self.interrupt(name, by_key)
                frames = digests(self.frames(f"-i {name}"))
                self.assertEqual(frames, digests(self.frames(pattern(len(frames)))))


if __name__ == "__main__":
    unittest.main()
