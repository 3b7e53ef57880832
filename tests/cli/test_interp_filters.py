"""The filter generator, against the published filters and against the table in the codec."""

import math
import runpy
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GENERATOR = runpy.run_path(str(ROOT / "scripts" / "interp_filters.py"))
transform_filter = GENERATOR["transform_filter"]


class InterpFilterTest(unittest.TestCase):
    def test_codec_holds_the_generated_table(self) -> None:
        source = (ROOT / "libavcodec" / "penta" / "tools" / "interp_filter.c").read_text()
        table = source[source.index("const PentaFilterBank"):source.rindex("};") + 2]
        self.assertEqual(table, GENERATOR["format_table"]())

    def test_formula_comes_near_the_fixed_rows(self) -> None:
        cases = [
            (-3, 1 / 4, 8.7, 0, 1, (-1, 4, -10, 58, 17, -5, 1)),
            (-3, 1 / 2, 9.5, 0, 1, (-1, 4, -11, 40, 40, -11, 4, -1)),
            (-1, 1 / 8, math.inf, 0.012, 3, (-2, 58, 10, -2)),
            (-1, 1 / 4, math.inf, 0.016, 3, (-4, 54, 16, -2)),
            (-1, 3 / 8, math.inf, 0.018, 3, (-6, 46, 28, -4)),
            (-1, 1 / 2, math.inf, 0.020, 3, (-4, 36, 36, -4)),
        ]
        for low, fraction, window, sigma, tolerance, row in cases:
            with self.subTest(row=row):
                taps = transform_filter(low, low + len(row) - 1, fraction, window, sigma)
                self.assertLessEqual(max(abs(round(64 * a) - b) for a, b in zip(taps, row)), tolerance)

    def test_plain_formula_passes_through_the_samples(self) -> None:
        for sample in range(-3, 5):
            for position, tap in enumerate(transform_filter(-3, 4, sample, math.inf, 0), -3):
                self.assertAlmostEqual(tap, position == sample)
