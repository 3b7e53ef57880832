"""Comparing two encoders at equal quality, by Bjontegaard's method with monotone cubic interpolation."""

import bisect
import math
from collections.abc import Iterable

# Of the narrower curve's range of quality. A mean over less than this says little about either encoder.
MIN_SHARED_RANGE = 0.25


def end_slope(near_width: float, far_width: float, near: float, far: float) -> float:
    """The slope of the parabola through three points at the first, limited so that the curve does not overshoot."""
    slope = near + (near - far) * near_width / (near_width + far_width)
    if slope * near <= 0:
        return 0
    return 3 * near if abs(slope) > 3 * abs(near) else slope


class Curve:
    """The logarithm of a cost, such as bytes or seconds, as a function of quality."""

    def __init__(self, points: Iterable[tuple[float, float]]) -> None:
        """Each point is a quality and a positive cost. Of those with equal quality, the cheapest counts."""
        costs = dict(sorted(points, reverse=True))
        self.x = sorted(costs)
        self.y = [math.log(costs[x]) for x in self.x]
        widths = [right - left for left, right in zip(self.x, self.x[1:])]
        secants = [(right - left) / width for left, right, width in zip(self.y, self.y[1:], widths)]

        self.slopes = secants * 2
        if len(secants) > 1:
            self.slopes = [end_slope(widths[0], widths[1], secants[0], secants[1])]
            for width, next_width, secant, next_secant in zip(widths, widths[1:], secants, secants[1:]):
                share = (width + 2 * next_width) / (3 * (width + next_width))
                self.slopes.append(1 / (share / secant + (1 - share) / next_secant) if secant * next_secant > 0 else 0)
            self.slopes.append(end_slope(widths[-1], widths[-2], secants[-1], secants[-2]))

    @property
    def span(self) -> float:
        return self.x[-1] - self.x[0]

    def at(self, quality: float) -> float:
        i = min(bisect.bisect_right(self.x, quality), len(self.x) - 1) - 1
        width, rise = self.x[i + 1] - self.x[i], self.y[i + 1] - self.y[i]
        t = (quality - self.x[i]) / width
        bend = (1 - t) * (self.slopes[i] * width - rise) - t * (self.slopes[i + 1] * width - rise)
        return self.y[i] + t * rise + t * (1 - t) * bend

    def mean(self, low: float, high: float) -> float:
        """Simpson's rule is exact on each cubic piece."""
        cuts = [low, *(x for x in self.x if low < x < high), high]
        return sum((b - a) * (self.at(a) + 4 * self.at((a + b) / 2) + self.at(b)) / 6
                   for a, b in zip(cuts, cuts[1:])) / (high - low)


def cost_ratio(curve: Curve, anchor: Curve) -> float | None:
    """The geometric mean of one cost over the other at the qualities that both reach; None if those are too few."""
    low, high = max(curve.x[0], anchor.x[0]), min(curve.x[-1], anchor.x[-1])
    if high <= low or high - low < MIN_SHARED_RANGE * min(curve.span, anchor.span):
        return None
    return math.exp(curve.mean(low, high) - anchor.mean(low, high))
