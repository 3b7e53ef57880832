"""The benchmarks and the schedule model: their maths, and each from end to end on tiny clips."""

import csv
import math
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / (os.environ.get("BUILD") or "build")
sys.path.insert(0, str(ROOT / "scripts" / "bench"))

from bench_curves import Curve, cost_ratio  # noqa: E402
from bench_encoders import SVT_AV1, svt_av1_unpinned  # noqa: E402
from bench_programs import Clip  # noqa: E402

POINTS = [(30.0, 100.0), (33.5, 210.0), (36.0, 480.0), (40.0, 1500.0)]


class Maths(unittest.TestCase):
    def test_a_scaled_curve_gives_its_factor_in_any_order(self) -> None:
        cheaper = Curve((quality, 0.8 * cost) for quality, cost in reversed(POINTS))
        self.assertAlmostEqual(cost_ratio(cheaper, Curve(POINTS)), 0.8)
        self.assertAlmostEqual(cost_ratio(Curve(POINTS), cheaper), 1.25)

    def test_only_the_shared_range_counts(self) -> None:
        # The logarithms differ by (q - 30) / 10, which from 34 to 40 has a mean of 0.7.
        anchor = Curve((q, math.exp(q / 5)) for q in (30, 33, 38, 40))
        steeper = Curve((q, math.exp(q / 5 + (q - 30) / 10)) for q in (34, 50))
        self.assertAlmostEqual(cost_ratio(steeper, anchor), math.exp(0.7))

    def test_a_bent_curve_is_integrated_as_cubics(self) -> None:
        # The slopes are 1/2, 4/3 and 5/2, and a piece's area is its trapezium's less a twelfth of the change in slope.
        curve = Curve([(0, 1), (1, math.exp(1)), (2, math.exp(3))])
        self.assertAlmostEqual(curve.at(0.5), 0.5 + (1 / 2 - 4 / 3) / 8)
        self.assertAlmostEqual(curve.mean(0, 2), (0.5 + 2 - 2 / 12) / 2)

    def test_a_step_does_not_make_the_curve_overshoot(self) -> None:
        curve = Curve([(30, 100), (35, 101), (35.5, 900), (40, 910)])
        values = [curve.at(30 + i / 10) for i in range(101)]
        self.assertEqual(values, sorted(values))

    def test_curves_that_hardly_meet_have_no_ratio(self) -> None:
        for points in ([(41, 1), (50, 2)], [(39.5, 1), (50, 2)], [(35, 1), (35, 2)]):
            self.assertIsNone(cost_ratio(Curve(points), Curve(POINTS)))


class Runs(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="penta $(test) ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def script(self, name: str, *arguments: object, status: int = 0, **variables: str) -> str:
        result = subprocess.run([ROOT / "scripts" / "bench" / name, *map(str, arguments)], capture_output=True,
                                text=True, env={**os.environ, **variables})
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr if status else result.stdout

    def make_clip(self, name: str, filters: str) -> None:
        subprocess.run([BUILD / "ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i", "testsrc2=size=128x96", "-vf",
                        filters, "-frames:v", "6", "-c:v", "rawvideo", "-f", "nut", f"file:{self.folder / name}"],
                       check=True)

    def test_bench_measures_every_encoder_on_awkward_files(self) -> None:
        if "CONFIG_HEVC_DECODER 1" not in (BUILD / "config_components.h").read_text():
            self.skipTest("built without the other codecs' decoders")
        self.make_clip("-odd: it's a|b", "scale=99:67,format=yuv444p")
        self.make_clip("deep", "format=yuv420p10le")
        self.make_clip("small", "scale=32:32")
        (self.folder / "notes").write_text("no video")
        output = self.folder / "results"
        self.script("bench.py", "--clips", self.folder, "--output", output, "--frames=5", "--points=2",
                    "--penta=ultrafast", "--x264=ultrafast", "--x265=none", "--svt-av1=12")

        report = re.sub(" +", " ", (output / "bench.md").read_text())
        self.assertIn("| x265 medium | +0.0% | 1.00x | +0.0% | +0.0% |", report)
        self.assertRegex(report, r"\| x264 ultrafast \| \+[1-9]")
        self.assertIn("| -odd: it's a\\|b | 98x66 | 8 | 5 |\n| deep | 128x96 | 10 | 5 |\n", report)
        with (output / "bench.csv").open() as file:
            points = list(csv.DictReader(file))
        self.assertEqual(len(points), 4 * 2 * 2)
        for fine, coarse in zip(points[::2], points[1::2]):
            self.assertGreater(int(fine["bytes"]), int(coarse["bytes"]))
            self.assertTrue(20 < float(coarse["psnr"]) < float(fine["psnr"]) < 60, (fine, coarse))
        labels = {element.text for element in ElementTree.parse(output / "bench.svg").iter()}
        self.assertLessEqual({"Penta", "x264", "x265", "SVT-AV1", "ultrafast", "medium", "12"}, labels)

    def test_bench_gives_svt_av1_no_option_that_its_version_lacks(self) -> None:
        program = self.folder / "SvtAv1EncApp"
        program.write_text('#!/bin/sh\necho "$USAGE"\n')
        program.chmod(0o755)
        self.addCleanup(svt_av1_unpinned.cache_clear)
        for usage, pins in ("  --pin   Pin the execution", True), ("  --lp   Amount of parallelism", False):
            svt_av1_unpinned.cache_clear()
            with mock.patch.dict(os.environ, PATH=str(self.folder), USAGE=usage):
                command = SVT_AV1.command(Clip("clip", program, 64, 64, 8), "8", 30, self.folder / "out")
            self.assertEqual("--pin" in command, pins)

    def test_bench_names_what_is_wrong(self) -> None:
        self.assertIn("no preset 'quick'", self.script("bench.py", "--penta=quick", status=2))
        for clips, reason in ((self.folder, "no usable video"), (self.folder / "absent", "does not exist")):
            self.assertIn(reason, self.script("bench.py", "--clips", clips, "--output", self.folder, status=1))

    def test_resources_are_reported_for_each_run(self) -> None:
        report = re.sub(" +", " ", self.script("bench_resources.py", "--size=64x48", "--frames=4"))
        for row in ("Encode 64x48 | 4 | 1", "Encode 64x48 | 40 | 2", "Encode 128x96, upscaled | 4 | 2",
                    "Decode 64x48 | 40 | 2"):
            self.assertRegex(report, re.escape(row) + r" \| \d+\.\d+ \| [1-9]\d* \|")

    def test_the_model_runs_the_scheduler_to_the_end(self) -> None:
        table = self.script("model/model.sh", "", "preset", "ultrafast", SIZE="272x144", FRAMES="40", CORES="2 64")
        self.assertEqual(re.findall(r"^\| (\d+) \|.* \d+\.\d+x \|$", table, re.MULTILINE), ["1", "2", "64"])
