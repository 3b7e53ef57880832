"""Options as people write them for libx265, and the messages for those that are wrong."""

import unittest
from fractions import Fraction

from programs import PENTA, ROOT, ProgramTest, digests, pattern

CUT = pattern(60, "negate=enable='gte(n,30)',vflip=enable='gte(n,30)'", "128x96")
HDR10 = ("colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc:range=limited:chromaloc=2:hdr10=1:repeat-headers=1:"
         "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50):max-cll=1234,321")


class CommandLines(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.require("trim_filter", "negate_filter")

    def packets(self, options: str) -> bytes:
        return self.ffmpeg(f"{pattern(9)} {PENTA} {options} -f framemd5 -")

    def test_common_options_of_libx265_work(self) -> None:
        for options in (
            "-crf 22 -b:v 0 -tag:v hvc1 -movflags +faststart",
            "-preset UltraFast -tune PSNR",
            "-tune zero-latency", "-tune zerolatency,fastdecode", "-tune fast-decode", "-tune grain", "-tune animation",
            "-profile:v main -level 4.1", "-profile:v main10 -pix_fmt yuv420p10le -level:v 153",
            "-profile:v main12 -pix_fmt yuv420p12le", "-profile:v main422-10 -pix_fmt yuv422p10le",
            "-profile:v main444-8 -pix_fmt yuv444p", "-pix_fmt p010le", "-pix_fmt yuvj420p",
            "-g 48 -keyint_min 48 -sc_threshold 0 -flags +cgop+global_header",
            "-forced-idr 1 -force_key_frames expr:gte(t,n_forced*0.1)",
            "-bf 4 -refs 4 -qmin 10 -qmax 51 -threads 3 -a53cc 1",
            "-crf 23 -b:v 2M", "-crf 23 -q:v 2", "-b:v 3M -maxrate 2M -bufsize 4M", "-g 15 -keyint_min 25", "-qmax 69",
            "-preset 5", "-profile:v main-intra", "-level 5.1 -tier high", "-x265-params keyint=-1:vbv-init=0",
            "-x265-params vbv-maxrate=100:vbv-bufsize=100:vbv-init=0:qpmin=69",
        ):
            with self.subTest(options):
                self.ffmpeg(f"{pattern(5)} {PENTA} {options} a.mp4")
                self.assertEqual(len(self.frames("-i a.mp4")), 5)

    def test_a_tuning_stands_for_keys_that_can_be_overridden(self) -> None:
        base = "-preset fast -tune psnr"
        plain = self.packets(base)
        self.assertNotEqual(self.packets(f"{base} -penta-params decode-weight=heavy"), plain)
        fast = "decode-weight={1}:refine-mv={0}:optical-flow={0}:overlap={0}"
        for tune, keys in (("grain", "temporal-filter={0}"), ("fastdecode", fast)):
            with self.subTest(tune):
                tuned = self.packets(f"{base},{tune}")
                own, other = keys.format(0, "heavy"), keys.format(1, "none")
                self.assertNotEqual(tuned, plain)
                self.assertEqual(tuned, self.packets(f"{base} -penta-params {own}"))
                self.assertEqual(self.packets(f"{base},{tune} -penta-params {other}"),
                                 self.packets(f"{base} -penta-params {other}"))

    def test_sc_threshold_decides_on_keyframes_at_cuts(self) -> None:
        for threshold, expected in ((40, [0, 30]), (0, [0])):
            self.ffmpeg(f"{CUT} {PENTA} -sc_threshold {threshold} a.mkv")
            self.assertEqual([i for i, frame in enumerate(self.probe("frames", "a.mkv")) if frame["key_frame"]],
                             expected)

    def test_x265_params_write_what_the_plain_options_do(self) -> None:
        self.assertEqual(self.packets("-x265-params log-level=error:crf=20:keyint=4:bframes=1"),
                         self.packets("-crf 20 -g 4 -bf 1"))

    def test_hdr_keys_replace_the_labels_in_stream_and_container(self) -> None:
        inputs = {"unlabelled": pattern(9), "labelled": f"-i '{ROOT}/tests/vectors/metadata.mkv'"}
        for name, source in inputs.items():
            # NUT has no labels of its own, so there they can only come from the stream.
            for output in f"{name}.nut", f"{name}.mp4", f"{name}.mkv":
                with self.subTest(output):
                    self.ffmpeg(f"{source} {PENTA} -g 4 -pix_fmt yuv420p10le -x265-params '{HDR10}' {output}")
                    entries = self.probe("frames", output)
                    for entry in entries:
                        self.assert_has(entry, color_primaries="bt2020", color_transfer="smpte2084", color_range="tv",
                                        color_space="bt2020nc", chroma_location="topleft")
                    for entry in entries + ([] if output.endswith("nut") else self.probe("streams", output)):
                        side = {data["side_data_type"]: data for data in entry["side_data_list"]}
                        self.assert_has(side["Content light level metadata"], max_content=1234, max_average=321)
                        display = side["Mastering display metadata"]
                        self.assertEqual([Fraction(display[key]) for key in ("red_x", "green_y", "blue_x",
                                                                             "max_luminance", "min_luminance")],
                                         [Fraction(text) for text in ("0.68", "0.69", "0.15", "4000", "0.005")])

    def test_labels_convert_no_sample(self) -> None:
        self.ffmpeg(f"{pattern(3)} {PENTA} -x265-params lossless=1:range=full:colormatrix=bt709 a.mkv")
        self.assertEqual(digests(self.frames("-i a.mkv")), digests(self.frames(pattern(3))))

    def test_the_encoder_keeps_the_stats_for_the_pass_key(self) -> None:
        self.packets("-b:v 50k -pass 1")
        expected = self.packets("-b:v 50k -pass 2")
        self.assertNotEqual(expected, self.packets("-b:v 50k"))
        for options, name in (("-x265-params bitrate=50:pass={0}", "x265_2pass.log"),
                              ("-b:v 50k -pass {0} -x265-params pass={0}:stats=a.log", "a.log"),
                              ("-b:v 50k -flags +pass{0} -x265-stats b.log", "b.log")):
            with self.subTest(options):
                self.packets(options.format(1))
                self.assertEqual((self.folder / name).read_text(), (self.folder / "ffmpeg2pass-0.log").read_text())
                self.assertEqual(self.packets(options.format(2)), expected)
        self.packets("-b:v 50k -x265-params pass=3")
        self.packets("-b:v 50k -x265-params pass=2")

    def test_many_threads_draw_no_warning(self) -> None:
        self.assertEqual(self.log(f"-v warning {pattern(2)} {PENTA} -threads 64 a.mkv"), "")

    def test_an_error_names_its_cause(self) -> None:
        for options, message in {
            "-preset slowest": "'slowest'.*ultrafast, .*placebo",
            "-tune film": "'film'.*psnr, .*grain",
            "-crf 52": "'crf' out of range",
            "-bf 32": "-bf 32 is out of range",
            "-threads 1000": "-threads 1000 is out of range",
            "-profile:v baseline": "'baseline'.*main, high, high12",
            "-profile:v main -pix_fmt yuv444p": "-profile main conflicts with -pix_fmt yuv444p, .* -profile high\n",
            "-profile:v main10 -pix_fmt yuv420p12le": "-profile main10 conflicts .* -profile high12\n",
            "-x265-params crf=60": "-x265-params crf 60 is out of range",
            "-b:v 1M -x265-params pass=2:stats=absent.log": "Cannot read the stats file 'absent.log'",
            "-b:v 1M -x265-params pass=1:stats=no/folder": "Cannot write the stats file 'no/folder'",
            "-b:v 1M -x265-params pass=1:stats=/dev/full": "Cannot write the stats file '/dev/full'",
            "-penta-params keyint=60": "Unknown key 'keyint'.* lossless",
        }.items():
            with self.subTest(options):
                self.assertRegex(self.refusal(f"{pattern(1)} {PENTA} {options} -f null -"), message)


if __name__ == "__main__":
    unittest.main()
