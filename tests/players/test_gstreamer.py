"""libgstpenta.so, in playbin."""

import os
import subprocess
from array import array
from typing import NamedTuple

import gi

from streams import (PLAYERS, VECTORS, Picture, PlayerTest, depth_of, exported_symbols, ffmpeg_imports, frozen_names,
                     frozen_pictures, md5, narrowed)

PLUGIN = PLAYERS / "gstreamer" / "libgstpenta.so"
os.environ.update(GST_PLUGIN_PATH=str(PLUGIN.parent), GST_REGISTRY=str(PLAYERS / "gstreamer-registry.bin"),
                  G_DEBUG="fatal-criticals")
gi.require_versions({"Gst": "1.0", "GstApp": "1.0", "GstVideo": "1.0"})
from gi.repository import Gst, GstApp, GstVideo  # noqa: E402

Gst.init(None)
PATIENCE = 60 * Gst.SECOND
POLL = 20 * Gst.MSECOND
# video, audio, soft-volume and native-video, by which the pictures reach the sink unconverted
PLAYBIN_FLAGS = 0x53


class Shown(NamedTuple):
    milliseconds: int
    caps: Gst.Structure
    buffer: Gst.Buffer
    planes: list

    def digest(self):
        return md5(b"".join(self.planes))


def read_sample(sample):
    buffer, caps = sample.get_buffer().copy_deep(), sample.get_caps()
    info = GstVideo.VideoInfo.new_from_caps(caps)
    layout, data, planes = info.finfo, buffer.extract_dup(0, buffer.get_size()), []
    for plane in range(layout.n_planes):
        component = list(layout.plane).index(plane)
        row_bytes = -(-info.width >> layout.w_sub[component]) * layout.pixel_stride[component]
        rows = -(-info.height >> layout.h_sub[component])
        starts = (info.offset[plane] + y * info.stride[plane] for y in range(rows))
        planes.append(b"".join(data[start:start + row_bytes] for start in starts))
    time = sample.get_segment().to_stream_time(Gst.Format.TIME, buffer.pts)
    return Shown(round(time / Gst.MSECOND), Gst.Structure.new_from_string(caps.to_string()), buffer, planes)


class Player:
    """playbin, which is told nothing of Penta, with the pictures going to the test."""

    def __init__(self, test, path, kind="playbin", **decoder_properties):
        self.test, self.warnings, self.errors, self.elements = test, [], [], {}
        self.sink = GstApp.AppSink(sync=False, max_buffers=2)
        self.pipeline = Gst.ElementFactory.make(kind)
        self.pipeline.set_properties(uri=path.as_uri(), video_sink=self.sink, flags=PLAYBIN_FLAGS,
                                     audio_sink=Gst.ElementFactory.make("fakesink"))
        self.pipeline.connect("element-setup", self.set_up, decoder_properties)
        test.addCleanup(self.stop)
        self.pipeline.set_state(Gst.State.PAUSED)
        self.pipeline.get_state(PATIENCE)

    def set_up(self, _, element, properties):
        name = element.get_factory().get_name() if element.get_factory() else None
        self.elements[name] = element
        if name == "pentadec":
            element.set_properties(**properties)

    def stop(self):
        self.pipeline.set_state(Gst.State.NULL)

    def seek(self, milliseconds, flags=Gst.SeekFlags.ACCURATE, rate=1.0):
        start, stop = (milliseconds * Gst.MSECOND, -1) if rate > 0 else (0, milliseconds * Gst.MSECOND)
        self.test.assertTrue(self.pipeline.seek(rate, Gst.Format.TIME, Gst.SeekFlags.FLUSH | flags, Gst.SeekType.SET,
                                                start, Gst.SeekType.SET, stop))
        self.pipeline.get_state(PATIENCE)

    def read_messages(self):
        while message := self.pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR | Gst.MessageType.WARNING):
            if message.type == Gst.MessageType.ERROR:
                self.errors.append(message.parse_error()[0].message)
            else:
                self.warnings.append(message.parse_warning()[0].message)

    def play(self, count=None, expect_trouble=False):
        """The next pictures, up to the end or an error."""
        shown, waited = [], 0
        self.pipeline.set_state(Gst.State.PLAYING)
        while len(shown) != count and not self.errors:
            if sample := self.sink.try_pull_sample(POLL):
                shown.append(read_sample(sample))
                continue
            self.read_messages()
            # A sink that never started claims to be at the end too, perhaps before the error has reached the bus.
            if self.sink.is_eos() and self.sink.get_state(0).state >= Gst.State.PAUSED:
                break
            waited += POLL
            self.test.assertLess(waited, PATIENCE, "the pipeline hangs")
        self.read_messages()
        if not expect_trouble:
            self.test.assertEqual((self.errors, self.warnings), ([], []))
        return shown


def as_decoded(shown, pixel_format):
    """The picture's bytes in FFmpeg's format, where GStreamer has only a wider one."""
    name, depth, planes = shown.caps.get_string("format"), depth_of(pixel_format), shown.planes
    bits = GstVideo.VideoFormat.get_info(GstVideo.VideoFormat.from_string(name)).depth[0]
    if name == "AYUV64":
        words, row = array("H", planes[0]), 4 * shown.caps.get_value("width")
        step = 8 if "422" in pixel_format else 4
        chroma = [words[start + place:start + row:step] for place in (2, 3) for start in range(0, len(words), row)]
        planes = [part.tobytes() for part in (words[1::4], *chroma, words[0::4])]
    return b"".join(planes) if bits == depth else narrowed(b"".join(planes), bits, depth)


def digests(pictures):
    return [shown.digest() for shown in pictures]


class Pictures(PlayerTest):
    def assert_frozen(self, name, *arguments, **properties):
        player, pixel_format = Player(self, VECTORS / name, *arguments, **properties), self.pixel_format(VECTORS / name)
        pictures = player.play()
        player.stop()
        # Some streams change their format, but none that has to be widened.
        is_widened = pixel_format.startswith(("gray1", "yuva"))
        data = [as_decoded(shown, pixel_format) if is_widened else b"".join(shown.planes) for shown in pictures]
        self.assertEqual([Picture(shown.milliseconds, len(its), md5(its)) for shown, its in zip(pictures, data)],
                         frozen_pictures(name))

    def test_every_frozen_stream(self):
        for name in frozen_names(".mkv", ".mp4", ".mov"):
            with self.subTest(name):
                self.assert_frozen(name)

    def test_playbin3(self):
        for name in "structures.mkv", "container.mp4":
            with self.subTest(name):
                self.assert_frozen(name, "playbin3")

    def test_thread_counts(self):
        for threads in 1, 16:
            with self.subTest(threads):
                self.assert_frozen("structures.mkv", max_threads=threads)

    def test_full_range_white_stays_white_when_widened(self):
        path = self.folder / "white.mkv"
        self.ffmpeg("-f rawvideo -s 16x16 -pix_fmt gray10le -color_range pc -i - -c:v penta -penta-params lossless=1 "
                    "white.mkv", b"\xff\x03" * 256)
        (shown,) = Player(self, path).play()
        top = 0x3FF if "10" in shown.caps.get_string("format") else 0xFFFF
        self.assertEqual(set(array("H", shown.planes[0])), {top})

    def test_slideshow_with_sound(self):
        """The demuxer sends gap events between the pictures, which must not cost the references."""
        self.require("sine_filter")
        self.ffmpeg("-f lavfi -i testsrc2=size=128x96:rate=1/2:duration=12 -f lavfi -i sine=duration=12 -c:v penta "
                    "-preset ultrafast -c:a pcm_s16le slides.mkv")
        path = self.folder / "slides.mkv"
        self.assertEqual(digests(Player(self, path).play()), self.digests(path))


class Labels(PlayerTest):
    def assert_caps(self, shown, expected):
        wanted = Gst.Structure.new_from_string(f"video/x-raw, {expected}")
        self.assertTrue(shown.caps.is_subset(wanted), shown.caps.to_string())

    def test_hdr_aspect_fields_and_captions(self):
        pictures = Player(self, VECTORS / "metadata.mkv").play()
        self.assertEqual(len(pictures), 5)
        for shown in pictures:
            self.assert_caps(shown, "colorimetry=bt2100-pq, chroma-site=cosited, pixel-aspect-ratio=4/3, "
                                    "framerate=30000/1001, interlace-mode=interleaved, field-order=top-field-first, "
                                    "content-light-level=(string)1000:400, mastering-display-info=(string)"
                                    "5000:10000:15000:20000:25000:30000:15635:16450:10000000:50")
            self.assertTrue(shown.buffer.get_flags() & GstVideo.VideoBufferFlags.TFF)
            self.assertEqual(shown.buffer.get_n_meta(GstVideo.video_caption_meta_api_get_type()), 1)

    def test_labels_change_with_the_stream(self):
        self.require("concat_demuxer", "setparams_filter")
        self.encode("hlg.mkv", 3, filters="format=yuv420p10le,setparams=range=tv:color_primaries=bt2020:"
                                          "color_trc=arib-std-b67:colorspace=bt2020nc")
        self.encode("full.mkv", 3, filters="format=yuv420p10le,setparams=range=pc:color_primaries=bt709:"
                                           "color_trc=bt709:colorspace=bt709")
        (self.folder / "list").write_text("file hlg.mkv\nfile full.mkv\n")
        self.ffmpeg("-f concat -i list -c copy joined.mkv")
        labels = [shown.caps.get_string("colorimetry") for shown in Player(self, self.folder / "joined.mkv").play()]
        self.assertEqual(labels, ["bt2100-hlg"] * 3 + ["1:3:5:1"] * 3)

    def test_the_aspect_of_an_mp4_wins(self):
        self.encode("square.mp4", 10)
        self.ffmpeg("-i square.mp4 -c copy -aspect 8:3 wide.mp4")
        self.assert_caps(Player(self, self.folder / "wide.mp4").play()[0], "pixel-aspect-ratio=2/1")


class Time(PlayerTest):
    def test_seeking(self):
        for name in "clip.mkv", "clip.mp4":
            path = self.encode(name, 100, "-g 30 -sc_threshold 0")
            expected, player = self.digests(path), Player(self, path)
            for frame in 70, 13, 30, 97, 0, 59:
                with self.subTest(name, frame=frame):
                    player.seek(40 * frame)
                    pictures = player.play(3)
                    self.assertEqual(pictures[0].milliseconds, 40 * frame)
                    self.assertEqual(digests(pictures), expected[frame:frame + 3])
            player.seek(40 * 70, Gst.SeekFlags.KEY_UNIT | Gst.SeekFlags.SNAP_BEFORE)
            self.assertEqual(digests(player.play()), expected[60:], name)
            player.seek(0)
            self.assertEqual(digests(player.play()), expected)

    def test_playing_backwards(self):
        path = self.encode("clip.mp4", 30, "-g 10")
        player = Player(self, path)
        player.seek(1200, rate=-1.0)
        self.assertEqual(digests(player.play()), self.digests(path)[::-1])

    def test_latency_counts_reordering_and_threads(self):
        path = self.encode("clip.mkv", 40)
        depth = self.probe("streams", path.name)[0]["has_b_frames"]
        for threads in 1, 4:
            player, query = Player(self, path, max_threads=threads), Gst.Query.new_latency()
            self.assertTrue(player.elements["pentadec"].get_static_pad("src").query(query))
            self.assertEqual(query.parse_latency()[1], (depth + threads - 1) * 40 * Gst.MSECOND)

    def test_lateness_drops_pictures_and_spoils_none(self):
        path = self.encode("clip.mkv", 100)
        expected, player = self.digests(path), Player(self, path)
        decoder = player.elements["pentadec"]
        decoder.get_static_pad("src").send_event(Gst.Event.new_qos(Gst.QOSType.UNDERFLOW, 2.0, Gst.SECOND, 0))
        pictures = player.play()
        self.assertLess(len(pictures), 90)
        self.assertEqual(digests(pictures), [expected[shown.milliseconds // 40] for shown in pictures])
        self.assertEqual(digests(pictures[-25:]), expected[-25:])
        self.assertEqual(decoder.get_frames(), [])


class Trouble(PlayerTest):
    def test_damage_is_reported_and_ends_at_the_next_keyframe(self):
        path, sound = self.damaged_clip()
        player = Player(self, path)
        pictures = player.play(expect_trouble=True)
        self.assertEqual(player.errors, [])
        self.assertRegex(player.warnings[0], "^Penta: ")
        self.assertEqual(digests(pictures[:10] + pictures[-10:]), sound[:10] + sound[-10:])
        for shown in pictures:
            if shown.digest() != sound[shown.milliseconds // 40]:
                self.assertTrue(shown.buffer.has_flags(Gst.BufferFlags.CORRUPTED))

    def test_max_errors_makes_damage_fatal(self):
        player = Player(self, self.damaged_clip()[0], max_errors=0)
        player.play(expect_trouble=True)
        self.assertEqual(player.errors[:1], ["The Penta video is damaged."])

    def test_a_later_format_is_named(self):
        player = Player(self, self.clip_from_the_future())
        self.assertEqual(player.play(expect_trouble=True), [])
        self.assertIn("needs a newer version", player.errors[0])

    def test_another_unknown_codec_is_left_alone(self):
        path = self.encode("other.mkv", 2)
        path.write_bytes(path.read_bytes().replace(b"V_PENTA", b"V_OTHER"))
        player = Player(self, path)
        player.play(expect_trouble=True)
        self.assertTrue(player.errors)
        self.assertNotIn("pentadec", player.elements)


class Isolation(PlayerTest):
    def test_no_symbol_of_ffmpeg_goes_in_or_out(self):
        self.assertEqual(exported_symbols(PLUGIN), ["gst_plugin_penta_get_desc", "gst_plugin_penta_register"])
        self.assertEqual(ffmpeg_imports(PLUGIN), [])

    def test_beside_the_systems_ffmpeg(self):
        """The system's libavcodec codes the decoded pictures without loss, and decodes them again."""
        pipeline = "! matroskademux ! decodebin ! avenc_ffvhuff ! avdec_ffvhuff ! filesink location=out.yuv"
        path = self.encode("clip.mkv", 20)
        result = subprocess.run(["gst-launch-1.0", "filesrc", "location=clip.mkv", *pipeline.split()], cwd=self.folder,
                                capture_output=True, text=True, timeout=PATIENCE / Gst.SECOND)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(md5((self.folder / "out.yuv").read_bytes()), md5(self.ffmpeg(f"-i {path.name} -f rawvideo -")))
