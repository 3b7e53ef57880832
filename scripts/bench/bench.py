#!/usr/bin/env python3
"""Run Penta beside x264, x265 and SVT-AV1, and write a table and a plot of bits against encode time."""

import argparse
import csv
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from bench_curves import Curve, cost_ratio
from bench_encoders import ENCODERS, X265, Encoder, Point, measure
from bench_plot import Mark, plot
from bench_programs import (BUILD, Clip, Failure, at_least, describe_machine, extract, file_input, markdown_table,
                            run_main, say)

ANCHOR_PRESET = "medium"
ANCHOR = f"{X265.name} {ANCHOR_PRESET}"

# x265 and SVT-AV1 take nothing smaller.
MIN_SIDE = 64

GENERATED = {
    "test pattern": "testsrc2=size=416x240,format=yuv420p",
    "fractal zoom": "mandelbrot=size=832x480:start_scale=0.02:end_scale=0.002,scale=416:240,format=yuv420p",
}


@dataclass
class Entrant:
    """One preset of one encoder, with its points on each clip."""

    encoder: Encoder
    preset: str
    points: list[list[Point]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.encoder.name} {self.preset}"

    def ratios(self, anchor: "Entrant", cost: Callable[[Point], float]) -> list[float | None]:
        def curve(points: list[Point]) -> Curve:
            return Curve((point.psnr, cost(point)) for point in points)
        return [cost_ratio(curve(ours), curve(theirs)) for ours, theirs in zip(self.points, anchor.points)]


def parse_arguments() -> tuple[argparse.Namespace, list[Entrant]]:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"{ANCHOR}, the anchor, always runs.")
    parser.add_argument("--clips", type=Path, metavar="PATH", help="a folder of videos, or one (default: generated)")
    parser.add_argument("--frames", type=at_least(1), default=65, metavar="N",
                        help="use this many from the start of each clip (default: %(default)s)")
    parser.add_argument("--points", type=at_least(2), default=4, metavar="N",
                        help="qualities on each curve (default: %(default)s)")
    for encoder in ENCODERS:
        parser.add_argument(f"--{encoder.option}", dest=encoder.name, default=encoder.default_presets,
                            metavar="PRESETS", help="with commas between, or none (default: %(default)s)")
    parser.add_argument("--output", type=Path, default=BUILD / "bench", metavar="FOLDER",
                        help="for bench.md, bench.svg and bench.csv (default: bench in the build folder)")
    arguments = parser.parse_args()

    entrants = []
    for encoder in ENCODERS:
        presets = set(getattr(arguments, encoder.name).split(",")) - {"none"}
        for unknown in presets - set(encoder.presets):
            parser.error(f"{encoder.name} has no preset '{unknown}'; choose from {', '.join(encoder.presets)}")
        if encoder is X265:
            presets.add(ANCHOR_PRESET)
        entrants += [Entrant(encoder, preset) for preset in encoder.presets if preset in presets]
    return arguments, entrants


def find_sources(path: Path | None, scratch: Path) -> dict[str, list[str]]:
    """FFmpeg's input options, by name, for everything that can be measured."""
    if path is None:
        return {name: ["-f", "lavfi", "-i", graph] for name, graph in GENERATED.items()}
    if not path.exists():
        raise Failure(f"'{path}' does not exist")

    sources = {}
    for file in sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]:
        name = file.name.encode(errors="replace").decode()
        try:
            clip = extract(name, file_input(file), scratch, 1)
        except Failure:
            say(f"Skipping {name}: FFmpeg reads no video from it")
            continue
        if min(clip.width, clip.height) < MIN_SIDE:
            say(f"Skipping {name}: the other encoders need at least {MIN_SIDE}x{MIN_SIDE}")
        else:
            sources[name] = file_input(file)
    if not sources:
        raise Failure(f"there is no usable video in '{path}'")
    return sources


def run_clip(clip: Clip, entrants: list[Entrant], nb_points: int, done: int, total: int) -> None:
    for entrant in entrants:
        entrant.points.append([])
        for crf in entrant.encoder.crfs(nb_points):
            done += 1
            print(f"[{done:{len(str(total))}}/{total}] {entrant.name:17} crf {crf} ", end="", file=sys.stderr,
                  flush=True)
            point = measure(entrant.encoder, entrant.preset, crf, clip)
            say(f"{point.size:10} bytes {point.psnr:6.2f} dB {point.seconds:7.2f} s")
            entrant.points[-1].append(point)


def percent(ratio: float | None) -> str:
    return "n/a" if ratio is None else f"{100 * (ratio - 1):+.1f}%"


def compare(entrants: list[Entrant], names: list[str]) -> tuple[str, list[Mark]]:
    """The means leave out any clip on which some curve misses the anchor's, so that all are over the same clips."""
    anchor = next(entrant for entrant in entrants if entrant.name == ANCHOR)
    bits = [entrant.ratios(anchor, lambda point: point.size) for entrant in entrants]
    times = [entrant.ratios(anchor, lambda point: point.seconds) for entrant in entrants]
    counted = [all(column) for column in zip(*bits)]

    def kept(ratios: list[float | None]) -> list[float]:
        return [ratio for ratio, counts in zip(ratios, counted) if ratio and counts]

    rows, marks = [], []
    for entrant, own_bits, own_times in zip(entrants, bits, times):
        means = ["n/a", "n/a"]
        if any(counted):
            marks.append(Mark(entrant.encoder.name, entrant.preset, statistics.geometric_mean(kept(own_times)),
                              statistics.fmean(kept(own_bits))))
            means = [percent(marks[-1].bits), f"{marks[-1].time:.2f}x"]
        rows.append([entrant.name, *means, *map(percent, own_bits)])
    table = markdown_table(["Encoder", "BD-rate", "Encode time", *names], rows)
    if not all(counted):
        table += f"\nn/a: too little PSNR range in common with {ANCHOR}. Such a clip is left out of every mean.\n"
    return table, marks


def describe_method(arguments: argparse.Namespace, entrants: list[Entrant], clip_rows: list[list[str]]) -> str:
    encoders = [encoder for encoder in ENCODERS if any(entrant.encoder is encoder for entrant in entrants)]
    lines = [f"BD-rate is the change in bits at equal PSNR (Y, U and V weigh 6:1:1) against {ANCHOR}; lower is better.",
             "Encode time is the whole process's CPU time at equal PSNR, against the same. Over the clips, BD-rate is",
             "an arithmetic mean and time a geometric one. Every encoder runs on one thread, tuned for PSNR, with no",
             "periodic keyframes, on the same 4:2:0 frames. PSNR is measured on the decoded streams.", "",
             f"- Date: {time.strftime('%Y-%m-%d')}", f"- Machine: {describe_machine()}",
             *(f"- {encoder.name}: {encoder.version()}; CRF {', '.join(map(str, encoder.crfs(arguments.points)))}"
               for encoder in encoders), "", markdown_table(["Clip", "Size", "Bits", "Frames"], clip_rows)]
    return "\n".join(lines)


def write_points(path: Path, entrants: list[Entrant], names: list[str]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["clip", "encoder", "preset", "crf", "bytes", "psnr", "cpu_seconds"])
        writer.writerows([name, entrant.encoder.name, entrant.preset, point.crf, point.size, f"{point.psnr:.4f}",
                          f"{point.seconds:.3f}"]
                         for entrant in entrants for name, points in zip(names, entrant.points) for point in points)


def main() -> None:
    arguments, entrants = parse_arguments()
    output = arguments.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    for entrant in entrants:
        entrant.encoder.version()  # a missing program should not end a run that is half done

    clip_rows = []
    with tempfile.TemporaryDirectory(dir=output) as folder:
        raw = Path(folder) / "source.yuv"
        sources = find_sources(arguments.clips, raw)
        per_clip = len(entrants) * arguments.points
        for index, (name, source) in enumerate(sources.items()):
            clip = extract(name, source, raw, arguments.frames)
            clip_rows.append([name, clip.size, str(clip.depth), str(clip.frames)])
            say(f"==> {name}: {clip.size}, {clip.depth} bits, {clip.frames} frames")
            run_clip(clip, entrants, arguments.points, index * per_clip, len(sources) * per_clip)

    table, marks = compare(entrants, list(sources))
    if arguments.clips is None:
        table += "\nGenerated clips say little about camera footage: use make bench CLIPS=folder.\n"
    write_points(output / "bench.csv", entrants, list(sources))
    (output / "bench.svg").write_text(plot(marks, ANCHOR), encoding="utf-8")
    (output / "bench.md").write_text(f"# Bits against encode time\n\n![Plot](bench.svg)\n\n{table}\n## Method\n\n"
                                     + describe_method(arguments, entrants, clip_rows), encoding="utf-8")
    print(f"\n{table}\nTable   {output / 'bench.md'}\nPlot    {output / 'bench.svg'}\nPoints  {output / 'bench.csv'}")


if __name__ == "__main__":
    run_main(main)
