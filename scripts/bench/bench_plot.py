"""An SVG plot of bits against encode time."""

import itertools
import math
from dataclasses import dataclass
from html import escape

WIDTH, HEIGHT = 900, 560
LEFT, RIGHT, TOP, BOTTOM = 80, 870, 70, 495
COLOURS = {"Penta": "#d55e00", "x264": "#666666", "x265": "#0072b2", "SVT-AV1": "#009e73"}
LETTER_WIDTH, LINE_HEIGHT = 7, 13

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Mark:
    """One preset, with its time and its bits as ratios to the anchor's."""

    encoder: str
    preset: str
    time: float
    bits: float


class Axes:
    """Both are logarithmic, so that equal distances are equal ratios. They always show the anchor."""

    def __init__(self, marks: list[Mark]) -> None:
        times, bits = [1, *(mark.time for mark in marks)], [1, *(mark.bits for mark in marks)]
        self.fastest, self.slowest = min(times) / 1.6, max(times) * 1.6
        margin = max((max(bits) / min(bits)) ** 0.08, 1.03)
        self.smallest, self.largest = min(bits) / margin, max(bits) * margin

    def x(self, time: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(time / self.fastest, self.slowest / self.fastest)

    def y(self, bits: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * math.log(bits / self.smallest, self.largest / self.smallest)

    def time_ticks(self) -> list[float]:
        ticks = (digit * 10.0 ** power for power in range(-4, 5) for digit in (1, 2, 5))
        return [tick for tick in ticks if self.fastest <= tick <= self.slowest]

    def percent_ticks(self) -> list[int]:
        """Round figures outwards from zero, as close together as stays readable."""
        step = 10 if self.largest / self.smallest > 1.4 else 2
        ticks = [0]
        for percents in (range(-step, -100, -step), [*range(step, 100, step), *range(100, 5000, 50)]):
            for percent in percents:
                ratio = 1 + percent / 100
                if self.smallest <= ratio <= self.largest and \
                        all(abs(self.y(ratio) - self.y(1 + tick / 100)) > 2 * LINE_HEIGHT for tick in ticks):
                    ticks.append(percent)
        return ticks


def text(x: float, y: float, words: str, attributes: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(words)}</text>'


def grid(axes: Axes) -> list[str]:
    parts = []
    for time in axes.time_ticks():
        x = axes.x(time)
        parts += [f'<path d="M{x:.1f} {TOP}V{BOTTOM}" stroke="{"#999" if time == 1 else "#e6e6e6"}"/>',
                  text(x, BOTTOM + 18, f"{time:g}x")]
    for percent in axes.percent_ticks():
        y = axes.y(1 + percent / 100)
        parts += [f'<path d="M{LEFT} {y:.1f}H{RIGHT}" stroke="{"#e6e6e6" if percent else "#999"}"/>',
                  text(LEFT - 8, y + 4, f"{percent:+}%" if percent else "0%", 'text-anchor="end"')]
    return [*parts, f'<path d="M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z" fill="none" stroke="#999"/>']


def place_label(x: float, y: float, label: str, taken: list[Box]) -> Box:
    """The corner of a mark at which its label covers least. Curves fall to the right, so the upper right is first."""
    def covered(box: Box) -> float:
        return sum(max(min(box[2], other[2]) - max(box[0], other[0]), 0) *
                   max(min(box[3], other[3]) - max(box[1], other[1]), 0) for other in taken)

    width = LETTER_WIDTH * len(label)
    right, left, above, below = x + 5, x - 5 - width, y - 4 - LINE_HEIGHT, y + 4
    corners = [(right, above), (left, below), (right, below), (left, above)]
    return min(((a, b, a + width, b + LINE_HEIGHT) for a, b in corners if LEFT <= a <= WIDTH - width), key=covered)


def plot(marks: list[Mark], anchor: str) -> str:
    """The marks of one encoder must be adjacent."""
    axes = Axes(marks)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
             f'viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12">',
             f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', *grid(axes),
             text(LEFT, 28, "Bits against encode time: lower and further left is better", 'font-size="17"'),
             text((LEFT + RIGHT) / 2, BOTTOM + 45, f"Encode time on one thread, against {anchor}"),
             text(-(TOP + BOTTOM) / 2, 22, f"BD-rate (PSNR 6:1:1) against {anchor}",
                  'text-anchor="middle" transform="rotate(-90)"')]
    taken = [(axes.x(m.time) - 4, axes.y(m.bits) - 4, axes.x(m.time) + 4, axes.y(m.bits) + 4) for m in marks]

    for index, (encoder, group) in enumerate(itertools.groupby(marks, lambda mark: mark.encoder)):
        fill = f'fill="{COLOURS[encoder]}"'
        points = sorted((axes.x(mark.time), axes.y(mark.bits), mark.preset) for mark in group)
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y, _ in points)
        parts += [f'<circle cx="{LEFT + 5 + 90 * index}" cy="{TOP - 17}" r="5" {fill}/>',
                  text(LEFT + 15 + 90 * index, TOP - 13, encoder, fill),
                  f'<polyline points="{line}" fill="none" stroke="{COLOURS[encoder]}" stroke-width="2"/>']
        for x, y, preset in points:
            taken.append(place_label(x, y, preset, taken))
            parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" {fill}/>',
                      text((taken[-1][0] + taken[-1][2]) / 2, taken[-1][3] - 3, preset, f'text-anchor="middle" {fill}')]
    return "\n".join([*parts, "</svg>", ""])
