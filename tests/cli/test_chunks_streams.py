"""penta-chunks keeps the other streams, or says before it encodes what becomes of them."""

import unittest

from chunks import EXACT, FAST, ChunksTest, scenes

CHAPTERS = (";FFMETADATA1\ntitle=Film\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1000\ntitle=One\n"
            "[CHAPTER]\nTIMEBASE=1/1000\nSTART=1000\nEND=2400\ntitle=Two\n")
SUBTITLES = "1\n00:00:00,500 --> 00:00:01,000\nFirst\n\n2\n00:00:01,500 --> 00:00:02,000\nSecond\n"


class Streams(ChunksTest):
    def make_film(self):
        (self.folder / "chapters").write_text(CHAPTERS)
        (self.folder / "text.srt").write_text(SUBTITLES)
        (self.folder / "font").write_text("glyphs")
        self.ffmpeg("-f lavfi -i testsrc2=size=96x96 -frames:v 1 cover.jpg")
        self.ffmpeg(f"{scenes(count=2)} -f lavfi -i sine=d=2.4:r=8000 -i text.srt -i chapters "
                    "-map 0 -map 1 -map 1 -map 2 -map 2 -map_metadata 3 -c:v ffv1 -c:a flac -c:s srt "
                    "-metadata:s:0 title=Picture -metadata:s:0 language=jpn -metadata:s:1 language=fra "
                    "-metadata:s:2 language=deu -metadata:s:3 language=eng -metadata:s:4 language=swe "
                    "-disposition:0 default -disposition:1 comment -disposition:2 default -disposition:4 forced "
                    "-attach font -metadata:s:5 mimetype=font/ttf -attach cover.jpg -metadata:s:6 mimetype=image/jpeg "
                    "in.mkv")

    def outline(self, name):
        return [(stream["codec_type"], stream["disposition"],
                 {key: stream["tags"].get(key) for key in ("language", "title", "filename", "mimetype")})
                for stream in self.probe("streams", name, "")]

    def chapters(self, name):
        return [(chapter["start_time"], chapter["tags"]["title"]) for chapter in self.probe("chapters", name)]

    def packets(self, name, stream):
        return [(packet.get("pts_time"), packet["data_hash"])
                for packet in self.probe("packets", name, f"-select_streams {stream} -show_data_hash md5")]

    def test_everything_is_kept_in_matroska(self):
        self.make_film()
        self.succeeds(f"in.mkv out.mkv {EXACT}")
        self.assertEqual(self.frames("-i out.mkv -map 0:0"), self.frames("-i in.mkv -map 0:0"))
        self.assertEqual(self.outline("out.mkv"), self.outline("in.mkv"))
        self.assertEqual(self.chapters("out.mkv"), [("0.000000", "One"), ("1.000000", "Two")])
        self.assertEqual(self.probe("format", "out.mkv")["tags"]["title"], "Film")
        self.assertEqual(self.probe("streams", "out.mkv", "-select_streams 5")[0]["extradata_size"], len("glyphs"))
        for stream in 1, 2, 3, 4, 6:
            self.assertEqual(self.packets("out.mkv", stream), self.packets("in.mkv", stream))

    def codecs(self, name):
        return [stream.get("codec_name") for stream in self.probe("streams", name, "")]

    def test_what_a_container_cannot_hold_is_named_before_the_scan(self):
        self.make_film()
        for output, options, message, codecs in (
                ("out.mp4", "-an", r"stream 5 \(attachment.*left out.*stream 3 \(subtitle.*converted to mov_text",
                 ["penta", "mov_text", "mov_text", "bin_data", "mjpeg"]),
                ("out.nut", "-sn", r"stream 5 \(attachment.*left out.*stream 6 \(cover art.*left out",
                 ["penta", "flac", "flac"])):
            with self.subTest(output):
                self.assertRegex(self.succeeds(f"in.mkv {output} {options} {FAST}"), f"(?s){message}.*scene cuts")
                self.assertEqual(self.codecs(output), codecs)

    def test_a_bad_option_loses_no_stream(self):
        self.make_film()
        for options, message in ("-c:a none", "Unknown encoder"), ("-c:a flac -af none", r"stream 1 \(audio.*options"):
            with self.subTest(options):
                self.assertNotIn("scene cuts", self.fails(f"in.mkv out.mkv {options} {FAST}", message))
                self.assertEqual(list(self.folder.glob("out*")), [])

    def test_a_dvd_loses_only_its_navigation(self):
        self.ffmpeg(f"{scenes(count=2)} -f lavfi -i sine=d=2.4:r=48000 -map 0 -map 1 -map 1 -c:v mpeg2video "
                    "-c:a:0 ac3 -c:a:1 pcm_dvd -f dvd in.vob")
        self.assertIn("dvd_nav_packet", self.codecs("in.vob"))
        messages = self.succeeds(f"in.vob out.mkv {FAST}")
        self.assertRegex(messages, r"(?s)dvd_nav_packet\), so it is left out.*pcm_dvd\) as it is, .* converted to flac")
        self.assertCountEqual(self.codecs("out.mkv"), ["penta", "ac3", "flac"])

    def test_data_tracks_are_left_out(self):
        (self.folder / "data").write_text("telemetry")
        self.ffmpeg(f"{scenes(count=2)} -f lavfi -i sine=d=2.4 -f data -i data -map 0 -map 1 -map 2 -c:a mp2 in.ts")
        self.ffmpeg(f"{scenes(count=2)} -f lavfi -i sine=d=2.4 -c:a aac -timecode 01:00:00:00 camera.mov")
        # Under the tag of a phone's sensor data, the timecode is a track that FFmpeg does not know.
        (self.folder / "phone.mov").write_bytes((self.folder / "camera.mov").read_bytes().replace(b"tmcd", b"mebx"))
        for name, output, audio in (("in.ts", "a.mkv", "mp2"), ("phone.mov", "b.mkv", "aac"),
                                    ("phone.mov", "b.mp4", "aac"), ("phone.mov", "b.mov", "aac")):
            with self.subTest(output):
                self.assertRegex(self.succeeds(f"{name} {output} {FAST}"), r"stream 2 \(data.*left out")
                self.assertEqual(self.codecs(output), ["penta", audio])
        self.assertNotIn("warning", self.succeeds(f"camera.mov c.mov {FAST}"))
        self.assertEqual(self.probe("streams", "c.mov")[0]["tags"]["timecode"], "01:00:00:00")

    def test_to_mp4_and_back(self):
        self.make_film()
        self.succeeds(f"in.mkv out.mp4 {FAST} -c:s mov_text -c:a aac -b:a 16k -map -0:t -map -0:a:0")
        self.succeeds(f"out.mp4 back.mkv {FAST} -c:s srt")
        for name, text in ("out.mp4", "mov_text"), ("back.mkv", "subrip"):
            streams = [stream for stream in self.probe("streams", name, "") if stream["codec_type"] != "data"]
            self.assertEqual([(stream["codec_name"], stream.get("tags", {}).get("language")) for stream in streams],
                             [("penta", "jpn"), ("aac", "deu"), (text, "eng"), (text, "swe"), ("mjpeg", None)])
            self.assertEqual(streams[-1]["disposition"]["attached_pic"], 1)
            self.assertEqual([title for _, title in self.chapters(name)], ["One", "Two"])

    def test_sparse_and_short_streams_do_not_spoil_the_interleaving(self):
        (self.folder / "text.srt").write_text("1\n00:01:30,000 --> 00:01:31,000\nLate\n")
        self.ffmpeg(f"{scenes(50, 'setpts=N*25', count=2)} -f lavfi -i sine=d=100:r=8000 -f lavfi -i sine=d=2:r=8000 "
                    "-i text.srt -map 0 -map 1 -map 2 -map 3 -fps_mode passthrough -c:v ffv1 -c:a flac -c:s srt "
                    "-max_interleave_delta 0 in.mkv")
        self.succeeds("in.mkv out.mkv -preset ultrafast -bf 0")
        times = [float(packet["pts_time"]) for packet in self.probe("packets", "out.mkv", "")]
        self.assertLess(max(before - time for before, time in zip(times, times[1:])), 2)

    def starts(self, name):
        return [min(float(packet["pts_time"]) for packet in self.probe("packets", name, f"-select_streams {kind}"))
                for kind in "va"]

    def test_sound_stays_with_the_picture(self):
        picture, sound = scenes(count=2), "-f lavfi -i sine=d=2:r=48000"
        for name, options, output in (
                ("late.ts", f"-itsoffset 0.6 {picture} {sound} -fps_mode passthrough -output_ts_offset 500", "out.mp4"),
                ("early.ts", f"{picture} -itsoffset 0.6 {sound} -bf 2", "out.nut"),
                ("negative.mkv", f"{picture} -itsoffset 0.2 {sound} -c:v ffv1 -c:a flac -output_ts_offset -0.4 "
                                 "-avoid_negative_ts disabled", "out.mkv")):
            with self.subTest(name):
                self.ffmpeg(f"{options} {name}")
                self.succeeds(f"{name} {output} {EXACT}")
                self.assert_exact(output, name)
                (video, audio), (source_video, source_audio) = self.starts(output), self.starts(name)
                self.assertAlmostEqual(video - audio, source_video - source_audio, delta=0.002)
                self.assertLess(min(video, audio), 0.3)

    def test_copyts_keeps_the_start(self):
        self.ffmpeg(f"{scenes(count=2)} -f lavfi -i sine=d=2 -c:v ffv1 -c:a flac -output_ts_offset 500 in.mkv")
        self.succeeds(f"in.mkv out.mkv {FAST} -copyts")
        self.assertEqual(self.starts("out.mkv"), [500, 500])


if __name__ == "__main__":
    unittest.main()
