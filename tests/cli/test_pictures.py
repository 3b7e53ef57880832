"""Pixel formats, levels and what describes a picture, through ffmpeg."""

import re
import unittest

from programs import PENTA, ProgramTest, digests, pattern

FORMATS = [layout + depth for layout in ("yuv420p", "yuv422p", "yuv444p", "gray", "gbrp")
           for depth in ("", "10le", "12le")]
PSNR_FLOOR = 42


def in_format(pix_fmt: str) -> str:
    """Odd in size, and scaled after the conversion, so that every bit of a deep sample is in use."""
    return pattern(5, f"format={pix_fmt},scale=75:53,format={pix_fmt}")


class Pictures(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("trim_filter", "mpegts_muxer")

    def psnr(self, name: str, source: str) -> float:
        return float(re.findall(r"PSNR .* average:(\S+)", self.log(f"-i {name} {source} -lavfi psnr -f null -"))[0])

    def test_every_format_comes_back_close(self) -> None:
        for pix_fmt in FORMATS:
            with self.subTest(pix_fmt):
                self.ffmpeg(f"{in_format(pix_fmt)} {PENTA} -qp 16 a.mkv")
                self.assert_has(self.probe("streams", "a.mkv")[0], pix_fmt=pix_fmt, width=75, height=53)
                self.assertGreater(self.psnr("a.mkv", in_format(pix_fmt)), PSNR_FLOOR)

    def test_vector_code_changes_nothing_in_any_format(self) -> None:
        for pix_fmt in FORMATS:
            with self.subTest(pix_fmt):
                self.ffmpeg(f"{in_format(pix_fmt)} -c:v rawvideo source.nut")
                encode = f"-i source.nut {PENTA} -bitexact -f nut -"
                data = self.ffmpeg(encode)
                self.assertEqual(self.ffmpeg(f"-cpuflags 0 {encode}"), data)
                self.assertEqual(self.frames("-cpuflags 0 -i -", data), self.frames("-i -", data))

    def test_vector_code_changes_nothing_in_the_largest_blocks(self) -> None:
        encode = f"{pattern(10, size='256x144')} {PENTA} -f md5 -"
        self.assertEqual(self.ffmpeg(f"-cpuflags 0 {encode}"), self.ffmpeg(encode))

    def test_lossless_is_exact_in_every_format(self) -> None:
        for pix_fmt in FORMATS:
            with self.subTest(pix_fmt):
                self.ffmpeg(f"{in_format(pix_fmt)} {PENTA} -penta-params lossless=1 a.mkv")
                self.assertEqual(digests(self.frames("-i a.mkv")), digests(self.frames(in_format(pix_fmt))))

    def test_other_formats_are_converted_to_the_nearest(self) -> None:
        nearest = {"nv12": "yuv420p", "p010le": "yuv420p10le", "uyvy422": "yuv422p", "rgb24": "gbrp", "bgra": "gbrap",
                   "yuva420p9le": "yuva420p10le", "yuva444p16le": "yuva444p12le", "bgr0": "gbrp",
                   "yuv444p16le": "yuv444p12le", "gray16le": "gray12le", "rgb48le": "gbrp12le"}
        for given, coded in nearest.items():
            with self.subTest(given):
                self.ffmpeg(f"{pattern(1, f'format={given}')} {PENTA} a.mkv")
                self.assert_has(self.probe("streams", "a.mkv")[0], pix_fmt=coded)

    def test_full_range_keeps_its_levels(self) -> None:
        for filters in ("format=yuvj420p", "format=yuvj422p", "format=yuvj444p", "scale=out_range=pc,format=yuv420p",
                        "format=gray"):
            with self.subTest(filters):
                source = pattern(12, f"geq=lum=16+219*trunc(X/32):cb=128:cr=128,format=yuv420p,{filters}")
                self.ffmpeg(f"{source} {PENTA} -qp 4 a.ts")
                self.assert_has(self.probe("frames", "a.ts")[0], color_range="pc")
                row = self.ffmpeg("-i a.ts -f rawvideo -")[:64]
                self.assertLessEqual(row[8], 1)
                self.assertGreaterEqual(row[56], 254)

    # MPEG-TS describes nothing, so all that comes out of it was in the bitstream.
    def test_the_description_travels_in_the_bitstream(self) -> None:
        filters = ("format=yuv420p10le,scale=out_chroma_loc=topleft,fps=24000/1001,setsar=4/3,setparams=range=tv:"
                   "color_primaries=bt2020:color_trc=arib-std-b67:colorspace=bt2020nc")
        self.ffmpeg(f"{pattern(12, filters)} {PENTA} a.ts")
        expected = dict(color_range="tv", color_primaries="bt2020", color_transfer="arib-std-b67",
                        color_space="bt2020nc", chroma_location="topleft", sample_aspect_ratio="4:3")
        self.assert_has(self.probe("streams", "a.ts")[0], r_frame_rate="24000/1001", field_order="progressive",
                        **expected)
        for frame in self.probe("frames", "a.ts"):
            self.assert_has(frame, **expected)

    def test_output_options_travel_too(self) -> None:
        self.ffmpeg(f"{pattern(12)} {PENTA} -colorspace bt709 -color_range pc -aspect 16:9 a.ts")
        self.assert_has(self.probe("streams", "a.ts")[0], color_space="bt709", color_range="pc",
                        display_aspect_ratio="16:9")

    def test_field_order_travels(self) -> None:
        for order, top_first in (("tff", 1), ("bff", 0)):
            for name in ("a.ts", "a.mkv", "a.mov"):
                with self.subTest(order=order, name=name):
                    self.ffmpeg(f"{pattern(12, f'setfield={order}')} {PENTA} {name}")
                    self.assert_has(self.probe("frames", name)[1], interlaced_frame=1, top_field_first=top_first)

    def captions(self, name: str) -> bytes:
        """The A/53 data of every frame, in display order."""
        return self.ffmpeg(f'-f lavfi -i "movie={name}[out0+subcc]" -map 0:s -c copy -f data -')

    def test_captions_travel_unless_declined(self) -> None:
        self.require("mpeg2video_encoder", "mpeg2video_decoder", "movie_filter")
        first_slice = b"\0\0\1\1"
        head, *pictures = self.ffmpeg(f"{pattern(12)} -f mpeg2video -").split(first_slice)
        triplets = [bytes([0xFC, 0x41 + i, 0x80]) for i in range(len(pictures))]
        (self.folder / "source.m2v").write_bytes(head + b"".join(
            b"\0\0\1\xb2GA94\3\x41\xff" + triplet + b"\xff" + first_slice + picture
            for triplet, picture in zip(triplets, pictures)))

        self.ffmpeg(f"-i source.m2v {PENTA} a.ts {PENTA} -a53cc 0 without.ts")
        self.assertEqual(self.captions("a.ts"), b"".join(triplets))
        self.assertEqual(self.captions("without.ts"), b"")


if __name__ == "__main__":
    unittest.main()
