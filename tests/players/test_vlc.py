"""libpenta_plugin.so, in the program vlc."""

import itertools
import os
import re
import shutil
import subprocess
from array import array
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from programs import TIMEOUT_SECONDS
from streams import (PLAYERS, VECTORS, PlayerTest, depth_of, exported_symbols, ffmpeg_imports, frozen_names,
                     frozen_pictures, md5, narrowed)

PLUGIN = PLAYERS / "vlc" / "libpenta_plugin.so"
NOBODY = 65534
OPTIONS = ("--intf=dummy --ignore-config --no-dbus --no-lua --no-osd --no-metadata-network-access --no-auto-preparse "
           "--play-and-exit --aout=dummy --no-drop-late-frames --deinterlace=0 --verbose=2 --no-color")

# VLC ends once its queue is empty, which is before it has shown the last pictures that it took from there.
UNSHOWN_AT_THE_END = 2
# It also passes over a picture when a busy machine makes the next one due, so a test may need several playings.
MAX_PLAYINGS = 8
# Its video output takes no longer side.
MAX_SIDE = 8192

CHROMAS = {
    "yuv420p": "I420", "yuv420p10le": "I0AL", "yuv420p12le": "I0CL", "gray": "I420", "gray10le": "I0AL",
    "yuv422p": "I422", "yuv422p10le": "I2AL", "yuv422p12le": "I2CL", "gray12le": "I0CL",
    "yuv444p": "I444", "yuv444p10le": "I4AL", "yuv444p12le": "I4CL",
    "gbrp": "GBR8", "gbrp10le": "GBAL", "gbrp12le": "GBFL",
    "yuva420p": "I40A", "yuva420p10le": "YA0L", "yuva422p": "I42A", "yuva422p10le": "YA0L", "yuva422p12le": "YA2L",
    "yuva444p": "YUVA", "yuva444p10le": "YA0L", "yuva444p12le": "YA2L",
    "gbrap": "RGBA", "gbrap10le": "RGA4", "gbrap12le": "RGA4",
}
HEADER = re.compile(rb"\w{4} W(\d+) H(\d+) F\d+:\d+ I\S A\d+:\d+\n")


class Shown(NamedTuple):
    header: str
    width: int
    height: int
    data: bytes


class Playback(NamedTuple):
    pictures: list
    log: str


def read_pictures(output):
    """The yuv output is a header line for each new format, and "FRAME" before each picture."""
    headers = list(HEADER.finditer(output))
    ends = [header.start() for header in headers[1:]] + [len(output)]
    return [Shown(header[0].decode(), int(header[1]), int(header[2]), data)
            for header, end in zip(headers, ends) for data in output[header.end():end].split(b"FRAME\n")[1:]]


def coarse_chroma(shown, pixel_format):
    """Undo the repetition of chroma samples in a picture of four full planes of 16-bit words."""
    words, area = array("H", shown.data), shown.width * shown.height
    rows = [start for plane in (1, 2) for start in range(plane * area, (plane + 1) * area,
                                                         shown.width * (2 if "420" in pixel_format else 1))]
    parts = [words[:area], *(words[start:start + shown.width:2] for start in rows), words[3 * area:]]
    return b"".join(part.tobytes() for part in parts)


def as_decoded(shown, pixel_format):
    """The picture's bytes in FFmpeg's format, where VLC has only a wider one."""
    depth = depth_of(pixel_format)
    if pixel_format.startswith("gray"):
        samples, area = array("H" if depth > 8 else "B", shown.data), shown.width * shown.height
        return samples[:area].tobytes() if set(samples[area:]) == {1 << depth - 1} else b"not grey"
    if pixel_format.startswith("gbrap"):
        samples = array("H" if depth > 8 else "B", shown.data)
        planar = b"".join(samples[component::4].tobytes() for component in (1, 2, 0, 3))
        return narrowed(planar, 16, depth) if depth > 8 else planar
    if pixel_format.startswith(("yuva420p1", "yuva422p1")):
        return coarse_chroma(shown, pixel_format)
    return narrowed(shown.data, 16, depth) if pixel_format == "gbrp12le" else shown.data


def without_repeats(digests):
    """VLC shows a picture again when it has been up for a while."""
    return [digest for digest, _ in itertools.groupby(digests)]


class VlcTest(PlayerTest):
    def setUp(self):
        super().setUp()
        # VLC refuses to run as root, and another user may be unable to reach the checkout.
        plugins = self.folder / "plugins"
        plugins.mkdir()
        shutil.copy(PLUGIN, plugins)
        for path in self.folder, plugins, plugins / PLUGIN.name:
            path.chmod(0o755)

    def vlc(self, path, *options, chroma="I420"):
        if path.parent != self.folder:
            shutil.copy(path, self.folder)
        (self.folder / path.name).chmod(0o644)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        # VLC opens its output anew for each format, and only a pipe of its own user's can be opened so.
        command = ["bash", "-o", "pipefail", "-c", '"$@" | cat', "bash", "vlc", *OPTIONS.split(), "--vout=yuv",
                   "--yuv-file=/dev/stdout", f"--yuv-chroma={chroma}", *options, path.name]
        environment = {"PATH": os.defpath, "HOME": str(self.folder), "VLC_PLUGIN_PATH": str(self.folder / "plugins")}
        result = subprocess.run(command, cwd=self.folder, env=environment, stdin=subprocess.DEVNULL,
                                capture_output=True, timeout=TIMEOUT_SECONDS, **user)
        log = result.stderr.decode(errors="replace")
        self.assertEqual(result.returncode, 0, log[-2000:])
        return Playback(read_pictures(result.stdout), log)

    def shown_digests(self, path, *options):
        pixel_format = self.pixel_format(path)
        pictures = self.vlc(path, *options, chroma=CHROMAS[pixel_format]).pictures
        return without_repeats(md5(as_decoded(shown, pixel_format)) for shown in pictures)

    def assert_plays(self, path, expected, *options, required=None):
        """Each playing shows only expected pictures, in their order, and together they show the required ones."""
        unseen = set(expected[:-UNSHOWN_AT_THE_END] or expected[:1] if required is None else required)
        for _ in range(MAX_PLAYINGS):
            shown, remaining = self.shown_digests(path, *options), iter(expected)
            self.assertEqual([digest for digest in shown if digest not in remaining], [])
            unseen -= set(shown)
            if not unseen:
                return
        self.fail(f"pictures {sorted(map(expected.index, unseen))} were never shown")

    def in_parallel(self, function, items):
        """VLC plays by the clock, so it mostly waits."""
        with ThreadPoolExecutor(4) as pool:
            return [(item, pool.submit(function, item)) for item in items]


class Pictures(VlcTest):
    def assert_frozen(self, name):
        frozen, stream = frozen_pictures(name), self.probe("streams", str(VECTORS / name))[0]
        expected = [picture.md5 for picture in frozen]
        if max(stream["width"], stream["height"]) > MAX_SIDE:
            self.assertIn("failed to create video output", self.vlc(VECTORS / name).log)
        elif len({picture.size for picture in frozen}) > 1:
            # At a change of size, VLC discards the pictures that still wait.
            self.assert_plays(VECTORS / name, expected, required=[expected[-1 - UNSHOWN_AT_THE_END]])
        else:
            self.assert_plays(VECTORS / name, expected)

    def test_every_frozen_stream(self):
        for name, playing in self.in_parallel(self.assert_frozen, frozen_names(".mkv", ".mp4", ".mov", ".nut")):
            with self.subTest(name):
                playing.result()

    def test_vlc_can_convert_every_format_for_the_screen(self):
        self.require("color_filter")
        self.ffmpeg("-f lavfi -i color=0xC04020:size=64x48:duration=0.2,format=rgb24 " +
                    " ".join(f"-c:v penta -preset ultrafast -crf 5 -pix_fmt {name} {name}.mkv" for name in CHROMAS))
        playings = self.in_parallel(lambda name: self.vlc(self.folder / f"{name}.mkv", chroma="RGBA"), CHROMAS)
        for name, playing in playings:
            with self.subTest(name):
                expected = (99, 99, 99) if name.startswith("gray") else (0xC0, 0x40, 0x20)
                for actual, wanted in zip(playing.result().pictures[0].data, expected):
                    self.assertAlmostEqual(actual, wanted, delta=4)

    def test_mp4_without_reordering(self):
        path = self.encode("clip.mp4", 10, "-bf 0")
        self.assert_plays(path, self.digests(path))

    def test_aspect_and_captions(self):
        shutil.copy(VECTORS / "metadata.mkv", self.folder)
        self.ffmpeg("-stream_loop 15 -i metadata.mkv -c copy longer.mkv")
        playback = self.vlc(self.folder / "longer.mkv", chroma="I0AL")
        self.assertRegex(playback.pictures[0].header, r"^I0AL W64 H48 F\d+:\d+ I. A4:3")
        self.assertIn("Adding CC track 1", playback.log)

    def test_seeking(self):
        for name in "clip.mkv", "clip.mp4":
            with self.subTest(name):
                path = self.encode(name, 100, "-g 30 -sc_threshold 0")
                # The picture that ends at the target may be shown too.
                expected = self.digests(path)[74:]
                self.assert_plays(path, expected, "--start-time=3", required=expected[1:-UNSHOWN_AT_THE_END])


class Trouble(VlcTest):
    def test_damage_is_reported_and_ends_at_the_next_keyframe(self):
        path, sound = self.damaged_clip()
        self.assertIn("penta decoder error: ", self.vlc(path).log)
        concealed = self.attempt("ffmpeg", f"-i {path.name} -fps_mode passthrough -f framemd5 -").stdout.decode()
        self.assert_plays(path, re.findall(r"\b[0-9a-f]{32}$", concealed, re.MULTILINE),
                          required=sound[:10] + sound[20:-UNSHOWN_AT_THE_END])

    def test_a_later_format_is_named(self):
        playback = self.vlc(self.clip_from_the_future())
        self.assertEqual(playback.pictures, [])
        self.assertIn("needs a newer version", playback.log)

    def test_another_unknown_codec_is_left_alone(self):
        path = self.encode("other.mkv", 2)
        path.write_bytes(path.read_bytes().replace(b"V_PENTA", b"V_OTHER"))
        log = self.vlc(path).log
        self.assertIn("could not identify codec", log)
        self.assertNotIn('module "penta"', log)


class Isolation(VlcTest):
    def test_no_symbol_of_ffmpeg_goes_in_or_out(self):
        self.assertEqual([name.split("__")[0] for name in exported_symbols(PLUGIN)], ["vlc_entry"])
        self.assertEqual(ffmpeg_imports(PLUGIN), [])

    def test_sound_from_the_systems_ffmpeg(self):
        self.require("aac_encoder", "sine_filter")
        self.encode("silent.mkv", 25)
        self.ffmpeg("-i silent.mkv -f lavfi -i sine=duration=1 -c:v copy -c:a aac film.mkv")
        playback = self.vlc(self.folder / "film.mkv", "--codec=avcodec,any")
        self.assertIn('using audio decoder module "avcodec"', playback.log)
        self.assert_plays(self.folder / "film.mkv", self.digests(self.folder / "silent.mkv"), "--codec=avcodec,any")
