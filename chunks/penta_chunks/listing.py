"""FFmpeg's framecrc and framemd5 lists, which have a line for each frame."""

from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

EXACT_TIMES = ["-fps_mode", "passthrough", "-enc_time_base", "filter"]
# Output arguments that list the frames' times and a hash of their samples, or the times alone.
HASHES = [*EXACT_TIMES, "-c:v", "rawvideo", "-threads", "1", "-flush_packets", "1", "-f", "framemd5",
          "-hash", "murmur3"]
TIMES = [*EXACT_TIMES, "-c:v", "wrapped_avframe", "-f", "framecrc"]


class Row(NamedTuple):
    pts: int
    duration: int
    digest: str
    is_key: bool


def parse_row(line: str) -> Row:
    fields = [field.strip() for field in line.split(",")]
    flags = next((int(field[2:], 16) for field in fields[6:] if field.startswith("F=")), 1)
    return Row(int(fields[2]), int(fields[3]), fields[5], bool(flags & 1))


class Listing(NamedTuple):
    time_base: Fraction
    sample_aspect_ratio: str
    rows: list[Row]

    @staticmethod
    def read(path: Path) -> "Listing":
        lines = path.read_text().splitlines()
        header = {line.split()[0]: line.split()[-1] for line in lines if line.startswith("#")}
        return Listing(Fraction(header.get("#tb", 1)), header.get("#sar", "0/1"),
                       [parse_row(line) for line in lines if not line.startswith("#")])

    def times(self) -> list[Fraction]:
        return [row.pts * self.time_base for row in self.rows]
