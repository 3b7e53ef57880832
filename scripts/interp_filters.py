#!/usr/bin/env python3
"""Derive the interpolation filters and print the table of libavcodec/penta/tools/interp_filter.c.

A filter is the DCT of a run of samples, inverted at the fraction. For each fraction, the window width and the
smoothing are searched for the response nearest to an ideal delay, over the spectrum of a natural image. The taps are
then rounded up or down, whichever way keeps that error lowest with the sum, phase and peak gain in bounds.
"""

import argparse
import cmath
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

SCALE = 64

# Window widths, as multiples of the filter's length, and smoothings to try.
WINDOWS = [1 + step / 16 for step in range(16)] + [2, 2.5, 3, 4, math.inf]
SIGMAS = [0, 0.001, 0.002, 0.004, 0.008, 0.012, 0.016, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.16]
# Rounding reorders designs that are close, so several go on to it.
FINALISTS = 6

# Power falls with the square of the frequency above this one, in radians a sample.
SPECTRUM_KNEE = 0.1
SPECTRUM_POINTS = 64

# At this frequency, a rounded filter must delay by its fraction to within this many samples.
PHASE_FREQUENCY = math.pi / 4
PHASE_TOLERANCE = 1 / 64

# A gain above one compounds along a chain of predictions. This is the peak of the fixed half-sample luma filter.
PEAK_GAIN = 1.033


@dataclass(frozen=True)
class Bank:
    """What the filters of one set and plane aim at."""

    length: int
    fractions: int
    odd_until: float  # up to this fraction, the run is one shorter and centred on the nearest sample
    band: float  # the error counts up to this share of the Nyquist frequency
    softness: float = 0  # the gain aimed at is 1 / (1 + softness * frequency ** 2)
    fixed: Mapping[int, tuple[int, ...]] = field(default_factory=dict)  # rows that the format lays down

    @property
    def first(self) -> int:
        """The sample that a row's first tap weighs."""
        return 1 - self.length // 2


FIXED_LUMA = {4: (-1, 4, -10, 58, 17, -5, 1, 0), 8: (-1, 4, -11, 40, 40, -11, 4, -1)}
FIXED_CHROMA = {4: (-2, 58, 10, -2), 8: (-4, 54, 16, -2), 12: (-6, 46, 28, -4), 16: (-4, 36, 36, -4)}

SETS = {
    "default": (Bank(8, 16, 1 / 4, 0.7, fixed=FIXED_LUMA), Bank(4, 32, 1 / 16, 0.5, 0.01, FIXED_CHROMA)),
    "sharp": (Bank(12, 16, 1 / 4, 0.8), Bank(8, 32, 1 / 4, 0.7)),
    "smooth": (Bank(4, 16, 1 / 8, 0.7, 0.1), Bank(4, 32, 1 / 8, 0.7, 0.1)),
}


def transform_filter(low: int, high: int, fraction: float, window: float, sigma: float) -> list[float]:
    """The weights of the samples low to high."""
    size, centre = high - low + 1, (low + high) / 2

    def basis(k: int, x: float) -> float:
        return math.cos(math.pi * k * (2 * (x - centre) + size) / (2 * size))

    def weight(x: int) -> float:
        series = sum(basis(k, x) * basis(k, fraction) / (1 + sigma * k * k) for k in range(1, size))
        return math.cos(math.pi * (x - fraction) / window) * (1 + 2 * series) / size

    return [weight(x) for x in range(low, high + 1)]


class Goal:
    """The response that one row aims at. Its error is a quadratic form in the taps, which is set up once."""

    def __init__(self, bank: Bank, fraction: float) -> None:
        self.offsets = [bank.first + i - fraction for i in range(bank.length)]
        frequencies = [(i + 0.5) / SPECTRUM_POINTS * bank.band * math.pi for i in range(SPECTRUM_POINTS)]
        spectrum = [(w, 1 / (SPECTRUM_KNEE**2 + w * w), SCALE / (1 + bank.softness * w * w)) for w in frequencies]
        self.auto = [sum(power * math.cos(w * lag) for w, power, _ in spectrum) for lag in range(bank.length)]
        self.cross = [sum(power * gain * math.cos(w * x) for w, power, gain in spectrum) for x in self.offsets]

    def error(self, taps: Sequence[float]) -> float:
        """The power of the difference from the goal, less a constant."""
        energy = sum(a * b * self.auto[abs(i - j)] for i, a in enumerate(taps) for j, b in enumerate(taps))
        return energy - 2 * sum(tap * cross for tap, cross in zip(taps, self.cross))

    def response(self, taps: Sequence[float], frequency: float) -> complex:
        """The gain and phase, against those of the ideal delay."""
        return sum(tap * cmath.exp(1j * frequency * x) for tap, x in zip(taps, self.offsets)) / SCALE

    def accepts(self, taps: Sequence[float]) -> bool:
        delay = cmath.phase(self.response(taps, PHASE_FREQUENCY)) / PHASE_FREQUENCY
        gains = (abs(self.response(taps, math.pi * (i + 1) / SPECTRUM_POINTS)) for i in range(SPECTRUM_POINTS))
        return abs(delay) <= PHASE_TOLERANCE and max(gains) <= PEAK_GAIN


def designs(bank: Bank, fraction: float) -> Iterator[list[float]]:
    """The formula for every window and smoothing, scaled and padded to the bank's length."""
    size = bank.length - (fraction <= bank.odd_until)
    for window, sigma in itertools.product(WINDOWS, SIGMAS):
        taps = transform_filter(bank.first, bank.first + size - 1, fraction, window * size, sigma)
        yield [SCALE * tap / sum(taps) for tap in taps] + [0.0] * (bank.length - size)


def roundings(taps: Sequence[float]) -> Iterator[tuple[int, ...]]:
    """Every way to round each tap up or down so that they sum to SCALE."""
    choices = [{math.floor(tap), math.ceil(tap)} for tap in taps]
    return (row for row in itertools.product(*choices) if sum(row) == SCALE)


def derive_row(bank: Bank, index: int) -> tuple[int, ...]:
    fraction = index / bank.fractions
    goal = Goal(bank, fraction)
    finalists = sorted(designs(bank, fraction), key=goal.error)[:FINALISTS]
    rows = {row for taps in finalists for row in roundings(taps) if fraction != 0.5 or row == row[::-1]}
    for row in sorted(sorted(rows), key=goal.error):
        if goal.accepts(row):
            return row
    raise ValueError(f"no rounding of the {bank.length}-tap filter at {index}/{bank.fractions} is within the bounds")


def derive_bank(bank: Bank) -> list[tuple[int, ...]]:
    identity = tuple(SCALE * (bank.first + i == 0) for i in range(bank.length))
    half = [bank.fixed.get(index) or derive_row(bank, index) for index in range(1, bank.fractions // 2 + 1)]
    return [identity, *half, *(row[::-1] for row in reversed(half[:-1]))]


def format_table() -> str:
    lines = ["const PentaFilterBank ff_penta_filter_banks[PENTA_NB_INTERP_SETS][2] = {"]
    for name, banks in SETS.items():
        for plane, bank in enumerate(banks):
            lines.append(f"    [PENTA_INTERP_{name.upper()}][{plane}] = {{ PENTA_TAPS_{bank.length}, {{")
            lines += ["        {" + ",".join(f"{tap:4}" for tap in row) + " }," for row in derive_bank(bank)]
            lines.append("    } },")
    return "\n".join([*lines, "};"])


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(format_table())
