"""
Just enough Matroska to check a chunk, and to hand its packets to ffmpeg with other timestamps.

FFmpeg's concat demuxer can only shift a whole file, by microseconds; here each frame gets its own time.
"""

import hashlib
import io
import zlib
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, Protocol

from .report import Failure

EBML, DOC_TYPE, SEGMENT, INFO, TIMESTAMP_SCALE = 0x1A45DFA3, 0x4282, 0x18538067, 0x1549A966, 0x2AD7B1
TRACKS, TRACK_ENTRY, CODEC_PRIVATE, CRC_32 = 0x1654AE6B, 0xAE, 0x63A2, 0xBF
CLUSTER, TIMESTAMP, SIMPLE_BLOCK = 0x1F43B675, 0xE7, 0xA3
BLOCK_GROUP, BLOCK, BLOCK_DURATION, REFERENCE_BLOCK = 0xA0, 0xA1, 0x9B, 0xFB
UNKNOWN_SIZE = b"\xff"
# Track 1, at the cluster's time, with no flags.
BLOCK_HEADER = b"\x81\0\0\0"
NANOSECONDS = 10**9
READ_SIZE = 1 << 20


class Damaged(Failure):
    pass


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Packet(NamedTuple):
    time: int
    is_key: bool
    data: bytes


def read_exactly(stream: Readable, size: int) -> bytes:
    """A damaged size may be huge, so this takes no more memory than there is data."""
    data = bytearray()
    while len(data) < size:
        piece = stream.read(min(size - len(data), READ_SIZE))
        if not piece:
            raise Damaged("it is cut short")
        data += piece
    return bytes(data)


def read_number(stream: Readable, first: bytes) -> tuple[int, int]:
    """A number of variable length, and the bit in it that marks its length."""
    length = 9 - first[0].bit_length()
    return int.from_bytes(first + read_exactly(stream, length - 1), "big"), 1 << 7 * length


def elements(stream: Readable) -> Iterator[tuple[int, bytes]]:
    """The segment's elements come as if they stood beside it."""
    while first := stream.read(1):
        kind, _ = read_number(stream, first)
        size, marker = read_number(stream, read_exactly(stream, 1))
        if kind != SEGMENT:
            yield kind, read_exactly(stream, size ^ marker)


def children(body: bytes) -> list[tuple[int, bytes]]:
    found = list(elements(io.BytesIO(body)))
    if found and found[0][0] == CRC_32 and found[0][1] != zlib.crc32(body[6:]).to_bytes(4, "little"):
        raise Damaged("a checksum in it is wrong")
    return found


def child(body: bytes, kind: int) -> bytes:
    for found, content in children(body):
        if found == kind:
            return content
    raise Damaged("a part of it is missing")


class Video:
    """The one track of a file that ffmpeg wrote. Its packets are read by read(), or one by one by reading()."""

    def __init__(self) -> None:
        self.tracks = b""
        self.packets: list[Packet] = []

    def reading(self, stream: Readable) -> Iterator[int]:
        """Yield the number of packets so far."""
        for kind, body in elements(stream):
            if kind == TRACKS:
                self.tracks = body
            elif kind == CLUSTER:
                self.add_cluster(body)
                yield len(self.packets)

    def read(self, stream: Readable) -> "Video":
        for _ in self.reading(stream):
            pass
        return self

    def add_cluster(self, cluster: bytes) -> None:
        base = int.from_bytes(child(cluster, TIMESTAMP), "big")
        for kind, body in children(cluster):
            if kind not in (SIMPLE_BLOCK, BLOCK_GROUP):
                continue
            block = body if kind == SIMPLE_BLOCK else child(body, BLOCK)
            is_key = block[3:4] >= b"\x80" if kind == SIMPLE_BLOCK else REFERENCE_BLOCK not in dict(children(body))
            self.packets.append(Packet(base + int.from_bytes(block[1:3], "big", signed=True), is_key, block[4:]))

    def sequence_header(self) -> str:
        return child(child(self.tracks, TRACK_ENTRY), CODEC_PRIVATE).hex()

    def digest(self) -> str:
        return hashlib.sha256(b"".join(packet.data for packet in self.packets)).hexdigest()

    def display_order(self) -> list[int]:
        """Each packet's place on display."""
        places = {time: place for place, time in enumerate(sorted(packet.time for packet in self.packets))}
        return [places[packet.time] for packet in self.packets]

    def check(self, frames: int, sequence_header: str) -> None:
        different = len({packet.time for packet in self.packets})
        if not frames == different == len(self.packets):
            raise Damaged(f"it has {different} frames in {len(self.packets)} packets, and should have {frames}")
        if not self.packets[0].is_key:
            raise Damaged("it does not begin with a keyframe")
        self.check_header(sequence_header)

    def check_header(self, sequence_header: str) -> None:
        if self.sequence_header() != sequence_header:
            raise Damaged("its sequence header differs from that of the other chunks")


def identifier(kind: int) -> bytes:
    return kind.to_bytes((kind.bit_length() + 7) // 8, "big")


def element(kind: int, content: bytes | int) -> bytes:
    body = content.to_bytes(8, "big") if isinstance(content, int) else content
    return identifier(kind) + b"\x01" + len(body).to_bytes(7, "big") + body


def stream_header(video: Video) -> bytes:
    """The start of a stream with that video's track, in which time counts in nanoseconds."""
    return (element(EBML, element(DOC_TYPE, b"matroska")) + identifier(SEGMENT) + UNKNOWN_SIZE +
            element(INFO, element(TIMESTAMP_SCALE, 1)) + element(TRACKS, video.tracks))


def stream_packet(packet: Packet, time: Fraction, duration: Fraction) -> bytes:
    """Times are in seconds, and not negative."""
    group = (element(BLOCK, BLOCK_HEADER + packet.data) + element(BLOCK_DURATION, round(duration * NANOSECONDS)) +
             (b"" if packet.is_key else element(REFERENCE_BLOCK, 0)))
    return element(CLUSTER, element(TIMESTAMP, round(time * NANOSECONDS)) + element(BLOCK_GROUP, group))
