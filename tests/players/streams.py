"""The frozen streams, and clips made for the tests of players."""

import hashlib
import subprocess
from array import array
from typing import NamedTuple

from programs import BUILD, PENTA, ROOT, ProgramTest, pattern

VECTORS = ROOT / "tests" / "vectors"
PLAYERS = BUILD / "players"


class Picture(NamedTuple):
    milliseconds: int
    size: int
    md5: str


def frozen_pictures(name):
    rows = (line.split() for line in (VECTORS / f"{name}.md5").read_text().splitlines())
    return [Picture(int(time), int(size), md5) for time, size, md5 in rows]


def frozen_names(*suffixes):
    return sorted(path.name for path in VECTORS.iterdir() if path.suffix in suffixes)


def md5(data):
    return hashlib.md5(data).hexdigest()


def narrowed(samples, bits, depth):
    """Undo a plugin's widening of 16-bit words from depth to bits."""
    return array("H" if depth > 8 else "B", (word >> (bits - depth) for word in array("H", samples))).tobytes()


def depth_of(pixel_format):
    return int(pixel_format[-4:-2]) if pixel_format.endswith("le") else 8


def exported_symbols(library):
    listing = subprocess.run(["nm", "--dynamic", "--defined-only", library], capture_output=True, text=True, check=True)
    return sorted(line.split()[-1] for line in listing.stdout.splitlines())


def ffmpeg_imports(library):
    listing = subprocess.run(["nm", "--dynamic", "--undefined-only", library], capture_output=True, text=True,
                             check=True)
    return [name for name in listing.stdout.split() if name.startswith(("av", "ff_"))]


class PlayerTest(ProgramTest):
    def encode(self, name, frames, options="", filters="null"):
        """At this size no two pictures of the pattern are alike."""
        self.ffmpeg(f"{pattern(frames, filters, '128x96')} {PENTA} {options} {name}")
        return self.folder / name

    def pixel_format(self, path):
        return self.probe("streams", str(path))[0]["pix_fmt"]

    def digests(self, path):
        return [frame.md5 for frame in self.frames(f"-i {path.name}")]

    def spoil(self, path, index, change):
        """Pass the bytes of one packet through a function that keeps their number."""
        packet = self.probe("packets", path.name)[index]
        start, end = int(packet["pos"]), int(packet["pos"]) + int(packet["size"])
        data = bytearray(path.read_bytes())
        data[start:end] = change(data[start:end])
        path.write_bytes(data)

    def damaged_clip(self):
        """Three groups of ten pictures, the second of them damaged; and the digests of the sound clip."""
        path = self.encode("damaged.mp4", 30, "-g 10 -sc_threshold 0 -crf 10")
        sound = self.digests(path)
        self.spoil(path, 11, lambda packet: b"\xff" * len(packet))
        return path, sound

    def clip_from_the_future(self):
        """The version is the first field of the sequence header, which follows a keyframe's two zero bits."""
        path = self.encode("future.mp4", 20)
        self.spoil(path, 0, lambda packet: bytes([packet[0] | 0x3F]) + packet[1:])
        return path
