"""Options as people write them for libx265, and the messages for those that are wrong."""

import unittest

from programs import PENTA, ProgramTest, pattern

CUT = pattern(60, "negate=enable='gte(n,30)',vflip=enable='gte(n,30)'", "128x96")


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
        ):
            with self.subTest(options):
                self.ffmpeg(f"{pattern(5)} {PENTA} {options} a.mp4")
                self.assertEqual(len(self.frames("-i a.mp4")), 5)

    def test_a_tuning_stands_for_keys_that_can_be_overridden(self) -> None:
        base = "-preset fast -tune psnr"
        plain = self.packets(base)
        for tune, keys in (("grain", "temporal-filter={0}"), ("fastdecode", "alf={0}:refine-mv={0}:optical-flow={0}")):
            with self.subTest(tune):
                tuned = self.packets(f"{base},{tune}")
                self.assertNotEqual(tuned, plain)
                self.assertEqual(tuned, self.packets(f"{base} -penta-params {keys.format(0)}"))
                self.assertEqual(self.packets(f"{base},{tune} -penta-params {keys.format(1)}"),
                                 self.packets(f"{base} -penta-params {keys.format(1)}"))

    def test_sc_threshold_decides_on_keyframes_at_cuts(self) -> None:
        for threshold, expected in ((40, [0, 30]), (0, [0])):
            self.ffmpeg(f"{CUT} {PENTA} -sc_threshold {threshold} a.mkv")
            self.assertEqual([i for i, frame in enumerate(self.probe("frames", "a.mkv")) if frame["key_frame"]],
                             expected)

    def test_many_threads_draw_no_warning(self) -> None:
        self.assertEqual(self.log(f"-v warning {pattern(2)} {PENTA} -threads 64 a.mkv"), "")

    def test_an_error_names_its_cause(self) -> None:
        for options, message in {
            "-preset slowest": "'slowest'.*ultrafast, .*placebo",
            "-tune film": "'film'.*psnr, .*grain",
            "-crf 52": "'crf' out of range",
            "-bf 32": "-bf 32 is out of range",
            "-threads 1000": "-threads 1000 is out of range",
            "-crf 20 -qp 20": "-crf conflicts with -qp",
            "-profile:v baseline": "'baseline'.*main, high, high12",
            "-profile:v main -pix_fmt yuv444p": "-profile main conflicts with -pix_fmt yuv444p, .* -profile high\n",
            "-profile:v main10 -pix_fmt yuv420p12le": "-profile main10 conflicts .* -profile high12\n",
            "-sc_threshold 0 -penta-params scenecut=1": "-sc_threshold 0 conflicts with scenecut=1",
            "-x265-params keyint=60": "-x265-params does not apply.* -g,",
            "-penta-params keyint=60": "Unknown key 'keyint'.* lossless",
        }.items():
            with self.subTest(options):
                self.assertRegex(self.refusal(f"{pattern(1)} {PENTA} {options} -f null -"), message)


if __name__ == "__main__":
    unittest.main()
