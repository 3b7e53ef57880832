"""Alpha through ffmpeg: containers, seeking and bitrates."""

import unittest

from programs import PENTA, ProgramTest, digests, pattern

# A disc with a soft edge that crosses the picture.
DISC = "format=yuva420p,geq=lum='p(X,Y)':a='clip(60*(16-hypot(X-10-0.7*N,Y-24)),0,255)'"


class Alpha(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("trim_filter", "geq_filter", "alphaextract_filter", "mpegts_muxer")
        self.ffmpeg(f"{pattern(60, DISC)} -c:v ffv1 source.nut")

    def alpha(self, name: str) -> bytes:
        return self.ffmpeg(f"-i {name} -vf alphaextract -f rawvideo -")

    def test_every_container_keeps_it(self) -> None:
        self.ffmpeg(f"-i source.nut {PENTA} -g 25 -sc_threshold 0 first.mkv")
        pairs = set(zip(self.alpha("source.nut"), self.alpha("first.mkv"), strict=True))
        self.assertEqual({pair for pair in pairs if pair[0] in (0, 255)}, {(0, 0), (255, 255)})

        expected = digests(self.frames("-i first.mkv"))
        for name in ("a.mkv", "a.mp4", "a.mov", "a.nut", "a.ts", "a.m3u8"):
            with self.subTest(name):
                self.ffmpeg(f"-i first.mkv -c copy {name}")
                self.assert_has(self.probe("streams", name)[0], pix_fmt="yuva420p", profile="Main")
                self.assertEqual(digests(self.frames(f"-i {name}")), expected)
        for name in ("a.mkv", "a.mp4"):
            self.assertEqual(digests(self.frames(f"-ss 1.2 -i {name}")), expected[30:])

    def test_two_passes_count_its_bits(self) -> None:
        encode = f"-i source.nut {PENTA} -b:v 80k"
        self.ffmpeg(f"{encode} -pass 1 -f null -")
        self.assertRegex(self.log(f"{encode} -pass 2 -flags +psnr a.nut"), r"PSNR: Y \S+ U \S+ V \S+ A \d")
        bits = sum(8 * int(packet["size"]) for packet in self.probe("packets", "a.nut"))
        self.assertAlmostEqual(bits / 2.4 / 80000, 1, delta=0.03)


if __name__ == "__main__":
    unittest.main()
